"""A task in a worker's hands, and the rivals that race one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from holey_dist.campaign.run.memos import Loan
from holey_dist.engines.table import engine_of
from holey_dist.storage.ledger.frontier import Assignment, Frontier
from holey_dist.strategy.options import MOST_RIVALS


@dataclass
class Task:
    frontier: Frontier
    assignment: Assignment
    seconds: float  # as charged to the planner
    losses: int  # of its inquiry, when it was sent
    ways: int = 1
    loan: Loan | None = None
    # It repeats another's job, which was all that was open. So it can end the inquiry, but has nothing to hand back.
    rival: bool = False

    def give_back(self) -> None:
        """Leave its job open as it was."""
        if not self.rival:
            self.frontier.close(self.assignment, [self.assignment.job])


def rivals(tasks: Sequence[Task], idle: int) -> list[Task]:
    """One for each idle worker, or none if that would take too many.

    A split at the wrong cell can multiply a learning search's work. Rivals that learn from each other run no such risk.
    """
    racing = Counter(task.frontier for task in tasks if task.rival)
    whole = [task for task in tasks if not task.rival and _can_be_raced(task.frontier)]
    places = [task for place in range(MOST_RIVALS) for task in whole if racing[task.frontier] <= place]
    return [replace(task, ways=1, loan=None, rival=True) for task in places[:idle]] if len(places) >= idle else []


def _can_be_raced(frontier: Frontier) -> bool:
    """A count would take in what each of them finds."""
    return frontier.open == 1 and not frontier.inquiry.question.count and engine_of(frontier.inquiry).peers > 0
