"""The compiled sieve: the walk through the polyominoes of one part, and the order of the tests of each piece."""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import inner, kernel, outline, pointers
from holey_dist.engines.refute.sieve.band import Band, band_fails
from holey_dist.engines.refute.sieve.corner import Corner, corner_fails
from holey_dist.engines.refute.sieve.growth import (
    Box,
    Growth,
    Ints,
    add_next,
    box_with,
    flip,
    height_of,
    take_back,
    width_of,
)
from holey_dist.engines.refute.sieve.holes import Holes, flip_links, is_first_connection, list_links, next_choice
from holey_dist.engines.refute.sieve.turns import PITCH, Turns, drop_repeats, is_named, read_turns, row_of
from holey_dist.pieces.large_class import LargeClass
from holey_dist.questions.kinds.sieve import BAND_DEPTHS

# The most copies that a search of the corner may lay: before the bands are tried, and after them.
QUICK_COPIES, THOROUGH_COPIES = 300, 100_000
MOST_SURVIVORS = 1 << 14  # of one call of the kernel

SIZE, CORES, PIECES, SURVIVORS = range(4)  # the entries of `Part.tally`


class Part(NamedTuple):
    """One part of a class, and what the kernel has found in it."""

    hull_cells: int
    k: int  # the number of transparent cells in a hull
    core_cells: int
    parts: int
    remainder: int  # the part has the cores whose weights leave this remainder on division by `parts`
    tally: Ints  # the cells of the polyomino so far, the part's cores that were reached, the pieces, and the survivors
    survivors: Ints  # [survivor, row], with PITCH rows for each. Survivors that find no room are only counted


def part_of_class(subject: LargeClass, number: int) -> Part:
    tally, survivors = np.zeros(4, np.int64), np.empty((MOST_SURVIVORS, PITCH), np.int64)
    return Part(subject.hull_cells, subject.k, subject.core_cells, len(subject.parts), number - 1, tally, survivors)


@outline
def _test_thoroughly(p: Part, t: Turns, c: Corner, b: Band, span: int) -> None:
    """Record the piece as a survivor, unless it fails in a band or in a longer search of the corner."""
    turn_count = drop_repeats(t)
    for depth in BAND_DEPTHS:
        if band_fails(b, t, turn_count, span, depth):
            return
    if corner_fails(c, t, turn_count, THOROUGH_COPIES):
        return
    place = p.tally[SURVIVORS]
    p.tally[SURVIVORS] += 1
    if place < MOST_SURVIVORS:
        for row in range(PITCH):
            p.survivors[place * PITCH + row] = t.rows[row] if row < t.heights[0] else 0


@outline
def _test(p: Part, g: Growth, t: Turns, c: Corner, b: Band, box: Box) -> None:
    """Count a piece that lies in the orientation that names it, and test it."""
    p.tally[PIECES] += 1
    # The copy that covers a rectangle's corner cell has a visible cell at a corner of its box. So a piece with no such
    # cell tiles no rectangle, and is refuted here. It is enough to look at the top left corner: if any corner is
    # visible, then the orientation that names the piece has a visible cell there, since its first row is the greatest.
    top_left = row_of(g, box, 0, 0) >> (width_of(box) - 1)
    if top_left == 0:
        return
    read_turns(t, g, box)
    if not corner_fails(c, t, 8, QUICK_COPIES):
        _test_thoroughly(p, t, c, b, width_of(box))


@outline
def _test_holey(p: Part, g: Growth, h: Holes, t: Turns, c: Corner, b: Band, box: Box) -> None:
    """Test each piece whose hull is this polyomino."""
    links = list_links(h, g, box, p.hull_cells)
    choice = (1 << p.k) - 1  # it has a bit for each of the k links that are made transparent
    while choice < (1 << links):
        flip_links(h, g, choice)
        if is_named(g, box) and is_first_connection(h, g, box, p.k):
            _test(p, g, t, c, b, box)
        flip_links(h, g, choice)
        choice = next_choice(choice)


@inner
def _try_last_cells(p: Part, g: Growth, h: Holes, t: Turns, c: Corner, b: Band) -> None:
    """Complete the polyomino with each cell that is left in the queue. A last cell needs no neighbours queued."""
    size = p.hull_cells - 1
    for place in range(g.nexts[size], g.ends[size]):
        cell = g.queue[place]
        box = box_with(g, size, cell)
        if height_of(box) <= width_of(box):
            g.cells[size] = cell
            flip(g, cell)
            if p.k:
                _test_holey(p, g, h, t, c, b, box)
            elif is_named(g, box):
                _test(p, g, t, c, b, box)
            flip(g, cell)
    g.nexts[size] = g.ends[size]


@kernel
def sieve(
    part: Part, growth: Growth, holes: Holes, turns: Turns, corner: Corner, band: Band, first: int, stop: int
) -> bool:
    """Go on with the walk, and sieve the part's cores that have the numbers from `first` up to `stop`.

    Returns whether the part has no more cores. Otherwise a later call goes on from the core with the number `stop`.
    """
    p, g, h = pointers(part), pointers(growth), pointers(holes)
    t, c, b = pointers(turns), pointers(corner), pointers(band)
    size = p.tally[SIZE]
    while True:
        if g.nexts[size] == g.ends[size]:
            if size == 0:
                p.tally[SIZE] = 0
                return True
            size -= 1
            take_back(g, size)
            continue
        if size == p.hull_cells - 1:
            _try_last_cells(p, g, h, t, c, b)
            continue
        box = add_next(g, size)
        size += 1
        # The orientation that names a piece is no higher than wide, and each further cell adds at most one column.
        is_wanted = height_of(box) <= width_of(box) + p.hull_cells - size
        if is_wanted and size == p.core_cells:
            is_wanted = g.sums[size] % p.parts == p.remainder
            if is_wanted:
                if p.tally[CORES] == stop:
                    # Put the last cell back in the queue, so that the next call begins with this core.
                    take_back(g, size - 1)
                    g.nexts[size - 1] -= 1
                    p.tally[SIZE] = size - 1
                    return False
                is_wanted = p.tally[CORES] >= first
                p.tally[CORES] += 1
        if not is_wanted:  # skip everything that grows from this polyomino
            g.nexts[size] = g.ends[size]
