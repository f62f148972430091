"""The learning search of one subproblem: it shares its time between the solver and repairs, and splits on request."""

import time
import zlib
from dataclasses import replace
from math import inf

import numpy as np

from holey_dist.engines.engine import Finished, Part, Search, Split, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.search.learning import cubes, memo, swaps, tuning
from holey_dist.engines.search.learning.repair import Repair
from holey_dist.engines.search.learning.solver import Solver
from holey_dist.engines.search.learning.state import EXHAUSTED, FOUND
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import Region, Tiles
from holey_dist.questions.subproblem import Subproblem

# A memo holds only so many nogoods, so a search that never split might never end.
SPLIT_AFTER_CONFLICTS = 50_000_000
ROUND_SECONDS = 2.0  # one stretch of the main search and one of repairs, together


class LearningSearch(Search):
    """The search of one subproblem.

    Its solver is built by the first `run`, which brings the seed and the memos of the *peers*. Those are other tasks
    that have searched the same question.

    The subproblem's bans become nogoods. Its placed copies are only assumed, so all that is learnt also holds without
    them, and can serve the question's other subproblems.
    """

    def __init__(self, tiles: Tiles, region: Region, subproblem: Subproblem) -> None:
        if not subproblem.placed and not subproblem.banned:
            subproblem = replace(subproblem, banned=_needless_corner_copies(tiles, region))
        self._tiles = tiles
        self._region = region
        self._subproblem = subproblem
        self._loaded: Memo | None = None
        self._solver: Solver | None = None
        self._cube: cubes.Cube = []  # the placed copies, as the solver numbers them
        self._repair = Repair()
        self._seed = 0
        # The number of dead ends at which the pairs that can be swapped are due to be banned.
        self._swaps_due: float = tuning.SWAPS_AFTER

    def load(self, saved: Memo) -> None:
        self._loaded = saved

    def save(self) -> Memo | None:
        if self._solver is None:
            return self._loaded
        return memo.save(self._solver, self._subproblem.banned, self._repair)

    def run(self, turn: Turn) -> Finished | Split | None:
        deadline = time.monotonic() + turn.seconds
        self._solver = self._solver or self._new_solver(turn)
        if self._solver is None:
            return Finished()
        # Of the tasks that have peers, only every second task keeps to the refuting mode. So on two workers, the modes
        # that fill a board still get as much time as they would on one worker.
        modes = (tuning.REFUTING,) if turn.peers and turn.seed % 2 else tuning.MODES
        finished = self._search(self._solver, deadline, modes)
        return finished or self._split(self._solver, turn.ways, deadline + turn.seconds)

    def _new_solver(self, turn: Turn) -> Solver | None:
        """A solver that knows what the memos know. None if the board has no place for one of the placed copies."""
        placed, banned = self._subproblem.placed, self._subproblem.banned
        # Different parts, and successive tasks of one part, must not repeat each other's random choices.
        history = repr(self._loaded.notes) if self._loaded else ""
        self._seed = turn.seed + zlib.crc32((history + repr((placed, banned))).encode())
        solver = Solver(self._tiles, self._region, self._seed)
        self._cube = [solver.board.placement(copy) for copy in placed]
        if not all(self._cube):
            return None
        memos = (self._loaded, *turn.peers) if self._loaded else turn.peers
        nogoods, self._repair = memo.recall(solver, banned, memos)
        solver.begin((), banned, nogoods)
        solver.assume(self._cube)
        return solver

    def _search(self, solver: Solver, deadline: float, modes: tuple[tuning.Mode, ...]) -> Finished | None:
        """Alternate between the main search and repairs. Returns None if there is no answer by the deadline."""
        while True:
            if solver.conflicts >= self._swaps_due:
                self._ban_swaps(solver)
            began, conflicts_before = time.monotonic(), solver.conflicts
            seconds = min(deadline - began, ROUND_SECONDS)
            repairing = solver.conflicts >= tuning.REPAIR_AFTER and solver.coverage >= tuning.REPAIR_FROM
            main_share = 1 - tuning.REPAIR_SHARE if repairing else 1
            status = solver.run(began + seconds * main_share, self._swaps_due, modes)
            self.steps += solver.conflicts - conflicts_before
            if status == FOUND:
                return Finished(solver.copies())
            if status == EXHAUSTED:
                return Finished()
            if repairing:
                seed = self._seed + self.steps
                found, conflicts = self._repair.run(solver.board, self._repairing_solver, began + seconds, seed)
                self.steps += conflicts
                if found:
                    return Finished(found)
            if time.monotonic() >= deadline:
                return None
            solver.reduce()

    def _ban_swaps(self, solver: Solver) -> None:
        self._swaps_due = inf
        pairs = swaps.needless_pairs(solver.board, self._subproblem.placed, self._subproblem.banned)
        if len(pairs):
            solver.ban_pairs(pairs)

    def _repairing_solver(self, kept: list[Copy], seed: int) -> Solver:
        """A solver with no nogoods, on whose board the kept copies are fixed beside the subproblem's own."""
        solver = Solver(self._tiles, self._region, seed)
        solver.begin((*self._subproblem.placed, *kept), self._subproblem.banned, np.empty(0, np.int32))
        return solver

    def _split(self, solver: Solver, ways: int, deadline: float) -> Finished | Split | None:
        """Split if idle workers ask for it, or if the search has outgrown its memo.

        Splitting may also find the answer.
        """
        conflicts_before = solver.conflicts
        outgrown = conflicts_before >= SPLIT_AFTER_CONFLICTS
        if ways == 1 and not outgrown:
            return None
        parts = cubes.split(solver, self._cube, max(ways, 2), deadline)
        self.steps += solver.conflicts - conflicts_before
        if parts is None:
            return Finished(solver.copies())
        if not parts:
            return Finished()
        if outgrown:
            solver.halve_age()
        prefixes = (tuple(map(solver.board.copy, cube)) for cube in parts)
        return Split([Part(replace(self._subproblem, placed=placed)) for placed in prefixes])


def _needless_corner_copies(tiles: Tiles, region: Region) -> tuple[Copy, ...]:
    """Of each two copies in the corner that are transposes of each other, the one that need not be tried.

    On a board that is its own transpose, the transpose of a cover is a cover too, unless the piece is one-sided. Only
    one copy covers the corner cell. So if a cover has a banned copy there, its transpose has none.
    """
    if tiles.one_sided or not region.is_own_transpose:
        return ()
    in_corner = [shape for shape in tiles.orientations if shape[0] == (0, 0)]  # the copies that cover the corner cell
    return tuple(shape for shape in in_corner if shape > tuple(sorted((c, r) for r, c in shape)))
