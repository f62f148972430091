"""Answering in this process, with no Ray and no files."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.conclusion import conclude
from holey_dist.campaign.plan.planner import Planner
from holey_dist.campaign.plan.routes import Route, routes
from holey_dist.campaign.plan.shares import CERTIFICATE_SECONDS
from holey_dist.engines import clock
from holey_dist.engines.instant.answers import instant_answer
from holey_dist.engines.instant.facts import colouring_facts, theorem_fact
from holey_dist.engines.local_search import LocalSearch
from holey_dist.engines.table import PROVER, engine_of, first_inquiry, names
from holey_dist.errors import BadInput, TooLarge
from holey_dist.goals.table import GOALS
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.methods import joined
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry

FIRST_TURN = 0.02  # seconds of a route: each turn sets its search up anew
COLOURING_AFTER = 1.0  # seconds of search on one question
WARM_SEARCHES = 64  # unfinished searches kept in memory; an older one begins again


def check_request(piece: Piece, question: Question, engine: str | None) -> None:
    """Raise `BadInput` unless the engine, or else some engine, takes the question."""
    if engine is not None and engine not in names():
        raise BadInput(f"there is no engine {engine!r}; use {' or '.join(names())}")
    if objection := question.kind.objection(question, piece):
        raise BadInput(objection)
    if question.kind in GOALS and engine not in (None, "dfs"):
        raise BadInput(f"the {engine} engine does not answer '{question}'; use dfs, or name no engine")
    if question != ANY and question.kind not in GOALS:
        engine_of(Inquiry(piece, question, engine) if engine else first_inquiry(piece, question))


def solve(
    piece: Piece,
    question: Question = ANY,
    engine: str | None = None,
    seconds: float | None = None,
    learnt: Callable[[Fact], None] = lambda _fact: None,
    seed: int = 0,
) -> list[Fact]:
    """The question's fact, if time allows. For ANY or a goal, every fact found, each also told to `learnt`."""
    check_request(piece, question, engine)
    deadline = time.monotonic() + (inf if seconds is None else seconds)
    if question == ANY or question.kind in GOALS:
        from holey_dist.campaign.job.config import Config

        config = Config(piece.name, (piece,), (engine,) if engine else names(), () if question == ANY else (question,))
        found = campaign(Planner(config, [], {}), deadline)
    else:
        ways = [Route([Inquiry(piece, question, engine)])] if engine else routes(piece, question)
        found = _single(piece, question, ways, deadline, seed, bool(engine) and engine_of(ways[0].steps[0]).finds_only)
    facts = []
    for fact in found:
        facts.append(fact)
        learnt(fact)
    return facts


def search(inquiry: Inquiry, seconds: float) -> Fact | None:
    """The answer of just this engine, if it comes in time."""
    return _advance(LocalSearch(inquiry), seconds, time.monotonic() + seconds) if seconds > 0 else None


def refutation(fact: Fact, seconds: float) -> Fact | None:
    """The same "no" from the prover, with its certificate."""
    return search(Inquiry(fact.piece, fact.question, PROVER.name), seconds) if PROVER.accepts(fact.question) else None


def _advance(search: LocalSearch, seconds: float, deadline: float) -> Fact | None:
    with clock.limit(deadline):
        outcome = search.run(max(0.0, min(seconds, deadline - time.monotonic())))
    if outcome is None:
        return None
    return conclude(search.inquiry, outcome, search.seconds)


def _single(
    piece: Piece, question: Question, ways: list[Route], deadline: float, seed: int, finding: bool
) -> Iterator[Fact]:
    """What needs no search comes first, but for the full set of colourings, which costs more than most searches do."""
    race = _Race(piece, question, ways, seed)
    fact = None if finding else instant_answer(piece, question, filter(None, [theorem_fact(piece)]))
    if not finding:
        rectangles = question.kind.seeks_tiling
        if rectangles and not fact:
            fact = instant_answer(piece, question, colouring_facts(piece, quick=True))
        fact = fact or race.run(deadline, time.monotonic() + COLOURING_AFTER)
        if not fact and time.monotonic() < deadline:
            fact = instant_answer(piece, question, colouring_facts(piece) if rectangles else [], quick=False)
    if fact := fact or race.run(deadline):
        yield _certified(fact, deadline)
    elif race.refusal:
        raise TooLarge(f"'{question.brief}' does not fit in memory: {race.refusal}")


