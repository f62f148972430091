"""Questions about the plane."""

import re
from collections.abc import Iterable

from holey_dist.errors import BadInput
from holey_dist.pieces.piece import BOX, Piece
from holey_dist.questions.claims import Claim, Impossible, NoPlane, Periodic, Rung, Size
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import UNLIMITED, Kind, Known, register
from holey_dist.questions.question import Question


def tiles_plane(known: Known) -> bool | None:
    """Whether the piece tiles the plane, or None if that is not known. A tiled rectangle counts as a period."""
    if NoPlane() in known.claimed:
        return False
    return True if any(known.tiled) or any(isinstance(claim, Periodic) for claim in known.claimed) else None


class Periods(Kind):
    shows = True
    beyond = True
    takes = UNLIMITED

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        yield Periodic(sum(map(len, fact.copies or ())))


class Plane(Periods):
    name = "plane"
    help = "does the piece tile the plane?"
    yes = "it tiles the plane"
    no = "it does not tile the plane"
    takes = UNLIMITED | {BOX}

    def is_refuted_by(self, question: Question, fact: Fact) -> bool:
        return NoPlane() in fact.claims

    def implied(self, question: Question, known: Known) -> bool | None:
        return tiles_plane(known)


class Period(Periods):
    name = "period"
    sizes = ("area",)
    limit = 1024
    metavar = "AREA"
    help = "does the piece tile the plane by repeating, in two directions, a group of copies with exactly AREA cells?"
    yes = "it tiles the plane with a period of {0} cells"
    no = "no period of {0} cells tiles the plane. A period of another area may"

    def validate_options(self, question: Question) -> None:
        if question.count or question.symmetry not in (None, "quarter"):
            raise BadInput("a period takes no count, and no symmetry but quarter")

    def wording(self, question: Question, answer: bool, size: Size | None = None) -> str:
        words = super().wording(question, answer)
        if question.symmetry and not answer:
            return re.sub("(cells?)", r"\1 with a quarter turn", words)
        return words

    def implied(self, question: Question, known: Known) -> bool | None:
        return False if tiles_plane(known) is False or not known.piece.adds_up_to(*question.size) else None


class Patch(Kind):
    name = "patch"
    sizes = ("margin",)
    limit = 32
    metavar = "R"
    help = (
        "given one copy, can further copies cover its bounding box and a margin of R cells all round? "
        "A no proves that the piece tiles neither the plane nor any rectangle"
    )
    yes = "copies cover a margin of {0} round one copy. That proves nothing about the plane"
    no = "no copies cover a margin of {0} round one copy's box, so it tiles neither the plane nor any rectangle"
    beyond = True
    takes = UNLIMITED

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        yield Rung((self.name,), fact.question.size[0], True)

    def if_no(self, question: Question) -> Iterable[Claim]:
        return Rung((self.name,), question.size[0], False), NoPlane(), Impossible()

    def implied(self, question: Question, known: Known) -> bool | None:
        return tiles_plane(known) or known.covers((self.name,), question.size[0])


class Census(Kind):
    """Users do not ask this. Its "yes" stores a box's table of periods, which also says which pieces have none."""

    name = "census"
    yes = "its pieces' periods are tabled"
    beyond = True

    def objection(self, question: Question, piece: Piece) -> str | None:
        return None if BOX in piece.traits else f"a census is of {BOX}"


PLANE = Question(register(Plane()).name)
PERIOD = register(Period())
PATCH = register(Patch())
CENSUS = Question(register(Census()).name)
