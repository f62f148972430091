"""The smallest rectangle of odd order, and the smallest square. docs/hierarchy.md has the arguments."""

from collections.abc import Iterator
from dataclasses import replace
from math import lcm, prod

from holey_dist.bounds.exclusions import Exclusions
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.sizes import built_from
from holey_dist.pieces.cells import Copy, moved, quarter_turned
from holey_dist.questions.claims import Size
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.least import SQUARE

# An argument that holds at all sizes, such as a colouring, repeats with some period. If the period is longer than this,
# the argument is used only to test single sizes.
MAX_PERIOD = 1 << 14


def best_odd(knowledge: Knowledge) -> Fact | None:
    """The known tiling of least odd order.

    Joining tiled rectangles cannot give a smaller odd order, since one of the parts would have an odd order itself.
    """
    odd = [fact for fact in knowledge.facts if fact.size and len(fact.copies or ()) % 2]
    return min(odd, key=lambda fact: (len(fact.copies or ()), max(fact.size or ())), default=None)


def odd_area_limit(knowledge: Knowledge) -> int:
    """The area of the best odd rectangle. Without one, it is that of the largest board that can be asked about."""
    best = best_odd(knowledge)
    return prod(best.size) if best and best.size else MAX_SIDE * MAX_SIDE


def open_odd_sizes(knowledge: Knowledge) -> Iterator[Size]:
    """The sizes of odd order below `odd_area_limit` that are not excluded, by growing area."""
    two_copies = 2 * knowledge.piece.n
    sizes = knowledge.excluded.open_sizes(odd_area_limit(knowledge))
    return (size for size in sizes if prod(size) % two_copies)


def odd_order_confirmed(knowledge: Knowledge) -> bool:
    """Whether every smaller size of odd order would still be excluded if any one kernel were faulty."""
    two_copies, limit = 2 * knowledge.piece.n, odd_area_limit(knowledge)
    still_open = (size for excluded in knowledge.second_opinions() for size in excluded.open_sizes(limit))
    return not any(prod(size) % two_copies for size in still_open)


def square_confirmed(knowledge: Knowledge) -> bool:
    """Whether a square tiles, and every smaller square would still be excluded if any one kernel were faulty."""
    least = Squares(knowledge).side
    opinions = knowledge.second_opinions()
    return least is not None and all(one.excludes(side, side) for one in opinions for side in range(1, least))


def only_even_orders(excluded: Exclusions) -> bool:
    """Whether the arguments that hold at all sizes allow only rectangles with an even number of copies.

    Those arguments make the height a multiple of a step, which depends only on the width modulo their period.
    """
    if excluded.period > MAX_PERIOD:
        return False
    two_copies = 2 * excluded.piece.n
    widths = range(1, lcm(excluded.period, two_copies) + 1)
    return all(width * excluded.class_step(width) % two_copies == 0 for width in widths)


class Squares:
    """The squares that can be put together from a piece's tiled rectangles. Make a new object when the facts change."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._tilings = {fact.size: fact for fact in knowledge.facts if fact.size}
        self._turned: dict[Size, tuple[Copy, ...]] = {}  # the tilings that have been needed with their sides swapped
        self._built = built_from(frozenset(self._tilings))
        # Copies of an HxW rectangle fill the square whose side is the least common multiple of H and W.
        repeated = min((lcm(*size) for size in self._tilings), default=None)
        sides = range(1, min(repeated, MAX_SIDE) + 1) if repeated else ()
        # The side of the least square that is known to tile.
        self.side = next((side for side in sides if self._built.has(side, side)), repeated)

    def open_sides(self) -> Iterator[int]:
        """The smaller sides that are not excluded. Without a known square, the list ends just past `MAX_SIDE`."""
        sides = range(1, self.side or MAX_SIDE + 2)
        return (side for side in sides if not self._knowledge.excludes(side, side))

    def certificate(self) -> Fact | None:
        """The tiling of the least known square, unless that is larger than any board that can be asked about."""
        if not self.side or self.side > MAX_SIDE:
            return None
        source = self._tilings.get((self.side, self.side)) or self._knowledge.best
        assert source
        copies = tuple(sorted(self._assembled(self.side, self.side, 0, 0)))
        return replace(source, question=SQUARE, copies=copies, count=None, evidence=None)

    def _assembled(self, height: int, width: int, top: int, left: int) -> list[Copy]:
        """The tiling of a size that straight cuts build, with its first cell at (top, left)."""
        if fact := self._tilings.get((height, width)):
            return [moved(copy, top, left) for copy in fact.copies or ()]
        if (width, height) in self._tilings:
            if (height, width) not in self._turned:
                self._turned[height, width] = quarter_turned(self._tilings[width, height].copies or ())
            return [moved(copy, top, left) for copy in self._turned[height, width]]
        has = self._built.has
        for cut in range(width // 2, 0, -1):
            if has(height, cut) and has(height, width - cut):
                return self._assembled(height, cut, top, left) + self._assembled(height, width - cut, top, left + cut)
        cut = next(cut for cut in range(height // 2, 0, -1) if has(cut, width) and has(height - cut, width))
        return self._assembled(cut, width, top, left) + self._assembled(height - cut, width, top + cut, left)
