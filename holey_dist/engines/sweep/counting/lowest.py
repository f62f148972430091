"""The lowest rectangle of a width that uses every member of a set, read off one sweep at the end of each row."""

import time

from holey_dist.engines.engine import Finished, PastLimit, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.counting.board import ProfileBoard, strip_for
from holey_dist.engines.sweep.counting.pool import Pool, Waiting
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem


class LowestSweep(Search):
    """The sweep of the heights below a ceiling.

    At the end of each row it looks for a state in which no copy sticks out below that row, and every member has been
    used. Such a state is a tiled rectangle.

    The states may become too many to save. The sweep can then go on only in the process that has them in memory. A task
    that would have to load them gives up instead.
    """

    def __init__(self, tiles: Tiles, width: int, ceiling: int) -> None:
        self._width = width
        self._last_cell = (ceiling - 1) * width
        self._board = ProfileBoard(tiles, strip_for(tiles, width, ceiling - 1), Subproblem())
        # `possible` is False if the board is too small to hold one copy of each member. The rectangles below the
        # ceiling are smaller still, so there is then nothing to sweep.
        self._pool = Pool(self._board) if self._board.possible else None

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        pool = self._pool
        while pool and pool.cell < self._last_cell:
            if not pool.advance():
                raise PastLimit("the states of one cell do not fit in its table")
            self.steps = pool.visited
            self.progress, column = divmod(pool.cell, self._width)
            if column == 0 and (trail := pool.flat_trail()):
                return Finished(tuple(sorted(self._board.replay(trail))))
            if pool.cell < self._last_cell and time.monotonic() >= deadline:
                return None
        return Finished()

    def save(self) -> Memo:
        assert self._pool
        if not self._pool.fits_a_memo():
            return Memo({"stuck": "its states are too many to be saved"})
        return Memo({"cell": self._pool.cell, "limbs": self._pool.limbs}, self._pool.waiting())

    def load(self, memo: Memo) -> None:
        assert self._pool
        if "stuck" in memo.notes:
            raise PastLimit(memo.notes["stuck"])
        self._pool.restore(memo.notes["cell"], memo.notes["limbs"], Waiting(*memo.arrays))
