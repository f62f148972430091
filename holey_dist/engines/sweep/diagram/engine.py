"""The engine that sweeps a strip with diagrams."""

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.kinds.strips import SIDE, START
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem

MAX_SPAN = 9  # an overhang is one row lower than the piece, and a symbol has 8 bits
MAX_ORIENTATIONS = 16  # the machine lists every set of them that can begin in one column


class DiagramSweep(Engine):
    id = "diagram"
    kernels = ("diagram",)
    memo_tag = b"dgm1"
    measure = "row"
    takes = UNLIMITED
    confirms = True
    restarts = True  # a row that is cut short must be laid again
    runs_on = True
    examples = (("111/100", "start 4x9"),)

    def accepts(self, question: Question) -> bool:
        return question.kind in (START, SIDE) and not question.count

    def objection(self, piece: Piece, question: Question) -> str | None:
        if len(piece.orientations) > MAX_ORIENTATIONS:
            return f"it takes at most {MAX_ORIENTATIONS} orientations"
        if piece.span > MAX_SPAN:
            return f"it takes only pieces of at most {MAX_SPAN} a side"
        return None

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.diagram.search import DiagramSearch

        refuse_placed_and_banned(subproblem)
        rows = question.size[1] if question.kind is START else None
        return DiagramSearch(piece.orientations, question.size[0], rows)
