"""Their entries in the table of engines."""

import time
from contextlib import suppress
from dataclasses import replace

from holey_dist.engines.engine import Budget, Engine, Resident
from holey_dist.engines.strip.engine import StripSweep
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import HEIGHTS, WIDTH
from holey_dist.questions.question import Question
from holey_dist.questions.region import LEFT, RIGHT, TOP, TRANSPOSE, Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem

MAX_SPAN = 9  # of a piece: a column of its overhang must fit a byte
MAX_GAP_SPAN = 8  # to close a rectangle, all of a copy must fit a word
MAX_ORIENTATIONS = 16  # all the ways to begin copies in one column are listed
OUTGROWN = b"big1"  # the memo of a width that automata cannot hold
LISTING = StripSweep()


def _past_limits(piece: Piece, what: str, span: int) -> str | None:
    if len(piece.orientations) > MAX_ORIENTATIONS:
        return f"it sweeps a {what} only for at most {MAX_ORIENTATIONS} orientations"
    return f"it sweeps a {what} only for pieces of at most {span} a side" if piece.span > span else None


class StartSweep(Engine):
    name = "sweep"
    takes = UNLIMITED
    examples = ("start 4x2",)

    def accepts(self, question: Question) -> bool:
        region = question.region
        return region is not None and region.is_full and region.walls == TOP | LEFT | RIGHT and not question.count

    def objection(self, piece: Piece, question: Question) -> str | None:
        return _past_limits(piece, "start", MAX_SPAN)

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.automaton.starts import work

        assert question.region
        return work(Tiles.of(piece), question.region, subproblem, budget.seconds, budget.ways)


class RectangleSweep(Engine):
    name = "sweep"
    takes = UNLIMITED

    def accepts(self, question: Question) -> bool:
        return question.kind is RECT and not question.count and not question.symmetry

    def objection(self, piece: Piece, question: Question) -> str | None:
        return _past_limits(piece, "rectangle", MAX_GAP_SPAN)

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.automaton.layer import TooLarge
        from holey_dist.engines.automaton.rectangles import BothWalls
        from holey_dist.engines.geometry import turned

        if subproblem.placed or subproblem.banned:
            raise BadInput("the sweep answers a rectangle only whole")
        width, height = sorted(question.size)  # it goes along the longer side
        across = question.size != (height, width)
        tiles = Tiles.of(piece).transposed if across else Tiles.of(piece)
        try:
            outcome = BothWalls(tiles, width, height, subproblem.memo).task(budget.seconds)
        except TooLarge:
            return Outcome(rest=(subproblem,), stuck=True)
        if across and outcome.found:
            return replace(outcome, found=tuple(turned(copy, TRANSPOSE, height, width) for copy in outcome.found))
        return outcome


class HeightsSweep(Engine):
    name = "sweep"
    takes = UNLIMITED

    def accepts(self, question: Question) -> bool:
        return question.kind is HEIGHTS

    def objection(self, piece: Piece, question: Question) -> str | None:
        return _past_limits(piece, "width", MAX_GAP_SPAN)

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.automaton.layer import TooLarge
        from holey_dist.engines.automaton.rectangles import BothWalls

        width, step = question.size
        try:
            return BothWalls(Tiles.of(piece), width, memo=subproblem.memo, step=step).task(budget.seconds)
        except TooLarge:
            return Outcome(rest=(subproblem,), stuck=True)


class WidthSweep(Engine):
    """Automata for as long as they fit one worker. Then the states are listed one by one, which can use a cluster."""

    name = "sweep"
    spreads = True
    takes = UNLIMITED
    examples = ("width 2",)

    def accepts(self, question: Question) -> bool:
        return question.kind is WIDTH

    def objection(self, piece: Piece, question: Question) -> str | None:
        return _past_limits(piece, "width", MAX_GAP_SPAN)

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.automaton.layer import TooLarge
        from holey_dist.engines.automaton.rectangles import BothWalls

        if subproblem.memo == OUTGROWN:
            return replace(LISTING.work(piece, question, subproblem, budget), method=LISTING.method)
        try:
            outcome = BothWalls(Tiles.of(piece), question.size[0], memo=subproblem.memo).task(budget.seconds)
        except TooLarge:
            outcome = Outcome(rest=(Subproblem(memo=OUTGROWN),))
        # The list of states begins afresh, so an answer rests on the automata only if they give it themselves.
        return replace(outcome, method="") if outcome.rest else outcome

    def resident(self, piece: Piece, question: Question) -> Resident:
        return _InTurn(piece, question)


class _InTurn:
    """The same two sweeps, one after the other, in one process."""

    def __init__(self, piece: Piece, question: Question) -> None:
        self._piece, self._question = piece, question
        self._automata: Resident | None = None
        self._listed: Resident | None = None

    def run(self, seconds: float) -> Outcome | None:
        from holey_dist.engines.automaton.layer import TooLarge
        from holey_dist.engines.automaton.rectangles import BothWalls

        deadline = time.monotonic() + seconds
        if not self._listed:
            with suppress(TooLarge):
                self._automata = self._automata or BothWalls(Tiles.of(self._piece), self._question.size[0])
                return self._automata.run(seconds)
            self._automata, self._listed = None, LISTING.resident(self._piece, self._question)
        outcome = self._listed.run(max(0.0, deadline - time.monotonic()))
        return outcome and replace(outcome, method=LISTING.method)
