"""Its entry in the table of engines."""

from holey_dist.engines.engine import Budget, Engine
from holey_dist.pieces.piece import ONCE, Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem


class Bitboard(Engine):
    name = "dfs"
    takes, counts_distinct = UNLIMITED | {ONCE}, True
    examples = ("rect 2x4 count",)

    def accepts(self, question: Question) -> bool:
        return question.kind.finite(question)

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.bitboard.search import work

        return work(Tiles.of(piece), question.board(piece), question, subproblem, budget.seconds, budget.ways)
