"""Questions about what lies along the walls of every tiled rectangle. A "no" makes the piece impossible."""

from collections.abc import Iterable, Sequence

from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import ALL_USED, Piece
from holey_dist.questions.claims import Claim, Impossible, Rung, Size
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE, UNLIMITED, Kind, Known, register
from holey_dist.questions.question import Question
from holey_dist.questions.region import LEFT, RIGHT, TOP, EndlessStrip, Region


class Obstacle(Kind):
    """A question about a part of a tiling, to which every piece that tiles a rectangle has the answer "yes".

    The reason is that copies of the tiled rectangle cover any such part. A greater depth is harder to cover, so the
    depths form a *ladder*: a "yes" holds for all smaller depths, and a "no" for all greater ones.

    A part of a tiling may lack any member of a set. So a set's least numbers of copies are ignored here.
    """

    sizes: tuple[str, ...] = ("depth",)
    partial = True
    takes = UNLIMITED | {ALL_USED}

    def rung(self, question: Question, covered: bool) -> Rung:
        return Rung((self.name,), question.size[0], covered)

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        yield self.rung(fact.question, True)

    def if_no(self, question: Question) -> Iterable[Claim]:
        return self.rung(question, False), Impossible()

    def implied(self, question: Question, known: Known) -> bool | None:
        rung = self.rung(question, True)
        return any(known.tiled) or known.covers(rung.ladder, rung.depth)


class Corner(Obstacle):
    name = "corner"
    metavar = "D"
    help = (
        "can copies cover the cells with row + column < D, in the corner of an endless board? "
        "A no proves that the piece tiles no rectangle"
    )
    yes = "copies cover a corner to depth {0}. That proves nothing about rectangles"
    no = "no copies cover a corner to depth {0}, so it tiles no rectangle"

    def region(self, question: Question) -> Region:
        """The region has no `slides`, since no shift keeps a triangle inside itself."""
        (depth,) = question.size
        return Region(tuple((1 << (depth - row)) - 1 for row in range(depth)), TOP | LEFT)


class Band(Obstacle):
    name = "band"
    limit = 32
    metavar = "D"
    help = (
        "can copies cover the top D rows between a left and a right wall, at any width? They may stick out below. "
        "A no proves that the piece tiles no rectangle"
    )
    yes = "at some width, copies cover the first {0} rows. That proves nothing about rectangles"
    no = "at no width do copies cover the first {0} rows, so it tiles no rectangle"

    def strip(self, question: Question) -> EndlessStrip:
        """The strip runs along the wall, so the band's depth is the strip's width."""
        return EndlessStrip(question.size[0], open_side=True)

    def part(self, question: Question, piece: Piece, copies: Sequence[Copy]) -> Region:
        """The board of a start that is just wide enough to hold the copies."""
        width = max((c + 1 for copy in copies for _, c in copy), default=1)
        return Region(Region.box(question.size[0], min(width, MAX_SIDE)), TOP | LEFT | RIGHT)


class Frame(Obstacle):
    name = "frame"
    sizes = ("depth", "depth of the corner")
    optional = 1
    limit = 32
    metavar = "D[xC]"
    help = (
        "can copies cover a corner to depth C, and go on from there along each of its two walls, D cells deep, "
        "up to another corner? C is D unless given. A no proves that the piece tiles no rectangle"
    )
    yes = (
        "copies can cover a corner to depth {1} and go on along each wall, {0} cells deep, to a straight end. "
        "That proves nothing about rectangles"
    )
    no = (
        "however copies cover a corner to depth {1}, they cannot go on along both of its walls, {0} cells deep, "
        "to the next corners, so it tiles no rectangle"
    )

    def canonical(self, question: Question) -> Question:
        return Question(self.name, (question.size[0], question.size[-1]))

    def wording(self, question: Question, answer: bool, size: Size | None = None) -> str:
        return super().wording(self.canonical(question), answer)

    def part(self, question: Question, piece: Piece, copies: Sequence[Copy]) -> Region | None:
        return Question(CORNER.name, question.size[-1:]).region

    def rung(self, question: Question, covered: bool) -> Rung:
        """Frames share a ladder if the depths of the corner and of the walls differ by the same amount."""
        return Rung((self.name, question.size[-1] - question.size[0]), question.size[0], covered)


CORNER = register(Corner())
BAND = register(Band())
FRAME = register(Frame())
