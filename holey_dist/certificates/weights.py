"""The checker of weights for all large squares at once. docs/certificates.md gives the format and the argument."""

from collections.abc import Callable
from functools import cache, partial
from itertools import combinations_with_replacement, pairwise, product
from math import prod
from typing import Any

from holey_dist.certificates.steps import as_list, in_range
from holey_dist.certificates.tiling import shapes
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.piece import Piece

MAX_MARGIN, MAX_PERIOD = 8, 12  # these bound the time that a certificate can ask for
# Each of a cell's three distances has a *count*: the whole periods by which it exceeds the margin. What is left of the
# distance is its *class*. A weight is a quadratic in the three counts, and these are its ten terms, in the order of
# their coefficients.
TERMS = [axes for degree in range(3) for axes in combinations_with_replacement(range(3), degree)]

# The place of a cell in a square: its distances from the wall, from the diagonal and from the midline.
Place = tuple[int, ...]


def read_weights(evidence: dict[str, Any]) -> tuple[int, int, Callable[[int, int, int], int]]:
    """The margin, the period, and the weight of a cell as a function of half the square's side, row and column."""
    margin = in_range(evidence.get("margin"), 0, MAX_MARGIN + 1, "a margin of")
    period = in_range(evidence.get("period"), 1, MAX_PERIOD + 1, "a period of")
    rows = [as_list(row, "a polynomial") for row in as_list(evidence.get("polynomials"), "polynomials")]
    if any([type(number) for number in row] != [int] * 13 for row in rows):
        raise Failure("a polynomial is three classes and ten coefficients, all whole numbers")
    polynomials = {tuple(row[:3]): row[3:] for row in rows}

    @cache
    def weight_at(place: Place) -> int:
        counts = [max(x - margin, 0) // period for x in place]
        classes = tuple(x - period * count for x, count in zip(place, counts, strict=True))
        terms = zip(polynomials.get(classes, [0] * 10), TERMS, strict=True)
        return sum(prod((counts[axis] for axis in axes), start=coefficient) for coefficient, axes in terms)

    def weight(half: int, r: int, c: int) -> int:
        down = r if r < half else 2 * half - 1 - r  # the distances from the nearest wall of each direction
        across = c if c < half else 2 * half - 1 - c
        near, far = (down, across) if down < across else (across, down)
        return weight_at((near, far - near, half - 1 - far))

    return margin, period, weight


def check_weights(piece: Piece, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless large squares weigh less than 0, although no copy in them does.

    This is shown for every large square whose side is a multiple of 2 * period.
    """
    margin, period, weight = read_weights(evidence)
    _check_copies(piece, margin, period, weight)
    # For large m, the weight of the square of side 2 * period * m is a polynomial in m, of degree at most 4. It stays
    # negative if its first value is negative and none of its finite differences there is positive.
    halves = [period * (3 * margin + 6 + step) for step in range(5)]
    totals = [sum(weight(half, r, c) for r in range(half) for c in range(half)) for half in halves]
    for order in range(5):
        if totals[0] > 0 or (order == 0 and totals[0] == 0):
            raise Failure("the weights do not show that every large square weighs less than 0")
        totals = [after - before for before, after in pairwise(totals)]


def _check_copies(piece: Piece, margin: int, period: int, weight: Callable[[int, int, int], int]) -> None:
    """Raise `Failure` unless every copy in such a square weighs at least 0.

    By symmetry, it is enough to check the copies whose reference cell lies in one eighth of the square. The reference
    cell is the first cell of the shape before it is turned.

    Once a distance of that cell is at least `far`, adding a period to the distance raises the matching count in every
    cell of the copy, and changes no class. The copy's weight is then a quadratic in the numbers of periods added. Such
    a quadratic is never negative if neither its first value nor any of its finite differences is.
    """
    shape = shapes(piece)[0]
    first = shape[0]
    offsets = [(r - first[0], c - first[1]) for r, c in shape]
    far = margin + 2 * max(map(max, shape))

    def copy_weight(turned: list[Cell], place: Place) -> int | None:
        """The weight of the copy whose reference cell is at this place, or None if the copy crosses a wall."""
        from_wall, from_diagonal, _ = place
        half = sum(place) + 1
        cells = [(from_wall + r, from_wall + from_diagonal + c) for r, c in turned]
        weights = [weight(half, r, c) for r, c in cells if 0 <= r < 2 * half and 0 <= c < 2 * half]
        return sum(weights) if len(weights) == len(cells) else None

    def difference(function: Callable[[Place], Any], place: Place, axes: tuple[int, ...]) -> int:
        """The finite difference of the function, with a step of one period along each of the axes."""
        if not axes:
            return function(place)
        further = tuple(x + period if axis == axes[0] else x for axis, x in enumerate(place))
        return difference(function, further, axes[1:]) - difference(function, place, axes[1:])

    for down, right, swap in product((1, -1), (1, -1), (False, True)):
        turned = [(c * right, r * down) if swap else (r * down, c * right) for r, c in offsets]
        function = cache(partial(copy_weight, turned))
        for place in product(range(far + period), repeat=3):
            if (sum(place) + 1) % period or function(place) is None:
                continue
            for axes in TERMS:
                if all(place[axis] >= far for axis in axes) and difference(function, place, axes) < 0:
                    raise Failure(f"a copy at the distances {place}, or further out, may weigh less than 0")
