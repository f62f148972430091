"""The choices of the search, for a set with counts.

The *items* to cover are the cells and the members of the set, and the search may branch on either. An *entry* is a
placement that fitted when the search began. Each copy that is laid rules out most of the entries, so every level moves
the entries that still fit to the front of one list.

Each member must have a least number of copies. The *surplus* is the number of open cells that those copies will not
cover. A *further* copy, beyond the least number, uses up as much of the surplus as its member's *price* says. In a
packing, each empty cell uses up 1.

The copies of a member are only counted and not told apart, so equal copies are never tried in every order.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import bit_count, inner, lowest_bit

UNBOUNDED = 1 << 30


class Lists(NamedTuple):
    """The arrays of the lists. A choice is a placement, or `~item` for leaving that cell empty."""

    words: int  # the words in a set of items. It is 0 if the set has no counts, and the lists are then not used
    cells: int  # the items with numbers below this are cells, and the other items are members
    masks: Words  # [entry, word] its items: its cells and its member
    owners: Ints  # [entry] its member
    placements: Ints  # [entry] its placement
    entries: Ints  # [placement] its entry
    live: Ints  # all the entries, in an order such that the first sizes[d] still fit at level d
    sizes: Ints  # [level] the number of entries that still fit
    left: Words  # [level, word] the open cells, and the members that lack a copy
    surplus: Ints  # [level] the open cells that the lacking copies will not cover. It is negative at a dead end
    packed: bool  # whether the surplus cells stay empty. Otherwise further copies must cover them
    members: int
    least: Ints  # [member] the number of copies that it still lacks
    prices: Ints  # [member] as in `Tiles.prices`
    laid: Ints  # [level] the member laid there, or -1. But laid[0] is the number of levels that `least` has counted
    single: Words  # [word] the items that at most one further copy may cover
    clash: Words  # [word] the items that the last choice has closed to further copies


def lists_of(
    items: Ints,
    owners: Ints,
    placements: Ints,
    cells: int,
    least: Ints,
    prices: Ints,
    surplus: int,
    packed: bool,
) -> Lists:
    """The lists for a new search. `items` has a row with the cells of each placement."""
    words = (cells + len(least) + 63) // 64
    levels = cells + 1
    masks = np.zeros((len(items), words), np.int64)
    rows = np.arange(len(items))
    for item in (*items.T, cells + owners):
        masks[rows, item >> 6] |= 1 << (item & 63)

    def with_cells(members: np.ndarray) -> np.ndarray:
        """The set of items that has all the cells, and the members that are marked as true."""
        flags = np.zeros(64 * words, bool)
        flags[:cells] = True
        flags[cells : cells + len(members)] = members
        return np.packbits(flags, bitorder="little").view("<i8")

    left = np.empty((levels, words), np.int64)
    left[0] = with_cells(least > 0)
    entries = np.zeros(placements.max(initial=0) + 1, np.int32)
    entries[placements] = rows
    return Lists(
        words=words,
        cells=cells,
        masks=masks.ravel(),
        owners=owners,
        placements=placements,
        entries=entries,
        live=rows.astype(np.int32),
        sizes=np.full(levels, len(items)),
        left=left.ravel(),
        surplus=np.full(levels, surplus),
        packed=packed,
        members=len(least),
        least=least,
        prices=prices,
        laid=np.zeros(levels, np.int64),
        single=with_cells((least == 1) & (prices > surplus)),
        clash=np.zeros(words, np.int64),
    )


_NONE = np.zeros(0, int)
NO_LISTS = lists_of(np.zeros((0, 0), int), _NONE, _NONE, 0, _NONE, _NONE, 0, False)


@inner
def _count_copy(s: Lists, member: int, change: int) -> None:
    """Count one more copy of the member if `change` is 1, or one fewer if it is -1. The member -1 is an empty cell."""
    if member >= 0:
        s.least[member] -= change
        word, shift = divmod(s.cells + member, 64)
        single = np.int64(s.least[member] == 1 and s.prices[member] > s.surplus[0])
        s.single[word] = (s.single[word] & ~(1 << shift)) | (single << shift)


@inner
def _lay(s: Lists, level: int, choice: int) -> None:
    """Work out the items and the surplus that are left after a choice. `clash` gets the items that it closes."""
    # Backtracking does not restore `least`, so first undo the levels that the search has left.
    for undone in range(level, s.laid[0] + 1):
        _count_copy(s, s.laid[undone], -1)
    if choice >= 0:
        entry = s.entries[choice]
        member = s.owners[entry]
        price = s.prices[member] if s.least[member] <= 0 else 0
        for w in range(s.words):
            s.clash[w] = s.masks[entry * s.words + w]
    else:
        empty_cell = ~choice
        member = -1
        price = 1
        for w in range(s.words):
            s.clash[w] = 0
        s.clash[empty_cell >> 6] = 1 << (empty_cell & 63)
    s.laid[0] = level
    s.laid[level] = member
    s.surplus[level] = s.surplus[level - 1] - price
    _count_copy(s, member, 1)
    for w in range(s.words):
        s.left[level * s.words + w] = s.left[(level - 1) * s.words + w] & ~s.clash[w]
    if member < 0:
        return
    # The member's bit was cleared with the cells, but the member may lack or allow further copies.
    word, shift = divmod(s.cells + member, 64)
    lacks_copies = s.least[member] > 0
    allows_copies = lacks_copies or s.prices[member] <= s.surplus[level]
    s.left[level * s.words + word] |= np.int64(lacks_copies) << shift
    s.clash[word] &= ~(np.int64(allows_copies) << shift)
    if price:
        # The surplus has shrunk, so it may no longer pay for a further copy of some members.
        for other in range(s.members):
            word, shift = divmod(s.cells + other, 64)
            is_too_dear = s.least[other] <= 0 and s.prices[other] > s.surplus[level]
            s.clash[word] |= np.int64(is_too_dear) << shift


@inner
def narrow(s: Lists, level: int, choice: int) -> None:
    """Make a level's list of entries from the list of the level above, which has made this choice."""
    _lay(s, level, choice)
    words, masks, live = s.words, s.masks, s.live
    end = 0
    # Both loops move the entries that fit to the front. To avoid a branch, each entry is swapped with the one at `end`,
    # but `end` goes on only if the entry fits.
    if words == 2:
        # The classical puzzles fit in two words. Most of their nodes are dead ends, which this loop detects without
        # counting the ways to cover each item.
        low_clash, high_clash = s.clash[0], s.clash[1]
        low_reached = high_reached = 0  # the items that some fitting entry covers
        for at in range(s.sizes[level - 1]):
            entry = live[at]
            low, high = masks[2 * entry], masks[2 * entry + 1]
            fits = int(((low & low_clash) | (high & high_clash)) == 0)
            low_reached |= low & -fits  # `-fits` is all ones or all zeros
            high_reached |= high & -fits
            live[at], live[end] = live[end], entry
            end += fits
        lost = bit_count(s.left[2 * level] & ~low_reached) + bit_count(s.left[2 * level + 1] & ~high_reached)
        # An item that no entry covers stays uncovered. Only a packing allows that, for at most its surplus of cells.
        may_stay_empty = s.surplus[level] if s.packed else 0
        if lost > may_stay_empty:
            end = 0
            s.surplus[level] = -1
    else:
        for at in range(s.sizes[level - 1]):
            entry = live[at]
            overlap = 0
            for w in range(words):
                overlap |= masks[entry * words + w] & s.clash[w]
            live[at], live[end] = live[end], entry
            end += overlap == 0
    s.sizes[level] = end


