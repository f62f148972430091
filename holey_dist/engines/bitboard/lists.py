"""The choices for a set with counts. Cells and members are the items to cover, and either may be branched on.

Each copy laid rules out most of the other placements, so every level keeps those that are left at the front of one
list. A member only counts its copies, so equal ones are never tried in each order.
"""

from typing import Any, NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import bit_count, inner, lowest_bit

UNBOUNDED = 1 << 30


class Lists(NamedTuple):
    """A choice below 0 is `~item`: that cell stays empty."""

    words: int  # of a set of items; 0 where there are any number of each piece
    cells: int  # the items below this are cells, and the others members
    masks: Any  # [entry, word] its cells and its member
    owners: Any  # [entry] its member
    placements: Any  # [entry]
    entries: Any  # [placement] the inverse
    live: Any  # the entries. Level d has the first sizes[d]
    sizes: Any  # [level]
    left: Any  # [level, word] the open cells, and the members that lack a copy
    spare: Any  # [level] how many of the open cells may stay empty
    least: Any  # [member] of its further copies
    most: Any  # [member]
    laid: Any  # the number of levels that `least` and `most` take in, and then the member of each, or -1
    single: Any  # [word] the items that at most one further copy may cover
    clash: Any  # [word] scratch


def lists_of(
    items: np.ndarray, owners: np.ndarray, placements: np.ndarray, limits: np.ndarray, cells: int, spare: int
) -> Lists:
    """`items` are the cells of each placement, and `limits` the least and the most copies of each member."""
    words, levels = -(-(cells + len(limits)) // 64), cells + 1
    masks, rows = np.zeros((len(items), words), np.int64), np.arange(len(items))
    for item in (*items.T, cells + owners):
        masks[rows, item >> 6] |= 1 << (item & 63)

    def with_cells(members: np.ndarray) -> np.ndarray:
        flags = np.zeros(64 * words, bool)
        flags[:cells], flags[cells : cells + len(members)] = True, members
        return np.packbits(flags, bitorder="little").view("<i8")

    least, most = limits.T.copy()
    left, entries = np.empty((levels, words), np.int64), np.zeros(placements.max(initial=0) + 1, np.int32)
    left[0], entries[placements] = with_cells(least > 0), rows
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
        spare=np.full(levels, spare),
        least=least,
        most=most,
        laid=np.zeros(levels, np.int64),
        single=with_cells(most == 1),
        clash=np.zeros(words, np.int64),
    )


NO_LISTS = lists_of(np.zeros((0, 0), int), np.zeros(0, int), np.zeros(0, int), np.zeros((0, 2), int), 0, 0)


@inner
def _count_copy(s: Lists, member: int, change: int) -> None:
    if member >= 0:
        s.least[member] -= change
        s.most[member] -= change
        word, shift = divmod(s.cells + member, 64)
        s.single[word] = s.single[word] & ~(1 << shift) | np.int64(s.most[member] == 1) << shift


@inner
def _lay(s: Lists, level: int, choice: int) -> None:
    """Set the level's items, and in `clash` those that no further copy may have."""
    for undone in range(level, s.laid[0] + 1):
        _count_copy(s, s.laid[undone], -1)
    entry, member = (s.entries[choice], s.owners[s.entries[choice]]) if choice >= 0 else (0, -1)
    s.laid[0], s.laid[level], s.spare[level] = level, member, s.spare[level - 1] - (choice < 0)
    _count_copy(s, member, 1)
    for w in range(s.words):
        s.clash[w] = s.masks[entry * s.words + w] if choice >= 0 else np.int64(~choice >> 6 == w) << (~choice & 63)
        s.left[level * s.words + w] = s.left[(level - 1) * s.words + w] & ~s.clash[w]
    if member >= 0:
        word, shift = divmod(s.cells + member, 64)
        s.left[level * s.words + word] |= np.int64(s.least[member] > 0) << shift
        s.clash[word] &= ~(np.int64(s.most[member] > 0) << shift)


