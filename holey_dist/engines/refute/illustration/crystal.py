"""Pictures of a table of rigid corners: a quadrant that the table allows, and the far corner that it cannot make."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from holey_dist.certificates.rigid import Table
from holey_dist.pieces.cells import Cell, Copy

MAX_STEPS = 20_000  # the limit on the search for a covering, since a table may allow none


class Laid(NamedTuple):
    copies: tuple[Copy, ...]
    gaps: frozenset[Cell]  # the cells that no allowed copy can cover without overlapping another or crossing a wall


def side_of(table: Table) -> int:
    """The side of the square that is shown, which is enough for a few periods."""
    return table.wall_margin + table.seam_margin + 3 * max(table.wall_period, table.seam_period, table.span)


def quadrant(table: Table) -> Laid:
    """Allowed copies that cover the square at the corner, as far as that is possible."""
    options = _options(table, lambda shape, r, c: c >= 0 and table.allows(shape, r, c))
    return _filled(_covering(options), options)


def far_corner(table: Table) -> Laid:
    """Allowed copies along the top wall, up to a side wall at column `side_of(table)`, with their gaps."""
    side = side_of(table)
    # Adding many periods to the columns moves the square far from the diagonal.
    options = _options(table, lambda shape, r, c: table.allows(shape, r, 1000 * table.seam_period - side + c))

    def within(copy: Copy) -> bool:
        return all(c < side for _, c in copy)

    kept = list(filter(within, _covering(options)))
    copies, gaps = _filled(kept, {cell: list(filter(within, some)) for cell, some in options.items()})
    return Laid(tuple(copy for copy in copies if all(c >= 0 for _, c in copy)), gaps)


def _options(table: Table, allowed: Callable[[int, int, int], bool]) -> dict[Cell, list[Copy]]:
    """The allowed copies on each cell of the square."""
    side = side_of(table)
    options: dict[Cell, list[Copy]] = {cell: [] for cell in product(range(side), range(side))}
    for box in product(range(len(table.shapes)), range(side), range(-table.span, side)):
        copy = tuple(table.cells(*box))
        if allowed(*box):
            for cell in options.keys() & copy:
                options[cell].append(copy)
    return options


def _covering(options: dict[Cell, list[Copy]]) -> list[Copy]:
    """A covering of the cells, or else the most copies that the search has laid."""
    # A set of cells is held as bits. The cells of the square come first, in their order, and then those outside it.
    cells = list(options)
    number = {cell: place for place, cell in enumerate(cells)}
    copies = dict.fromkeys(copy for some in options.values() for copy in some)
    bits = {copy: sum(1 << number.setdefault(cell, len(number)) for cell in copy) for copy in copies}
    todo: list[tuple[list[Copy], int]] = [([], 0)]  # the copies that are laid, and the cells that they cover
    best: list[Copy] = []
    for _ in range(MAX_STEPS):
        laid, covered = todo.pop()
        first_open = (~covered & (covered + 1)).bit_length() - 1
        if first_open >= len(cells):
            return laid
        best = max(best, laid, key=len)
        todo += (
            ([*laid, copy], covered | bits[copy]) for copy in options[cells[first_open]] if not covered & bits[copy]
        )
        if not todo:
            break
    return best


def _filled(laid: list[Copy], options: dict[Cell, list[Copy]]) -> Laid:
    """Add every further copy that fits, and find the cells that are still uncovered."""
    covered = {cell for copy in laid for cell in copy}
    for copy in (copy for some in options.values() for copy in some):
        if covered.isdisjoint(copy):
            laid = [*laid, copy]
            covered.update(copy)
    return Laid(tuple(laid), frozenset(options.keys() - covered))
