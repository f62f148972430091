"""The search that runs one beam after another on a board, until one of them tiles it.

The subproblem is always the whole board. The memo's notes are the `Series`, and its arrays are the current beam.
"""

import time
from collections.abc import Sequence
from dataclasses import asdict
from functools import lru_cache

import numpy as np

from holey_dist.engines.engine import Finished, Glimpse, Part, PastLimit, Search, Split, Turn
from holey_dist.engines.find.beam.board import Board
from holey_dist.engines.find.beam.lineage import path, prune, rebuild_rows
from holey_dist.engines.find.beam.series import Series
from holey_dist.engines.find.beam.space import NODES, PACKINGS, TRIALS, Space, SpacePool
from holey_dist.engines.memo import Memo
from holey_dist.questions.region import Region, Tiles
from holey_dist.questions.subproblem import Subproblem

_board = lru_cache(maxsize=8)(Board)  # a board never changes, so searches can share it


class Beams(Search):
    """A series of beams on one board.

    The beam of a memo is unpacked by the first `run` and not by `load`. Unpacking needs the task's seed, and a glimpse
    needs no beam at all.
    """

    def __init__(self, tiles: Tiles, region: Region) -> None:
        self._tiles = tiles
        self._region = region
        self._series: Series | None = None
        self._space: Space | None = None  # the arrays of the current beam
        self._stored_beam: Sequence[np.ndarray] = ()  # the current beam as a memo holds it, until it is unpacked

    def load(self, memo: Memo) -> None:
        self._series = Series(**memo.notes)
        self._stored_beam = memo.arrays

    def save(self) -> Memo | None:
        if self._series is None:
            return None
        return Memo(asdict(self._series), _stored(self._space) if self._space else self._stored_beam)

    def glimpse(self) -> Glimpse:
        return Glimpse(_board(self._tiles, self._region).copies(self._series.record) if self._series else ())

    def run(self, turn: Turn) -> Finished | Split | None:
        deadline = time.monotonic() + turn.seconds
        board = _board(self._tiles, self._region)
        if board.hopeless:
            raise PastLimit("the board has a cell that no copy can cover")
        series = self._series = self._series or Series(turn.seed)
        random = np.random.default_rng([series.seed, series.work, turn.seed])
        spaces = SpacePool(board.layout)
        if self._stored_beam:
            self._space = _restored(board, spaces.of_width(series.width), self._stored_beam, random)
            self._stored_beam = ()
        while True:
            self._space = self._space or series.begin(board, spaces, random)
            work_before = series.work
            found = series.step(board, self._space)
            self.steps += series.work - work_before
            if found:
                return Finished(board.copies(path(self._space)))
            if not series.width:
                self._space = None  # the beam has died
            if time.monotonic() >= deadline:
                break
        if series.beams:
            self.progress = max(board.copies_lacking(series.record), 1)
        # Idle workers all go on from the same memo. Their seeds soon take them different ways.
        return Split([Part(Subproblem())] * turn.ways) if turn.ways > 1 else None


def _stored(space: Space) -> list[np.ndarray]:
    """The beam as the arrays of a memo. Its packings are left out, since they follow from the tree of placements."""
    prune(space)
    nodes, packings, trials = space.n[[NODES, PACKINGS, TRIALS]]
    # The numbers of the parents never decrease, so their differences are small.
    node_steps = np.diff(space.parents[:nodes], prepend=0)
    trial_steps = np.diff(space.trial_parents[:trials], prepend=0)
    numbers = node_steps, trial_steps, space.moves[:nodes], space.trial_moves[:trials]
    compact = (array.astype(np.min_scalar_type(array.max(initial=0))) for array in numbers)
    return [space.n, space.credit[:packings], space.keys[:packings], *compact]


def _restored(board: Board, space: Space, stored: Sequence[np.ndarray], random: np.random.Generator) -> Space:
    counters, credit, keys, node_steps, trial_steps, moves, trial_moves = stored
    space.n[:] = counters
    space.credit[: len(credit)] = credit
    space.keys[: len(keys)] = keys ^ random.integers(1 << 62)  # a packing's noise follows from its key
    space.parents[: len(moves)] = node_steps.cumsum()
    space.moves[: len(moves)] = moves
    space.trial_parents[: len(trial_moves)] = trial_steps.cumsum()
    space.trial_moves[: len(trial_moves)] = trial_moves
    rebuild_rows(board.layout, space)
    return space
