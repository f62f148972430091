"""A board as one string of bits, in reading order along its shorter side. One covered bit separates each two rows."""

import numpy as np

from holey_dist.engines.find.assembly.kernel import Moves
from holey_dist.engines.geometry import Grid
from holey_dist.pieces.cells import Copy, normalised
from holey_dist.questions.region import BARRED, Region, Tiles


class Board:
    """The board, and the table of moves that the kernel reads.

    Leaving a cell empty counts as laying a piece of one cell. That piece is the last member and the last orientation,
    and its stock is the surplus (see `Tiles.surplus`).

    With a `slant` of 1, each column lies one row below the one before. The edge of the covered part then runs along a
    diagonal, and the last pieces have a corner to fill. On a wide board they would otherwise have a thin strip.
    """

    def __init__(self, tiles: Tiles, region: Region, slant: int) -> None:
        self.transposed = region.height < region.width
        self.slant = slant
        upright = Grid(tiles, region).required
        rows, columns = (upright.T if self.transposed else upright).nonzero()
        required = np.zeros(((rows + slant * columns).max() + 1, columns.max() + 1), bool)
        required[rows + slant * columns, columns] = True
        self.stride = required.shape[1] + 1
        shapes = [*(tiles.transposed if self.transposed else tiles).orientations, ((0, 0),)]
        self.shapes = [normalised((r + slant * c, c) for r, c in shape) for shape in shapes]
        self.owners = np.array([*tiles.owners, len(tiles.uses)])
        self.stock = np.array([*(uses.least for uses in tiles.uses), tiles.surplus(region)], np.int32)
        self.packed = region.packed
        required_copies = int(self.stock[:-1].sum())
        most_surplus_per_move = 1 if self.packed else tiles.n
        self.least_moves = required_copies + int(self.stock[-1]) // most_surplus_per_move
        # Only a shape wider than the board can have a negative offset, and that shape is nowhere legal.
        offsets = [[max(0, r * self.stride + c - shape[0][1]) for r, c in shape] for shape in self.shapes]
        window = (max(map(max, offsets)) + self.stride + 1) // 64 + 1
        self._words = len(required) * self.stride // 64 + window + 3
        self.covered = ~self._bits(required)
        # A copy has a *rim* in each of the four directions: the neighbours of its cells that are not its own.
        steps = (self.stride, -self.stride, slant * self.stride + 1, -slant * self.stride - 1)
        rims = [[{bit + step for bit in bits}.difference(bits) for step in steps] for bits in offsets]
        self.perimeters = np.array([sum(map(len, rim)) for rim in rims])

        def as_words(bits: list[int] | set[int]) -> np.ndarray:
            number = sum(1 << bit for bit in set(bits) if bit >= 0)
            return np.frombuffer(number.to_bytes(8 * window, "little"), "<i8")

        self.moves = Moves(
            members=len(self.stock),
            packed=self.packed,
            prices=np.array([*tiles.prices, BARRED]),
            words=self._words,
            window=window,
            firsts=np.searchsorted(self.owners, np.arange(len(self.stock) + 1)),
            owners=self.owners,
            starts=np.cumsum([0, *map(len, offsets)]),
            offsets=np.concatenate(offsets),
            legal=np.array([self._bits(_anchors(shape, required)) for shape in self.shapes]),
            masks=np.array([as_words(bits) for bits in offsets]),
            rims=np.array([[as_words(side) for side in rim] for rim in rims]),
            behind=np.array([sum(bit < 0 for side in rim for bit in side) for rim in rims]),
        )

    def _bits(self, cells: np.ndarray) -> np.ndarray:
        flags = np.zeros(64 * self._words, bool)
        flags[: len(cells) * self.stride].reshape(-1, self.stride)[:, :-1] = cells
        return np.packbits(flags, bitorder="little").view("<i8")

    def copy(self, cell: int, orientation: int) -> Copy:
        """The copy that begins at a cell, in the question's coordinates."""
        row, column = divmod(cell, self.stride)
        shape = self.shapes[orientation]
        slanted = [(row + r, column + c - shape[0][1]) for r, c in shape]
        straight = [(r - self.slant * c, c) for r, c in slanted]
        return tuple(sorted((c, r) if self.transposed else (r, c) for r, c in straight))


def _anchors(shape: Copy, required: np.ndarray) -> np.ndarray:
    """A grid that marks where the first cell of a copy may lie, so that all its cells are required cells."""
    height, width = required.shape
    margin = max(map(max, shape))
    free = np.zeros((height + margin, width + 2 * margin), bool)
    free[:height, margin : margin + width] = required
    corners = [(r, margin + c - shape[0][1]) for r, c in shape]
    return np.all([free[r : r + height, c : c + width] for r, c in corners], axis=0)
