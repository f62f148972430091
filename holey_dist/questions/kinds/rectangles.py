"""Questions about rectangles of given sizes, and about all of them."""

from collections.abc import Iterable
from dataclasses import replace

from holey_dist.errors import BadInput
from holey_dist.pieces.piece import ONCE, Piece
from holey_dist.questions.claims import Claim, Coloured, Folds, Impossible, NoneWithin, NotTiled, Size, Tiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import COUNTS, MAX_LONG_SIDE, MAX_SIDE, UNLIMITED, Kind, Known, register
from holey_dist.questions.question import Question
from holey_dist.questions.region import ALL_WALLS, BOTTOM, LEFT, RIGHT, TOP, Region, Slide

SYMMETRIES = {
    "half": "half-turn symmetry",
    "quarter": "quarter-turn symmetry",
    "mirror": "mirror symmetry in both midlines",
}

# Every slide is sound on a rectangle. Keep any one wall, and mirror the tiling in the other walls again and again: the
# result is a tiled half-plane.
_SLIDES = tuple(Slide(wall, turn, True) for wall in (TOP, LEFT, BOTTOM, RIGHT) for turn in range(8))


class AnyRectangle(Kind):
    name = "any"
    yes = "it tiles a {size} rectangle"
    no = "it tiles no rectangle"
    seeks_tiling = True
    takes = UNLIMITED | COUNTS

    def fits(self, question: Question, height: int, width: int) -> bool:
        return True

    def is_shown_by(self, question: Question, fact: Fact) -> bool:
        return fact.size is not None

    def is_refuted_by(self, question: Question, fact: Fact) -> bool:
        return fact.refutes

    def if_no(self, question: Question) -> Iterable[Claim]:
        yield Impossible()

    def implied(self, question: Question, known: Known) -> bool | None:
        if known.implies(Impossible()):
            return False
        return True if any(known.tiled) else None


class Colouring(Kind):
    """Users do not ask this. Its "yes" is the form in which a colouring is stored."""

    name = "colouring"
    takes = UNLIMITED | COUNTS

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        yield Coloured(fact.evidence)


class MaxSide(Kind):
    name = "max-side"
    sizes = ("side",)
    metavar = "N"
    help = "does the piece tile some rectangle whose sides are both at most N?"
    yes = "it tiles a {size} rectangle, which fits within {0}x{0}"
    no = "it tiles no rectangle within {0}x{0}, so max side > {0}"
    seeks_tiling = True
    takes = UNLIMITED

    def fits(self, question: Question, height: int, width: int) -> bool:
        return max(height, width) <= question.size[0]

    def if_no(self, question: Question) -> Iterable[Claim]:
        yield NoneWithin(*question.size)

    def implied(self, question: Question, known: Known) -> bool | None:
        if any(self.fits(question, *size) for size in known.tiled):
            return True
        return False if known.implies(NoneWithin(*question.size)) else None


class Rectangle(Kind):
    name = "rect"
    sizes = ("height", "width")
    metavar = "HxW"
    help = "does the piece tile the rectangle of height H and width W?"
    yes = "it tiles the {0}x{1} rectangle"
    no = "it does not tile the {0}x{1} rectangle"
    seeks_tiling = True
    countable = True
    takes = UNLIMITED | COUNTS

    def objection(self, question: Question, piece: Piece) -> str | None:
        if question.symmetry and (counts := piece.traits & COUNTS):
            return f"a symmetry lays several copies of a piece, so it does not go with {min(counts)}"
        if question.symmetry == "mirror" and piece.one_sided:
            return "a mirror flips the copies, so it does not go with a one-sided piece"
        return super().objection(question, piece)

    def validate_size(self, size: tuple[int, ...]) -> None:
        if not 1 <= min(size) <= MAX_SIDE or max(size) > MAX_LONG_SIDE:
            limits = f"the shorter side must be from 1 to {MAX_SIDE}, and the longer from 1 to {MAX_LONG_SIDE}"
            raise BadInput("rect: {}x{} is past the limits: {}".format(*size, limits))

    def validate_options(self, question: Question) -> None:
        if question.symmetry not in (None, *SYMMETRIES):
            raise BadInput(f"the symmetry must be half, quarter or mirror, not {question.symmetry!r}")
        if question.symmetry and question.distinct:
            raise BadInput("count either the tilings that have a symmetry, or all up to symmetry")
        if question.symmetry == "quarter" and question.size[0] != question.size[1]:
            raise BadInput("a quarter turn needs a square, not {}x{}".format(*question.size))

    def canonical(self, question: Question) -> Question:
        return replace(question, size=question.size[::-1]) if question.size[0] > question.size[1] else question

    def wording(self, question: Question, answer: bool, size: Size | None = None) -> str:
        return super().wording(question, answer) + (
            f" with {SYMMETRIES[question.symmetry]}" if question.symmetry else ""
        )

    def region(self, question: Question) -> Region:
        return Region(Region.box(*question.size), ALL_WALLS, question.symmetry, _SLIDES)

    def invariance(self, question: Question) -> str | None:
        return question.symmetry

    def fits(self, question: Question, height: int, width: int) -> bool:
        return question.size in ((height, width), (width, height))

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        if not fact.copies:
            yield Tiled(*fact.question.size)
        if fact.question.symmetry == "mirror":  # a tiling with both mirrors is a fold of either side
            yield from (Folds(side, True) for side in fact.question.size)

    def if_no(self, question: Question) -> Iterable[Claim]:
        if not question.symmetry:
            yield NotTiled(*question.size)

    def implied(self, question: Question, known: Known) -> bool | None:
        h, w = question.size
        if question.count:
            return None
        if known.implies(NotTiled(h, w)):
            return False
        if question.symmetry == "mirror" and False in (known.folds(h), known.folds(w)):
            return False
        # A tiled rectangle, turned either way, may repeat to fill this one.
        repeats = any((h % a == 0 and w % b == 0) or (h % b == 0 and w % a == 0) for a, b in known.tiled)
        return True if repeats and not question.symmetry else None


class Area(Kind):
    """Users do not ask this. Its "no" records that every rectangle with the area of a set has been ruled out."""

    name = "area"
    sizes = ("area",)
    limit = 1 << 16
    no = "it tiles no rectangle of its area, {0}"
    takes = UNLIMITED | {ONCE}

    def objection(self, question: Question, piece: Piece) -> str | None:
        return None if ONCE in piece.traits and question.size == (piece.n,) else "that is not the area of the whole set"

    def if_no(self, question: Question) -> Iterable[Claim]:
        yield Impossible()


class Primes(Kind):
    """A stored "yes" only records that the list of primes is wanted. The list follows from facts about rectangles."""

    name = "primes"
    sizes = ("side",)
    optional = 1
    unlimited = "all"
    metavar = "N|all"
    help = (
        "list the prime rectangles, which the piece tiles but which cannot be cut into two that it tiles. "
        "With N, only those with sides up to N"
    )
    yes = "its primes are asked for"
    takes = UNLIMITED


ANY = Question(register(AnyRectangle()).name)
COLOURING = Question(register(Colouring()).name)
WITHIN = register(MaxSide())
RECT = register(Rectangle())
AREA = register(Area())
PRIMES = register(Primes())
