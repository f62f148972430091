"""A rectangle as the beam sees it.

On a symmetric board, one cell stands for each orbit of cells, and one placement for each orbit of copies. The cells are
numbered from the walls inwards.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.clock import watched
from holey_dist.engines.geometry import Grid
from holey_dist.pieces.cells import Copy, extent
from holey_dist.questions.region import Region, Tiles


class Layout(NamedTuple):
    """The tables of a board that the kernels read. The *candidates* of a cell are the placements that cover it."""

    cells: int
    words: int  # the number of words that have a bit for each cell
    placements: int
    n: int  # the number of cells in the largest copy
    full: int  # the number of candidates of a cell that is far from all walls and copies
    covered: Ints  # [placement, n]: its cells. A smaller copy repeats its last cell
    keys: Words  # [placement]: the exclusive or of a random number for each of its cells
    starts: Ints  # [cell]: the index in `candidates` at which the cell's candidates begin
    candidates: Ints  # the candidates of all the cells, one cell after another


class Board:
    def __init__(self, tiles: Tiles, region: Region) -> None:
        self._tiles = tiles
        self._grid = Grid(tiles, region)
        cell_numbers = _numbered(self._grid)
        cells = int(cell_numbers.max()) + 1
        full = sum(map(len, tiles.orientations))
        parts = (self._placements(cell_numbers, orientation) for orientation in watched(range(len(tiles.orientations))))
        anchors, covered = map(np.concatenate, zip(*parts, strict=True))
        # `new` is False for the repeated cells with which a smaller copy is padded.
        new = np.diff(covered, axis=1, prepend=-1) > 0
        random = np.random.default_rng(0).integers(1 << 63, size=cells)
        keys = np.bitwise_xor.reduce(random[covered] * new, axis=1)
        _, kept = np.unique(keys, return_index=True)  # the copies of one orbit have the same key, and any will do
        kept = kept[np.argsort(covered[kept, 0], kind="stable")]
        self._anchors = anchors[kept]
        covered = covered[kept]
        new = new[kept]
        # List the placement of each cell of each placement, and then sort that list by the cells.
        candidates = np.nonzero(new)[0][np.argsort(covered[new], kind="stable")].astype(np.int32)
        counts = np.bincount(covered[new], minlength=cells)
        self.hopeless = not counts.all()  # some cell has no candidate at all
        starts = np.concatenate([[0], counts.cumsum()])
        words = (cells + 63) // 64
        self.layout = Layout(cells, words, len(kept), tiles.n, full, covered, keys[kept], starts, candidates)

    def copies(self, placements: list[int]) -> tuple[Copy, ...]:
        """All the copies that these placements stand for."""
        shapes = self._tiles.orientations
        anchors = self._anchors[placements].tolist()
        laid = (tuple((y + r, x + c) for r, c in shapes[orientation]) for orientation, y, x in anchors)
        return tuple(image for copy in laid for image in self._grid.orbit(copy))

    def open_cells(self, placements: list[int]) -> np.ndarray:
        """For each cell, whether these placements leave it uncovered."""
        left = np.ones(self.layout.cells, bool)
        left[self.layout.covered[placements]] = False
        return left

    def copies_lacking(self, placements: list[int]) -> int:
        """How far a packing is from a tiling: its open cells, in units of the largest copy.

        The number of its placements would not tell, since the members of a set may differ in size.
        """
        return int(self.open_cells(placements).sum()) // self._tiles.n

    def _placements(self, cell_numbers: np.ndarray, orientation: int) -> tuple[np.ndarray, np.ndarray]:
        """The placements of one orientation. For each: its orientation, row and column, and its `Layout.covered`."""
        grid, shape = self._grid, self._tiles.orientations[orientation]
        height, width = extent(shape)
        corners = np.argwhere(np.ones((max(grid.height - height + 1, 0), max(grid.width - width + 1, 0))))
        cells = corners @ (grid.width, 1) + (np.array(shape) @ (grid.width, 1))[:, None]
        # Each orbit of copies has a copy on a cell that stands for its orbit, so the other copies are not needed.
        needed = (cell_numbers.ravel()[cells] >= 0).any(axis=0)
        corners = corners[needed]
        cells = cells[:, needed].T
        orbit_of_cell = np.max(grid.images(cell_numbers), axis=0).ravel()
        covered = np.sort(orbit_of_cell[cells], axis=1)
        # A copy can overlap one of its images only if it has two cells of one orbit, or a cell that a symmetry fixes.
        # Only those copies get the slow test below.
        on_axis = np.sum(np.array(grid.images(cell_numbers)) >= 0, axis=0) > 1
        legal = np.diff(covered, axis=1).all(axis=1) & ~on_axis.ravel()[cells].any(axis=1)
        for row in np.flatnonzero(~legal):  # a copy may be its own image, but not overlap it in part
            y, x = corners[row].tolist()
            orbit = grid.orbit(tuple((y + r, x + c) for r, c in shape))
            legal[row] = len(set().union(*orbit)) == len(orbit) * len(shape)
        padded = np.pad(covered[legal], ((0, 0), (0, self._tiles.n - len(shape))), "edge")
        return np.insert(corners[legal], 0, orientation, axis=1), padded


def _numbered(grid: Grid) -> np.ndarray:
    """A grid with the number of each cell that stands for its orbit, and -1 for the other cells.

    The cells are numbered ring by ring towards the centre. The last uncovered area then lies at the centre. On a
    symmetric board, that is where the copies have the shortest border to match.
    """
    rows, columns = np.nonzero(grid.representatives)
    up, left = (grid.height - 1) / 2 - rows, (grid.width - 1) / 2 - columns
    ranked = np.lexsort((np.arctan2(up, left), -np.floor(np.hypot(up, left))))
    cell_numbers = np.full((grid.height, grid.width), -1, np.int32)
    cell_numbers[rows[ranked], columns[ranked]] = np.arange(len(ranked))
    return cell_numbers
