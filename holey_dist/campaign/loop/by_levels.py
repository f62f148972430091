"""The kind of open question whose breadth-first search is spread over all workers, one level at a time.

The workers expand batches of a level's states. The driver weeds out the children that it has seen before, and when the
level is done it opens the next one. `level_sweep.py` has that algorithm, and this file fits it into the loop.
"""

from collections.abc import Iterator

from holey_dist.campaign.loop.executor import Executor
from holey_dist.campaign.loop.level_sweep import LevelSweep
from holey_dist.campaign.loop.open_question import OpenQuestion, Task
from holey_dist.campaign.loop.tasks import Result
from holey_dist.engines.runner import Allowance
from holey_dist.questions.subproblem import Outcome, Stop
from holey_dist.storage.frontier import Batch
from holey_dist.storage.ledger.frontier import StoredFrontier
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.strategy import options


class LevelMemory:
    """The driver's memory for all such sweeps. Three eighths of the run's budget go to their hash tables."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        # A quarter of the budget goes to the levels that are being ended, and only a few of those end at once.
        self.block = ledger.memory // 4 // options.CHORES_AT_ONCE
        self.sweeps: dict[LevelSweep, None] = {}  # the least recently used comes first

    def spare(self) -> int:
        return self.ledger.memory * 3 // 8 - sum(sweep.memory for sweep in self.sweeps)

    def used(self, sweep: LevelSweep) -> None:
        """Note that a sweep has grown, and free the hash tables of the oldest sweeps if the budget is passed."""
        self.sweeps.pop(sweep, None)
        self.sweeps[sweep] = None
        excess = -self.spare()  # the bytes by which the budget is passed
        for oldest in self.sweeps:
            if excess > 0 and oldest.memory:
                excess -= oldest.memory
                oldest.free_hash_table()


class LevelledQuestion(OpenQuestion):
    def __init__(self, frontier: StoredFrontier, executor: Executor, memory: LevelMemory) -> None:
        """The frontier either has its tables already, or holds one subproblem, from whose memo they are made."""
        super().__init__(frontier, executor, seed=0)
        self._memory = memory
        self._sweep = LevelSweep(frontier, memory.ledger.states, memory.block)
        self._ending: Iterator[None] | None = None  # the steps that are left of ending a level
        memory.used(self._sweep)

    @property
    def has_spare_job(self) -> bool:
        return self.frontier.free > 0 and not self._memory.ledger.room.sweeps_must_wait

    @property
    def has_chore(self) -> bool:
        """When every batch of a level has come back, the driver has to end the level."""
        return self._ending is not None or not (self.frontier.open or self.answered)

    def do_chore(self) -> None:
        if self._ending is None:
            self._ending = self._sweep.end_level(self._memory.spare)
        try:
            next(self._ending)
        except StopIteration:
            self._ending = None
            self.answered = not self.frontier.open  # the level has led to no new state, so the answer is "no"

    def take_task(self, seconds: float, slots: int) -> Task:
        seconds = min(seconds, options.BATCH_SECONDS)
        return Task(self, self._sweep.assign(seconds, slots), seconds, self.losses)

    def _submit(self, task: Task, allowance: Allowance) -> int:
        assert isinstance(task.assignment.job, Batch)
        return self._executor.submit(*self._sweep.call(task.assignment.job), allowance)

    def absorb(self, task: Task, ticket: int, result: Result) -> Stop | None:
        if not isinstance(result.outcome, Outcome):
            self._sweep.absorb(task.assignment, result.outcome, result.seconds)
            self._memory.used(self._sweep)
            return None
        if result.outcome.stop:
            self.give_back(task)
            return result.outcome.stop
        return super().absorb(task, ticket, result)  # the result is that of `join`, and holds the tiling

    def close(self) -> None:
        super().close()
        self._memory.sweeps.pop(self._sweep, None)
