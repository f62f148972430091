"""What a question asks to be covered, and with what. Searches build their boards from these and from nothing else."""

from dataclasses import dataclass
from functools import cached_property

from holey_dist.pieces.cells import Copy, extent
from holey_dist.pieces.piece import Piece

TOP, LEFT, BOTTOM, RIGHT = (1 << bit for bit in range(4))
ALL_WALLS = TOP | LEFT | BOTTOM | RIGHT

# A turn of a board is three bits, applied in this order.
FLIP, MIRROR, TRANSPOSE = 1, 2, 4

# The turns that make up each symmetry, the identity first.
GROUPS = {
    None: (0,),
    "half": (0, FLIP | MIRROR),
    "quarter": (0, FLIP | TRANSPOSE, FLIP | MIRROR, MIRROR | TRANSPOSE),
    "mirror": (0, MIRROR, FLIP, FLIP | MIRROR),
}


@dataclass(frozen=True)
class Tiles:
    """The shapes that copies may take, any number of each. With a shape come all its turns and flips."""

    orientations: tuple[Copy, ...]

    @staticmethod
    def of(piece: Piece) -> "Tiles":
        return Tiles(piece.orientations)

    @property
    def n(self) -> int:
        """The cells of one copy."""
        return len(self.orientations[0])

    @cached_property
    def span(self) -> int:
        """The longer side of a copy's box."""
        return max(extent(self.orientations[0]))


@dataclass(frozen=True)
class Slide:
    """What rests on this wall alone still holds after this turn, and when moved along the wall."""

    wall: int
    turn: int
    outwards: bool  # also away from the corner, and not only towards it


@dataclass(frozen=True)
class Region:
    """Cells to cover with disjoint copies. Those may reach other cells too, but not past a wall of the cells' box."""

    rows: tuple[int, ...]  # bit c of rows[r]: cell (r, c) must be covered
    walls: int  # TOP and LEFT, with BOTTOM and RIGHT or without
    symmetry: str | None = None  # that a covering must have
    slides: tuple[Slide, ...] = ()  # none is always sound

    def __post_init__(self) -> None:
        if ~self.walls & (TOP | LEFT) or (self.symmetry and not self.is_rectangle):
            raise ValueError("a region has walls at its top and left, and only a rectangle has a symmetry")

    @staticmethod
    def box(height: int, width: int) -> tuple[int, ...]:
        """The `rows` of a full box."""
        return ((1 << width) - 1,) * height

    @property
    def height(self) -> int:
        return len(self.rows)

    @cached_property
    def width(self) -> int:
        return max(self.rows).bit_length()

    @cached_property
    def area(self) -> int:
        return sum(row.bit_count() for row in self.rows)

    @property
    def is_full(self) -> bool:
        """Whether it is all of its box."""
        return self.area == self.height * self.width

    @property
    def is_rectangle(self) -> bool:
        """Whether a covering is a tiled rectangle."""
        return self.is_full and self.walls == ALL_WALLS

    @cached_property
    def is_own_transpose(self) -> bool:
        if self.height != self.width or bool(self.walls & BOTTOM) != bool(self.walls & RIGHT):
            return False
        cells = ((r, c) for r in range(self.height) for c in range(r))
        return self.is_full or all(self.rows[r] >> c & 1 == self.rows[c] >> r & 1 for r, c in cells)


@dataclass(frozen=True)
class EndlessStrip:
    """Columns to cover from a wall at the top down to a second wall, which may stand after any row."""

    width: int
    open_side: bool = False  # copies may hang over the last column
    folded: bool = False  # the left half must mirror the right
