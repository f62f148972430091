"""Answering in this process, with no Ray and no files."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf

from holey_dist.campaign.tasks import PLAIN, conclude, perform
from holey_dist.engines.table import ENGINES, LocalSearch, answers, engines_for
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import ANY, MAX_SIDE, MAX_SWEPT_START_SPAN, Question
from holey_dist.questions.subproblem import Inquiry, Subproblem

HEAD_START = 0.25  # seconds that the likeliest route has to itself
WARM_SEARCHES = 64  # unfinished searches kept in memory; an older one begins again


def solve(
    piece: Piece,
    question: Question = ANY,
    engine: str | None = None,
    seconds: float | None = None,
    learnt: Callable[[Fact], None] | None = None,
    seed: int = 0,
) -> list[Fact]:
    """The question's fact, or nothing if time runs out. For ANY, every fact found, each also told to `learnt`."""
    if engine is not None and not (engine in ENGINES and (question == ANY or answers(engine, question))):
        able = ENGINES if question == ANY else engines_for(question)
        raise BadInput(f"the engine {engine!r} does not answer '{question}'; use {' or '.join(able)}")
    deadline = time.monotonic() + (inf if seconds is None else seconds)
    if question == ANY:
        facts = []
        for found in _campaign(piece, (engine,) if engine else ENGINES, deadline):
            facts.append(found)
            if learnt:
                learnt(found)
        return facts
    ladders = [[Inquiry(piece, question, engine)]] if engine else _routes(piece, question)
    fact = _race(question, ladders, deadline, seed)
    return [fact] if fact else []


def _advance(search: LocalSearch, seconds: float, deadline: float) -> Fact | None:
    outcome = search.run(max(0.0, min(seconds, deadline - time.monotonic())))
    if outcome is None:
        return None
    return conclude(search.inquiry, outcome.found, outcome.count, outcome.work, search.seconds)


def _routes(piece: Piece, question: Question) -> list[list[Inquiry]]:
    """Ways to the answer, the likeliest first. Each is a ladder of inquiries, and one of them always gets there."""
    routes = [[Inquiry(piece, question, engines_for(question)[0])]]
    if question.kind == "width":
        (width,) = question.size
        heights = [height for height in range(1, MAX_SIDE + 1) if height * width % piece.n == 0]
        routes.insert(0, [Inquiry(piece, Question("rect", (height, width)), "dfs") for height in heights])
        start: tuple[int, ...] = (width, MAX_SIDE)
    elif question.kind in ("rect", "start") and not question.count:
        start = (min(question.size), max(question.size)) if question.kind == "rect" else question.size
    else:
        return routes
    swept = piece.span <= MAX_SWEPT_START_SPAN
    return routes + [[Inquiry(piece, Question("start", start), "sweep")]] * swept


def _settles(fact: Fact, question: Question) -> bool:
    """A start that fails excludes its width, and the first height on a width's ladder that tiles is the least."""
    return fact.question == question or fact.answer == (fact.question.kind == "rect")


def _race(question: Question, ladders: list[list[Inquiry]], deadline: float, seed: int) -> Fact | None:
    """Give the ladders turns until one has the answer. The first has a head start, and twice the time of another."""
    turns = {place: HEAD_START * (place > 0) for place in range(len(ladders))}
    searches: dict[int, LocalSearch] = {}
    began = time.monotonic()
    while True:
        place = min(turns, key=turns.__getitem__)
        if place not in searches:
            searches[place] = LocalSearch(ladders[place].pop(0), seed)
        before = searches[place].seconds
        fact = _advance(searches[place], HEAD_START + turns[place] / 4 if len(turns) > 1 else inf, deadline)
        turns[place] += (searches[place].seconds - before) * (2 if place else 1)
        if fact and _settles(fact, question):
            return replace(fact, question=question, seconds=time.monotonic() - began)
        if fact:
            del searches[place]
            if not ladders[place]:
                del turns[place]
        if time.monotonic() >= deadline:
            return None


def _campaign(piece: Piece, engines: tuple[str, ...], deadline: float) -> Iterator[Fact]:
    from holey_dist.campaign.job.config import Config
    from holey_dist.campaign.plan.planner import Planner

    planner = Planner(Config(piece.name, (piece,), engines), [], {})
    searches: dict[Inquiry, LocalSearch] = {}
    while True:
        yield from planner.derived()
        inquiry, began = next(planner.ranked(), None), time.monotonic()
        if inquiry is None or began >= deadline:
            return
        seconds = min(planner.budget(inquiry), deadline - began)
        if inquiry.engine == PLAIN:
            evidence = perform(inquiry, Subproblem(), seconds, 1).evidence
            fact = conclude(inquiry, None, 0, 0, time.monotonic() - began, evidence) if evidence else None
        else:
            searches[inquiry] = searches.pop(inquiry) if inquiry in searches else LocalSearch(inquiry)
            fact = _advance(searches[inquiry], seconds, deadline)
        planner.charge(inquiry, time.monotonic() - began)
        if fact:
            planner.learn(fact)
            yield fact
            searches = {one: searches[one] for one in list(searches)[-WARM_SEARCHES:] if not planner.moot(one)}
