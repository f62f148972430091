"""Ever wider beams on one board, under the subproblem rule.

A subproblem is always the whole board. Its memo is a tag and then arrays: the place in the series of beams, the fitted
score, and the beam in hand.
"""

import io
import time
from dataclasses import astuple, dataclass, replace
from functools import lru_cache

import numpy as np

from holey_dist.engines.beam import kernel
from holey_dist.engines.beam.beam import MAX_WIDTH, begin, new_space
from holey_dist.engines.beam.board import Board
from holey_dist.engines.beam.kernel import DEPTH, LENGTH, PACKINGS, WORK
from holey_dist.engines.engine import Budget
from holey_dist.questions.region import Region, Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem

TAG = b"bem1"  # placements are stored by number, so a change to a board's numbering needs a new tag
FIRST_WIDTH, GROWTH = 256, 1.5  # from one beam to the next
# The luck of each packing at each level, and of each placement in each beam. A fitted score is sharper, and needs more.
LUCK, FITTED_LUCK = (0.5, 0.5), (1.0, 0.8)
FITTING = 30, 1.0, 0.7, 0.1  # the width, spread, jitter and rate of the beams that fit the score
FITTING_SHARE = 0.15  # of the work
WORK_AT_ONCE = 5000  # packings between two looks at the clock

_board = lru_cache(maxsize=4)(Board)


@dataclass
class Series:
    """How far the series of beams has come."""

    seed: int
    beams: int = 0  # that have ended
    fitting_work: int = 0
    depth: int = 0  # the most placements of any packing so far
    in_hand: bool = False

    @property
    def width(self) -> int:
        return int(min(FIRST_WIDTH * GROWTH ** min(self.beams, 100), MAX_WIDTH))

    @property
    def fitted(self) -> bool:
        """The fitted score favours the walls that are easiest to lay. On some boards only others close: take turns."""
        return self.beams % 2 == 1


def work(tiles: Tiles, region: Region, memo: bytes, budget: Budget) -> Outcome:
    """It never exhausts the board. Idle workers get series of their own, at the same width."""
    deadline, board = time.monotonic() + budget.seconds, _board(tiles, region)
    if board.hopeless:
        return Outcome(rest=(Subproblem(),), stuck=True)
    space = new_space(board)
    series = _recall(memo, space) or Series(budget.seed)
    before, random = int(space.state[WORK]), np.random.default_rng([series.seed, space.state[WORK]])
    unfitted = space._replace(values=np.zeros_like(space.values))
    while True:
        fitting = not series.in_hand and series.fitted and series.fitting_work < FITTING_SHARE * space.state[WORK]
        if not series.in_hand:
            begin(space, random)
        done = int(space.state[WORK])
        if fitting:
            status = kernel.advance(board.layout, space, *FITTING, np.iinfo(np.int64).max)
            series.fitting_work += int(space.state[WORK]) - done
        else:
            scored, luck = (space, FITTED_LUCK) if series.fitted else (unfitted, LUCK)
            status = kernel.advance(board.layout, scored, series.width, *luck, 0.0, done + WORK_AT_ONCE)
            series.in_hand = status == kernel.GOING
            series.beams += not series.in_hand
        series.depth, spent = max(series.depth, int(space.state[DEPTH])), int(space.state[WORK]) - before
        if status == kernel.FOUND:
            return Outcome(found=board.copies(space.path[: space.state[DEPTH]].tolist()), work=spent)
        if time.monotonic() >= deadline:
            break
    others = (replace(series, seed=int(seed), in_hand=False) for seed in random.integers(1 << 62, size=budget.ways - 1))
    rest = tuple(Subproblem(memo=_memo(one, space)) for one in (series, *others))
    return Outcome(rest=rest, work=spent, gap=max(board.cells // tiles.n - series.depth, 1))


def _memo(series: Series, space: kernel.Space) -> bytes:
    packings, length = space.state[[PACKINGS, LENGTH]] * series.in_hand
    slots = np.flatnonzero(space.visits).astype(np.uint16)
    arrays = [np.array(astuple(series), np.int64), space.state, space.usual, slots, space.values[slots]]
    arrays += [space.visits[slots], space.tour[:length], space.scores[:packings], space.keys[:packings]]
    file = io.BytesIO()
    for array in arrays:
        np.save(file, array)  # plain numbers: `np.load` refuses pickles
    return TAG + file.getvalue()


def _recall(memo: bytes, space: kernel.Space) -> Series | None:
    if not memo.startswith(TAG):
        return None
    file = io.BytesIO(memo[len(TAG) :])
    numbers, state, usual, slots, values, visits, tour, scores, keys = (np.load(file) for _ in range(9))
    space.state[:], space.usual[:], space.values[slots], space.visits[slots] = state, usual, values, visits
    space.tour[: len(tour)], space.scores[: len(scores)] = tour, scores
    space.hot[: len(scores)] = -1
    space.keys[: len(keys)] = keys
    return Series(*numbers.tolist())
