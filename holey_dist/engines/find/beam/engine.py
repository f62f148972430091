"""The beam search, as an entry in the table of engines."""

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem

MAX_CANDIDATES = 255  # the kernel counts the candidates of a cell in eight bits


class BeamSearch(Engine):
    id = "beam.board"
    kernels = ("beam",)
    memo_tag = b"bem3"  # placements are stored by number, so a change to a board's numbering needs a new tag
    finds_only = True
    shares = True
    glimpses = True
    takes = UNLIMITED
    measure = "gap"
    max_area = 1 << 17  # the fields of a verdict, in `score.py`, have room for the number and the scores of these cells
    examples = (("111/100", "rect 2x4"),)

    def accepts(self, question: Question) -> bool:
        return bool(question.region and question.region.is_rectangle) and not question.count

    def objection(self, piece: Piece, question: Question) -> str | None:
        if sum(map(len, piece.orientations)) > MAX_CANDIDATES:
            return f"it takes at most {MAX_CANDIDATES} cells in all orientations together"
        return None

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.find.beam.search import Beams

        refuse_placed_and_banned(subproblem)
        return Beams(Tiles.of(piece), question.board(piece))
