"""Answering in this process, with no Ray and no files."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf

from holey_dist.campaign.tasks import PLAIN, conclude, perform
from holey_dist.engines.dispatch import ENGINES, Search, answers, engines_for
from holey_dist.errors import BadInput
from holey_dist.facts.fact import Fact
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import ANY, MAX_SIDE, MAX_SWEPT_START_SPAN, Question
from holey_dist.questions.subproblem import Inquiry, Subproblem

HEAD_START = 0.25  # seconds for which a width tries heights alone
WARM_SEARCHES = 64  # unfinished searches kept in memory; an older one begins again


def solve(
    piece: Piece,
    question: Question = ANY,
    engine: str | None = None,
    seconds: float | None = None,
    learnt: Callable[[Fact], None] | None = None,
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
    if question.kind == "width" and engine is None:
        fact = _width(piece, question, deadline)
    else:
        fact = _advance(Search(Inquiry(piece, question, engine or engines_for(question)[0])), inf, deadline)
    return [fact] if fact else []


def _advance(search: Search, seconds: float, deadline: float) -> Fact | None:
    outcome = search.run(max(0.0, min(seconds, deadline - time.monotonic())))
    if outcome is None:
        return None
    return conclude(search.inquiry, outcome.found, outcome.count, outcome.work, search.seconds)


def _width(piece: Piece, question: Question, deadline: float) -> Fact | None:
    """The sweep always ends, but it is often sooner to try each height in turn, or to refute a start."""
    (width,) = question.size
    heights = [height for height in range(1, MAX_SIDE + 1) if height * width % piece.n == 0]
    starter = "sweep" if piece.span <= MAX_SWEPT_START_SPAN else "dfs"
    ladders = [
        [Inquiry(piece, Question("rect", (height, width)), "dfs") for height in heights],
        [Inquiry(piece, question, "sweep")],
        [Inquiry(piece, Question("start", (width, MAX_SIDE)), starter)],
    ]
    runners = [(HEAD_START * (place > 0), place, Search(ladder.pop(0))) for place, ladder in enumerate(ladders)]
    began = time.monotonic()
    while True:
        turn, place, search = min(runners)
        runners.remove((turn, place, search))
        before = search.seconds
        fact = _advance(search, HEAD_START + turn / 4, deadline)
        turn += search.seconds - before
        if fact is None:
            runners.append((turn, place, search))
        elif fact.question == question or fact.answer == (fact.question.kind == "rect"):
            return replace(fact, question=question, seconds=time.monotonic() - began)
        elif ladders[place]:
            runners.append((turn, place, Search(ladders[place].pop(0))))
        if time.monotonic() >= deadline:
            return None


def _campaign(piece: Piece, engines: tuple[str, ...], deadline: float) -> Iterator[Fact]:
    from holey_dist.campaign.config import Config
    from holey_dist.campaign.planner import Planner

    planner = Planner(Config(piece.name, (piece,), engines), [], {})
    searches: dict[Inquiry, Search] = {}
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
            searches[inquiry] = searches.pop(inquiry) if inquiry in searches else Search(inquiry)
            fact = _advance(searches[inquiry], seconds, deadline)
        planner.charge(inquiry, time.monotonic() - began)
        if fact:
            planner.learn(fact)
            yield fact
            searches = {one: searches[one] for one in list(searches)[-WARM_SEARCHES:] if not planner.moot(one)}
