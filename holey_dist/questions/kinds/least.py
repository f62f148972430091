"""The smallest rectangle of a special sort. Both questions are answered through questions about single sizes."""

from holey_dist.pieces.piece import ONE_SIDED
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import UNLIMITED, Kind, register
from holey_dist.questions.question import Question


class SpecialRectangle(Kind):
    seeks_tiling = True

    def is_refuted_by(self, question: Question, fact: Fact) -> bool:
        return fact.refutes


class Odd(SpecialRectangle):
    """This question takes no set, since the size of a rectangle does not tell how many of a set's pieces tile it."""

    name = "odd"
    help = "which is the smallest rectangle that an odd number of copies tile?"
    yes = "an odd number of copies tile a rectangle"
    no = "no odd number of copies tiles a rectangle"
    takes = frozenset({ONE_SIDED})

    def fits(self, question: Question, height: int, width: int) -> bool:
        return True

    def allows_order(self, copies: int) -> bool:
        return copies % 2 == 1


class Square(SpecialRectangle):
    name = "square"
    help = "which is the smallest square that the piece tiles?"
    yes = "it tiles a square"
    no = "it tiles no square"
    takes = UNLIMITED

    def fits(self, question: Question, height: int, width: int) -> bool:
        return height == width


ODD = Question(register(Odd()).name)
SQUARE = Question(register(Square()).name)
