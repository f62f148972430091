"""The test of a corner. Copies of a tiled rectangle cover a corner to any depth, so a piece that cannot tiles none.

The search covers the cells along the antidiagonals. All cells before the first open one are covered, so a copy that
covers that cell must do so with its own first cell, its lead. There is thus one placement to try for each turn.

A cell has the number `64 * (row + column) + row`, so the numbers are in the order in which the cells are covered.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import inner, lowest_bit
from holey_dist.engines.refute.sieve.growth import Ints
from holey_dist.engines.refute.sieve.turns import Turns, fits, flip_copy
from holey_dist.pieces.large_class import MAX_HULL_CELLS
from holey_dist.questions.kinds.sieve import CORNER_DEPTH

BOARD_ROWS = CORNER_DEPTH + MAX_HULL_CELLS  # a copy reaches no further than this, in rows or in columns


class Corner(NamedTuple):
    board: Ints  # [row]: its covered cells. It is empty between two searches
    cells: Ints  # [copy]: the cell that the copy covers with its lead, numbered as leads are
    laid: Ints  # [copy]: its turn


def corner() -> Corner:
    most_copies = CORNER_DEPTH * (CORNER_DEPTH + 1) // 2 + 1
    return Corner(np.zeros(BOARD_ROWS, np.int64), np.zeros(most_copies, np.int64), np.zeros(most_copies, np.int64))


@inner
def _place(t: Turns, turn: int, cell: int) -> tuple[int, int]:
    """The top and the left of the copy whose lead lies on the cell."""
    top = (cell & 63) - (t.leads[turn] & 63)
    top_plus_left = (cell >> 6) - (t.leads[turn] >> 6)
    return top, top_plus_left - top


@inner
def _first_open(c: Corner) -> int:
    """The number of the first open cell.

    If the first so far is on antidiagonal d, then row d and the rows below it have only later cells.
    """
    first = 64 * lowest_bit(~c.board[0])
    row = 1
    while row < min(first >> 6, CORNER_DEPTH):
        first = min(first, 64 * (row + lowest_bit(~c.board[row])) + row)
        row += 1
    return first


@inner
def corner_fails(c: Corner, t: Turns, turn_count: int, most_copies: int) -> bool:
    """Whether the corner is shown to have no covering, by a search that lays at most so many copies.

    The search uses the first `turn_count` turns, but the first copy takes only one of the first four. Any other turn is
    the transpose of one of those, and the transpose of a covering is a covering.
    """
    copy = 0  # the number of copies on the board
    cell = 0  # the first open cell
    turn = 0  # the next turn to try on that cell
    while True:
        turns_to_try = turn_count if copy else min(turn_count, 4)
        if turn >= turns_to_try:
            if copy == 0:
                return True
            copy -= 1
            cell, turn = c.cells[copy], c.laid[copy]
            top, left = _place(t, turn, cell)
            flip_copy(t, turn, c.board, top, left)
            turn += 1
            continue
        top, left = _place(t, turn, cell)
        if top < 0 or left < 0 or not fits(t, turn, c.board, top, left):
            turn += 1
            continue
        flip_copy(t, turn, c.board, top, left)
        c.cells[copy] = cell
        c.laid[copy] = turn
        copy += 1
        cell = _first_open(c)
        turn = 0
        most_copies -= 1
        is_covered = (cell >> 6) >= CORNER_DEPTH
        if most_copies == 0 or is_covered:
            for row in range(BOARD_ROWS):
                c.board[row] = 0
            return False
