"""A finder for boards too large for one search: keep the outer layers of the fullest packing, and lay the rest again.

This is large neighbourhood search. Each *attempt* takes up the copies near the *hole* of a packing, which is the cells
that it leaves uncovered. The attempt fixes the other copies, and gives a new solver a short time. The fullest packing
that this solver has reached is the next to be repaired, unless it is much less full than the old packing.

Repairs can only find. A refuted attempt says nothing about the board, since the copies that it fixed were a guess.
"""

import random
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

import numpy as np

from holey_dist.engines.search.learning import tuning
from holey_dist.engines.search.learning.board import CandidateBoard
from holey_dist.engines.search.learning.solver import Solver
from holey_dist.engines.search.learning.state import EXHAUSTED, FOUND
from holey_dist.pieces.cells import Copy


@dataclass
class Repair:
    """The state of the repairs, which move from one packing to the next. All its fields go into the memo."""

    packing: list[int] = field(default_factory=list)  # its placements
    depth: int = tuning.REPAIR_DEPTH  # the distance from the hole within which copies are taken up
    record: float = 0  # the greatest `_fullness` since the repairs last began from the empty board
    stalled: int = 0  # the attempts since that record was set

    def run(
        self, board: CandidateBoard, new_solver: Callable[[list[Copy], int], Solver], deadline: float, seed: int
    ) -> tuple[tuple[Copy, ...] | None, int]:
        """A cover, if one turns up in time, and the number of dead ends that were met.

        `new_solver` takes the copies to fix and a seed.
        """
        chance = random.Random(seed)
        conflicts = 0
        while time.monotonic() < deadline:
            kept = _far_from_hole(board, self.packing, self.depth + chance.randrange(5))
            solver = new_solver(kept, chance.getrandbits(31))
            if chance.random() < 0.5:
                solver.state.last_made[self.packing] = 1  # the solver will try the old packing's copies first
            status = solver.run(inf, tuning.REPAIR_EFFORT, (tuning.REPAIRING,))
            conflicts += solver.conflicts
            if status == FOUND:
                return solver.copies(), conflicts
            self._step(status == EXHAUSTED, solver.fullest(), board)
        return None, conflicts

    def _step(self, refuted: bool, packing: list[int], board: CandidateBoard) -> None:
        """Take in the result of an attempt that has found no cover."""
        # Keep the hole at a size at which one attempt is just about enough to refute it.
        self.depth = max(1, self.depth + (2 if refuted else -1))
        fullness = _fullness(board, packing)
        if fullness >= _fullness(board, self.packing) - tuning.REPAIR_SLACK:
            self.packing = packing
        if fullness > self.record:
            self.record = fullness
            self.stalled = 0
        else:
            self.stalled += 1
        if self.stalled > tuning.REPAIR_PATIENCE:
            # Some outer layers leave no way to fill what lies inside them. Begin again with the empty board.
            self.packing = []
            self.depth = tuning.REPAIR_DEPTH
            self.record = 0
            self.stalled = 0


def _fullness(board: CandidateBoard, packing: list[int]) -> float:
    """The cells of the placements, in units of the largest copy. Many small copies are no better than a few large."""
    return sum(len(board.shape(placement)) for placement in packing) / board.tiles.n


def _far_from_hole(board: CandidateBoard, packing: list[int], depth: int) -> list[Copy]:
    """The copies of a packing that are more than `depth` steps from every cell that it leaves uncovered."""
    if not packing:
        return []
    copies = [board.copy(placement) for placement in packing]
    # The members of a set may differ in size. A smaller copy repeats its first cell, so that all fit in one array.
    padded = [copy + copy[:1] * (board.tiles.n - len(copy)) for copy in copies]
    rows, columns = np.array(padded).transpose(2, 0, 1)
    covered = np.zeros_like(board.grid.required)
    covered[rows, columns] = True
    near_hole = board.grid.required & ~np.any(board.grid.images(covered), axis=0)
    for _ in range(depth):
        framed = np.pad(near_hole, 1)
        near_hole = near_hole | framed[:-2, 1:-1] | framed[2:, 1:-1] | framed[1:-1, :-2] | framed[1:-1, 2:]
    is_near = near_hole[rows, columns].any(axis=1)
    return [copy for copy, near in zip(copies, is_near, strict=True) if not near]
