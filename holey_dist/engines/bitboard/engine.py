"""Its entry in the table of engines."""

from holey_dist.engines.engine import Budget, Engine
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem


class Bitboard(Engine):
    name = "dfs"
    examples = ("rect 2x4 count",)

    def accepts(self, question: Question) -> bool:
        return question.region is not None

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.bitboard.search import work

        assert question.region
        return work(Tiles.of(piece), question.region, question.count, subproblem, budget.seconds, budget.ways)
