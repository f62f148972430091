"""Lattices of one area, and the torus that each makes."""

from functools import lru_cache
from math import gcd
from typing import NamedTuple

import numpy as np

from holey_dist.engines.geometry import turned
from holey_dist.pieces.piece import MAX_PIECE_SIDE


class Lattice(NamedTuple):
    """The lattice spanned by (height, shift) and (0, width).

    Every lattice has one such form with 0 <= shift < width.
    """

    height: int
    width: int
    shift: int

    def number(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The cell of the torus on which each cell of the plane falls. The torus is numbered in reading order."""
        periods_down = rows // self.height
        return (rows % self.height) * self.width + (columns - periods_down * self.shift) % self.width

    def image(self, turn: int) -> "Lattice":
        """The lattice after a turn."""
        # On a board of one cell, a turn is about the origin. The turned vectors (a, b) and (c, d) span the image.
        a, b = turned(((self.height, self.shift),), turn, 1, 1)[0]
        c, d = turned(((0, self.width),), turn, 1, 1)[0]
        height = gcd(a, c)
        while c:  # Euclid's algorithm, on whole vectors, until the second vector lies along a row
            times = a // c
            (a, b), (c, d) = (c, d), (a - times * c, b - times * d)
        sign = a // height  # the first vector must point downwards
        return Lattice(height, abs(d), (sign * b) % abs(d))


@lru_cache(maxsize=4096)
def lattices(area: int, turns: tuple[int, ...]) -> list[Lattice]:
    """The lattices of this area, without those that one of the turns maps onto an earlier lattice.

    The turns map a tiling onto a tiling, so two such lattices either both have a period or both have none.
    """
    forms = (Lattice(h, area // h, shift) for h in range(1, area + 1) if area % h == 0 for shift in range(area // h))
    return [form for form in forms if form == min(map(form.image, turns))]


def _tables(lattice: Lattice) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    rows, columns = np.divmod(np.arange(lattice.height * lattice.width), lattice.width)
    sums = lattice.number(rows[:, None] + rows, columns[:, None] + columns)
    from_plane = lattice.number(*np.indices((2 * MAX_PIECE_SIDE, 2 * MAX_PIECE_SIDE)) - MAX_PIECE_SIDE)
    return sums.astype(np.uint16), lattice.number(-rows, -columns).astype(np.uint16), from_plane.astype(np.uint16)


_cached_tables = lru_cache(maxsize=256)(_tables)


def tables(lattice: Lattice) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The fields `sums`, `negatives` and `from_plane` of a `kernel.Torus`. Only those of small tori are cached."""
    is_small = lattice.height * lattice.width <= 128
    return _cached_tables(lattice) if is_small else _tables(lattice)
