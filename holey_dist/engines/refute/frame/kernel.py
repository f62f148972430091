"""Whether a wall can end: a best-first search from one state of its band to the empty state.

A state is the covered cells from the first open column on. It has `depth` bits for each column, in two words, `low` and
`high`. The copies of a corner may reach further than two words can hold. Those further columns are the state's *tail*,
which is a linked list in `Band.tails`. They move into the words one by one as the wall advances. Tail 0 is empty.

A state is *live* if it is known to lead to the empty state, and *dead* if it is known not to.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import (
    bit_count,
    inner,
    kernel,
    lowest_bit,
    pointers,
    wrapping_product,
    wrapping_sum,
)
from holey_dist.engines.compile.simd import any_lane, load8, without

UNDECIDED, ENDS, ENDLESS, FULL = range(4)  # the results of `search`
# `Band.counters` holds the number of the current search, the number of states in its queue, the lowest bucket that may
# hold a waiting state, the number of states expanded so far, and the number of states in the hash table.
SEARCH, QUEUED, LOWEST, NODES, HELD = range(5)
LOW, HIGH, TAIL, PARENT, NEXT, QUEUE_WORDS = range(6)  # the fields of a state in the queue
# A slot's third word is `mark << 32 | tail`. A mark is LIVE, or else the number of the last search that met the state.
LIVE, FIRST_SEARCH = 1, 2
TAIL_BITS = (1 << 32) - 1
STRIDE = 4  # the most copies between two stored states, so that a state has few successors however deep the band is
BUCKETS = 129  # a state has from 0 to 128 covered cells
LOW_MIX, HIGH_MIX = 0x2545F4914F6CDD1D, 0x5851F42D4C957F2D  # large odd numbers, by which the hash function multiplies


class Band(NamedTuple):
    """The tables of one piece's band, the hash table of all the states met so far, and the current search."""

    depth: int
    entry: int  # the bit at which a column of the tail comes in
    moves: Words  # [move, 2]: the cells of a copy within the band, as the two words of a state
    first_move: Ints  # [row]: the first move that begins in this row. The moves are sorted by their first cell
    # The next four fields serve `_has_uncoverable_cell`. It tests the *shapes*, which are the moves without their rows,
    # in groups of eight.
    groups: int  # the number of groups
    cells: int  # the number of cells in the largest shape
    anchors: Words  # [group, 8]: the bits of a word on which a shape's first cell may lie
    offsets: Ints  # [group, cell, 8]: the offset from the first cell, or 0 if the cell is cut off or over 63 bits away
    tails: Ints  # [tail, 2]: its first column, and the tail that holds its other columns
    mask: int  # the number of slots, less 1
    # [slot, 3]: the hash table. It holds the states themselves, so a look-up costs one cache miss. A free slot holds
    # zeros.
    slots: Words
    exhausted: Ints  # [search]: whether that search ran out of states, so that all the states that it met are dead
    queue: Words  # [state, QUEUE_WORDS]: the states of this search
    buckets: Ints  # [number of covered cells]: the head of a linked list of the states that wait to be expanded
    stack: Words  # [STRIDE, 4]: for `_expand`: low, high, the next move to try, and the end of the moves
    counters: Ints


@inner
def _shifted_right(word: int, shift: int) -> int:
    """Shift right with zeros. On a signed word, `>>` would copy the sign bit."""
    return np.int64(np.uint64(word) >> np.uint64(shift))  # type: ignore[return-value]


@inner
def _has_uncoverable_cell(b: Band, low: int, high: int) -> bool:
    """Whether the low word has an open cell that no copy can cover.

    That rules a state out even if the wall might end before that cell. A wall that ends can go on for ever, by
    mirroring or repeating itself, so each of its later cells can be covered too.
    """
    zeros = load8(b.anchors, 0) & 0
    # Put the state into each of eight lanes. The high word must be shifted left by 64 - offset, which may be 64. So it
    # is shifted by 1 here, and by 63 - offset below. For an offset below 64, that is the same as `offset ^ 63`.
    lows = zeros | low
    highs = zeros | (high << 1)
    reached = zeros  # the cells that some copy can cover
    # For eight shapes at once, find where each fits, and then which cells it covers from there.
    for group in range(b.groups):
        fits = load8(b.anchors, 8 * group)
        first = 8 * group * b.cells
        for at in range(first, first + 8 * b.cells, 8):
            offsets = load8(b.offsets, at)
            blocked = (lows >> offsets) | (highs << (offsets ^ 63))
            fits = without(fits, blocked)
        for at in range(first, first + 8 * b.cells, 8):
            reached = reached | (fits << load8(b.offsets, at))
    return (any_lane(reached) | low) != -1  # -1 has all 64 bits set


@inner
def _slot(b: Band, low: int, high: int, tail: int) -> int:
    """The index of the slot that holds a state, or of the free slot where the state belongs."""
    code = wrapping_product(wrapping_sum(low, tail), LOW_MIX) ^ wrapping_product(high, HIGH_MIX)
    slot = (wrapping_product(code ^ _shifted_right(code, 31), LOW_MIX) >> 32) & b.mask
    while b.slots[3 * slot + 2]:
        at = 3 * slot
        difference = (b.slots[at] ^ low) | (b.slots[at + 1] ^ high) | ((b.slots[at + 2] & TAIL_BITS) ^ tail)
        if not difference:
            break
        slot = (slot + 1) & b.mask
    return 3 * slot


