"""The engines that sweep with automata, one for each kind of question."""

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.kinds.endless import HALF_STRIP
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import FOLD, HEIGHTS, LOWER, SIDE, WIDTH
from holey_dist.questions.question import Question
from holey_dist.questions.region import LEFT, RIGHT, TOP, EndlessStrip, Tiles
from holey_dist.questions.subproblem import Subproblem

MAX_SPAN = 9  # the longest side of a piece, since one column of an overhang must fit in a byte
MAX_ORIENTATIONS = 16  # since all the ways to begin copies in one column are listed


def past_limits(piece: Piece, what: str) -> str | None:
    """Why automata cannot sweep this piece, if they cannot. `what` names the kind of question for the user."""
    if len(piece.orientations) > MAX_ORIENTATIONS:
        return f"it sweeps a {what} only for at most {MAX_ORIENTATIONS} orientations"
    if piece.span > MAX_SPAN:
        return f"it sweeps a {what} only for pieces of at most {MAX_SPAN} a side"
    return None


class _AutomatonSweep(Engine):
    kernels = ("automaton",)
    measure = "row"
    takes = UNLIMITED
    subject: str  # what it sweeps, in the words of an objection

    def objection(self, piece: Piece, question: Question) -> str | None:
        return past_limits(piece, self.subject)


class StartSweep(_AutomatonSweep):
    id = "sweep.start"
    subject = "start"
    memo_tag = b"aut3"
    runs_on = True
    examples = (("111/100", "start 4x4"),)

    def accepts(self, question: Question) -> bool:
        region = question.region
        return region is not None and region.is_full and region.walls == (TOP | LEFT | RIGHT) and not question.count

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.automaton.starts import StartSearch

        refuse_placed_and_banned(subproblem)
        assert question.region
        return StartSearch(Tiles.of(piece), question.region.width, question.region.height)


class SideSweep(_AutomatonSweep):
    id = "sweep.side"
    subject = "side"
    memo_tag = b"sid4"
    runs_on = True

    def accepts(self, question: Question) -> bool:
        return question.kind is SIDE

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.automaton.sides import SideSearch

        refuse_placed_and_banned(subproblem)
        return SideSearch(Tiles.of(piece), question.size[0])


class TracedHalfStrip(_AutomatonSweep):
    id = "sweep.traced-half-strip"
    subject = "half strip"
    memo_tag = b"hal1"

    def accepts(self, question: Question) -> bool:
        return question.kind is HALF_STRIP and bool(question.size)

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.automaton.half_strips import HalfStripSearch

        refuse_placed_and_banned(subproblem)
        return HalfStripSearch(Tiles.of(piece), question.size[0])


class _BothWallsSweep(_AutomatonSweep):
    subject = "width"
    memo_tag = b"wid2"
    stays_warm = True  # a memo lacks the earlier rows, through which a tiling is traced back


class RectangleSweep(_BothWallsSweep):
    id = "sweep.rectangle"
    subject = "rectangle"

    def accepts(self, question: Question) -> bool:
        return question.kind is RECT and not question.count and not question.symmetry

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.automaton.rectangles import OneRectangle

        refuse_placed_and_banned(subproblem)
        return OneRectangle(Tiles.of(piece), *question.size)


class HeightsSweep(_BothWallsSweep):
    id = "sweep.heights"

    def accepts(self, question: Question) -> bool:
        return question.kind in (HEIGHTS, LOWER)

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.automaton.rectangles import BothWalls

        refuse_placed_and_banned(subproblem)
        width, number = question.size
        if question.kind is LOWER:
            return BothWalls(Tiles.of(piece), EndlessStrip(width), heights=range(number))
        return BothWalls(Tiles.of(piece), EndlessStrip(width), step=number)


class WidthSweep(_BothWallsSweep):
    """The sweep of widths and folds. Where automata do not suit the piece, the sweep that lists states takes over."""

    id = "sweep.width"
    examples = (
        ("111/100", "width 2"),
        ("111/100", "fold 2"),
    )

    def accepts(self, question: Question) -> bool:
        return question.kind in (WIDTH, FOLD)

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.automaton.rectangles import BothWalls

        refuse_placed_and_banned(subproblem)
        assert question.strip
        return BothWalls(Tiles.of(piece), question.strip, can_be_listed=True)
