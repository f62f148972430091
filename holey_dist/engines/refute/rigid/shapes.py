"""A piece's orientations, numbered as a certificate numbers them."""

import numpy as np
from numpy.typing import NDArray

from holey_dist.pieces.cells import extent
from holey_dist.pieces.piece import Piece

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Boxes = tuple[Ints, Ints, Ints]  # copies: their shapes, and the first rows and columns of their bounding boxes


class Shapes:
    def __init__(self, piece: Piece) -> None:
        self.cells = sorted(piece.orientations)
        self.span = piece.span
        self.transposed = np.array([self.cells.index(tuple(sorted((c, r) for r, c in one))) for one in self.cells])
        self._heights, self._widths = np.array([extent(one) for one in self.cells]).T

    def __len__(self) -> int:
        return len(self.cells)

    def boxes(self, rows: range, columns: range) -> Boxes:
        """Every shape at each of these places, as arrays by shape, row and column."""
        shape, r, c = np.indices((len(self), len(rows), len(columns)))
        return shape, r + rows.start, c + columns.start

    def cross(self, shape: Ints, r: Ints, c: Ints) -> Flags:
        """Which copies have cells on both sides of an axis."""
        return ((r < 0) & (r + self._heights[shape] > 0)) | ((c < 0) & (c + self._widths[shape] > 0))
