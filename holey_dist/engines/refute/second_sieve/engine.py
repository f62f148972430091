"""The second method for a sieve, as an entry in the table of engines."""

from collections.abc import Iterable

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.engines.memo import Memo, encode
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import CLASS, Piece
from holey_dist.questions.kinds.sieve import SIEVE
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem


class GridSieve(Engine):
    id = "sieve.grid"
    kernels = ("gridsieve", "learning", "strip")
    memo_tag = b"gsv1"  # the memo counts cores and attempts, so a change to the order of either needs a new tag
    offered = False
    takes = frozenset({CLASS})
    examples = (("class (2,0)", "sieve 1"),)

    def accepts(self, question: Question) -> bool:
        return question.kind is SIEVE

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        from holey_dist.engines.refute.second_sieve.search import SecondPartSieve

        refuse_placed_and_banned(subproblem)
        assert isinstance(piece, LargeClass)
        return SecondPartSieve(piece, question.size[0])

    def root(self, excused: Iterable[Piece]) -> Subproblem:
        """The whole part, with a memo that spares these pieces the ordinary engines."""
        return Subproblem(memo=encode(self.memo_tag, Memo({"excused": sorted(piece.name for piece in excused)})))
