"""The finder for sets with counts, as an entry in the table of engines."""

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.pieces.piece import ALL_USED, ONCE, Piece
from holey_dist.questions.kind import COUNTS, UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem


class Assembly(Engine):
    id = "beam.assembly"
    kernels = ("assembly",)
    memo_tag = b"asm1"
    finds_only = True
    max_area = 1 << 16  # a round cannot pause, and its time grows with the square of the area
    takes = UNLIMITED | COUNTS
    examples = (("11+11 once", "rect 2x2"),)

    def accepts(self, question: Question) -> bool:
        return bool(question.region and question.region.is_whole) and not (question.count or question.symmetry)

    def objection(self, piece: Piece, question: Question) -> str | None:
        return None if piece.traits & COUNTS else f"it takes only {ONCE}, or {ALL_USED}"

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.find.assembly.search import Rounds

        refuse_placed_and_banned(subproblem)
        return Rounds(Tiles.of(piece), question.board(piece))
