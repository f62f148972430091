"""Sets of overhangs as automata, and the step from one row's set to the next.

An overhang is a string with a symbol for each column: the filled cells below the last full row, the first in bit 0.
Choices that are far apart multiply the strings, but only add to the automaton.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from holey_dist.engines.automaton.moves import RowMoves
from holey_dist.questions.region import (
    Tiles,
)


class Edges(NamedTuple):
    """One column of an automaton, sorted by source. Nodes are numbered from 0 in each column."""

    source: np.ndarray
    symbol: np.ndarray
    target: np.ndarray


Automaton = list[Edges]  # every path from first to last column spells a member; the empty list is the empty set


class TooLarge(Exception):
    """A step would pass its limit."""


class Layer:
    """All of `RowMoves` in arrays, as a machine that reads an overhang and writes the next."""

    def __init__(self, tiles: Tiles) -> None:
        self.symbols = 1 << tiles.span - 1
        row, states, numbers, moves = RowMoves(tiles), [0], {0: 0}, []
        for number, state in enumerate(states):
            for bits, pending in row[state]:
                if pending not in numbers:
                    numbers[pending] = len(states)
                    states.append(pending)
                moves.append((number, bits, numbers[pending]))
        source, column, target = np.array(moves).T
        # The copies may not overlap the overhang, and with it they must fill the row.
        symbols = np.arange(self.symbols)
        move, read = np.nonzero((column[:, None] & symbols == 0) & ((column[:, None] | symbols) & 1 == 1))
        key = source[move] * self.symbols + read
        order = np.argsort(key, kind="stable")
        self.states = len(states)
        self.first = np.searchsorted(key[order], np.arange(self.states * self.symbols + 1))
        self.written, self.following = ((column[move] | read) >> 1)[order], target[move][order]


layer_of = lru_cache(maxsize=16)(Layer)


def floor(width: int) -> Automaton:
    """The one overhang at a wall: nothing."""
    return [Edges(*np.zeros((3, 1), np.int64))] * width


def _fan_out(first: np.ndarray, keys: np.ndarray, limit: float) -> tuple[np.ndarray, np.ndarray]:
    """Every pair (i, j) with first[keys[i]] <= j < first[keys[i] + 1]."""
    starts = first[keys]
    counts = first[keys + 1] - starts
    ends = np.cumsum(counts)
    if len(ends) and ends[-1] > limit:
        raise TooLarge
    owners = np.repeat(np.arange(len(keys)), counts)
    return owners, np.arange(len(owners)) + (starts - ends + counts)[owners]


def _first_edges(source: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(np.bincount(source))])


def _product(automaton: Automaton, layer: Layer, limit: float) -> Automaton:
    """The next row's overhangs, not yet deterministic: a node is a node of this row and a state of the layer."""
    nodes = states = np.zeros(1, np.int64)
    product = []
    for edges in automaton:
        pair, edge = _fan_out(_first_edges(edges.source), nodes, limit)
        step, move = _fan_out(layer.first, states[pair] * layer.symbols + edges.symbol[edge], limit)
        pairs, target = np.unique(edges.target[edge[step]] * layer.states + layer.following[move], return_inverse=True)
        product.append(Edges(pair[step], layer.written[move], target))
        nodes, states = np.divmod(pairs, layer.states)
        limit -= len(step)
    # No copy may cross the far wall.
    return _minimal(product, np.where(states == 0, 0, -1))


def _classes(owners: np.ndarray, members: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of sets as sorted (owner, member) pairs: where each begins, its class of equal sets, and one of each class."""
    begins = np.flatnonzero(np.diff(owners, prepend=-1))
    sizes = np.diff(begins, append=len(owners))
    offsets = np.arange(len(owners)) - np.repeat(begins, sizes)
    salt = 0
    while True:
        salt += 1
        mixed = (members + salt) * 0x2545F4914F6CDD1D
        mixed = (mixed ^ mixed >> 31) * 0x5851F42D4C957F2D
        _, examples, classes = np.unique(np.add.reduceat(mixed ^ mixed >> 29, begins), True, True)
        # A hash only proposes the classes: they stand once every set has been compared with its example.
        like = examples[classes]
        if (sizes == sizes[like]).all() and (members == members[np.repeat(begins[like], sizes) + offsets]).all():
            return begins, classes, examples


def _distinct(keys: np.ndarray) -> np.ndarray:
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=-1) != 0]


def _minimal(automaton: Automaton, numbers: np.ndarray) -> Automaton:
    """From the last column back, drop the nodes that lead nowhere (-1) and merge those with the same edges."""
    merged = []
    for edges in reversed(automaton):
        target = numbers[edges.target]
        keys = _distinct((edges.source << 36 | edges.symbol << 28 | target)[target >= 0])
        if not len(keys):
            return []
        source, labels = keys >> 36, keys & (1 << 36) - 1
        begins, classes, examples = _classes(source, labels)
        node, edge = _fan_out(np.append(begins, len(keys)), examples, np.inf)
        merged.append(Edges(node, labels[edge] >> 28, labels[edge] & (1 << 28) - 1))
        if len(merged) < len(automaton):
            numbers = np.full(automaton[-len(merged) - 1].target.max() + 1, -1)
            numbers[source[begins]] = classes
    return merged[::-1]


def _deterministic(automaton: Automaton, limit: float) -> Automaton:
    """The subset construction, a column at a time."""
    owners = members = np.zeros(1, np.int64)
    result = []
    for edges in automaton:
        entry, edge = _fan_out(_first_edges(edges.source), members, limit)
        keys = _distinct(owners[entry] << 36 | edges.symbol[edge] << 28 | edges.target[edge])
        labels, targets = keys >> 28, keys & (1 << 28) - 1
        begins, classes, examples = _classes(labels, targets)
        result.append(Edges(labels[begins] >> 8, labels[begins] & 255, classes))
        owners, kept = _fan_out(np.append(begins, len(keys)), examples, np.inf)
        members = targets[kept]
        limit -= len(edge)
    return _minimal(result, np.zeros(1, np.int64)) if result else []


def next_row(automaton: Automaton, layer: Layer, limit: float) -> Automaton:
    """The overhangs once one more row is full. Raises TooLarge rather than handle more than `limit` edges in a pass."""
    return _deterministic(_product(automaton, layer, limit), limit)


def halves(automaton: Automaton) -> list[Automaton]:
    """Two automata that share out the members, at the first column with a choice. One, if there is only one member."""
    for column, edges in enumerate(automaton):
        if len(edges.source) > 1:
            parts = []
            for half in (slice(0, None, 2), slice(1, None, 2)):
                part = [*automaton[:column], Edges(*(field[half] for field in edges))]
                for later in automaton[column + 1 :]:
                    reached, target = np.unique(part[-1].target, return_inverse=True)
                    part[-1] = part[-1]._replace(target=target)
                    node, edge = _fan_out(_first_edges(later.source), reached, np.inf)
                    part.append(Edges(node, later.symbol[edge], later.target[edge]))
                parts.append(part)
            return parts
    return [automaton]
