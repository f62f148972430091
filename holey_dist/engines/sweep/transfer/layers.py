"""An exact cover of a line of cells, as a graph with a layer of states before each cell."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from holey_dist.engines.clock import watched
from holey_dist.engines.engine import PastLimit
from holey_dist.engines.sweep.transfer import kernel

CHUNK = 1 << 18  # the most edges that one call of the kernel may make
MAX_COUNT_BYTES = 128 << 20  # the limit on the counts of one layer
MAX_GROWTH = 1 << (63 - kernel.DIGIT)  # a sum of fewer digits than this fits in a word, with room for a carry


class Cell(NamedTuple):
    options: np.ndarray  # [option, word]: the profile of each copy that begins at this cell
    ahead: np.ndarray  # the options of the next few cells, as the first word of a profile that begins at the next cell
    needed: int  # those few cells, as a mask


def cell_at(options: Sequence[Sequence[int]], words: int) -> Cell:
    """A cell as the kernel reads it, from its own options and those of the next few cells."""
    own = np.frombuffer(b"".join(one.to_bytes(8 * words, "little") for one in options[0]), "<u8")
    later_cells = options[1:]
    first_word = (1 << 64) - 1
    ahead = [(one << shift) & first_word for shift, later in enumerate(later_cells) for one in later]
    needed = (1 << len(later_cells)) - 1
    return Cell(own.reshape(-1, words).astype(np.uint64), np.array(ahead, np.uint64), needed)


class Layer:
    """The states before one cell. Each is a profile, and they are numbered in the order of their arrival."""

    def __init__(self, words: int, profiles: np.ndarray | None = None) -> None:
        given = np.empty((0, words), np.uint64) if profiles is None else profiles
        self.size = len(given)
        self._table = kernel.Table(words, given, np.empty(0, np.int32), 0)

    @property
    def profiles(self) -> np.ndarray:
        return self._table.profiles[: self.size]

    def take(self, parents: np.ndarray, cell: Cell, most: int) -> np.ndarray:
        """Enter the children of these profiles, and return the edges. Raises `PastLimit` past `most` states.

        If the user's time limit passes, it raises `OutOfTime`. The layer is then half filled, and must be discarded.
        """
        ways = max(1, len(cell.options))
        parts = [np.empty((0, 3), np.int32)]
        stride = max(1, CHUNK // ways)
        for start in watched(range(0, len(parents), stride)):
            chunk = parents[start : start + stride]
            edges = np.empty((len(chunk) * ways, 3), np.int32)  # [edge]: its parent, its child and its option
            self._reserve(len(edges) + 1)
            self.size, made = kernel.expand(chunk, *cell, self._table, self.size, edges)
            parts.append(edges[:made] + np.array([start, 0, 0], np.int32))
            if self.size > most:
                raise PastLimit("the layers of its states are too large")
        return np.concatenate(parts)

    def _reserve(self, more: int) -> None:
        if self.size + more > len(self._table.profiles):
            room = 1 << (self.size + more).bit_length()
            profiles = np.empty((room, self._table.words), np.uint64)
            profiles[: self.size] = self.profiles
            self._table = kernel.Table(self._table.words, profiles, np.zeros(2 * room, np.int32), 2 * room - 1)
            kernel.index(self._table, self.size)


class Counts:
    """The number of ways to reach each state of a layer, in exact integers of any size."""

    def __init__(self, digits: np.ndarray, reached: np.ndarray) -> None:
        self.digits = digits  # [state, digit], with the lowest digit first. The last digit is kept free for a carry
        self.reached = reached  # [state]: whether it has any way. If not, its digits are arbitrary
        self.work = 0  # the number of digits that have been added so far
        self._growth = 1  # no digit is more than this many times 2**DIGIT

    @staticmethod
    def at_start(states: int) -> "Counts":
        """One way to state 0, and none to any other."""
        counts = Counts(np.zeros((states, 2), np.uint64), np.zeros(states, bool))
        counts.digits[0, 0] = 1
        counts.reached[0] = True
        return counts

    def advance(self, edges: np.ndarray, states: int, fan_in: int) -> None:
        """Add the counts along the edges into the next layer, which has `states` states.

        At most `fan_in` edges enter any one of those states.
        """
        if self._growth * fan_in >= MAX_GROWTH:
            self.settle()
        if 8 * states * self.digits.shape[1] > MAX_COUNT_BYTES or fan_in >= MAX_GROWTH:
            raise PastLimit("the counts of one layer are too large")
        sums = np.empty((states, self.digits.shape[1]), np.uint64)
        reaches = np.zeros(states, bool)
        self.work += kernel.push(edges, self.digits, self.reached, sums, reaches) * sums.shape[1]
        self.digits = sums
        self.reached = reaches
        self._growth = self._growth * fan_in

    def settle(self) -> None:
        """Do the carries. The digits and `reached` are then all that there is to keep."""
        if kernel.carry(self.digits, self.reached):
            self.digits = np.pad(self.digits, ((0, 0), (0, 1)))
        self._growth = 1

    def of(self, state: int) -> int:
        """The number of ways to a state. The carries need not have been done: they are added in here."""
        if state >= len(self.reached) or not self.reached[state]:
            return 0
        # Read the low DIGIT bits of all words as one number. Their overflows make a second number, one digit higher.
        words = self.digits[state].astype("<u8").view(np.uint8).reshape(-1, 8)
        digit_bytes = kernel.DIGIT // 8
        low = words[:, :digit_bytes]
        high = np.zeros_like(low)
        high[:, : 8 - digit_bytes] = words[:, digit_bytes:]
        return int.from_bytes(low.tobytes(), "little") + (int.from_bytes(high.tobytes(), "little") << kernel.DIGIT)


def fan_in(edges: np.ndarray) -> int:
    """The most edges that enter one state."""
    return int(np.bincount(edges[:, 1]).max(initial=1))
