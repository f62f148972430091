"""The count of the tilings of one board, or of one subproblem of it."""

import hashlib
import time
from dataclasses import replace
from functools import cached_property

import numpy as np

from holey_dist.engines.engine import Finished, Part, Search, Split, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.counting.board import ProfileBoard
from holey_dist.engines.sweep.counting.pool import Pool, Waiting
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem


class BoardCount(Search):
    """The count of one board. It splits only when its pool is too large, and never just to feed idle workers.

    The branches of a split soon reach the same profiles, so each costs about as much as the whole.
    """

    def __init__(self, piece: Piece, question: Question, subproblem: Subproblem) -> None:
        self._piece = piece
        self._question = question
        self._subproblem = subproblem
        self._board = ProfileBoard(Tiles.of(piece), question.board(piece), subproblem)

    @cached_property
    def _pool(self) -> Pool:
        return Pool(self._board)

    @cached_property
    def _owner(self) -> str:
        """A digest of the subproblem, which goes into the memo.

        The pool of another subproblem would give a wrong count.
        """
        text = f"pool 3 {self._piece} {self._question} {self._subproblem.placed} {self._subproblem.banned}"
        return hashlib.sha256(text.encode()).digest()[:16].hex()

    def run(self, turn: Turn) -> Finished | Split | None:
        deadline = time.monotonic() + turn.seconds
        board = self._board
        if not board.possible:
            return Finished()
        if board.given.all():
            return self._finished(1, trail=None)
        pool = self._pool
        while pool.cell < board.given.size:
            has_room = pool.advance()
            self.steps = pool.visited
            if not has_room:
                return self._split()
            if pool.cell < board.given.size and time.monotonic() >= deadline:
                return None if pool.fits_a_memo() else self._split()
        return self._finished(*pool.result())

    def save(self) -> Memo:
        pool = self._pool
        return Memo({"owner": self._owner, "cell": pool.cell, "limbs": pool.limbs}, pool.waiting())

    def load(self, memo: Memo) -> None:
        if memo.notes["owner"] == self._owner:
            self._pool.restore(memo.notes["cell"], memo.notes["limbs"], Waiting(*memo.arrays))

    def _finished(self, count: int, trail: int | None) -> Finished:
        """The trail spells the copies that one of the tilings adds to the placed ones, if it adds any."""
        if not count:
            return Finished()
        added = [] if trail is None else self._board.replay(trail)
        tiling = tuple(sorted({*self._subproblem.placed, *added}))
        return Finished(tiling, count if self._question.count else 0)

    def _split(self) -> Split:
        """One branch for each way to cover the first open cell.

        In a packing, that is the first cell where a copy may begin, and one more branch begins none there.
        """
        board, whole = self._board, self._subproblem
        is_open = board.legal.any(axis=2) if board.packed else ~board.given
        cell = int(is_open.argmax())
        orientations = np.flatnonzero(board.legal[divmod(cell, board.width)]).tolist()
        copies = [board.copy(cell, orientation) for orientation in orientations]
        branches = [replace(whole, placed=(*whole.placed, copy)) for copy in copies]
        if board.packed:
            branches.append(replace(whole, banned=(*whole.banned, *copies)))
        return Split([Part(branch) for branch in branches])
