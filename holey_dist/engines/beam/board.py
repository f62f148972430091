"""A rectangle as the beam sees it: one cell and one placement for each orbit.

A cell is a word with a bit for each copy that could still cover it, and 0 once it is covered. Eight neighbouring cells
make a *block*, which is one vector. Laying a placement is a list of *strokes*: a block, and the bits that stay in it.
"""

from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from holey_dist.engines.clock import watched
from holey_dist.engines.compile.jit import kernel, lowest_bit, wrapping_product
from holey_dist.engines.geometry import Grid
from holey_dist.pieces.cells import Copy, extent
from holey_dist.questions.region import Region, Tiles

LANES = 8
_BLOCK = 2, 4  # rows and columns


class Layout(NamedTuple):
    blocks: int  # in the order in which the search reaches them
    empty: Any  # [cell]: the board with no copy on it
    order: Any  # [cell]: its rank, from the walls inwards, times 2**24, plus the cell
    earliest: Any  # [block]: the least order in it
    covering: Any  # [cell, 64]: the placement that each bit stands for
    keys: Any  # [placement]: random, and a packing's key is their exclusive or
    starts: Any  # [placement]: its first stroke
    strokes: Any  # [stroke, 3]: where the block begins, where its mask begins, and the lanes that the placement covers
    masks: Any  # shared between strokes, so that they stay in the processor's cache


