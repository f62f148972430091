"""A free polyomino, connected or not."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import index

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Cell, Copy, extent, normalised, spell
from holey_dist.pieces.picture import piece_svg

MAX_PIECE_SIDE = 16
MAX_PIECE_CELLS = 64


def _orientations(shape: Copy) -> tuple[Copy, ...]:
    mirrored = [[(r * down, c * right) for r, c in shape] for down in (1, -1) for right in (1, -1)]
    turned = [[(c, r) for r, c in cells] for cells in mirrored]
    by_string = sorted({normalised(cells) for cells in mirrored + turned}, key=spell, reverse=True)
    return tuple(sorted(by_string, key=lambda cells: cells[-1][0]))


@dataclass(frozen=True)
class Piece:
    """All eight orientations count as one piece. Build one with `Piece.of` or `holey_dist.parse`."""

    cells: Copy  # in the orientation that names the piece

    @staticmethod
    def of(cells: Iterable[Cell]) -> "Piece":
        """The piece with these visible cells, in any position and orientation."""
        distinct = {(index(r), index(c)) for r, c in cells}  # plain ints, also from the rows of a numpy array
        if not distinct:
            raise BadInput("a piece needs at least one visible cell")
        if len(distinct) > MAX_PIECE_CELLS:
            raise BadInput(f"the piece has {len(distinct)} cells; the limit is {MAX_PIECE_CELLS}")
        shape = normalised(distinct)
        height, width = extent(shape)
        if max(height, width) > MAX_PIECE_SIDE:
            raise BadInput(f"the piece spans {height}x{width}; the limit is {MAX_PIECE_SIDE} a side")
        return Piece(_orientations(shape)[0])

    @staticmethod
    @lru_cache(maxsize=4096)
    def named(name: str) -> "Piece":
        """The piece written as rows of 1 and 0 joined by `/`, the form in which pieces are stored."""
        if set(name) - set("01/"):
            raise BadInput(f"{name[:80]!r} is not rows of 1 and 0 joined by /")
        return Piece.of((r, c) for r, row in enumerate(name.split("/")) for c, mark in enumerate(row) if mark == "1")

    @cached_property
    def name(self) -> str:
        """The orientation with the fewest rows, then the greatest string."""
        return spell(self.cells)

    @cached_property
    def orientations(self) -> tuple[Copy, ...]:
        """The distinct orientations, by fewest rows and then greatest string. Stored data relies on this order."""
        return _orientations(self.cells)

    @property
    def n(self) -> int:
        """The number of visible cells."""
        return len(self.cells)

    @cached_property
    def span(self) -> int:
        """The longer side of the bounding box."""
        return max(extent(self.cells))

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"Piece.named({self.name!r})"

    def _repr_svg_(self) -> str:
        return piece_svg(self.cells)
