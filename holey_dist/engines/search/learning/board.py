"""The board of a question: which cells must be covered, by which placements, and their orbits."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from holey_dist.engines.arrays import Flags, Ints, Words
from holey_dist.engines.compile.jit import inner, kernel, lowest_bit
from holey_dist.engines.geometry import Grid
from holey_dist.engines.search.learning.clashes import clash_masks
from holey_dist.engines.search.learning.lemmas import turned_shapes
from holey_dist.engines.search.learning.state import FIXED, OPEN
from holey_dist.pieces.cells import Copy, normalised
from holey_dist.questions.region import (
    BOTTOM,
    FLIP,
    LEFT,
    MIRROR,
    RIGHT,
    TOP,
    TRANSPOSE,
    Region,
    Tiles,
)


@inner
def _walls_crossed(shapes: Ints, orientation: int, index: int, row: int, column: int, height: int, width: int) -> int:
    """The walls that a copy crosses if its cell number `index` lies at this row and column, as a set of bits."""
    walls = 0
    for other in range(shapes.shape[1]):
        r = row + shapes[orientation, other, 0] - shapes[orientation, index, 0]
        c = column + shapes[orientation, other, 1] - shapes[orientation, index, 1]
        if r < 0:
            walls |= TOP
        if c < 0:
            walls |= LEFT
        if r >= height:
            walls |= BOTTOM
        if c >= width:
            walls |= RIGHT
    return walls


@kernel
def _lay_out(
    required: Flags,
    exact: bool,
    shift: int,
    shapes: Ints,
    candidate_bits: Ints,
    group: Ints,
    turned: Ints,
    clash: Flags,
    reach: int,
    candidates: Words,
    root_losses: Words,
    orbit: Ints,
    images: Ints,
    scan: Ints,
) -> None:
    """Fill in the last five arrays, which `State` describes.

    `required` marks one cell of each orbit that must be covered. If the board is `exact`, copies may cover no other
    cells. `group` lists the turns of the board's symmetry, and `turned` is the table of `lemmas.turned_shapes`. The
    other arguments are fields of `ClashMasks`.
    """
    height, width = required.shape
    stride = width + reach
    order = images.shape[1]
    radius = clash.shape[1] // 2
    origin = (reach + 1) * stride
    bottom = right = 0  # the last row and the last column that have a required cell
    runs = 0
    # Mark the required cells as open, and cover them with runs of eight cells for `scan`.
    for row in range(height):
        for column in range(width):
            if required[row, column]:
                cell = origin + row * stride + column
                candidates[0, cell] = OPEN
                bottom, right = max(bottom, row), max(right, column)
                if runs == 0 or cell >= scan[runs - 1] + 8:
                    scan[runs] = cell
                    runs += 1
    scan[runs] = -1

    # Near the edges, some candidates would cross a wall. Note that the loss of each rests on one wall that it crosses.
    for row in range(bottom + 1):
        for column in range(right + 1):
            if min(row, column, height - 1 - row, width - 1 - column) < radius // 2:
                for orientation in range(len(shapes)):
                    for j in range(shapes.shape[1]):
                        walls = _walls_crossed(shapes, orientation, j, row, column, height, width)
                        if walls:
                            bit = candidate_bits[orientation, j]
                            cell = origin + row * stride + column
                            root_losses[bit >> 6, cell, lowest_bit(walls)] |= 1 << (bit & 63)

    # List each placement that lies on the board and covers a required cell, with its images under the symmetry.
    for row in range(bottom + 1):
        for column in range(width):
            for orientation in range(len(shapes)):
                first = origin + row * stride + column
                inside, needed = True, False
                for j in range(shapes.shape[1]):
                    r, c = row + shapes[orientation, j, 0], column + shapes[orientation, j, 1]
                    inside = inside and r < height and 0 <= c < width and (required[r, c] or not exact)
                    needed = needed or (inside and required[r, c])
                if not (inside and needed):
                    continue
                placement = (first << shift) | orientation
                representative = placement  # the placement that stands for the orbit
                kept = 0  # the number of images listed so far
                legal = True
                for turn in group:
                    # Find the first cell (r, c) of the copy's image under this turn.
                    image_orientation = turned[orientation, turn, 0]
                    r = row + turned[orientation, turn, 1]
                    c = column + turned[orientation, turn, 2]
                    if turn & FLIP:
                        r = height - 1 - r
                    if turn & MIRROR:
                        c = width - 1 - c
                    if turn & TRANSPOSE:
                        r, c = c, r
                    image = ((origin + r * stride + c) << shift) | image_orientation
                    repeated = turn != 0 and image == placement
                    for earlier in range(kept):
                        repeated = repeated or images[placement, earlier] == image
                    if repeated:
                        continue  # a copy that maps onto itself is legal, and counts once
                    # An orbit is illegal if two of its copies overlap.
                    if turn and abs(r - row) <= radius and abs(c - column) <= radius:
                        overlaps = clash[orientation, r - row + radius, c - column + radius, image_orientation]
                        legal = legal and not overlaps
                    # An image that is further away cannot change the candidates of a required cell.
                    if r <= bottom + reach and c <= right + reach:
                        images[placement, kept] = image
                        kept += 1
                    if image < placement and orbit[image] > 0:
                        representative = orbit[image]
                if legal:
                    orbit[placement] = representative
                    for rest in range(kept, order):
                        images[placement, rest] = -1
                for j in range(shapes.shape[1]):
                    cell = first + shapes[orientation, j, 0] * stride + shapes[orientation, j, 1]
                    bit = candidate_bits[orientation, j]
                    if legal:
                        candidates[bit >> 6, cell] |= 1 << (bit & 63)
                    # If the symmetry rules a candidate out, or ties it to another placement, its loss rests on FIXED.
                    if not legal or representative != placement:
                        root_losses[bit >> 6, cell, lowest_bit(FIXED)] |= 1 << (bit & 63)


@dataclass(frozen=True, eq=False)
class CandidateBoard:
    """The empty board, which all solvers of a question share. `State` describes the arrays."""

    tiles: Tiles
    grid: Grid
    height: int
    width: int
    stride: int  # the padding between rows keeps a mask from wrapping round into the next
    origin: int
    shift: int  # the number of bits for the orientation in a placement
    candidates: Words
    root_losses: Words
    orbit: Ints  # 0 where there is no such placement
    images: Ints
    scan: Ints

    @staticmethod
    @lru_cache(maxsize=2)
    def of(tiles: Tiles, region: Region) -> "CandidateBoard":
        masks = clash_masks(tiles)
        grid = Grid(tiles, region)
        stride = grid.width + masks.reach
        origin = (masks.reach + 1) * stride
        cells = (grid.height + 2 * masks.reach + 2) * stride + 8
        candidates = np.zeros((masks.planes, cells), np.int64)
        root_losses = np.zeros((masks.planes, cells, 8), np.int64)
        orbit = np.zeros(cells << masks.shift, np.int32)
        images = np.empty((len(orbit), len(grid.group)), np.int32)
        scan = np.empty(cells, np.int32)
        arrays = candidates, root_losses, orbit, images, scan
        _lay_out(
            grid.representatives,
            region.exact,
            masks.shift,
            masks.shapes,
            masks.candidate_bits,
            np.array(grid.group),
            turned_shapes(tiles),
            masks.clash,
            masks.reach,
            *arrays,
        )
        return CandidateBoard(tiles, grid, grid.height, grid.width, stride, origin, masks.shift, *arrays)

    @property
    def required(self) -> np.ndarray:
        """The cells that must be covered, one for each orbit."""
        return np.flatnonzero(self.candidates[0] < 0)

    def shape(self, placement: int) -> Copy:
        """The orientation that a placement lays."""
        return self.tiles.orientations[placement % (1 << self.shift)]

    def copy(self, placement: int) -> Copy:
        """The cells of a placement on the question's board."""
        row, column = divmod((placement >> self.shift) - self.origin, self.stride)
        shape = self.shape(placement)
        return tuple((row + r, column + c - shape[0][1]) for r, c in shape)

    def placement(self, copy: Copy) -> int:
        """The placement that stands for a copy, or 0 if the board has no place for it."""
        on_board = all(0 <= r < self.height and 0 <= c < self.width for r, c in copy)
        if not on_board or normalised(copy) not in self.tiles.orientations:
            return 0
        # The board lists only the copies near its required cells. Any image that it lists names the whole orbit.
        return max(int(self.orbit[self._number(image)]) for image in self.grid.orbit(tuple(sorted(copy))))

    def _number(self, copy: Copy) -> int:
        row, column = copy[0]
        first_cell = self.origin + row * self.stride + column
        return (first_cell << self.shift) | self.tiles.orientations.index(normalised(copy))
