"""The compiled search for an exact cover of a torus.

The cells of a torus are numbered from 0, and can be added like vectors. A copy's cells are its *anchor* plus each of
the offsets of its orientation. A placement has the number `orientation * area + anchor`.

All cells of a torus look alike, so a board needs no list of placements, and the first copy may lie at cell 0.
"""

from typing import Any, NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import inner, kernel, pointers
from holey_dist.pieces.piece import MAX_PIECE_SIDE

SIDE = MAX_PIECE_SIDE  # a shape's rows and columns are below this
NONE, FOUND, UNDECIDED = range(3)
COVERED = 1 << 20  # added to `Torus.ways` of a covered cell, so that an open cell always has fewer ways


class Torus(NamedTuple):
    """The tables of one torus, and the arrays of the search on it."""

    area: int
    sums: Any  # [cell, cell]: the sum of the two cells
    negatives: Any  # [cell]: the cell that adds up to 0 with it
    near: Any  # [SIDE + row, SIDE + column]: the cell of the torus on which that cell of the plane falls
    kinds: int  # the number of orientations
    most: int  # the number of cells in the largest orientation
    sizes: Any  # [orientation]: its number of cells
    offsets: Any  # [orientation, cell of the piece]: the offset from the anchor, as a cell of the torus
    live: Any  # the orientations to try, as `_sift` chooses them
    blocked: Any  # [placement]: how many of its cells are covered
    ways: Any  # [cell]: the number of placements that cover it and are not blocked
    stack: Any  # [level, 3]: the cell to branch on, the next choice to try there, and the placement that is laid
    marks: Any  # [cell]: scratch space for `_sift`


def torus(tables: tuple[np.ndarray, ...], sizes: np.ndarray) -> Torus:
    area, kinds, most = len(tables[0]), len(sizes), int(sizes.max())
    scratch = (np.zeros(size, np.int32) for size in (kinds * most, kinds, kinds * area, area, 3 * area + 3, area))
    sums, negatives, near = tables
    offsets, live, blocked, ways, stack, marks = scratch
    return Torus(area, sums, negatives, near, kinds, most, sizes, offsets, live, blocked, ways, stack, marks)


@inner
def _sift(t: Torus) -> int:
    """List the orientations that are worth trying in `live`, and return their number.

    An orientation is left out if it wraps round the torus onto itself, since its copies would cover a cell twice. It is
    also left out if, on this torus, it is a shift of an earlier orientation, since it would add no new copies.
    """
    lives = 0
    for o in range(t.kinds):
        for cell in range(t.area):
            t.marks[cell] = 0
        distinct = 0
        for k in range(t.sizes[o]):
            distinct += 1 - t.marks[t.offsets[o * t.most + k]]
            t.marks[t.offsets[o * t.most + k]] = 1
        new = distinct == t.sizes[o]
        # Shift each earlier orientation so that its first cell falls on cell k of this one. The two are the same if all
        # of its other cells then fall on marked cells too.
        for earlier in range(lives if new else 0):
            other = t.live[earlier]
            for k in range(t.sizes[o] if t.sizes[other] == t.sizes[o] else 0):
                shift = t.sums[t.offsets[o * t.most + k] * t.area + t.negatives[t.offsets[other * t.most]]]
                j = 1
                while j < t.sizes[o] and t.marks[t.sums[shift * t.area + t.offsets[other * t.most + j]]]:
                    j += 1
                new = new and j < t.sizes[o]
        if new:
            t.live[lives] = o
            lives += 1
    return lives


@inner
def _lay(t: Torus, first: int, lives: int, placement: int, step: int) -> None:
    """Lay a copy if `step` is 1, or take it up if `step` is -1. Keep `blocked` and `ways` up to date."""
    own, anchor = divmod(placement, t.area)
    for k in range(t.sizes[own]):
        cell = t.sums[anchor * t.area + t.offsets[own * t.most + k]]
        t.ways[cell] += step * COVERED
        for at in range(first, lives):
            o = t.live[at]
            for j in range(t.sizes[o]):
                rival = t.sums[cell * t.area + t.negatives[t.offsets[o * t.most + j]]]
                t.blocked[o * t.area + rival] += step
                # The count has just risen to 1 or fallen to 0, so the placement has just become blocked or free.
                if t.blocked[o * t.area + rival] == (step > 0):
                    for i in range(t.sizes[o]):
                        t.ways[t.sums[rival * t.area + t.offsets[o * t.most + i]]] -= step


