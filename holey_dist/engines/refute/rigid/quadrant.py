"""A table laid over the quadrant: which copies it bans, and where a lemma refutes them."""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.refute.rigid.lemma import Lemma
from holey_dist.engines.refute.rigid.shapes import Boxes, Flags, Ints, Shapes

Class = tuple[int, int, int]  # a shape, the class of its row, and the class of its offset from the diagonal

NEVER = 1 << 30  # the rank of a copy that the induction never rules out


class Form(NamedTuple):
    """How rows, and offsets from the diagonal (the *seam*), fall into classes.

    Within the margin, each distance is a class of its own. Beyond the margin, the classes repeat with the period.
    """

    wall_margin: int
    wall_period: int
    seam_margin: int
    seam_period: int

    def fold(self, rows: Ints, offsets: Ints) -> tuple[Ints, Ints]:
        return _fold(rows, self.wall_margin, self.wall_period), _fold(offsets, self.seam_margin, self.seam_period)

    @property
    def classes(self) -> tuple[int, int]:
        return self.wall_margin + self.wall_period, self.seam_margin + self.seam_period


def _fold(distances: Ints, margin: int, period: int) -> Ints:
    return np.where(distances < margin, distances, margin + (distances - margin) % period)


class Table:
    """A form, and the classes of copies that are allowed."""

    def __init__(self, shapes: Shapes, form: Form, allowed: set[Class]) -> None:
        self.shapes = shapes
        self.form = form
        self._allowed = np.zeros((len(shapes), *form.classes), dtype=bool)
        for one in allowed:
            self._allowed[one] = True

    def classes(self, shape: Ints, r: Ints, c: Ints) -> Boxes:
        """The classes of these copies in the quadrant. A copy has the same class as its transpose."""
        other = self.shapes.transposed[shape]
        is_transposed = (c < r) | ((c == r) & (other < shape))
        upper = np.where(is_transposed, other, shape)
        return upper, *self.form.fold(np.minimum(r, c), abs(c - r))

    def bans(self, shape: Ints, r: Ints, c: Ints) -> Flags:
        """Which copies lie in the quadrant and are not allowed."""
        return (r >= 0) & (c >= 0) & ~self._allowed[self.classes(shape, abs(r), abs(c))]

    def absent_from_far_corner(self, shape: Ints, r: Ints, c: Ints) -> Flags:
        """Which copies cannot occur at a far corner, where the top wall meets a side wall.

        That corner is the origin.
        """
        # Adding many periods to the columns moves the copies far from the diagonal.
        return self.shapes.cross(shape, r, c) | self.bans(shape, r, c + 1000 * self.form.seam_period)


class Quadrant:
    """A part of the quadrant, with the order of the induction.

    Its *places* are the banned copies on or above the diagonal, in that order. Each of them needs a lemma.

    The *rank* of a banned copy is its position in the order, and the rank of a copy that crosses a wall is -1. Suppose
    that a place is the first banned copy in a tiling. Then every copy of a lower rank is absent from that tiling.
    """

    def __init__(self, table: Table, rows: int, offsets: int, columns: range, radius: int) -> None:
        """`radius` is that of the largest window."""
        self.table = table
        self.rows = rows
        self.offsets = offsets
        pad = radius + table.shapes.span
        shape, r, c = table.shapes.boxes(range(-pad, rows + pad), range(columns.start - pad, columns.stop + pad))
        order = np.maximum(r, c) * (columns.stop + pad) + np.minimum(r, c)
        ranks = np.where(table.shapes.cross(shape, r, c), -1, np.where(table.bans(shape, r, c), order, NEVER))
        self._ranks = ranks.ravel().astype(np.int32)
        self._layer = ranks[0].size
        self._width = ranks.shape[2]
        in_range = (r >= 0) & (r < rows) & (c >= r) & (c - r < offsets) & (c >= columns.start) & (c < columns.stop)
        at = np.flatnonzero(in_range & (ranks < NEVER))
        at = at[np.argsort(self._ranks[at], kind="stable")]
        self.places: Boxes = shape.ravel()[at], r.ravel()[at], c.ravel()[at]
        self._own = self._ranks[at]  # [place]: its rank
        self._origins = at % self._layer  # [place]: its index among the ranks of one shape

    def absent(self, places: Ints, copies: Boxes) -> Flags:
        """For each of these places: which of these copies are absent, when they are taken relative to the place."""
        shape, r, c = copies
        moved = self._origins[places, None] + (shape * self._layer + r * self._width + c)
        return self._ranks[moved] < self._own[places, None]

    def refuted(self, lemma: Lemma, among: Flags) -> Ints:
        """Of the places that `among` marks, those at which the lemma applies, because all its copies are absent."""
        places = np.flatnonzero(among & (self.places[0] == lemma.shape))
        return places[self.absent(places, lemma.boxes).all(axis=1)] if len(places) else places

    def unrefuted(self, lemmas: list[Lemma]) -> Flags:
        """The places at which none of these lemmas applies."""
        left = np.ones(len(self._own), dtype=bool)
        for lemma in lemmas:
            if lemma.shape is not None:
                left[self.refuted(lemma, left)] = False
        return left
