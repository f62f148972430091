"""Laying a row, column by column.

At each column, some cells are *pending*: those in this column or a later one that are covered by the row's copies that
began further left. A set of cells is an integer with `span` bits for each column.
"""

from collections.abc import Iterable, Sequence

from holey_dist.engines.sweep.automaton.crease import folded_shapes
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import Tiles

CREASE = -1  # in place of what is pending at the first column of a fold


class RowMoves(dict[int, list[tuple[int, int]]]):
    """A table, filled on demand, of the ways to begin copies in a column, with their tops in the new row.

    The key is the pending cells. Each way is the cells that are then covered in this column, and the cells that are
    pending at the next.
    """

    def __init__(self, tiles: Tiles, parity: int | None = None) -> None:
        """`parity` is the parity of a fold's width, or None for a plain strip."""
        self._span = tiles.span
        self.start = 0 if parity is None else CREASE
        self._shapes = self._masks(tiles.orientations)
        folded = {} if parity is None else self._masks(folded_shapes(tiles, parity))
        # The shapes that may begin in column 0. In a fold of odd width the crease runs through that column, so only
        # folded shapes may cover it.
        self._at_start = folded if parity else folded | self._shapes

    def _masks(self, shapes: Iterable[Copy]) -> dict[int, Copy]:
        return {sum(1 << (self._span * c + r) for r, c in shape): shape for shape in shapes}

    def __missing__(self, pending: int) -> list[tuple[int, int]]:
        # Begin with the choice of no copy. Then add each shape to every choice so far that it does not overlap.
        choices = [0 if pending == CREASE else pending]
        for shape in self._at_start if pending == CREASE else self._shapes:
            choices += [cells | shape for cells in choices if not cells & shape]
        this_column = (1 << self._span) - 1
        self[pending] = [(cells & this_column, cells >> self._span) for cells in choices]
        return self[pending]

    def copies(self, before: Sequence[int], after: Sequence[int]) -> list[Copy]:
        """Copies with their top in row 0 that make one overhang into the next."""
        cells = 0
        for column, (old, new) in enumerate(zip(before, after, strict=True)):
            # The copies cover the new row and the new overhang, less the cells that the old overhang had filled.
            covered = old ^ ((new << 1) | 1)
            cells += covered << (self._span * column)
        copies = self._cut(cells, self._at_start)
        assert copies is not None, "an overhang does not follow from the one before"
        return copies

    def _cut(self, cells: int, at_start: dict[int, Copy]) -> list[Copy] | None:
        """Cut the cells into copies that have their tops in row 0, or return None.

        `at_start` is the shapes for column 0.
        """
        if not cells:
            return []
        first = cells & -cells
        column = (first.bit_length() - 1) // self._span
        # The first cell belongs to a shape that begins in column 0, or to an ordinary shape that begins in its own
        # column.
        beginnings = [(0, at_start)]
        if column > 0:
            beginnings.append((column, self._shapes))
        for left, shapes in beginnings:
            for shape, copy in shapes.items():
                mask = shape << (self._span * left)
                if not mask & first or mask & ~cells:
                    continue
                rest = self._cut(cells ^ mask, at_start)
                if rest is not None:
                    return [tuple((r, left + c) for r, c in copy), *rest]
        return None
