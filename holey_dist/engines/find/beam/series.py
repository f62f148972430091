"""The choice of each next beam: its width, and the packing that it begins from.

Each beam has a little more work than the last. Some begin from the empty board. The others are *retakes*, which keep
most of the fullest recent packing. A retake has fewer levels to lay, so the same work makes it wider.
"""

from dataclasses import dataclass, field

import numpy as np

from holey_dist.engines.find.beam import kernel
from holey_dist.engines.find.beam.board import Board
from holey_dist.engines.find.beam.lineage import path
from holey_dist.engines.find.beam.space import BATCH, WORK, Space, SpacePool

FIRST_WORK = 60_000  # the packings of the first beam, on all its levels together
GROWTH = 1.15  # the factor by which that work grows from one beam to the next
LEAST_WIDTH = BATCH // 2
RANDOMNESS = 90, 40, 230  # the `noise_scale`, `bonus_scale` and `credit_kept` of `kernel.advance`
WHOLE_EVERY = 3  # one beam in so many begins from the empty board
RETAKE = 40, 160  # the fewest and the most placements that a retake removes from `Series.fullest`
# When a retake dies, its last packing replaces `Series.fullest`, unless it is worse by more than this many copies.
RETAKE_SLACK = 1
WHOLE_SLACK = 10  # the same for a beam from the empty board. It is larger, since such a beam brings new outer layers
WORK_AT_ONCE = 20_000  # the work between two looks at the clock


@dataclass
class Series:
    """The progress of a series of beams. These fields are the notes of a memo, so a change to them needs a new tag."""

    seed: int
    beams: int = 0  # the number of beams that have died
    work: int = 0  # the work of all the beams together
    width: int = 0  # the width of the current beam, or 0 if there is none
    fullest: list[int] = field(default_factory=list)  # the placements of the packing that retakes begin from
    record: list[int] = field(default_factory=list)  # the placements of the fullest packing of all

    @property
    def _is_retake(self) -> bool:
        return self.beams % WHOLE_EVERY != 0

    def begin(self, board: Board, spaces: SpacePool, random: np.random.Generator) -> Space:
        """Set up the next beam."""
        taken_up = int(np.exp(random.uniform(*np.log(RETAKE))))
        kept = self.fullest[:-taken_up] if self._is_retake else []
        work = FIRST_WORK * GROWTH ** min(self.beams, 1000)  # the exponent is limited so that a float can hold this
        levels = max(board.copies_lacking(kept), RETAKE[0])
        space = spaces.of_width(int(max(work / levels, LEAST_WIDTH)))
        kernel.begin(board, space, random, kept)
        self.width = space.width
        return space

    def step(self, board: Board, space: Space) -> bool:
        """Work on the current beam for a moment. Returns True if it has found a tiling."""
        space.n[WORK] = 0
        status = kernel.advance(board.layout, space, *RANDOMNESS, WORK_AT_ONCE)
        self.work += int(space.n[WORK])
        if status == kernel.DIED:
            self._end_beam(board, path(space))
        return status == kernel.FOUND

    def _end_beam(self, board: Board, packing: list[int]) -> None:
        lacking = board.copies_lacking(packing)
        slack = RETAKE_SLACK if self._is_retake else WHOLE_SLACK
        if lacking <= board.copies_lacking(self.fullest) + slack:
            self.fullest = packing
        if lacking < board.copies_lacking(self.record):
            self.record = packing
        self.beams += 1
        self.width = 0
