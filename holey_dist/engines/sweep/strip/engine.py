"""The engines that list the states of a strip."""

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.pieces.piece import ALL_USED, Piece
from holey_dist.questions.kind import UNLIMITED
from holey_dist.questions.kinds.endless import HALF_STRIP
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem


class StripSweep(Engine):
    id = "sweep.listed"
    kernels = ("strip",)
    memo_tag = b"big1"
    measure = "row"
    stays_warm = True
    spreads = True
    takes = UNLIMITED | {ALL_USED}  # of its questions, only a band is asked of a set whose members must all be used
    # The columns of a long piece take wider vector lanes, which have kernels of their own.
    examples = (("111/100", "width 2"), ("100000001", "width 1"), ("1" * 32, "width 1"))

    def accepts(self, question: Question) -> bool:
        return question.strip is not None

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.strip.search import ListedSweep

        refuse_placed_and_banned(subproblem)
        assert question.strip
        return ListedSweep(Tiles.of(piece), question.strip)


class HalfStripSweep(Engine):
    id = "sweep.half-strip"
    kernels = ("strip",)
    memo_tag = b"cyc1"
    measure = "row"
    stays_warm = True
    takes = UNLIMITED

    def accepts(self, question: Question) -> bool:
        return question.kind is HALF_STRIP and bool(question.size)

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.sweep.strip.cycles import CycleSearch

        refuse_placed_and_banned(subproblem)
        return CycleSearch(Tiles.of(piece), question.size[0])
