"""What a placed copy does to the candidates around it, as masks that are the same all over the board."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from holey_dist.engines.arrays import Flags, Ints, Words
from holey_dist.engines.search.learning.state import OPEN, PLANE_BITS
from holey_dist.questions.region import Tiles


@dataclass(frozen=True, eq=False)
class ClashMasks:
    """The tables of a piece. Two copies *clash* if they overlap."""

    shift: int  # the number of bits for the orientation in a placement
    shapes: Ints  # [orientation, cell, 2]: the offset from the first cell. A smaller shape repeats its first cell
    # [orientation, cell]: the candidate bit that stands for the copy at that cell, as 64 * plane + bit.
    candidate_bits: Ints
    # [orientation, row, column, other orientation]: whether the two copies overlap, when the first cell of the one is
    # at the centre of the table and the first cell of the other is at that row and column.
    clash: Flags
    bits: Words  # [mask, plane, 8]: the candidates that the mask removes from eight cells in a row
    offsets: Ints  # [mask, 2]: the offset of the first of those cells from the copy's first cell
    start: Ints  # see State.mask_start
    reach: int  # no mask changes a cell further than this from the copy's first cell

    @property
    def planes(self) -> int:
        return self.bits.shape[1]


def _overlaps(shapes: Ints, radius: int) -> np.ndarray:
    """`ClashMasks.clash` for the pairs of different copies that share a cell."""
    count, n = shapes.shape[:2]
    clash = np.zeros((count, 2 * radius + 1, 2 * radius + 1, count), np.bool_)
    # For any two orientations, lay each cell of the other copy on each cell of the copy at the centre.
    own, other, own_cell, other_cell = np.indices((count, count, n, n)).reshape(4, -1)
    rows, columns = (shapes[own, own_cell] - shapes[other, other_cell] + radius).T
    clash[own, rows, columns, other] = True
    clash[np.arange(count), radius, radius, np.arange(count)] = False
    return clash


def _candidate_bits(tiles: Tiles) -> Ints:
    """The table `ClashMasks.candidate_bits`.

    The first cells of all orientations get the lowest bits, then all second cells, and so on.
    """
    sizes = [len(shape) for shape in tiles.orientations]
    exists = np.arange(tiles.n)[:, None] < sizes  # [cell, orientation]: false in the padding of a smaller shape
    running_numbers = exists.cumsum().reshape(exists.shape) - 1
    first_cell_numbers = np.arange(len(sizes))  # the padding repeats the shape's first cell, and shares its bit
    numbers = np.where(exists, running_numbers, first_cell_numbers).T
    # Skip bit 63 of each plane.
    return np.ascontiguousarray(numbers + numbers // PLANE_BITS)


@lru_cache(maxsize=1024)
def clash_masks(tiles: Tiles) -> ClashMasks:
    shapes = np.array([shape + shape[:1] * (tiles.n - len(shape)) for shape in tiles.orientations], np.int64)
    shapes -= shapes[:, :1].copy()
    shift = max(3, (len(shapes) - 1).bit_length())
    candidate_bits = _candidate_bits(tiles)
    planes = candidate_bits >> 6
    bits = 1 << (candidate_bits & 63)
    radius = 2 * tiles.span
    clash = _overlaps(shapes, radius)
    centre = radius + tiles.span
    # `cleared[action, row, plane, column]` is the bits that an action on the copy at the centre clears. An action below
    # `striking` lays the copy of that orientation. The action `striking + orientation` strikes that copy out.
    striking = 1 << shift
    cleared = np.zeros((2 * striking, 2 * centre + 1, planes.max() + 1, 2 * centre + 9), np.int64)

    # Laying a copy removes each copy that overlaps it, from all the cells of that other copy.
    own, rows, columns, other = np.nonzero(clash)
    first_cells = np.stack([rows, columns], 1)[:, None] + tiles.span
    rows, columns = (first_cells + shapes[other]).transpose(2, 0, 1)
    np.bitwise_or.at(cleared, (own[:, None], rows, planes[other], columns), bits[other])
    # Laying a copy also marks its own cells as covered. Striking a copy out removes only its own bits.
    orientations = np.arange(len(shapes))[:, None]
    rows, columns = (centre + shapes).transpose(2, 0, 1)
    cleared[orientations, rows, 0, columns] |= OPEN
    cleared[striking + orientations, rows, planes, columns] |= bits

    # Cut the changed cells of each row into masks of eight cells.
    masks, offsets = [], []
    counts = np.zeros(len(cleared) + 1, np.int64)
    changed = np.argwhere(cleared.any(axis=2))
    end_of_last_mask = (-1, -1, -1)
    for action, row, column in changed.tolist():
        if (action, row, column) >= end_of_last_mask:
            masks.append(cleared[action, row, :, column : column + 8])
            offsets.append((row - centre, column - centre))
            counts[action + 1] += 1
            end_of_last_mask = (action, row, column + 8)
    reach = int(np.abs(changed[:, 1:] - centre).max())
    starts = np.cumsum(counts)
    return ClashMasks(shift, shapes, candidate_bits, clash, np.array(masks), np.array(offsets), starts, reach)
