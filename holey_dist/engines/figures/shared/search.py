"""The search for a shared figure, and how it is saved and split.

A memo has a `path`, which is the choice at each level of the stack, and a `floor`, which is a number of levels. What is
left to search is that path, and every later path that makes the same choices at the first `floor` levels. Without its
memo, a subproblem is the whole question again. The order of the choices is a part of this format, so a change to that
order needs a new tag.
"""

import time

import numpy as np

from holey_dist.certificates.file import evidence_text
from holey_dist.engines.clock import slices
from holey_dist.engines.engine import Finished, Part, Search, Split, Turn
from holey_dist.engines.figures.shared.kernel import (
    CELL,
    CHOICE,
    DEPTH,
    EXHAUSTED,
    FLOOR,
    FOUND,
    NODES,
    PAUSED,
    REPLAY,
    Layers,
    advance,
)
from holey_dist.engines.memo import Memo
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem

SLICE = 5000  # the most nodes between two looks at the clock


class SharedFigureSearch(Search):
    def __init__(self, own: Tiles, other: Tiles, copies: int) -> None:
        self._own = own
        self._other = other
        self._most_cells = copies * own.n
        # A chain of overlaps passes through each copy of the first piece at most once, so no cell lies further out.
        self._side = 2 * (copies + 1) * (own.span + other.span) + 1
        # Any figure can be turned, or flipped with both its tilings, so that it has a copy in the first orientation.
        # So the choice at level 0 is fixed. The question refuses a second piece that could not be flipped with it.
        self._floor = 1
        self._path = [0]

    def load(self, memo: Memo) -> None:
        self._floor = memo.notes["floor"]
        self._path = memo.notes["path"]

    def save(self) -> Memo:
        return _memo(self._floor, self._path)

    def run(self, turn: Turn) -> Finished | Split | None:
        deadline = time.monotonic() + turn.seconds
        layers = _empty_layers(self._own, self._other, self._most_cells, self._side)
        layers.stack[0, CELL] = self._side * self._side // 2
        layers.stack[: len(self._path), CHOICE] = self._path
        layers.tally[FLOOR] = self._floor
        layers.tally[REPLAY] = len(self._path)
        # The first slice has one node more than it takes to follow the path, so that every turn makes progress.
        for nodes in slices(len(self._path), SLICE):
            status = advance(layers, nodes)
            if status != PAUSED or time.monotonic() >= deadline:
                break
        self.steps += int(layers.tally[NODES])
        if status == FOUND:
            own, others = _copies(layers, self._side)
            return Finished(own, evidence=evidence_text({"other_copies": others}))
        if status == EXHAUSTED:
            return Finished()
        self._path = layers.stack[: layers.tally[DEPTH], CHOICE].tolist()
        return self._split(turn.ways)

    def _split(self, ways: int) -> Split | None:
        """Give away the untried choices of the shallowest levels, as one part for each level."""
        path, floor = self._path, self._floor
        levels = range(floor, min(floor + ways - 1, len(path)))
        if not levels:
            return None
        given_away = [_memo(level, [*path[:level], path[level] + 1]) for level in reversed(levels)]
        return Split([Part(Subproblem(), memo) for memo in (_memo(levels.stop, path), *given_away)])


def _memo(floor: int, path: list[int]) -> Memo:
    return Memo({"floor": floor, "path": path})


def _empty_layers(own: Tiles, other: Tiles, most_cells: int, side: int) -> Layers:
    moves = [_moves(own, side), _moves(other, side)]
    move_counts = np.array([len(layer_moves) for layer_moves in moves])
    sizes = np.array([own.n, other.n])
    offsets = np.zeros((2, move_counts.max(), sizes.max()), np.int32)
    together = np.zeros(max(layer_moves.max() for layer_moves in moves) + 1, np.uint8)
    for layer, layer_moves in enumerate(moves):
        offsets[layer, : move_counts[layer], : sizes[layer]] = layer_moves
        together[np.abs(layer_moves)] |= 1 << layer
    return Layers(
        limit=most_cells,
        sizes=sizes,
        moves=move_counts,
        most_moves=offsets.shape[1],
        most_cells=offsets.shape[2],
        offsets=offsets,
        together=together,
        reach=len(together),
        grid=np.zeros(side * side, np.uint8),
        cells=np.zeros(most_cells + 1, np.int32),
        copies=np.zeros(2, np.int64),
        apart=np.zeros(most_cells + 1, np.int32),
        stack=np.zeros((2 * most_cells + 2, 4), np.int32),
        tally=np.zeros(5, np.int64),
    )


def _moves(tiles: Tiles, side: int) -> np.ndarray:
    """Each way for a copy to cover one cell, as the offsets of the copy's cells from that cell."""
    return np.array([[(r - y) * side + c - x for r, c in shape] for shape in tiles.orientations for y, x in shape])


def _copies(layers: Layers, side: int) -> list[tuple[Copy, ...]]:
    """The copies of each layer, moved so that the figure touches row 0 and column 0."""
    laid: list[list[list[Cell]]] = [[], []]
    for cell, layer, move, _ in layers.stack[: layers.tally[DEPTH]].tolist():
        offsets = layers.offsets[layer, move, : layers.sizes[layer]].tolist()
        laid[layer].append([divmod(cell + offset, side) for offset in offsets])
    top = min(r for copy in laid[0] for r, _ in copy)
    left = min(c for copy in laid[0] for _, c in copy)
    return [tuple(sorted(tuple((r - top, c - left) for r, c in copy) for copy in copies)) for copies in laid]
