"""One step of the count by dynamic programming: from the layer before a cell to the layer after it.

A layer is a flat array of records, each of three numbers of several words, low word first:

    | profile: bit i is set when the cell i ahead is covered | tilings that lead here | one of them, as a trail |

A trail has one octal digit per copy: the orientation that covered the first open cell.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.jit import inner, kernel, pointers

FULL = -1  # the next layer does not fit
_ONE, _TOP = np.uint64(1), np.uint64(63)
_MIX = np.uint64(0x9E3779B97F4A7C15)


class Step(NamedTuple):
    """What a step reads and writes. Sizes are in words."""

    layer: np.ndarray
    states: int
    profile: int
    limbs: int
    trail: int
    moves: np.ndarray  # per move, a profile and an orientation; the first is the empty move, for a covered cell
    move_count: int
    given: bool  # the cell belongs to a copy of the prefix, so every state passes over it
    following: np.ndarray
    capacity: int  # of `following`, in states
    slots: np.ndarray  # the hash table: 0, or 1 + the index of a state of `following`


@inner
def _moves(step: Step, source: int) -> tuple[int, int]:
    """The range of moves open to a state."""
    return (0, 1) if step.given or step.layer[source] & _ONE else (1, step.move_count)


@inner
def _fits(step: Step, source: int, move: int) -> bool:
    clash = np.uint64(0)
    for w in range(step.profile):
        clash |= step.layer[source + w] & step.moves[move * (step.profile + 1) + w]
    return clash == 0


@inner
def _find(step: Step, target: int, mask: int) -> int:
    """The slot that holds the profile at `target`, or else the empty slot where it belongs."""
    mixed = np.uint64(0)
    for w in range(step.profile):
        mixed = (mixed ^ (mixed >> np.uint64(29)) ^ step.following[target + w]) * _MIX
    slot = np.int64(((mixed ^ (mixed >> np.uint64(32))) * _MIX) >> np.uint64(32)) & mask
    while step.slots[slot]:
        other, difference = (step.slots[slot] - 1) * (step.profile + step.limbs + step.trail), np.uint64(0)
        for w in range(step.profile):
            difference |= step.following[other + w] ^ step.following[target + w]
        if difference == 0:
            break
        slot = (slot + 1) & mask
    return slot


@kernel
def advance(arrays: Step) -> tuple[int, bool]:
    """Fill `following`. Returns its number of states or FULL, and whether its counts need another limb.

    A profile has at most one parent per move, and there are at most 9 moves. So if the top 4 bits of every count are
    clear, no sum overflows.
    """
    step = pointers(arrays)
    layer, following, counts, trail = step.layer, step.following, step.profile, step.profile + step.limbs
    record = trail + step.trail
    children = 0
    for source in range(0, step.states * record, record):
        for move in range(*_moves(step, source)):
            children += _fits(step, source, move)
    mask = 1
    while mask < 2 * min(children, step.capacity):
        mask = 2 * mask + 1
    for slot in range(mask + 1):
        step.slots[slot] = 0

    states, top = 0, np.uint64(0)
    for source in range(0, step.states * record, record):
        for move in range(*_moves(step, source)):
            if not _fits(step, source, move):
                continue
            if states == step.capacity:
                return FULL, False
            target, carry = states * record, np.uint64(0)
            for w in range(step.profile - 1, -1, -1):  # lay the copy, and move on by one cell
                word = layer[source + w] | step.moves[move * (step.profile + 1) + w]
                following[target + w], carry = (word >> _ONE) | carry, word << _TOP
            slot = _find(step, target, mask)
            if step.slots[slot]:
                target, carry = (step.slots[slot] - 1) * record, np.uint64(0)
                for w in range(counts, trail):
                    partial = layer[source + w] + carry
                    following[target + w] += partial
                    carry = np.uint64((partial < carry) | (following[target + w] < partial))
            else:
                states += 1
                step.slots[slot] = states
                for w in range(counts, trail):
                    following[target + w] = layer[source + w]
                shift, carry = np.uint64(3 if move else 0), step.moves[move * (step.profile + 1) + step.profile]
                for w in range(trail, record):
                    following[target + w] = (layer[source + w] << shift) | carry
                    carry = layer[source + w] >> _ONE >> (_TOP - shift)
            top |= following[target + trail - 1]
    return states, top >> np.uint64(60) != 0