def _certified(fact: Fact, deadline: float) -> Fact:
    """An impossibility with its refutation, if that can be written in proportion to the search."""
    if not fact.refutes or fact.evidence or not PROVER.accepts(fact.question):
        return fact
    seconds = min(deadline - time.monotonic(), CERTIFICATE_SECONDS, 20 + 20 * fact.seconds)
    proved = refutation(fact, seconds)
    return replace(fact, evidence=proved.evidence) if proved else fact


class _Race:
    """Routes take turns until one has the answer."""

    def __init__(self, piece: Piece, question: Question, ways: list[Route], seed: int) -> None:
        self._question, self._ways, self._seed = question, ways, seed
        self._turns = {place: way.delay for place, way in enumerate(ways) if way.steps}
        self._searches: dict[int, LocalSearch] = {}
        self._knowledge = Knowledge(piece)
        self._began = time.monotonic()
        self._refusal: str | None = None

    @property
    def refusal(self) -> str | None:
        """Why the question itself does not fit in memory, once no other route is left either."""
        return None if self._turns else self._refusal

    def run(self, deadline: float, pause: float = inf) -> Fact | None:
        """Until the deadline, or until a pause after which it may go on."""
        turns, searches, question = self._turns, self._searches, self._question
        while turns:
            place = min(turns, key=turns.__getitem__)
            way, began = self._ways[place], time.monotonic()
            if place not in searches:
                searches[place] = LocalSearch(way.steps.pop(0), self._seed)
            following = min((turn for other, turn in turns.items() if other != place), default=inf)
            seconds = (following * 1.25 - turns[place]) * way.share
            fact = _advance(searches[place], min(max(seconds, FIRST_TURN), pause - began), deadline)
            turns[place] += (time.monotonic() - began) / way.share
            if fact:
                self._knowledge.add(fact)
                if self._knowledge.answer(question) == fact.answer:
                    # A least height rests on the lower rectangles too.
                    method = joined(fact.method, *(one.method for one in self._knowledge.facts if one.bounds))
                    return replace(fact, question=question, seconds=time.monotonic() - self._began, method=method)
            if fact or searches[place].stuck:
                self._refusal = self._refusal or searches[place].refusal
                del searches[place]
                while way.steps and self._knowledge.answer(way.steps[0].question) is not None:
                    del way.steps[0]
                if not way.steps:
                    del turns[place]
            if time.monotonic() >= min(deadline, pause):
                break
        return None


def campaign(planner: Planner, deadline: float, stopped: Callable[[], object] = bool) -> Iterator[Fact]:
    """The new facts, until the plan is finished, `time.monotonic()` passes the deadline, or `stopped()`."""
    searches: dict[Inquiry, LocalSearch] = {}
    while True:
        yield from planner.derived()
        inquiry = next(planner.ranked(), None)
        if inquiry is None or stopped() or (began := time.monotonic()) >= deadline:
            return
        searches[inquiry] = searches.pop(inquiry) if inquiry in searches else LocalSearch(inquiry)
        fact = _advance(searches[inquiry], planner.budget(inquiry), deadline)
        planner.charge(inquiry, time.monotonic() - began)
        planner.note_gap(inquiry, searches[inquiry].gap)
        if searches[inquiry].stuck:
            planner.set_aside(inquiry)
        if fact:
            del searches[inquiry]  # a recheck may ask it again
            planner.learn(fact)
            yield fact
            searches = {one: searches[one] for one in list(searches)[-WARM_SEARCHES:] if not planner.moot(one)}
