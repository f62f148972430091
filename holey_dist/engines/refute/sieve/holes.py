"""The transparent cells of a holey piece.

A piece of class (n,k) is a polyomino of n + k cells, its hull, without k of them. Several hulls may give one piece, and
a hull may give a piece that fewer cells would connect. So a piece is taken only if its k transparent cells are the
*first connection*: no fewer cells connect it, and no other k cells that do come earlier in reading order.

The search for another connection grows outwards from one visible cell. A connection must hold some cell beside those
that are reached, so each of these is tried in turn, and is left out of the attempts after it. The cells that the search
has added so far are its *trial*. The search keeps to the hull's box. That loses nothing, since a connection that leaves
the box can be pressed into it with fewer cells.

All arrays hold rows of bits, as the lines `ROWS` of a `Growth` do.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import bit_count, inner, lowest_bit
from holey_dist.engines.refute.sieve.growth import COLUMNS, ROWS, STRIDE, TOP, Box, Growth, Ints, flip
from holey_dist.engines.refute.sieve.turns import PITCH
from holey_dist.pieces.large_class import MAX_HULL_CELLS, MAX_SIEVED_HOLES


class Holes(NamedTuple):
    hull: Ints  # [row]
    links: Ints  # the *links*, which are the cells of the hull that may be transparent
    trial: Ints  # [row]: the transparent cells of the other connection, so far
    added: Ints  # the same cells, in order
    reached: Ints  # [row]: the cells that the trial connects to the first visible cell
    # The next two arrays are stacks of pictures, so that the search can go back. Each picture takes PITCH rows. Picture
    # s + 1 belongs to the trial when it has s cells. Picture 0 stays empty, so that the others all have one before.
    near: Ints  # the cells that are reached, and those beside them
    untried: Ints  # the cells of `near` that are not visible, and that the search has yet to try as the next cell


def holes() -> Holes:
    stacked = (MAX_SIEVED_HOLES + 2) * PITCH
    return Holes(
        hull=np.zeros(PITCH, np.int64),
        links=np.zeros(MAX_HULL_CELLS, np.int64),
        trial=np.zeros(PITCH, np.int64),
        added=np.zeros(MAX_SIEVED_HOLES, np.int64),
        reached=np.zeros(PITCH, np.int64),
        near=np.zeros(stacked, np.int64),
        untried=np.zeros(stacked, np.int64),
    )


@inner
def list_links(h: Holes, g: Growth, box: Box, size: int) -> int:
    """Note the hull, list its cells that have two neighbours or more, and return their number.

    Any other cell connects nothing, so it is not a transparent cell of a first connection.
    """
    for row in range(TOP, box.bottom + 1):
        h.hull[row] = g.lines[ROWS + row]
    links = 0
    for place in range(size):
        row, column = g.cells[place] >> 6, g.cells[place] & 63
        beside = g.lines[ROWS + row] & (0b101 << (column - 1))
        above_and_below = g.lines[COLUMNS + column] & (0b101 << (row - 1))
        if bit_count(beside) + bit_count(above_and_below) >= 2:
            h.links[links] = g.cells[place]
            links += 1
    return links


@inner
def flip_links(h: Holes, g: Growth, choice: int) -> None:
    """Make the links whose bits are set in `choice` transparent, or visible again."""
    while choice:
        flip(g, h.links[lowest_bit(choice)])
        choice &= choice - 1


@inner
def next_choice(choice: int) -> int:
    """The next greater number with as many bits set, by Gosper's rule."""
    carried = choice + (choice & -choice)
    return carried | (((choice ^ carried) >> 2) >> lowest_bit(choice))


@inner
def _near(h: Holes, row: int) -> int:
    bits = h.reached[row]
    return bits | (bits << 1) | (bits >> 1) | h.reached[row - 1] | h.reached[row + 1]


@inner
def _connects(h: Holes, g: Growth, bottom: int) -> bool:
    """Work out `reached`, and return whether it holds all the visible cells."""
    for row in range(TOP, bottom + 2):
        h.reached[row] = h.trial[row]
    first = TOP
    while g.lines[ROWS + first] == 0:
        first += 1
    h.reached[first] |= 1 << lowest_bit(g.lines[ROWS + first])
    while True:
        gained = 0
        missed = 0
        for row in range(TOP, bottom + 1):
            bits = _near(h, row) & (g.lines[ROWS + row] | h.trial[row])
            gained |= bits ^ h.reached[row]
            missed |= g.lines[ROWS + row] & ~bits
            h.reached[row] = bits
        if gained == 0:
            return missed == 0


@inner
def _comes_earlier(h: Holes, g: Growth, bottom: int) -> bool:
    """Whether the trial comes before the piece's own transparent cells, in reading order.

    Take the first cell that is in only one of the two sets. The set that has this cell comes earlier.
    """
    for row in range(TOP, bottom + 1):
        transparent = h.hull[row] & ~g.lines[ROWS + row]
        difference = h.trial[row] ^ transparent
        if difference:
            first_difference = difference & -difference  # its lowest bit
            return (first_difference & h.trial[row]) != 0
    return False


@inner
def is_first_connection(h: Holes, g: Growth, box: Box, k: int) -> bool:
    """Whether the k cells that `flip_links` has made transparent are the first connection of the others."""
    inside = (2 << box.right) - (1 << box.left)  # the columns of the box
    for row in range(TOP, box.bottom + 2):
        h.trial[row] = 0
    size = 0  # of the trial
    is_new = True  # whether the trial has just gained a cell, and has not been tested yet
    while size >= 0:
        before, own = size * PITCH, (size + 1) * PITCH
        if is_new:
            if _connects(h, g, box.bottom) and (size < k or _comes_earlier(h, g, box.bottom)):
                return False
            for row in range(TOP, box.bottom + 1):
                h.near[own + row] = _near(h, row) & inside
                fresh = h.near[own + row] & ~h.near[before + row] & ~g.lines[ROWS + row]
                h.untried[own + row] = (h.untried[before + row] | fresh) if size < k else 0
        row = TOP
        while row <= box.bottom and h.untried[own + row] == 0:
            row += 1
        is_new = row <= box.bottom
        if is_new:
            column = lowest_bit(h.untried[own + row])
            h.untried[own + row] ^= 1 << column
            h.trial[row] ^= 1 << column
            h.added[size] = STRIDE * row + column
            size += 1
        else:
            size -= 1
            if size >= 0:
                h.trial[h.added[size] >> 6] ^= 1 << (h.added[size] & 63)
    return True
