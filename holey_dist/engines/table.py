"""The table of engines, and the one door to them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from holey_dist.engines.assembly.engine import Assembly
from holey_dist.engines.automaton.engine import (
    FoldFinder,
    HeightsSweep,
    RectangleSweep,
    SideSweep,
    StartSweep,
    WidthSweep,
)
from holey_dist.engines.beam.engine import BeamSearch
from holey_dist.engines.bitboard.engine import Bitboard
from holey_dist.engines.common.engine import CommonFigure
from holey_dist.engines.counting.engine import Counting, CountingTerms, Deciding
from holey_dist.engines.engine import Budget, Engine
from holey_dist.engines.frame.engine import FrameSearch
from holey_dist.engines.invariant.engine import InvariantProver
from holey_dist.engines.learning.engine import Learning
from holey_dist.engines.max_side import ByWidths
from holey_dist.engines.prover.engine import PatchSearch, Prover, SatSweep
from holey_dist.engines.rigid.engine import RigidProver
from holey_dist.engines.sat.engine import Overlay, Sat
from holey_dist.engines.strip.engine import StripSweep
from holey_dist.engines.torus.engine import Census, TorusSearch, TurningTorus
from holey_dist.engines.transfer.engine import BoardTransfer, StripTransfer
from holey_dist.engines.weights.engine import WeightsProver
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.questions.methods import add_method
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem
from holey_dist.version import fingerprint


def work(
    inquiry: Inquiry,
    subproblem: Subproblem,
    seconds: float,
    ways: int = 1,
    seed: int = 0,
    peers: tuple[bytes, ...] = (),
    warm: dict[bytes, Any] | None = None,
) -> Outcome:
    """Work on a subproblem for about so long. With `ways` above 1, workers are idle: split what is left for them."""
    engine, region = engine_of(inquiry), inquiry.question.region
    if region and region.is_closed and not inquiry.piece.adds_up_to(region.area):
        # Whole copies cannot add up to this area.
        return Outcome(rest=(subproblem,), stuck=True) if engine.finds_only else Outcome(method=engine.method)
    budget = Budget(seconds, ways, seed, peers, {} if warm is None else warm)
    outcome = engine.work(inquiry.piece, inquiry.question, subproblem, budget)
    return replace(outcome, method=engine.method) if outcome.method is None else outcome


PROVER, SAT_SWEEP = Prover(), SatSweep()

# Of those that accept a question, the one that is usually fastest comes first.
ENGINES: list[Engine] = [
    Counting(),
    BoardTransfer(),
    Learning(),
    Bitboard(),
    ByWidths("dfs", work),
    FrameSearch(),
    TorusSearch(),
    Census(),
    PatchSearch(),
    CommonFigure(),
    WidthSweep(),
    StripSweep(),
    SideSweep(),
    HeightsSweep(),
    StripTransfer(),
    CountingTerms(),
    StartSweep(),
    Sat(),
    Deciding(),
    RectangleSweep(),  # often faster, but it gives up on a large board
    Overlay(),
    TurningTorus(),
    ByWidths("sat", work),
    Assembly(),
    BeamSearch(),
    FoldFinder(),
    InvariantProver(),
    WeightsProver(),
    RigidProver(),
    PROVER,
    SAT_SWEEP,
]


def register(engine: Engine) -> None:
    """Make an engine from another package known to every command."""
    ENGINES.append(engine)
    _accepting.cache_clear()
    add_method(engine.name, engine.method)


def names() -> tuple[str, ...]:
    """What a user may call an engine."""
    return tuple(sorted({engine.name for engine in ENGINES if engine.offered}))


def engines_for(question: Question, piece: Piece | None = None) -> list[str]:
    """The names of the engines that answer a question, about this piece or about some, the likeliest first."""
    return list(dict.fromkeys(engine.name for engine in able(question, piece) if engine.offered))


def able(question: Question, piece: Piece | None = None) -> Iterator[Engine]:
    """The engines that answer a question, about this piece or about some."""
    return (engine for engine in _accepting(question) if not (piece and _objection(engine, piece, question)))


@lru_cache(maxsize=4096)
def _accepting(question: Question) -> list[Engine]:
    return [one for one in ENGINES if one.accepts(question) and (one.counts_distinct or not question.distinct)]


def _objection(engine: Engine, piece: Piece, question: Question) -> str | None:
    refused = [f"it does not take {trait}" for trait in sorted(piece.traits - engine.takes, key=len, reverse=True)]
    return question.kind.objection(question, piece) or next(iter(refused), None) or engine.objection(piece, question)


def engine_of(inquiry: Inquiry) -> Engine:
    """Raises `BadInput` if no engine of that name takes the question and the piece."""
    piece, question, objection = inquiry.piece, inquiry.question, None
    if unfit := question.kind.objection(question, piece):
        raise BadInput(unfit)
    for engine in (engine for engine in _accepting(question) if inquiry.engine in (engine.name, engine.method)):
        if not (objection := _objection(engine, piece, question)):
            return engine
    cause = f" for {piece}: {objection}" if objection else ""
    advice = f"; use {' or '.join(others)}" if (others := engines_for(question, piece)) else ""
    raise BadInput(f"the {inquiry.engine[:40]} engine does not answer '{question.brief}'{cause}{advice}")


def first_inquiry(piece: Piece, question: Question, allowed: tuple[str, ...] | None = None) -> Inquiry:
    """The question, put to the likeliest of the allowed engines. Raises `BadInput` if none takes it."""
    for name in engines_for(question, piece) + engines_for(question):
        if allowed is None or name in allowed:
            engine_of(inquiry := Inquiry(piece, question, name))
            return inquiry
    raise BadInput(f"no engine answers '{question.brief}'")


def warm_up() -> None:
    """Do what a process needs only once. The kernels go into numba's cache, so workers do not each compile them."""
    fingerprint()
    for engine in ENGINES:
        engine.warm_up()
