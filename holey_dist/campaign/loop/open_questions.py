"""The open questions of one loop, each as the kind of object that suits it."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from holey_dist.campaign.loop.executor import Executor
from holey_dist.campaign.loop.open_question import OpenQuestion, Task
from holey_dist.campaign.loop.racing import RacingQuestion
from holey_dist.campaign.loop.shared_memos import SharedMemos
from holey_dist.engines.table import engine_of
from holey_dist.questions.subproblem import Inquiry, Outcome
from holey_dist.storage.open_work import WorkStore

if TYPE_CHECKING:
    from holey_dist.campaign.loop.by_levels import LevelMemory

SPREAD_BYTES = 1 << 20  # a search that can be spread by levels stays on one worker until its memo is larger than this


class OpenQuestions:
    def __init__(self, store: WorkStore, seed: int) -> None:
        self._store = store
        self._seed = seed
        self._questions: dict[Inquiry, OpenQuestion] = {}

    def begin(self, executor: Executor, clock: Callable[[], float]) -> None:
        """Begin a run of the loop. No question can be opened before this."""
        self._executor = executor
        self._memos = SharedMemos(executor, self._store.memory, clock)
        self._questions.clear()
        vars(self).pop("_level_memory", None)  # this resets the cached property

    def of(self, inquiry: Inquiry) -> OpenQuestion:
        """The object for an inquiry that has a frontier in the store."""
        if inquiry not in self._questions:
            frontier = self._store.frontiers[inquiry]
            if frontier.tables:
                question = self._by_levels(frontier)
            elif engine_of(inquiry).shares:
                question = RacingQuestion(frontier, self._executor, self._seed, self._memos)
            else:
                question = OpenQuestion(frontier, self._executor, self._seed)
            self._questions[inquiry] = question
        return self._questions[inquiry]

    def is_live(self, question: OpenQuestion) -> bool:
        """Whether the question has not ended. Its inquiry may have been opened again since, as another object."""
        return self._questions.get(question.inquiry) is question

    def after(self, task: Task, outcome: Any) -> OpenQuestion:
        """The object that goes on with the question once this task's result has been absorbed.

        It is the same object as before, unless the time has come to spread the search over the workers by levels.
        """
        question = task.question
        unfinished = isinstance(outcome, Outcome) and outcome.rest and not outcome.stop
        if unfinished and question.engine.spreads and self._store.durable and not question.frontier.tables:
            fits_one_worker = 0 < len(outcome.rest[0].memo) <= SPREAD_BYTES
            if task.ways > 1 or not fits_one_worker:
                question.close()
                question = self._by_levels(question.frontier)
                self._questions[question.inquiry] = question
        return question

    def close(self, inquiry: Inquiry) -> None:
        if question := self._questions.pop(inquiry, None):
            question.close()

    def _by_levels(self, frontier: Any) -> OpenQuestion:
        from holey_dist.campaign.loop.by_levels import LevelledQuestion  # which loads numba and pyarrow

        return LevelledQuestion(frontier, self._executor, self._level_memory)

    @cached_property
    def _level_memory(self) -> "LevelMemory":
        from holey_dist.campaign.loop.by_levels import LevelMemory
        from holey_dist.storage.ledger.ledger import Ledger

        assert isinstance(self._store, Ledger)
        return LevelMemory(self._store)
