"""Questions about all the rectangles of one width."""

from collections.abc import Iterable

from holey_dist.pieces.piece import ALL_USED, SET
from holey_dist.questions.claims import Claim, Divides, Folds, LeastHeight, Multiples, NoSide, NoStrip, Rung
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE, UNLIMITED, Kind, Known, register
from holey_dist.questions.question import Question
from holey_dist.questions.region import LEFT, MIRROR, RIGHT, TOP, EndlessStrip, Region, Slide

# A start is open at the bottom. A lemma may move only to where all the cells that it assumed to be covered must still
# be covered, so along a side wall it may move only upwards.
_SLIDES = tuple(Slide(wall, turn, wall == TOP) for wall in (TOP, LEFT, RIGHT) for turn in (0, MIRROR))


class Start(Kind):
    name = "start"
    sizes = ("width", "rows")
    metavar = "WxROWS"
    help = (
        "can copies cover the top ROWS rows of an endless strip of width W? They may stick out below. "
        "A no proves that no rectangle with a side W tiles"
    )
    yes = "copies cover the first {1} rows of a strip of width {0}. That proves nothing about rectangles"
    no = "no copies cover the first {1} rows of a strip of width {0}, so it tiles no rectangle with a side {0}"
    partial = True
    takes = UNLIMITED

    def region(self, question: Question) -> Region:
        width, rows = question.size
        return Region(Region.box(rows, width), TOP | LEFT | RIGHT, slides=_SLIDES)

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        width, rows = fact.question.size
        yield Rung((self.name, width), rows, True)

    def if_no(self, question: Question) -> Iterable[Claim]:
        width, rows = question.size
        return Rung((self.name, width), rows, False), NoSide(width), NoStrip(width, half=True)

    def implied(self, question: Question, known: Known) -> bool | None:
        width, rows = question.size
        # A tiled rectangle repeats to fill any strip whose width one of its sides divides.
        repeats = any(width % side == 0 for size in known.tiled for side in size)
        return repeats or known.covers((self.name, width), rows)


class _OfOneSide(Kind):
    """A question about the rectangles that have a given side, whatever their other side."""

    no = "it tiles no rectangle with a side {0}"
    seeks_tiling = True
    takes = UNLIMITED

    def fits(self, question: Question, height: int, width: int) -> bool:
        return question.size[0] in (height, width)

    def if_no(self, question: Question) -> Iterable[Claim]:
        yield NoSide(*question.size)


def _least_height(fact: Fact) -> Iterable[Claim]:
    """The claim that no rectangle of the question's width tiles at a lower height than the fact's own tiling."""
    width = fact.question.size[0]
    if fact.size:
        yield LeastHeight(width, sum(fact.size) - width)


class Width(_OfOneSide):
    name = "width"
    sizes = ("width",)
    metavar = "W"
    help = "does the piece tile a rectangle of width W, and what is the least height at which it does?"
    yes = "it tiles a {size} rectangle, and none of width {0} with a lower height"

    def strip(self, question: Question) -> EndlessStrip:
        return EndlessStrip(question.size[0])

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        return _least_height(fact)

    def implied(self, question: Question, known: Known) -> bool | None:
        (width,) = question.size
        heights = [sum(size) - width for size in known.tiled if width in size]
        if heights and known.implies(LeastHeight(width, min(heights))):
            return True
        return False if known.implies(NoSide(width)) else None


class Side(_OfOneSide):
    """Like a width, but any height will do, and not only the least. Only the planner asks this.

    Since the height need not be the least, the search can be split into subproblems.
    """

    name = "side"
    sizes = ("width",)
    yes = "it tiles a {size} rectangle"

    def implied(self, question: Question, known: Known) -> bool | None:
        if any(self.fits(question, *size) for size in known.tiled):
            return True
        return False if known.implies(NoSide(*question.size)) else None


