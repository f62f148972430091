"""The learning search under the subproblem rule."""

import time
import zlib
from dataclasses import replace

from holey_dist.engines.learning import memo, tuning
from holey_dist.engines.learning.solver import Solver
from holey_dist.engines.learning.state import EXHAUSTED, FOUND
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import (
    Region,
    Tiles,
)
from holey_dist.questions.subproblem import Outcome, Subproblem

# A memo holds only so much, so a search that never split might never end.
SPLIT_AFTER_CONFLICTS = 50_000_000
TURN_SECONDS = 2.0  # a turn of the main search and one of repairs, together


def work(tiles: Tiles, region: Region, subproblem: Subproblem, seconds: float, ways: int, seed: int = 0) -> Outcome:
    """Search a subproblem. What is left takes along a memo of what was learnt."""
    deadline = time.monotonic() + seconds
    if not subproblem.placed and not subproblem.banned:
        subproblem = replace(subproblem, banned=_transposes(tiles, region))
    seed += zlib.crc32(subproblem.memo[:64] + repr(subproblem.banned).encode())
    solver = Solver(tiles, region, seed)
    nogoods, repair = memo.recall(solver, subproblem.memo)
    if not solver.begin(subproblem.placed, subproblem.banned, nogoods):
        return Outcome()

    def attempt(kept: list[Copy], seed: int) -> Solver:
        trial = Solver(tiles, region, seed)
        trial.begin((*subproblem.placed, *kept), subproblem.banned, nogoods[:0])
        return trial

    spent = 0
    while True:
        now, before = time.monotonic(), solver.conflicts
        turn = min(deadline - now, TURN_SECONDS)
        repairing = solver.conflicts >= tuning.REPAIR_AFTER and solver.coverage >= tuning.REPAIR_FROM
        status = solver.run(now + turn * (1 - tuning.REPAIR_SHARE * repairing))
        spent += solver.conflicts - before
        if status in (FOUND, EXHAUSTED):
            return Outcome(found=solver.copies() if status == FOUND else None, work=spent)
        if repairing:
            found, conflicts = repair.run(solver.board, attempt, now + turn, seed + spent)
            spent += conflicts
            if found:
                return Outcome(found=found, work=spent)
        if time.monotonic() >= deadline:
            break
        solver.reduce()
    if solver.conflicts >= SPLIT_AFTER_CONFLICTS:
        solver.halve_age()
        ways = max(ways, 2)
    learnt = memo.save(solver, repair)
    return Outcome(rest=tuple(replace(part, memo=learnt) for part in _split(solver, subproblem, ways)), work=spent)


def _transposes(tiles: Tiles, region: Region) -> tuple[Copy, ...]:
    """On a board that is its own transpose, a cover and its transpose stand or fall together: ban one corner of two."""
    if tiles.one_sided or not region.is_own_transpose:
        return ()
    in_corner = [shape for shape in tiles.orientations if shape[0] == (0, 0)]
    return tuple(shape for shape in in_corner if shape > tuple(sorted((c, r) for r, c in shape)))


def _split(solver: Solver, subproblem: Subproblem, ways: int) -> list[Subproblem]:
    """Deal out the candidates of the cells that the search is stuck on. Any cover has exactly one of a cell's."""
    parts = [subproblem]
    for candidates in solver.choices():
        if len(parts) >= ways:
            break
        hands = min(len(candidates), -(-ways // len(parts)))
        others = [tuple(copy for i, copy in enumerate(candidates) if i % hands != hand) for hand in range(hands)]
        parts = [replace(part, banned=part.banned + bans) for part in parts for bans in others]
    return parts
