"""Questions about tiling a strip for ever. A half strip has a wall at its top, and a whole strip has no end."""

from collections.abc import Iterable

from holey_dist.pieces.piece import MAX_PIECE_SIDE, Piece
from holey_dist.questions.claims import Claim, NoStrip, Rung, StripTiled, Tiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE, UNLIMITED, Kind, Known, register
from holey_dist.questions.kinds.hierarchy import Level, rules_out
from holey_dist.questions.question import Question
from holey_dist.questions.region import LEFT, RIGHT, TOP, Region


def tiles_strip(known: Known, width: int, half: bool) -> bool | None:
    """Whether this strip tiles, as far as the known rectangles and strips tell. None if they do not decide it."""
    tiled, refuted = StripTiled(width, half), NoStrip(width, half)
    for claim in known.claimed:
        if isinstance(claim, NoStrip):
            if claim.width % width == 0 and claim.denies(tiled):
                return False
        elif isinstance(claim, (Tiled, StripTiled)) and refuted.denies(claim):
            return True
    return None


class Repeating(Kind):
    """A question whose "yes" comes with one period of a strip's tiling.

    The copies repeat downwards, after the number of rows that the certificate's field `period` gives.
    """

    half = False
    shows = True
    beyond = True
    beside: tuple[str, ...] = ("period",)
    takes = UNLIMITED

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        return [StripTiled(width, self.half) for width in fact.question.size[:1]]


class Endless(Repeating):
    """Whether the half strip, or the whole strip, of a given width tiles.

    Without a width, the question asks for the least width that tiles. The answer is then a fact about that width.
    """

    sizes = ("width",)
    optional = 1
    unlimited = "any"
    metavar = "W|any"
    level: str  # in Golomb's hierarchy

    def if_no(self, question: Question) -> Iterable[Claim]:
        return [NoStrip(width, self.half) for width in question.size]

    def implied(self, question: Question, known: Known) -> bool | None:
        return tiles_strip(known, question.size[0], self.half) if question.size else None

    def is_shown_by(self, question: Question, fact: Fact) -> bool:
        return not question.size and fact.question.kind is self

    def is_refuted_by(self, question: Question, fact: Fact) -> bool:
        if rules_out(fact, self.level):
            return True
        refusals = [claim for claim in fact.claims if isinstance(claim, NoStrip)]
        return any(refusal.denies(StripTiled(width, self.half)) for refusal in refusals for width in question.size)


class HalfStrip(Endless):
    name = "half-strip"
    help = (
        "does the piece tile the strip of width W that begins at a straight edge and has no end? "
        "With `any`: which is the least such width?"
    )
    yes = "it tiles the half strip of width {0}"
    no = "it does not tile the half strip of width {0}"
    half = True
    level = Level.HALF_STRIP
    beside = ("start", "period")


class WholeStrip(Endless):
    name = "strip"
    help = (
        "does the piece tile the strip of width W that is endless both ways? With `any`: which is the least such width?"
    )
    yes = "it tiles the strip of width {0}"
    no = "it does not tile the strip of width {0}"
    level = Level.STRIP


class Cylinder(Repeating):
    """Whether a whole strip has a tiling with a given period. Only the planner asks this, to find a strip's tiling."""

    name = "cylinder"
    sizes = ("width", "period")
    yes = "it tiles the strip of width {0}, with a period of {1} rows"
    no = "no tiling of the strip of width {0} repeats after {1} rows. A tiling with another period may exist"

    def implied(self, question: Question, known: Known) -> bool | None:
        width, period = question.size
        return None if known.piece.adds_up_to(width * period) else False


class Stretch(Kind):
    """Whether copies can cover some rows of a strip, with no wall above or below those rows.

    Only the planner asks this. A "no" proves that the whole strip does not tile.
    """

    name = "stretch"
    sizes = ("width", "rows")
    most_rows = MAX_SIDE - MAX_PIECE_SIDE  # so that its board is no higher than any other
    yes = "copies cover {1} rows of a strip of width {0}. That proves nothing about the whole strip"
    no = "no copies cover {1} rows of a strip of width {0}, so it does not tile that strip"
    beyond = True
    takes = UNLIMITED

    def finite(self, question: Question) -> bool:
        return True

    def board(self, question: Question, piece: Piece) -> Region:
        """Every board has a top wall. Here it is so far above the rows that no copy which meets them can cross it."""
        width, rows = question.size
        headroom = (0,) * (piece.span - 1)
        return Region(headroom + Region.box(rows, width), TOP | LEFT | RIGHT)

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        width, rows = fact.question.size
        yield Rung((self.name, width), rows, True)

    def if_no(self, question: Question) -> Iterable[Claim]:
        width, rows = question.size
        return Rung((self.name, width), rows, False), NoStrip(width, half=False)

    def implied(self, question: Question, known: Known) -> bool | None:
        width, rows = question.size
        return tiles_strip(known, width, half=False) or known.covers((self.name, width), rows)


HALF_STRIP = register(HalfStrip())
STRIP = register(WholeStrip())
CYLINDER = register(Cylinder())
STRETCH = register(Stretch())
