"""The ways to the answer of one question. Another question often gets there sooner."""

from collections.abc import Iterable
from typing import NamedTuple

from holey_dist.engines.table import engines_for, first_inquiry
from holey_dist.goals.goal import growing
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import START, WIDTH
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry

HEAD_START = 0.25  # seconds that the search of a board has to itself
SHALLOW = 25  # rows: a search of a deeper start that can be covered costs as much as that of a rectangle


class Route(NamedTuple):
    steps: list[Inquiry]  # to be answered in this order, until the facts imply the answer
    share: float = 1.0  # of the time
    delay: float = 0.0  # seconds that it waits


def routes(piece: Piece, question: Question) -> list[Route]:
    """One of them is the question itself, and so always gets there."""
    direct = Route([first_inquiry(piece, question)])
    if question.kind is WIDTH:
        (width,) = question.size
        heights = [height for height in range(1, MAX_SIDE + 1) if piece.adds_up_to(height * width)]
        return [
            _route(piece, (Question(RECT.name, (height, width)) for height in heights), "dfs", 1.0),
            direct._replace(delay=0.01),
            _route(piece, (Question(START.name, (width, rows)) for rows in growing(8, 1.4, SHALLOW)), "dfs", 0.5),
            _route(piece, [Question(START.name, (width, MAX_SIDE))], "sweep", 0.5, HEAD_START / 2),
        ]
    if question.kind is START or (question.kind is RECT and not question.count):
        start = Question(START.name, question.size if question.kind is START else tuple(sorted(question.size)))
        return [direct, _route(piece, [start], "sweep", 0.5, HEAD_START)]
    return [direct]


def _route(piece: Piece, questions: Iterable[Question], engine: str, share: float, delay: float = 0.0) -> Route:
    steps = [Inquiry(piece, question, engine) for question in questions]
    return Route(steps if steps and engine in engines_for(steps[0].question, piece) else [], share, delay)
