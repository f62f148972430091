"""What a placed copy does to the candidates around it, as masks that are the same all over the board."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from holey_dist.engines.learning.state import OPEN
from holey_dist.questions.region import (
    Tiles,
)


@dataclass(frozen=True, eq=False)
class ClashMasks:
    shapes: np.ndarray  # [orientation, cell, 2]: from the first cell
    clash: np.ndarray  # [orientation, row, column, other orientation]: the other's first cell, this one's at the centre
    kills: np.ndarray  # [mask, 8]
    where: np.ndarray  # [mask, 2]: row and column of its first lane
    start: np.ndarray  # see State.mask_start
    reach: int  # no mask changes a cell further than this from the copy's first cell


def _overlaps(shapes: np.ndarray, radius: int) -> np.ndarray:
    """`ClashMasks.clash` for the pairs of different copies that share a cell."""
    count, n = shapes.shape[:2]
    clash = np.zeros((count, 2 * radius + 1, 2 * radius + 1, count), np.bool_)
    own, other, i, j = np.indices((count, count, n, n)).reshape(4, -1)
    rows, columns = (shapes[own, i] - shapes[other, j] + radius).T
    clash[own, rows, columns, other] = True
    clash[np.arange(count), radius, radius, np.arange(count)] = False
    return clash


@lru_cache(maxsize=1024)
def clash_masks(tiles: Tiles) -> ClashMasks:
    shapes = np.array(tiles.orientations, np.int64)
    shapes -= shapes[:, :1].copy()
    radius = 2 * tiles.span
    clash = _overlaps(shapes, radius)
    centre = radius + tiles.span
    cleared = np.zeros((16, 2 * centre + 1, 2 * centre + 9), np.int64)
    own, rows, columns, other = np.nonzero(clash)
    every = np.arange(len(shapes))
    for j in range(tiles.n):
        cells = (own, rows + tiles.span + shapes[other, j, 0], columns + tiles.span + shapes[other, j, 1])
        np.bitwise_or.at(cleared, cells, 1 << (8 * j + other))
        own_rows, own_columns = (centre + shapes[:, j]).T
        cleared[every, own_rows, own_columns] |= OPEN
        cleared[8 + every, own_rows, own_columns] |= 1 << (8 * j + every)

    kills, where, counts = [], [], np.zeros(17, np.int64)
    done = (-1, -1, -1)
    for kind, row, column in np.argwhere(cleared).tolist():
        if (kind, row, column) >= done:
            kills.append(cleared[kind, row, column : column + 8])
            where.append((row - centre, column - centre))
            counts[kind + 1] += 1
            done = (kind, row, column + 8)
    reach = int(np.abs(np.argwhere(cleared)[:, 1:] - centre).max())
    return ClashMasks(shapes, clash, np.array(kills), np.array(where), np.cumsum(counts), reach)
