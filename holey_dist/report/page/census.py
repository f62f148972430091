"""Which pieces a census of the plane covers. A census is a fact about a whole box of pieces, not about each one."""

from collections.abc import Iterable
from typing import Any

from holey_dist.bounds.findings.census import tally
from holey_dist.pieces.boxes import Box
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kinds.plane import CENSUS
from holey_dist.report.entries import Entry


class Census:
    def __init__(self, entries: Iterable[Entry]) -> None:
        tabled = [entry.knowledge for entry in entries if entry.knowledge.about(CENSUS)]
        self._boxes = {box.piece.size for box in tabled if isinstance(box.piece, Box)}
        self._resisting = set(tally(tabled).resisting)

    def has_period(self, piece: Piece) -> bool:
        """Whether a table holds a period of the piece. A period may flip copies, so one-sided pieces get False."""
        return not piece.traits and (piece.n, *piece.least_box) in self._boxes and piece not in self._resisting

    def for_script(self) -> dict[str, Any]:
        """The data from which the page's search tells whether a piece that is not listed tiles the plane."""
        return {"boxes": sorted(self._boxes), "resisting": sorted(piece.name for piece in self._resisting)}
