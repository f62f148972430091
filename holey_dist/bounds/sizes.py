"""All the sizes of rectangle that a piece tiles.

A size is *built* if straight cuts divide it into rectangles that are known to tile. A set of heights is held as an
integer, with bit h for height h. docs/primes.md has the argument that a list of primes is complete.
"""

from collections.abc import Iterator
from functools import cache, cached_property, lru_cache, reduce
from heapq import merge
from itertools import islice
from math import gcd, inf
from operator import or_

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.errors import Failure
from holey_dist.questions.claims import NotTiled, Size
from holey_dist.questions.kind import MAX_SIDE

HORIZON = 4 * MAX_SIDE  # no greater height is built, so a claim that needs one stays open
_ALL = (2 << HORIZON) - 1


@lru_cache(maxsize=1024)
def _multiples(step: int) -> int:
    """The set of the multiples of the step, up to `HORIZON`. It is empty for a step of 0."""
    return sum(1 << height for height in range(step, HORIZON + 1, step)) if step else 0


def _members(heights: int) -> Iterator[int]:
    """The heights in a set, from the least upwards."""
    while heights:
        yield (heights & -heights).bit_length() - 1
        heights &= heights - 1


class Built:
    """The sizes that can be built from some given sizes. Each width is worked out when it is first needed."""

    def __init__(self, sizes: frozenset[Size]) -> None:
        self._given: dict[int, int] = {}  # for each width, the set of its given heights
        for size in sizes:
            if max(size) <= HORIZON:
                for width, height in (size, size[::-1]):
                    self._given[width] = self._given.get(width, 0) | (1 << height)
        # For each width so far, the set of its built heights, and their greatest common divisor.
        self._heights = [0]
        self._divisors = [0]

    def heights(self, width: int) -> int:
        """The set of heights that are built at this width."""
        while len(self._heights) <= width:
            new = len(self._heights)  # the next width
            # A height is built if it is given, or if two narrower rectangles of that height stand side by side.
            side_by_side = (self._heights[left] & self._heights[new - left] for left in range(1, new // 2 + 1))
            wanted = reduce(or_, side_by_side, self._given.get(new, 0))
            sums = 1  # at first only the height 0
            divisor = 0
            # Add all stacks of those heights. Each round takes the least height that is not yet a sum, and stacks any
            # number of it by repeated doubling.
            while least := next(_members(wanted & ~sums), 0):
                divisor = gcd(divisor, least)
                for doubling in range((HORIZON // least).bit_length()):
                    sums |= (sums << (least << doubling)) & _ALL
            self._heights.append(sums & ~1)
            self._divisors.append(divisor)
        return self._heights[width]

    def divisor(self, width: int) -> int:
        """The greatest common divisor of a width's heights; 0 if it has none."""
        self.heights(width)
        return self._divisors[width]

    def has(self, height: int, width: int) -> bool:
        return bool((self.heights(min(height, width)) >> max(height, width)) & 1)

    def from_height(self, width: int, step: int) -> float:
        """The height from which every multiple of `step` is built at this width. Infinite if that is not shown."""
        if not step:
            return 0
        heights = self.heights(width)
        start = (_multiples(step) & ~heights).bit_length()
        # A run of built multiples that is as long as the least height goes on for ever, by stacking that height.
        return start if self.divisor(width) == step and start + next(_members(heights)) <= HORIZON else inf


built_from = lru_cache(maxsize=256)(Built)


class Sizes:
    """What is known of a piece's rectangles with sides up to `side`, or of all its rectangles if `side` is None.

    Results are cached, so make a new object when the facts change.
    """

    def __init__(self, knowledge: Knowledge, side: int | None = None) -> None:
        self.knowledge, self.side, self.excluded = knowledge, side, knowledge.excluded
        self.built = built_from(frozenset(knowledge.tiled))

    @cached_property
    def period(self) -> int:
        return self.excluded.period

    @cached_property
    def large(self) -> int | None:
        """A length such that, if both sides are at least that long, a rectangle tiles unless an argument forbids it.

        The arguments are those that hold at all sizes: area, colourings and walls. Let p be a multiple of their period.
        Suppose that the width p, and p consecutive widths from this length on, are built at every allowed height from
        this length on. Then so is every greater width, by adding strips of width p.
        """
        if self.period > MAX_SIDE or not self.knowledge.tiled:
            return None

        @cache
        def start(width: int) -> float:
            """The height from which every allowed height is built at this width."""
            return self.built.from_height(width, self.excluded.class_step(width))

        for least in range(1, MAX_SIDE + 1):
            strip = next((p for p in range(self.period, MAX_SIDE + 1, self.period) if start(p) <= least), None)
            if strip and all(start(width) <= least for width in range(least, least + strip)):
                return least
        return None

    @cached_property
    def widths(self) -> range:
        """The shorter sides that have to be examined one by one, since `large` does not cover them."""
        if self.knowledge.refutation:
            return range(0)
        return range(1, self.side + 1 if self.side else self.large or MAX_SIDE + 1)

    def endless_widths(self) -> Iterator[int]:
        """Those of `widths` that have infinitely many open heights, as far as is known."""
        return (one for one in self.widths if self.built.from_height(one, self.excluded.step(one)) == inf)

    def unbuilt(self, width: int) -> Iterator[int]:
        """The heights, from this width upwards, that the width's step allows but that are not built."""
        heights = _multiples(self.excluded.step(width)) & ~self.built.heights(width)
        from_the_width = -1 << width
        up_to_the_limit = (2 << (self.side or HORIZON)) - 1
        return _members(heights & from_the_width & up_to_the_limit)

    def open_sizes(self, longest: int = HORIZON) -> Iterator[Size]:
        """The sizes that are neither built nor ruled out, with the shorter side first, in order of area."""

        def of_width(width: int) -> Iterator[tuple[int, Size]]:
            yield width * width, (0, 0)  # a placeholder, so that no work is done for a width until it is due
            for height in self.unbuilt(width):
                if height <= longest and not self.excluded.excludes(height, width):
                    yield width * height, (width, height)

        return (size for _, size in merge(*map(of_width, self.widths)) if size[0])

    @cached_property
    def complete(self) -> bool:
        """Whether every size is built or ruled out."""
        if not (self.side or self.knowledge.refutation) and (not self.large or any(self.endless_widths())):
            return False
        return next(self.open_sizes(), None) is None

    def open_classes(self) -> list[Size]:
        """The pairs of sides, modulo the period, that no argument forbids but whose large sizes are not all built."""
        if self.side or self.large or self.knowledge.refutation or self.period > MAX_SIDE:
            return []
        found = set()
        for width in range(MAX_SIDE, MAX_SIDE + max(self.period, MAX_SIDE // 4)):
            missing = _multiples(self.excluded.class_step(width)) & ~self.built.heights(width) & (-1 << MAX_SIDE)
            found |= {(height % self.period, width % self.period) for height in _members(missing)}
        return sorted({(min(pair), max(pair)) for pair in found})

    def primes(self) -> tuple[list[Size], list[Size]]:
        """The sizes that are proved prime, and the tiled sizes that are prime unless an open size tiles too."""
        proved, doubtful = list[Size](), list[Size]()
        for h, w in sorted({(min(size), max(size)) for size in self.knowledge.tiled}):
            if w <= (self.side or HORIZON):
                cuts = [((h, part), (h, w - part)) for part in range(1, w // 2 + 1)]
                cuts += [((part, w), (h - part, w)) for part in range(1, h // 2 + 1)]
                cuts = [cut for cut in cuts if not any(self.excluded.excludes(*part) for part in cut)]
                if not any(all(self.built.has(*part) for part in cut) for cut in cuts):
                    (doubtful if cuts else proved).append((h, w))
        return proved, doubtful

    def refuse_contradiction(self) -> None:
        """Raise `Failure` if a size is both built and ruled out.

        `Knowledge` makes this check only for the sizes that a fact tiles, and not for the sizes built from those.
        """
        refuted = (claim for claim in self.knowledge.claimed if isinstance(claim, NotTiled))
        sizes = [(claim.height, claim.width) for claim in refuted if self.built.has(claim.height, claim.width)]
        for width in self.widths[: MAX_SIDE // 4]:
            sizes += [(height, width) for height in islice(_members(self.built.heights(width)), 8)]
        for size in (size for size in sizes if self.excluded.excludes(*size)):
            told = "{}x{} is ruled out, but is made of rectangles that tile".format(*size)
            raise Failure(f"contradiction about {self.knowledge.piece}: {told}")
