"""The cells that a question asks to cover, and the shapes to cover them with.

Searches build their boards from these classes and from nothing else.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from holey_dist.pieces.cells import Copy, extent, normalised
from holey_dist.pieces.piece import Piece, Uses

TOP, LEFT, BOTTOM, RIGHT = (1 << bit for bit in range(4))
ALL_WALLS = TOP | LEFT | BOTTOM | RIGHT

# A *turn* of a board is any of its eight symmetries, written as a sum of these bits. They are applied in this order.
FLIP, MIRROR, TRANSPOSE = 1, 2, 4

# The turns that make up each symmetry, the identity first.
GROUPS = {
    None: (0,),
    "half": (0, FLIP | MIRROR),
    "quarter": (0, FLIP | TRANSPOSE, FLIP | MIRROR, MIRROR | TRANSPOSE),
    "mirror": (0, MIRROR, FLIP, FLIP | MIRROR),
}


ROTATIONS = GROUPS["quarter"]
BARRED = 1 << 30  # the price of a copy that is not allowed: more cells than any board has


@dataclass(frozen=True)
class Tiles:
    """The shapes that copies may take: all rotations of each member and, unless it is one-sided, its reflections."""

    orientations: tuple[Copy, ...]
    one_sided: bool = False
    # For each orientation, the index of the member that it belongs to. This is empty if every member may be used any
    # number of times.
    owners: tuple[int, ...] = ()
    uses: tuple[Uses, ...] = ()  # for each member, its least and greatest number of copies

    @staticmethod
    def of(piece: Piece) -> "Tiles":
        if set(piece.uses) == {Uses()}:
            return Tiles(piece.orientations, piece.one_sided)
        owners = (number for number, member in enumerate(piece.members) for _ in member.orientations)
        return Tiles(piece.orientations, piece.one_sided, tuple(owners), piece.uses)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """For each member, its number of cells."""
        return tuple(dict(zip(self.owners, map(len, self.orientations), strict=False)).values())

    @cached_property
    def prices(self) -> tuple[int, ...]:
        """For each member, how much of the `surplus` each copy beyond its least number uses up.

        A member either has no greatest number, or must be used exactly its least number of times. In the second case a
        further copy costs `BARRED`.
        """
        return tuple(size if most is None else BARRED for size, (_, most) in zip(self.sizes, self.uses, strict=True))

    def surplus(self, region: "Region") -> int:
        """The number of cells that are left once each member of a set has its least number of copies.

        Further copies must cover those cells. In a packing, they stay empty instead.
        """
        needed = sum(size * least for size, (least, _) in zip(self.sizes, self.uses, strict=True))
        return region.area - needed if self.uses else 0

    @cached_property
    def n(self) -> int:
        """The number of cells of the largest copy."""
        return max(map(len, self.orientations))

    @cached_property
    def span(self) -> int:
        """The longest side of a copy's box."""
        return max(max(extent(shape)) for shape in self.orientations)

    @property
    def turns(self) -> tuple[int, ...]:
        """The turns of a board that map every tiling to a tiling."""
        return ROTATIONS if self.one_sided else tuple(range(8))

    @cached_property
    def transposed(self) -> "Tiles":
        """The tiles for the transposed board. They differ from these only if the copies may not be flipped."""
        shapes = tuple(normalised((c, r) for r, c in shape) for shape in self.orientations)
        return replace(self, orientations=shapes) if self.one_sided else self


@dataclass(frozen=True)
class Slide:
    """A way to reuse what a search has learnt near a wall.

    A *lemma* is what a search learns from a dead end. If a lemma depends on no wall but `wall`, it still holds after
    the turn `turn`, and when it is moved along the wall.
    """

    wall: int
    turn: int
    outwards: bool  # whether a lemma may also move away from the corner, and not only towards it


@dataclass(frozen=True)
class Region:
    """Cells to cover with disjoint copies.

    The walls are sides of the cells' bounding box. Copies may cover other cells too, but may not cross a wall.
    """

    rows: tuple[int, ...]  # bit c of rows[r]: cell (r, c) must be covered
    walls: int  # always TOP and LEFT, and perhaps BOTTOM and RIGHT
    symmetry: str | None = None  # the symmetry that a covering must have
    slides: tuple[Slide, ...] = ()  # it is always sound to list none
    exact: bool = False  # copies may reach no other cell
    packed: bool = False  # for an exact region and a set that is used once: the cells left over may stay empty

    def __post_init__(self) -> None:
        if ~self.walls & (TOP | LEFT) or (self.symmetry and not self.is_rectangle):
            raise ValueError("a region has walls at its top and left, and only a rectangle has a symmetry")

    @staticmethod
    def box(height: int, width: int) -> tuple[int, ...]:
        """The `rows` of a full box."""
        return ((1 << width) - 1,) * height

    @staticmethod
    def figure(cells: Copy) -> "Region":
        """The region of exactly these cells, which must touch row 0 and column 0."""
        rows = [0] * extent(cells)[0]
        for r, c in cells:
            rows[r] |= 1 << c
        return Region(tuple(rows), ALL_WALLS, exact=True)

    def slides_for(self, tiles: Tiles) -> tuple[Slide, ...]:
        """The slides that hold for these tiles.

        One-sided copies cannot be mirrored in a wall, so they keep only the slides that turn by a rotation, and only on
        a rectangle. Those still hold because shifted copies of a tiled rectangle fill a half-plane.
        """
        if tiles.one_sided:
            return tuple(slide for slide in self.slides if slide.turn in ROTATIONS and self.is_rectangle)
        return self.slides

    @property
    def is_closed(self) -> bool:
        """Whether the copies of a covering have exactly the region's area."""
        return (self.exact and not self.packed) or self.is_rectangle

    @property
    def is_whole(self) -> bool:
        """Whether a covering is a whole tiling or packing.

        Only then must it have a set's required numbers of copies.
        """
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
        """Whether a box with these sides fits into the region's bounding box, either way round."""
        return min(self.height, self.width) >= short and max(self.height, self.width) >= long

    @property
    def is_full(self) -> bool:
        """Whether the region fills its bounding box."""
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
        return self.is_full or all((self.rows[r] >> c) & 1 == (self.rows[c] >> r) & 1 for r, c in cells)


@dataclass(frozen=True)
class EndlessStrip:
    """A strip to be covered from a wall at the top down to a second wall, which may stand after any row."""

    width: int
    open_side: bool = False  # copies may hang over the last column
    folded: bool = False  # the left half must mirror the right
