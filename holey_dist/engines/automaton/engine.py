"""Its entry in the table of engines."""

from holey_dist.engines.engine import Budget, Engine
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import LEFT, RIGHT, TOP, Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem

MAX_SPAN = 9  # of a piece: a column of its overhang must fit a byte
MAX_ORIENTATIONS = 16  # all the ways to begin copies in one column are listed


class AutomatonSweep(Engine):
    name = "sweep"
    takes = UNLIMITED

    def accepts(self, question: Question) -> bool:
        region = question.region
        return region is not None and region.is_full and region.walls == TOP | LEFT | RIGHT and not question.count

    def objection(self, piece: Piece, question: Question) -> str | None:
        if len(piece.orientations) > MAX_ORIENTATIONS:
            return f"it sweeps a start only for at most {MAX_ORIENTATIONS} orientations"
        return f"it sweeps a start only for pieces of at most {MAX_SPAN} a side" if piece.span > MAX_SPAN else None

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.automaton.work import work

        assert question.region
        return work(Tiles.of(piece), question.region, subproblem, budget.seconds, budget.ways)
