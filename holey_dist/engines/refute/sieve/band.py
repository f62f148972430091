"""The test of a band: the first few columns along the left wall of a rectangle.

In a tiled rectangle, the copies that touch the band cover it from the top wall to the bottom wall, and cross neither.
The search lays such copies from the top wall down, always on the band's first open cell. That cell's row is the
*current* row. What can follow depends only on the rows that a copy could still reach, and those rows are the *state*. A
state with nothing in or below its current row is a place for the bottom wall. The states are finitely many, so a
breadth-first search can show that none of them is such a place. The piece then tiles no rectangle, of any size.

That includes the rectangles that are narrower than the band, since several of those side by side make a wider one.

Elsewhere, as in docs/engines.md, a band is the first few rows along the top wall. The two tests are the same, since the
piece may be transposed. Columns are used here so that each row of a state fits in one word.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import inner, lowest_bit, wrapping_product
from holey_dist.engines.refute.sieve.growth import Ints
from holey_dist.engines.refute.sieve.turns import PITCH, Turns, fits, flip_copy
from holey_dist.pieces.large_class import MAX_HULL_CELLS

SLOT_BITS = 13
MOST_STATES = 1 << (SLOT_BITS - 1)
MIXER = 0x2545F4914F6CDD1D  # any large odd number serves to scatter the states


class Band(NamedTuple):
    states: Ints  # the rows of each state in turn, with the current row in the middle. It is also the search's queue
    slots: Ints  # a hash table of the states. A slot holds the number of a state plus 1, or 0


def band() -> Band:
    return Band(np.empty(MOST_STATES * 2 * MAX_HULL_CELLS, np.int64), np.empty(1 << SLOT_BITS, np.int64))


@inner
def _move_on(b: Band, start: int, span: int, depth: int) -> bool:
    """Move a state down to the first row whose band is not full. Returns whether the bottom wall fits there."""
    current, rows = span - 1, 2 * span - 1
    full = (1 << depth) - 1
    passed = 0
    while passed < span and (b.states[start + current + passed] & full) == full:
        passed += 1
    ahead = 0  # the columns that have a covered cell in or below the new current row
    for row in range(rows):
        bits = b.states[start + row + passed] if row + passed < rows else 0
        b.states[start + row] = bits
        if row >= current:
            ahead |= bits
    return ahead == 0


@inner
def _enter(b: Band, state: int, rows: int) -> bool:
    """Put the state in the hash table, unless an equal one is there. Returns whether it is new."""
    key = 0
    for row in range(rows):
        key = wrapping_product(key ^ (key >> 32) ^ b.states[state * rows + row], MIXER)
    last_slot = (1 << SLOT_BITS) - 1
    slot = (key >> (64 - SLOT_BITS)) & last_slot
    while b.slots[slot]:
        other, difference = b.slots[slot] - 1, 0
        for row in range(rows):
            difference |= b.states[state * rows + row] ^ b.states[other * rows + row]
        if difference == 0:
            return False
        slot = (slot + 1) & last_slot
    b.slots[slot] = state + 1
    return True


@inner
def band_fails(b: Band, t: Turns, turn_count: int, span: int, depth: int) -> bool:
    """Whether a band of this depth is shown never to end.

    It uses the first `turn_count` turns. `span` is the longer side of the piece's box.
    """
    current, rows = span - 1, 2 * span - 1
    for slot in range(1 << SLOT_BITS):
        b.slots[slot] = 0
    for row in range(rows):
        b.states[row] = -1 if row < current else 0  # the rows beyond the top wall count as covered
    found = 1  # the number of states so far
    state = 0  # the next state to expand
    while state < found:
        start = state * rows
        column = lowest_bit(~b.states[start + current])
        for turn in range(turn_count):
            for row in range(t.heights[turn]):
                top = current - row
                # Any cell of the copy may lie on the open cell, unless that puts the copy through the left wall.
                anchors = t.rows[turn * PITCH + row] & ((2 << column) - 1)
                while anchors:
                    left = column - lowest_bit(anchors)
                    anchors &= anchors - 1
                    if not fits(t, turn, b.states, start + top, left):
                        continue
                    child = found * rows
                    for each in range(rows):
                        b.states[child + each] = b.states[start + each]
                    flip_copy(t, turn, b.states, child + top, left)
                    if _move_on(b, child, span, depth):
                        return False
                    if _enter(b, found, rows):
                        found += 1
                        if found == MOST_STATES:  # the search gives up, and so has shown nothing
                            return False
        state += 1
    return True
