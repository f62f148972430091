"""The states of one piece's band at one depth, and which of them can end. All corners and both walls share them."""

import time
from math import ceil, prod

import numpy as np

from holey_dist.engines.engine import PastLimit
from holey_dist.engines.refute.frame import kernel
from holey_dist.questions.region import Tiles

MAX_SLOTS = 1 << 24  # at most half of the slots are used. With the queue, this takes about 700 MiB
SLICE = 20_000  # the states that are expanded between two looks at the clock


class Wall:
    """A table of the band's states, which grows as needed, and the search that is under way in it."""

    def __init__(self, tiles: Tiles, depth: int) -> None:
        self._depth = depth
        self._columns = 128 // depth  # that the two words of a state hold
        # `move & -move` is the lowest set bit of a move, which is its first cell.
        moves = sorted(band_moves(tiles, depth), key=lambda move: move & -move)
        first_move = np.searchsorted([(move & -move).bit_length() - 1 for move in moves], np.arange(depth + 1))
        # A successor has up to STRIDE more copies, each begun in another row. That bounds the successors of a state.
        moves_per_row = np.diff(first_move).clip(min=1).tolist()
        self._successors = prod(sorted(moves_per_row)[-kernel.STRIDE :])
        anchors, offsets = _sliding_shapes(moves, depth, tiles.n)
        self._band = kernel.Band(
            depth=depth,
            entry=(self._columns - 1) * depth,
            moves=np.array([_words(move) for move in moves], np.int64),
            first_move=first_move,
            groups=len(offsets),
            cells=tiles.n,
            anchors=anchors,
            offsets=offsets,
            tails=np.zeros((64, 2), np.int64),
            mask=0,
            slots=np.zeros((1, 3), np.int64),
            exhausted=np.zeros(64, np.int8),
            queue=np.empty((0, kernel.QUEUE_WORDS), np.int64),
            buckets=np.empty(kernel.BUCKETS, np.int64),
            stack=np.empty((kernel.STRIDE, 4), np.int64),
            counters=np.array([kernel.FIRST_SEARCH, 0, 0, 0, 0]),
        )
        self._tails = {0: 0}
        self._verdicts: dict[int, bool] = {}
        self._paused = -1  # the `covered` of the search that is under way, or -1
        self._resize(4 << (2 * self._successors).bit_length())

    @property
    def work(self) -> int:
        return int(self._band.counters[kernel.NODES])

    def ends(self, covered: int, deadline: float) -> bool | None:
        """Whether the band can be filled up to a straight end. `covered` has bit `depth * column + row` for each cell.

        Returns None if time runs out. A later call with the same cells then goes on from there. Raises `PastLimit` if
        this one search fills the table.
        """
        bits = self._columns * self._depth
        counters = self._band.counters
        while covered not in self._verdicts:
            if counters[kernel.SEARCH] + 1 == len(self._band.exhausted):
                self._band = self._band._replace(exhausted=np.pad(self._band.exhausted, (0, counters[kernel.SEARCH])))
            low, high = _words(covered & ((1 << bits) - 1))
            tail = self._tail(covered >> bits)
            room = len(self._band.queue) - self._successors - 1
            if counters[kernel.HELD] > room:
                self._make_room()
                continue
            is_new_search = self._paused != covered
            status = kernel.search(self._band, is_new_search, low, high, tail, SLICE, room)
            self._paused = covered
            if status in (kernel.ENDS, kernel.ENDLESS):
                self._paused = -1
                self._verdicts[covered] = status == kernel.ENDS
            elif time.monotonic() >= deadline:
                return None
        return self._verdicts[covered]

    def _make_room(self) -> None:
        band = self._band
        if len(band.slots) < MAX_SLOTS:
            self._resize(min(4 * len(band.slots), MAX_SLOTS))
            return
        # The table cannot grow, so it is emptied. What was known costs only time to find again.
        filled_by_one_search = 2 * band.counters[kernel.QUEUED] > band.counters[kernel.HELD]
        band.slots[:] = 0
        band.counters[kernel.HELD] = 0
        self._paused = -1
        if filled_by_one_search:
            raise PastLimit("the states of one wall do not fit in its table")

    def _resize(self, slots: int) -> None:
        old = self._band
        queued = self._band.counters[kernel.QUEUED]
        queue = np.empty((slots // 2, kernel.QUEUE_WORDS), np.int64)
        queue[:queued] = old.queue[:queued]
        self._band = old._replace(mask=slots - 1, slots=np.zeros((slots, 3), np.int64), queue=queue)
        kernel.refill(self._band, old.slots)

    def _tail(self, columns: int) -> int:
        """The number of the tail that holds these columns. A new tail is added to `Band.tails`."""
        if columns not in self._tails:
            entry = columns & ((1 << self._depth) - 1), self._tail(columns >> self._depth)
            number = len(self._tails)
            self._tails[columns] = number
            if number == len(self._band.tails):
                self._band = self._band._replace(tails=np.tile(self._band.tails, (2, 1)))
            self._band.tails[number] = entry
        return self._tails[columns]


def band_moves(tiles: Tiles, depth: int) -> set[int]:
    """Each copy's cells within the band, moved so that the first of them is in column 0."""
    moves = set()
    for shape in tiles.orientations:
        for top in range(depth):
            cells = [(top + r, c) for r, c in shape if top + r < depth]
            left = min(c for _, c in cells)
            moves.add(sum(1 << ((c - left) * depth + r) for r, c in cells))
    return moves


def _sliding_shapes(moves: list[int], depth: int, cells: int) -> tuple[np.ndarray, np.ndarray]:
    """The fields `anchors` and `offsets` of a `Band`, which describe the moves as shapes that slide along a word."""
    anchors_of: dict[int, int] = {}  # for each shape, the bits of a word on which its first cell may lie
    for move in moves:
        row = (move & -move).bit_length() - 1
        shape = move >> row
        row_in_each_column = sum(1 << bit for bit in range(row, 64, depth))
        anchors_of[shape] = anchors_of.get(shape, 0) | row_in_each_column
    groups = ceil(len(anchors_of) / 8)
    anchors, offsets = np.zeros(8 * groups, np.uint64), np.zeros((8 * groups, cells), np.int64)
    for number, (shape, allowed) in enumerate(anchors_of.items()):
        near = [bit for bit in range(64) if (shape >> bit) & 1]
        anchors[number] = allowed
        offsets[number, : len(near)] = near
    return anchors.view(np.int64), offsets.reshape(groups, 8, cells).transpose(0, 2, 1).copy()


def _words(bits: int) -> tuple[int, int]:
    """The low and the high half of 128 bits, as the signed words that the kernel takes."""
    low, high = ((word + (1 << 63)) % (1 << 64) - (1 << 63) for word in (bits, bits >> 64))
    return low, high
