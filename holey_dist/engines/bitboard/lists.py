"""The choices for a set with one of each piece. A piece is an item to cover, as a cell is, and may be branched on.

Each copy laid rules out most of the other placements, so every level keeps a list of those that are left.
"""

from typing import Any, NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import inner, lowest_bit


class Lists(NamedTuple):
    words: int  # of a set of items; 0 where there are any number of each piece
    masks: Any  # [entry, word] its cells and its piece
    placements: Any  # [entry]
    entries: Any  # [placement] the inverse
    left: Any  # [level, word] the items that are not covered
    live: Any  # the entries of every level, end to end
    starts: Any  # level d has live[starts[d]:starts[d + 1]]


def lists_of(items: list[list[int]], placements: np.ndarray, size: int, wanted: list[int], levels: int) -> Lists:
    """`items` are those of each placement, and `wanted` those to cover."""
    words = max(wanted, default=0) // 64 + 1 if levels else 0

    def packed(rows: list[list[int]]) -> np.ndarray:
        data = b"".join(sum(1 << item for item in row).to_bytes(8 * words, "little") for row in rows)
        return np.frombuffer(data, "<i8").copy()

    entries, live = np.zeros(size, np.int32), np.empty((levels + 1) * len(items) + 1, np.int32)
    entries[placements] = live[: len(items)] = np.arange(len(items))
    starts = np.array([0, len(items), *[0] * levels])
    return Lists(words, packed(items), placements, entries, packed([wanted] * (levels + 1)), live, starts)


@inner
def narrow(s: Lists, level: int, placement: int) -> None:
    """Make a level's list from that of the level above, which has laid this placement."""
    laid, end = s.entries[placement] * s.words, s.starts[level]
    for w in range(s.words):
        s.left[level * s.words + w] = s.left[(level - 1) * s.words + w] & ~s.masks[laid + w]
    words, masks, live = s.words, s.masks, s.live
    if words == 2:  # the classical puzzles. Most of their nodes are dead ends, which this loop sees without counting
        low, high, low_reached, high_reached = masks[laid], masks[laid + 1], 0, 0
        for at in range(s.starts[level - 1], end):
            entry = live[at]
            fits = np.int64(masks[2 * entry] & low | masks[2 * entry + 1] & high == 0)
            low_reached, high_reached = (
                low_reached | masks[2 * entry] & -fits,
                high_reached | masks[2 * entry + 1] & -fits,
            )
            live[end] = entry
            end += fits
        if s.left[2 * level] & ~low_reached | s.left[2 * level + 1] & ~high_reached:
            end = s.starts[level]
    else:
        for at in range(s.starts[level - 1], end):
            entry, overlap = live[at], 0
            for w in range(words):
                overlap |= masks[entry * words + w] & masks[laid + w]
            live[end] = entry
            end += overlap == 0
    s.starts[level + 1] = end


@inner
def list_choices(s: Lists, level: int, choices: Any, end: int) -> int:
    """Append the placements on the item that has the fewest. Returns the new end, or -1 if all items are covered."""
    fewest, word, item = 1 << 30, -1, 0
    for w in range(s.words):
        items = s.left[level * s.words + w]
        if items:
            # Bit i of these is a binary counter of the ways to cover item i; `many` sticks.
            d0 = d1 = d2 = d3 = d4 = d5 = many = 0
            for at in range(s.starts[level], s.starts[level + 1]):
                carry = s.masks[s.live[at] * s.words + w]
                d0, carry = d0 ^ carry, d0 & carry
                d1, carry = d1 ^ carry, d1 & carry
                d2, carry = d2 ^ carry, d2 & carry
                d3, carry = d3 ^ carry, d3 & carry
                d4, carry = d4 ^ carry, d4 & carry
                d5, many = d5 ^ carry, many | d5 & carry
            ways = 0
            for digit in (many, d5, d4, d3, d2, d1, d0):
                ways = 2 * ways + (items & ~digit == 0)
                items = items & ~digit if items & ~digit else items
            if ways == 0:
                return end
            if ways < fewest:
                fewest, word, item = ways, w, 1 << lowest_bit(items)
    if word < 0:
        return -1
    for at in range(s.starts[level], s.starts[level + 1]):
        choices[end] = s.placements[s.live[at]]
        end += s.masks[s.live[at] * s.words + word] & item != 0
    return end