@inner
def narrow(s: Lists, level: int, choice: int) -> None:
    """Make a level's list from that of the level above, which has made this choice."""
    _lay(s, level, choice)
    words, masks, live, end = s.words, s.masks, s.live, 0
    if words == 2:  # the classical puzzles. Most of their nodes are dead ends, which this loop sees without counting
        low, high, low_reached, high_reached = s.clash[0], s.clash[1], 0, 0
        for at in range(s.sizes[level - 1]):
            entry = live[at]
            fits: Any = np.int64(masks[2 * entry] & low | masks[2 * entry + 1] & high == 0)
            low_reached |= masks[2 * entry] & -fits
            high_reached |= masks[2 * entry + 1] & -fits
            live[at], live[end] = live[end], entry
            end += fits
        lost = bit_count(s.left[2 * level] & ~low_reached) + bit_count(s.left[2 * level + 1] & ~high_reached)
        if lost > s.spare[level]:
            end, s.spare[level] = 0, -1
    else:
        for at in range(s.sizes[level - 1]):
            entry, overlap = live[at], 0
            for w in range(words):
                overlap |= masks[entry * words + w] & s.clash[w]
            live[at], live[end] = live[end], entry
            end += overlap == 0
    s.sizes[level] = end


@inner
def _fewest(items: int, digits: tuple[int, ...]) -> tuple[int, int]:
    """Of these items, one with the least count, and that count."""
    ways = 0
    for digit in digits:
        ways = 2 * ways + (items & ~digit == 0)
        items = items & ~digit if items & ~digit else items
    return lowest_bit(items), ways


@inner
def list_choices(s: Lists, level: int, choices: Any, end: int) -> int:
    """Append the choices for the item that has the fewest. Returns the new end, or -1 if no item is left."""
    if s.spare[level] < 0:
        return end
    cell, cell_ways, member, member_ways = -1, UNBOUNDED, -1, UNBOUNDED
    for w in range(s.words):
        items = s.left[level * s.words + w]
        if not items:
            continue
        # Bit i of these is a binary counter of the ways to cover item i; `many` sticks.
        d0 = d1 = d2 = d3 = d4 = d5 = many = 0
        for at in range(s.sizes[level]):
            carry = s.masks[s.live[at] * s.words + w]
            d0, carry = d0 ^ carry, d0 & carry
            d1, carry = d1 ^ carry, d1 & carry
            d2, carry = d2 ^ carry, d2 & carry
            d3, carry = d3 ^ carry, d3 & carry
            d4, carry = d4 ^ carry, d4 & carry
            d5, many = d5 ^ carry, many | d5 & carry
        members = -1 << max(s.cells - 64 * w, 0) if s.cells - 64 * w < 64 else 0
        lost = items & ~(d0 | d1 | d2 | d3 | d4 | d5 | many)
        s.spare[level] -= bit_count(lost)  # a cell that nothing can cover stays empty
        if lost & members or s.spare[level] < 0:
            return end
        s.left[level * s.words + w] = items = items & ~lost
        # Only where one copy covers an item do its choices exclude each other.
        items, digits = items & s.single[w], (many, d5, d4, d3, d2, d1, d0)
        if items & ~members:
            bit, ways = _fewest(items & ~members, digits)
            cell, cell_ways = (64 * w + bit, ways) if ways < cell_ways else (cell, cell_ways)
        if items & members:
            bit, ways = _fewest(items & members, digits)
            member, member_ways = (64 * w + bit, ways) if ways < member_ways else (member, member_ways)
    if cell < 0:
        return -1
    # The more cells may stay empty, the less the choices for a cell settle.
    item = member if member >= 0 and member_ways < cell_ways * (1 + s.spare[level]) else cell
    for at in range(s.sizes[level]):
        choices[end] = s.placements[s.live[at]]
        end += s.masks[s.live[at] * s.words + (item >> 6)] >> (item & 63) & 1
    choices[end] = ~item
    return end + (item == cell and s.spare[level] > 0)
