"""Tracing an overhang back to the wall, row by row, to find the copies that lead to it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from holey_dist.engines.compile.jit import kernel, pointers, wrapping_product
from holey_dist.engines.sweep.automaton.kernels import MIX, NO_ROOM, NO_WAY
from holey_dist.engines.sweep.automaton.layer import Layer
from holey_dist.engines.sweep.automaton.moves import RowMoves
from holey_dist.engines.sweep.automaton.rows import Row, next_row
from holey_dist.engines.sweep.automaton.words import SHIFT, TARGET, Automaton, floor
from holey_dist.pieces.cells import Copy

KEPT_EDGES = 32_000_000  # the usual limit on all the rows that are kept, together
FOUND = 0


@kernel
def _predecessor(automaton: Automaton, layer: Layer, word: Any, steps: Any, slots: Any, stack: Any) -> int:
    """Replace `word` by an overhang of the automaton from which one more row leads to it.

    Returns FOUND, NO_WAY or NO_ROOM. The search is depth first, and visits each step once. A row of `steps` holds
    `node << 32 | state of the layer`, the step before, the column, and the symbol that was read.
    """
    a, m, count, waiting = pointers(automaton), pointers(layer), 1, 1
    steps[0, 0], steps[0, 2], stack[0] = m.start, 0, 0
    while waiting:
        waiting -= 1
        step = stack[waiting]
        node, state, column = steps[step, 0] >> 32, steps[step, 0] & 0xFFFFFFFF, steps[step, 2]
        if column == len(word) and state == 0:
            for column in range(len(word) - 1, -1, -1):
                word[column], step = steps[step, 3], steps[step, 1]
            return FOUND
        for edge in range(a.first[node], a.first[node + 1]):
            read = state * m.symbols + (a.edges[edge] >> SHIFT)
            for move in range(m.first[read], m.first[read + 1]):
                if m.moves[move] & 255 != word[column]:
                    continue
                key = a.columns[column + 1] + (a.edges[edge] & TARGET) << 32 | m.moves[move] >> 8
                slot = wrapping_product(key ^ key >> 29, MIX) >> 32 & len(slots) - 1
                while slots[slot] and slots[slot] != key:
                    slot = slot + 1 & len(slots) - 1
                if count == len(stack):
                    return NO_ROOM
                if not slots[slot]:
                    slots[slot] = steps[count, 0] = key
                    steps[count, 1], steps[count, 2], steps[count, 3] = step, column + 1, a.edges[edge] >> SHIFT
                    stack[waiting] = count
                    count, waiting = count + 1, waiting + 1
    return NO_WAY


class History:
    """The earlier rows of a sweep. It keeps as many as memory allows, and works the others out again when needed."""

    def __init__(
        self,
        moves: RowMoves,
        layer: Layer,
        width: int,
        advance: Callable[[Row, Layer], Row | None] = next_row,
        kept_edges: int | None = None,
    ) -> None:
        self._kept_edges = KEPT_EDGES if kept_edges is None else kept_edges
        self._moves = moves
        self._layer = layer
        self._advance = advance
        self._room = 1 << 9  # the steps that the search for one predecessor may take. It grows as needed
        self._rows = {0: Row(0, floor(width))}

    def keep(self, row: Row) -> None:
        self._rows[row.depth] = row
        if sum(one.overhangs.size for one in self._rows.values()) > self._kept_edges:
            for depth in sorted(self._rows)[1:-1:2]:  # every other row goes, but never the wall or the newest
                del self._rows[depth]

    def copies(self, ends: list[tuple[int, list[int]]]) -> list[list[Copy]]:
        """For each depth and overhang, copies that fill so many rows and leave that overhang."""
        words, laid = [word for _, word in ends], [list[Copy]() for _ in ends]
        for depth in reversed(range(max(depth for depth, _ in ends))):
            overhangs = self._back_to(depth).overhangs
            for which, (end_depth, _) in enumerate(ends):
                if end_depth > depth:
                    before = self._before(overhangs, words[which])
                    copies = self._moves.copies(before, words[which])
                    laid[which] += (tuple((depth + r, c) for r, c in copy) for copy in copies)
                    words[which] = before
        return laid

    def _before(self, overhangs: Automaton, after: list[int]) -> list[int]:
        """One of `overhangs` from which one more row leads to the overhang `after`."""
        word = np.array(after)
        while True:
            scratch = (
                np.empty((self._room, 4), np.int64),
                np.zeros(2 * self._room, np.int64),
                np.empty(self._room, np.int32),
            )
            status = _predecessor(overhangs, self._layer, word, *scratch)
            if status != NO_ROOM:
                assert status == FOUND, "an overhang does not follow from the row before"
                return word.tolist()
            self._room *= 4

    def _back_to(self, depth: int) -> Row:
        """The row at this depth. Deeper rows are dropped, since the trace has passed them."""
        self._rows = {at: row for at, row in self._rows.items() if at <= depth}
        row = self._rows[max(self._rows)]
        while row.depth < depth:
            following = self._advance(row, self._layer)
            assert following
            row = following
            # If the rows that are still to come do not all fit, keep those that are 0, 1, 2, 4, ... rows from the
            # goal. A trace through n rows then lays each about log n times, and not n times.
            rows_to_go = depth - row.depth
            if rows_to_go.bit_count() <= 1 or rows_to_go * row.overhangs.size <= self._kept_edges:
                self.keep(row)
        return row
