"""Filling the few rows between two sets of overhangs, one of which reaches down into those rows and the other up.

The search goes from left to right. In each column it reads a symbol from each of the two automata, and then lays copies
until the column is full. A *step* is a node of this search. A hash table keeps any step from being visited twice.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import inner, kernel, lowest_bit, pointers, wrapping_product, wrapping_sum
from holey_dist.engines.engine import PastLimit
from holey_dist.engines.sweep.automaton.kernels import MIX, NO_ROOM, NO_WAY
from holey_dist.engines.sweep.automaton.words import SHIFT, TARGET, Automaton
from holey_dist.pieces.cells import Copy

MAX_STEPS = 1 << 23  # the limit on one search, which cannot pause

# The fields of a step. The filled cells of a column are a byte, with the top row in bit 0.
# NODES:  the node of the upper automaton << 32 | the node of the lower automaton.
# AHEAD:  the cells that copies fill in the next eight columns.
# PARENT: the step before.
# PLACE:  (the column's number + 1) << 24 | the upper symbol << 16 | the lower symbol << 8 | the column's filled cells.
NODES, AHEAD, PARENT, PLACE = range(4)
SEVEN_COLUMNS = (1 << 56) - 1  # the bits of AHEAD that are left when it has been shifted on by one column

STEPS_TAKEN, FURTHEST_COLUMN = range(2)  # the entries of `Search.tally`


class Search(NamedTuple):
    """The tables of a gap, and the working space of one search."""

    full: int  # the byte of a full column
    last: int  # from this column on, the same copies may begin in every column
    first: Ints  # [column, row]: the index of the first copy whose first column has its top cell there
    copies: Words  # [copy, 2]: the byte of its first column, and the bytes of its other columns
    from_below: Ints  # [symbol]: the cells that it fills when the overhang is turned over
    steps: Words  # [step, field]
    slots: Ints  # a hash table of the numbers of steps. A free slot holds 0
    mask: int  # the number of slots, less 1
    stack: Ints  # the steps that are still to be expanded
    tally: Ints


class Filling(NamedTuple):
    upper: list[int]  # the two overhangs
    lower: list[int]
    copies: list[Copy]  # with the gap's top row as row 0


@inner
def _add(s: Search, count: int, nodes: int, ahead: int, parent: int, place: int) -> bool:
    """Store a step as number `count`, unless it has been reached before. Returns whether it is new."""
    mixed = wrapping_product(ahead ^ (ahead >> 32) ^ (place << 56), MIX)
    mixed = wrapping_product(wrapping_sum(mixed ^ (mixed >> 32), nodes), MIX)
    slot = (mixed >> 36) & s.mask
    while s.slots[slot]:
        # The nodes fix the column, and the symbols that were read have no effect on the rest of the search. So of
        # PLACE, only the filled cells are compared.
        at = 4 * s.slots[slot]
        if s.steps[at + NODES] == nodes and s.steps[at + AHEAD] == ahead and ((s.steps[at + PLACE] ^ place) & 255) == 0:
            return False
        slot = (slot + 1) & s.mask
    s.slots[slot] = count
    s.steps[4 * count + NODES] = nodes
    s.steps[4 * count + AHEAD] = ahead
    s.steps[4 * count + PARENT] = parent
    s.steps[4 * count + PLACE] = place
    return True


@kernel
def _search(upper: Automaton, lower: Automaton, search: Search) -> int:
    """Return a step that reaches the far wall, or NO_WAY or NO_ROOM. Step 0 is a full column outside the near wall."""
    a, b, s = pointers(upper), pointers(lower), pointers(search)
    s.steps[NODES] = 0
    s.steps[AHEAD] = 0
    s.steps[PLACE] = s.full
    s.stack[0] = 0
    count = 1
    waiting = 1
    while waiting:
        waiting -= 1
        s.tally[STEPS_TAKEN] = count
        step = s.stack[waiting]
        nodes = s.steps[4 * step + NODES]
        ahead = s.steps[4 * step + AHEAD]
        place = s.steps[4 * step + PLACE]
        column = (place >> 24) - 1
        if s.full & ~place:
            # The column has an empty cell. All earlier columns are full, and so are the cells above the top empty one.
            # A copy that covers that cell must therefore begin in this column, with its top cell there.
            cell = 8 * min(column, s.last) + lowest_bit(~place)
            for copy in range(s.first[cell], s.first[cell + 1]):
                if count == len(search.stack):
                    return NO_ROOM
                here, further = s.copies[2 * copy], s.copies[2 * copy + 1]
                if not (place & here or ahead & further) and _add(s, count, nodes, ahead | further, step, place | here):
                    s.stack[waiting] = count
                    count += 1
                    waiting += 1
            continue
        # The column is full. At the far wall no copy may stick out. Elsewhere, read each pair of symbols that fit.
        pending = ahead & 255  # the cells of the next column that copies have filled already
        following = column + 2  # the column of the nodes that the next two symbols lead to
        s.tally[FURTHEST_COLUMN] = max(s.tally[FURTHEST_COLUMN], column + 1)
        if following == len(upper.columns) - 1:
            if ahead == 0:
                return step
            continue
        upper_node, lower_node = nodes >> 32, nodes & 0xFFFFFFFF
        for upper_edge in range(a.first[upper_node], a.first[upper_node + 1]):
            above = a.edges[upper_edge] >> SHIFT
            if pending & above:
                continue
            for lower_edge in range(b.first[lower_node], b.first[lower_node + 1]):
                below = b.edges[lower_edge] >> SHIFT
                if (pending | above) & s.from_below[below]:
                    continue
                if count == len(search.stack):
                    return NO_ROOM
                upper_target = a.columns[following] + (a.edges[upper_edge] & TARGET)
                lower_target = b.columns[following] + (b.edges[lower_edge] & TARGET)
                next_nodes = (upper_target << 32) | lower_target
                filled = pending | above | s.from_below[below]
                next_place = (following << 24) | (above << 16) | (below << 8) | filled
                if _add(s, count, next_nodes, (ahead >> 8) & SEVEN_COLUMNS, step, next_place):
                    s.stack[waiting] = count
                    count += 1
                    waiting += 1
    return NO_WAY


class Gap:
    """The rows between two overhangs. There are at most 8, so that a column of them is one byte."""

    def __init__(self, rows: int, columns: Sequence[Iterable[Copy]]) -> None:
        """`columns` lists the shapes that may begin in each column. Its last entry serves all later columns too."""
        self.rows = rows
        self._room = 1 << 10  # the steps that the arrays of the next search can hold
        self._last = len(columns) - 1
        places = []  # for each copy: its first cell, as `8 * column + row`, and its cells, with a byte for each column
        for column, shapes in enumerate(columns):
            for shape in shapes:
                mask = sum(1 << (8 * c + r) for r, c in shape)
                first_row = (mask & -mask).bit_length() - 1  # of the cells in the shape's first column
                last_row = shape[-1][0]
                places += [(8 * column + top + first_row, mask << top) for top in range(rows - last_row)]
        places.sort()
        self._first = np.searchsorted([place for place, _ in places], np.arange(8 * len(columns) + 1))
        self._copies = np.array([(mask & 255, mask >> 8) for _, mask in places], np.uint64).reshape(-1).view(np.int64)
        self.steps = 0  # that the last search took
        self.furthest = 0  # the most columns that the last search filled
        # Turning an overhang over reverses the bits of each symbol.
        self._turned = np.array([int(f"{symbol:0{rows}b}"[::-1], 2) for symbol in range(1 << rows)])

    def fill(self, upper: Automaton, lower: Automaton) -> Filling | None:
        """Find an overhang of each set, and copies that cover just the cells that those leave. None if there are none.

        The lower overhang is turned over, so bit 0 of its symbols is the gap's last row.
        """
        while True:
            steps, stack = np.empty((self._room, 4), np.int64), np.empty(self._room, np.int32)
            slots = np.zeros(2 * self._room, np.int32)
            tally = np.zeros(2, np.int64)
            tables = (1 << self.rows) - 1, self._last, self._first, self._copies, self._turned
            last = _search(upper, lower, Search(*tables, steps, slots, len(slots) - 1, stack, tally))
            if last != NO_ROOM:
                self.steps, self.furthest = tally.tolist()
                if 16 * self.steps < self._room:  # the next search will probably need less room too
                    self._room = max(self._room // 2, 1 << 10)
                return None if last == NO_WAY else _filling(steps, last)
            if self._room >= MAX_STEPS:
                raise PastLimit(f"the search for a way to join two rows takes over {MAX_STEPS:,} steps")
            self._room = min(4 * self._room, MAX_STEPS)


def _filling(steps: np.ndarray, step: int) -> Filling:
    """Follow the path to a step. Each step on it has either read a column of both overhangs, or laid a copy."""
    path = []
    while step:
        path.append(steps[step].tolist())
        step = path[-1][PARENT]
    found = Filling([], [], [])
    before = 0  # the cells that were filled at the step before, from its column on
    for _, ahead, _, place in reversed(path):
        column = (place >> 24) - 1
        filled = (ahead << 8) | (place & 255)
        if column == len(found.upper):
            found.upper.append((place >> 16) & 255)
            found.lower.append((place >> 8) & 255)
        else:
            cells = ((bit % 8, column + bit // 8) for bit in _bits(filled ^ before))
            found.copies.append(tuple(sorted(cells)))
        before = filled
    return found


def _bits(word: int) -> Iterable[int]:
    """The set bits in the nine columns of a step. The word may be negative, since AHEAD is stored with a sign."""
    word &= (1 << 72) - 1
    while word:
        yield (word & -word).bit_length() - 1
        word &= word - 1
