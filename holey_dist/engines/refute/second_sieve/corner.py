"""A plain search of a corner, on a grid with a byte for each cell.

The cells are covered in order of row + column, and then of column. Each orientation is a list of offsets from its own
first cell in that order, since no other cell of a copy can cover the first open cell of the grid.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from holey_dist.engines.compile.jit import inner
from holey_dist.pieces.large_class import MAX_HULL_CELLS
from holey_dist.questions.kinds.sieve import CORNER_DEPTH

Ints = NDArray[np.int64]
Bytes = NDArray[np.uint8]

MARGIN = MAX_HULL_CELLS  # the grid has so many covered rows and columns beyond the two walls
SIDE = MARGIN + CORNER_DEPTH + MAX_HULL_CELLS
TRIANGLE = CORNER_DEPTH * (CORNER_DEPTH + 1) // 2  # the number of cells that must be covered
MOST_COPIES = 20_000  # that one search may lay


class Floor(NamedTuple):
    """The grid of a corner, the piece that is being tested, and the copies that lie on the grid."""

    n: int  # the piece's number of cells
    rows: Ints  # [cell of the piece]
    columns: Ints  # [cell of the piece]
    offsets: Ints  # [orientation * n + cell of the piece]
    is_covered: Bytes  # [SIDE * row + column]
    order: Ints  # the cells that must be covered
    places: Ints  # [copy]: the place in `order` of the cell that it was laid on
    orientations: Ints  # [copy]


def floor(n: int) -> Floor:
    is_covered = np.ones((SIDE, SIDE), np.uint8)
    is_covered[MARGIN:, MARGIN:] = 0
    order = [SIDE * (MARGIN + depth - c) + MARGIN + c for depth in range(CORNER_DEPTH) for c in range(depth + 1)]
    return Floor(
        n=n,
        rows=np.zeros(n, np.int64),
        columns=np.zeros(n, np.int64),
        offsets=np.zeros(8 * n, np.int64),
        is_covered=is_covered.ravel(),
        order=np.array(order, np.int64),
        places=np.zeros(TRIANGLE, np.int64),
        orientations=np.zeros(TRIANGLE, np.int64),
    )


@inner
def _orient(f: Floor) -> None:
    """Fill `offsets` for the piece in `rows` and `columns`."""
    for orientation in range(8):
        least_rank, first = SIDE**3, 0
        for cell in range(f.n):
            r = -f.rows[cell] if orientation & 1 else f.rows[cell]
            c = -f.columns[cell] if orientation & 2 else f.columns[cell]
            if orientation & 4:
                r, c = c, r
            f.offsets[orientation * f.n + cell] = SIDE * r + c
            rank = SIDE * (r + c) + c  # it orders the cells as the search covers them
            if rank < least_rank:
                least_rank, first = rank, SIDE * r + c
        for cell in range(f.n):
            f.offsets[orientation * f.n + cell] -= first


@inner
def _is_free(f: Floor, place: int, orientation: int) -> bool:
    cell = 0
    while cell < f.n and not f.is_covered[f.order[place] + f.offsets[orientation * f.n + cell]]:
        cell += 1
    return cell == f.n


@inner
def _mark(f: Floor, copy: int, is_covered: int) -> None:
    anchor, start = f.order[f.places[copy]], f.orientations[copy] * f.n
    for cell in range(f.n):
        f.is_covered[anchor + f.offsets[start + cell]] = is_covered


@inner
def has_no_covering(f: Floor) -> bool:
    """Whether the piece in `rows` and `columns` is shown not to cover the corner. The grid is left as it was."""
    _orient(f)
    copies = 0  # that lie on the grid now
    laid = 0  # the copies that have been laid in all
    place = 0  # of the first open cell, in `order`
    orientation = 0  # the next one to try on that cell
    while place < TRIANGLE and laid < MOST_COPIES:
        while orientation < 8 and not _is_free(f, place, orientation):
            orientation += 1
        if orientation < 8:
            f.places[copies] = place
            f.orientations[copies] = orientation
            _mark(f, copies, 1)
            copies += 1
            laid += 1
            orientation = 0
            while place < TRIANGLE and f.is_covered[f.order[place]]:
                place += 1
        elif copies == 0:
            return True
        else:
            copies -= 1
            _mark(f, copies, 0)
            place, orientation = f.places[copies], f.orientations[copies] + 1
    for copy in range(copies):
        _mark(f, copy, 0)
    return False