@inner
def _fewest(items: int, digits: tuple[int, ...]) -> tuple[int, int]:
    """One of these items that has the least count, and that count. `digits` are bit-sliced, the highest first."""
    ways = 0
    # From the highest digit down, keep the items that have a 0 there, if any do.
    for digit in digits:
        with_zero = items & ~digit
        ways = 2 * ways + (with_zero == 0)
        items = with_zero if with_zero else items
    return lowest_bit(items), ways


@inner
def list_choices(s: Lists, level: int, choices: Ints, end: int) -> int:
    """Append the choices for the item that has the fewest. Returns the new end, or -1 if no item is left."""
    if s.surplus[level] < 0:
        return end
    cell = member = -1  # the cell and the member with the fewest ways so far
    cell_ways = member_ways = UNBOUNDED
    for w in range(s.words):
        items = s.left[level * s.words + w]
        if not items:
            continue
        # Bit i of these words is a binary counter of the ways to cover item i. Once set, `many` stays set.
        d0 = d1 = d2 = d3 = d4 = d5 = many = 0
        for at in range(s.sizes[level]):
            carry = s.masks[s.live[at] * s.words + w]
            d0, carry = d0 ^ carry, d0 & carry
            d1, carry = d1 ^ carry, d1 & carry
            d2, carry = d2 ^ carry, d2 & carry
            d3, carry = d3 ^ carry, d3 & carry
            d4, carry = d4 ^ carry, d4 & carry
            d5, many = d5 ^ carry, many | (d5 & carry)
        # `members` has the bits of this word that come after the last cell.
        cell_bits = max(s.cells - 64 * w, 0)
        members = (-1 << cell_bits) if cell_bits < 64 else 0
        lost = items & ~(d0 | d1 | d2 | d3 | d4 | d5 | many)
        s.surplus[level] -= bit_count(lost)  # a cell that nothing can cover stays empty
        # This is a dead end if a member cannot be laid, or if more cells are lost than may stay empty.
        must_be_covered = members if s.packed else -1
        if (lost & must_be_covered) or s.surplus[level] < 0:
            return end
        items &= ~lost
        s.left[level * s.words + w] = items
        # Branch only on an item that takes one more copy at most. Otherwise its choices would not exclude each other.
        items &= s.single[w]
        digits = (many, d5, d4, d3, d2, d1, d0)
        if items & ~members:
            bit, ways = _fewest(items & ~members, digits)
            if ways < cell_ways:
                cell = 64 * w + bit
                cell_ways = ways
        if items & members:
            bit, ways = _fewest(items & members, digits)
            if ways < member_ways:
                member = 64 * w + bit
                member_ways = ways
    if cell < 0:
        return -1
    # The more cells may stay empty, the less it settles to branch on a cell, so the more we prefer a member.
    spare = s.surplus[level] if s.packed else 0
    item = member if member >= 0 and member_ways < cell_ways * (1 + spare) else cell
    # To avoid a branch, each entry is written to the choices, but counted only if it covers the item.
    for at in range(s.sizes[level]):
        choices[end] = s.placements[s.live[at]]
        end += (s.masks[s.live[at] * s.words + (item >> 6)] >> (item & 63)) & 1
    # A cell has one more choice if it may stay empty.
    if item == cell and spare > 0:
        choices[end] = ~item
        end += 1
    return end
