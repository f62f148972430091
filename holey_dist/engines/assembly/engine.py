"""Its entry in the table of engines."""

from holey_dist.engines.engine import Budget, Engine
from holey_dist.pieces.piece import ONCE, Piece
from holey_dist.pieces.sets import set_named
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem


class Assembly(Engine):
    name = "beam"
    finds_only = True
    takes = UNLIMITED | {ONCE}

    def accepts(self, question: Question) -> bool:
        return bool(question.region and question.region.is_whole) and not (question.count or question.symmetry)

    def objection(self, piece: Piece, question: Question) -> str | None:
        return None if ONCE in piece.traits else f"it takes only {ONCE}"

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.assembly.work import work

        return work(Tiles.of(piece), question.board(piece), subproblem, budget.seconds, budget.seed)

    def warm_up(self) -> None:
        self.work(set_named("11+11 once"), Question.from_text("rect 2x2"), Subproblem(), Budget(600.0))
