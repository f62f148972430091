"""The steps of the count by dynamic programming. A state waits in a pool until its first open cell is due.

A state is a record of these numbers, each with its low word first:

    | profile | tally, one word, if the set has counts | ways to get here | one of them, as a trail |

Bit i of the profile is set if the cell i places after the due cell is covered. The profile and the tally are the
state's *key*. The words of the number of ways are its *limbs*. A *trail* records one partial tiling. It is a 1,
followed by one digit for each copy: the orientation that covered the first open cell.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import inner, kernel, lowest_bit, pointers

FULL = -1  # the pool cannot take another state
VACANT = -1  # the entry of `Step.due` for a record that holds no state
_ZERO, _ONE, _TOP = np.uint64(0), np.uint64(1), np.uint64(63)
_MIX = np.uint64(0x9E3779B97F4A7C15)
# The words of a move that follow its profile: its orientation, and then the three numbers of `Tally.moves`.
ORIENTATION, FIELD, ONE_COPY, PRICE = range(4)


class Step(NamedTuple):
    """What the steps read and write. Sizes are in words."""

    cell: int  # the cell that is due
    profile: int  # the size of a profile
    key: int  # the size of a key
    limbs: int  # the size of a number of ways
    record: int  # the size of a whole record
    pool: Words  # the records of the waiting states. Those with equal keys are not merged yet
    due: Ints  # [record of the pool]: the cell that it waits for
    used: int  # the records of the pool after these were never written
    capacity: int  # the most records that the pool can hold
    vacant: Ints  # the records that `gather` found or made vacant
    layer: Words  # the states of this cell, each key once
    slots: Ints  # the hash table: 0, or 1 + the index of a state of the layer


@inner
def _find(step: Step, source: int, mask: int) -> np.int64:
    """The slot that holds the key of a record of the pool, or else the empty slot where it belongs."""
    mixed = _ZERO
    for w in range(step.key):
        mixed = (mixed ^ (mixed >> np.uint64(29)) ^ step.pool[source + w]) * _MIX
    mixed = (mixed ^ (mixed >> np.uint64(32))) * _MIX
    slot = np.int64(mixed >> np.uint64(32)) & mask
    while step.slots[slot]:
        other = (step.slots[slot] - 1) * step.record
        w = 0
        while w < step.key and step.layer[other + w] == step.pool[source + w]:
            w += 1
        if w == step.key:
            break
        slot = (slot + 1) & mask
    return slot


@kernel
def gather(arrays: Step) -> tuple[int, int, np.uint64]:
    """Move the due states from the pool to the layer, adding up those with equal keys.

    Returns the number of states, the number of vacant records, and the bitwise "or" of the counts' top limbs.
    """
    step: Step = pointers(arrays)
    pool = step.pool
    layer = step.layer
    record = step.record
    top_limb = step.key + step.limbs - 1
    vacant = 0
    arriving = 0
    # List the vacant records, and after them the records that are due. Each index is written, but is kept only if the
    # count goes up. That avoids a branch which the processor could not predict.
    for index in range(step.used):
        step.vacant[vacant] = index
        vacant += step.due[index] == VACANT
    for index in range(step.used):
        step.vacant[vacant + arriving] = index
        arriving += step.due[index] == step.cell
    mask = 1
    while mask < 2 * arriving:
        mask = 2 * mask + 1
    for slot in range(mask + 1):
        step.slots[slot] = 0

    states, top = 0, _ZERO
    for index in range(vacant, vacant + arriving):
        step.due[step.vacant[index]] = VACANT
        source = step.vacant[index] * record
        slot = _find(step, source, mask)
        if step.slots[slot]:
            # The layer has this key already, so add the numbers of ways. A sum that is less than a term has a carry.
            target = (step.slots[slot] - 1) * record
            carry = _ZERO
            for w in range(step.key, top_limb + 1):
                partial = pool[source + w] + carry
                layer[target + w] += partial
                carry = np.uint64((partial < carry) | (layer[target + w] < partial))
        else:
            target = states * record
            states += 1
            step.slots[slot] = states
            for w in range(record):
                layer[target + w] = pool[source + w]
        top |= layer[target + top_limb]
    return states, vacant + arriving, top


@kernel
def scatter(arrays: Step, states: int, vacant: int, move_table: Words, digit: int, given: bool) -> int:
    """Cover the due cell of each state in every way, and put the results in the pool. Returns the new `used`, or FULL.

    A row of `move_table` is a copy's profile, its orientation, and its `Tally.moves`. Row 0 lays nothing, and serves to
    pass over a covered cell. `digit` is the number of bits in a digit of a trail. `given` says whether the due cell
    was covered before the count began.
    """
    step: Step = pointers(arrays)
    pool = step.pool
    layer = step.layer
    used = step.used
    trail_start = step.key + step.limbs
    for source in range(0, states * step.record, step.record):
        if given or layer[source] & _ONE:  # the due cell is covered
            first, end = 0, 1
        else:
            first, end = 1, len(move_table)
        tally = layer[source + step.profile] if step.key > step.profile else _ZERO
        for move in range(first, end):
            # A copy is paid for from its member's field of the tally, or from the surplus once that field is 0.
            copies_owed = tally & move_table[move, step.profile + FIELD]
            price = move_table[move, step.profile + (ONE_COPY if copies_owed else PRICE)]
            if tally < price:
                continue
            w = 0
            while w < step.profile and not layer[source + w] & move_table[move, w]:
                w += 1
            if w < step.profile:  # the copy overlaps a covered cell
                continue
            if vacant:
                vacant -= 1
                index = int(step.vacant[vacant])
            elif used < step.capacity:
                index = used
                used += 1
            else:
                return FULL
            # The new state waits for its next open cell, at most 63 cells on. Its profile is shifted to begin there.
            covered = layer[source] | move_table[move, 0] | _ONE
            jump = lowest_bit(np.int64(~covered | (_ONE << _TOP)))
            step.due[index] = step.cell + jump
            target = index * step.record
            shift = np.uint64(jump)
            carry = _ZERO
            for w in range(step.profile - 1, -1, -1):
                word = layer[source + w] | move_table[move, w]
                pool[target + w] = (word >> shift) | carry
                carry = (word << _ONE) << (_TOP - shift)  # a shift by 64 - `shift`, in two steps that are each below 64
            for w in range(step.profile, trail_start):
                pool[target + w] = layer[source + w]
            if price:
                pool[target + step.profile] = tally - price
            # Append the orientation to the trail.
            shift = np.uint64(digit if move else 0)
            carry = move_table[move, step.profile + ORIENTATION]
            for w in range(trail_start, step.record):
                pool[target + w] = (layer[source + w] << shift) | carry
                carry = (layer[source + w] >> _ONE) >> (_TOP - shift)
    return used
