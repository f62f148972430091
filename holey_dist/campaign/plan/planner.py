"""What to ask next, of all the pieces' plans and the second opinions."""

from collections.abc import Iterable, Iterator, Mapping
from operator import attrgetter
from typing import TYPE_CHECKING

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.contradiction import Contradiction
from holey_dist.campaign.plan.lanes import lane_of
from holey_dist.campaign.plan.opinions import Opinions
from holey_dist.campaign.plan.shares import FIRST_SECONDS, Plan
from holey_dist.engines.instant.answers import instant_answer
from holey_dist.engines.instant.facts import colouring_facts, theorem_fact
from holey_dist.engines.table import PROVER, engine_of
from holey_dist.errors import Failure
from holey_dist.goals.table import GOALS
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import COLOURING
from holey_dist.questions.subproblem import Inquiry

if TYPE_CHECKING:
    from holey_dist.campaign.job.config import Config

TASK_SECONDS = 4.0  # the longest task: a crash loses no more of it
FACT_SECONDS = 0.002  # what even the easiest question costs to hand out
COLOURING_AFTER = 0.5  # seconds of search on a piece, before which colourings would cost more than they save


class Planner:
    """It keeps nothing that the facts and the open inquiries do not give back, so a resumed run plans as before."""

    def __init__(self, config: "Config", facts: Iterable[Fact], spent: Mapping[Inquiry, float]) -> None:
        self._config = config
        self._plans = {piece: Plan(piece, config) for piece in config.pieces}
        self.knowledge_of = {piece: plan.knowledge for piece, plan in self._plans.items()}
        self._spent: dict[Inquiry, float] = {}
        self._active = list(self._plans.values())
        self._aside: set[Inquiry] = set()
        self._opinions = Opinions(self.knowledge_of, config)
        self._credit = 0.0  # seconds that this run owes to second opinions
        self._coloured: set[Piece] = set()
        self._changed = dict.fromkeys(config.pieces)  # those whose goals may have come to a conclusion
        self._to_colour: list[Piece] = []
        for fact in facts:
            if fact.question == COLOURING:
                self._coloured.add(fact.piece)
            self.learn(fact, fact.seconds)
        for inquiry, seconds in spent.items():
            self.charge(inquiry, seconds)
        self._credit = 0.0
        searched = self.knowledge_of if config.searches else {}
        unknown = [piece for piece, knowledge in searched.items() if knowledge.status == "unknown"]
        self._derived: list[Fact] = []
        # A finite job gets the tilings that it asks for, and no others.
        self._derive(fact for fact in map(theorem_fact, unknown) if fact and not (fact.answer and config.finite))
        for piece in config.pieces:
            self._derive_answers(piece)

    def _derive(self, facts: Iterable[Fact]) -> None:
        for fact in facts:
            if fact not in self.knowledge_of[fact.piece].about(fact.question):
                self.learn(fact)
                self._derived.append(fact)

    def _derive_answers(self, piece: Piece, quick: bool = True) -> None:
        """A listed question gets its own fact, also where no search is needed."""
        knowledge = self.knowledge_of[piece]
        listed = (one for one in self._config.asked(piece) if one.kind not in GOALS and not knowledge.about(one))
        self._derive(filter(None, (instant_answer(piece, question, knowledge.facts, quick) for question in listed)))

    def learn(self, fact: Fact, seconds: float = 0.0) -> None:
        """`seconds` are what it cost, if they have not been charged."""
        if fact.piece not in self._plans:  # a piece that the job has dropped still has its knowledge
            self.knowledge_of.setdefault(fact.piece, Knowledge(fact.piece)).add(fact)
            return
        plan = self._plans[fact.piece]
        try:
            news = plan.learn(fact)
        except Failure as error:
            raise (Contradiction(error, fact) if fact.copies else error) from None
        if news:
            plan.charge(lane_of(fact), FACT_SECONDS + seconds)
        self._opinions.learn(fact)
        self._changed[fact.piece] = None
        self._spent.pop(Inquiry(fact.piece, fact.question, fact.engine), None)
        if plan not in self._active:
            self._active.append(plan)

    def derived(self) -> list[Fact]:
        """New facts that needed no search. They are learnt already."""
        if self._to_colour and not self.knowledge_of[piece := self._to_colour.pop()].refutation:
            if not self._config.finite or not all(one.kind.beyond for one in self._config.asked(piece)):
                self._derive(colouring_facts(piece))  # these tell only of rectangles
            self._derive_answers(piece, quick=False)
        self._conclude()
        facts, self._derived = self._derived, []
        return facts

    def _conclude(self) -> None:
        while self._changed:
            self._derive(self._plans[self._changed.popitem()[0]].conclusions())

    def ranked(self) -> Iterator[Inquiry]:
        """The inquiries worth working on, most deserving first."""
        if not self._config.searches or self._credit >= FIRST_SECONDS:
            yield from self._opinions.ranked(self._spent, FIRST_SECONDS)
        self._active.sort(key=attrgetter("turn"))
        for plan in list(self._active) if self._config.searches else ():
            inquiry = None
            for inquiry in (one for one in plan.ranked(self._spent) if one not in self._aside):
                yield inquiry
            if inquiry is None:
                self._active.remove(plan)

    def budget(self, inquiry: Inquiry) -> float:
        """Seconds for an inquiry's next task."""
        spent = self._spent.get(inquiry, 0.0)
        if inquiry.engine == "sat" and self._opinions.wants(inquiry):
            # It splits what it has not finished, and forgets what it has learnt once its worker goes on to others.
            return min(max(self._credit, spent, FIRST_SECONDS), TASK_SECONDS) if self._config.searches else TASK_SECONDS
        return min(max(1.0, 2 * spent) if engine_of(inquiry).restarts else max(FIRST_SECONDS, spent), TASK_SECONDS)

    def charge(self, inquiry: Inquiry, seconds: float) -> None:
        self._spent[inquiry] = self._spent.get(inquiry, 0.0) + seconds
        self._credit += seconds * self._config.recheck
        if self._opinions.charge(inquiry, seconds):
            self._credit -= seconds
        elif plan := self._plans.get(inquiry.piece):
            plan.charge(lane_of(inquiry), seconds)
            certifying = inquiry.engine == PROVER.name  # charged a long task in advance, and about to end the plan
            if plan.seconds > COLOURING_AFTER and inquiry.piece not in self._coloured and not certifying:
                self._coloured.add(inquiry.piece)
                self._to_colour.append(inquiry.piece)

    def note_gap(self, inquiry: Inquiry, gap: int | None) -> None:
        """How near a finder has come."""
        if gap is not None and (plan := self._plans.get(inquiry.piece)):
            plan.note_gap(inquiry, gap)

    def note_rows(self, inquiry: Inquiry, rows: int) -> None:
        """How far a sweep has come."""
        if plan := self._plans.get(inquiry.piece):
            plan.note_rows(inquiry.question, rows)

    def set_aside(self, inquiry: Inquiry) -> None:
        """Give no more time to an inquiry that is stuck."""
        self._aside.add(inquiry)
        self._opinions.set_aside(inquiry)

    def moot(self, inquiry: Inquiry) -> bool:
        """Whether the facts have settled it, so that its frontier can go."""
        knowledge = self.knowledge_of[inquiry.piece]
        if self._opinions.wants(inquiry):
            return False
        if inquiry.engine == PROVER.name and PROVER.accepts(inquiry.question):
            return knowledge.status != "unknown"
        if not self._config.finite and knowledge.needless(inquiry.question) and not inquiry.question.count:
            return True
        return knowledge.answer(inquiry.question) is not None

    def finished(self) -> bool:
        self._conclude()
        return not self._derived and next(self.ranked(), None) is None
