"""The compiled search for an exact cover of a torus.

The cells of a torus are numbered from 0, and can be added like vectors. A copy's cells are its *anchor* plus each of
the offsets of its orientation. A placement has the number `orientation * area + anchor`.

All cells of a torus look alike, so a board needs no list of placements, and the first copy may lie at cell 0.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Ints
from holey_dist.engines.compile.jit import inner, kernel, pointers
from holey_dist.pieces.piece import MAX_PIECE_SIDE
from holey_dist.questions.region import FLIP, MIRROR, TRANSPOSE

SIDE = MAX_PIECE_SIDE  # a shape's rows and columns are below this
NONE, FOUND, UNDECIDED = range(3)  # the verdicts of a search
CELL, CHOICE, PLACEMENT = range(3)  # the fields of a level of `Torus.stack`
COVERED = 1 << 20  # added to `Torus.ways` of a covered cell, so that an open cell always has fewer ways


class Torus(NamedTuple):
    """The tables of one torus, and the arrays of the search on it."""

    area: int
    sums: Ints  # [cell, cell]: the sum of the two cells
    negatives: Ints  # [cell]: the cell that adds up to 0 with it
    from_plane: Ints  # [SIDE + row, SIDE + column]: the cell of the torus on which that cell of the plane falls
    orientations: int  # the number of orientations
    most_cells: int  # the number of cells in the largest orientation
    sizes: Ints  # [orientation]: its number of cells
    offsets: Ints  # [orientation, cell of the piece]: the offset from the anchor, as a cell of the torus
    useful: Ints  # the orientations to try, as `_list_useful` chooses them
    blocked: Ints  # [placement]: how many of its cells are covered
    ways: Ints  # [cell]: the number of placements that cover it and are not blocked
    stack: Ints  # [level, 3]: the cell to branch on, the next choice to try there, and the placement that is laid
    marks: Ints  # [cell]: scratch space for `_list_useful`


def torus(tables: tuple[np.ndarray, ...], sizes: np.ndarray) -> Torus:
    """A new search, from the result of `lattices.tables` and the number of cells of each orientation."""
    sums, negatives, from_plane = tables
    area = len(sums)
    orientations = len(sizes)
    most_cells = int(sizes.max())
    return Torus(
        area=area,
        sums=sums,
        negatives=negatives,
        from_plane=from_plane,
        orientations=orientations,
        most_cells=most_cells,
        sizes=sizes,
        offsets=np.zeros(orientations * most_cells, np.int32),
        useful=np.zeros(orientations, np.int32),
        blocked=np.zeros(orientations * area, np.int32),
        ways=np.zeros(area, np.int32),
        stack=np.zeros(3 * (area + 1), np.int32),
        marks=np.zeros(area, np.int32),
    )


@inner
def _offset(t: Torus, orientation: int, k: int) -> int:
    """The offset of a copy's cell number k from the copy's anchor."""
    return t.offsets[orientation * t.most_cells + k]


@inner
def _cell_of(t: Torus, orientation: int, k: int, anchor: int) -> int:
    """The cell number k of the copy at this anchor."""
    return t.sums[anchor * t.area + _offset(t, orientation, k)]


@inner
def _anchor_of(t: Torus, orientation: int, k: int, cell: int) -> int:
    """The anchor of the copy whose cell number k is this cell."""
    return t.sums[cell * t.area + t.negatives[_offset(t, orientation, k)]]


@inner
def _fits_on_marks(t: Torus, orientation: int, cell: int) -> bool:
    """Whether the copy whose first cell is this marked cell lies wholly on marked cells."""
    anchor = _anchor_of(t, orientation, 0, cell)
    k = 1
    while k < t.sizes[orientation] and t.marks[_cell_of(t, orientation, k, anchor)]:
        k += 1
    return k == t.sizes[orientation]


@inner
def _list_useful(t: Torus) -> int:
    """List the orientations that are worth trying in `useful`, and return their number.

    An orientation is left out if it wraps round the torus onto itself, since its copies would cover a cell twice. It is
    also left out if, on this torus, it is a shift of an earlier orientation, since it would add no new copies.
    """
    count = 0
    for o in range(t.orientations):
        for cell in range(t.area):
            t.marks[cell] = 0
        distinct = 0
        for k in range(t.sizes[o]):
            distinct += 1 - t.marks[_offset(t, o, k)]
            t.marks[_offset(t, o, k)] = 1
        if distinct < t.sizes[o]:
            continue
        # Shift each earlier orientation of the same size so that its first cell falls on cell k of this one.
        is_repeat = False
        for earlier in range(count):
            other = t.useful[earlier]
            if t.sizes[other] == t.sizes[o]:
                for k in range(t.sizes[o]):
                    if _fits_on_marks(t, other, _offset(t, o, k)):
                        is_repeat = True
        if not is_repeat:
            t.useful[count] = o
            count += 1
    return count


@inner
def _lay(t: Torus, first: int, end: int, placement: int, step: int) -> None:
    """Lay a copy if `step` is 1, or take it up if `step` is -1.

    Keep `blocked` and `ways` up to date for the orientations in `useful[first:end]`.
    """
    own, own_anchor = divmod(placement, t.area)
    turning_point = 1 if step > 0 else 0  # the new count of a placement that has just become blocked, or free
    for k in range(t.sizes[own]):
        cell = _cell_of(t, own, k, own_anchor)
        t.ways[cell] += step * COVERED
        # Go through all the placements that cover this cell.
        for at in range(first, end):
            o = t.useful[at]
            for j in range(t.sizes[o]):
                anchor = _anchor_of(t, o, j, cell)
                t.blocked[o * t.area + anchor] += step
                if t.blocked[o * t.area + anchor] == turning_point:
                    for i in range(t.sizes[o]):
                        t.ways[_cell_of(t, o, i, anchor)] -= step


@inner
def _cover(t: Torus, first: int, end: int, nodes: int) -> tuple[int, int, int]:
    """Search for a cover that has a copy of `useful[first]` at cell 0, and uses only `useful[first:end]`.

    A cover that uses an earlier orientation can be shifted to put that copy at cell 0, so an earlier call has ruled it
    out. Returns the verdict, the number of copies in the cover, and the number of nodes that are left.
    """
    total = 0
    for at in range(first, end):
        total += t.sizes[t.useful[at]]
        for anchor in range(t.area):
            t.blocked[t.useful[at] * t.area + anchor] = 0
    for cell in range(t.area):
        t.ways[cell] = total
    depth = 0
    placement = t.useful[first] * t.area
    step = 1  # 1 to lay the placement and go down a level, or -1 to take it up
    while True:
        _lay(t, first, end, placement, step)
        if step > 0:
            t.stack[3 * depth + PLACEMENT] = placement
            depth += 1
            best = 0
            for cell in range(t.area):
                best = cell if t.ways[cell] < t.ways[best] else best
            if t.ways[best] >= COVERED:
                return FOUND, depth, nodes
            nodes -= 1
            if nodes < 0:
                return UNDECIDED, 0, nodes
            # A choice is `most_cells * (index into useful) + (cell of the piece)`. A cell that has no way to be covered
            # starts past the last choice.
            t.stack[3 * depth + CELL] = best
            t.stack[3 * depth + CHOICE] = (first if t.ways[best] else end) * t.most_cells
        # Find the next choice of this level that is not blocked. If there is none, `step` stays -1 and we backtrack.
        cell = t.stack[3 * depth + CELL]
        choice = t.stack[3 * depth + CHOICE]
        step = -1
        while choice < end * t.most_cells and step < 0:
            at, k = divmod(choice, t.most_cells)
            o = t.useful[at]
            if k < t.sizes[o]:
                placement = o * t.area + _anchor_of(t, o, k, cell)
                step = -1 if t.blocked[placement] else 1
            choice += 1
        t.stack[3 * depth + CHOICE] = choice
        if step < 0:
            depth -= 1
            if depth == 0:
                return NONE, 0, nodes
            placement = t.stack[3 * depth + PLACEMENT]


@kernel
def search(board: Torus, cells: Ints, turns: Ints, nodes: int, verdicts: Ints, periods: Ints) -> None:
    """Search one torus for a period of each *subject*, which is a piece or a set. Each gets `nodes` nodes.

    `cells[subject, k]` lists the cells of the subject's shape k, each as `SIDE * row + column`. Orientation o is
    the shape `turns[o, 0]` after the turn `turns[o, 1]`. The results go to `verdicts` and `periods`, for each subject.
    A period is written as its placements, each plus 1, so that 0 can mean "no placement".
    """
    t = pointers(board)
    for subject in range(len(cells)):
        for o in range(t.orientations):
            turn = turns[o, 1]
            for k in range(t.sizes[o]):
                cell = np.int64(cells[subject, turns[o, 0], k])
                r = -(cell // SIDE) if turn & FLIP else cell // SIDE
                c = -(cell % SIDE) if turn & MIRROR else cell % SIDE
                if turn & TRANSPOSE:
                    r, c = c, r
                t.offsets[o * t.most_cells + k] = t.from_plane[2 * SIDE * (SIDE + r) + SIDE + c]
        useful_count = _list_useful(t)
        verdict = NONE
        nodes_left = nodes
        for first in range(useful_count):
            verdict, copies, nodes_left = _cover(t, first, useful_count, nodes_left)
            for level in range(copies):
                periods[subject, level] = t.stack[3 * level + PLACEMENT] + 1
            if verdict != NONE:
                break
        verdicts[subject] = verdict
