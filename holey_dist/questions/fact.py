"""A settled question."""

from dataclasses import dataclass

from holey_dist.pieces.cells import Copy, extent
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.version import __version__


@dataclass(frozen=True)
class Fact:
    """There is no undecided fact: a question that is still open lives in the frontier."""

    piece: Piece
    question: Question
    answer: bool
    engine: str
    copies: tuple[Copy, ...] | None = None  # a tiled rectangle at the origin, for a "yes" that seeks one
    count: int | None = None
    evidence: str | None = None  # JSON for the verifier: a refutation, a colouring, or the name of a theorem
    work: int = 0
    seconds: float = 0.0
    version: str = __version__

    @property
    def size(self) -> tuple[int, int] | None:
        """Height and width of the tiling, if there is one."""
        return extent(cell for copy in self.copies for cell in copy) if self.copies else None
