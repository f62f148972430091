"""What a question asks to be covered, and with what. Searches build their boards from these and from nothing else."""

from dataclasses import dataclass, replace
from functools import cached_property

from holey_dist.pieces.cells import Copy, extent, normalised
from holey_dist.pieces.piece import Piece, Uses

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


ROTATIONS = GROUPS["quarter"]
BARRED = 1 << 30  # more cells than any board has


@dataclass(frozen=True)
class Tiles:
    """The shapes that copies may take. With a shape come all its turns, and its flips unless they are one-sided."""

    orientations: tuple[Copy, ...]
    one_sided: bool = False
    owners: tuple[int, ...] = ()  # [orientation] its member. Empty if there may be any number of each
    uses: tuple[Uses, ...] = ()  # [member]

    @staticmethod
    def of(piece: Piece) -> "Tiles":
        if set(piece.uses) == {Uses()}:
            return Tiles(piece.orientations, piece.one_sided)
        owners = (number for number, member in enumerate(piece.members) for _ in member.orientations)
        return Tiles(piece.orientations, piece.one_sided, tuple(owners), piece.uses)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """[member] its cells."""
        return tuple(dict(zip(self.owners, map(len, self.orientations), strict=False)).values())

    @cached_property
    def prices(self) -> tuple[int, ...]:
        """[member] what a copy past its least number takes from the surplus. Its greatest is that number, or none."""
        return tuple(size if most is None else BARRED for size, (_, most) in zip(self.sizes, self.uses, strict=True))

    def surplus(self, region: "Region") -> int:
        """The cells that a set's least numbers of copies leave: for further copies, or in a packing, to stay empty."""
        needed = sum(size * least for size, (least, _) in zip(self.sizes, self.uses, strict=True))
        return region.area - needed if self.uses else 0

    @cached_property
    def n(self) -> int:
        """The cells of the largest copy."""
        return max(map(len, self.orientations))

    @cached_property
    def span(self) -> int:
        """The longest side of a copy's box."""
        return max(max(extent(shape)) for shape in self.orientations)

    @property
    def turns(self) -> tuple[int, ...]:
        """Those that make a tiling into a tiling."""
        return ROTATIONS if self.one_sided else tuple(range(8))

    @cached_property
    def transposed(self) -> "Tiles":
        """The tiles of a board that is laid out with its rows as columns."""
        shapes = tuple(normalised((c, r) for r, c in shape) for shape in self.orientations)
        return replace(self, orientations=shapes) if self.one_sided else self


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
    exact: bool = False  # copies may reach no other cell
    packed: bool = False  # of an exact region, for a set that is used once: the cells that it leaves over stay empty

    def __post_init__(self) -> None:
        if ~self.walls & (TOP | LEFT) or (self.symmetry and not self.is_rectangle):
            raise ValueError("a region has walls at its top and left, and only a rectangle has a symmetry")

    @staticmethod
    def box(height: int, width: int) -> tuple[int, ...]:
        """The `rows` of a full box."""
        return ((1 << width) - 1,) * height

    @staticmethod
    def figure(cells: Copy) -> "Region":
        """Just these cells, which touch row 0 and column 0."""
        rows = [0] * extent(cells)[0]
        for r, c in cells:
            rows[r] |= 1 << c
        return Region(tuple(rows), ALL_WALLS, exact=True)

    def slides_for(self, tiles: Tiles) -> tuple[Slide, ...]:
        """One-sided copies cannot be mirrored in a wall. A rectangle still repeats, by shifts, to fill a half-plane."""
        if tiles.one_sided:
            return tuple(slide for slide in self.slides if slide.turn in ROTATIONS and self.is_rectangle)
        return self.slides

    @property
    def is_closed(self) -> bool:
        """Whether the copies of a covering have just its area."""
        return (self.exact and not self.packed) or self.is_rectangle

    @property
    def is_whole(self) -> bool:
        """Whether a covering is a whole tiling or packing. A part of one need not have a set's numbers of copies."""
        return self.is_closed or self.packed

    @property
    def height(self) -> int:
        return len(self.rows)

    @cached_property
    def width(self) -> int:
        return max(self.rows).bit_length()

    @cached_property
    def area(self) -> int:
        return sum(row.bit_count() for row in self.rows)

    def holds(self, short: int, long: int) -> bool:
        """Whether its box has room for one with these sides, either way round."""
        return min(self.height, self.width) >= short and max(self.height, self.width) >= long

    @property
    def is_full(self) -> bool:
        """Whether it is all of its box."""
        return self.area == self.height * self.width

    @property
    def is_rectangle(self) -> bool:
        """Whether a covering is a tiled rectangle."""
        return self.is_full and self.walls == ALL_WALLS and not self.packed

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
