"""The ways to the answer of one question. Another question often gets there sooner."""

from collections.abc import Iterable
from itertools import dropwhile
from math import prod
from typing import NamedTuple

from holey_dist.engines.table import engines_for, first_inquiry
from holey_dist.goals.goal import growing
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import COUNTS, MAX_SIDE
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import START, WIDTH
from holey_dist.questions.kinds.terms import TERMS
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry

HEAD_START = 0.02  # seconds that the first route has to itself, for each of its shares
SHALLOW = 25  # rows: a search of a deeper start that can be covered costs as much as that of a rectangle

MINOR = 0.3  # the share of the beam, which is quick where it works. An engine with less waits at first
VARIED = 1 << 12  # the subsets of a set's pieces from which a search does better than a sweep


class Route(NamedTuple):
    steps: list[Inquiry]  # in this order, until the facts imply the answer; one that is stuck or implied is skipped
    share: float = 1.0  # of the time
    delay: float = 0.0  # seconds that it waits


def portfolio(piece: Piece, question: Question) -> dict[Inquiry, float]:
    """For a set with counts on a whole board: the engines that take turns, with their shares. Otherwise none.

    A sweep merges the orders in which equal copies can be laid, so it leads unless the pieces are many and all differ.
    """
    if not (piece.traits & COUNTS and question.region and question.region.is_whole):
        return {}
    varied = prod(uses.least + 1 for uses in piece.uses) >= VARIED
    shares = {"dfs": 1.0, "sweep": 0.1} if varied else {"sweep": 1.0, "dfs": 0.15}
    able = engines_for(question, piece)
    return {Inquiry(piece, question, name): share for name, share in ({"beam": MINOR} | shares).items() if name in able}


def routes(piece: Piece, question: Question) -> list[Route]:
    """One of them is the question itself, and so always gets there."""
    if shares := portfolio(piece, question):
        return [Route([inquiry], share, 0.0 if share >= MINOR else 3 * HEAD_START) for inquiry, share in shares.items()]
    direct = Route([first_inquiry(piece, question)])
    if question.kind is TERMS:  # the second engine begins only if the first is stuck, since it proves no recurrence
        return [Route([Inquiry(piece, question, engine) for engine in engines_for(question, piece)])]
    if question.kind is WIDTH:
        (width,) = question.size
        heights = [height for height in range(1, MAX_SIDE + 1) if piece.adds_up_to(height * width)]
        depths = growing(8, 1.4, SHALLOW)
        return [
            direct._replace(share=3.0),
            # Where states abound, a low rectangle is often easy to find.
            _route(piece, (Question(RECT.name, (height, width)) for height in heights), "dfs", 1.0),
            _route(piece, (Question(START.name, (width, rows)) for rows in depths), "dfs", 0.5),
            # This repeats the first route's work, but can split a row that outgrows its automata.
            _route(piece, [Question(START.name, (width, MAX_SIDE))], "sweep", 0.5, 1.0),
        ]
    if question.kind is START or (question.kind is RECT and not question.count):
        # The sweep knows no symmetry, but its "no" holds for each. A start goes on where a rectangle outgrows it.
        start = Question(START.name, question.size if question.kind is START else tuple(sorted(question.size)))
        return [direct, _route(piece, dict.fromkeys([Question(question.name, question.size), start]), "sweep", 1.0)]
    return [direct]


def _route(piece: Piece, questions: Iterable[Question], engine: str, share: float, delay: float = HEAD_START) -> Route:
    steps = [Inquiry(piece, question, engine) for question in questions]
    return Route(list(dropwhile(lambda step: engine not in engines_for(step.question, piece), steps)), share, delay)
