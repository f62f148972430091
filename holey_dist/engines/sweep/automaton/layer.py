"""The transducer that lays a row, in the arrays that kernels read."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.engine import PastLimit
from holey_dist.engines.sweep.automaton.moves import RowMoves
from holey_dist.questions.region import Tiles

BLOCK = 8  # the number of moves that one vector instruction tests


class Layer(NamedTuple):
    """`RowMoves` as a transducer, which reads an overhang and writes the next. In state 0, no cells are pending."""

    start: int  # the state at the first column
    symbols: int  # the number of different symbols
    first: Ints  # [state * symbols + the symbol read], int32: where its moves begin
    moves: Ints  # int32: `next state << 8 | the symbol written`
    # A set of states is a word of 64 bits. State 0 has bit 0 to itself. The other states take the other bits in turn,
    # and share them if there are more than 63.
    exact: bool  # whether no two states share a bit. Then a product has no dead ends
    bits: Words  # [move]: the bit of its next state
    parts: int  # the number of bytes of such a word that are in use
    sources: Words  # [symbol read, byte of a set, its value]: the set of states with a move to a state of that byte


def _layer(
    start: int, symbols: int, source: np.ndarray, read: np.ndarray, written: np.ndarray, target: np.ndarray
) -> Layer:
    """The layer with these moves. `source`, `read`, `written` and `target` each have an entry for every move."""
    states = int(max(source.max(), target.max())) + 1
    key = source * symbols + read
    order = np.argsort(key, kind="stable")
    first = np.searchsorted(key[order], np.arange(states * symbols + 1)).astype(np.int32)
    place = np.array([0, *(state % 63 + 1 for state in range(states - 1))])  # each state's bit in a set of states
    parts = min(8, (states + 7) // 8)
    by_bit = np.zeros((symbols, 8 * parts), np.int64)  # [symbol read, bit]: the states with a move to that bit
    sources = np.zeros((symbols, parts, 256), np.int64)
    np.bitwise_or.at(by_bit, (read, place[target]), 1 << place[source])
    # The entry for a byte is the entry for that byte without its highest bit, together with the sources of that bit.
    for bit in range(8):
        sources[:, :, 1 << bit : 2 << bit] = sources[:, :, : 1 << bit] | by_bit[:, bit::8, None]
    order = np.concatenate([order, np.zeros(BLOCK + 1, int)])  # a kernel reads past the end
    moves = ((target << 8) | written)[order].astype(np.int32)
    bits = 1 << place[target[order]]
    return Layer(start, symbols, first, moves, exact=states <= 64, bits=bits, parts=parts, sources=sources)


COPY = _layer(0, 256, np.zeros(256, int), np.arange(256), np.arange(256), np.zeros(256, int))  # it writes what it reads


def layer_of(tiles: Tiles, most: int, parity: int | None = None) -> Layer:
    """The layer of a strip, or of a fold whose width has this parity.

    Raises `PastLimit` if `RowMoves` has more than `most` moves, over all the sets of cells that can be pending.
    """
    layer = _layer_within(tiles, most, parity)
    if layer is None:
        raise PastLimit(f"the piece is so scattered that there are over {most:,} ways to lay one column")
    return layer


@lru_cache(maxsize=64)
def _layer_within(tiles: Tiles, most: int, parity: int | None) -> Layer | None:
    """The layer, or None if it is too large.

    It does not raise, because the cache would forget an exception, and a failure costs as much time as any layer.
    """
    row = RowMoves(tiles, parity)
    moves = []
    states = [0] if row.start == 0 else [0, row.start]  # each state is a set of pending cells
    numbers = {state: number for number, state in enumerate(states)}
    for number, state in enumerate(states):  # the list grows as new states are found
        for bits, pending in row[state]:
            if pending not in numbers:
                numbers[pending] = len(states)
                states.append(pending)
            moves.append((number, bits, numbers[pending]))
        if len(moves) > most:
            return None
    source, column, target = np.array(moves).T
    cells = column.astype(np.uint16)[:, None]
    symbols = np.arange(1 << (tiles.span - 1), dtype=np.uint16)
    # The copies may not overlap the overhang, and with it they must fill the row.
    is_disjoint = (cells & symbols) == 0
    fills_the_row = ((cells | symbols) & 1) == 1
    move, read = np.nonzero(is_disjoint & fills_the_row)
    written = (column[move] | read) >> 1
    return _layer(numbers[row.start], len(symbols), source[move], read, written, target[move])
