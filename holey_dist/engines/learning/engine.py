"""Its entry in the table of engines."""

from holey_dist.engines.engine import Budget, Engine
from holey_dist.engines.learning.state import MAX_CELLS
from holey_dist.pieces.piece import ONE_SIDED, Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem


class Learning(Engine):
    name = "dfs"
    shares, peers = True, 4
    extends = True
    takes = frozenset({ONE_SIDED})
    examples = ("rect 4x4",)  # a square has bans, and so needs the kernels for nogoods too

    def accepts(self, question: Question) -> bool:
        return question.kind.finite(question) and not question.count

    def objection(self, piece: Piece, question: Question) -> str | None:
        return f"it learns only for pieces of at most {MAX_CELLS} cells" if piece.n > MAX_CELLS else None

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.learning.work import work

        return work(Tiles.of(piece), question.board(piece), subproblem, budget)
