"""The max-side question: does any rectangle within a given square tile?

The rectangles are taken by their shorter side. For each such width, one start is tried first, since a start that cannot
be covered excludes all the heights at once. If it can be covered, each height becomes a subproblem of its own.
"""

import time
from dataclasses import replace

from holey_dist.engines.engine import Engine, Finished, Part, PastLimit, Search, Split, Turn
from holey_dist.engines.runner import Allowance, WarmSearches, attempt
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.kinds.rectangles import RECT, WITHIN
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Outcome, Subproblem


class ByWidths(Engine):
    """An engine with no kernel of its own. It hands each board to the first of its delegates that has no objection."""

    takes = UNLIMITED

    def __init__(self, engine_id: str, *delegates: Engine) -> None:
        self.id = engine_id
        self.kernels = tuple(kernel for delegate in delegates for kernel in delegate.kernels)
        self._delegates = delegates
        # Its search holds the searches that its delegates keep in memory, so it must stay in memory if they do.
        self.reusable = any(delegate.reusable for delegate in delegates)
        self.most_warm = 1 if self.reusable else None

    def accepts(self, question: Question) -> bool:
        return question.kind is WITHIN

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        return _RectanglesWithin(piece, question.size[0], subproblem, self._delegates)


class _RectanglesWithin(Search):
    """The search of a max side. A subproblem's `part` is a rectangle, or `width W` for all with the shorter side W."""

    def __init__(self, piece: Piece, side: int, subproblem: Subproblem, delegates: tuple[Engine, ...]) -> None:
        self._piece = piece
        self._side = side
        self._delegates = delegates
        self._warm = WarmSearches(1)
        self.move_to(subproblem)

    def move_to(self, subproblem: Subproblem) -> None:
        widths = range(self._side, min(self._piece.least_box) - 1, -1)
        everything = [Subproblem(part=Question("width", (width,))) for width in widths]
        self._stack = [subproblem] if subproblem.part else everything  # the last is the next to be searched

    def run(self, turn: Turn) -> Finished | Split:
        deadline = time.monotonic() + turn.seconds
        stack = self._stack
        while stack:
            subproblem = stack.pop()
            seconds = max(0.0, deadline - time.monotonic())
            assert subproblem.part is not None
            interrupted = False
            if subproblem.part.kind is RECT:
                ways = 1 if stack else turn.ways
                outcome = self._ask(subproblem.part, subproblem, Allowance(seconds, ways, turn.seed))
                if outcome.found is not None:
                    return Finished(outcome.found)
                stack += (replace(rest, part=subproblem.part) for rest in reversed(outcome.rest))
                interrupted = bool(outcome.rest)
            else:
                stack += self._rectangles(subproblem.part.size[0], Allowance(seconds / 2, seed=turn.seed))
            if time.monotonic() >= deadline and (interrupted or len(stack) >= turn.ways):
                break
        return Split([Part(subproblem) for subproblem in reversed(stack)]) if stack else Finished()

    def _rectangles(self, width: int, allowance: Allowance) -> list[Subproblem]:
        """The rectangles with this shorter side that still have to be searched, from the tallest down."""
        lowest = max(width, *self._piece.least_box)
        heights = [h for h in range(self._side, lowest - 1, -1) if self._piece.adds_up_to(h * width)]
        if len(heights) > 1:
            # A tiled rectangle repeats to fill a strip. So if the first rows of the strip fail, so does every height.
            outcome = self._ask(Question("start", (width, self._side)), Subproblem(), allowance)
            if outcome.found is None and not outcome.rest:
                return []
        return [Subproblem(part=Question("rect", (height, width))) for height in heights]

    def _ask(self, board: Question, subproblem: Subproblem, allowance: Allowance) -> Outcome:
        for engine in self._delegates:
            if not engine.objection(self._piece, board):
                outcome = attempt(engine, self._piece, board, subproblem, allowance, warm=self._warm)
                self.steps += outcome.work
                return outcome
        raise PastLimit(f"no engine takes '{board.brief}'")