class Lower(Kind):
    """Whether this width tiles at some height below a given one. Only the planner asks this.

    To prove a rectangle minimal, that is all we need to know of a width, even if its sweep would take long to end.
    """

    name = "lower"
    sizes = ("width", "height")
    limit = 8 * MAX_SIDE
    yes = Width.yes
    no = "it tiles no rectangle of width {0} with a height below {1}"
    seeks_tiling = True
    takes = UNLIMITED | {ALL_USED}

    def fits(self, question: Question, height: int, width: int) -> bool:
        side, ceiling = question.size
        return side in (height, width) and height + width - side < ceiling

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        return _least_height(fact)

    def if_no(self, question: Question) -> Iterable[Claim]:
        yield LeastHeight(*question.size)

    def implied(self, question: Question, known: Known) -> bool | None:
        return False if known.implies(LeastHeight(*question.size)) else None


class Heights(Kind):
    """Whether this width tiles at a height that is no multiple of a step. Only the planner asks this.

    A complete list of primes needs it for each width whose known heights have a common divisor.
    """

    name = "heights"
    sizes = ("width", "step")
    limit = 4 * MAX_SIDE
    yes = "it tiles a {size} rectangle, and none of width {0} with a lower height that is no multiple of {1}"
    no = "every rectangle of width {0} that it tiles has a height that is a multiple of {1}"
    seeks_tiling = True
    takes = UNLIMITED

    def fits(self, question: Question, height: int, width: int) -> bool:
        side, step = question.size
        return side in (height, width) and (height + width - side) % step != 0

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        width, step = fact.question.size
        if fact.size:
            yield Multiples(width, step, sum(fact.size) - width)

    def if_no(self, question: Question) -> Iterable[Claim]:
        yield Multiples(*question.size)

    def implied(self, question: Question, known: Known) -> bool | None:
        if any(self.fits(question, *size) for size in known.tiled):
            return True
        return False if known.implies(Multiples(*question.size)) else None


class Wall(Kind):
    """Whether copies can cover a wall from corner to corner, to some depth, at a length that is no multiple of a step.

    Only the planner asks this. Copies of a tiled rectangle stack to any depth, so after a "no" the step divides every
    side of every tiled rectangle.
    """

    name = "wall"
    sizes = ("depth", "step")
    yes = "copies cover, from corner to corner and {0} deep, a wall whose length is no multiple of {1}"
    no = "every wall that copies cover from corner to corner, {0} deep, has a length that is a multiple of {1}"
    takes = UNLIMITED

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        depth, step = fact.question.size
        yield Rung((self.name, step), depth, True)

    def if_no(self, question: Question) -> Iterable[Claim]:
        depth, step = question.size
        return Rung((self.name, step), depth, False), Divides(step, 0)

    def implied(self, question: Question, known: Known) -> bool | None:
        depth, step = question.size
        return any(side % step for size in known.tiled for side in size) or known.covers((self.name, step), depth)


class Fold(Kind):
    name = "fold"
    sizes = ("width",)
    metavar = "W"
    help = (
        "does a rectangle of width W, at any height, have a tiling whose left half is the mirror image of its right "
        "half? This searches less than --width, but a no does not rule the width out"
    )
    yes = "it tiles a {size} rectangle, and the tiling's left half mirrors its right"
    no = "it tiles no rectangle of width {0} so that the left half mirrors the right"
    seeks_tiling = True
    takes = frozenset({SET})

    def strip(self, question: Question) -> EndlessStrip:
        return EndlessStrip(question.size[0], folded=True)

    def invariance(self, question: Question) -> str:
        return "fold"

    def fits(self, question: Question, height: int, width: int) -> bool:
        return width == question.size[0]

    def if_no(self, question: Question) -> Iterable[Claim]:
        yield Folds(question.size[0], False)

    def implied(self, question: Question, known: Known) -> bool | None:
        return False if known.implies(NoSide(*question.size)) else known.folds(*question.size)


START = register(Start())
WIDTH = register(Width())
SIDE = register(Side())
LOWER = register(Lower())
HEIGHTS = register(Heights())
WALL = register(Wall())
FOLD = register(Fold())
