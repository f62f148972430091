"""Class (n,k): the pieces with n visible cells that need k more, at the least, to be edge-connected."""

import heapq
from functools import cache, lru_cache
from itertools import combinations

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Cell, Copy, extent, normalised
from holey_dist.pieces.piece import Piece

MAX_CLASS_CELLS = 10  # n + k; the number of pieces grows about five times with each cell more
MAX_ROW_LENGTH = 14  # about 4,000 pieces
MAX_PARTS = 9  # finding k is a Steiner tree problem, whose cost triples with each connected part
STRIDE = 32  # a shape as an integer: cell (r, c) is bit r * STRIDE + c


def members(n: int, k: int) -> list[Piece]:
    """The pieces of class (n,k), by fewest rows, then fewest columns, then greatest name."""
    check_class(n, k)
    lower = _subsets(n, n + k - 1) if k else frozenset()
    pieces = []
    seen: set[int] = set()
    for bits in _subsets(n, n + k) - lower:
        if bits not in seen:
            pieces.append(Piece.of(_cells(bits)))
            seen.update(map(_bits, pieces[-1].orientations))
    return sorted(pieces, key=listing_order)


def check_class(n: int, k: int) -> None:
    """Refuse a class that does not exist or is too large to list."""
    if n < 1 or k < 0:
        raise BadInput(f"there is no class ({n},{k}): n must be at least 1, and k at least 0")
    if n + k > MAX_CLASS_CELLS:
        raise BadInput(f"class ({n},{k}) is too large to list: the limit is n + k <= {MAX_CLASS_CELLS}")


def one_row(length: int) -> list[Piece]:
    """The pieces of one row that have a gap and are at most so long, shortest first."""
    if not 3 <= length <= MAX_ROW_LENGTH:
        raise BadInput(f"the length of one-row pieces must be from 3 to {MAX_ROW_LENGTH}, not {length}")
    rows = (f"{bits:b}" for bits in range(1, 1 << length, 2))
    return sorted({Piece.named(row) for row in rows if "0" in row}, key=listing_order)


def listing_order(piece: Piece) -> tuple[tuple[int, int], Copy]:
    """The order of pieces within a class."""
    return extent(piece.portrait), piece.portrait


@lru_cache(maxsize=65536)
def holes(piece: Piece) -> int | None:
    """The piece's k, or None for a set, or if it falls into more than MAX_PARTS connected parts.

    Dreyfus and Wagner's recurrence: cost[parts][cell] is the fewest transparent cells in a connected set that holds
    that cell and those parts. The bounding box suffices, since clamping a connected set to it keeps it connected.
    """
    if piece.members != (piece,):
        return None
    root, *others = _one_cell_per_part(piece.cells)
    if not others:
        return 0
    if len(others) >= MAX_PARTS:
        return None
    height, width = extent(piece.cells)
    price = {(r, c): int((r, c) not in piece.cells) for r in range(height) for c in range(width)}
    cost: dict[int, dict[Cell, int]] = {}
    for parts in range(1, 1 << len(others)):
        halves = [(cost[half], cost[parts ^ half]) for half in range(1, parts) if half & parts == half < parts ^ half]
        if halves:
            seeds = [(min(a[cell] + b[cell] for a, b in halves) - price[cell], cell) for cell in price]
        else:
            seeds = [(0, others[parts.bit_length() - 1])]
        cost[parts] = _spread(seeds, price)
    return cost[(1 << len(others)) - 1][root]


def _spread(seeds: list[tuple[int, Cell]], price: dict[Cell, int]) -> dict[Cell, int]:
    """Dijkstra's algorithm from several cells at once."""
    heapq.heapify(seeds)
    least: dict[Cell, int] = {}
    while seeds:
        cost, cell = heapq.heappop(seeds)
        if cell not in least:
            least[cell] = cost
            for near in _beside(cell):
                if near in price and near not in least:
                    heapq.heappush(seeds, (cost + price[near], near))
    return least


def _one_cell_per_part(cells: Copy) -> list[Cell]:
    left, firsts = set(cells), []
    while left:
        firsts.append(min(left))
        edge = {firsts[-1]}
        while edge:
            left -= edge
            edge = {near for cell in edge for near in _beside(cell)} & left
    return firsts


def _beside(cell: Cell) -> tuple[Cell, ...]:
    r, c = cell
    return (r - 1, c), (r, c - 1), (r, c + 1), (r + 1, c)


@cache
def _polyominoes(size: int) -> frozenset[Copy]:
    """The connected free pieces with this many cells."""
    if size == 1:
        return frozenset({((0, 0),)})
    grown = {
        normalised((*shape, near))
        for shape in _polyominoes(size - 1)
        for cell in shape
        for near in _beside(cell)
        if near not in shape
    }
    return frozenset(Piece.of(shape).cells for shape in grown)


@lru_cache(maxsize=4)
def _subsets(n: int, size: int) -> frozenset[int]:
    """Every n-cell subset of a polyomino of this size, in every orientation. It includes those of smaller ones."""
    shifted = set()
    for shape in _polyominoes(size):
        for bits in map(sum, combinations([1 << r * STRIDE + c for r, c in shape], n)):
            shifted.add(bits // (bits & -bits))
    found: set[int] = set()
    for bits in shifted:
        if bits not in found:
            found.update(map(_bits, Piece.of(_cells(bits)).orientations))
    return frozenset(found)


def _bits(shape: Copy) -> int:
    """The shape with its first cell at bit 0, which is the same for every position."""
    bits = sum(1 << r * STRIDE + c for r, c in shape)
    return bits // (bits & -bits)


def _cells(bits: int) -> list[Cell]:
    cells = []
    while bits:
        # Cells to the left of the first one have wrapped into the row above; half a stride brings them back.
        cells.append(divmod((bits & -bits).bit_length() + STRIDE // 2, STRIDE))
        bits &= bits - 1
    return cells
