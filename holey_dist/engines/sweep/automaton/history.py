"""Tracing an overhang back to the wall, row by row, to find the copies that lead to it."""

from collections.abc import Callable

import numpy as np

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import kernel, pointers, wrapping_product
from holey_dist.engines.sweep.automaton.kernels import MIX, NO_ROOM, NO_WAY
from holey_dist.engines.sweep.automaton.layer import Layer
from holey_dist.engines.sweep.automaton.moves import RowMoves
from holey_dist.engines.sweep.automaton.rows import Row, next_row
from holey_dist.engines.sweep.automaton.words import SHIFT, TARGET, Automaton, floor
from holey_dist.pieces.cells import Copy

KEPT_EDGES = 32_000_000  # the usual limit on all the rows that are kept, together
FOUND = 0

# The fields of a step of the search for a predecessor. KEY is `node << 32 | state of the layer`, PARENT is the step
# before, COLUMN is the number of symbols that have been read, and SYMBOL is the last of them.
KEY, PARENT, COLUMN, SYMBOL = range(4)


@kernel
def _predecessor(automaton: Automaton, layer: Layer, word: Ints, steps: Words, slots: Words, stack: Ints) -> int:
    """Replace `word` by an overhang of the automaton from which one more row leads to it.

    Returns FOUND, NO_WAY or NO_ROOM. The search is depth first. `slots` is a hash table of the keys that it has
    reached, so that it visits each pair of a node and a state only once.
    """
    a, m = pointers(automaton), pointers(layer)
    last_slot = len(slots) - 1
    steps[0, KEY] = m.start
    steps[0, COLUMN] = 0
    stack[0] = 0
    count = 1
    waiting = 1
    while waiting:
        waiting -= 1
        step = stack[waiting]
        node = steps[step, KEY] >> 32
        state = steps[step, KEY] & 0xFFFFFFFF
        column = steps[step, COLUMN]
        if column == len(word) and state == 0:  # the step is at the far wall, and no copy crosses that wall
            for column in range(len(word) - 1, -1, -1):
                word[column] = steps[step, SYMBOL]
                step = steps[step, PARENT]
            return FOUND
        for edge in range(a.first[node], a.first[node + 1]):
            symbol = a.edges[edge] >> SHIFT
            read = state * m.symbols + symbol
            for move in range(m.first[read], m.first[read + 1]):
                next_state, written = m.moves[move] >> 8, m.moves[move] & 255
                if written != word[column]:
                    continue
                target = a.columns[column + 1] + (a.edges[edge] & TARGET)
                key = (target << 32) | next_state
                slot = (wrapping_product(key ^ (key >> 29), MIX) >> 32) & last_slot
                while slots[slot] and slots[slot] != key:
                    slot = (slot + 1) & last_slot
                if count == len(stack):
                    return NO_ROOM
                if not slots[slot]:
                    slots[slot] = key
                    steps[count, KEY] = key
                    steps[count, PARENT] = step
                    steps[count, COLUMN] = column + 1
                    steps[count, SYMBOL] = symbol
                    stack[waiting] = count
                    count += 1
                    waiting += 1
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
        words = [word for _, word in ends]
        laid = [list[Copy]() for _ in ends]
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
            steps = np.empty((self._room, 4), np.int64)
            slots = np.zeros(2 * self._room, np.int64)
            stack = np.empty(self._room, np.int32)
            status = _predecessor(overhangs, self._layer, word, steps, slots, stack)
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
