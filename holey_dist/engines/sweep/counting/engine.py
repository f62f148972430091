"""The engines that count by dynamic programming."""

from holey_dist.engines.engine import Engine, Examples, Search, refuse_placed_and_banned
from holey_dist.engines.sweep.counting.tally import WORD_BITS, Tally
from holey_dist.pieces.piece import ALL_USED, Piece
from holey_dist.questions.kind import COUNTS, UNLIMITED
from holey_dist.questions.kinds.strips import LOWER
from holey_dist.questions.kinds.terms import TERMS
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem

MAX_MEMBERS = 32


class Counting(Engine):
    id = "sweep.count"
    kernels = ("counting",)
    memo_tag = b"cnt1"
    extends = True
    takes = UNLIMITED | COUNTS
    examples: Examples = (("111/100", "rect 2x4 count"),)

    def accepts(self, question: Question) -> bool:
        return question.count and question.kind.finite(question) and not question.symmetry

    def objection(self, piece: Piece, question: Question) -> str | None:
        bits = Tally(Tiles.of(piece), question.board(piece)).bits
        if bits > WORD_BITS:
            return f"the pieces that are left must fit {WORD_BITS} bits, and these need {bits}"
        return None

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.counting.search import BoardCount

        return BoardCount(piece, question, subproblem)


class Deciding(Counting):
    """The count, used to answer "yes" or "no" for a set whose members must be used a given number of times.

    The sweep over automata cannot do that, since its states do not record how many copies have been laid.
    """

    id = "sweep.decide"
    examples = ()

    def accepts(self, question: Question) -> bool:
        return bool(question.region and question.region.is_whole) and not (question.count or question.symmetry)

    def objection(self, piece: Piece, question: Question) -> str | None:
        return super().objection(piece, question) if piece.traits & COUNTS else "it only counts the tilings of a figure"


class LowestWithAll(Engine):
    """The lowest rectangle of a width, for a set of which each member must be used. One sweep serves all heights."""

    id = "sweep.lowest"
    kernels = ("counting",)
    memo_tag = b"low1"
    measure = "row"
    stays_warm = True  # a pool may be too large for a memo
    most_warm = 3  # the planner has this many widths open at once
    takes = UNLIMITED | {ALL_USED}

    def accepts(self, question: Question) -> bool:
        return question.kind is LOWER

    def objection(self, piece: Piece, question: Question) -> str | None:
        if ALL_USED not in piece.traits:
            return f"it takes only {ALL_USED}"
        # The tally has one bit for each member, and the surplus of any board fits the other bits.
        return f"it takes up to {MAX_MEMBERS} members" if len(piece.members) > MAX_MEMBERS else None

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.counting.lowest import LowestSweep

        refuse_placed_and_banned(subproblem)
        return LowestSweep(Tiles.of(piece), *question.size)


class CountingTerms(Engine):
    """The counts of a width.

    It proves no recurrence, but holds fewer states than a transfer matrix, so it goes wider.
    """

    id = "sweep.terms"
    kernels = ("counting",)
    memo_tag = b"ter2"
    measure = "row"
    stays_warm = True  # a pool may be too large for a memo
    most_warm = 2
    glimpses = True
    takes = UNLIMITED

    def accepts(self, question: Question) -> bool:
        return question.kind is TERMS

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.counting.terms import TermsSweep

        refuse_placed_and_banned(subproblem)
        return TermsSweep(Tiles.of(piece), *question.size)
