"""The plans for the odd order and the least square. They try each size in turn, and seek proofs that no size works."""

from collections.abc import Iterable, Iterator
from itertools import islice
from math import gcd

from holey_dist.bounds import least
from holey_dist.questions.claims import Size
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY, RECT
from holey_dist.questions.kinds.strips import HEIGHTS, WIDTH
from holey_dist.questions.question import Question
from holey_dist.strategy import primes
from holey_dist.strategy.options import SYMMETRIC_FROM
from holey_dist.strategy.rectangle import AnyRectangle
from holey_dist.strategy.track import Goal, Race, Track

LOOKAHEAD = 64  # the widths of this many open sizes are swept


class SpecialRectangle(Goal):
    def conclusions(self) -> Iterator[Fact]:
        return primes.roots(self.knowledge)

    def _first_rectangle(self) -> Iterator[Track]:
        """The tracks that ask whether the piece tiles any rectangle at all. They run until a rectangle is known."""
        if not self.knowledge.best:
            yield from AnyRectangle(self.scope, ANY).tracks()

    def _boards(self, sizes: Iterable[Size], symmetry: str | None = None, *engines: str) -> Iterator[Race]:
        """The races for these sizes of rectangle, with the given symmetry or engines.

        A symmetric search or a beam is a shortcut to a tiling, and cannot rule a size out. The plain search settles a
        small board quickly, so the shortcuts are used only from an area of `SYMMETRIC_FROM` on.
        """
        smallest = SYMMETRIC_FROM if symmetry or engines else 0
        fitting = ((h, w) for h, w in sizes if w <= self.scope.limit and h * w >= smallest)
        return self.scope.races((Question(RECT.name, (w, h), symmetry) for h, w in fitting), *engines)


class OddOrder(SpecialRectangle):
    def tracks(self) -> Iterator[Track]:
        knowledge = self.knowledge
        best = least.best_odd(knowledge)
        if knowledge.refutation or (not best and least.only_even_orders(knowledge.excluded)):
            return
        yield Track("sizes", self._boards(least.open_odd_sizes(knowledge)))
        yield Track("size beams", self._boards(least.open_odd_sizes(knowledge), None, "beam"))
        yield Track("heights", self._widths())
        yield from self._first_rectangle()
        if knowledge.best and not best:
            yield Track("walls", primes.walls(self.scope))

    def _widths(self) -> Iterator[Race]:
        """One sweep finds the least height of odd order at a width, or shows that there is none."""
        scope = self.scope
        two_copies = 2 * self.piece.n
        for width in sorted({min(size) for size in islice(least.open_odd_sizes(self.knowledge), LOOKAHEAD)}):
            # At this width, a rectangle holds an even number of copies exactly if `even_heights` divides its height.
            even_heights = two_copies // gcd(two_copies, width)
            sweeps = [Question(HEIGHTS.name, (width, even_heights)), Question(WIDTH.name, (width,))]
            if width <= scope.limit:
                yield next(filter(None, scope.races(sweeps)), {})


class LeastSquare(SpecialRectangle):
    def tracks(self) -> Iterator[Track]:
        if self.knowledge.refutation:
            return
        squares = [(side, side) for side in least.Squares(self.knowledge).open_sides()]
        yield Track("sizes", self._boards(squares))
        yield Track("symmetric sizes", self._boards(squares, "quarter"))
        yield Track("symmetric sizes", self._boards(squares, "half"))
        yield Track("size beams", self._boards(squares, None, "beam"))
        yield from self._first_rectangle()
