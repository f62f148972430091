"""Counting the tilings of a board that a group of turns maps onto themselves.

Such a tiling is an exact cover of the orbits of cells by orbits of copies.
"""

import time
from collections import Counter
from functools import lru_cache

import numpy as np

from holey_dist.engines.clock import watched
from holey_dist.engines.engine import Finished, PastLimit, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.memory import require
from holey_dist.engines.sweep.transfer.kernel import PASS, mark_ancestors
from holey_dist.engines.sweep.transfer.layers import Counts, Layer, cell_at, fan_in
from holey_dist.pieces.cells import Cell, Copy, normalised
from holey_dist.questions.region import FLIP, GROUPS, MIRROR, TRANSPOSE, Region, Tiles

MAX_WORDS = 2_000_000  # the limit on the profiles of one layer
Group = tuple[int, ...]  # its turns, each as the bits FLIP, MIRROR and TRANSPOSE


def _turned(cells: Copy, turn: int, board: Region) -> Copy:
    moved = (
        (board.height - 1 - r if turn & FLIP else r, board.width - 1 - c if turn & MIRROR else c) for r, c in cells
    )
    return tuple(sorted((c, r) if turn & TRANSPOSE else (r, c) for r, c in moved))


def _cells(board: Region) -> Copy:
    return tuple((r, c) for r, row in enumerate(board.rows) for c in range(board.width) if (row >> c) & 1)


def burnside(tiles: Tiles, board: Region) -> list[tuple[Group, int]]:
    """The groups whose counts Burnside's lemma needs, each with its weight.

    A tiling is fixed by a symmetry just if it is fixed by the group that the symmetry generates. The weight of a group
    is the number of symmetries, of both the board and the tiles, that generate it. The trivial group comes first.
    """
    cells = _cells(board)
    shapes = set(tiles.orientations)
    quarter = GROUPS["quarter"]
    quarter_turns = quarter[1::2]  # each of the remaining symmetries is its own inverse
    weights: Counter[Group] = Counter()
    for turn in range(8):
        keeps_the_tiles = {normalised(_turned(shape, turn, board)) for shape in shapes} == shapes
        if keeps_the_tiles and _turned(cells, turn, board) == cells:
            group = quarter if turn in quarter_turns else tuple({0, turn})
            weights[group] += 1
    return sorted(weights.items())


@lru_cache(maxsize=2)
def _cover(tiles: Tiles, board: Region, group: Group) -> tuple[list[list[int]], list[list[tuple[Copy, ...]]]]:
    """For each orbit of cells, in order along the shorter side: the options that begin there, and their copies."""
    cells = sorted(_cells(board), key=lambda cell: cell if board.height >= board.width else cell[::-1])
    place: dict[Cell, int] = {}
    orbits = 0
    for cell in cells:
        if cell not in place:
            place |= {_turned((cell,), turn, board)[0]: orbits for turn in group}
            orbits += 1
    options: list[list[int]] = [[] for _ in range(orbits)]
    copies: list[list[tuple[Copy, ...]]] = [[] for _ in range(orbits)]
    require(100 * len(cells) * sum(map(len, tiles.orientations)), "the table of its placements")
    for shape in watched(tiles.orientations):
        for row, column in cells:
            copy = tuple((row + r, column + c - shape[0][1]) for r, c in shape)
            if not all(cell in place for cell in copy):
                continue
            images = {copy, *(_turned(copy, turn, board) for turn in group[1:])}
            # Each orbit of copies is listed once, for its least copy. A copy may be its own image, but two different
            # images may not overlap.
            if copy == min(images) and len(set().union(*images)) == len(images) * len(copy):
                first, *others = sorted({place[cell] for cell in copy})
                options[first].append(sum(1 << (other - first) for other in others) + 1)
                copies[first].append(tuple(images))
    return options, copies


