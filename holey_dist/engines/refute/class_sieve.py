"""What the two sieves of a large class have in common as entries in the table of engines. It has no search code."""

from holey_dist.engines.engine import Engine, Search, refuse_placed_and_banned
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import CLASS, Piece
from holey_dist.questions.kinds.sieve import SIEVE
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem


class ClassSieve(Engine):
    """An engine that sieves one part of a large class."""

    offered = False
    takes = frozenset({CLASS})
    examples = (("class (2,0)", "sieve 1"),)

    def accepts(self, question: Question) -> bool:
        return question.kind is SIEVE

    def open(self, piece: Piece, question: Question, subproblem: Subproblem) -> Search:
        refuse_placed_and_banned(subproblem)
        assert isinstance(piece, LargeClass)
        (part,) = question.size
        return self.open_part(piece, part)

    def open_part(self, subject: LargeClass, part: int) -> Search:
        """The search of the part with this number, from its beginning."""
        raise NotImplementedError
