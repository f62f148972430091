"""The sizes of rectangle that a set of facts rules out."""

import json
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import count
from math import gcd, inf, isqrt, lcm

from holey_dist.certificates.colouring import Colouring
from holey_dist.errors import Failure
from holey_dist.pieces.piece import ONCE, Piece
from holey_dist.questions.claims import (
    Bound,
    Claim,
    Coloured,
    Divides,
    Impossible,
    LeastHeight,
    Multiples,
    NoneWithin,
    NoSide,
    NotTiled,
    Size,
)
from holey_dist.questions.fact import Fact

# An argument that holds at all sizes, such as a colouring, repeats with some period. If the period is longer than this,
# the argument is used only to test single sizes.
MAX_CYCLE = 1 << 20


@lru_cache(maxsize=1024)
def _divisors(number: int) -> tuple[int, ...]:
    small = [d for d in range(1, isqrt(number) + 1) if number % d == 0]
    return tuple(sorted({*small, *(number // d for d in small)}))


@lru_cache(maxsize=4096)
def _dividing_sizes(height: int, width: int) -> frozenset[Size]:
    """The sizes h <= w whose copies, all lying the same way, fill this rectangle."""
    return frozenset((min(h, w), max(h, w)) for h in _divisors(height) for w in _divisors(width))


def _has(side: int, divisor: int) -> bool:
    """Whether the divisor divides the side. A divisor of 0 stands for a condition that no side meets."""
    return divisor != 0 and side % divisor == 0


@lru_cache(maxsize=4096)
def _checked_colouring(piece: Piece, evidence: str | None) -> Colouring:
    """Read a colouring and check it against the piece. Raises `Failure` if it does not hold.

    The check is always made, since it costs next to nothing, and a false colouring would hide sizes from every later
    search.
    """
    try:
        colouring = Colouring.read(json.loads(evidence or "null"))
        colouring.check(piece)
    except (Failure, ValueError, RecursionError) as error:
        raise Failure(f"a colouring of {piece} does not hold: {error}") from None
    return colouring


@lru_cache(maxsize=1 << 16)
def _coloured_step(colouring: Colouring, width: int) -> int:
    """A number that divides every height which the colouring allows at this width.

    The colouring allows a height if the rectangle weighs 0 wherever it lies. The difference of two such heights is
    allowed too, so they are the multiples of the least of them. Past `MAX_CYCLE` the result is 1, which claims nothing.
    """
    cycle = len(colouring.weights) * colouring.modulus
    heights = _divisors(cycle) if cycle <= MAX_CYCLE else ()
    return next((height for height in heights if not colouring.excludes(height, width)), 1)


def within_reach(claim: Claim, sizes: Iterable[Size]) -> list[Size]:
    """The sizes that the claim could exclude. A claim about one width reaches only the sides that divide that width."""
    match claim:
        case NotTiled(_, width) | NoSide(width) | LeastHeight(width, _) | Multiples(width, _, _):
            return [(h, w) for h, w in sizes if width % h == 0 or width % w == 0]
    return list(sizes)


class Exclusions:
    """The sizes of rectangle that are known not to tile.

    A new fact can only exclude more. So the two bounds and the list of open sizes are computed lazily, and each
    computation carries on from where the last one stopped.

    Copies of a tiled rectangle tile any rectangle whose sides are multiples of its own. So whatever excludes a side
    also excludes that side's divisors. This needs an unlimited number of copies, so it does not hold for a set that is
    used once.
    """

    def __init__(self, piece: Piece, facts: Iterable[Fact] = ()) -> None:
        self.piece = piece
        self.impossible = False
        self._short, self._long = piece.least_box
        self._largest = piece.n if ONCE in piece.traits else inf  # the largest area that the copies can fill
        # For a side, the least length that the other side can have. Infinity means that no rectangle has this side.
        self._floor: dict[int, float] = {}
        self._rects: set[Size] = set()
        self._colourings: list[Colouring] = []
        # `_multiples[side][step] = below` says that the other side is a multiple of `step`, if it is less than `below`.
        self._multiples: dict[int, dict[int, float]] = {}
        self._divides: set[Size] = set()  # the pairs of the `Divides` claims, each stored in both orders
        self._within = 0  # no rectangle tiles that fits into a square of this side
        self._min_side = self._max_side = 0
        # All candidate sizes with an area up to `_area`, sorted by area. Those before the index `_first` are excluded.
        self._sizes: list[Size] = []
        self._area = self._first = 0
        for fact in facts:
            self.add(*fact.claims)

    def add(self, *claims: Claim) -> None:
        """Take in what the claims exclude."""
        for claim in claims:
            match claim:
                case NoSide(side):
                    self._raise_floor(side, inf)
                case NotTiled(height, width) if ONCE in self.piece.traits:
                    self._rects.add((min(height, width), max(height, width)))
                case NotTiled(height, width):
                    self._rects |= _dividing_sizes(height, width)
                case Impossible():
                    self.impossible = True
                case Coloured(evidence):
                    self._colourings.append(_checked_colouring(self.piece, evidence))
                case LeastHeight(width, height):
                    self._raise_floor(width, height)
                case Multiples(width, step, below):
                    for side in _divisors(width):
                        steps = self._multiples.setdefault(side, {})
                        steps[step] = max(below, steps.get(step, 0))
                case Divides(down, across):
                    self._divides |= {(down, across), (across, down)}
                case NoneWithin(side):
                    self._within = max(self._within, side)

    def _raise_floor(self, width: int, floor: float) -> None:
        for side in _divisors(width):
            self._floor[side] = max(floor, self._floor.get(side, 0))

    def implies(self, bound: Bound) -> bool:
        """Whether all that the bound excludes is excluded already."""
        match bound:
            case NotTiled(height, width):
                return self.excludes(height, width)
            case NoSide(side):
                return self.width_excluded(side)
            case LeastHeight(width, height):
                return all(self.excludes(lower, width) for lower in range(1, height))
            case Multiples(width, step, below) if below < inf:
                return all(self.excludes(lower, width) for lower in range(1, int(below)) if lower % step)
            case Multiples(width, step, _):
                return self.step(width) % step == 0
            case Divides(down, across) if self.period > MAX_CYCLE:
                return self.impossible or (down, across) in self._divides
            case Divides(down, across):
                # The arguments for all sizes repeat with the period, so these widths stand for all others.
                widths = _divisors(lcm(self.period, down or 1, across or 1))
                steps = ((width, self.class_step(width)) for width in widths)
                return self.impossible or all(
                    not step or _has(step, down) or _has(width, across) for width, step in steps
                )
            case NoneWithin(side):
                return self.impossible or side <= self.max_side_above
        return self.impossible

    def excludes(self, height: int, width: int) -> bool:
        """Whether this rectangle is known not to tile."""
        return self.impossible or self._excludes(min(height, width), max(height, width))

    def _excludes(self, h: int, w: int) -> bool:
        """`excludes` for h <= w, ignoring `impossible`. It is called millions of times, so it uses plain loops."""
        if h < self._short or w < self._long or w <= self._within or not self.piece.adds_up_to(h * w):
            return True
        if w < self._floor.get(h, 0) or h < self._floor.get(w, 0) or (h, w) in self._rects:
            return True
        for colouring in self._colourings:
            if colouring.excludes(h, w):
                return True
        for down, across in self._divides:
            if not (_has(h, down) or _has(w, across)):
                return True
        for side, other in ((h, w), (w, h)) if self._multiples else ():
            for step, below in self._multiples.get(side, {}).items():
                if other % step and other < below:
                    return True
        return False

    def class_step(self, width: int) -> int:
        """A number that divides the height of every tiled rectangle of this width, or 0 if no height is possible.

        This uses only the arguments that hold at all sizes: the area, colourings and `Divides` claims.
        """
        steps = [_coloured_step(one, width % (len(one.weights) * one.modulus)) for one in self._colourings]
        steps += [down for down, across in self._divides if not _has(width, across)]
        return lcm(self.piece.unit // gcd(self.piece.unit, width), *steps)

    @property
    def period(self) -> int:
        """The period of the arguments that hold at all sizes: they depend only on the sides modulo this number.

        The period equals the `class_step` of the least width that those arguments allow.
        """
        return self.class_step(lcm(*(down for down, across in self._divides if not across)))

    def step(self, width: int) -> int:
        """Like `class_step`, but also using what searches have proved about this particular width."""
        swept = (step for step, below in self._multiples.get(width, {}).items() if below == inf)
        return 0 if self.width_excluded(width) else lcm(self.class_step(width), *swept)

    def width_excluded(self, width: int) -> bool:
        """Whether no rectangle has this side."""
        return self.impossible or self._width_excluded(width)

    def _width_excluded(self, width: int) -> bool:
        if width < self._short or self._floor.get(width) == inf:
            return True
        return any(width % down for down, across in self._divides if not across)

    @property
    def min_side_above(self) -> int:
        """Every width up to this is excluded. A proof that no rectangle tiles does not raise this bound."""
        while self._width_excluded(self._min_side + 1):
            self._min_side += 1
        return self._min_side

    @property
    def max_side_above(self) -> int:
        """Every rectangle within this square is excluded. A proof that no rectangle tiles does not raise this."""
        low = self.min_side_above
        side = max(self._max_side, self._within, low)
        while side < self._largest and all(self._excludes(h, side + 1) for h in range(side + 1, low, -1)):
            side += 1
        self._max_side = side
        return side

    def open_sizes(self, below: float = inf) -> Iterator[Size]:
        """The sizes h <= w that are not excluded and have an area below the given one, by growing area."""
        below = min(below, self._largest + 1)
        for index in count(self._first):
            while index == len(self._sizes) and self._area < below - 1 and not self.impossible:
                self._list_more(below)
            if index == len(self._sizes) or self.impossible:
                return
            h, w = self._sizes[index]
            if h * w >= below:
                return
            if not self._excludes(h, w):
                yield h, w
            elif index == self._first:
                self._first += 1

    def _list_more(self, below: float) -> None:
        # Extend `_sizes` by the next range of areas, which reaches about a quarter further than the last.
        low = self._area
        high = int(min(low * 5 // 4 + 32, below - 1))
        heights = [h for h in range(1, isqrt(high) + 1) if not self._width_excluded(h)]
        sizes = [
            (h, w)
            for h in heights
            for w in range(max(h, low // h + 1), high // h + 1)
            if (h * w) % self.piece.unit == 0
        ]
        self._sizes += sorted(sizes, key=lambda size: (size[0] * size[1], size))
        self._area = high
