"""The eight orientations, or *turns*, of the piece that the lines of a `Growth` hold.

Turns 0 to 3 are read from its rows, and turns 4 to 7, their transposes, from its columns. An odd turn takes the lines
in reverse order. Turn 0 has the leftmost cell of each row in its highest bit, so its rows compare as names do.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import inner, lowest_bit
from holey_dist.engines.refute.sieve.growth import (
    COLUMNS,
    HIGHEST,
    REVERSED_COLUMNS,
    REVERSED_ROWS,
    ROWS,
    TOP,
    Box,
    Growth,
    Ints,
    height_of,
    width_of,
)

PITCH = 32  # the rows that an array sets aside for one shape. No piece of a sieve has that many
FAR = 1 << HIGHEST  # it stands in for the first cell of a row that has none


class Turns(NamedTuple):
    """The orientations, as the tests of a corner and a band use them.

    Those tests take the lowest bit of a row for its leftmost cell, and so see each turn as its mirror image. That does
    no harm, since the mirror images of the eight turns are the same eight turns in another order.
    """

    rows: Ints  # [turn * PITCH + row]
    heights: Ints  # [turn]
    # [turn]: its *lead*, which is its first cell along the antidiagonals, as `64 * (row + column) + row`
    leads: Ints


def turns() -> Turns:
    return Turns(np.zeros(8 * PITCH, np.int64), np.zeros(8, np.int64), np.zeros(8, np.int64))


@inner
def row_of(g: Growth, box: Box, turn: int, row: int) -> int:
    """One row of a turn, as bits. Bit 2 of `turn` transposes the piece, bit 1 mirrors it, and bit 0 flips it."""
    if turn & 4:
        column = box.right - row if turn & 1 else box.left + row
        if turn & 2:
            return g.lines[COLUMNS + column] >> TOP
        return g.lines[REVERSED_COLUMNS + column] >> (HIGHEST - box.bottom)
    line = box.bottom - row if turn & 1 else TOP + row
    if turn & 2:
        return g.lines[ROWS + line] >> box.left
    return g.lines[REVERSED_ROWS + line] >> (HIGHEST - box.right)


@inner
def is_named(g: Growth, box: Box) -> bool:
    """Whether a piece that is no higher than wide lies in the orientation that names it: that of the greatest rows."""
    # The first rows nearly always decide, and comparing them all at once takes few branches.
    first = row_of(g, box, 0, 0)
    greatest_other = max(row_of(g, box, 1, 0), row_of(g, box, 2, 0), row_of(g, box, 3, 0))
    if greatest_other > first:
        return False
    height = height_of(box)
    is_square = height == width_of(box)
    # Turns 1 to 3 need a closer look only if a first row ties. A transpose can give the name only if the box is square.
    first_turn = 1 if greatest_other == first else 4
    end_turn = 8 if is_square else 4
    for turn in range(first_turn, end_turn):
        for row in range(height):
            difference = row_of(g, box, turn, row) - row_of(g, box, 0, row)
            if difference > 0:
                return False
            if difference < 0:
                break
    return True


@inner
def _lead_of(bits: int, row: int) -> int:
    """The first cell of one row, numbered as a lead. An empty row gives a number that is greater than any lead."""
    return 64 * (row + lowest_bit(bits | FAR)) + row


@inner
def _read_four(t: Turns, g: Growth, box: Box, first: int, height: int) -> None:
    """Read the turns from `first` to `first + 3`, which all have this height."""
    lead_0 = lead_1 = lead_2 = lead_3 = FAR
    for row in range(height):
        opposite = height - 1 - row
        plain, mirrored = row_of(g, box, first, row), row_of(g, box, first + 2, row)
        t.rows[first * PITCH + row] = plain
        t.rows[(first + 1) * PITCH + opposite] = plain
        t.rows[(first + 2) * PITCH + row] = mirrored
        t.rows[(first + 3) * PITCH + opposite] = mirrored
        lead_0 = min(lead_0, _lead_of(plain, row))
        lead_1 = min(lead_1, _lead_of(plain, opposite))
        lead_2 = min(lead_2, _lead_of(mirrored, row))
        lead_3 = min(lead_3, _lead_of(mirrored, opposite))
    t.leads[first] = lead_0
    t.leads[first + 1] = lead_1
    t.leads[first + 2] = lead_2
    t.leads[first + 3] = lead_3
    for turn in range(first, first + 4):
        t.heights[turn] = height


@inner
def read_turns(t: Turns, g: Growth, box: Box) -> None:
    """Read all eight turns. Those of a symmetric piece repeat, which costs a search time but changes no answer."""
    _read_four(t, g, box, 0, height_of(box))
    _read_four(t, g, box, 4, width_of(box))


@inner
def _are_equal(t: Turns, one: int, other: int) -> bool:
    if t.heights[one] != t.heights[other]:
        return False
    row = 0
    while row < t.heights[one] and t.rows[one * PITCH + row] == t.rows[other * PITCH + row]:
        row += 1
    return row == t.heights[one]


@inner
def drop_repeats(t: Turns) -> int:
    """Move the distinct turns to the front, in their order, and return their number."""
    distinct = 0
    for turn in range(8):
        earlier = 0
        while earlier < distinct and not _are_equal(t, earlier, turn):
            earlier += 1
        if earlier == distinct:
            for row in range(t.heights[turn]):
                t.rows[distinct * PITCH + row] = t.rows[turn * PITCH + row]
            t.heights[distinct] = t.heights[turn]
            t.leads[distinct] = t.leads[turn]
            distinct += 1
    return distinct


@inner
def fits(t: Turns, turn: int, board: Ints, top: int, left: int) -> bool:
    """Whether a copy with its box at this place avoids the covered cells of the board."""
    overlap = 0
    for row in range(t.heights[turn]):
        overlap |= board[top + row] & (t.rows[turn * PITCH + row] << left)
    return overlap == 0


@inner
def flip_copy(t: Turns, turn: int, board: Ints, top: int, left: int) -> None:
    """Lay a copy on the board, or take it up."""
    for row in range(t.heights[turn]):
        board[top + row] ^= t.rows[turn * PITCH + row] << left
