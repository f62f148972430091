"""Runs the kernel's search for one notch. It takes a path, sets up the kernel's arrays, and returns a tree of cases."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from holey_dist.engines.refute.marching import kernel
from holey_dist.engines.refute.marching.kernel import AREA, CENTRE, LEVELS, RANK_UNIT, STRIDE, Board, Ints, Work
from holey_dist.engines.refute.marching.notches import MOVES, canonical, points, tie_break
from holey_dist.engines.refute.marching.tables import Banned, Options, ints

ORIGIN = 32  # the row and the column at which the notch's box begins. It leaves room for copies above and on the left
MARGIN = 4  # cases may also divide at cells this far above the box, or left of it
MAX_LOOKAHEAD = 32


class Sizes(NamedTuple):
    """The limits of one attempt at a proof."""

    arm: int  # the longest side of a notch's box
    segments: int  # the most straight runs in a notch
    reach: int  # cases divide at cells whose row and column are less than this
    depth: int  # the most copies in one case
    tries: int  # the most copies that the search for one notch may try


class Proof:
    """The cases which show that one notch forces a later notch."""

    def __init__(self, paths: list[str], tree: Ints) -> None:
        self.paths = paths  # of the later notches, as they lie
        # One row (kind, place) for each case, in depth-first order. A kind of 0 or more is the number of branches of a
        # division. The kind -(i + 1) ends the case with the notch paths[i], where the kernel names a node of its trie.
        self.tree = tree

    @cached_property
    def uses(self) -> list[str]:
        """The names of the later notches."""
        return sorted(set(map(canonical, self.paths)))

    def cases(self) -> list[Any]:
        """The tree as a certificate holds it."""
        return self._case(iter(self.tree.tolist()))

    def _case(self, rows: Iterator[list[int]]) -> list[Any]:
        kind, place = next(rows)
        r, c = place // STRIDE - ORIGIN, place % STRIDE - ORIGIN
        if kind >= 0:
            return [r, c, *(self._case(rows) for _ in range(kind))]
        path = self.paths[-kind - 1]
        first_row, first_column = points(path)[0]
        return [path, r - first_row, c - first_column]


class Window:
    """The cells around a notch."""

    def __init__(self, options: Options, sizes: Sizes) -> None:
        self.options = options
        self.sizes = sizes
        self.tried = 0  # copies, in all searches so far
        lines = range(-MARGIN, sizes.reach)
        by_distance = sorted((abs(r) + abs(c), _number(r, c)) for r in lines for c in lines)
        size = len(by_distance)
        words = options.shapes.words
        self._board = Board(
            size=size,
            cells=ints([cell for _, cell in by_distance]),
            distances=ints([distance for distance, _ in by_distance]),
            options=_zeros((sizes.depth + 1) * size * words),
            counts=_zeros((sizes.depth + 1) * size),
            shapes=_zeros(LEVELS),
            anchors=_zeros(LEVELS),
            last_rows=_zeros(LEVELS),
            last_columns=_zeros(LEVELS),
            moves=np.zeros(AREA, dtype=np.int8),
            edge_levels=np.zeros(4 * AREA, dtype=np.int8),
            points=_zeros(AREA),
            point_counts=_zeros(LEVELS),
        )
        longest_path = sizes.arm * sizes.segments
        self._work = Work(
            tree=_zeros(2 * sizes.tries),  # every case but the first has tried a copy
            totals=_zeros(2),
            starts=_zeros(LEVELS),
            slots=_zeros(LEVELS),
            choices=_zeros(LEVELS),
            depends=_zeros(LEVELS),
            walk=_zeros(3 * len(MOVES) * (longest_path + 1)),
            candidates=_zeros(MAX_LOOKAHEAD),
        )

    def prove(self, name: str, banned: Banned, lookahead: int, tries: int) -> Proof | None:
        """A proof that the notch forces a later banned notch, if the search finds one."""
        self._begin(name)
        rank = RANK_UNIT * 2 * ORIGIN + tie_break(name)
        limits = self.sizes.depth, min(tries, self.sizes.tries), min(lookahead, MAX_LOOKAHEAD)
        proved = kernel.prove(self.options.shapes, banned.trie, self._board, self._work, rank, *limits)
        length, tried = self._work.totals.tolist()
        self.tried += tried
        if not proved:
            return None
        tree = self._work.tree[:length].reshape(-1, 2).copy()
        by_notch = tree[:, 0] < 0
        nodes, indices = np.unique(-tree[by_notch, 0], return_inverse=True)
        tree[by_notch, 0] = -1 - indices
        return Proof([banned.paths[node] for node in nodes], tree)

    def _begin(self, path: str) -> None:
        """Make the notch level 0 of an empty board."""
        board = self._board
        passed = [_number(r, c) for r, c in points(path)]
        board.moves[:] = 0
        crossing = np.zeros((board.size, self.options.shapes.words), dtype=np.int64)
        for move, (start, end) in zip(map(MOVES.index, path), pairwise(passed), strict=True):
            for point, direction in ((start, move), (end, (move + 2) % 4)):
                board.moves[point] |= 1 << direction
                board.edge_levels[4 * point + direction] = 0
            crossing |= self.options.crossing[move % 2, CENTRE + board.cells - min(start, end)]
        options = self.options.every & ~crossing
        board.options[: options.size] = options.ravel()
        board.counts[: board.size] = np.bitwise_count(options.view(np.uint64)).sum(axis=1)
        board.points[: len(passed)] = passed
        board.point_counts[0] = len(passed)
        # The far walls may run along the bottom and the right side of the notch's box.
        board.last_rows[0] = max(point // STRIDE for point in passed) - 1
        board.last_columns[0] = max(point % STRIDE for point in passed) - 1
        self._work.totals[:] = 0


def _number(r: int, c: int) -> int:
    return (ORIGIN + r) * STRIDE + ORIGIN + c


def _zeros(length: int) -> Ints:
    return np.zeros(length, dtype=np.int64)
