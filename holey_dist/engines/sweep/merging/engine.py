"""The count that merges equivalent copies, as an entry in the table of engines."""

from functools import lru_cache

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.engines.sweep.merging.diagram import Line
from holey_dist.engines.sweep.merging.search import MergedCount
from holey_dist.pieces.piece import SET, Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem

# This count is not compiled, so it can win only by having far fewer states. See `Line.merging_ratio`.
LEAST_RATIO = 1.5


class Merging(Engine):
    id = "merging"
    kernels = ("merging",)
    memo_tag = b"mrg1"
    stays_warm = True  # a memo does not hold the diagram
    most_warm = 2
    takes = UNLIMITED
    # `objection` lists all the cells of the board in plain Python. On a larger board, just declining would be slow.
    max_area = 1 << 16

    def accepts(self, question: Question) -> bool:
        return question.count and bool(question.region) and not question.symmetry

    def objection(self, piece: Piece, question: Question) -> str | None:
        if SET in piece.traits and _merging_ratio(piece, question) >= LEAST_RATIO:
            return None
        return "it takes only a set in which many members can end in the same ways, as bars of every length can"

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        refuse_placed_and_banned(subproblem)
        return MergedCount(Line(Tiles.of(piece), question.board(piece)))


@lru_cache(maxsize=1024)
def _merging_ratio(piece: Piece, question: Question) -> float:
    return Line(Tiles.of(piece), question.board(piece)).merging_ratio()
