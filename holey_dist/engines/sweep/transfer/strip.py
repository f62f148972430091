"""All the states of an endless strip, with a layer for each column. State 0 of layer 0 is the flat one."""

import time
from itertools import repeat

import numpy as np

from holey_dist.engines.clock import watched
from holey_dist.engines.sweep.transfer.layers import Counts, Layer, cell_at, fan_in
from holey_dist.questions.region import Tiles

MAX_WORDS = 8_000_000  # the limit on all the profiles together


def _options(tiles: Tiles, width: int, open_side: bool) -> list[list[int]]:
    """For each column, the copies that begin there. With an open side, only their cells within the width count."""
    options: list[list[int]] = [[] for _ in range(width)]
    for shape in tiles.orientations:
        for left in range(width if open_side else width - max(c for _, c in shape)):
            cells = [r * width + left + c for r, c in shape if left + c < width]
            options[cells[0] % width].append(sum(1 << (cell - cells[0]) for cell in cells))
    return [sorted(set(column)) for column in options]


class Listing:
    """The states that can follow a flat row. They are listed column by column, round and round, until none is new."""

    def __init__(self, tiles: Tiles, width: int, open_side: bool = False) -> None:
        options = _options(tiles, width, open_side)
        self._words = max((one.bit_length() for column in options for one in column), default=0) // 64 + 1
        near = range(min(63, 2 * width) + 1)  # a cell, and the next few, which a new state must be able to cover
        self._cells = [cell_at([options[(column + i) % width] for i in near], self._words) for column in range(width)]
        flat = np.zeros((1, self._words), np.uint64)
        self._layers = [Layer(self._words, flat), *(Layer(self._words) for _ in range(1, width))]
        self._column = 0
        self.expanded = [0] * width  # for each column, the states whose children have been entered
        self.edges: list[list[np.ndarray]] = [[np.empty((0, 2), np.int32)] for _ in range(width)]  # in several parts

    def run(self, deadline: float) -> bool:
        """Returns whether all the states are listed. Raises `PastLimit` if they are too many."""
        layers = self._layers
        for _ in watched(repeat(None)):
            column = self._column
            fresh = layers[column].profiles[self.expanded[column] :]
            if not len(fresh):
                break
            self._column = (column + 1) % len(layers)
            following = layers[self._column]
            room = MAX_WORDS // self._words - sum(layer.size for layer in layers) + following.size
            edges = following.take(fresh, self._cells[column], room)[:, :2]
            self.edges[column].append(edges + np.array([self.expanded[column], 0], np.int32))
            self.expanded[column] += len(fresh)
            if time.monotonic() > deadline:
                return False
        return True


class Strip:
    """The graph of a complete listing, with only the states that lie on a way from a flat row to a flat row."""

    def __init__(self, listing: Listing) -> None:
        self.sizes = list(listing.expanded)  # the number of states in each column's layer
        self.edges = [np.concatenate(parts) for parts in listing.edges]  # for each column: parents and children
        self._trim()
        self._fan_in = list(map(fan_in, self.edges))
        self.period, self.in_phase = self._phases()

    def _trim(self) -> None:
        """Drop the states that cannot reach the flat one, and number the others afresh."""
        live = [np.zeros(size, bool) for size in self.sizes]
        live[0][0] = True
        live_before = 0
        for _ in watched(repeat(None)):
            live_now = int(live[0].sum())
            if live_now == live_before:
                break
            live_before = live_now
            for column, edges in reversed(list(enumerate(self.edges))):
                parents, children = edges.T
                leads_to_live = live[(column + 1) % len(live)][children]
                live[column][parents[leads_to_live]] = True
        numbers = [np.cumsum(one, dtype=np.int32) - 1 for one in live]
        for column, edges in enumerate(self.edges):
            following = (column + 1) % len(live)
            parents, children = edges[live[following][edges[:, 1]]].T
            self.edges[column] = np.column_stack([numbers[column][parents], numbers[following][children]])
        self.sizes = [int(one.sum()) for one in live]

    def _phases(self) -> tuple[int, int]:
        """The period, and the number of states that can occur after a multiple of that many rows.

        The period is the greatest common divisor of the heights that close, or 0 if none does. Give each state the row
        at which some way reaches it. Since the graph is strongly connected, the period is then the greatest common
        divisor of the amounts by which the edges disagree with those rows.
        """
        rows = [np.full(size, -1) for size in self.sizes]
        rows[0][0] = 0
        width = len(rows)
        # An edge from the last column leads into the next row, so it adds 1. A state without a row yet has -1.
        for _ in watched(repeat(None)):
            if all((one >= 0).all() for one in rows):
                break
            for column, (parents, children) in enumerate(edges.T for edges in self.edges):
                following = rows[(column + 1) % width]
                new = (rows[column][parents] >= 0) & (following[children] < 0)
                following[children[new]] = rows[column][parents[new]] + (column == width - 1)
        period = 0
        for column, (parents, children) in enumerate(edges.T for edges in self.edges):
            slack = rows[column][parents] + (column == width - 1) - rows[(column + 1) % width][children]
            period = int(np.gcd.reduce(slack, initial=period))
        return period, int((rows[0] % (period or 1) == 0).sum())

    def lay_row(self, counts: Counts) -> int:
        """Advance the counts by a row, and return that of the flat state."""
        for column, edges in enumerate(self.edges):
            counts.advance(edges, self.sizes[(column + 1) % len(self.sizes)], self._fan_in[column])
        return counts.of(0)
