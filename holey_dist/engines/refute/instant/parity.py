"""Colourings in two colours that rule a board out: chessboards, stripes and dots.

Wherever a copy lies, it covers one of only a few numbers of dark cells. A board is ruled out if those numbers cannot
add up to its own number of dark cells. `certificates/balance.py` does that test.
"""

from collections.abc import Iterator
from math import isqrt

import numpy as np

from holey_dist.certificates.balance import Colours, can_cover, no_rectangle
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece

MAX_PERIOD = 5
MAX_WORK = 100_000  # the most cells, of all orientations at all shifts, for a period above 2. More would take too long


def _patterns(longest: int) -> Iterator[np.ndarray]:
    """For each period up to `longest`: diagonal, level and upright stripes, and dots. A dark cell is a 1."""
    for period in range(2, longest + 1):
        r, c = np.indices((period, period))
        yield from (np.asarray(key % period == 0, int) for key in (r + c, r - c, r, c, np.maximum(r, c)))


def _table(pattern: np.ndarray) -> Colours:
    return tuple(map(tuple, pattern.tolist()))


def folded(cells: Copy, period: int) -> np.ndarray:
    """A table that counts the cells by their row and column modulo the period."""
    rows, columns = np.array(cells).T % period
    return np.bincount(rows * period + columns, minlength=period * period).reshape(period, period)


def board_colours(piece: Piece, cells: Copy, packed: bool, quick: bool) -> Colours | None:
    """A pattern that rules out the board with these cells, or None if no pattern does.

    Each pattern is tried at every shift. A shift changes the board's number of dark cells, but not the numbers that a
    copy can cover.
    """
    most = 2 if quick else max(2, isqrt(MAX_WORK // sum(map(len, piece.orientations))))
    for pattern in _patterns(min(most, MAX_PERIOD)):
        counts = folded(cells, len(pattern))
        shifts = [np.roll(pattern, shift, (0, 1)) for shift in np.ndindex(pattern.shape)]
        # Shifts that give the board the same number of dark cells need only one test. The first of them is kept.
        shift_by_dark_cells = {int((shifted * counts).sum()): shifted for shifted in reversed(shifts)}
        for dark, shifted in shift_by_dark_cells.items():
            if not can_cover(piece, _table(pattern), len(cells), dark, packed):
                return _table(shifted)
    return None


def area_colours(piece: Piece) -> Colours | None:
    """For a set that is used once: a pattern of period 2 that rules out every rectangle of the set's area."""
    return next((table for table in map(_table, _patterns(2)) if no_rectangle(piece, table, piece.n)), None)
