"""Sets of overhangs as automata, which need not be deterministic.

An overhang is a word with one symbol for each column. A symbol has a bit for each filled cell below the last full row,
with the nearest cell in bit 0. Independent choices that are far apart multiply the number of words, but only add to the
size of the automaton.
"""

import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from holey_dist.engines.arrays import Ints
from holey_dist.engines.memo import Memo

SHIFT = 23  # an edge is `symbol << SHIFT | target`, where the target is a node's place within the next column
TARGET = (1 << SHIFT) - 1
_LAST = np.int32(-1 << 31)  # the sign bit


class Automaton(NamedTuple):
    """An acyclic automaton with its nodes in columns. Each path from its first node to its last spells one overhang."""

    columns: Ints  # [width + 2], int32: where each column's nodes begin
    first: Ints  # [nodes + 1], int32: where each node's edges begin
    edges: Ints  # int32

    @property
    def width(self) -> int:
        return len(self.columns) - 2

    @property
    def size(self) -> int:
        return len(self.edges)

    def is_same(self, other: "Automaton") -> bool:
        """Whether the arrays are equal. Two automata with the same members may differ, unless both are minimal."""
        return all(map(np.array_equal, self, other))

    def digest(self) -> str:
        """The SHA-256 of the arrays. Each array fixes the length of the next, so they cannot be confused."""
        digest = hashlib.sha256()
        for array in self:
            digest.update(array.data)
        return digest.hexdigest()


def single(word: Sequence[int]) -> Automaton:
    """The set of one word."""
    nodes = np.arange(len(word) + 2, dtype=np.int32)
    return Automaton(nodes, np.minimum(nodes, len(word)), np.asarray(word, np.int32) << SHIFT)


def floor(width: int) -> Automaton:
    """The set of just the flat overhang, in which no cell is filled. It is the only one at a wall."""
    return single([0] * width)


def holds_floor(automaton: Automaton) -> bool:
    """Whether the flat overhang is a member. Its symbols are all 0, so its edges are those up to `TARGET`."""
    places = {0}  # of the nodes in the present column that a path of zeros reaches
    for column in automaton.columns[: automaton.width].tolist():
        targets: set[int] = set()
        for place in places:
            node = column + place
            edges = automaton.edges[automaton.first[node] : automaton.first[node + 1]]
            targets.update(edge for edge in edges.tolist() if edge <= TARGET)
        places = targets
        if not places:
            return False
    return True


def to_memo(notes: Any, automata: list[Automaton]) -> Memo:
    """A memo of the notes and the automata. Each automaton takes two arrays: its columns and its edges.

    `first` is left out, which nearly halves a memo. In its place, the last edge of each node has its sign bit set.
    """
    arrays = []
    for automaton in automata:
        marked_edges = automaton.edges.copy()
        marked_edges[automaton.first[1:-1] - 1] |= _LAST
        arrays += [automaton.columns, marked_edges]
    return Memo(notes, arrays)


def from_memo(memo: Memo) -> tuple[Any, list[Automaton]]:
    automata = []
    for columns, marked_edges in zip(memo.arrays[::2], memo.arrays[1::2], strict=True):
        after_last_edges = np.flatnonzero(marked_edges < 0) + 1
        first = np.concatenate([[0], after_last_edges, [len(marked_edges)]], dtype=np.int32)
        automata.append(Automaton(columns, first, marked_edges & ~_LAST))
    return memo.notes, automata
