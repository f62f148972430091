"""The plans for half strips, for whole strips, and for a piece's place in Golomb's hierarchy."""

from collections.abc import Iterable, Iterator
from itertools import islice

from holey_dist.bounds.hierarchy import Place
from holey_dist.bounds.strips import Widths
from holey_dist.engines.table import able
from holey_dist.questions.kinds.arguments import RIGID
from holey_dist.questions.kinds.endless import CYLINDER, HALF_STRIP, STRETCH, STRIP, Endless
from holey_dist.questions.kinds.figures import REPTILE
from holey_dist.questions.kinds.hierarchy import REFUTED_BY_KIND, Level
from holey_dist.questions.kinds.plane import PLANE
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.kinds.strips import START
from holey_dist.questions.kinds.walls import BAND, CORNER
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.strategy import obstacles
from holey_dist.strategy.rectangle import AnyRectangle
from holey_dist.strategy.targets import Plane, Reptile
from holey_dist.strategy.track import Goal, Race, Scope, Track, growing

# How many open widths are offered to a track. It searches only a few at a time, but it skips those whose searches have
# passed their limits, so it needs spare ones.
WIDTHS_LISTED = 16
PERIODS_AT_ONCE = 3  # this many periods of a width race, so that a hard period does not hide an easy one


class EndlessRegions(Goal):
    """A goal about strips, quadrants or other endless regions.

    Starts, corners and bands are usually dropped once the piece's rectangles are settled. They can also refute endless
    regions, so this goal keeps them for as long as the region that they would refute is open.
    """

    def needs(self, question: Question) -> bool:
        if region := REFUTED_BY_KIND.get(question.kind):
            return Place(self.knowledge).tiles(region) is None
        return question.kind is START and Widths(self.knowledge, HALF_STRIP).is_open(question.size[0])

    def _open_widths(self, kind: Endless) -> list[int]:
        """The next widths to search. Unless the question names a width, they lie below the narrowest that tiles."""
        widths = Widths(self.knowledge, kind)
        candidates: Iterable[int] = range(1, widths.narrowest or self.scope.limit + 1)
        if self.question.size:
            (asked,) = self.question.size
            # A tiling whose width divides the asked width gives a tiling of that width, and is far easier to find.
            divisors = [width for width in range(1, asked) if asked % width == 0]
            candidates = [asked, *divisors] if widths.is_open(asked) else []
        return list(islice(filter(widths.is_open, candidates), WIDTHS_LISTED))

    def _obstacles(self) -> Iterator[Track]:
        """The tracks that could refute all half strips at once, and the track that writes their certificates."""
        scope = self.scope
        if self.needs(Question(CORNER.name, (1,))):
            yield obstacles.corners(scope)
        if self.needs(Question(BAND.name, (1,))):
            yield obstacles.bands(scope)
            yield Track("slow rigid corners", scope.races([RIGID]))
        uncertified = (fact for fact in self.knowledge.facts if fact.refutes and not fact.evidence)
        yield obstacles.certificates(scope, [fact for fact in uncertified if self.needs(fact.question)])


class HalfStrips(EndlessRegions):
    engine = "sweep"

    def tracks(self) -> Iterator[Track]:
        if widths := self._open_widths(HALF_STRIP):
            yield from _half_strips(self.scope, widths)
            if not self.question.size:
                yield from self._obstacles()


class Strips(EndlessRegions):
    def tracks(self) -> Iterator[Track]:
        if widths := self._open_widths(STRIP):
            yield from _whole_strips(self.scope, widths)
            # The sweep of a half strip finds long periods, which are beyond the search of a cylinder.
            yield Track("strips from half strips", _sweeps(self.scope, widths))
            if not self.question.size and Place(self.knowledge).tiles(Level.PLANE) is None:
                yield from Plane(self.scope, PLANE).tracks()


class Hierarchy(EndlessRegions):
    """Each open region has its own searches. Nothing is asked about the half plane, which follows from the others."""

    def tracks(self) -> Iterator[Track]:
        scope = self.scope
        open_regions = Place(self.knowledge).open_regions
        if Level.RECTANGLE in open_regions:
            yield from AnyRectangle(scope, ANY).tracks()  # which has the corners, the bands and the rigid corners
        else:
            yield from self._obstacles()
        if Level.HALF_STRIP in open_regions:
            yield from _half_strips(scope, self._open_widths(HALF_STRIP))
        if Level.STRIP in open_regions:
            yield from _whole_strips(scope, self._open_widths(STRIP))
        if Level.QUADRANT in open_regions and not REPTILE.kind.objection(REPTILE, self.piece):
            # An enlarged copy gives a quadrant. Only the first track of that goal is taken, which tries growing scales.
            # Its other tracks are the corners and bands, which are dealt with above.
            yield from islice(Reptile(scope, REPTILE).tracks(), 1)
        if Level.PLANE in open_regions:
            yield from Plane(scope, PLANE).tracks()


def _sweeps(scope: Scope, widths: Iterable[int]) -> Iterator[Race]:
    """Both sweeps race. Listing states suits a piece with many tilings, and automata suit a wide strip."""
    piece = scope.knowledge.piece
    halves = Widths(scope.knowledge, HALF_STRIP)
    for width in filter(halves.is_open, widths):
        question = Question(HALF_STRIP.name, (width,))
        engines = (engine for engine in able(question, piece) if engine.group in scope.engines)
        if scope.is_open(question):
            yield {Inquiry(piece, question, engine.id): 1.0 for engine in engines}


def _half_strips(scope: Scope, widths: list[int]) -> Iterator[Track]:
    """The sweeps settle a width either way. But a half strip that fails has a start that fails, often far sooner."""

    def next_start(width: int) -> Race:
        starts = (Question(START.name, (width, rows)) for rows in growing(8, 1.4, scope.limit))
        return next(scope.ladder(starts, "dfs"), {})

    yield Track("half strips", _sweeps(scope, widths))
    yield Track("half strip starts", map(next_start, widths))


def _whole_strips(scope: Scope, widths: list[int]) -> Iterator[Track]:
    """A strip either has a tiling with some period, or has some number of rows that cannot be covered."""

    def next_periods(width: int) -> Race:
        cylinders = (Question(CYLINDER.name, (width, period)) for period in range(1, scope.limit + 1))
        races = islice(scope.races(cylinders), PERIODS_AT_ONCE)
        return {inquiry: share for race in races for inquiry, share in race.items()}

    def next_stretch(width: int) -> Race:
        depths = growing(6, 1.4, min(scope.limit, STRETCH.most_rows))
        return next(scope.ladder(Question(STRETCH.name, (width, rows)) for rows in depths), {})

    yield Track("stretches", map(next_stretch, widths))
    yield Track("cylinders", map(next_periods, widths))
