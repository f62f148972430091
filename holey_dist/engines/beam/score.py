"""How well the rest of a packing will tile: an estimate of the logarithm of the number of ways, summed over open cells.

A cell adds a multiple of the logarithm of its number of candidates. If it has few, it also adds a fitted value for
exactly those candidates. Such a pattern means the same all over every board, and it is in effect a picture of the rim
around the cell.
"""

from typing import Any

import numpy as np

from holey_dist.engines.compile.jit import bit_count, inner, lowest_bit, wrapping_product
from holey_dist.engines.compile.simd import lane_bits, load8

SLOT_BITS = 16  # patterns that hash alike share a value
FEW = 12  # candidates. Values for cells with more made no beam better
URGENT = 4  # a cell with so few candidates is branched on wherever it lies
SLOPE = 0.5  # of the logarithm, which is about what a fit gives
DEAD = -1e30


def logarithms(bits: int) -> np.ndarray:
    """By number of candidates. A covered cell counts as one that nothing is near, so only the rim adds to a score."""
    return (SLOPE * np.log(np.array([bits, *range(1, 65)]) / bits)).astype(np.float32)


@inner
def _slot(candidates: int) -> int:
    """Slot 0 is that of no pattern, and its value stays 0."""
    few = (bit_count(candidates) - FEW - 1) >> 63
    return wrapping_product(candidates, 0x2545F4914F6CDD1D) >> 64 - SLOT_BITS & (1 << SLOT_BITS) - 1 & few


@inner
def gain(layout: Any, s: Any, placement: int) -> tuple[float, int]:
    """What laying the placement adds to the score, or DEAD if it leaves a cell with no candidate.

    With it comes a bit for each block, modulo 64, in which it makes a cell urgent.
    """
    first, last = layout.starts[placement], layout.starts[placement + 1]
    for stroke in range(first, last):
        before = load8(s.cells, layout.strokes[3 * stroke])
        after = before & load8(layout.masks, layout.strokes[3 * stroke + 1])
        changed = lane_bits(after != before)
        if lane_bits(after == 0) & changed != layout.strokes[3 * stroke + 2]:
            return DEAD, 0
        s.changed[stroke - first] = changed
    total, urgent = np.float32(0), 0
    for eight in range(0, last - first, 8):  # one loop over the changed cells of eight strokes mispredicts less
        lanes = s.changed_words[eight >> 3] & ~(-2 << 8 * min(last - first - eight, 8) - 1)
        while lanes:
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            stroke = 3 * (first + eight + (lane >> 3))
            cell = layout.strokes[stroke] + (lane & 7)
            was = s.cells[cell]
            now = was & layout.masks[layout.strokes[stroke + 1] + (lane & 7)]
            total += (s.logs[bit_count(now)] - s.logs[bit_count(was)]) + (s.values[_slot(now)] - s.values[_slot(was)])
            urgent |= ((bit_count(now) <= URGENT) & (now != 0)) << (cell >> 3 & 63)
    return float(total), urgent


@inner
def note_patterns(layout: Any, s: Any, placement: int, at: int) -> int:
    """List the patterns that the placement would change, each with the share of its candidates that it would lose."""
    for stroke in range(layout.starts[placement] * 3, layout.starts[placement + 1] * 3, 3):
        block, mask = layout.strokes[stroke], layout.strokes[stroke + 1]
        before = load8(s.cells, block)
        lanes = lane_bits(before & load8(layout.masks, mask) != before)
        while lanes and at < s.notebook:
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            was = s.cells[block + lane]
            s.slots[at], s.shares[at] = _slot(was), 1 - bit_count(was & layout.masks[mask + lane]) / bit_count(was)
            at += s.slots[at] != 0
    return at
