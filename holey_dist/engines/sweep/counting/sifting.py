"""Dropping the states that leave one of the next 64 cells with no way to be covered. Such states add 0 to a count.

A copy's *anchor* is its first cell. All earlier cells are covered, so any copy that covers one of these 64 cells is
anchored at one of them. In a packing, a state is kept unless it has more such cells than may still stay empty.

The states are tested in blocks, by loops over a block that LLVM turns into vector instructions.
"""

from typing import Any, NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import bit_count, inner, kernel, pointers

BLOCK = 64
# The rows of the scratch space, each with one word for each state of the block. LOW and HIGH are the first two words of
# the profile. ONCE and TWICE are the cells that have at least one candidate and at least two. FORCED is the anchors of
# forced copies, and CLAIMED the cells where a forced copy overlaps another. From FITS on, each orientation has a row
# with the anchors at which it fits.
LOW, HIGH, TALLY, ONCE, TWICE, FORCED, CLAIMED, FITS = (row * BLOCK for row in range(8))
ROUNDS = 1  # the rounds of laying forced copies. Further rounds drop too few states to be worth their time
_ZERO, _ONE, _TOP = np.uint64(0), np.uint64(1), np.uint64(63)


class Sifting(NamedTuple):
    """What sifting reads and writes. Sizes are in words."""

    layer: np.ndarray
    states: int
    profile: int
    record: int
    orientations: int
    n: int
    offsets: np.ndarray  # [orientation, cell of the piece] from the anchor
    # Masks of the next 64 cells: first the cells to be covered, then each orientation's legal anchors.
    windows: np.ndarray
    stocks: np.ndarray  # [orientation] its member's field of the tally, and the price of a further copy
    spare: int  # the shift of the tally's surplus, if cells may stay empty; else -1
    scratch: np.ndarray


@inner
def _count_covers(sifting: Sifting) -> None:
    """Find the anchors that fit, and the cells that they cover at least once and at least twice."""
    rows = sifting.scratch
    for i in range(BLOCK):
        rows[ONCE + i] = rows[TWICE + i] = _ZERO
    for o in range(sifting.orientations):
        fits = FITS + o * BLOCK
        for k in range(o * sifting.n, (o + 1) * sifting.n):
            shift = sifting.offsets[k]
            if shift <= _TOP:  # a cell further away is taken to be free, which can only keep more states
                for i in range(BLOCK):
                    rows[fits + i] &= ~((rows[LOW + i] >> shift) | (rows[HIGH + i] << _ONE << (_TOP - shift)))
        for k in range(o * sifting.n, (o + 1) * sifting.n):
            shift = sifting.offsets[k]
            if shift <= _TOP:
                for i in range(BLOCK):
                    rows[TWICE + i] |= rows[ONCE + i] & (rows[fits + i] << shift)
                    rows[ONCE + i] |= rows[fits + i] << shift


@inner
def _lay_forced(sifting: Sifting) -> None:
    """Lay each copy that is the only candidate of a cell. If two such copies overlap, the state is dead."""
    rows = sifting.scratch
    for o in range(sifting.orientations):
        fits = FITS + o * BLOCK
        for i in range(BLOCK):
            rows[FORCED + i] = _ZERO
        for k in range(o * sifting.n, (o + 1) * sifting.n):
            shift = sifting.offsets[k]
            if shift <= _TOP:
                for i in range(BLOCK):
                    rows[FORCED + i] |= rows[fits + i] & (~rows[TWICE + i] >> shift)
        for k in range(o * sifting.n, (o + 1) * sifting.n):
            shift = sifting.offsets[k]
            if shift <= _TOP:
                for i in range(BLOCK):
                    rows[CLAIMED + i] |= rows[LOW + i] & (rows[FORCED + i] << shift)
                    rows[LOW + i] |= rows[FORCED + i] << shift
                    rows[HIGH + i] |= rows[FORCED + i] >> _ONE >> (_TOP - shift)


@kernel
def sift(arrays: Sifting) -> Any:
    """Move the states that may live to the front of the layer, and return their number."""
    sifting: Sifting = pointers(arrays)
    layer, rows, record, kept = sifting.layer, sifting.scratch, sifting.record, 0
    for first in range(0, sifting.states, BLOCK):
        for i in range(BLOCK):
            source = min(first + i, sifting.states - 1) * record
            rows[LOW + i], rows[HIGH + i] = layer[source], layer[source + 1] if sifting.profile > 1 else _ZERO
            rows[TALLY + i], rows[CLAIMED + i] = layer[source + sifting.profile], _ZERO
        for o in range(sifting.orientations):
            anchors, field, price = sifting.windows[o + 1], sifting.stocks[2 * o], sifting.stocks[2 * o + 1]
            for i in range(BLOCK):
                rows[FITS + o * BLOCK + i] = (
                    anchors if (rows[TALLY + i] & field != 0) | (rows[TALLY + i] >= price) else _ZERO
                )
        _count_covers(sifting)
        for _ in range(ROUNDS if sifting.spare < 0 else 0):  # where a cell may stay empty, no copy is forced
            _lay_forced(sifting)
            _count_covers(sifting)
        for i in range(min(BLOCK, sifting.states - first)):
            lost = rows[CLAIMED + i] | (sifting.windows[0] & ~rows[LOW + i] & ~rows[ONCE + i])
            spare = rows[TALLY + i] >> np.uint64(sifting.spare) if sifting.spare >= 0 else _ZERO
            if bit_count(np.int64(lost)) <= np.int64(spare):
                for w in range(record):
                    layer[kept * record + w] = layer[(first + i) * record + w]
                kept += 1
    return kept
