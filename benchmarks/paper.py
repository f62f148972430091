"""Algorithm 1 of Kamenetsky and Cooke (arXiv:1411.2699), compiled plainly with numba.

The algorithm keeps bounds on the rows and columns that it must fill. We correct it in two ways. The bounds begin at 1,
since bounds of 0 enclose no empty cell to fill. And when a copy is laid, the bounds grow to include all of its cells.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numba import njit

from benchmarks.clock import Timing, measure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import MAX_SIDE


@njit(inline="always")
def _is_valid(grid: np.ndarray, moves: np.ndarray, move: int, row: int, column: int) -> bool:
    for k in range(moves.shape[1]):
        r, c = row + moves[move, k, 0], column + moves[move, k, 1]
        if not (0 <= r < len(grid) and 0 <= c < len(grid)) or grid[r, c]:
            return False
    return True


@njit("boolean(boolean[:, ::1], int64[:, :, ::1], int64, int64)")
def _solve(grid: np.ndarray, moves: np.ndarray, rows: int, columns: int) -> bool:
    fewest, row, column = len(moves) + 1, -1, -1
    for r in range(rows):
        for c in range(columns):
            if not grid[r, c]:
                ways = 0
                for move in range(len(moves)):
                    ways += _is_valid(grid, moves, move, r, c)
                if ways == 0:
                    return False
                if ways < fewest:
                    fewest, row, column = ways, r, c
    if row < 0:
        return True
    for move in range(len(moves)):
        if _is_valid(grid, moves, move, row, column):
            new_rows, new_columns = rows, columns
            for k in range(moves.shape[1]):
                r, c = row + moves[move, k, 0], column + moves[move, k, 1]
                grid[r, c] = True
                new_rows, new_columns = max(new_rows, r + 1), max(new_columns, c + 1)
            if _solve(grid, moves, new_rows, new_columns):
                return True
            for k in range(moves.shape[1]):
                grid[row + moves[move, k, 0], column + moves[move, k, 1]] = False
    return False


def prepare(piece: Piece, side: int) -> Callable[[], int]:
    """A move is an orientation, shifted so that one of its cells lies on the cell to fill."""
    moves = np.array([np.subtract(shape, cell) for shape in piece.orientations for cell in shape], np.int64)
    return partial(_solve, np.zeros((side, side), bool), moves, 1, 1)


def reach(piece: Piece, seconds: float) -> tuple[int, Timing]:
    """Search larger and larger grids, as the paper does, for `seconds` in all.

    Returns the side of the last grid whose search has finished, and the timing of that search alone.
    """
    reached = 1, Timing(None, seconds)
    for side in range(1, MAX_SIDE + 1):
        timing = measure(partial(prepare, piece, side), seconds)
        if timing.answer is None:
            break
        reached, seconds = (side, timing), seconds - timing.seconds
        if timing.answer or seconds <= 0:
            break
    return reached
