"""The table of engines, and the ways to look one up."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from holey_dist.engines.engine import Engine
from holey_dist.engines.figures.cylinder.engine import CylinderCover
from holey_dist.engines.figures.plane.engine import Census, TorusSearch, TurningTorus
from holey_dist.engines.figures.shared.engine import CommonFigure
from holey_dist.engines.find.assembly.engine import Assembly
from holey_dist.engines.find.beam.engine import BeamSearch
from holey_dist.engines.find.folds.engine import SampledFolds, ThinnedFolds
from holey_dist.engines.find.members import MembersAlone
from holey_dist.engines.refute.frame.engine import FrameSearch
from holey_dist.engines.refute.invariant.engine import InvariantProver
from holey_dist.engines.refute.marching.engine import MarchingProver
from holey_dist.engines.refute.prover.engine import PatchSearch, Prover, SatSweep
from holey_dist.engines.refute.rigid.engine import RigidProver
from holey_dist.engines.refute.second_sieve.engine import GridSieve
from holey_dist.engines.refute.sieve.engine import BitSieve
from holey_dist.engines.refute.weights.engine import WeightsProver
from holey_dist.engines.runner import Allowance, attempt
from holey_dist.engines.search.bitboard.engine import Bitboard
from holey_dist.engines.search.learning.engine import Learning
from holey_dist.engines.search.max_side import ByWidths
from holey_dist.engines.search.sat.engine import Overlay, Sat
from holey_dist.engines.sweep.automaton.engine import (
    HeightsSweep,
    RectangleSweep,
    SideSweep,
    StartSweep,
    TracedHalfStrip,
    WidthSweep,
)
from holey_dist.engines.sweep.counting.engine import Counting, CountingTerms, Deciding, LowestWithAll
from holey_dist.engines.sweep.diagram.engine import DiagramSweep
from holey_dist.engines.sweep.merging.engine import Merging
from holey_dist.engines.sweep.strip.engine import HalfStripSweep, StripSweep
from holey_dist.engines.sweep.transfer.engine import BoardTransfer, ListedOrbits, StripTransfer
from holey_dist.errors import BadInput
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.piece import Piece
from holey_dist.questions.methods import add_method
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.version import fingerprint

PROVER = Prover()
SAT_SWEEP = SatSweep()
SIEVE_ENGINE = BitSieve()
SECOND_SIEVE = GridSieve()

# Of the engines that accept a question, the one that is usually fastest comes first. Within a group, a later engine
# takes over from an earlier one that finds itself unsuited to the question.
ENGINES: list[Engine] = [
    Counting(),
    BoardTransfer(),
    Merging(),
    Learning(),
    Bitboard(),
    ByWidths("dfs.max-side", Learning(), Bitboard()),
    FrameSearch(),
    TorusSearch(),
    Census(),
    CylinderCover(),
    PatchSearch(),
    CommonFigure(),
    WidthSweep(),
    StripSweep(),
    HalfStripSweep(),
    TracedHalfStrip(),
    SideSweep(),
    HeightsSweep(),
    StripTransfer(),
    CountingTerms(),
    StartSweep(),
    Sat(),
    DiagramSweep(),
    Deciding(),
    LowestWithAll(),
    RectangleSweep(),  # often faster, but it gives up on a large board
    Overlay(),
    TurningTorus(),
    ByWidths("sat.max-side", Sat()),
    Assembly(),
    BeamSearch(),
    ThinnedFolds(),
    SampledFolds(),
    MembersAlone(),
    InvariantProver(),
    WeightsProver(),
    RigidProver(),
    MarchingProver(),
    ListedOrbits(),
    SIEVE_ENGINE,
    SECOND_SIEVE,
    PROVER,
    SAT_SWEEP,
]
_BY_ID = {engine.id: engine for engine in ENGINES}


def register(engine: Engine) -> None:
    """Make an engine from another package known to every command."""
    if engine.id in _BY_ID:
        raise BadInput(f"there is already an engine with the id {engine.id}")
    ENGINES.append(engine)
    _BY_ID[engine.id] = engine
    _accepting.cache_clear()
    add_method(engine.group, engine.method)


def engine_of(inquiry: Inquiry) -> Engine:
    """The inquiry's engine. Raises `BadInput` if its id is unknown, for instance because its package is not loaded."""
    if inquiry.engine not in _BY_ID:
        raise BadInput(f"there is no engine with the id {inquiry.engine[:40]}")
    return _BY_ID[inquiry.engine]


def names() -> tuple[str, ...]:
    """The groups that a user may name."""
    return tuple(sorted({engine.group for engine in ENGINES if engine.offered}))


def engines_for(question: Question, piece: Piece | None = None) -> list[str]:
    """The groups that answer a question, about this piece or about some piece. The likeliest to win comes first."""
    return list(dict.fromkeys(engine.group for engine in able(question, piece) if engine.offered))


def able(question: Question, piece: Piece | None = None) -> Iterator[Engine]:
    """The engines that answer a question, about this piece or about some piece."""
    return (engine for engine in _accepting(question) if not (piece and _objection(engine, piece, question)))


def ids_in_group(inquiry: Inquiry) -> list[str]:
    """The ids of the engines in the inquiry's group that take its question, in the order in which they are asked."""
    return [engine.id for engine in able(inquiry.question, inquiry.piece) if engine.group == inquiry.group]


@lru_cache(maxsize=4096)
def _accepting(question: Question) -> list[Engine]:
    return [one for one in ENGINES if one.accepts(question) and (one.counts_distinct or not question.distinct)]


def _objection(engine: Engine, piece: Piece, question: Question) -> str | None:
    if objection := question.kind.objection(question, piece):
        return objection
    if refused := piece.traits - engine.takes:
        return f"it does not take {max(refused, key=len)}"
    if engine.max_area and question.region and question.region.area > engine.max_area:
        return f"it takes boards of at most {engine.max_area:,} cells"
    return engine.objection(piece, question)


def inquiry_for(piece: Piece, question: Question, group: str) -> Inquiry:
    """The question, put to the first engine of this group that takes it. Raises `BadInput` if none does."""
    if unfit := question.kind.objection(question, piece):
        raise BadInput(unfit)
    objection = None
    for engine in _accepting(question):
        if engine.group == group:
            objection = _objection(engine, piece, question)
            if not objection:
                return Inquiry(piece, question, engine.id)
    cause = f" for {piece}: {objection}" if objection else ""
    others = engines_for(question, piece)
    advice = f"; use {' or '.join(others)}" if others else ""
    raise BadInput(f"the {group[:40]} engine does not answer '{question.brief}'{cause}{advice}")


def first_inquiry(piece: Piece, question: Question, allowed: tuple[str, ...] | None = None) -> Inquiry:
    """The question, put to the likeliest of the allowed groups. Raises `BadInput` if none takes it."""
    # The groups that take the question only for other pieces come last, so that the error gives their objection.
    for group in engines_for(question, piece) + engines_for(question):
        if allowed is None or group in allowed:
            return inquiry_for(piece, question, group)
    raise BadInput(f"no engine answers '{question.brief}'")


def warm_up(engines: Iterable[Engine] = ENGINES) -> None:
    """Compile the engines' kernels into numba's cache, or load them from it, so that no task has to."""
    fingerprint()
    for engine in engines:
        for piece, question in engine.examples:
            attempt(engine, subject_named(piece), Question.from_text(question), Subproblem(), Allowance(600.0))