class Board:
    def __init__(self, tiles: Tiles, region: Region) -> None:
        self._tiles, self._grid = tiles, Grid(tiles, region)
        self.bits = len(tiles.orientations) * tiles.n  # of a cell that nothing is near
        own, order = _cells(self._grid)
        self.cells = int((own >= 0).sum())
        self.orbits = self.cells // tiles.n  # in a tiling, unless some copy is its own image
        covering, self._anchors, covered = self._placements(own, len(order))
        empty = np.packbits(covering >= 0, axis=1, bitorder="little").view("<i8").ravel()
        self.hopeless = np.count_nonzero(empty) < self.cells  # some cell has no candidate at all
        keys = np.random.default_rng(0).integers(-(1 << 63), 1 << 63, len(covered), np.int64)
        earliest = order.reshape(-1, LANES).min(axis=1)
        self.layout = Layout(len(earliest), empty, order, earliest, covering, keys, *_strokes(covering, covered))

    def copies(self, placements: list[int]) -> tuple[Copy, ...]:
        shapes = self._tiles.orientations
        laid = (tuple((y + r, x + c) for r, c in shapes[kind]) for kind, y, x in self._anchors[placements].tolist())
        return tuple(image for copy in laid for image in self._grid.orbit(copy))

    def _placements(self, own: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """`Layout.covering`; each placement's orientation, row and column; and its cells, padded with -1."""
        grid, n = self._grid, self._tiles.n
        orbit = np.max(grid.images(own), axis=0)
        places = np.arange(own.size).reshape(own.shape)
        anchors = np.concatenate(
            [
                np.argwhere(np.ones((1, max(grid.height - h + 1, 0), max(grid.width - w + 1, 0)))) + (kind, 0, 0)
                for kind, (h, w) in enumerate(map(extent, self._tiles.orientations))
            ]
        )
        cells = (np.array(self._tiles.orientations)[anchors[:, 0]] + anchors[:, None, 1:]) @ (grid.width, 1)
        useful = (own.ravel()[cells] >= 0).any(axis=1)
        anchors, cells = anchors[useful], cells[useful]
        legal = np.ones(len(cells), bool)
        for image in grid.images(places)[1:]:  # a copy may be its own image, but not overlap it in part
            shared = (image.ravel()[cells][:, :, None] == cells[:, None, :]).sum(axis=(1, 2))
            legal &= shared % n == 0
        anchors, cells = anchors[legal], cells[legal]
        covered = np.sort(orbit.ravel()[cells], axis=1)
        covered[:, 1:][covered[:, 1:] == covered[:, :-1]] = -1
        whole_rows = np.ascontiguousarray(covered).view(f"V{covered.itemsize * n}").ravel()
        _, first, placement = np.unique(whole_rows, return_index=True, return_inverse=True)
        covering = np.full((size, 64), -1, np.int32)
        copy, place = np.nonzero(own.ravel()[cells] >= 0)
        covering[own.ravel()[cells[copy, place]], anchors[copy, 0] * n + place] = placement[copy]
        return covering, anchors[first], covered[first]


def _cells(grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The number of each cell that stands for its orbit, or else -1; and `Layout.order`.

    The order is ring by ring towards the centre, where a symmetry leaves the last hole the shortest rim.
    """
    rows, columns = np.nonzero(grid.representatives)
    up, left = (grid.height - 1) / 2 - rows, (grid.width - 1) / 2 - columns
    ranked = np.lexsort((np.arctan2(up, left), -np.floor(np.hypot(up, left))))
    rows, columns = rows[ranked], columns[ranked]
    patches = rows // _BLOCK[0] * grid.width + columns // _BLOCK[1]
    _, first, patch = np.unique(patches, return_index=True, return_inverse=True)
    cells = np.argsort(np.argsort(first))[patch] * LANES + rows % _BLOCK[0] * _BLOCK[1] + columns % _BLOCK[1]
    own, order = np.full((grid.height, grid.width), -1, np.int32), np.full(len(first) * LANES, 1 << 47)
    own[rows, columns], order[cells] = cells, np.arange(len(cells)) << 24 | cells
    return own, order


def _strokes(covering: np.ndarray, covered: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The last three fields of a `Layout`."""
    cells, bits = np.nonzero(covering >= 0)
    by_placement = np.argsort(covering[cells, bits], kind="stable")
    seats = (cells << 6 | bits)[by_placement]  # the bits that stand for each placement
    first_seat = np.searchsorted(covering[cells, bits][by_placement], np.arange(len(covered) + 1))
    starts, room, distinct = np.zeros(len(covered) + 1, np.int32), 24 * len(covered) + 1, 1 << 15
    attempts = watched(repeat(None))
    while True:
        next(attempts)
        strokes, masks = np.empty((room, 3), np.int32), aligned(distinct * LANES)
        scratch = np.zeros(len(covering), np.int64), np.zeros(len(covering) // LANES // 64 + 1, np.int64)
        slots = np.full(2 * distinct, -1, np.int32)
        if _write_strokes(covering, covered, seats, first_seat, starts, strokes, masks, slots, *scratch):
            return starts, strokes[: starts[-1]], masks
        room, distinct = (2 * room, distinct) if strokes[-1, 0] == -1 else (room, 2 * distinct)


def aligned(words: int) -> np.ndarray:
    """Zeros that begin on a cache line."""
    array = np.zeros(words + LANES, np.int64)
    return array[-array.ctypes.data // 8 % LANES :][:words]


@kernel
def _write_strokes(
    covering: Any,
    covered: Any,
    seats: Any,
    first_seat: Any,
    starts: Any,
    strokes: Any,
    masks: Any,
    slots: Any,
    lost: Any,
    touched: Any,
) -> bool:
    """False if `masks` is too short, or `strokes`, which then ends in -1."""
    stroke = used = 0
    for placement in range(len(covered)):
        for place in range(covered.shape[1]):
            cell = covered[placement, place]
            for bit in range(64 if cell >= 0 else 0):
                rival = covering[cell, bit]
                if rival >= 0:
                    for at in range(first_seat[rival], first_seat[rival + 1]):
                        seat = seats[at]
                        lost[seat >> 6] |= 1 << (seat & 63)
                        touched[seat >> 15] |= 1 << (seat >> 9 & 63)
        for word in range(len(touched)):
            while touched[word]:
                block = (word * 64 + lowest_bit(touched[word])) * LANES
                touched[word] &= touched[word] - 1
                if stroke == len(strokes) - 1 or used == len(masks):
                    strokes[-1, 0] = -(used < len(masks))
                    return False
                digest = 0
                for lane in range(LANES):
                    masks[used + lane], lost[block + lane] = ~lost[block + lane], 0
                    digest = wrapping_product(digest ^ digest >> 29 ^ masks[used + lane], 0x2545F4914F6CDD1D)
                slot, same = digest >> 32, False
                while not same:
                    slot = (slot + 1) & (len(slots) - 1)
                    if slots[slot] < 0:
                        slots[slot], used = used, used + LANES
                        break
                    same = True
                    for lane in range(LANES):
                        same &= masks[slots[slot] + lane] == masks[used + lane]
                strokes[stroke, 0], strokes[stroke, 1], strokes[stroke, 2] = block, slots[slot], 0
                for place in range(covered.shape[1]):
                    cell = covered[placement, place]
                    if block <= cell < block + LANES:
                        strokes[stroke, 2] |= 1 << (cell - block)
                stroke += 1
        starts[placement + 1] = stroke
    return True
