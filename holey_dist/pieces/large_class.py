"""A class that has too many pieces to plan each one, and so is sieved. See docs/classes.md.

The pieces of such a class are divided into *parts*, by their first few cells:

1. A piece lies in the orientation that names it. Its *hull* is its visible cells together with k transparent cells
   that connect them. If there is a choice, the k cells are those that come first in reading order.
2. The hull is walked breadth first from its first cell in reading order. The neighbours of a cell are visited in the
   order right, down, left, up. The first `core_cells` cells of that walk are the piece's *core*.
3. Each cell has a weight, by where it lies relative to the first cell. The sum of the core's weights gives the part.

Stored facts name parts by their numbers, and shards are made of parts. So none of these rules may ever change.
"""

from dataclasses import dataclass
from functools import cached_property

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Cell, Copy, extent
from holey_dist.pieces.classes import holes
from holey_dist.pieces.piece import CLASS, Bulk, Piece

MAX_HULL_CELLS = 24  # the limit on n + k. The kernels hold a row of a corner or a band in one 64-bit word
MAX_SIEVED_HOLES = 6  # the limit on k. The cost of testing that k cells are needed grows exponentially with k
FEWEST_PARTS, MOST_PARTS = 16, 4096
STEPS = ((0, 1), (1, 0), (0, -1), (-1, 0))  # to the neighbours of a cell, in the order of the walk


def is_large(n: int, k: int) -> bool:
    """Whether a job sieves this class by default. The smallest such class is (11,0), with 17,073 pieces."""
    return n >= 6 and n + k >= 11


@dataclass(frozen=True, repr=False)
class LargeClass(Bulk):
    """All the pieces of class (n,k), treated as the subject of facts. Build one with `LargeClass.numbered`."""

    numbers: tuple[int, int] = (2, 0)  # n and k

    @staticmethod
    def numbered(n: int, k: int) -> "LargeClass":
        if n < 2 or k < 0:
            raise BadInput(f"class ({n},{k}) cannot be sieved: n must be at least 2, and k at least 0")
        if n + k > MAX_HULL_CELLS or k > MAX_SIEVED_HOLES:
            limits = f"the limits are {MAX_HULL_CELLS} for n + k, and {MAX_SIEVED_HOLES} for k"
            raise BadInput(f"class ({n},{k}) is too large to sieve: {limits}")
        return LargeClass((), numbers=(n, k))

    @staticmethod
    def holding(piece: Piece) -> "LargeClass | None":
        """The piece's class, or None if no sieve could list the piece."""
        k = None if piece.traits else holes(piece)
        try:
            return None if k is None else LargeClass.numbered(piece.n, k)
        except BadInput:
            return None

    @cached_property
    def name(self) -> str:
        return f"class ({self.n},{self.k})"

    @property
    def traits(self) -> frozenset[str]:
        return frozenset([CLASS])

    @property
    def n(self) -> int:
        return self.numbers[0]

    @property
    def k(self) -> int:
        return self.numbers[1]

    @cached_property
    def least_box(self) -> tuple[int, int]:
        return 1, 1

    @property
    def hull_cells(self) -> int:
        return self.n + self.k

    @property
    def core_cells(self) -> int:
        """The number of cells in a core.

        Larger cores are more numerous, so they divide the class into parts of more even size. But the sieve of each
        part lists every core of the class to pick out its own, and that must stay cheap.
        """
        return min(self.hull_cells // 2 + 2, self.hull_cells - 1)

    @property
    def parts(self) -> range:
        """The numbers of its parts, from 1. There are twice as many for each further cell, within limits."""
        count = 1 << max(self.hull_cells - 10, 0)
        return range(1, min(max(count, FEWEST_PARTS), MOST_PARTS) + 1)

    def has(self, piece: Piece) -> bool:
        """Whether this is one of its pieces. A one-sided piece is not."""
        return not piece.traits and piece.n == self.n and holes(piece) == self.k

    def part_of(self, piece: Piece) -> int:
        """The number of the part that holds one of its pieces."""
        hull = {*piece.cells, *_first_connection(piece.cells, self.k)}
        core = _walk(hull)[: self.core_cells]
        top, left = core[0]
        return sum(core_weight(r - top, c - left) for r, c in core) % len(self.parts) + 1


def core_weight(down: int, right: int) -> int:
    """The weight of a cell that lies so far from the first cell. The formula only has to scatter the cores."""
    return pow(64 * down + right + 1000, 3, 1_000_003)


def _walk(cells: set[Cell]) -> list[Cell]:
    """The cells that are connected to the first one, breadth first."""
    walk = [min(cells)]
    unseen = cells - {walk[0]}
    for r, c in walk:
        for down, right in STEPS:
            if (neighbour := (r + down, c + right)) in unseen:
                unseen.remove(neighbour)
                walk.append(neighbour)
    return walk


def _first_connection(visible: Copy, k: int) -> list[Cell]:
    """The k transparent cells that connect the visible cells. Of several choices, it is the first in reading order.

    The caller must make sure that fewer than k cells would not do.
    """
    height, width = extent(visible)
    transparent = {(r, c) for r in range(height) for c in range(width)} - set(visible)

    def longer(added: frozenset[Cell]) -> set[frozenset[Cell]]:
        """Each way to add one more transparent cell, next to the cells that are connected to the first cell."""
        beside = {(r + down, c + right) for r, c in _walk({*visible, *added}) for down, right in STEPS}
        return {added | {cell} for cell in beside & (transparent - added)}

    attempts = {frozenset[Cell]()}
    for _ in range(k):
        attempts = set().union(*map(longer, attempts))
    return min(sorted(added) for added in attempts if len(_walk({*visible, *added})) == len(visible) + k)
