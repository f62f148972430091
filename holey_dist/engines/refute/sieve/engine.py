"""The sieve, as an entry in the table of engines."""

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import CLASS, Piece
from holey_dist.questions.kinds.sieve import SIEVE
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem


class BitSieve(Engine):
    id = "sieve.bits"
    kernels = ("bitsieve",)
    memo_tag = b"siv1"  # the memo counts cores, so a change to their order, or to which are skipped, needs a new tag
    offered = False
    takes = frozenset({CLASS})
    examples = (("class (2,0)", "sieve 1"),)

    def accepts(self, question: Question) -> bool:
        return question.kind is SIEVE

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.refute.sieve.search import PartSieve

        refuse_placed_and_banned(subproblem)
        assert isinstance(piece, LargeClass)
        return PartSieve(piece, question.size[0])
