"""The loop of the sweeps that go down from the top wall alone, and split a row that does not fit in memory."""

from collections import deque
from functools import partial

from holey_dist.engines import memory, recall
from holey_dist.engines.engine import Finished, PastLimit, Search, Split, Turn
from holey_dist.engines.sweep.automaton.layer import Layer, layer_of
from holey_dist.engines.sweep.automaton.rows import TIDY_EVERY, Clock, Row, next_row
from holey_dist.engines.sweep.automaton.words import floor
from holey_dist.engines.sweep.automaton.workspace import Paused, Workspace
from holey_dist.questions.region import Tiles

MAX_MOVES = 1 << 18  # the limit on a layer's moves, since building a layer cannot pause
MAX_WIDE_EDGES = 1 << 28  # the limit on a row, however much memory there is. Its memo then takes 1 GiB
# The bytes that each edge of a row takes: while the row is built, with the row before and the workspace, and in a memo.
BUILDING_BYTES, MEMO_BYTES = 32, 4
# To halve a row and send the halves away takes as long as laying five rows, and the larger half keeps about two thirds
# of the work. So a split for idle workers pays only if some fifteen times the row's own work is still to come. The
# forecast is that this is so while each row is this many times as large as the one before.
FAST_GROWTH = 1.7
CHEAP_EDGES = 200_000  # a row with fewer edges is split in a few milliseconds, so it needs no forecast
# The idle workers wait while one worker splits. So the number of parts times the size of the row is kept below this,
# and the parts of a large row are split further by the workers that get them.
SPLIT_EDGES = 2_000_000


class FromOneWall(Search):
    """A subproblem is a set of overhangs at some depth, which its memo holds. With no memo it is the whole question."""

    def __init__(self, tiles: Tiles, width: int) -> None:
        self._tiles = tiles
        self._width = width
        self._row = Row(0, floor(width))
        self._space: Workspace | None = None
        self._earlier_sizes: deque[int] = deque(maxlen=TIDY_EVERY)  # of the last few rows before the present one

    def run(self, turn: Turn) -> Finished | Split | None:
        clock = Clock(turn.seconds)
        layer = layer_of(self._tiles, MAX_MOVES)
        self.progress = self._row.depth
        # A task that has laid some rows already need not keep the idle workers waiting for one more.
        has_time = not (self.steps and self._feeds_idle_workers(turn))
        while has_time:
            self._space = self._space or self._new_workspace(turn)
            try:
                following = next_row(self._row, layer, self._space)
            except Paused:
                return None
            except (PastLimit, MemoryError):
                break
            if following is None:
                return Finished()
            self._earlier_sizes.append(self._row.overhangs.size)
            self._row = following
            self.steps += following.overhangs.size
            self.progress = following.depth
            if finished := self._verdict(layer):
                return finished
            has_time = clock.allows_a_row()
            if not (has_time or self._feeds_idle_workers(turn)):
                return None
        self._space = None  # splitting needs its memory
        ways = min(turn.ways, SPLIT_EDGES // self._row.overhangs.size)
        return self._split(max(ways, 2))

    def memo_size(self) -> int:
        return MEMO_BYTES * self._row.overhangs.size

    def _new_workspace(self, turn: Turn) -> Workspace:
        return Workspace(MAX_WIDE_EDGES, partial(_affordable_edges, turn.largest_memo), recall.must_pause)

    def _feeds_idle_workers(self, turn: Turn) -> bool:
        """Whether to split the present row, which has been laid in this task, although it fits in memory."""
        size = self._row.overhangs.size
        is_single_word = size <= self._width
        grows_fast = size >= self._earlier_sizes[0] * FAST_GROWTH ** len(self._earlier_sizes)
        split_pays = size < CHEAP_EDGES or grows_fast
        return turn.ways > 1 and not is_single_word and split_pays and self._splits_on_request()

    def _splits_on_request(self) -> bool:
        """Whether the kind of question allows a split for idle workers at the present depth."""
        return False

    def _verdict(self, layer: Layer) -> Finished | None:
        """The end of the search, if the row that has just been laid settles it."""
        raise NotImplementedError

    def _split(self, ways: int) -> Split:
        """Share out the overhangs of the present row between about this many parts."""
        raise NotImplementedError


def _affordable_edges(largest_memo: float) -> int:
    return int(min(memory.share() / BUILDING_BYTES, largest_memo / MEMO_BYTES))
