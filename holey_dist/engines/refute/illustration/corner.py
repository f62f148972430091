"""The ways to begin a corner that cannot be covered, as a tree that can be drawn.

The steps of a certificate are shared and reordered, so they do not form a tree. This plain search makes one.
"""

from collections.abc import Iterator
from functools import reduce
from operator import or_

from holey_dist.pieces.cells import Cell, Copy
from holey_dist.pieces.piece import Piece

UNFOLLOWED = "unfollowed"

Candidates = dict[Cell, list[int]]  # for each open cell: the copies that could still cover it, as masks of their cells


def corner_leaves(piece: Piece, depth: int, most: int) -> Iterator[tuple[tuple[Copy, ...], str | Cell]]:
    """Yield the copies at each leaf of the search, with a cell that no further copy can cover.

    The search is breadth first, and branches on the cell with the fewest candidates. Once the tree has more than `most`
    nodes, those that are not yet expanded become leaves, with UNFOLLOWED in place of a cell.
    """
    copies_on: dict[Cell, list[Copy]] = {}
    corner_cells = [(r, total - r) for total in range(depth) for r in range(total + 1)]
    for y, x in corner_cells:
        copies = (tuple((y + r - r0, x + c - c0) for r, c in one) for one in piece.orientations for r0, c0 in one)
        copies_on[y, x] = sorted(copy for copy in copies if min(map(min, copy)) >= 0)
    stride = depth + piece.span
    copy_of = {sum(1 << (r * stride + c) for r, c in copy): copy for copies in copies_on.values() for copy in copies}
    mask_of = {copy: mask for mask, copy in copy_of.items()}
    root = {cell: [mask_of[copy] for copy in copies] for cell, copies in copies_on.items()}
    # For each cell, all the cells of its candidates. A copy that misses those leaves the cell's candidates as they are.
    reach = {cell: reduce(or_, masks, 0) for cell, masks in root.items()}
    nodes: list[tuple[tuple[Copy, ...], Candidates]] = [((), root)]  # each with the candidates of its parent
    for laid, before in nodes:  # the list grows as nodes are expanded
        if len(nodes) > most:
            yield laid, UNFOLLOWED
            continue
        newest = mask_of[laid[-1]] if laid else 0
        left: Candidates = {}
        for cell, masks in before.items():
            if not reach[cell] & newest:
                left[cell] = masks
            elif cell not in laid[-1]:
                left[cell] = [mask for mask in masks if not mask & newest]
                if not left[cell]:
                    break
        cell = min(left, key=lambda cell: len(left[cell]))
        nodes += [((*laid, copy_of[mask]), left) for mask in left[cell]]
        if not left[cell]:
            yield laid, cell
