"""Which beam comes next.

Each round is wider than the last, and has one beam from the empty board. If that comes near, *retakes* begin again from
part of its fullest packing, for as much work again. Every second round first fits a score, and uses it. A fitted score
favours the walls that are easiest to lay, and on some boards only others close, so each fit begins afresh.
"""

from dataclasses import dataclass, field

import numpy as np

from holey_dist.engines.beam import kernel
from holey_dist.engines.beam.beam import MAX_WIDTH, begin
from holey_dist.engines.beam.board import Board
from holey_dist.engines.beam.kernel import DEPTH, WORK

FIRST_WIDTH, GROWTH = 256, 1.5
# The luck of each packing at each level, and of each placement in each beam. A fitted score is sharper, and needs more.
LUCK, FITTED_LUCK = (0.5, 0.5), (1.0, 0.3)
FITTING = 40, 1.0, 0.0, 0.1  # the width, the two kinds of luck and the rate of the beams that fit a score
FITTING_WORK = 300_000  # packings
NEAR = 10  # placements
RETAKE = 30, 75  # the fewest and the most placements that a retake leaves to lay
WORK_AT_ONCE = 5000  # between two looks at the clock


@dataclass
class Series:
    seed: int
    round: int = 0
    stage: str = "whole"  # after "fitting", and before "retakes"
    since: int = 0  # the work done when the stage began
    allowed: int = 0  # the stage's work
    in_hand: bool = False  # whether a beam is half done
    fullest: list[int] = field(default_factory=list)  # of this round
    depth: int = 0  # the most placements of any packing so far
    record: list[int] = field(default_factory=list)  # the fullest packing of any beam that has ended

    def step(self, board: Board, space: kernel.Space, random: np.random.Generator) -> bool:
        """Work for a moment. True if `space.path` is a tiling."""
        if not self.in_hand:
            kept = max(board.orbits - int(random.integers(*RETAKE)), 0) if self.stage == "retakes" else 0
            begin(space, random, self.fullest[:kept])
        width = int(min(FIRST_WIDTH * GROWTH ** min(self.round, 100), MAX_WIDTH))
        beam = FITTING if self.stage == "fitting" else (width, *(FITTED_LUCK if self.round % 2 else LUCK), 0.0)
        status = kernel.advance(board.layout, space, *beam, int(space.state[WORK]) + WORK_AT_ONCE)
        self.in_hand, self.depth = status == kernel.GOING, max(self.depth, int(space.state[DEPTH]))
        if status == kernel.DIED:
            self._after_beam(board, space)
        return status == kernel.FOUND

    def _after_beam(self, board: Board, space: kernel.Space) -> None:
        depth, work = space.state[[DEPTH, WORK]].tolist()
        if depth > len(self.record):
            self.record = space.path[:depth].tolist()
        if self.stage != "fitting" and depth >= len(self.fullest) - 1:
            self.fullest = space.path[:depth].tolist()
        if self.stage == "whole" and board.orbits - depth <= NEAR and board.orbits > RETAKE[1]:
            self.stage, self.since, self.allowed = "retakes", work, work - self.since
        elif self.stage == "fitting" and work >= self.since + self.allowed:
            self.stage, self.since, self.allowed = "whole", work, 0
        elif work >= self.since + self.allowed:
            self.round, self.fullest, self.since = self.round + 1, [], work
            self.stage, self.allowed = ("fitting", FITTING_WORK) if self.round % 2 else ("whole", 0)
            space.values[:] = space.visits[:] = 0