class MeanCount(Search):
    """The weighted mean, over several groups, of the number of tilings that each group fixes.

    While it counts for the first group, it keeps one way to reach each state, as a path in a tree. That gives one
    tiling to show. With `can_be_listed`, the next engine takes the question over if a layer is too large.
    """

    def __init__(
        self, tiles: Tiles, board: Region, groups: list[tuple[Group, int]], can_be_listed: bool = False
    ) -> None:
        self._tiles = tiles
        self._board = board
        self._groups = groups
        self._can_be_listed = can_be_listed
        self._totals: list[int] = []  # the counts of the groups that are done
        self._position = 0  # the next orbit of cells, for the current group
        self._profiles = np.zeros((1, 1), np.uint64)  # the states before that orbit
        self._counts = Counts.at_start(1)
        self._tree = np.zeros((1, 3), np.int32)  # [node]: its parent, and the position and option that it lays
        self._nodes = np.zeros(1, np.int32)  # [state]: the node at which its way ends

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        # If the first group fixes no tiling, then no larger group does.
        while len(self._totals) < len(self._groups) and self._totals != [0]:
            group, _ = self._groups[len(self._totals)]
            try:
                if not self._count(group, deadline):
                    return None
            except PastLimit as limit:
                raise PastLimit(str(limit), unsuited=self._can_be_listed) from None
            self._totals.append(self._counts.of(0))  # no option passes the last cell, so one state at most is left
            self._position = 0
        return Finished(self._tiling(), self._mean()) if self._totals[0] else Finished()

    def save(self) -> Memo:
        self._counts.settle()
        notes = [list(map(hex, self._totals)), [hex(self._position)]]
        return Memo(notes, (self._tree, self._nodes, self._profiles, self._counts.digits, self._counts.reached))

    def load(self, memo: Memo) -> None:
        totals, (position,) = memo.notes
        self._totals = [int(total, 16) for total in totals]
        self._position = int(position, 16)
        self._tree, self._nodes, self._profiles, digits, reached = memo.arrays
        self._counts = Counts(digits, reached)

    def _count(self, group: Group, deadline: float) -> bool:
        """Go on with the count of one group. Returns whether it has come to the end of the board."""
        options, _ = _cover(self._tiles, self._board, group)
        words = max((one.bit_length() for cell in options for one in cell), default=0) // 64 + 1
        if self._position == 0:
            self._profiles = np.zeros((1, words), np.uint64)
            self._counts = Counts.at_start(1)
        near = min(63, 2 * min(self._board.height, self._board.width))  # how many cells ahead a state is tested
        while self._position < len(options) and len(self._profiles):
            self._advance(options[self._position : self._position + near + 1], words)
            if time.monotonic() >= deadline:
                return False
        return True

    def _advance(self, options: list[list[int]], words: int) -> None:
        layer = Layer(words)
        edges = layer.take(self._profiles, cell_at(options, words), MAX_WORDS // words)
        self._counts.advance(edges, layer.size, fan_in(edges))
        if not self._totals:
            self._grow_tree(edges, layer.size)
        self._profiles = layer.profiles
        self._position += 1
        self.steps += layer.size

    def _grow_tree(self, edges: np.ndarray, states: int) -> None:
        """Give each new state the way through one of the edges that enter it. Now and then, drop the dead ends."""
        entering = np.empty(states, np.int64)
        entering[edges[:, 1]] = np.arange(len(edges))
        nodes = self._nodes[edges[entering, 0]]
        options = edges[entering, 2]
        laid = options != PASS
        grown = np.column_stack([nodes[laid], np.full(laid.sum(), self._position, np.int32), options[laid]])
        nodes[laid] = len(self._tree) + np.arange(len(grown))
        self._tree = np.concatenate([self._tree, grown])
        self._nodes = nodes
        if self._position % 8 == 0:
            marked = np.zeros(len(self._tree), bool)
            marked[nodes] = True
            marked[0] = True  # the root
            mark_ancestors(self._tree[:, 0].copy(), marked)
            numbers = np.cumsum(marked, dtype=np.int32) - 1
            self._tree = self._tree[marked]
            self._nodes = numbers[nodes]
            self._tree[:, 0] = numbers[self._tree[:, 0]]

    def _mean(self) -> int:
        weights = [weight for _, weight in self._groups]
        weighted_sum = sum(total * weight for total, weight in zip(self._totals, weights, strict=True))
        count, remainder = divmod(weighted_sum, sum(weights))
        assert not remainder, "the number of classes is not whole"
        return count

    def _tiling(self) -> tuple[Copy, ...]:
        first_group, _ = self._groups[0]
        _, copies = _cover(self._tiles, self._board, first_group)
        found: list[Copy] = []
        node = self._nodes[0]
        while node:
            node, position, option = self._tree[node]
            found += copies[position][option]
        return tuple(sorted(found))
