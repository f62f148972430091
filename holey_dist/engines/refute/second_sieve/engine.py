"""The second method for a sieve, as an entry in the table of engines."""

from collections.abc import Iterable

from holey_dist.engines.engine import Search
from holey_dist.engines.memo import Memo, encode
from holey_dist.engines.refute.class_sieve import ClassSieve
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.questions.subproblem import Subproblem


class GridSieve(ClassSieve):
    id = "sieve.grid"
    kernels = ("gridsieve", "learning", "strip")
    memo_tag = b"gsv1"  # the memo counts cores and attempts, so a change to the order of either needs a new tag

    def open_part(self, subject: LargeClass, part: int) -> Search:
        from holey_dist.engines.refute.second_sieve.search import SecondPartSieve

        return SecondPartSieve(subject, part)

    def root(self, excused: Iterable[Piece]) -> Subproblem:
        """The whole part, with a memo which says that these pieces need not be put to the ordinary engines."""
        return Subproblem(memo=encode(self.memo_tag, Memo({"excused": sorted(piece.name for piece in excused)})))
