"""A subproblem of a count as a line of cells, in reading order along the board's shorter side."""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.clock import watched
from holey_dist.engines.geometry import Grid
from holey_dist.engines.memory import require
from holey_dist.engines.sweep.counting.tally import Tally
from holey_dist.pieces.cells import Copy, normalised
from holey_dist.questions.region import ALL_WALLS, Region, Tiles
from holey_dist.questions.subproblem import Subproblem

LEGAL_TABLES = 5  # the arrays with a byte for each cell and orientation that exist at once


def strip_for(tiles: Tiles, width: int, rows: int) -> Region:
    """A board whose sweep meets every tiled rectangle of this width and at most so many rows.

    The sweep drops a state if one of the next 64 cells cannot be covered (`sifting.py`). So the board has spare rows,
    which keep its bottom wall out of that test's reach from any row at which such a rectangle ends. The board is also
    at least as high as it is wide, so that it is swept from the top down.
    """
    height = rows + 64 // width + 2 * tiles.span + 2
    return Region(Region.box(max(height, width), width), ALL_WALLS)


class _Placement(NamedTuple):
    """A copy, by its first cell and its orientation. It is an index into `ProfileBoard.legal`."""

    row: int
    column: int
    orientation: int


class ProfileBoard:
    """The tables of one subproblem.

    `given` marks the cells that are already covered or lie off the figure. `legal` says which copies may begin at each
    cell. `possible` is False if the placed copies cannot all be laid, and the other tables are then missing.
    """

    def __init__(self, tiles: Tiles, region: Region, subproblem: Subproblem) -> None:
        self.transposed = region.height < region.width
        self.height = max(region.height, region.width)
        self.width = min(region.height, region.width)
        self.shapes = (tiles.transposed if self.transposed else tiles).orientations
        require(LEGAL_TABLES * self.height * self.width * len(self.shapes), "the table of its placements")
        outside = ~Grid(tiles, region).required
        self.given = (outside.T if self.transposed else outside).copy()
        self.legal = np.zeros((self.height, self.width, len(self.shapes)), bool)  # [row, column, orientation]
        self._mark_legal()
        for copy in subproblem.banned:
            if move := self._move(copy):
                self.legal[move] = False
        self.possible = False
        self.packed = region.packed and tiles.surplus(region) > 0  # whether some cells may stay empty
        laid: list[int] = []  # for a set with counts: the member of each placed copy
        for copy in set(subproblem.placed):
            move = self._move(copy)
            cells = self._index_of(copy)
            if not move or not self.legal[move] or self.given[cells].any():
                return
            self.given[cells] = True
            if tiles.owners:
                laid.append(tiles.owners[move.orientation])
        self.tally = Tally(tiles, region)
        self.start = self.tally.after(laid)
        self.possible = self.start >= 0
        if not self.possible:
            return
        # Now that the placed copies cover cells, fewer copies are legal.
        unbanned = self.legal.copy()
        self._mark_legal()
        self.legal &= unbanned
        self._list_moves(tiles)

    def _list_moves(self, tiles: Tiles) -> None:
        """The tables of `kernel.scatter` and `sifting.sift`."""
        # Only a shape wider than the board can have a negative offset, and that shape is nowhere legal.
        offsets = []  # [orientation, cell of the piece]: how many places the cell comes after the copy's first cell
        for shape in self.shapes:
            _, first_column = shape[0]
            offsets.append([max(0, r * self.width + c - first_column) for r, c in shape])
        self.reach = max(map(max, offsets))
        self.offsets = np.array([bits + [64] * (tiles.n - len(bits)) for bits in offsets], np.uint64)  # 64 is ignored
        # The sizes of a state's profile and key, in words. `kernel.py` describes the record of a state.
        self.profile = self.reach // 64 + 1
        self.key = self.profile + 1 if self.tally.bits > 0 else self.profile
        owners = list(tiles.owners)
        if self.packed:  # an empty cell is one more member, with one orientation
            offsets = [*offsets, [0]]
            owners = [*owners, len(tiles.uses)]
        self.smallest = min(map(len, offsets))  # the fewest cells that one move covers
        self.digit = max(1, (len(offsets) - 1).bit_length())  # the bits of one digit of a trail
        # A move is a profile, an orientation, and the three numbers of `Tally.moves`. Move 0 lays nothing.
        self.moves = np.zeros((len(offsets) + 1, self.profile + 4), np.uint64)
        for orientation, bits in enumerate(offsets):
            for bit in bits:
                self.moves[orientation + 1, bit // 64] |= np.uint64(1 << (bit % 64))
            self.moves[orientation + 1, self.profile] = orientation
            if owners:
                self.moves[orientation + 1, -3:] = np.array(self.tally.moves[owners[orientation]], np.uint64)
        legal = self.legal.reshape(self.given.size, -1)
        self.open_moves = np.pad(legal, ((0, 0), (1, int(self.packed))), constant_values=True)  # [cell, move]
        # The rows from which `Sifting.windows` is cut, with 64 spare cells at the end of the board.
        self.ahead = np.pad(np.vstack([~self.given.ravel(), legal.T]), ((0, 0), (0, 64)))
        self.stocks = self.moves[1:, [-3, -1]].ravel()  # see `Sifting.stocks`

    def _mark_legal(self) -> None:
        margin = max(max(cell) for shape in self.shapes for cell in shape)
        free = np.pad(~self.given, margin)
        for orientation, shape in watched(enumerate(self.shapes)):
            corners = [(margin + r, margin + c - shape[0][1]) for r, c in shape]
            self.legal[..., orientation] = np.all(
                [free[r : r + self.height, c : c + self.width] for r, c in corners], axis=0
            )

    def _turned(self, copy: Copy) -> Copy:
        """From the question's coordinates to the board's, or back."""
        return tuple(sorted((c, r) if self.transposed else (r, c) for r, c in copy))

    def _index_of(self, copy: Copy) -> tuple[tuple[int, ...], ...]:
        """The rows and the columns of a copy's cells on the board, with which numpy can index a grid."""
        return tuple(zip(*self._turned(copy), strict=True))

    def _move(self, copy: Copy) -> _Placement | None:
        """A copy's first cell and orientation; None if it begins off the board or is not the piece."""
        cells = self._turned(copy)
        row, column = cells[0]
        if normalised(cells) not in self.shapes or not (0 <= row < self.height and 0 <= column < self.width):
            return None
        return _Placement(row, column, self.shapes.index(normalised(cells)))

    def copy(self, cell: int, orientation: int) -> Copy:
        """The copy that begins at a cell, in the question's coordinates."""
        (row, column) = divmod(cell, self.width)
        shape = self.shapes[orientation]
        return self._turned(tuple((row + r, column + c - shape[0][1]) for r, c in shape))

    def replay(self, trail: int) -> list[Copy]:
        """The copies that the trail of a complete tiling spells. `kernel.py` describes trails."""
        covered = self.given.copy()
        copies = []
        for shift in reversed(range(0, trail.bit_length() - 1, self.digit)):
            cell = int(covered.argmin())  # the first open cell
            orientation = (trail >> shift) & ((1 << self.digit) - 1)
            covered.flat[cell] = True
            if orientation < len(self.shapes):  # the digit after the last orientation leaves the cell empty
                copies.append(self.copy(cell, orientation))
                covered[self._index_of(copies[-1])] = True
        return copies
