"""The ways to the answer of one question. Another question often gets there sooner."""

from holey_dist.engines.table import engines_for, first_inquiry
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import START, WIDTH
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry

Route = list[Inquiry]  # to be answered in this order, until the facts imply the answer


def routes(piece: Piece, question: Question) -> list[Route]:
    """The likeliest first. One of them is the question itself, and so always gets there."""
    direct = [first_inquiry(piece, question)]
    if question.kind is WIDTH:
        (width,) = question.size
        heights = [height for height in range(1, MAX_SIDE + 1) if piece.adds_up_to(height * width)]
        rectangles = [Inquiry(piece, Question(RECT.name, (height, width)), "dfs") for height in heights]
        return [rectangles, direct, *_swept_start(piece, width, MAX_SIDE)]
    if question.kind is RECT and not question.count:
        return [direct, *_swept_start(piece, *sorted(question.size))]
    return [direct, *_swept_start(piece, *question.size)] if question.kind is START else [direct]


def _swept_start(piece: Piece, width: int, rows: int) -> list[Route]:
    start = Question(START.name, (width, rows))
    return [[Inquiry(piece, start, "sweep")]] if "sweep" in engines_for(start, piece) else []
