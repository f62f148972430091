"""The machine that lays one row. It goes from wall to wall, reads an overhang, and writes the next one.

All its copies have their top in the new row, which is row 0. It lays each copy when it comes to the copy's first
column. Its *state* is the set of cells that the copies so far cover in the columns still to come. State 0 is the empty
set. A run must begin and end in that state, since no copy may cross a wall.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from holey_dist.engines.engine import PastLimit
from holey_dist.pieces.cells import Cell, Copy, normalised

MAX_STATES = 1024  # each node of a diagram needs a bit for each state
# The machine is built in one go, which neither a time limit nor a checkpoint can interrupt. So it must be small.
MAX_MOVES = 1 << 18

Shapes = tuple[Copy, ...]  # orientations, each of which touches row 0 and column 0


class Move(NamedTuple):
    """One way to get past one column."""

    read: int  # the column's symbol in the old overhang
    state: int
    written: int  # its symbol in the new overhang
    next_state: int
    laid: Shapes  # the copies that begin in this column


class Machine:
    """The moves, in the arrays that the kernels read."""

    def __init__(self, moves: list[Move], symbols: int, states: int) -> None:
        self.moves = sorted(moves)
        self.state_bits = states.bit_length()
        self.words = (states + 63) // 64  # a set of states takes this many words of 64 bits
        table = np.array([(move.read, move.state, move.written, move.next_state) for move in self.moves])
        read, state, self.written, self.next_state = table.T.copy()
        # The moves for a symbol and a state lie from first_move[key] to first_move[key + 1], with this key.
        keys = (read << self.state_bits) | state
        self.first_move = np.searchsorted(keys, np.arange((symbols << self.state_bits) + 1))
        # origins[symbol, state] is the set of states that have a move which reads that symbol and goes to that state.
        self.origins = np.zeros((symbols, states, self.words), np.int64)
        np.bitwise_or.at(self.origins, (read, self.next_state, state // 64), 1 << (state % 64))


def machine_for(shapes: Shapes, mirrored: bool) -> Machine:
    """The machine that goes from left to right or, if it is `mirrored`, from right to left."""
    if mirrored:
        shapes = tuple(normalised((row, -column) for row, column in shape) for shape in shapes)
    machine = _machine(tuple(sorted(shapes)))
    if machine is None:
        raise PastLimit("the piece is too scattered for diagrams")
    return machine


@lru_cache(maxsize=16)
def _machine(shapes: Shapes) -> Machine | None:
    """The machine with all the states that it can reach, or None if it is past the limits."""
    symbols = 1 << max(row for shape in shapes for row, _ in shape)
    states: list[frozenset[Cell]] = [frozenset()]
    numbers = {states[0]: 0}
    moves = []
    for state, pending in enumerate(states):  # the list grows as new states are found
        for covered, laid in _choices(pending, shapes):
            here = sum(1 << row for row, column in covered if column == 0)
            beyond = frozenset((row, column - 1) for row, column in covered if column > 0)
            if beyond not in numbers:
                numbers[beyond] = len(states)
                states.append(beyond)
            for read in range(symbols):
                overlaps = read & here
                fills_the_row = (read | here) & 1
                if fills_the_row and not overlaps:
                    moves.append(Move(read, state, (read | here) >> 1, numbers[beyond], laid))
            if len(states) > MAX_STATES or len(moves) > MAX_MOVES:
                return None
    return Machine(moves, symbols, len(states))


def _choices(covered: frozenset[Cell], shapes: Shapes) -> Iterator[tuple[frozenset[Cell], Shapes]]:
    """Each set of shapes that overlap neither each other nor the covered cells, with all that is then covered."""
    yield covered, ()
    for index, shape in enumerate(shapes):
        if covered.isdisjoint(shape):
            for cells, others in _choices(covered.union(shape), shapes[index + 1 :]):
                yield cells, (shape, *others)
