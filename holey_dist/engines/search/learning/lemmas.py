"""Copying lemmas. A *lemma* is a nogood whose derivation used one wall and nothing else of the board.

A lemma holds all along every wall. To see why, mirror a tiled rectangle again and again in its other three walls, which
gives a tiled half-plane. A lemma names copies that no tiling of a half-plane holds. So the rectangle does not hold them
either, wherever along a wall they stand. The argument does not need the piece to be connected.

Other boards, and one-sided pieces, allow fewer such copies. `Region.slides_for` lists the *slides* that are sound: each
is a wall, and a turn after which a lemma of that wall may be moved along it.
"""

from functools import lru_cache

import numpy as np

from holey_dist.engines.compile.jit import inner, outline, wrapping_product, wrapping_sum
from holey_dist.engines.search.learning.propagate import alive, orientation_of, strike, watch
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

HASH_SLOTS = 1 << 16  # the size of `State.hashes`
# A smaller board gets as much room as one with a wall of this length, so that its arena fills up less often.
LEAST_WALL = 272
_MIX = 0x2545F4914F6CDD1D  # an odd multiplier for hashing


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
        for orientation, shape in enumerate(tiles.orientations):
            cells = [(-r if turn & FLIP else r, -c if turn & MIRROR else c) for r, c in shape]
            cells = [cell[::-1] for cell in cells] if turn & TRANSPOSE else cells
            row, column = shape[cells.index(min(cells))]
            table[orientation, turn] = tiles.orientations.index(normalised(cells)), row, column - shape[0][1]
    return table


@lru_cache(maxsize=8)
def slide_table(slides: tuple[Slide, ...]) -> np.ndarray:
    """The slides as rows of (wall, turn, whether a lemma may move away from the corner). A row of zeros ends them."""
    rows = [(slide.wall, slide.turn, slide.outwards) for slide in slides]
    return np.array([*rows, (0, 0, 0)], np.int64)


@inner
def remember_hash(s: State, nogood: int) -> bool:
    """Remember the hash of a nogood, and return whether the hash is new. A wrong answer costs only time."""
    code = 0
    for k in range(s.arena[nogood + SIZE]):
        mixed = wrapping_product(s.arena[nogood + HEADER + k], _MIX)
        code = wrapping_sum(code, wrapping_product(mixed ^ (mixed >> 29), _MIX))
    slot = (code >> 48) & (HASH_SLOTS - 1)
    tag = (code >> 16) & 0x7FFFFFFF
    new = s.hashes[slot] != tag
    s.hashes[slot] = tag
    return new


@outline
def adopt(s: State, nogood: int) -> None:
    """Activate the nogood that has been written at the end of the arena. None of its placements may be made.

    A nogood of one placement strikes that placement out. An empty nogood refutes the board.
    """
    size = s.arena[nogood + SIZE]
    first = nogood + HEADER
    s.n[ARENA] = first + size
    if size > 1:
        watch(s, s.arena[first], nogood, s.arena[first + 1])
        watch(s, s.arena[first + 1], nogood, s.arena[first])
    elif size == 0:
        s.n[DEAD_END] = 1
    elif alive(s, s.arena[first]) and not s.n[DEAD_END]:
        strike(s, s.arena[first], nogood)


@inner
def _copy_along_wall(s: State, lemma: int, wall: int, turn: int, outwards: bool) -> None:
    """Turn a lemma with the board, and add a copy of it at each place along the wall that it then lies on.

    Unless `outwards` is true, the lemma moves only towards the top left corner.
    """
    size = s.arena[lemma + SIZE]
    # The stack is not in use at the root. It holds the turned placements, as three lists that begin at these indices.
    rows, columns, orientations = 0, 8, 16
    # Work out on which wall the turned lemma lies. The far walls are the bottom and the right.
    is_horizontal = (wall & (TOP | BOTTOM)) != 0
    is_far = (wall & (BOTTOM | RIGHT)) != 0
    if turn & (FLIP if is_horizontal else MIRROR):
        is_far = not is_far
    if turn & TRANSPOSE:
        is_horizontal = not is_horizontal
    near_wall = TOP if is_horizontal else LEFT
    far_wall = BOTTOM if is_horizontal else RIGHT
    new_wall = far_wall if is_far else near_wall

    for k in range(size):
        placement = s.arena[lemma + HEADER + k]
        row, column = divmod((placement >> s.shift) - s.origin, s.stride)
        entry = 3 * (8 * orientation_of(s, placement) + turn)
        row += s.turned[entry + 1]
        column += s.turned[entry + 2]
        if turn & FLIP:
            row = s.height - 1 - row
        if turn & MIRROR:
            column = s.width - 1 - column
        if turn & TRANSPOSE:
            row, column = column, row
            # If the board is not square, a transposed far wall misses the board's own. Move the lemma onto that wall.
            if new_wall == BOTTOM:
                row += s.height - s.width
            elif new_wall == RIGHT:
                column += s.width - s.height
        s.stack[rows + k] = row
        s.stack[columns + k] = column
        s.stack[orientations + k] = s.turned[entry]

    position = s.stack[columns] if is_horizontal else s.stack[rows]  # of the first placement, along the wall
    wall_length = s.width if is_horizontal else s.height
    last_shift = wall_length - 1 - position if outwards else 0
    for shift in range(-position, last_shift + 1):
        copy = s.n[ARENA]
        rests_on = new_wall
        if shift and not outwards:
            rests_on |= FIXED  # the mirror argument allows one move towards the top wall, but not a chain of moves
        down = 0 if is_horizontal else shift
        right = shift if is_horizontal else 0
        for k in range(size):
            row = s.stack[rows + k] + down
            column = s.stack[columns + k] + right
            if not (0 <= row < s.height and 0 <= column < s.width):
                break
            first_cell = s.origin + row * s.stride + column
            placement = (first_cell << s.shift) | s.stack[orientations + k]
            # Skip a copy of the lemma if a placement does not stand for its orbit, or is already settled at the root.
            if s.orbit[placement] != placement or not alive(s, placement) or s.level[placement] >= 0:
                break
            s.arena[copy + HEADER + k] = placement
        else:
            s.arena[copy + SIZE] = size
            s.arena[copy + COST] = s.arena[lemma + COST]
            s.arena[copy + USED] = s.n[CONFLICTS]
            s.arena[copy + RESTS_ON] = rests_on
            if remember_hash(s, copy):
                adopt(s, copy)


@outline
def share_lemmas(s: State, room: int) -> None:
    """At the root, copy the short nogoods learnt since the last call to all the places where they hold."""
    nogood = s.n[SHARED]
    end = s.n[ARENA]
    while nogood < end and s.n[ARENA] <= room:
        size = s.arena[nogood + SIZE]
        rests_on = s.arena[nogood + RESTS_ON]
        is_worth_copying = size == 1 or (size == 2 and s.arena[nogood + COST] >= SHARED_PAIR_COST)
        if is_worth_copying and remember_hash(s, nogood):
            slide = 0
            while s.slides[slide]:
                wall = s.slides[slide]
                if rests_on == wall:  # the nogood rests on this wall and on nothing else, so it is a lemma
                    turn = s.slides[slide + 1]
                    outwards = s.slides[slide + 2] != 0
                    _copy_along_wall(s, nogood, wall, turn, outwards)
                slide += 3
        nogood += HEADER + size
    s.n[SHARED] = s.n[ARENA]
