"""The question that sieves one part of a large class."""

from holey_dist.pieces.large_class import MOST_PARTS, LargeClass
from holey_dist.pieces.piece import CLASS, Piece
from holey_dist.questions.kind import Kind, register
from holey_dist.questions.question import Question

# A sieve refutes a piece only if the answer is "no" to a corner of this depth, or to a band of one of these depths.
CORNER_DEPTH = 40
BAND_DEPTHS = (1, 2, 3, 4, 6, 8, 12)


class SieveOfPart(Kind):
    """Users do not ask this. Its "yes" stores the part's number of pieces, and the names of those not refuted."""

    name = "sieve"
    sizes = ("part",)
    limit = MOST_PARTS
    yes = "part {0} of its pieces is sieved"
    beyond = True
    has_totals = True

    def objection(self, question: Question, piece: Piece) -> str | None:
        if not isinstance(piece, LargeClass):
            return f"a sieve is of {CLASS}"
        return None if question.size[0] in piece.parts else f"{piece} has only {len(piece.parts)} parts"


SIEVE = register(SieveOfPart())


def sieve_of(part: int) -> Question:
    return Question(SIEVE.name, (part,))
