"""All the pieces with a given number of cells that fit a box. There may be millions, so they come as arrays."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations_with_replacement
from math import comb
from typing import TYPE_CHECKING

from holey_dist.errors import BadInput
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import BOX, NAMES_KEPT, Bulk, Piece
from holey_dist.pieces.sets import set_named

if TYPE_CHECKING:
    import numpy as np

# The most ways to choose the cells within a box. This keeps the arrays for one bounding box to a few hundred MB.
MAX_CHOICES = 10**9
MAX_BOX_CELLS = 8  # a piece is sorted as one 64-bit word, with a byte for each cell
MAX_BOX_SIDE = 16  # that byte has four bits for the row and four for the column


@dataclass(frozen=True, repr=False)
class Box(Bulk):
    """All the pieces of n cells that have exactly this bounding box, treated as the subject of one fact."""

    size: tuple[int, int, int] = (1, 1, 1)  # cells, height and width, with height <= width

    @cached_property
    def name(self) -> str:
        return "{} in {}x{}".format(*self.size)

    @property
    def traits(self) -> frozenset[str]:
        return frozenset([BOX])

    @property
    def n(self) -> int:
        return self.size[0]

    @cached_property
    def least_box(self) -> tuple[int, int]:
        return self.size[1:]

    def shapes(self) -> "np.ndarray":
        """The box's pieces as an array, with a row for each piece and each cell stored as 16 * row + column.

        Each piece appears once, in its least orientation, and the rows are sorted.
        """
        import numpy as np

        n, height, width = self.size
        # All ways to give each of the n cells a column, such that the first and the last column are used.
        columns = np.indices((width,) * n, np.uint8).reshape(n, -1)
        columns = columns[:, (columns.min(axis=0) == 0) & (columns.max(axis=0) == width - 1)]
        found = [np.empty(0, np.uint64)]
        for rows in combinations_with_replacement(range(height), n):
            if rows[0] == 0 and rows[-1] == height - 1:
                cells = columns + 16 * np.array(rows, np.uint8)[:, None]
                # Keep the choices whose cells are in increasing order, so that each set of cells comes once.
                cells = cells[:, (cells[:-1] < cells[1:]).all(axis=0)]
                # Keep a shape only if none of its other orientations in this box is less.
                for turn in range(1, 8 if height == width else 4):
                    r, c = cells >> 4, cells & 15
                    flips_rows, flips_columns, transposes = turn & 1, turn & 2, turn & 4
                    r = height - 1 - r if flips_rows else r
                    c = width - 1 - c if flips_columns else c
                    turned = 16 * c + r if transposes else 16 * r + c
                    cells = cells[:, _words(cells) <= _words(turned)]
                found.append(_words(cells))
        words = np.sort(np.concatenate(found))
        return words.astype(">u8").view(np.uint8).reshape(-1, 8)[:, 8 - n :].copy()


def _words(cells: "np.ndarray") -> "np.ndarray":
    """Each piece as one number, whose bytes are its sorted cells. `cells` has a column for each piece."""
    import numpy as np

    rows = list(cells)
    for last in range(1, len(rows)):  # an insertion sort of all pieces at once
        for at in range(last, 0, -1):
            rows[at - 1], rows[at] = np.minimum(rows[at - 1], rows[at]), np.maximum(rows[at - 1], rows[at])
    words = np.zeros(cells.shape[1], np.uint64)
    for row in rows:
        words = (words << np.uint64(8)) | row
    return words


def piece_at(shape: "np.ndarray") -> Piece:
    """A row of `Box.shapes` as a piece."""
    return Piece.of(divmod(cell, 16) for cell in shape.tolist())


def boxes_within(n: int, height: int, width: int) -> list[Box]:
    """The boxes that together hold, once each, all pieces of n cells that fit this size either way round."""
    short, long = sorted((height, width))
    if not (1 <= n <= MAX_BOX_CELLS and 1 <= short <= long <= MAX_BOX_SIDE):
        limits = f"the limits are 1 to {MAX_BOX_CELLS} cells and 1 to {MAX_BOX_SIDE} a side"
        raise BadInput(f"there is no list of the pieces of {n} cells within {height}x{width}: {limits}")
    if max(comb(short * long, n), 50 * long**n) > MAX_CHOICES:
        raise BadInput(f"the pieces of {n} cells within {height}x{width} are too many to list; take a smaller box")
    sizes = ((h, w) for w in range(1, long + 1) for h in range(1, min(w, short) + 1))
    return [Box((), size=(n, h, w)) for h, w in sizes if h * w >= n and (n > 1 or w == 1)]


@lru_cache(maxsize=NAMES_KEPT)
def subject_named(name: str) -> Piece:
    """A piece, a set, a box or a large class, from the form in which it is stored."""
    if match := re.fullmatch(r"class \(([0-9]{1,3}),([0-9]{1,3})\)", name):
        return LargeClass.numbered(int(match[1]), int(match[2]))
    if not (match := re.fullmatch("([0-9]{1,3}) in ([0-9]{1,3})x([0-9]{1,3})", name)):
        return set_named(name)
    for box in boxes_within(*map(int, match.groups())):
        if box.name == name:
            return box
    raise BadInput(f"there is no box {name!r}")
