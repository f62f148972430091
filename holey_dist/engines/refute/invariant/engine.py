"""The engine that looks for an invariant."""

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kinds.arguments import INVARIANT
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem

MAX_SPAN = 16  # a letter has a bit for each row of an overhang, and a certificate's letters have 16 bits


class InvariantProver(Engine):
    id = "invariant"
    kernels = ("invariant",)
    memo_tag = b"inv1"

    def accepts(self, question: Question) -> bool:
        return question == INVARIANT

    def objection(self, piece: Piece, question: Question) -> str | None:
        return f"it takes pieces of at most {MAX_SPAN} a side" if piece.span > MAX_SPAN else None

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.refute.invariant.search import InvariantSearch

        refuse_placed_and_banned(subproblem)
        return InvariantSearch(Tiles.of(piece))
