"""A finder for a set of pieces, which tries each member of the set alone.

A tiling by one member is a tiling by the set. More pieces give a search more choices at every cell, and most of those
lead nowhere. So a board that one member tiles in a second can keep the search of the whole set busy for minutes.
A set may tile a board that no member tiles alone, so this engine never says "no".
"""

from holey_dist.engines.engine import Engine, Finished, PastLimit, Search, Turn, refuse_placed_and_banned
from holey_dist.engines.memo import Memo
from holey_dist.engines.runner import Allowance, attempt
from holey_dist.engines.search.learning.engine import Learning
from holey_dist.pieces.piece import SET, Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem

LEARNING = Learning()


class MembersAlone(Engine):
    id = "members"
    kernels = ("beam",)  # a finder's answer is a tiling that is checked, so it rests on no search's kernel
    memo_tag = b"mem1"
    takes = UNLIMITED  # with limits on the numbers of copies, a tiling by one member is no answer
    finds_only = True
    max_area = LEARNING.max_area

    def accepts(self, question: Question) -> bool:
        return question.kind is RECT and not question.count

    def objection(self, piece: Piece, question: Question) -> str | None:
        return None if SET in piece.traits else "it takes only a set of several pieces"

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        refuse_placed_and_banned(subproblem)
        return _InTurn(piece.members, question)


class _InTurn(Search):
    """Each task runs the learning search for the member that has waited longest."""

    def __init__(self, members: tuple[Piece, ...], question: Question) -> None:
        self._members = members
        self._question = question
        # Each member that may still tile the board: its place in the set, and the learning search's memo for it.
        self._waiting = [(place, b"") for place, member in enumerate(members) if self._may_tile(member)]

    def _may_tile(self, member: Piece) -> bool:
        area = self._question.board(member).area
        return member.adds_up_to(area) and not LEARNING.objection(member, self._question)

    def run(self, turn: Turn) -> Finished | None:
        if not self._waiting:
            raise PastLimit("no member tiles the board alone", memo=self.save())
        place, memo = self._waiting.pop(0)
        allowance = Allowance(turn.seconds, seed=turn.seed)
        outcome = attempt(LEARNING, self._members[place], self._question, Subproblem(memo=memo), allowance)
        self.steps += outcome.work
        if outcome.found is not None:
            return Finished(outcome.found)
        if outcome.rest:
            self._waiting.append((place, outcome.learnt))  # that memo serves the whole board, also after a split
        return None

    def save(self) -> Memo:
        import numpy as np

        places = [place for place, _ in self._waiting]
        return Memo(places, [np.frombuffer(memo, np.uint8) for _, memo in self._waiting])

    def load(self, memo: Memo) -> None:
        self._waiting = [(place, array.tobytes()) for place, array in zip(memo.notes, memo.arrays, strict=True)]
