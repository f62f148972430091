"""Their entries in the table of engines."""

import time
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING

from holey_dist.engines.bitboard.engine import Bitboard
from holey_dist.engines.engine import Budget, Engine
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.kinds.strips import HEIGHTS, WALL
from holey_dist.questions.kinds.terms import TERMS
from holey_dist.questions.question import Question
from holey_dist.questions.region import ALL_WALLS, GROUPS, Region, Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem

if TYPE_CHECKING:
    from holey_dist.engines.transfer.strip import Strip

MAX_WIDTH = 64
PATIENT = 2.0  # seconds: a task with this budget lists all the states of its strip, since that cannot be resumed
LISTED = b"big2"  # the memo of a count that has outgrown the layers
LISTING = Bitboard()


class StripTransfer(Engine):
    name = "transfer"
    takes, restarts = UNLIMITED, True
    examples = ("terms 2x8",)

    def accepts(self, question: Question) -> bool:
        return question.kind in (TERMS, HEIGHTS, WALL)

    def objection(self, piece: Piece, question: Question) -> str | None:
        return f"it takes widths up to {MAX_WIDTH}" if question.size[0] > MAX_WIDTH else None

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.transfer.layers import Outgrown
        from holey_dist.engines.transfer.strip import Late, Strip, strip_of
        from holey_dist.engines.transfer.terms import Terms

        (width, number), deadline = question.size, time.monotonic() + budget.seconds
        tiles, seconds = Tiles.of(piece), budget.seconds if budget.seconds < PATIENT else inf
        try:
            strip = Strip(tiles, width, True, seconds) if question.kind is WALL else strip_of(tiles, width, seconds)
            if question.kind is TERMS:
                if not (terms := Terms(strip, subproblem.memo)).extend(number, deadline):
                    return Outcome(rest=(Subproblem(memo=terms.memo()),))
                series = terms.series(number)
                return Outcome(() if any(series.terms) else None, work=strip.explored, evidence=series.evidence)
            if strip.period % number == 0:
                return Outcome(work=strip.explored)
            if question.kind is WALL:
                return Outcome(found=(), work=strip.explored)
            return replace(_lowest(strip, tiles, width, number), work=strip.explored)
        except (Outgrown, Late) as stop:
            return Outcome(rest=(subproblem,), stuck=isinstance(stop, Outgrown))


def _lowest(strip: "Strip", tiles: Tiles, width: int, step: int) -> Outcome:
    """The lowest rectangle whose height is no multiple of the step. There must be one."""
    from holey_dist.engines.transfer.layers import Counts
    from holey_dist.engines.transfer.orbits import Average

    counts, height = Counts.at_start(strip.sizes[0]), 1
    while not (strip.lay_row(counts) and height % step):
        height += 1
    (sweep := Average(tiles, Region(Region.box(height, width), ALL_WALLS), [((0,), 1)], b"")).run(inf)
    return Outcome(sweep.result()[1])


class BoardTransfer(Engine):
    """A count under a symmetry, or up to symmetry by Burnside's lemma. For a plain count it is the second opinion."""

    name = "transfer"
    takes, counts_distinct = UNLIMITED, True
    examples = ("rect 2x4 count",)

    def accepts(self, question: Question) -> bool:
        return question.count and question.kind.finite(question)

    def objection(self, piece: Piece, question: Question) -> str | None:
        board = question.board(piece)
        return f"it takes widths up to {MAX_WIDTH}" if min(board.height, board.width) > MAX_WIDTH else None

    def work(self, piece: Piece, question: Question, subproblem: Subproblem, budget: Budget) -> Outcome:
        from holey_dist.engines.transfer.layers import Outgrown
        from holey_dist.engines.transfer.orbits import Average, burnside

        if subproblem.placed or subproblem.banned or subproblem.memo == LISTED:
            outcome = LISTING.work(piece, question, replace(subproblem, memo=b""), budget)
            return replace(
                outcome, rest=tuple(replace(one, memo=LISTED) for one in outcome.rest), method=LISTING.method
            )
        deadline, tiles, board = time.monotonic() + budget.seconds, Tiles.of(piece), question.board(piece)
        groups = burnside(tiles, board) if question.distinct else [(GROUPS[question.symmetry], 1)]
        sweep = Average(tiles, board, groups, subproblem.memo)
        try:
            if not sweep.run(deadline):
                return Outcome(rest=(Subproblem(memo=sweep.memo()),), work=sweep.work, method="")
        except Outgrown:  # a piece may have many states but few tilings, and those can be listed
            listable = question.distinct or question.symmetry is not None
            return Outcome(rest=(Subproblem(memo=LISTED * listable),), stuck=not listable, method="")
        count, found = sweep.result()
        return Outcome(found, count=count, work=sweep.work)
