"""The kernel's tables: the piece's orientations, and the trie of the banned notches."""

import numpy as np

from holey_dist.engines.refute.marching.kernel import AREA, CENTRE, NOT_BANNED, RANK_UNIT, STRIDE, Ints, Shapes, Trie
from holey_dist.engines.refute.marching.notches import MOVES, STEPS, mirrored, points, tie_break
from holey_dist.pieces.cells import Copy, extent
from holey_dist.pieces.piece import Piece

UNUSED_COST = 1000  # more than any notch's length: a case is closed with a notch that other proofs use, if it can be
# The left, top, right and bottom sides of a cell, which the moves U, R, D and L trace clockwise. Each entry has two
# offsets from the cell: that of the neighbouring cell across the side, and that of the point where the move starts.
_SIDES = (((0, -1), (1, 0)), ((-1, 0), (0, 0)), ((0, 1), (0, 1)), ((1, 0), (1, 1)))


def ints(values: object) -> Ints:
    return np.array(values, dtype=np.int64)


def _offsets(cells: Copy) -> Ints:
    return ints([r * STRIDE + c for r, c in cells])


class Options:
    """The copies that cover one cell. They are numbered in sorted order, as a certificate lists its cases."""

    def __init__(self, piece: Piece) -> None:
        orientations = piece.orientations
        options = sorted(
            (tuple((r - y, c - x) for r, c in cells), shape, y * STRIDE + x)
            for shape, cells in enumerate(orientations)
            for y, x in cells
        )
        words = (len(options) + 63) // 64
        self.every = np.zeros(words, dtype=np.int64)
        # [move % 2, CENTRE + cell - point]: the cell's options that cross the edge down or right from the point.
        self.crossing = np.zeros((2, AREA, words), dtype=np.int64)
        overlaps = np.zeros((len(orientations), AREA, words + 1), dtype=np.int64)
        laid_shapes = np.repeat(np.arange(len(orientations)), list(map(len, orientations)))
        laid_cells = np.concatenate(list(map(_offsets, orientations)))
        overlaps[laid_shapes, CENTRE + laid_cells, words] = 1
        for option, (copy, _, _) in enumerate(options):
            word = option // 64
            bit = np.int64(1) << np.int64(option % 64)
            self.every[word] |= bit
            overlaps[laid_shapes[:, None], CENTRE + laid_cells[:, None] - _offsets(copy), word] |= bit
            for axis, (up, left) in enumerate(((0, 1), (1, 0))):
                joined = tuple((r, c) for r, c in copy if (r - up, c - left) in copy)
                self.crossing[axis, CENTRE - _offsets(joined), word] |= bit
        outlines = list(map(_outline, orientations))
        self.shapes = Shapes(
            words=words,
            option_shape=ints([shape for _, shape, _ in options]),
            option_offset=ints([offset for _, _, offset in options]),
            heights=ints([extent(cells)[0] for cells in orientations]),
            widths=ints([extent(cells)[1] for cells in orientations]),
            overlaps=overlaps.ravel(),
            outline_starts=np.cumsum([0, *map(len, outlines)]),
            outline_points=ints([point for outline in outlines for point, _ in outline]),
            outline_moves=ints([move for outline in outlines for _, move in outline]),
        )


def _outline(cells: Copy) -> list[tuple[int, int]]:
    """The edges between a copy and the rest of the plane, as a point and a move, each in both directions."""
    edges = []
    for r, c in cells:
        for move, ((across_row, across_column), (start_row, start_column)) in enumerate(_SIDES):
            if (r + across_row, c + across_column) not in cells:
                down, right = STEPS[move]
                start = (r + start_row) * STRIDE + c + start_column
                end = start + down * STRIDE + right
                edges += [(start, move), (end, (move + 2) % 4)]
    return edges


class Banned:
    """A set of notches, each under its canonical name. Its trie holds both the notch and its transpose."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.paths = [""]  # of each node
        self._nodes = {"": 0}
        self.trie = _empty_trie(256)

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def add(self, name: str) -> None:
        self.names.add(name)
        for path in (name, mirrored(name)):
            node = self._node(path)
            self.trie.ranks[node] = tie_break(name) - RANK_UNIT * sum(points(path)[0])
            self.trie.costs[node] = len(path) + UNUSED_COST

    def remove(self, name: str) -> None:
        self.names.remove(name)
        for path in (name, mirrored(name)):
            self.trie.ranks[self._nodes[path]] = NOT_BANNED

    def prefer(self, name: str) -> None:
        """Note that some proof uses this notch."""
        for path in (name, mirrored(name)):
            self.trie.costs[self._nodes[path]] = len(path)

    def _node(self, path: str) -> int:
        if path not in self._nodes:
            parent = self._node(path[:-1])
            move = MOVES.index(path[-1])
            node = len(self.paths)
            self._nodes[path] = node
            self.paths.append(path)
            if node == len(self.trie.ranks):  # the arrays are full, so double them
                self.trie = Trie(*map(np.concatenate, zip(self.trie, _empty_trie(node), strict=True)))
            self.trie.children[4 * parent + move] = node
            self.trie.moves[parent] |= 1 << move
        return self._nodes[path]


def _empty_trie(nodes: int) -> Trie:
    children, moves, costs = (np.zeros(length, dtype=np.int64) for length in (4 * nodes, nodes, nodes))
    return Trie(children, moves, np.full(nodes, NOT_BANNED, dtype=np.int64), costs)
