"""Finding a piece's colourings: periodic weights on the cells, under which every copy weighs 0 modulo some number.

A board that does not weigh 0 under such a colouring cannot be tiled. "Every copy weighs 0" is a linear system in the
weights, which is solved here modulo prime powers.
"""

from collections.abc import Iterator
from itertools import starmap
from math import gcd

import numpy as np
from numpy.typing import NDArray

from holey_dist.certificates.colouring import Colouring
from holey_dist.engines.refute.instant.parity import folded
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece

# These cover their divisors too: a colouring whose period and modulus divide them is among their solutions.
PERIODS = (7, 8, 9, 10, 12)
MODULI = (16, 27, 25, 7)
SIDES = 40  # a colouring is kept if it rules out a new size whose sides are at most this long
MAX_ORIENTATIONS = 512  # a larger set gets only the quick form, since the full one would take seconds

Tables = NDArray[np.int16]  # [table, row, column]


def colourings(piece: Piece, quick: bool = False) -> list[Colouring]:
    """A few small colourings that rule out sizes which the area allows.

    Up to SIDES, they rule out every size that any colouring of the listed periods and moduli does. The quick form tries
    only period 2, such as chessboards and stripes, and takes a hundredth of the time.
    """
    quick = quick or len(piece.orientations) > MAX_ORIENTATIONS
    side = np.arange(1, SIDES + 1)
    short, long = piece.least_box
    # `undecided[h - 1, w - 1]` is True for each size with h <= w that nothing has ruled out yet.
    undecided = (np.outer(side, side) % piece.unit == 0) & (side[:, None] >= short) & (side >= long)
    undecided &= side[:, None] <= side
    kept: dict[Colouring, NDArray[np.bool_]] = {}  # with the sizes that each excludes
    possible = undecided.copy()
    for period, modulus in _tried(quick):
        if not (_has_weight(_solutions(piece, period, modulus), modulus) & undecided).any():
            continue
        # Some solution rules out a new size. Choose greedily among the solutions, with small periods and moduli first.
        for p, m in _divisor_pairs(period, modulus):
            tables = _solutions(piece, p, m)
            excluded = _has_weight(tables, m)
            while (excluded & undecided).any():
                gain = (excluded & undecided).sum(axis=(1, 2))  # [table]: how many new sizes it rules out
                best = tables[gain.argmax()]
                # A rectangle that tiles must weigh 0 wherever it lies, and either way round.
                shifts = np.array([np.roll(best, shift, (0, 1)) for shift in np.ndindex(p, p)])
                anywhere = _has_weight(shifts, m).any(axis=0)
                kept[Colouring(m, tuple(map(tuple, best.tolist())))] = (anywhere | anywhere.T) & possible
                undecided &= ~(anywhere | anywhere.T)
    for colouring in list(kept):  # drop a colouring if the others rule out all that it does
        others = np.any([sizes for other, sizes in kept.items() if other != colouring], axis=0)
        if not (kept[colouring] & ~others).any():
            del kept[colouring]
    return list(kept)


def figure_colouring(piece: Piece, cells: Copy, quick: bool) -> Colouring | None:
    """A small colouring under which the figure does not weigh 0, or None.

    It is enough to try the generators. If the figure weighs 0 under each of them, it does so under all their sums.
    """

    def found(period: int, modulus: int) -> Colouring | None:
        tables = _solutions(piece, period, modulus)
        heavy = tables[(tables * folded(cells, period)).sum(axis=(1, 2)) % modulus != 0]
        return Colouring(modulus, tuple(map(tuple, heavy[0].tolist()))) if len(heavy) else None

    for period, modulus in _tried(quick):
        if found(period, modulus):
            return next(filter(None, starmap(found, _divisor_pairs(period, modulus))))
    return None


def _tried(quick: bool) -> list[tuple[int, int]]:
    """The pairs of a period and a modulus to try."""
    return [(2, 16)] if quick else [(period, modulus) for modulus in MODULI for period in PERIODS]


def _divisor_pairs(period: int, modulus: int) -> Iterator[tuple[int, int]]:
    """The pairs of a period and a modulus that divide the given ones, with the smallest first."""
    return ((p, m) for p in _divisors(period) for m in _divisors(modulus) if m > 1)


def _divisors(number: int) -> Iterator[int]:
    return (d for d in range(1, number + 1) if number % d == 0)


def _solutions(piece: Piece, period: int, modulus: int) -> Tables:
    """Tables of weights that generate all the colourings with this period and modulus, which must be a prime power.

    It begins with generators of all tables. For each orientation, Gaussian elimination then keeps only the combinations
    under which every copy of that orientation weighs 0.
    """
    cells = period * period
    y, x = np.divmod(np.arange(cells), period)
    divisor = np.array([gcd(value, modulus) for value in range(modulus)])
    tables = np.eye(cells, dtype=np.int16)
    for shape in piece.orientations:
        # A row holds the weight that one table gives to the copy at each shift, followed by the table itself. Row
        # operations make those weights 0, one column at a time.
        r, c = np.array(shape).T[:, :, None]
        weights = tables[:, (y + r) % period * period + (x + c) % period].sum(axis=1, dtype=np.int16)
        rows = np.hstack([weights, tables]) % modulus
        for column in np.flatnonzero(rows[:, :cells].any(axis=0)):
            (hit,) = rows[:, column].nonzero()
            if not len(hit):
                continue
            values = rows[hit, column]
            least = divisor[values].argmin()  # modulo a prime power, this value divides all the others
            factor = int(divisor[values[least]])
            pivot = rows[hit[least]] * pow(int(values[least]) // factor, -1, modulus) % modulus
            rows[hit] = (rows[hit] - (values // factor)[:, None] * pivot) % modulus
            # A multiple of the pivot row is 0 in this column too, and it may still be a colouring that is needed.
            rows[hit[least]] = pivot * (modulus // factor) % modulus
        tables = rows[rows.any(axis=1), cells:]
        if not len(tables):
            break
    return tables.reshape(-1, period, period)


def _has_weight(tables: Tables, modulus: int) -> NDArray[np.bool_]:
    """[table, h - 1, w - 1]: whether the h x w rectangle at the origin has a weight other than 0."""
    wrapped = np.arange(SIDES) % tables.shape[1]
    return tables[:, wrapped[:, None], wrapped].cumsum(axis=1).cumsum(axis=2) % modulus != 0
