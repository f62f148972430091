"""A series of beams on one board, under the subproblem rule.

A subproblem is always the whole board. Its memo holds the series, the fitted score and the beam in hand.
"""

import time
from dataclasses import asdict
from functools import lru_cache

import numpy as np

from holey_dist.engines.beam.beam import new_space
from holey_dist.engines.beam.board import Board
from holey_dist.engines.beam.kernel import DEPTH, LENGTH, PACKINGS, RANDOM, WORK, Space
from holey_dist.engines.beam.series import Series
from holey_dist.engines.engine import Budget
from holey_dist.engines.memo import pack, unpack
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import Region, Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem

TAG = b"bem2"  # placements are stored by number, so a change to a board's numbering needs a new tag

_board = lru_cache(maxsize=2)(Board)


def work(tiles: Tiles, region: Region, memo: bytes, budget: Budget) -> Outcome:
    """It never exhausts the board. Idle workers go on from the same memo, and their seeds part them."""
    deadline, board = time.monotonic() + budget.seconds, _board(tiles, region)
    if board.hopeless:
        return Outcome(rest=(Subproblem(),), stuck=True)
    space = new_space(board)
    series = _recall(memo, space) if memo.startswith(TAG) else Series(budget.seed)
    before = int(space.state[WORK])
    random = np.random.default_rng([series.seed, before, budget.seed])
    space.state[RANDOM] = random.integers(1 << 62)
    while not (found := series.step(board, space, random)) and time.monotonic() < deadline:
        pass
    spent = int(space.state[WORK]) - before
    if found:
        return Outcome(found=board.copies(space.path[: space.state[DEPTH]].tolist()), work=spent)
    memo = _memo(series, space)
    gap = max(board.orbits - series.depth, 1) if series.round else None  # a beam half done would seem a poor one
    return Outcome(rest=(Subproblem(memo=memo),) * budget.ways, work=spent, progress=gap, learnt=memo)


def fullest(tiles: Tiles, region: Region, memo: bytes) -> tuple[Copy, ...]:
    notes, _ = unpack(TAG, memo)
    return _board(tiles, region).copies(Series(**notes).record) if notes else ()


def _memo(series: Series, space: Space) -> bytes:
    packings, length = space.state[[PACKINGS, LENGTH]] * series.in_hand
    slots = np.flatnonzero(space.visits).astype(np.uint16)
    score = slots, space.values[slots], space.visits[slots]
    beam = space.tour[:length], space.scores[:packings], space.keys[:packings]
    return pack(TAG, asdict(series), space.state, *score, *beam)


def _recall(memo: bytes, space: Space) -> Series:
    notes, (state, slots, values, visits, tour, scores, keys) = unpack(TAG, memo)
    space.state[:], space.values[slots], space.visits[slots] = state, values, visits
    space.tour[: len(tour)], space.scores[: len(scores)], space.keys[: len(keys)] = tour, scores, keys
    space.hot[: len(keys)] = -1
    return Series(**notes)
