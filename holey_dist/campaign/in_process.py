"""Answering in this process, with no Ray and no files. It follows the same planner as a run."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from math import inf

from holey_dist.campaign.conclusion import conclude
from holey_dist.campaign.config import Config
from holey_dist.campaign.planner import Planner
from holey_dist.engines import clock
from holey_dist.engines.local_search import LocalSearch
from holey_dist.engines.table import engine_of, first_inquiry, names
from holey_dist.errors import BadInput, TooLarge
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.strategy.obstacles import certifying
from holey_dist.strategy.options import CERTIFICATE_SECONDS
from holey_dist.strategy.question import implied_fact
from holey_dist.strategy.table import NEEDED, PURSUED

WARM_SEARCHES = 64  # unfinished searches kept in memory; an older one begins again

Learner = Callable[[Fact], None]
Watcher = Callable[[LocalSearch], None]  # is shown each search before its task


def check_request(piece: Piece, question: Question, engine: str | None) -> None:
    """Raise `BadInput` unless the engine, or else some engine, takes the question."""
    if engine is not None and engine not in names():
        raise BadInput(f"there is no engine {engine!r}; use {' or '.join(names())}")
    if objection := question.kind.objection(question, piece):
        raise BadInput(objection)
    if question.kind in PURSUED and engine not in (None, NEEDED):
        raise BadInput(f"the {engine} engine does not answer '{question}'; use {NEEDED}, or name no engine")
    if question != ANY and question.kind not in PURSUED:
        engine_of(Inquiry(piece, question, engine) if engine else first_inquiry(piece, question))


def solve(
    piece: Piece,
    question: Question = ANY,
    engine: str | None = None,
    seconds: float | None = None,
    learnt: Learner = lambda _fact: None,
    seed: int = 0,
    known: Iterable[Fact] = (),
    watch: Watcher = lambda _search: None,
) -> list[Fact]:
    """The question's fact, if time allows. For ANY or a goal, every fact known or found. Each is told to `learnt`."""
    check_request(piece, question, engine)
    deadline = time.monotonic() + (inf if seconds is None else seconds)
    config = Config(piece.name, (piece,), (engine,) if engine else names(), () if question == ANY else (question,))
    facts = list(known)
    local = InProcess(Planner(config, facts, {}), seed, watch)
    if question == ANY or question.kind in PURSUED:
        for fact in facts:
            learnt(fact)
        found = local.run(deadline)
    else:
        found, facts = _one_question(local, deadline), []
    for fact in found:
        facts.append(fact)
        learnt(fact)
    return facts


def _one_question(local: "InProcess", deadline: float) -> Iterator[Fact]:
    config, began = local.planner.config, time.monotonic()
    (question,), (knowledge,) = config.questions, local.planner.knowledge_of.values()
    fact = next(iter(knowledge.about(question)), None) or implied_fact(knowledge, question)
    if not fact and knowledge.answer(question) is not None:  # what is known implies it, but has no copies to show
        local.planner = Planner(config, [], {})
    if not fact and (fact := next((one for one in local.run(deadline) if one.question == question), None)):
        fact = replace(fact, seconds=time.monotonic() - began)
    if fact:
        yield _certified(fact, deadline)
    elif local.refusal and local.planner.finished():
        raise TooLarge(f"'{question.brief}' does not fit in memory: {local.refusal}")


def _certified(fact: Fact, deadline: float) -> Fact:
    """An impossibility with its refutation, if that can be written in proportion to the search."""
    seconds = min(deadline - time.monotonic(), CERTIFICATE_SECONDS, 20 + 20 * fact.seconds)
    proved = refutation(fact, seconds) if fact.refutes and not fact.evidence else None
    return replace(fact, evidence=proved.evidence) if proved else fact


def refutation(fact: Fact, seconds: float) -> Fact | None:
    """The same "no" from the prover, with its certificate."""
    return search(inquiry, seconds) if (inquiry := certifying(fact)) else None


def search(inquiry: Inquiry, seconds: float) -> Fact | None:
    """The answer of just this engine, if it comes in time."""
    return _advance(LocalSearch(inquiry), seconds, time.monotonic() + seconds) if seconds > 0 else None


def _advance(search: LocalSearch, seconds: float, deadline: float, keep_covering: bool = False) -> Fact | None:
    with clock.limit(deadline):
        outcome = search.run(max(0.0, min(seconds, deadline - time.monotonic())))
    if not outcome:
        return None
    fact = conclude(search.inquiry, outcome, search.seconds)
    return replace(fact, covering=outcome.found or ()) if keep_covering and fact.question.kind.partial else fact


class InProcess:
    """It runs the planner's tasks one after another."""

    def __init__(self, planner: Planner, seed: int = 0, watch: Watcher = lambda _search: None) -> None:
        self.planner, self._seed, self._watch = planner, seed, watch
        self.refusal: str | None = None  # why the first search that did not fit in memory did not

    def run(self, deadline: float, stopped: Callable[[], object] = bool) -> Iterator[Fact]:
        """The new facts, until the plan is finished, `time.monotonic()` passes the deadline, or `stopped()`."""
        planner, searches = self.planner, dict[Inquiry, LocalSearch]()
        yield from planner.derived()
        while (ranked := list(islice(planner.ranked(), 1 + planner.config.finite))) and not stopped():
            inquiry, began = ranked[0], time.monotonic()
            search = searches.pop(inquiry) if inquiry in searches else LocalSearch(inquiry, self._seed)
            searches[inquiry] = search  # the most recent last
            self._watch(search)
            seconds = planner.budget(inquiry, alone=planner.config.finite and not ranked[1:])
            fact = _advance(search, seconds, deadline, keep_covering=inquiry.question in planner.config.questions)
            planner.charge(inquiry, time.monotonic() - began)
            planner.note(inquiry, search.progress)
            if search.stuck:
                self.refusal = self.refusal or search.refusal
                planner.set_aside(inquiry)
                del searches[inquiry]
            if fact:
                del searches[inquiry]  # a recheck may ask it again
                planner.learn(fact)
                planner.forget(inquiry)
                yield fact
                searches = {one: searches[one] for one in list(searches)[-WARM_SEARCHES:] if not planner.moot(one)}
            elif time.monotonic() >= deadline:
                return
            yield from planner.derived()
            if time.monotonic() >= deadline:
                return