@inner
def _cover(t: Torus, first: int, lives: int, nodes: int) -> tuple[int, int, int]:
    """Search for a cover that has a copy of `live[first]` at cell 0, and uses no earlier orientation.

    A cover that uses an earlier orientation can be shifted to put that copy at cell 0, so an earlier call has ruled it
    out. Returns the verdict, the number of copies in the cover, and the number of nodes that are left.
    """
    total = 0
    for at in range(first, lives):
        total += t.sizes[t.live[at]]
        for anchor in range(t.area):
            t.blocked[t.live[at] * t.area + anchor] = 0
    for cell in range(t.area):
        t.ways[cell] = total
    depth, placement, step = 0, t.live[first] * t.area, 1
    while True:
        _lay(t, first, lives, placement, step)
        if step > 0:
            t.stack[3 * depth + 2] = placement
            depth += 1
            best = 0
            for cell in range(t.area):
                best = cell if t.ways[cell] < t.ways[best] else best
            if t.ways[best] >= COVERED:
                return FOUND, depth, nodes
            nodes -= 1
            if nodes < 0:
                return UNDECIDED, 0, nodes
            # A choice is `most * (index into live) + (cell of the piece)`. A cell with no way starts past the last
            # choice.
            t.stack[3 * depth], t.stack[3 * depth + 1] = best, (first if t.ways[best] else lives) * t.most
        # Find the next choice of this level that is not blocked. If there is none, `step` stays -1 and we backtrack.
        cell, choice, step = t.stack[3 * depth], t.stack[3 * depth + 1], -1
        while choice < lives * t.most and step < 0:
            at, k = divmod(choice, t.most)
            o = t.live[at]
            if k < t.sizes[o]:
                placement = o * t.area + t.sums[cell * t.area + t.negatives[t.offsets[o * t.most + k]]]
                step = -1 if t.blocked[placement] else 1
            choice += 1
        t.stack[3 * depth + 1] = choice
        if step < 0:
            depth -= 1
            if depth == 0:
                return NONE, 0, nodes
            placement = t.stack[3 * depth + 2]


@kernel
def search(board: Torus, cells: Any, turns: Any, nodes: int, verdicts: Any, periods: Any) -> None:
    """Search one torus for a period of each *subject*, which is a piece or a set. Each gets `nodes` nodes.

    `cells[subject, k]` lists the cells of the subject's shape k, each as `SIDE * row + column`. Orientation o is
    the shape `turns[o, 0]` after the turn `turns[o, 1]`. A period is written as its placements, each plus 1, so that 0
    can mean "no placement".
    """
    t = pointers(board)
    for subject in range(len(cells)):
        for o in range(t.kinds):
            turn = turns[o, 1]
            for k in range(t.sizes[o]):
                cell = np.int64(cells[subject, turns[o, 0], k])
                # The bits 1, 2 and 4 of a turn are FLIP, MIRROR and TRANSPOSE.
                r = -(cell // SIDE) if turn & 1 else cell // SIDE
                c = -(cell % SIDE) if turn & 2 else cell % SIDE
                if turn & 4:
                    r, c = c, r
                t.offsets[o * t.most + k] = t.near[2 * SIDE * (SIDE + r) + SIDE + c]
        lives, verdict, left = _sift(t), NONE, nodes
        for first in range(lives):
            verdict, copies, left = _cover(t, first, lives, left)
            for level in range(copies):
                periods[subject, level] = t.stack[3 * level + 2] + 1
            if verdict != NONE:
                break
        verdicts[subject] = verdict
