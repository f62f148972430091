"""One open question of the loop: the object that makes an inquiry's next task and absorbs its results.

There are three kinds, which differ in how they keep several workers busy. This file has the plain kind, which splits
its subproblems. `racing.py` has the kind whose workers share what they learn, and `by_levels.py` the kind that spreads
a breadth-first search level by level.
"""

from dataclasses import dataclass
from math import ceil, inf
from typing import NamedTuple

from holey_dist.campaign.loop import tasks
from holey_dist.campaign.loop.executor import Executor
from holey_dist.campaign.loop.tasks import Result
from holey_dist.engines.runner import Allowance
from holey_dist.engines.table import engine_of
from holey_dist.questions.subproblem import Outcome, Stop
from holey_dist.storage.frontier import Assignment, Frontier
from holey_dist.strategy import options


class Load(NamedTuple):
    """How busy the workers are, at the moment when some new tasks are about to be sent."""

    slots: int  # the number of workers
    idle: int  # the workers that will still have no task. It is negative if tasks are waiting for a worker
    new_tasks: int
    scarce: bool  # every worker has a task, but the next to finish would find no subproblem to take
    shortest: float  # the seconds below which a task would cost the driver more than it is worth
    left: float  # the seconds until the user's time limit
    largest_memo: float  # the bytes that the store can take from each worker


@dataclass(eq=False)
class Task:
    """A job of a frontier, while a worker has it."""

    question: "OpenQuestion"
    assignment: Assignment
    charged: float  # the seconds that the planner has been charged for it in advance
    losses: int  # how many of its question's tasks had been lost in a row when it was sent
    ways: int = 1  # the number of parts that it was asked to split into
    longest: float = 0.0  # for a long task (`long_tasks.py`): the seconds for which it may go without being saved


class OpenQuestion:
    """The plain kind. When workers are idle, its tasks are cut short and asked to split what is left."""

    def __init__(self, frontier: Frontier, executor: Executor, seed: int) -> None:
        self.frontier = frontier
        self.inquiry = frontier.inquiry
        self.engine = engine_of(frontier.inquiry)
        self.answered = False
        self.evidence: str | None = None  # the JSON for a checker that came with the answer
        self.losses = 0  # the tasks that have been lost in a row
        self.indivisible = False  # its last task was asked to split, and did not
        self._executor = executor
        self._seed = seed

    @property
    def has_spare_job(self) -> bool:
        return self.frontier.free > 0

    @property
    def has_chore(self) -> bool:
        """Whether the question waits for a *chore*, which is work that the driver itself does, in `do_chore`."""
        return False

    def do_chore(self) -> None:
        """One short step of the work that the driver itself has to do for this question."""

    def take_task(self, seconds: float, slots: int) -> Task:
        return Task(self, self.frontier.assign(), seconds, self.losses)

    def spare_copies(self, task: Task) -> list[Task]:
        """Copies of this task that idle workers could usefully run beside it. The plain kind offers none."""
        return []

    def enlist(self, task: Task) -> None:
        """Take note that the loop is about to send this task, which `spare_copies` has offered."""

    def send(self, task: Task, load: Load) -> int:
        """Give the task its length and its number of ways, submit it, and return its ticket."""
        task.ways, longest = self._ways_and_seconds(load)
        if self.indivisible or self.engine.restarts:
            longest = inf  # to cut a task short only wastes time if it will not split, or will begin again
        seconds = min(task.charged, load.left, max(longest, load.shortest))
        allowance = Allowance(seconds, task.ways, self._seed, load.left, task.longest, load.largest_memo)
        return self._submit(task, allowance)

    def _ways_and_seconds(self, load: Load) -> tuple[int, float]:
        """Into how many parts a task should split, and after how many seconds at the latest."""
        # For most engines a split throws away some of what was learnt, so one is asked for only to feed idle workers.
        if load.idle > 0:
            return 1 + ceil(load.idle / load.new_tasks), options.SPLIT_SECONDS
        return 1, (options.SCARCE_SECONDS if load.scarce else inf)

    def _submit(self, task: Task, allowance: Allowance) -> int:
        return self._executor.submit(tasks.search, self.inquiry, type(self.engine), task.assignment.job, allowance)

    def absorb(self, task: Task, ticket: int, result: Result) -> Stop | None:
        """Take a task's result into the frontier. Returns the reason if the search cannot go on."""
        outcome: Outcome = result.outcome
        frontier = self.frontier
        frontier.close(task.assignment, outcome.rest)
        frontier.count += int(outcome.count)
        frontier.progress = self.engine.furthest(frontier.progress, outcome.progress)
        if len(outcome.rest) > 1:
            self.indivisible = False
        elif outcome.rest and task.ways > 1:
            self.indivisible = True
        self._note_answer(outcome, exhausted=not frontier.open)
        return outcome.stop

    def _note_answer(self, outcome: Outcome, exhausted: bool) -> None:
        """The question is answered when nothing is left to search, or when copies are found and no count is asked."""
        found = outcome.found is not None
        if found and not self.frontier.witness:
            self.frontier.witness = outcome.found
        if exhausted or (found and not self.inquiry.question.count):
            self.answered = True
            self.evidence = outcome.evidence

    def give_back(self, task: Task) -> None:
        """The task is lost, or will not be waited for. Its job stays open as it was."""
        self.frontier.close(task.assignment, [task.assignment.job])

    def discard(self, task: Task, ticket: int) -> None:
        """The task has come back after its question has ended."""

    def close(self) -> None:
        """The question has ended. Free whatever it holds outside its frontier."""
        self._executor.forget(self.inquiry)
