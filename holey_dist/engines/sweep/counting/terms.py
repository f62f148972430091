"""The counts of one width at every height, read off one sweep as it passes the end of each row."""

import time

from holey_dist.engines.engine import Finished, Glimpse, PastLimit, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.counting.board import ProfileBoard, strip_for
from holey_dist.engines.sweep.counting.pool import Pool, Waiting
from holey_dist.questions.region import ALL_WALLS, Region, Tiles
from holey_dist.questions.series import MAX_BITS, Series
from holey_dist.questions.subproblem import Subproblem


class TermsSweep(Search):
    """The sweep of one width. With fewer terms than columns, each rectangle is swept alone, along its longer side.

    A memo holds the terms so far and the pool. If the pool cannot be saved, the memo holds the reason in its place. The
    sweep then goes on only for as long as it stays in memory.
    """

    def __init__(self, tiles: Tiles, width: int, number: int) -> None:
        self._tiles = tiles
        self._width = width
        self._number = number
        self._one_by_one = number < width
        self._terms: list[int] = []
        self._pool: Pool | None = None
        self._loaded: Memo | None = None  # a memo whose pool is not set up yet, since a glimpse does not need it

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        terms = self._terms
        while True:
            self._advance()
            self.progress = len(terms)
            if len(terms) == self._number:
                return Finished(() if any(terms) else None, evidence=Series(tuple(terms)).evidence)
            if time.monotonic() >= deadline:
                return None

    def _advance(self) -> None:
        """Deal with one cell. At the end of a row, that gives a term."""
        pool = self._pool or self._new_pool()
        self._pool = pool
        visited_before = pool.visited
        if not pool.advance():
            raise self._past_limit("the states of one cell do not fit in its table")
        self.steps += pool.visited - visited_before
        if pool.cell == (len(self._terms) + 1) * self._width:
            self._terms.append(pool.flat_ways())
            if self._terms[-1].bit_length() * len(self._terms) > 2 * MAX_BITS:
                raise self._past_limit("the terms have too many digits in all")
            if self._one_by_one:
                self._pool = None

    def _new_pool(self) -> Pool:
        loaded = self._loaded
        self._loaded = None
        if loaded and "stuck" in loaded.notes:
            raise PastLimit(loaded.notes["stuck"])
        if self._one_by_one:
            region = Region(Region.box(len(self._terms) + 1, self._width), ALL_WALLS)
        else:
            region = strip_for(self._tiles, self._width, self._number)
        board = ProfileBoard(self._tiles, region, Subproblem())
        board.digit = 0  # no tiling is wanted, so no state carries a trail
        pool = Pool(board)
        if loaded and loaded.arrays:
            pool.restore(loaded.notes["cell"], loaded.notes["limbs"], Waiting(*loaded.arrays))
        return pool

    def _past_limit(self, reason: str) -> PastLimit:
        return PastLimit(reason, memo=Memo(self._noted_terms() | {"stuck": reason}))

    def _noted_terms(self) -> dict[str, object]:
        return {"terms": list(map(hex, self._terms))}  # Python refuses to write a very long number in decimal

    def save(self) -> Memo | None:
        pool = self._pool
        if pool is None:
            return Memo(self._noted_terms())
        if not pool.fits_a_memo():
            return self._past_limit("its states are too many to be saved").memo
        return Memo(self._noted_terms() | {"cell": pool.cell, "limbs": pool.limbs}, pool.waiting())

    def load(self, memo: Memo) -> None:
        self._terms = [int(term, 16) for term in memo.notes["terms"]]
        self._loaded = memo

    def glimpse(self) -> Glimpse:
        return Glimpse(terms=tuple(self._terms))
