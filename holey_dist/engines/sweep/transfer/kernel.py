"""The compiled loops of the transfer matrices.

A state is stored as its *profile*, in which bit i is set if the cell i places after the present one is covered. An
*option* is the profile of a copy that begins at the present cell.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Flags, Ints, Words
from holey_dist.engines.compile.jit import inner, kernel, pointers

PASS = -1  # in place of an option: the cell was covered already
DIGIT = 48  # the bits of a count that one word holds. The other bits leave room for many sums before a carry
_ZERO, _ONE, _TOP = np.uint64(0), np.uint64(1), np.uint64(63)
_MIX = np.uint64(0xD6E8FEB86659FD93)


class Table(NamedTuple):
    """The states of one layer, with a hash table over them."""

    words: int  # in one profile
    profiles: Words  # [state, word]
    slots: Ints  # the hash table. A slot holds 1 + the number of a state, or 0 if it is free
    mask: int  # the number of slots, less 1


@inner
def _state_of(table: Table, new: int) -> int:
    """The first state that has the same profile as state `new`. If there is none, `new` is entered and returned."""
    mixed = _ZERO
    for at in range(new * table.words, (new + 1) * table.words):
        mixed = (mixed ^ table.profiles[at]) * _MIX
        mixed ^= mixed >> np.uint64(32)
    slot = np.int64((mixed * _MIX) >> np.uint64(33)) & table.mask
    while table.slots[slot]:
        old = table.slots[slot] - 1
        differs = _ZERO
        for w in range(table.words):
            differs |= table.profiles[old * table.words + w] ^ table.profiles[new * table.words + w]
        if not differs:
            return int(old)
        slot = (slot + 1) & table.mask
    table.slots[slot] = new + 1
    return new


@kernel
def index(arrays: Table, states: int) -> None:
    """Enter the first `states` profiles in an empty hash table."""
    table: Table = pointers(arrays)
    for state in range(states):
        _state_of(table, state)


@kernel
def expand(
    parents: Words,
    options: Words,
    ahead: Words,
    needed: int,
    arrays: Table,
    states: int,
    edges: Ints,
) -> tuple[int, int]:
    """Cover the present cell of each parent in every way. Returns the new number of states, and the number of edges.

    An edge is (parent, child, option). A child is dropped if one of the `needed` cells is open, and none of the options
    `ahead` that cover this cell fits. Such a child leads to no tiling.
    """
    table: Table = pointers(arrays)
    words = table.words
    made = 0
    for parent in range(len(parents)):
        if parents[parent, 0] & _ONE:  # the present cell is covered
            first, end = PASS, 0
        else:
            first, end = 0, len(options)
        for option in range(first, end):
            # Write the child after the last state. Its profile is shifted on by one cell.
            clash = carry = _ZERO
            for w in range(words - 1, -1, -1):
                laid = _ZERO if option == PASS else options[option, w]
                clash |= parents[parent, w] & laid
                word = parents[parent, w] | laid
                table.profiles[states * words + w] = (word >> _ONE) | carry
                carry = word << _TOP
            if clash:
                continue
            if option != PASS:
                covered = table.profiles[states * words]
                coverable = covered
                for other in range(len(ahead)):
                    coverable |= _ZERO if ahead[other] & covered else ahead[other]
                if np.uint64(needed) & ~coverable:
                    continue
            child = _state_of(table, states)
            states += child == states  # the child is kept only if it is new
            edges[made, 0] = parent
            edges[made, 1] = child
            edges[made, 2] = option
            made += 1
    return states, made


@kernel
def push(edges: Ints, digits: Words, reached: Flags, sums: Words, is_child_reached: Flags) -> int:
    """Add each reached parent's count to its child's, without carries. Returns the number of additions.

    `digits` and `reached` belong to the parents, and `sums` and `is_child_reached` to the children. The digits of a
    state that is not reached are arbitrary.
    """
    added = 0
    for edge in range(len(edges)):
        parent, child = edges[edge, 0], edges[edge, 1]
        if reached[parent]:
            source, target = digits[parent], sums[child]
            added += 1
            if is_child_reached[child]:
                for place in range(len(source)):
                    target[place] += source[place]
            else:
                is_child_reached[child] = True
                for place in range(len(source)):
                    target[place] = source[place]
    return added


@kernel
def carry(digits: Words, reached: Flags) -> bool:
    """Do the carries, so that every digit is below 2**DIGIT.

    Returns whether the last digit of any count is now in use.
    """
    last = _ZERO
    for state in range(len(digits)):
        if not reached[state]:
            continue
        carried = _ZERO
        for place in range(digits.shape[1]):
            carried += digits[state, place]
            digits[state, place] = carried & np.uint64((1 << DIGIT) - 1)
            carried >>= np.uint64(DIGIT)
        last |= digits[state, -1]
    return bool(last)


@kernel
def mark_ancestors(parents: Ints, marked: Flags) -> None:
    """Mark all the ancestors of the marked nodes, in a tree whose nodes come after their parents."""
    for node in range(len(parents) - 1, 0, -1):
        marked[parents[node]] |= marked[node]


@inner
def _inverse(residue: int, prime: int) -> int:
    """The inverse of a residue modulo a prime. By Fermat's little theorem, it is residue**(prime - 2)."""
    inverse = 1
    power = residue
    exponent = prime - 2
    while exponent:
        if exponent & 1:
            inverse = inverse * power % prime
        power = power * power % prime
        exponent >>= 1
    return inverse


@kernel
def massey(terms: Ints, prime: int, polynomials: Ints) -> int:
    """Find the shortest linear recurrence of the terms modulo a prime, by Berlekamp and Massey's method.

    Returns its order, and leaves its connection polynomial in row 0 of `polynomials`, which must be three rows of
    zeros. See Massey, "Shift-register synthesis and BCH decoding" (1969).
    """
    current = polynomials[0]
    before = polynomials[1]  # the connection polynomial before the order last grew
    spare = polynomials[2]
    current[0] = 1
    before[0] = 1
    order = 0
    shift = 1  # the terms since the order last grew
    inverse = 1  # of the discrepancy at that time
    for n in range(len(terms)):
        discrepancy = 0
        for i in range(order + 1):
            discrepancy += current[i] * terms[n - i] % prime
        discrepancy %= prime
        grows = discrepancy != 0 and 2 * order <= n
        if grows:
            for i in range(order + 1):
                spare[i] = current[i]
        if discrepancy != 0:
            factor = (prime - discrepancy) * inverse % prime
            for i in range(shift, max(order, n + 1 - order) + 1):
                current[i] = (current[i] + factor * before[i - shift]) % prime
        shift += 1
        if grows:
            for i in range(order + 1):
                before[i] = spare[i]
            order = n + 1 - order
            shift = 1
            inverse = _inverse(discrepancy, prime)
    return order
