"""The states of a count that is under way. `kernel.py` describes the record of one state."""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.sweep.counting.board import ProfileBoard
from holey_dist.engines.sweep.counting.kernel import FULL, VACANT, Step, gather, scatter
from holey_dist.engines.sweep.counting.sifting import BLOCK, FITS, Sifting, sift

POOL_BYTES = 128 << 20  # the bound on the waiting states. With its other tables, a count takes up to 4 times this
MEMO_BYTES = 32 << 20  # the largest pool that is saved in a memo


class Waiting(NamedTuple):
    records: np.ndarray  # [state, word]
    due: np.ndarray  # [state]: its first open cell


class Pool:
    """The cell that a count has come to, and the states that wait for that cell or a later one."""

    def __init__(self, board: ProfileBoard) -> None:
        self.board = board
        self.cell = 0
        self.limbs = 1  # the words of each state's number of ways
        self.visited = 0  # the states that have been extended so far
        self._used = 0  # the records of the pool after these have never been written
        self._record_words = 0
        # These arrays are only address space until they are written to. A record has at least 3 words.
        self._records = np.empty(POOL_BYTES // 8, np.uint64)
        self._layer = np.empty(POOL_BYTES // 8, np.uint64)
        self._due = np.empty(POOL_BYTES // 24 + 1, np.int32)
        self._vacant = np.empty(len(self._due), np.int32)
        self._slots = np.empty(4 * len(self._due), np.int32)
        self._scratch = np.empty(FITS + BLOCK * len(board.shapes), np.uint64)
        # A state has at most two parents for each move at each of 63 earlier cells: the copy was paid for either from
        # its field or from the surplus. So if this many bits at the top of each count are clear, no sum can overflow.
        self._headroom = (2 * 63 * len(board.moves)).bit_length()
        key = [0] * board.profile  # the first state has an empty profile, and the tally if there is one
        if board.key > board.profile:
            key.append(board.start)
        ways, trail = 1, 1
        self._fill(Waiting(np.array([[*key, ways, trail]], np.uint64), np.zeros(1, np.int32)))

    def waiting(self) -> Waiting:
        due = self._due[: self._used]
        records = self._records[: self._used * self._record_words].reshape(-1, self._record_words)
        live = due != VACANT
        return Waiting(records[live], due[live])

    def fits_a_memo(self) -> bool:
        states = np.count_nonzero(self._due[: self._used] != VACANT)
        state_bytes = 8 * self._record_words + 4  # its record, and the cell at which it is due
        return bool(states * state_bytes <= MEMO_BYTES)

    def restore(self, cell: int, limbs: int, waiting: Waiting) -> None:
        """Go on from an earlier pool of the same board. If that does not fit, the count stays at its beginning."""
        if self._fill(waiting):
            self.cell = cell
            self.limbs = limbs

    def advance(self) -> bool:
        """Extend the states of one cell.

        Returns False if the pool is full, after which the pool is of no further use.
        """
        board, cell = self.board, self.cell
        most_copies = min(cell + 1 + board.reach, board.given.size) // board.smallest  # laid by any one state
        trail_words = board.digit * most_copies // 64 + 1
        missing_words = board.key + self.limbs + trail_words - self._record_words
        if missing_words > 0 and not self._widen(self._record_words, missing_words):
            return False
        step = self._step()
        states, vacant, top_limbs = gather(step)
        self.cell += 1
        self.visited += states
        if not states:
            return True
        states = self._sift(cell, states)
        moves = board.moves[board.open_moves[cell]]
        self._used = scatter(step, states, vacant, moves, board.digit, board.given.flat[cell])
        if self._used == FULL:
            return False
        needs_another_limb = (top_limbs >> (64 - self._headroom)) != 0
        if needs_another_limb:
            if not self._widen(board.key + self.limbs, 1):
                return False
            self.limbs += 1
        return True

    def result(self) -> tuple[int, int]:
        """At the end of the board: the count, and the trail of one tiling.

        No copy leaves the board, so the only state that can be left has the empty key.
        """
        states, _, _ = gather(self._step())
        if not states:
            return 0, 0
        ways, trail = np.split(self._layer[self.board.key : self._record_words], [self.limbs])
        return _number(ways), _number(trail)

    def flat_ways(self) -> int:
        """The number of ways to cover just the cells before the present one."""
        key = self.board.key
        return sum(_number(record[key : key + self.limbs]) for record in self._flat_records())

    def flat_trail(self) -> int:
        """For a set with counts: the trail of a way to cover just the cells before the present one, or 0 if none.

        The way must have at least the required number of copies of each member.
        """
        board = self.board
        for record in self._flat_records():
            lacking = int(record[board.profile]) % (1 << board.tally.shift)  # the tally without its surplus
            if not lacking:
                return _number(record[board.key + self.limbs :])
        return 0

    def _flat_records(self) -> np.ndarray:
        """The records of the states that cover all the cells before the present one, and no others."""
        records, due = self.waiting()
        sticks_out = np.any(records[:, : self.board.profile], axis=1)
        return records[(due == self.cell) & ~sticks_out]

    def _fill(self, waiting: Waiting) -> bool:
        """Replace the states of the pool. False if the new ones do not fit."""
        records, due = waiting
        if records.size > len(self._records):
            return False
        self._used, self._record_words = records.shape
        self._records[: records.size] = records.ravel()
        self._due[: self._used] = due
        return True

    def _widen(self, position: int, words: int) -> bool:
        """Insert some words of zeros into every record. False if the records then do not fit."""
        records, due = self.waiting()
        return self._fill(Waiting(np.insert(records, [position] * words, 0, axis=1), due))

    def _step(self) -> Step:
        sizes = self.board.profile, self.board.key, self.limbs, self._record_words
        capacity = len(self._records) // self._record_words
        return Step(
            self.cell, *sizes, self._records, self._due, self._used, capacity, self._vacant, self._layer, self._slots
        )

    def _sift(self, cell: int, states: int) -> int:
        """Drop the states of the layer that cannot be completed, and return how many are left."""
        board = self.board
        windows = np.packbits(board.ahead[:, cell : cell + 64], axis=1, bitorder="little").ravel().view("<u8")
        sizes = states, board.profile, self._record_words, len(board.shapes), board.offsets.shape[1]
        spare = board.tally.shift if board.packed else -1
        return sift(Sifting(self._layer, *sizes, board.offsets, windows, board.stocks, spare, self._scratch))


def _number(words: np.ndarray) -> int:
    """The whole number that has these words, the lowest first."""
    return int.from_bytes(words.astype("<u8").tobytes(), "little")
