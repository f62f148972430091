"""The plans that seek a rectangle for a set with counts: each member is used once, or each at least once."""

from collections.abc import Iterator
from itertools import islice, product, takewhile
from math import ceil, isqrt, prod

from holey_dist.certificates.balance import can_cover, dark_cells
from holey_dist.certificates.file import evidence_text
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import AREA, RECT
from holey_dist.questions.kinds.strips import LOWER
from holey_dist.questions.methods import joined
from holey_dist.questions.question import Question
from holey_dist.strategy import obstacles
from holey_dist.strategy.options import TRACKS
from holey_dist.strategy.question import provenance
from holey_dist.strategy.track import Goal, Track, growing
from holey_dist.version import fingerprint

ENGINES = ("dfs", "sweep", "beam")
MOST_SWEPT_MEMBERS = 4
CHESSBOARD = ((1, 0), (0, 1))


class OneOfEach(Goal):
    """Each piece is used once, so there are just a few rectangles of the right area."""

    def tracks(self) -> Iterator[Track]:
        boards = (Question(RECT.name, size) for size in self.knowledge.open_sizes() if size[1] <= self.scope.limit)
        yield Track("set boards", self.scope.races(boards, *ENGINES))

    def conclusions(self) -> Iterator[Fact]:
        knowledge = self.knowledge
        if knowledge.status == "unknown" and not knowledge.unproved and not next(knowledge.open_sizes(), None):
            premises = [fact for fact in knowledge.facts if fact.bounds and fact.searched]
            method, code = provenance(premises)
            method = method or "instant"  # it is empty if no search was needed
            code = joined(code, fingerprint())
            yield Fact(self.piece, Question(AREA.name, (self.piece.n,)), False, "plan", method=method, code=code)


class AllUsed(Goal):
    """Each member is used at least once.

    Single rectangles are asked about in order of area. There are hundreds of those below even a modest area, so a small
    set also has its widths swept, each for all its heights at once.
    """

    def tracks(self) -> Iterator[Track]:
        knowledge = self.knowledge
        limit = self.scope.limit
        sizes = takewhile(lambda size: size[0] * size[1] <= limit * limit, knowledge.open_sizes())
        boards = (Question(RECT.name, size) for size in sizes if size[1] <= limit)
        yield Track("least set boards", self.scope.races(boards, *ENGINES))
        # A sweep's states record which members have been used. For a large set, that makes too many states.
        if len(self.piece.members) <= MOST_SWEPT_MEMBERS and not (knowledge.minimal or knowledge.refutation):
            yield Track("set widths", self.scope.races(self._widths(), "sweep"))
        if knowledge.status == "unknown" and not knowledge.unproved:
            yield from (obstacles.corners(self.scope), obstacles.frames(self.scope))

    def _widths(self) -> Iterator[Question]:
        """For each of some growing areas, the questions that together cover all smaller rectangles."""
        limit = self.scope.limit
        best = self.knowledge.best
        last_area = prod(best.size or ()) if best else limit * limit + 1
        for area in growing(2 * self.piece.n, 2, last_area):
            for width in range(1, min(isqrt(area - 1), limit) + 1):
                yield Question(LOWER.name, (width, min(ceil(area / width), limit + 1)))

    def conclusions(self) -> Iterator[Fact]:
        """Rule out the smallest open rectangles by a chessboard colouring. For a large set, no search could do so."""
        for height, width in list(islice(self.knowledge.open_sizes(), TRACKS["least set boards"].window)):
            dark = dark_cells(CHESSBOARD, product(range(height), range(width)))
            if width <= RECT.limit and not can_cover(self.piece, CHESSBOARD, height * width, dark):
                board = Question(RECT.name, (height, width))
                evidence = evidence_text({"colours": CHESSBOARD})
                yield Fact(self.piece, board, False, "theorem", evidence=evidence, method="instant")
