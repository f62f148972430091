"""The two searches for a period of one area: any period, and one that a quarter turn maps onto itself."""

import time
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from holey_dist.certificates.file import evidence_text
from holey_dist.engines import clock
from holey_dist.engines.engine import Finished, Part, PastLimit, Search, Split, Turn
from holey_dist.engines.figures.plane.kernel import FOUND, SIDE, UNDECIDED, search, torus
from holey_dist.engines.figures.plane.lattices import Lattice, lattices, tables
from holey_dist.engines.figures.plane.turning import OpenCubes, square_lattices, turning_period
from holey_dist.engines.memo import Memo
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem

# The kernel cannot pause within a lattice, so each try has a budget of nodes. The largest budget takes a few seconds.
FIRST_NODES = 1 << 9
MAX_NODES = 1 << 21
# A node usually takes up to this many steps of the kernel's inner loop. Where it takes more, a try gets fewer nodes.
USUAL_NODE = 1 << 10
MOST_STEPS = 1 << 33  # the most steps that one try may take
STEP_SECONDS = 4e-9  # about the time of one step


class _Try(NamedTuple):
    """A lattice that is still open, and the nodes that it gets next."""

    nodes: int
    lattice: Lattice


class PeriodSearch(Search):
    """The depth-first search for a period of one area.

    The lattices take turns, and each gets four times as many nodes as it had last time. So a hard lattice does not hold
    up an easy one that comes after it.

    The memo has a row for each open lattice: its budget of nodes, and its three numbers. A part of a split has only
    some of the rows. Without its memo, a subproblem is the whole question again.
    """

    def __init__(self, tiles: Tiles, area: int) -> None:
        self._tiles = tiles
        self._area = area
        shapes = tiles.orientations
        self._sizes = np.array([len(shape) for shape in shapes])
        # The kernel takes a batch of subjects, and here there is one. Each orientation is a row, with no further turn.
        rows = [[SIDE * r + c for r, c in shape] + [0] * (tiles.n - len(shape)) for shape in shapes]
        self._cells = np.array([rows], np.uint16)
        self._turns = np.array([(orientation, 0) for orientation in range(len(shapes))])
        # The steps of one node: each cell of the new copy blocks every placement on that cell, and then the kernel
        # looks at all the cells to choose the next.
        self._node_steps = tiles.n * int(self._sizes.sum()) + area
        self._most_nodes = min(MAX_NODES, MOST_STEPS // self._node_steps)
        self._queue: deque[_Try] | None = None  # the first turn lists the lattices, unless a memo has brought them

    def load(self, memo: Memo) -> None:
        self._queue = deque(_Try(nodes, Lattice(*numbers)) for nodes, *numbers in memo.arrays[0].tolist())

    def save(self) -> Memo | None:
        return None if self._queue is None else _memo(self._queue)

    def run(self, turn: Turn) -> Finished | Split | None:
        deadline = time.monotonic() + turn.seconds
        # However few nodes a try has, the kernel first compares all the orientations with each other, to drop those
        # that are the same on the torus.
        clock.expect(STEP_SECONDS * len(self._sizes) * int(self._sizes.sum()) / 2)
        if self._queue is None:
            nodes = max(4, FIRST_NODES * USUAL_NODE // max(self._node_steps, USUAL_NODE))
            self._queue = deque(_Try(nodes, lattice) for lattice in lattices(self._area, self._tiles.turns))
        queue = self._queue
        while queue and queue[0].nodes <= self._most_nodes:
            if finished := self._try_next(queue):
                return finished
            if time.monotonic() >= deadline:
                break
        if not queue:
            return Finished()
        if queue[0].nodes > self._most_nodes:
            raise PastLimit(f"a lattice needs over {self._most_nodes:,} nodes", memo=self.save())
        ways = min(turn.ways, len(queue))
        if ways == 1:
            return None
        return Split([Part(Subproblem(), _memo(list(queue)[part::ways])) for part in range(ways)])

    def _try_next(self, queue: deque[_Try]) -> Finished | None:
        """Search the first lattice of the queue. If that settles nothing, the lattice goes to the back."""
        nodes, lattice = queue.popleft()
        affordable = int(min(nodes, 1 + clock.left() / (STEP_SECONDS * self._node_steps)))
        verdicts = np.zeros(1, np.int8)
        periods = np.zeros((1, self._area), np.int32)
        search(torus(tables(lattice), self._sizes), self._cells, self._turns, affordable, verdicts, periods)
        self.steps += 1
        if verdicts[0] == FOUND:
            return _answer(self._tiles, lattice, (periods[periods > 0] - 1).tolist())
        if verdicts[0] == UNDECIDED:
            queue.append(_Try(4 * nodes if affordable == nodes else nodes, lattice))
        return None


def _memo(tries: Iterable[_Try]) -> Memo:
    return Memo(None, [np.array([(nodes, *lattice) for nodes, lattice in tries], np.int32)])


class TurningPeriodSearch(Search):
    """The SAT search for a period with a quarter turn, on each square lattice in turn.

    The memo holds the cubes that are still open, as `search/sat/turns.py` describes them.
    """

    def __init__(self, tiles: Tiles, area: int) -> None:
        self._tiles = tiles
        self._area = area
        self._open_cubes: OpenCubes = {}

    def load(self, memo: Memo) -> None:
        self._open_cubes = memo.notes

    def save(self) -> Memo:
        return Memo(self._open_cubes)

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        shapes = [np.array(shape) for shape in self._tiles.orientations]
        for lattice in square_lattices(self._area, self._tiles.turns):
            placements = turning_period(shapes, lattice, deadline, self._open_cubes)
            if placements is None:
                return None
            if placements:
                return _answer(self._tiles, lattice, placements)
        return Finished()


def _answer(tiles: Tiles, lattice: Lattice, placements: list[int]) -> Finished:
    """A period as users see it. Each copy is shifted by the lattice to lie near the first, so that it looks whole."""
    basis = _shortest_basis(lattice)
    copies: list[np.ndarray] = []
    for placement in placements:
        orientation, anchor = divmod(placement, lattice.height * lattice.width)
        copy = np.array(tiles.orientations[orientation]) + divmod(anchor, lattice.width)
        from_first = copy.mean(axis=0) - copies[0].mean(axis=0) if copies else np.zeros(2)
        shifts = np.rint(from_first @ np.linalg.inv(basis)).astype(int)
        copies.append(copy - shifts @ basis)
    corner = np.concatenate(copies).min(axis=0)
    found: tuple[Copy, ...] = tuple(tuple(map(tuple, (copy - corner).tolist())) for copy in copies)
    return Finished(found, evidence=evidence_text({"lattice": basis.tolist()}))


def _shortest_basis(lattice: Lattice) -> np.ndarray:
    """The two shortest vectors that span the lattice, by Lagrange's reduction."""
    first, second = np.array([lattice.height, lattice.shift]), np.array([0, lattice.width])
    while True:
        first, second = sorted((first, second), key=lambda vector: vector @ vector)
        times = round(first @ second / (first @ first))
        if not times:
            return np.array([first, second])
        second = second - times * first