@inner
def _meet(b: Band, low: int, high: int, tail: int, parent: int) -> bool:
    """Take in a state that the search has reached. Returns True if the state is empty or live.

    Its full columns are shifted out first. It is then queued, unless it is dead, has a cell that no copy can cover, or
    has been met before in this search.
    """
    column = (1 << b.depth) - 1
    while (low & column) == column:
        low = _shifted_right(low, b.depth) | (high << (64 - b.depth))
        high = _shifted_right(high, b.depth)
        high |= b.tails[2 * tail] << (b.entry - 64)  # a frame is at most 32 deep, so `entry` is at least 64
        tail = b.tails[2 * tail + 1]
    if (low | high | tail) == 0:
        return True
    if _has_uncoverable_cell(b, low, high):
        return False
    at = _slot(b, low, high, tail)
    mark = b.slots[at + 2] >> 32
    if mark != LIVE and mark != b.counters[SEARCH] and not b.exhausted[mark]:
        b.slots[at] = low
        b.slots[at + 1] = high
        b.slots[at + 2] = (b.counters[SEARCH] << 32) | tail
        b.counters[HELD] += mark == 0  # the slot was free
        # States with few covered cells are expanded first, since they are the closest to the empty state.
        bucket = bit_count(low & ~column) + bit_count(high)
        entry = b.counters[QUEUED] * QUEUE_WORDS
        b.queue[entry + LOW] = low
        b.queue[entry + HIGH] = high
        b.queue[entry + TAIL] = tail
        b.queue[entry + PARENT] = parent
        b.queue[entry + NEXT] = b.buckets[bucket]
        b.buckets[bucket] = entry
        b.counters[QUEUED] += 1
        b.counters[LOWEST] = min(b.counters[LOWEST], bucket)
    return mark == LIVE


@inner
def _expand(b: Band, entry: int) -> bool:
    """Meet each successor of a queued state. Returns True as soon as one of them is empty or live.

    A successor comes from covering the first open cell again and again, until the column is full or STRIDE copies are
    laid.
    """
    low = b.queue[entry + LOW]
    high = b.queue[entry + HIGH]
    tail = b.queue[entry + TAIL]
    cell = lowest_bit(~low)
    level = 0  # the top of the stack, which has four words for each copy
    move, end = b.first_move[cell], b.first_move[cell + 1]
    while True:
        if move == end:
            if level == 0:
                return False
            level -= 4
            low = b.stack[level]
            high = b.stack[level + 1]
            move = b.stack[level + 2]
            end = b.stack[level + 3]
            continue
        more_low, more_high = b.moves[2 * move], b.moves[2 * move + 1]
        move += 1
        if (low & more_low) | (high & more_high):  # the copy overlaps a covered cell
            continue
        cell = lowest_bit(~(low | more_low) | (1 << b.depth))  # it is `depth` if the column is full
        if cell == b.depth or level == 4 * (STRIDE - 1):
            if _meet(b, low | more_low, high | more_high, tail, entry):
                return True
        elif not _has_uncoverable_cell(b, low | more_low, high | more_high):
            b.stack[level] = low
            b.stack[level + 1] = high
            b.stack[level + 2] = move
            b.stack[level + 3] = end
            low |= more_low
            high |= more_high
            level += 4
            move, end = b.first_move[cell], b.first_move[cell + 1]


@kernel
def search(band: Band, begin: bool, low: int, high: int, tail: int, states: int, room: int) -> int:
    """Begin a search at the given state, or go on with the last search, and expand up to `states` states.

    Returns FULL once the hash table holds more than `room` states.
    """
    b = pointers(band)
    if begin:
        b.counters[SEARCH] += 1
        b.counters[QUEUED] = 0
        b.counters[LOWEST] = BUCKETS
        for bucket in range(BUCKETS):
            b.buckets[bucket] = -1
        if _meet(b, low, high, tail, -1):
            return ENDS
    for _ in range(states):
        while b.counters[LOWEST] < BUCKETS and b.buckets[b.counters[LOWEST]] < 0:
            b.counters[LOWEST] += 1
        if b.counters[LOWEST] == BUCKETS:  # every successor of these states is among them, or is dead
            b.exhausted[b.counters[SEARCH]] = 1
            return ENDLESS
        if b.counters[HELD] > room:
            return FULL
        entry = b.buckets[b.counters[LOWEST]]
        b.buckets[b.counters[LOWEST]] = b.queue[entry + NEXT]
        b.counters[NODES] += 1
        if _expand(b, entry):
            # This state leads to a live one, so it is live, and so are all its ancestors.
            while entry >= 0:
                at = _slot(b, b.queue[entry + LOW], b.queue[entry + HIGH], b.queue[entry + TAIL])
                b.slots[at + 2] = (LIVE << 32) | b.queue[entry + TAIL]
                entry = b.queue[entry + PARENT]
            return ENDS
    return UNDECIDED


@kernel
def refill(band: Band, old: Words) -> None:
    """Put the slots of a smaller table into this one."""
    b = pointers(band)
    for slot in range(len(old)):
        if old[slot, 2]:
            at = _slot(b, old[slot, 0], old[slot, 1], old[slot, 2] & TAIL_BITS)
            b.slots[at] = old[slot, 0]
            b.slots[at + 1] = old[slot, 1]
            b.slots[at + 2] = old[slot, 2]
