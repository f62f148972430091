"""The planner of a job. It shares time fairly between the pieces, and between searching and second opinions.

What to ask about each piece is decided by that piece's plan, in `strategy/`.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from math import inf
from operator import attrgetter
from typing import Any, TypeVar

from holey_dist.bounds import effort
from holey_dist.bounds.effort import Effort
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.config import Config
from holey_dist.campaign.contradiction import Contradiction
from holey_dist.campaign.planning import LONGEST_TASK_SECONDS, Planning
from holey_dist.engines.table import engine_of
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.aims import CONFIRM, SEARCH_AIMS
from holey_dist.questions.fact import Fact
from holey_dist.questions.subproblem import Inquiry
from holey_dist.strategy.confirm import SecondOpinions
from holey_dist.strategy.options import FIRST_SECONDS, TASK_SECONDS
from holey_dist.strategy.plan import Plan
from holey_dist.strategy.track import Scope

Asker = TypeVar("Asker", Plan, SecondOpinions)
_NO_EFFORT = Effort()


class Planner(Planning):
    """Ranks the inquiries of a whole job.

    A checkpoint stores only the record of each piece's effort. The rest is rebuilt from the facts and open inquiries.
    """

    def __init__(
        self,
        config: Config,
        facts: Iterable[Fact],
        spent: Mapping[Inquiry, float],
        efforts: Mapping[Piece, Effort] | None = None,
    ) -> None:
        """Both `spent` and `efforts` come from earlier runs.

        `spent` has the seconds of each inquiry that they have left open, and `efforts` what they tried on each piece.
        """
        self.config = config
        self._efforts = efforts or {}
        self._workers = 1
        self._charged: set[Piece] = set()  # the pieces that have had time since their records were last written
        self.knowledge_of = {piece: Knowledge(piece) for piece in config.pieces}
        scopes = {piece: self._scope(known) for piece, known in self.knowledge_of.items()}
        self._plans = {piece: Plan(scope, config.asked(piece)) for piece, scope in scopes.items()}
        self._opinions: dict[Piece, SecondOpinions] = {}
        if config.recheck:
            self._opinions = {piece: SecondOpinions(scope, not config.searches) for piece, scope in scopes.items()}
        # The plans and the second opinions that may have something to ask.
        self._searching = list(self._plans.values()) if config.searches else []
        self._confirming: list[SecondOpinions] = []
        self._changed = dict.fromkeys(config.pieces)  # the pieces whose goals may have come to a conclusion
        self._to_colour: dict[Piece, None] = {}  # the pieces whose search has run long enough to justify all colourings
        self._derived: list[Fact] = []
        # The seconds that this run owes to second opinions. Every task adds the job's `recheck` share of its time, and
        # a second opinion takes its own time off.
        self._credit = 0.0
        for fact in facts:
            self.learn(fact)
        for inquiry, seconds in spent.items():
            self._resume(inquiry, seconds)
        for plan in self._searching:
            self._derive(plan.first_facts())

    def _scope(self, knowledge: Knowledge) -> Scope:
        config = self.config
        aims = (config.aims & SEARCH_AIMS) or SEARCH_AIMS
        earlier = self._efforts.get(knowledge.piece, _NO_EFFORT)
        return Scope(knowledge, config.engines, config.max_side, aims=aims, earlier=earlier, workers=self._workers)

    def _resume(self, inquiry: Inquiry, seconds: float) -> None:
        """Count the time that an earlier run has spent on an open inquiry. That time adds nothing to `_credit`."""
        plan = self._plans[inquiry.piece]
        opinions = self._opinions.get(inquiry.piece)
        plan.scope.resume(inquiry)
        plan.scope.spent[inquiry] = seconds
        if not (opinions and opinions.charge(inquiry, seconds)):
            plan.resume(seconds)
            if plan.wants_colourings:
                self._to_colour[inquiry.piece] = None

    def _derive(self, facts: Iterable[Fact]) -> None:
        for fact in facts:
            if fact not in self.knowledge_of[fact.piece].about(fact.question):
                self.learn(fact)
                self._derived.append(fact)

    def learn(self, fact: Fact, inquiry: Inquiry | None = None) -> None:
        if not (plan := self._plans.get(fact.piece)):  # a piece that the job has dropped still has its knowledge
            self.knowledge_of.setdefault(fact.piece, Knowledge(fact.piece)).add(fact)
            return
        try:
            plan.learn(fact, inquiry)
        except Failure as error:
            if fact.copies:
                raise Contradiction(error, fact) from None
            raise error from None
        self._changed[fact.piece] = None
        if self.config.searches and plan not in self._searching:
            self._searching.append(plan)
        if opinions := self._opinions.get(fact.piece):
            opinions.learn(fact)
            if opinions not in self._confirming:
                self._confirming.append(opinions)

    def derived(self) -> list[Fact]:
        if self._to_colour:  # only one piece is coloured in each round of the loop
            piece, _ = self._to_colour.popitem()
            plan = self._plans[piece]
            if plan.wants_colourings:
                self._derive(plan.colourings())
        self._conclude()
        facts = self._derived
        self._derived = []
        return facts

    def _conclude(self) -> None:
        while self._changed:
            piece, _ = self._changed.popitem()
            self._derive(self._plans[piece].conclusions())

    def ranked(self) -> Iterator[Inquiry]:
        if not self.config.searches or self._credit >= FIRST_SECONDS:
            yield from _in_turn(self._confirming)
        yield from _in_turn(self._searching)
        if CONFIRM in self.config.aims and self.config.searches and not self._searching:
            yield from _in_turn(self._confirming)  # a job with this aim goes on until nothing is left to confirm

    def is_opinion(self, inquiry: Inquiry) -> bool:
        return inquiry.piece in self._opinions and inquiry in self._opinions[inquiry.piece].shares

    def budget(self, inquiry: Inquiry, may_run_on: bool = False) -> float:
        alone = may_run_on and self.config.finite and len(list(islice(self.ranked(), 2))) == 1
        seconds = min(self._plans[inquiry.piece].budget(inquiry, alone), LONGEST_TASK_SECONDS)
        # This engine loses what it has learnt between tasks, so it gets all the time that is owed in one task.
        if engine_of(inquiry).forgets and self.is_opinion(inquiry):
            return min(max(self._credit, seconds), TASK_SECONDS) if self.config.searches else TASK_SECONDS
        return seconds

    def longest_run_on(self, inquiry: Inquiry) -> float:
        return inf if self.is_opinion(inquiry) else self._plans[inquiry.piece].longest_run_on(inquiry)

    def charge(self, inquiry: Inquiry, seconds: float) -> None:
        plan = self._plans[inquiry.piece]
        opinions = self._opinions.get(inquiry.piece)
        plan.scope.spent[inquiry] = plan.scope.spent.get(inquiry, 0.0) + seconds
        self._credit += seconds * self.config.recheck
        self._charged.add(inquiry.piece)
        if opinions and opinions.charge(inquiry, seconds):
            self._credit -= seconds
            plan.clocks.charge(CONFIRM, seconds, {})
        else:
            plan.charge(inquiry, seconds)
            if plan.wants_colourings:
                self._to_colour[inquiry.piece] = None

    def note(self, inquiry: Inquiry, progress: int | None) -> None:
        if progress is not None and (plan := self._plans.get(inquiry.piece)):
            plan.note(inquiry, progress)

    def set_aside(self, inquiry: Inquiry) -> None:
        self._plans[inquiry.piece].scope.aside.add(inquiry)
        self._review(inquiry.piece)

    def give_up(self, inquiry: Inquiry) -> None:
        self._plans[inquiry.piece].give_up(inquiry)

    def use_workers(self, workers: int) -> None:
        if workers and workers != self._workers:
            self._workers = workers
            for plan in self._plans.values():
                plan.use_workers(workers)

    def keep_effort(self, summary: dict[str, Any]) -> None:
        records = dict(summary.pop(effort.KEY, {}))  # a copy, since the last manifest shares the summary's values
        while self._charged:
            piece = self._charged.pop()
            if tried := self._plans[piece].effort():
                records[piece.name] = tried.to_json()
            else:
                records.pop(piece.name, None)
        if records:
            summary[effort.KEY] = records

    def hand_over(self, inquiry: Inquiry) -> None:
        self._plans[inquiry.piece].scope.unsuited.add(inquiry)
        self.set_aside(inquiry)

    def _review(self, piece: Piece) -> None:
        self._plans[piece].review()
        if opinions := self._opinions.get(piece):
            opinions.review()

    def wants_covering(self, inquiry: Inquiry) -> bool:
        return inquiry.question in self.config.questions

    def moot(self, inquiry: Inquiry) -> bool:
        plan = self._plans.get(inquiry.piece)
        return plan is not None and not self.is_opinion(inquiry) and plan.moot(inquiry)

    def forget(self, inquiry: Inquiry) -> None:
        if plan := self._plans.get(inquiry.piece):
            plan.scope.spent.pop(inquiry, None)
            plan.scope.progress.pop(inquiry, None)
            plan.scope.gap_shrank_at.pop(inquiry, None)

    def finished(self) -> bool:
        self._conclude()
        return not self._derived and next(self.ranked(), None) is None


def _in_turn(active: list[Asker]) -> Iterator[Inquiry]:
    """The inquiries of each plan or set of second opinions, beginning with the one that has had the least time.

    A plan or set that has nothing to ask is removed from `active`. The planner adds it again when its piece gets a
    new fact.
    """
    active.sort(key=attrgetter("turn"))
    for one in list(active):
        inquiries = iter(one.ranked())
        if first := next(inquiries, None):
            yield first
            yield from inquiries
        else:
            active.remove(one)
