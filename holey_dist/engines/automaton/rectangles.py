"""Rectangles of one width, from both walls at once.

No copy touches both the first d rows and the last e if a gap of one row less than its span lies between them. So a
rectangle is an overhang of row d, one of row e turned over, and copies that lie within the gap. One-sided copies cannot
be turned over, and for them e stays 0.
"""

from math import gcd

from holey_dist.engines.automaton.gap import Gap
from holey_dist.engines.automaton.history import History
from holey_dist.engines.automaton.layer import TooLarge, layer_of
from holey_dist.engines.automaton.rows import TIDY_EVERY, Clock, Row, next_row
from holey_dist.engines.automaton.words import floor, pack, unpack
from holey_dist.engines.geometry import turned
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import FLIP, Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem

TAG = b"wid1"
MAX_MOVES = 20_000  # of a layer. A piece with more is so scattered that its rows only grow
MAX_DEPTH = 1024  # a strip whose cycles have many lengths can take very long to repeat as a whole


class BothWalls:
    """It finds the rectangle of a given height, or else the lowest whose height is no multiple of `step`.

    It raises TooLarge where it cannot go on.
    """

    def __init__(self, tiles: Tiles, width: int, height: int | None = None, memo: bytes = b"", step: int = 0) -> None:
        self._tiles, self._width, self._height, self._step = tiles, width, height, step
        self._layer, self._work = layer_of(tiles, MAX_MOVES), 0
        self._gap = _gap(tiles, max(1, tiles.span - 1))
        self._history = History(tiles, self._layer, width)
        self._unit = gcd(*map(len, tiles.orientations))
        # All heights that need no deeper row than `_row` have been tried. `_mark` is an earlier row.
        self._wall = self._row = self._mark = Row(0, floor(width))
        if memo.startswith(TAG):
            self._row, self._mark = map(Row, *unpack(TAG, memo))

    def task(self, seconds: float) -> Outcome:
        """`run` under the subproblem rule."""
        self._work = 0
        if outcome := self.run(seconds):
            return outcome
        memo = pack(TAG, [self._row.depth, self._mark.depth], [self._row.overhangs, self._mark.overhangs])
        return Outcome(rest=(Subproblem(memo=memo),), work=self._work, progress=self._row.depth)

    def run(self, seconds: float) -> Outcome | None:
        """Go on for so long. None if there is no answer yet."""
        clock = Clock(seconds)
        for rows in range(1, self._gap.rows + 1) if self._row.depth == 0 else ():
            if found := self._tiling(self._wall, _gap(self._tiles, rows), self._wall):
                return Outcome(found=found)
        while self._height is None or self._tried < self._height:
            if self._row.depth == MAX_DEPTH:
                raise TooLarge
            if not (row := next_row(self._row, self._layer)):  # a tiled rectangle repeats, so its strip never dies
                break
            self._work += row.overhangs.size
            self._history.keep(row)
            for lower in (self._wall,) if self._tiles.one_sided else (self._row, row):
                if found := self._tiling(row, self._gap, lower):
                    return Outcome(found=found, work=self._work)
            self._row = row
            if self._height is None and self._repeats():
                break
            if not clock.allows_a_row():
                return None
        return Outcome(work=self._work)

    @property
    def _tried(self) -> int:
        return self._row.depth * (1 if self._tiles.one_sided else 2) + self._gap.rows

    def _repeats(self) -> bool:
        """If so, no later row closes a rectangle that is sought: an earlier one would have, whole steps lower."""
        in_step = (self._row.depth - self._mark.depth) % (self._step or 1) == 0
        if in_step and self._row.overhangs.is_same(self._mark.overhangs):
            return True
        if self._row.depth % TIDY_EVERY == 0 and 2 * self._row.depth >= 3 * self._mark.depth:  # Brent's method
            self._mark = self._row
        return False

    def _tiling(self, upper: Row, gap: Gap, lower: Row) -> tuple[Copy, ...] | None:
        height = upper.depth + gap.rows + lower.depth
        if self._height not in (None, height) or height * self._width % self._unit:
            return None
        if self._step and height % self._step == 0:
            return None
        if not (filling := gap.fill(upper.overhangs, lower.overhangs)):
            return None
        top, bottom = self._history.copies([(upper.depth, filling.upper), (lower.depth, filling.lower)])
        middle = (tuple((upper.depth + r, c) for r, c in copy) for copy in filling.copies)
        return *top, *middle, *(turned(copy, FLIP, height, self._width) for copy in bottom)


def _gap(tiles: Tiles, rows: int) -> Gap:
    shapes = tiles.orientations
    return Gap(rows, (tuple((top + r, c) for r, c in one) for one in shapes for top in range(rows - one[-1][0])))
