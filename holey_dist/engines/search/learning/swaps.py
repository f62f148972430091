"""Pairs of copies that need not be tried, because another pair covers the very same cells.

Such a pair can be *swapped* for the other in any cover. A rigid pattern with k of these pairs can be laid in 2**k ways.
A nogood names only copies that are placed, so the search would have to refute many of those ways one by one.

So of two such pairs, the one that holds the least of the four placements is kept, and the other becomes a nogood.
That loses covers, but never all of them. Write each cover as its sorted placements, and take the first in dictionary
order. It holds no banned pair, since the swap would give an earlier cover. This is known as a lex-leader constraint.

A part of a split may therefore end with no cover although it has one. The first cover then lies in another part. All
parts must agree on which cover is first, so a change to the order of placements needs a new tag for memos.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import permutations, product

import numpy as np

from holey_dist.engines.search.learning import tuning
from holey_dist.engines.search.learning.board import CandidateBoard
from holey_dist.pieces.cells import Copy, extent, moved, normalised
from holey_dist.questions.region import FLIP, MIRROR, TRANSPOSE, Tiles

Pair = tuple[Copy, Copy]


def needless_pairs(board: CandidateBoard, placed: Iterable[Copy], banned: Iterable[Copy]) -> np.ndarray:
    """The pairs of placements to ban, one in each row. There are none if they would be too many to watch.

    A swap must lead to a cover of the same subproblem. So it may neither take up a placed copy nor lay a banned one.
    """
    swaps = _swaps_on(board)
    takes_up_placed = np.isin(swaps[:, :2], [board.placement(copy) for copy in placed]).any(axis=1)
    lays_banned = np.isin(swaps[:, 2:], [board.placement(copy) for copy in banned]).any(axis=1)
    return np.unique(swaps[~(takes_up_placed | lays_banned), :2], axis=0)


@lru_cache(maxsize=2)
def _swaps_on(board: CandidateBoard) -> np.ndarray:
    """Each swap as four placements: the pair that is taken up, and then the earlier pair that is laid."""
    none = np.empty((0, 4), np.int32)
    if len(board.tiles.orientations) > tuning.SWAPS_ORIENTATIONS:
        return none
    patterns = swap_patterns(board.tiles)
    if len(patterns) * len(board.required) > tuning.MOST_SWAPS:
        return none
    # `board.orbit` has an entry only for a copy that covers a required cell. Give its nearby images the same entry.
    orbit = board.orbit.copy()
    has_entry = board.orbit > 0
    for images in board.images[has_entry].T:
        exists = images >= 0
        orbit[images[exists]] = board.orbit[has_entry][exists]
    found = [none]
    for pattern in patterns:
        copies = [*pattern[0], *pattern[1]]
        rows, columns = _places(board, *extent(copies[0] + copies[1]))
        corners = board.origin + rows * board.stride + columns
        numbers = []
        for copy in copies:
            first_cells = corners + copy[0][0] * board.stride + copy[0][1]
            numbers.append((first_cells << board.shift) | board.tiles.orientations.index(normalised(copy)))
        swaps = orbit[np.column_stack(numbers)]
        found.append(swaps[swaps.all(axis=1)])
    swaps = np.concatenate(found)
    one, other = np.sort(swaps[:, :2]), np.sort(swaps[:, 2:])
    return np.where(one[:, :1] > other[:, :1], np.hstack([one, other]), np.hstack([other, one]))


def _places(board: CandidateBoard, height: int, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns at which a box of this size lies on the board, and overlaps none of its own images.

    On a symmetric board, a swap is made in all the images at once. That is possible if the boxes do not overlap.
    """
    last_row, last_column = board.height - height, board.width - width
    rows, columns = np.indices((max(last_row + 1, 0), max(last_column + 1, 0))).reshape(2, -1)
    is_apart = np.ones(len(rows), bool)
    for turn in board.grid.group[1:]:
        top = last_row - rows if turn & FLIP else rows
        left = last_column - columns if turn & MIRROR else columns
        bottom, right = top + height, left + width
        if turn & TRANSPOSE:
            top, left, bottom, right = left, top, right, bottom
        is_apart &= (bottom <= rows) | (top >= rows + height) | (right <= columns) | (left >= columns + width)
    return rows[is_apart], columns[is_apart]


@lru_cache(maxsize=64)
def swap_patterns(tiles: Tiles) -> list[tuple[Pair, Pair]]:
    """Each two pairs of copies that cover the same cells, moved so that the cells touch row 0 and column 0."""
    patterns = set()
    for copies in _swaps_at_origin(tiles):
        cells = copies[0] + copies[1]
        top, left = min(r for r, _ in cells), min(c for _, c in cells)
        a, b, c, d = (moved(copy, -top, -left) for copy in copies)
        one, other = (min(a, b), max(a, b)), (min(c, d), max(c, d))
        patterns.add((min(one, other), max(one, other)))
    return sorted(patterns)


def _swaps_at_origin(tiles: Tiles) -> Iterator[tuple[Copy, Copy, Copy, Copy]]:
    """A pair, and the pair that replaces it. The first copy of each pair begins at the cell (0, 0)."""
    shapes = set(tiles.orientations)
    beginning_here = [moved(shape, 0, -shape[0][1]) for shape in tiles.orientations]
    for old, new in permutations(beginning_here, 2):
        # The old copy's partner must cover what only the new copy covers. If that is nothing, the same swap is found
        # with the roles exchanged.
        wanted = set(new) - set(old)
        for shape, (row, column) in product(shapes, sorted(wanted)[:1]):
            for partner in (moved(shape, row - r, column - c) for r, c in shape):
                if wanted.issubset(partner) and set(old).isdisjoint(partner):
                    rest = tuple(sorted({*old, *partner} - set(new)))
                    if rest and normalised(rest) in shapes:
                        yield old, partner, new, rest
