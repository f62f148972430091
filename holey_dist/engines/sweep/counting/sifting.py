"""Dropping the states that leave one of the next 64 cells with no way to be covered. Such states add 0 to a count.

A copy's *anchor* is its first cell. All earlier cells are covered, so any copy that covers one of these 64 cells is
anchored at one of them. In a packing, a state is kept unless it has more such cells than may still stay empty.

The states are tested in blocks, by loops over a block that LLVM turns into vector instructions.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Words
from holey_dist.engines.compile.jit import bit_count, inner, kernel, pointers

BLOCK = 64
# The rows of the scratch space, each with one word for each state of the block. LOW and HIGH are the first two words of
# the profile, and TALLY is the tally. ONCE and TWICE are the cells that at least one copy, and at least two, could
# cover. FORCED is the anchors of forced copies, and CLASHES the cells where a forced copy overlaps another. From FITS
# on, each orientation has a row with the anchors at which it fits.
LOW, HIGH, TALLY, ONCE, TWICE, FORCED, CLASHES, FITS = (row * BLOCK for row in range(8))
ROUNDS = 1  # the rounds of laying forced copies. Further rounds drop too few states to be worth their time
_ZERO, _ONE, _TOP = np.uint64(0), np.uint64(1), np.uint64(63)


class Sifting(NamedTuple):
    """What sifting reads and writes."""

    layer: Words  # the records of the states, which `kernel.py` describes
    states: int  # their number
    profile: int  # the words of a profile
    record: int  # the words of a record
    orientations: int
    n: int  # the most cells that an orientation has
    offsets: Words  # [orientation, cell of the piece]: how many places the cell comes after the anchor
    # Masks of the next 64 cells: first the cells to be covered, then each orientation's legal anchors.
    windows: Words
    stocks: Words  # [orientation, 2]: its member's field of the tally, and the price of a further copy
    spare: int  # if cells may stay empty, the position of the surplus in the tally. Otherwise -1
    scratch: Words


@inner
def _count_covers(sifting: Sifting) -> None:
    """Find the anchors that fit, and the cells that they cover at least once and at least twice."""
    rows = sifting.scratch
    for i in range(BLOCK):
        rows[ONCE + i] = rows[TWICE + i] = _ZERO
    for orientation in range(sifting.orientations):
        fits = FITS + orientation * BLOCK
        for k in range(orientation * sifting.n, (orientation + 1) * sifting.n):
            shift = sifting.offsets[k]
            if shift <= _TOP:  # a cell further away is taken to be free, which can only keep more states
                for i in range(BLOCK):
                    # The high word is shifted by 64 - `shift`, in two steps that are each below 64.
                    blocked = (rows[LOW + i] >> shift) | ((rows[HIGH + i] << _ONE) << (_TOP - shift))
                    rows[fits + i] &= ~blocked
        for k in range(orientation * sifting.n, (orientation + 1) * sifting.n):
            shift = sifting.offsets[k]
            if shift <= _TOP:
                for i in range(BLOCK):
                    rows[TWICE + i] |= rows[ONCE + i] & (rows[fits + i] << shift)
                    rows[ONCE + i] |= rows[fits + i] << shift


@inner
def _lay_forced(sifting: Sifting) -> None:
    """Lay each copy that is the only candidate of a cell. If two such copies overlap, the state is dead."""
    rows = sifting.scratch
    for orientation in range(sifting.orientations):
        fits = FITS + orientation * BLOCK
        for i in range(BLOCK):
            rows[FORCED + i] = _ZERO
        for k in range(orientation * sifting.n, (orientation + 1) * sifting.n):
            shift = sifting.offsets[k]
            if shift <= _TOP:
                for i in range(BLOCK):
                    rows[FORCED + i] |= rows[fits + i] & (~rows[TWICE + i] >> shift)
        for k in range(orientation * sifting.n, (orientation + 1) * sifting.n):
            shift = sifting.offsets[k]
            if shift <= _TOP:
                for i in range(BLOCK):
                    rows[CLASHES + i] |= rows[LOW + i] & (rows[FORCED + i] << shift)
                    rows[LOW + i] |= rows[FORCED + i] << shift
                    rows[HIGH + i] |= (rows[FORCED + i] >> _ONE) >> (_TOP - shift)


@kernel
def sift(arrays: Sifting) -> int:
    """Move the states that may still be completed to the front of the layer, and return their number."""
    sifting: Sifting = pointers(arrays)
    layer = sifting.layer
    rows = sifting.scratch
    record = sifting.record
    kept = 0
    for first in range(0, sifting.states, BLOCK):
        for i in range(BLOCK):
            source = min(first + i, sifting.states - 1) * record  # the last block is filled up with the last state
            rows[LOW + i] = layer[source]
            rows[HIGH + i] = layer[source + 1] if sifting.profile > 1 else _ZERO
            rows[TALLY + i] = layer[source + sifting.profile]
            rows[CLASHES + i] = _ZERO
        for orientation in range(sifting.orientations):
            anchors = sifting.windows[orientation + 1]
            field = sifting.stocks[2 * orientation]
            price = sifting.stocks[2 * orientation + 1]
            for i in range(BLOCK):
                # The tally must allow one more copy of this member. Unlike `or`, the operator `|` needs no branch.
                can_pay = ((rows[TALLY + i] & field) != 0) | (rows[TALLY + i] >= price)
                rows[FITS + orientation * BLOCK + i] = anchors if can_pay else _ZERO
        _count_covers(sifting)
        for _ in range(ROUNDS if sifting.spare < 0 else 0):  # where a cell may stay empty, no copy is forced
            _lay_forced(sifting)
            _count_covers(sifting)
        for i in range(min(BLOCK, sifting.states - first)):
            uncoverable = sifting.windows[0] & ~rows[LOW + i] & ~rows[ONCE + i]
            lost = rows[CLASHES + i] | uncoverable
            spare = rows[TALLY + i] >> np.uint64(sifting.spare) if sifting.spare >= 0 else _ZERO
            if bit_count(np.int64(lost)) <= np.int64(spare):
                for w in range(record):
                    layer[kept * record + w] = layer[(first + i) * record + w]
                kept += 1
    return kept
