"""The max-side question, as the rectangles within the square, taken by their shorter side."""

import time
from collections.abc import Callable
from dataclasses import replace

from holey_dist.engines.engine import Budget, Engine
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.kinds.rectangles import RECT, WITHIN
from holey_dist.questions.methods import GROUPS, joined
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem

Ask = Callable[[Question, Subproblem, float, int], Outcome]


class ByWidths(Engine):
    """It hands each board to the engine of its own name."""

    takes = UNLIMITED

    def __init__(self, name: str, delegate: Callable[[Inquiry, Subproblem, float, int, int], Outcome]) -> None:
        self.name, self.method, self._delegate = name, joined(*GROUPS[name]), delegate

    def accepts(self, question: Question) -> bool:
        return question.kind is WITHIN

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        methods = set()

        def ask(part: Question, subproblem: Subproblem, seconds: float, ways: int) -> Outcome:
            outcome = self._delegate(Inquiry(piece, part, self.name), subproblem, seconds, ways, budget.seed)
            methods.add(outcome.method or "")
            return outcome

        outcome = _work(piece, question, subproblem, budget.seconds, budget.ways, ask)
        return replace(outcome, method=joined(*methods))


def _work(piece: Piece, question: Question, subproblem: Subproblem, seconds: float, ways: int, ask: Ask) -> Outcome:
    """A subproblem's `part` is a rectangle, or `width W` for all the rectangles whose shorter side is W."""
    deadline, (side,) = time.monotonic() + seconds, question.size
    shortest, longest = piece.least_box
    widths = [Subproblem(part=Question("width", (width,))) for width in range(side, shortest - 1, -1)]
    stack, spent = [subproblem] if subproblem.part else widths, 0
    while stack:
        top, left = stack.pop(), max(0.0, deadline - time.monotonic())
        assert top.part is not None
        if top.part.kind is RECT:
            outcome = ask(top.part, top, left, 1 if stack else ways)
            if outcome.found is not None:
                return replace(outcome, work=spent + outcome.work)
            stack += reversed(outcome.rest)
        else:
            (width,) = top.part.size
            heights = [h for h in range(side, max(width, longest) - 1, -1) if piece.adds_up_to(h * width)]
            # A tiled rectangle repeats to fill a strip, so one start that fails answers for all the heights.
            start = Question("start", (width, side))
            outcome = ask(start, Subproblem(), left / 2, 1) if len(heights) > 1 else Outcome(found=())
            if outcome.rest or outcome.found is not None:
                stack += [Subproblem(part=Question("rect", (height, width))) for height in heights]
        spent += outcome.work
        if time.monotonic() >= deadline and (len(stack) >= ways or outcome.rest):
            break
    return Outcome(rest=tuple(reversed(stack)), work=spent)
