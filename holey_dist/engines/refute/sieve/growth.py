"""Redelmeier's enumeration of the fixed polyominoes, one cell at a time.

A polyomino grows from its first cell in reading order. Each cell that is added puts its new neighbours at the end of a
queue. The next cell is chosen from the queue, and the queued cells before it are left out of that whole branch. So each
polyomino is reached exactly once, with its cells in breadth-first order.

The cell in row r and column c has the number `STRIDE * r + c`. The polyomino is also held in four sets of *lines*, with
a bit for each cell, from which any of its orientations can be read with one shift for each row.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from holey_dist.engines.compile.jit import inner
from holey_dist.pieces.large_class import MAX_HULL_CELLS, STEPS, core_weight

Ints = NDArray[np.int64]

STRIDE = 64
TOP, MIDDLE = 1, 31  # the row and the column of the first cell
NEIGHBOURS = tuple(STRIDE * down + right for down, right in STEPS)

# Where each set of lines begins. The cell (r, c) is bit c of line ROWS + r, and bit r of line COLUMNS + c. In the two
# reversed sets it is bit HIGHEST - c and bit HIGHEST - r.
ROWS, REVERSED_ROWS, COLUMNS, REVERSED_COLUMNS = 0, 64, 128, 192
HIGHEST = 62


class Box(NamedTuple):
    """The last row, and the first and last columns, of a polyomino. Its first row is always TOP."""

    bottom: int
    left: int
    right: int


class Growth(NamedTuple):
    """The polyomino so far. An array marked [size] holds a value for each of its sizes on the way."""

    queue: Ints
    is_queued: Ints  # [cell]: 1 if it is in the queue, or comes before the first cell
    nexts: Ints  # [size]: the place in the queue of the next cell to try
    ends: Ints  # [size]: the length of the queue
    cells: Ints  # [size]: the cell that was added next
    bottoms: Ints  # [size], as are the next two: the box
    lefts: Ints
    rights: Ints
    sums: Ints  # [size]: the sum of the cells' weights
    weights: Ints  # [cell]
    lines: Ints


def growth() -> Growth:
    """The empty polyomino, with the first cell in its queue."""
    first = STRIDE * TOP + MIDDLE
    cells = range(STRIDE * (MAX_HULL_CELLS + 2))

    def by_size(start: int) -> Ints:
        return np.full(MAX_HULL_CELLS + 1, start, np.int64)

    return Growth(
        queue=np.full(4 * MAX_HULL_CELLS + 2, first, np.int64),
        is_queued=(np.array(cells) <= first).astype(np.int64),
        nexts=by_size(0),
        ends=by_size(1),
        cells=by_size(0),
        bottoms=by_size(TOP),
        lefts=by_size(MIDDLE),
        rights=by_size(MIDDLE),
        sums=by_size(0),
        weights=np.array([core_weight(cell // STRIDE - TOP, cell % STRIDE - MIDDLE) for cell in cells], np.int64),
        lines=np.zeros(4 * STRIDE, np.int64),
    )


@inner
def flip(g: Growth, cell: int) -> None:
    """Put the cell into the lines, or take it out."""
    row, column = cell >> 6, cell & 63
    g.lines[ROWS + row] ^= 1 << column
    g.lines[REVERSED_ROWS + row] ^= 1 << (HIGHEST - column)
    g.lines[COLUMNS + column] ^= 1 << row
    g.lines[REVERSED_COLUMNS + column] ^= 1 << (HIGHEST - row)


@inner
def box_with(g: Growth, size: int, cell: int) -> Box:
    """The box of the first `size` cells together with this one."""
    row, column = cell >> 6, cell & 63
    return Box(max(g.bottoms[size], row), min(g.lefts[size], column), max(g.rights[size], column))


@inner
def height_of(box: Box) -> int:
    return box.bottom - TOP + 1


@inner
def width_of(box: Box) -> int:
    return box.right - box.left + 1


@inner
def add_next(g: Growth, size: int) -> Box:
    """Add the next cell of the queue to the polyomino of this size, and return the new box."""
    cell = g.queue[g.nexts[size]]
    g.nexts[size] += 1
    g.cells[size] = cell
    flip(g, cell)
    end = g.ends[size]
    for step in NEIGHBOURS:
        # The neighbour is always written, and kept only if it is new. That saves a branch that is hard to predict.
        g.queue[end] = cell + step
        end += 1 - g.is_queued[cell + step]
        g.is_queued[cell + step] = 1
    box = box_with(g, size, cell)
    g.nexts[size + 1] = g.nexts[size]
    g.ends[size + 1] = end
    g.bottoms[size + 1] = box.bottom
    g.lefts[size + 1] = box.left
    g.rights[size + 1] = box.right
    g.sums[size + 1] = g.sums[size] + g.weights[cell]
    return box


@inner
def take_back(g: Growth, size: int) -> None:
    """Undo `add_next` for this size. The cell stays in the queue, before those that are still to be tried."""
    flip(g, g.cells[size])
    for place in range(g.ends[size], g.ends[size + 1]):
        g.is_queued[g.queue[place]] = 0
