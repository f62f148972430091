"""A set of states: an array of them in the order in which they were added, and a hash table with linear probing."""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import inner, kernel, pointers, wrapping_product

INDEX = (1 << 40) - 1  # the bits of a slot that hold an index
MIX = 0x2545F4914F6CDD1D  # a large odd number, by which the hash function multiplies


class Table(NamedTuple):
    states: Words  # [capacity + 1, words], int64. The *spare row*, after the last state, holds the state to look up
    slots: Words  # each holds 24 bits of the hash, and then 40 bits of the state's index + 1. A free slot is 0
    size: Ints  # [1]: the number of states
    words: int
    mask: int  # the number of slots, less 1


@inner
def locate(t: Table, add: bool) -> int:
    """The index of the state in the spare row, or -1 if it is new. With `add`, a new one is kept."""
    spare = t.size[0] * t.words
    code = 0
    for i in range(t.words):
        code = wrapping_product(code ^ t.states[spare + i], MIX)
        code ^= (code >> 32) & 0xFFFFFFFF
    code = wrapping_product(code, MIX)
    slot = (code ^ (code >> 29)) & t.mask
    tag = code & ~INDEX  # comparing these bits of the hash first spares most comparisons of whole states
    while t.slots[slot]:
        if (t.slots[slot] & ~INDEX) == tag:
            index = (t.slots[slot] & INDEX) - 1
            difference = 0
            for i in range(t.words):
                difference |= t.states[index * t.words + i] ^ t.states[spare + i]
            if not difference:
                return index
        slot = (slot + 1) & t.mask
    if add:
        t.size[0] += 1
        t.slots[slot] = tag | t.size[0]
    return -1


@kernel
def _locate_all(table: Table, states: Words, add: bool, indices: Ints) -> None:
    t = pointers(table)
    for row in range(len(states)):
        for i in range(t.words):
            t.states[t.size[0] * t.words + i] = states[row, i]
        indices[row] = locate(t, add)


class StateSet:
    def __init__(self, words: int) -> None:
        self.table = Table(np.empty((1, words), np.int64), np.zeros(1, np.int64), np.zeros(1, np.int64), words, 0)

    def __len__(self) -> int:
        return int(self.table.size[0])

    @property
    def states(self) -> np.ndarray:
        return self.table.states[: len(self)].view(np.uint64)

    def reserve(self, more: int) -> None:
        """Make room for so many more states."""
        if len(self) + more >= len(self.table.states):
            held = self.states
            words = self.table.words
            capacity = 1 << (len(self) + more).bit_length()
            states = np.empty((capacity + 1, words), np.int64)
            slots = np.zeros(2 * capacity, np.int64)
            self.table = Table(states, slots, np.zeros(1, np.int64), words, 2 * capacity - 1)
            self._locate(held, True)

    def add(self, states: np.ndarray) -> np.ndarray:
        """Add states, and tell which were new."""
        self.reserve(len(states))
        return self._locate(states, True) < 0

    def find(self, states: np.ndarray) -> np.ndarray:
        """The index of each of these states in the set, or -1 for one that is not in it."""
        return self._locate(states, False)

    def _locate(self, states: np.ndarray, add: bool) -> np.ndarray:
        indices = np.empty(len(states), np.int64)
        _locate_all(self.table, writable(states), add, indices)
        return indices


def writable(states: np.ndarray) -> np.ndarray:
    """States as kernels take them. numba would compile again for the read-only arrays that Ray and Arrow hand out."""
    return np.require(states, np.uint64, ["C", "W", "A"]).view(np.int64)
