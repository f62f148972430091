"""Copying lemmas. A *lemma* is a nogood whose derivation used one wall and nothing else of the board.

A lemma holds all along every wall. To see why, mirror a tiled rectangle again and again in its other three walls, which
gives a tiled half-plane. A lemma names copies that no tiling of a half-plane holds. So the rectangle does not hold them
either, wherever along a wall they stand.
"""

from functools import lru_cache

import numpy as np

from holey_dist.engines.compile.jit import inner, outline, wrapping_product, wrapping_sum
from holey_dist.engines.search.learning.propagate import alive, orientation, strike, watch
from holey_dist.engines.search.learning.state import (
    ARENA,
    CONFLICTS,
    COST,
    DEAD_END,
    FIXED,
    HEADER,
    RESTS_ON,
    SHARED,
    SIZE,
    USED,
    State,
)
from holey_dist.engines.search.learning.tuning import SHARED_PAIR_COST
from holey_dist.pieces.cells import normalised
from holey_dist.questions.region import (
    BOTTOM,
    FLIP,
    LEFT,
    MIRROR,
    RIGHT,
    TOP,
    TRANSPOSE,
    Slide,
    Tiles,
)

KNOWN = 1 << 16  # the size of `State.known`
LEAST_WALL = 272  # a smaller board gets the room for a wall of this length, and so needs to reduce its arena less often


def sharing_room(longest_wall: int) -> int:
    """The words of the arena that the copies of one lemma can take: one for each turn at each cell of a wall."""
    return 8 * max(longest_wall, LEAST_WALL) * (HEADER + 2)


@lru_cache(maxsize=256)
def turned_shapes(tiles: Tiles) -> np.ndarray:
    """A table of [orientation, turn, 3], which says what a turn does to a copy.

    It gives the new orientation, and the row and column of the cell that becomes the new first cell. Those are offsets
    from the old first cell, before the turn.
    """
    table = np.zeros((len(tiles.orientations), 8, 3), np.int64)
    for turn in tiles.turns:
        for kind, shape in enumerate(tiles.orientations):
            cells = [(-r if turn & FLIP else r, -c if turn & MIRROR else c) for r, c in shape]
            cells = [cell[::-1] for cell in cells] if turn & TRANSPOSE else cells
            row, column = shape[cells.index(min(cells))]
            table[kind, turn] = tiles.orientations.index(normalised(cells)), row, column - shape[0][1]
    return table


@lru_cache(maxsize=8)
def moves(slides: tuple[Slide, ...]) -> np.ndarray:
    """The slides as rows of (wall, turn, whether a lemma may move away from the corner). A row of zeros ends them."""
    return np.array([*((slide.wall, slide.turn, slide.outwards) for slide in slides), (0, 0, 0)], np.int64)


@inner
def note(s: State, nogood: int) -> bool:
    """Remember the hash of a nogood, and return whether the hash is new. A wrong answer costs only time."""
    code = 0
    for k in range(s.arena[nogood + SIZE]):
        mixed = wrapping_product(s.arena[nogood + HEADER + k], 0x2545F4914F6CDD1D)
        code = wrapping_sum(code, wrapping_product(mixed ^ mixed >> 29, 0x2545F4914F6CDD1D))
    slot, tag = code >> 48 & KNOWN - 1, code >> 16 & 0x7FFFFFFF
    new = s.known[slot] != tag
    s.known[slot] = tag
    return new


@outline
def adopt(s: State, nogood: int) -> None:
    """Activate the nogood that has been written at the end of the arena. None of its placements may be made.

    A nogood of one placement strikes that placement out. An empty nogood refutes the board.
    """
    size, first = s.arena[nogood + SIZE], nogood + HEADER
    s.n[ARENA] = first + size
    if size > 1:
        watch(s, s.arena[first], nogood, s.arena[first + 1])
        watch(s, s.arena[first + 1], nogood, s.arena[first])
    elif size == 0:
        s.n[DEAD_END] = 1
    elif alive(s, s.arena[first]) and not s.n[DEAD_END]:
        strike(s, s.arena[first], nogood)


@inner
def _spread(s: State, lemma: int, wall: int, turn: int, outwards: bool) -> None:
    """Turn a lemma with the board, and slide it along the wall that it then lies on."""
    size, rows, columns, kinds = s.arena[lemma + SIZE], 0, 8, 16  # the last three are offsets into the idle stack
    # Work out on which wall the turned lemma lies. `across` is the top or the bottom, and `far` the bottom or the
    # right.
    across = wall & (TOP | BOTTOM) != 0
    far = wall & (BOTTOM | RIGHT) != 0
    far ^= turn & (FLIP if across else MIRROR) != 0
    across ^= turn & TRANSPOSE != 0
    for k in range(size):
        placement = s.arena[lemma + HEADER + k]
        row, column = divmod((placement >> s.shift) - s.origin, s.stride)
        entry = 3 * (8 * orientation(s, placement) + turn)
        row, column = row + s.turned[entry + 1], column + s.turned[entry + 2]
        row, column = s.height - 1 - row if turn & FLIP else row, s.width - 1 - column if turn & MIRROR else column
        if turn & TRANSPOSE:
            # The far wall of a board that is not square lies elsewhere once transposed.
            row, column = column, row
            if far and across:
                row += s.height - s.width
            elif far:
                column += s.width - s.height
        s.stack[rows + k], s.stack[columns + k], s.stack[kinds + k] = row, column, s.turned[entry]
    along, length = (s.stack[columns], s.width) if across else (s.stack[rows], s.height)
    for shift in range(-along, length - along if outwards else 1):
        copy, rests_on = s.n[ARENA], (TOP if across else LEFT) << 2 * far
        if shift and not outwards:
            rests_on |= FIXED  # the mirror argument allows one move towards the top wall, but not a chain of moves
        for k in range(size):
            row, column = s.stack[rows + k] + shift * (1 - across), s.stack[columns + k] + shift * across
            if not (0 <= row < s.height and 0 <= column < s.width):
                break
            placement = s.origin + row * s.stride + column << s.shift | s.stack[kinds + k]
            # Skip a copy of the lemma if a placement does not stand for its orbit, or is already settled at the root.
            if s.orbit[placement] != placement or not alive(s, placement) or s.level[placement] >= 0:
                break
            s.arena[copy + HEADER + k] = placement
        else:
            s.arena[copy + SIZE], s.arena[copy + COST] = size, s.arena[lemma + COST]
            s.arena[copy + USED], s.arena[copy + RESTS_ON] = s.n[CONFLICTS], rests_on
            if note(s, copy):
                adopt(s, copy)


@outline
def share_lemmas(s: State, room: int) -> None:
    """At the root, copy the short nogoods learnt since the last call to all the places where they hold."""
    lemma, end = s.n[SHARED], s.n[ARENA]
    while lemma < end and s.n[ARENA] <= room:
        size, wall = s.arena[lemma + SIZE], s.arena[lemma + RESTS_ON]
        if (size == 1 or (size == 2 and s.arena[lemma + COST] >= SHARED_PAIR_COST)) and note(s, lemma):
            move = 0
            while s.moves[move]:
                if s.moves[move] == wall:
                    _spread(s, lemma, wall, s.moves[move + 1], s.moves[move + 2] != 0)
                move += 3
        lemma += HEADER + size
    s.n[SHARED] = s.n[ARENA]
