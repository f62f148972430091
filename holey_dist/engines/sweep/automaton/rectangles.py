"""The rectangles of one width, swept from the top wall and the bottom wall at once.

The rows from the bottom wall are those from the top wall, turned over. So each new row is tried against the row before
it and against itself, which gives two more heights. One-sided copies cannot be turned over, so for them each new row is
tried against the bare bottom wall.
"""

from holey_dist.engines.engine import Finished, PastLimit, Search, Turn
from holey_dist.engines.geometry import turned
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.automaton.meeting import Meeting
from holey_dist.engines.sweep.automaton.rows import MAX_DEPTH, Clock, Row, next_mark, next_row
from holey_dist.engines.sweep.automaton.words import from_memo, to_memo
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import TRANSPOSE, EndlessStrip, Tiles


class BothWalls(Search):
    """The search for the lowest rectangle of a width.

    If `heights` is given, the height must be one of those. If `step` is given, the height must be no multiple of it.

    With `can_be_listed`, the sweep that lists its states takes the question over if the piece is too scattered or the
    rows do not repeat. It does not take over from a row that is merely too large. A width then goes on as a side, and a
    fold is left to its finder.
    """

    def __init__(
        self,
        tiles: Tiles,
        strip: EndlessStrip,
        heights: range | None = None,
        step: int = 0,
        can_be_listed: bool = False,
    ) -> None:
        self._one_sided = tiles.one_sided
        self._width = strip.width
        self._heights = heights
        self._step = step
        self._can_be_listed = can_be_listed
        try:
            self._meeting = Meeting(tiles, strip)
        except PastLimit as limit:
            raise PastLimit(str(limit), unsuited=can_be_listed) from None
        self._row = self._meeting.wall  # every height that needs no deeper row has been tried
        self._mark = self._row  # the earlier row that new ones are compared with
        self._facing_rows: dict[int, Row] = {}  # by depth: the newest rows, as the gap reads them

    def run(self, turn: Turn) -> Finished | None:
        clock = Clock(turn.seconds)
        if self._row.depth == 0 and (found := self._tiling_without_rows()):
            return Finished(found)
        while self._heights is None or self._highest_tried + 1 < self._heights.stop:
            if self._heights is None and self._row.depth >= MAX_DEPTH:
                raise PastLimit(f"its rows have not repeated after {MAX_DEPTH:,} of them", self._can_be_listed)
            row = next_row(self._row, self._meeting.layer)
            if row is None:  # a tiled rectangle repeats for ever, so its strip would never die out
                break
            self.steps += row.overhangs.size
            self._meeting.history.keep(row)
            lower_rows = [self._meeting.wall] if self._one_sided else [self._row, row]
            for lower in lower_rows:
                if found := self._tiling(row, lower):
                    return Finished(found)
            self._facing_rows.pop(self._row.depth, None)
            self._row = row
            self.progress = row.depth
            if self._heights is None and self._repeats():
                break
            if not clock.allows_a_row():
                return None
        return Finished()

    def save(self) -> Memo:
        return to_memo([self._row.depth, self._mark.depth], [self._row.overhangs, self._mark.overhangs])

    def load(self, memo: Memo) -> None:
        depths, automata = from_memo(memo)
        self._row, self._mark = (Row(depth, overhangs) for depth, overhangs in zip(depths, automata, strict=True))

    @property
    def _highest_tried(self) -> int:
        walls = 1 if self._one_sided else 2
        return walls * self._row.depth + self._meeting.gap.rows

    def _repeats(self) -> bool:
        """Whether the row equals the marked row, at a distance that is a multiple of `step`.

        No later row can then close a rectangle that is sought, since an earlier row would have closed a lower one.
        """
        whole_steps = (self._row.depth - self._mark.depth) % (self._step or 1) == 0
        if whole_steps and self._row.overhangs.is_same(self._mark.overhangs):
            return True
        self._mark = next_mark(self._row, self._mark)
        return False

    def _is_sought(self, height: int) -> bool:
        if self._heights is not None and height not in self._heights:
            return False
        if self._step and height % self._step == 0:
            return False
        return self._meeting.area_allows(height)

    def _tiling_without_rows(self) -> tuple[Copy, ...] | None:
        """The lowest rectangle that is no higher than the gap, and so lies between the two bare walls."""
        meeting = self._meeting
        for height in filter(self._is_sought, range(1, meeting.gap.rows + 1)):
            if found := meeting.tiling(meeting.wall, meeting.gap_of(height), meeting.wall):
                return found
        return None

    def _tiling(self, upper: Row, lower: Row) -> tuple[Copy, ...] | None:
        gap = self._meeting.gap
        if not self._is_sought(upper.depth + gap.rows + lower.depth):
            return None
        return self._meeting.tiling(self._facing(upper), gap, self._facing(lower))

    def _facing(self, row: Row) -> Row:
        """`Meeting.facing`, cached.

        A row is used up to four times, and the row of a fold has to be reversed for that.
        """
        if row.depth not in self._facing_rows:
            self._facing_rows[row.depth] = self._meeting.facing(row)
        return self._facing_rows[row.depth]


class OneRectangle(BothWalls):
    """The sweep of one rectangle.

    It goes along the longer side, so a rectangle that is wider than high is transposed.
    """

    def __init__(self, tiles: Tiles, height: int, width: int) -> None:
        self._transposed = height < width
        shorter, self._longer = sorted((height, width))
        heights = range(self._longer, self._longer + 1)
        super().__init__(tiles.transposed if self._transposed else tiles, EndlessStrip(shorter), heights)

    def run(self, turn: Turn) -> Finished | None:
        result = super().run(turn)
        if self._transposed and result and result.found:
            return Finished(tuple(turned(copy, TRANSPOSE, self._longer, self._width) for copy in result.found))
        return result
