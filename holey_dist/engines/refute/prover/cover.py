"""The cells and placements of a corner, a patch, a band or a strip, numbered as a certificate numbers them.

In a band or a strip, *cut* k is the line just left of column k. The *state* at a cut says which cells right of the cut
are covered by copies that start left of it. A *pattern* says that for only some cells, and so stands for many states.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, product

from holey_dist.engines.clock import watched
from holey_dist.engines.memory import NoRoom, require
from holey_dist.pieces.cells import Cell, Copy, extent
from holey_dist.pieces.piece import Piece

Pattern = tuple[tuple[Cell, bool], ...]  # some cells right of a cut, each with whether its copy starts left of the cut

# The limit on the pairs of placements that overlap. With more, a search is so slow that it only holds up other work.
MAX_OVERLAPS = 200_000_000


class Covered(Exception):
    """The cells can be covered, so there is nothing to refute."""


class Cover:
    """An exact cover problem. Each of `cells` needs exactly one placement, and any other cell may have at most one."""

    def __init__(self, cells: list[Cell], placements: Iterable[Copy], focus: Cell = (0, 0)) -> None:
        self.focus = focus  # where a search does best to begin
        self.cells = cells
        self.placements = sorted(watched(placements))
        self.first_column = [min(c for _, c in copy) for copy in watched(self.placements)]
        self.at: dict[Cell, list[int]] = {cell: [] for cell in cells}  # for each cell, the placements that cover it
        for number, copy in watched(enumerate(self.placements)):
            for cell in copy:
                self.at.setdefault(cell, []).append(number)

    @cached_property
    def overlaps(self) -> int:
        """About how many ordered pairs of placements overlap, from a sample."""
        step = len(self.placements) // 16 + 1
        return step * sum(len(self.rivals(p)) for p in watched(range(0, len(self.placements), step)))

    def rivals(self, number: int) -> list[int]:
        """The *rivals* of a placement, which are the other placements that overlap it."""
        return sorted({other for cell in self.placements[number] for other in self.at[cell]} - {number})

    def side(self, cell: Cell, cut: int, left: bool) -> list[int]:
        """The placements on a cell that start left of the cut, or without `left` those that do not.

        The cell's column is counted from the cut.
        """
        row, column = cell
        return [p for p in self.at[row, cut + column] if (self.first_column[p] < cut) == left]

    def absent(self, pattern: Pattern, cut: int) -> list[int]:
        """The placements that the pattern rules out at this cut."""
        return sorted({p for cell, left in pattern for p in self.side(cell, cut, not left)})

    def overhang(self) -> list[Cell]:
        """The cells that a copy across cut 0 can cover."""
        return [cell for cell in watched(self.cells) if self.side(cell, 0, True)]

    def clauses(self) -> Iterator[list[int]]:
        """The problem in conjunctive normal form.

        Variable p + 1 is placement p. Then comes a variable for each cell of `overhang` at cut 0, and another for each
        at cut 1. Such a variable is true if the copy on its cell starts left of the cut.
        """
        for p in watched(range(len(self.placements))):
            yield from ([-1 - p, -1 - rival] for rival in self.rivals(p) if rival > p)
        for cell in self.cells:
            yield [p + 1 for p in self.at[cell]]
        flags = [(cut, cell) for cut in (0, 1) for cell in self.overhang()]
        for flag, (cut, cell) in watched(enumerate(flags, len(self.placements) + 1)):
            yield [-flag, *(p + 1 for p in self.side(cell, cut, True))]
            yield [flag, *(p + 1 for p in self.side(cell, cut, False))]
            yield from ([-1 - p, flag] for p in self.side(cell, cut, True))


def _admit(piece: Piece, anchors: int) -> None:
    """Refuse a cover that is too large, before it is built. Each orientation has about `anchors` placements."""
    shapes, cells = len(piece.orientations), sum(map(len, piece.orientations))
    # A bound on the number of placements that overlap any one placement.
    rivals = min(shapes * min(anchors, (2 * piece.span - 1) ** 2), cells**2 // shapes)
    if shapes * anchors * rivals > MAX_OVERLAPS:
        raise NoRoom(f"its {shapes * anchors:,} placements overlap in more than the limit of {MAX_OVERLAPS:,} pairs")
    require(100 * anchors * cells + 10 * shapes * anchors * rivals, "the table of its placements")


def _moved(shape: Copy, y: int, x: int) -> Copy:
    return tuple((y + r, x + c) for r, c in shape)


def corner(piece: Piece, depth: int) -> Cover:
    """The cells of a quadrant with row + column < depth."""
    cells = [(r, c) for r in range(depth) for c in range(depth) if r + c < depth]
    reach = {shape: min(r + c for r, c in shape) for shape in piece.orientations}
    _admit(piece, sum(max(depth - least, 0) ** 2 for least in reach.values()) // (2 * len(reach)))
    return Cover(cells, (_moved(shape, y, x) for shape in reach for y, x in cells if y + x + reach[shape] < depth))


def patch(piece: Piece, first: Copy, margin: int) -> Cover:
    """The cells around a first copy: the rest of its box, and a margin on all sides."""
    (height, width) = extent(first)
    taken = set(first)
    reach = margin + piece.span
    cells = [
        cell for cell in product(range(-margin, height + margin), range(-margin, width + margin)) if cell not in taken
    ]
    anchors = list(product(range(-reach, height + margin), range(-reach, width + margin)))
    required = set(cells)
    _admit(piece, len(anchors))
    copies = watched(_moved(shape, y, x) for shape in piece.orientations for y, x in anchors)
    fitting = [copy for copy in copies if taken.isdisjoint(copy) and not required.isdisjoint(copy)]
    return Cover(cells, fitting, (height // 2, width // 2))


def band(piece: Piece, depth: int, columns: int) -> Cover:
    """A few columns of a band that is endless both ways.

    The cells below the band need not be covered. Each of them has a placement of one cell, which stands for "empty".
    """
    cells = [(r, c) for r in range(depth + piece.span - 1) for c in range(columns)]
    _admit(piece, depth * (columns + piece.span))
    copies = (copy for shape in piece.orientations for y in range(depth) for copy in _along(shape, y, columns))
    return Cover(cells, chain(copies, [(cell,) for cell in cells if cell[0] >= depth]))


def strip(piece: Piece, rows: int, columns: int) -> Cover:
    """Some columns of a strip that is endless both ways, between two walls."""
    fits = [(shape, y) for shape in piece.orientations for y in range(rows - extent(shape)[0] + 1)]
    cells = [(r, c) for r in range(rows) for c in range(columns)]
    _admit(piece, len(fits) * (columns + piece.span) // len(piece.orientations))
    return Cover(cells, (copy for shape, y in fits for copy in _along(shape, y, columns)))


def _along(shape: Copy, y: int, columns: int) -> Iterator[Copy]:
    return (_moved(shape, y, x) for x in range(1 - extent(shape)[1], columns))
