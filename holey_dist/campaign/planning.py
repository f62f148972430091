"""What the scheduling loop needs from a planner."""

from collections.abc import Iterator
from math import inf
from typing import Any

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.engines.table import ids_in_group
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.subproblem import Inquiry, Subproblem

LONGEST_TASK_SECONDS = 3600.0  # the limit for a task that has no other reason to pause


class Planning:
    """A planner says which inquiries deserve time. The loop tells it what each task has cost, and what it has found."""

    knowledge_of: dict[Piece, Knowledge]

    def ranked(self) -> Iterator[Inquiry]:
        """The inquiries that are worth working on, the most deserving first."""
        raise NotImplementedError

    def budget(self, inquiry: Inquiry, may_run_on: bool = False) -> float:
        """The seconds for an inquiry's next task. With `may_run_on`, the loop has no need for the task to pause."""
        raise NotImplementedError

    def learn(self, fact: Fact, inquiry: Inquiry | None = None) -> None:
        """Take in a fact. `inquiry` is the inquiry that has just found it, if there is one."""
        raise NotImplementedError

    def set_aside(self, inquiry: Inquiry) -> None:
        """Give no more time to an inquiry that cannot go on."""
        raise NotImplementedError

    def hand_over(self, inquiry: Inquiry) -> None:
        """The inquiry's engine is unsuited to it, so put the question to the next engine of the same group."""
        raise NotImplementedError

    def finished(self) -> bool:
        return next(self.ranked(), None) is None

    def longest_run_on(self, inquiry: Inquiry) -> float:
        """The most seconds for which the inquiry's next task may run on without saving. See `loop/long_tasks.py`."""
        return inf

    def root(self, inquiry: Inquiry) -> Subproblem | None:
        """The subproblem that a new inquiry starts from, if the planner has a memo to give it."""
        return None

    def derived(self) -> list[Fact]:
        """New facts that needed no search. The planner has learnt them already."""
        return []

    def moot(self, inquiry: Inquiry) -> bool:
        """Whether the facts have settled the inquiry, so that its frontier can be dropped."""
        return False

    def is_opinion(self, inquiry: Inquiry) -> bool:
        """Whether the inquiry is wanted only as a second opinion."""
        return False

    def wants_covering(self, inquiry: Inquiry) -> bool:
        """Whether the user has asked this very question, and so may want to see the copies of a "yes"."""
        return True

    def charge(self, inquiry: Inquiry, seconds: float) -> None:
        """Count time against an inquiry. A task is charged its budget when it is sent, and the difference later."""

    def note(self, inquiry: Inquiry, progress: int | None) -> None:
        """Take note of how far the inquiry has come, in its engine's measure."""

    def use_workers(self, workers: int) -> None:
        """Take note of how many workers there are now."""

    def give_up(self, inquiry: Inquiry) -> None:
        """Take note that an inquiry, which has been set aside, is past a limit of its engine."""

    def keep_effort(self, summary: dict[str, Any]) -> None:
        """Write what has been tried on each piece into the summary of the next checkpoint."""

    def forget(self, inquiry: Inquiry) -> None:
        """Drop what is recorded about an inquiry, whose frontier has been dropped."""


class OneInquiry(Planning):
    """The plan that puts one question to one engine, and asks nothing else."""

    def __init__(self, inquiry: Inquiry, may_hand_over: bool = True) -> None:
        """Turn `may_hand_over` off to search only a subproblem. The next engine would search the whole question."""
        self.knowledge_of = {}
        self._may_hand_over = may_hand_over
        self._inquiry: Inquiry | None = inquiry

    def ranked(self) -> Iterator[Inquiry]:
        if self._inquiry:
            yield self._inquiry

    def budget(self, inquiry: Inquiry, may_run_on: bool = False) -> float:
        return LONGEST_TASK_SECONDS

    def learn(self, fact: Fact, inquiry: Inquiry | None = None) -> None:
        self._inquiry = None

    def set_aside(self, inquiry: Inquiry) -> None:
        self._inquiry = None

    def hand_over(self, inquiry: Inquiry) -> None:
        group = ids_in_group(inquiry)
        later = group[group.index(inquiry.engine) + 1 :]
        self._inquiry = Inquiry(inquiry.piece, inquiry.question, later[0]) if later and self._may_hand_over else None
