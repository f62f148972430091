"""Its entry in the table of engines."""

from holey_dist.engines.engine import Budget, Engine
from holey_dist.pieces.piece import ALL_USED, ONCE, Piece
from holey_dist.pieces.sets import set_named
from holey_dist.questions.kind import COUNTS, UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem


class Assembly(Engine):
    name = "beam"
    finds_only = True
    takes = UNLIMITED | COUNTS

    def accepts(self, question: Question) -> bool:
        return bool(question.region and question.region.is_whole) and not (question.count or question.symmetry)

    def objection(self, piece: Piece, question: Question) -> str | None:
        return None if piece.traits & COUNTS else f"it takes only {ONCE}, or {ALL_USED}"

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.assembly.work import work

        return work(Tiles.of(piece), question.board(piece), subproblem, budget.seconds, budget.seed)

    def warm_up(self) -> None:
        self.work(set_named("11+11 once"), Question.from_text("rect 2x2"), Subproblem(), Budget(600.0))
