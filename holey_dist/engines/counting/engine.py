"""Its entry in the table of engines."""

from holey_dist.engines.engine import Budget, Engine
from holey_dist.pieces.piece import ONE_SIDED, Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem


class Counting(Engine):
    name = "sweep"
    takes = frozenset({ONE_SIDED})
    examples = ("rect 2x4 count",)

    def accepts(self, question: Question) -> bool:
        return question.count and question.kind.finite(question)

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.counting.work import work

        return work(Tiles.of(piece), question.board(piece), f"{piece} {question}", subproblem, budget.seconds)
