"""Questions about a figure that each of two pieces tiles. A figure is any finite set of cells."""

from collections.abc import Iterable

from holey_dist.errors import BadInput
from holey_dist.pieces.parsing import piece_set
from holey_dist.pieces.piece import ONE_SIDED, SET, Piece
from holey_dist.questions.claims import Claim, NoneShared, Shared
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import Kind, Known, register
from holey_dist.questions.question import Question


def other_of(question: Question) -> Piece:
    return Piece.named(question.shape or "")


class Pairing(Kind):
    shape = "second piece"
    shows = True
    beyond = True
    takes = frozenset({ONE_SIDED})

    def read_shape(self, text: str, one_sided: bool) -> str:
        other = piece_set([text], one_sided=one_sided)
        if SET in other.traits:
            raise BadInput(f"{self.name} takes one other piece, not {SET}")
        return other.name

    def validate(self, question: Question) -> None:
        super().validate(question)
        if other_of(question).name != question.shape:
            raise BadInput(f"the second piece is stored by its name, {other_of(question)}")

    def objection(self, question: Question, piece: Piece) -> str | None:
        """Refuse a second piece that is one-sided, unless this piece is one-sided too.

        A search fixes the orientation of its first copy. That is sound only if every turn or flip that is allowed for
        this piece is allowed for the other.
        """
        if other_of(question).one_sided and piece.members == (piece,) and Piece.of(piece.cells, True) != piece:
            return "if the other piece is one-sided, so must this one be"
        return super().objection(question, piece)

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        yield Shared(fact.question.shape or "", len(fact.copies or ()))


class Compatible(Pairing):
    name = "compatible"
    metavar = "OTHER"
    help = "what is the smallest figure that this piece tiles, and that the piece OTHER tiles too?"
    yes = "one figure is tiled by it, and by {shape} too"


class Common(Pairing):
    name = "common"
    sizes = ("number of copies",)
    limit = 64
    yes = "at most {0} copies make a figure that {shape} tiles too"
    no = "no figure of at most {0} copies is tiled by {shape} too"

    def if_no(self, question: Question) -> Iterable[Claim]:
        yield NoneShared(question.shape or "", *question.size)

    def implied(self, question: Question, known: Known) -> bool | None:
        (most,) = question.size
        for claim in known.claimed:
            if isinstance(claim, Shared) and claim.other == question.shape and claim.copies <= most:
                return True
            if isinstance(claim, NoneShared) and claim.other == question.shape and claim.copies >= most:
                return False
        return None


class Overlay(Pairing):
    """Whether the two pieces share a figure within a square.

    This only serves to find figures: a "no" claims nothing.
    """

    name = "overlay"
    sizes = ("side",)
    limit = 48
    yes = "a figure within {0}x{0} is tiled by it, and by {shape} too"
    no = "no such figure within {0}x{0} is tiled by it, and by {shape} too"

    def validate_options(self, question: Question) -> None:
        if question.count or question.symmetry not in (None, "half", "quarter"):
            raise BadInput("an overlay takes no count, and no symmetry but half or quarter")


COMPATIBLE = register(Compatible())
COMMON = register(Common())
OVERLAY = register(Overlay())
