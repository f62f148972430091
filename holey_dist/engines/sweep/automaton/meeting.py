"""Where the rows from two walls meet.

Suppose that the first d rows and the last e rows of a rectangle have a gap between them, of one row less than the
piece's span. Then no copy touches both. So the rectangle consists of d full rows with their overhang, e full rows with
their overhang turned over, and copies that lie within the gap.
"""

from collections.abc import Callable
from math import gcd

from holey_dist.engines.geometry import turned
from holey_dist.engines.sweep.automaton.crease import folded_shapes, unfolded
from holey_dist.engines.sweep.automaton.gap import Filling, Gap
from holey_dist.engines.sweep.automaton.history import History
from holey_dist.engines.sweep.automaton.layer import layer_of
from holey_dist.engines.sweep.automaton.moves import RowMoves
from holey_dist.engines.sweep.automaton.operations import backwards
from holey_dist.engines.sweep.automaton.rows import Row, next_row
from holey_dist.engines.sweep.automaton.words import floor
from holey_dist.pieces.cells import Copy, normalised
from holey_dist.questions.region import FLIP, MIRROR, EndlessStrip, Tiles

MAX_MOVES = 20_000  # the limit on a layer's moves. A piece with more is so scattered that its rows only ever grow


class Meeting:
    """The tools for finding a rectangle in a strip or a fold: its layer, its gap, and the history of its rows."""

    def __init__(self, tiles: Tiles, strip: EndlessStrip, advance: Callable[..., Row | None] = next_row) -> None:
        """`advance` makes the next row from a row and the layer. It must give the same result each time.

        Raises `PastLimit` if the piece is too scattered for automata.
        """
        self._tiles = tiles
        self._width = strip.width
        self._parity = strip.width % 2 if strip.folded else None
        self.columns = (strip.width + 1) // 2 if strip.folded else strip.width
        self.layer = layer_of(tiles, MAX_MOVES, self._parity)
        self.history = History(RowMoves(tiles, self._parity), self.layer, self.columns, advance)
        self.wall = Row(0, floor(self.columns))
        self.gap = self.gap_of(max(1, tiles.span - 1))

    def area_allows(self, height: int) -> bool:
        """The area of a tiled rectangle is a multiple of every number that divides the sizes of all the copies."""
        return height * self._width % gcd(*map(len, self._tiles.orientations)) == 0

    def gap_of(self, rows: int) -> Gap:
        """A gap of this height. In a fold, the shapes that may begin in a column depend on how near the crease is."""
        shapes = self._tiles.orientations
        if self._parity is None:
            return Gap(rows, [shapes])
        # The gap of a fold is read from the wall to the crease, so the folded shapes are mirrored and end in the last
        # column. With an odd width, only folded shapes may cover that column.
        columns = []
        for column in range(self.columns):
            room = self.columns - column - self._parity
            columns.append([shape for shape in shapes if max(c for _, c in shape) < room])
        for shape in folded_shapes(self._tiles, self._parity):
            reach = max(c for _, c in shape)
            if reach < self.columns:
                columns[-1 - reach].append(normalised((r, -c) for r, c in shape))
        return Gap(rows, columns)

    def facing(self, row: Row) -> Row:
        """A row as the gap reads it. A fold's row is read from the wall, where far fewer pairs of overhangs fit."""
        return row if self._parity is None else Row(row.depth, backwards(row.overhangs))

    def tiling(self, upper: Row, gap: Gap, lower: Row) -> tuple[Copy, ...] | None:
        """A rectangle in which two rows from `facing` meet across the gap. Raises `PastLimit` if that is too hard."""
        filling = gap.fill(upper.overhangs, lower.overhangs)
        if not filling:
            return None
        if self._parity is not None:
            mirrored = [turned(copy, MIRROR, gap.rows, self.columns) for copy in filling.copies]
            filling = Filling(filling.upper[::-1], filling.lower[::-1], mirrored)
        top, bottom = self.history.copies([(upper.depth, filling.upper), (lower.depth, filling.lower)])
        middle = (tuple((upper.depth + r, c) for r, c in copy) for copy in filling.copies)
        height = upper.depth + gap.rows + lower.depth
        laid = *top, *middle, *(turned(copy, FLIP, height, self.columns) for copy in bottom)
        if self._parity is None:
            return laid
        return tuple(copy for tile in laid for copy in unfolded(self._tiles, self._width, tile))
