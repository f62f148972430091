"""Its entry in the table of engines."""

from holey_dist.engines.engine import Budget, Engine
from holey_dist.engines.learning.state import MAX_PLANES, PLANE_BITS
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem


class Learning(Engine):
    name = "dfs"
    shares, peers = True, 4
    extends = True
    takes = UNLIMITED
    examples = ("rect 4x4",)  # a square has bans, and so needs the kernels for nogoods too

    def accepts(self, question: Question) -> bool:
        return question.kind.finite(question) and not question.count

    def objection(self, piece: Piece, question: Question) -> str | None:
        if len(piece.orientations) > PLANE_BITS or sum(map(len, piece.orientations)) > MAX_PLANES * PLANE_BITS:
            return f"it learns only for {PLANE_BITS} orientations with {MAX_PLANES * PLANE_BITS} cells in all"
        return None

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.learning.work import work

        return work(Tiles.of(piece), question.board(piece), subproblem, budget)
