"""The one rule of every engine: a subproblem and a budget in; found, exhausted or split out."""

from dataclasses import dataclass
from functools import cached_property

from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question


@dataclass(frozen=True)
class Inquiry:
    """A question about a piece, put to one engine. It owns a frontier of subproblems and ends in one fact."""

    piece: Piece
    question: Question
    engine: str  # its name, or one of its methods

    @cached_property
    def _hash(self) -> int:
        return hash((self.piece, self.question, self.engine))

    def __hash__(self) -> int:
        """Kept, since the planner looks up every open inquiry for each task."""
        return self._hash

    def __reduce__(self) -> tuple[type["Inquiry"], tuple[Piece, Question, str]]:
        """Without the hash, which differs from process to process."""
        return Inquiry, (self.piece, self.question, self.engine)


@dataclass(frozen=True)
class Subproblem:
    """The answers to a question that hold every `placed` copy and no `banned` one; `Subproblem()` is all of them.

    On a symmetric board a copy stands for its orbit.
    """

    placed: tuple[Copy, ...] = ()
    banned: tuple[Copy, ...] = ()
    part: Question | None = None  # of a max-side question: the narrower question that this subproblem belongs to
    memo: bytes = b""  # what the engine has learnt about this subproblem; dropping it costs only time


@dataclass(frozen=True)
class Outcome:
    """Found (`found` is set), split (`rest` covers exactly what is left) or exhausted (neither).

    A count goes on after a find: `count` is the tilings outside `rest`, and `found` is one of them.
    """

    found: tuple[Copy, ...] | None = None
    rest: tuple[Subproblem, ...] = ()
    count: int = 0
    work: int = 0  # in the engine's own unit: nodes, conflicts or states
    evidence: str | None = None  # JSON for a checker, with the answer
    stuck: bool = False  # what is left is past a limit of the engine, so more time would not help. It stays open
    progress: int | None = None  # a sweep's rows, or the copies that a finder lacks, with an orbit counting as one
    spread: bool = False  # of a strip: it is too large for one task, and must go level by level over all workers
    learnt: bytes = b""  # of an engine that shares: its memo, also when nothing is left to carry it
    method: str | None = None  # what the answer will rest on for this step, if that is not the engine's own method
