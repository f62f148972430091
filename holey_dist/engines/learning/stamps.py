"""What a placed copy does to the candidates around it, as masks that are the same all over the board."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from holey_dist.engines.learning.state import OPEN
from holey_dist.pieces.piece import Piece


@dataclass(frozen=True, eq=False)
class Stamps:
    shapes: np.ndarray  # [orientation, cell, 2]: from the first cell
    clash: np.ndarray  # [orientation, row, column, other orientation]: the other's first cell, this one's at the centre
    kills: np.ndarray  # [stamp, 8]
    where: np.ndarray  # [stamp, 2]: row and column of its first lane
    start: np.ndarray  # see State.stamp_start
    reach: int  # no stamp changes a cell further than this from the copy's first cell


def _overlaps(shapes: np.ndarray, radius: int) -> np.ndarray:
    """`Stamps.clash` for the pairs of different copies that share a cell."""
    count, n = shapes.shape[:2]
    clash = np.zeros((count, 2 * radius + 1, 2 * radius + 1, count), np.bool_)
    own, other, i, j = np.indices((count, count, n, n)).reshape(4, -1)
    rows, columns = (shapes[own, i] - shapes[other, j] + radius).T
    clash[own, rows, columns, other] = True
    clash[np.arange(count), radius, radius, np.arange(count)] = False
    return clash


@lru_cache(maxsize=1024)
def stamps_for(piece: Piece) -> Stamps:
    shapes = np.array(piece.orientations, np.int64)
    shapes -= shapes[:, :1].copy()
    radius = 2 * piece.span
    clash = _overlaps(shapes, radius)
    centre = radius + piece.span
    masks = np.zeros((16, 2 * centre + 1, 2 * centre + 9), np.int64)
    own, rows, columns, other = np.nonzero(clash)
    every = np.arange(len(shapes))
    for j in range(piece.n):
        cells = (own, rows + piece.span + shapes[other, j, 0], columns + piece.span + shapes[other, j, 1])
        np.bitwise_or.at(masks, cells, 1 << (8 * j + other))
        own_rows, own_columns = (centre + shapes[:, j]).T
        masks[every, own_rows, own_columns] |= OPEN
        masks[8 + every, own_rows, own_columns] |= 1 << (8 * j + every)

    kills, where, counts = [], [], np.zeros(17, np.int64)
    done = (-1, -1, -1)
    for kind, row, column in np.argwhere(masks).tolist():
        if (kind, row, column) >= done:
            kills.append(masks[kind, row, column : column + 8])
            where.append((row - centre, column - centre))
            counts[kind + 1] += 1
            done = (kind, row, column + 8)
    reach = int(np.abs(np.argwhere(masks)[:, 1:] - centre).max())
    return Stamps(shapes, clash, np.array(kills), np.array(where), np.cumsum(counts), reach)
