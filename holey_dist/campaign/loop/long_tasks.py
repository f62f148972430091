"""The tasks that may run on past their time, because their memos are too large to save every few seconds.

Such a task keeps its search in its worker's memory, and the frontier keeps the subproblem as it was last saved. So if
the worker is lost, the subproblem is simply run again from there. In every other case the loop gets the work back by
*recalling* the task: see `engines/recall.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from math import ceil

from holey_dist.campaign.loop.executor import Executor
from holey_dist.campaign.loop.open_question import OpenQuestion, Task
from holey_dist.campaign.planning import Planning
from holey_dist.engines import recall
from holey_dist.questions.subproblem import Inquiry

LONGEST_SECONDS = 60.0  # a crash loses at most about this much of a task that runs on
# A task that runs on keeps other questions waiting. So its time is limited to the greater of two amounts.
_TIMES_OWN_SECONDS = 2  # this many times the time that its inquiry has had
_TIMES_EARLIER_SECONDS = 4  # this many times the slowest "no" that its group of engines has given for the same piece
# A recalled task gets _HANDING_IN_SECONDS to hand its memo in, plus _TIMES_AGE times as long as it has been running. A
# step takes longer the larger its memo is, so a task that has only just begun has a small memo or nothing new to save.
_HANDING_IN_SECONDS = 2.0
_TIMES_AGE = 3


def longest_time(question: OpenQuestion, planner: Planning) -> float:
    """For how many seconds the question's next task may run on."""
    inquiry = question.inquiry
    if len(list(islice(planner.ranked(), 2))) <= 1:
        return LONGEST_SECONDS  # no other question is waiting
    facts = planner.knowledge_of[inquiry.piece].facts
    slowest = max((fact.seconds for fact in facts if fact.engine == inquiry.group and not fact.answer), default=0.0)
    earned = max(_TIMES_OWN_SECONDS * question.frontier.seconds, _TIMES_EARLIER_SECONDS * slowest)
    return min(earned, planner.longest_run_on(inquiry), LONGEST_SECONDS)


@dataclass
class _Running:
    task: Task
    sent_at: float
    recalled: bool = False


class LongTasks:
    """The tasks that are out and may run on, by their tickets."""

    def __init__(self, executor: Executor, clock: Callable[[], float]) -> None:
        self._executor = executor
        self._clock = clock
        self._running: dict[int, _Running] = {}

    def __bool__(self) -> bool:
        return bool(self._running)

    def add(self, ticket: int, task: Task) -> None:
        self._running[ticket] = _Running(task, self._clock())

    def remove(self, ticket: int) -> None:
        self._running.pop(ticket, None)

    def split_for(self, idle_workers: int) -> None:
        """Ask the tasks that have not been asked yet to split, so that the idle workers get a part each."""
        unasked = [ticket for ticket, one in self._running.items() if one.task.ways == 1 and not one.recalled]
        for ticket in unasked:
            self._recall(ticket, 1 + ceil(idle_workers / len(unasked)))

    def cancel(self, inquiry: Inquiry) -> None:
        """Free the workers of an inquiry that has ended."""
        for ticket in [ticket for ticket, one in self._running.items() if one.task.question.inquiry == inquiry]:
            self._recall(ticket, recall.WHOLE)
            self.remove(ticket)

    def recall_all(self) -> float:
        """Ask every task to hand in its last finished step. Returns the time until which they are worth waiting for."""
        now = self._clock()
        for ticket in list(self._running):
            if not self._recall(ticket, recall.WHOLE):
                self.remove(ticket)
        age = max((now - one.sent_at for one in self._running.values()), default=0.0)
        return now + min(_HANDING_IN_SECONDS + _TIMES_AGE * age, LONGEST_SECONDS)

    def _recall(self, ticket: int, parts: int) -> bool:
        self._running[ticket].recalled = True
        return self._executor.recall(ticket, parts)
