"""The plan for prime rectangles.

It asks about each open size, smallest first. It also seeks the arguments that settle infinitely many sizes at once.
"""

from collections.abc import Iterator
from math import gcd

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.sizes import Sizes
from holey_dist.engines.refute.instant.roots import roots_fact
from holey_dist.questions.claims import Divides
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.arguments import ROOTS
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.kinds.strips import HEIGHTS, START, WALL, WIDTH
from holey_dist.questions.question import Question
from holey_dist.strategy import obstacles
from holey_dist.strategy.options import MAX_WALL, SYMMETRIC_FROM
from holey_dist.strategy.track import Goal, Race, Scope, Track, growing
from holey_dist.strategy.widths import deep_rows


class Primes(Goal):
    def tracks(self) -> Iterator[Track]:
        scope = self.scope
        sizes = Sizes(self.knowledge, *self.question.size)
        if sizes.complete:
            return
        limit = sizes.side or scope.limit
        yield Track("sizes", (scope.race(Question(RECT.name, (w, h))) for h, w in sizes.open_sizes(limit)))
        # A large board that tiles often does so with a half turn, which is far easier to find.
        large = ((w, h) for h, w in sizes.open_sizes(limit) if h * w >= SYMMETRIC_FROM and w <= 4 * h)
        yield Track("symmetric sizes", scope.races(Question(RECT.name, size, "half") for size in large))
        yield Track("heights", self._heights(sizes, limit))
        if not self.knowledge.best:  # a piece that tiles nothing has the most sizes to rule out
            yield from (obstacles.corners(scope), obstacles.bands(scope))
        elif not sizes.side:
            yield Track("walls", walls(scope))

    def conclusions(self) -> Iterator[Fact]:
        if not self.knowledge.about(self.question):
            yield Fact(self.piece, self.question, True, "plan")  # this fact only records that the list is asked for
        yield from roots(self.knowledge)

    def _heights(self, sizes: Sizes, limit: int) -> Iterator[Race]:
        """One sweep settles all the heights of a width up to the next that tiles, or shows that there is none."""
        scope = self.scope
        for width in sizes.endless_widths():
            divisor = sizes.built.divisor(width)
            heights = (h for h in sizes.unbuilt(width) if not self.knowledge.excludes(h, width))
            if width > limit or divisor == sizes.excluded.step(width) or (sizes.side and not any(heights)):
                continue
            if divisor:
                yield from scope.races([Question(HEIGHTS.name, (width, divisor))])
            elif scope.is_open(question := Question(WIDTH.name, (width,))):
                starts = (Question(START.name, (width, rows)) for rows in growing(8, 1.4, deep_rows(width)))
                yield scope.race(question) | next(scope.ladder(starts, "dfs"), {})


def walls(scope: Scope) -> Iterator[Race]:
    """If all known sides have a common divisor, ask whether the walls force every side to have it."""
    common = gcd(*(side for size in scope.knowledge.tiled for side in size))
    for step in range(2, min(common, MAX_SIDE) + 1):
        if common % step == 0 and not scope.knowledge.implies(Divides(step, 0)):
            yield from scope.ladder(Question(WALL.name, (depth, step)) for depth in range(1, MAX_WALL + 1))


def roots(knowledge: Knowledge) -> Iterator[Fact]:
    """The colourings by roots of unity, if they are not known yet."""
    if not (knowledge.about(ROOTS) or knowledge.refutation):
        yield roots_fact(knowledge.piece)
