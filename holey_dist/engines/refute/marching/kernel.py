"""The search by cases for one notch: choose a cell, and try each copy that can cover it.

A case is closed when some cell can no longer be covered, or when the edges that no copy can cross contain a later
banned notch. The search fails at the first case that it cannot close within its limits.

Cells and points are numbered row * STRIDE + column, and a point has the number of the cell below it on the right. An
*option* of a cell is one of the copies that cover it. The options that are still possible are the bits of a few words.

The *level* of a copy is its place among the laid copies, from 1, and level 0 is the notch itself. Each closed case
reports the levels that it depends on, as the bits of one word. If a case does not depend on its own last copy, then it
closes its parent too, and takes the parent's place in the tree. That is conflict-directed backjumping (Prosser, 1993).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from holey_dist.engines.compile.jit import bit_count, kernel, lowest_bit, outline, pointers

Ints = NDArray[np.int64]

STRIDE = 128
AREA = STRIDE * STRIDE
CENTRE = (STRIDE + 1) * STRIDE // 2  # added to the difference of two cells, which may be negative, to index a table
LEVELS = 63  # the bits of a word that is not negative
RANK_UNIT = 64  # a rank is RANK_UNIT * (row + column) plus a tie-break, which is smaller
NOT_BANNED = -(1 << 40)  # a rank that is earlier than any other
NONE = -1  # no cell, no option or no node
COVERED = -1  # in place of a cell's number of options

TREE_LENGTH, TRIED = range(2)  # the entries of `Work.totals`

_STEPS = (-STRIDE, 1, STRIDE, -1)  # of the four moves
_OPEN_CASE = 16  # in choosing a cell, a case that stays open counts as much as this many that close at once


class Shapes(NamedTuple):
    """The piece's orientations. The *anchor* of a copy is the top left cell of its bounding box."""

    words: int  # that hold the options of one cell
    option_shape: Ints
    option_offset: Ints  # from the anchor of the option's copy to the cell
    heights: Ints
    widths: Ints
    # [shape, CENTRE + cell - anchor]: the words of the cell's options that the copy overlaps, and then one more word,
    # which says whether the copy covers the cell.
    overlaps: Ints
    outline_starts: Ints  # the part of the next two arrays that belongs to each shape
    outline_points: Ints  # each edge of an outline is listed from both of its ends, as a point and a move
    outline_moves: Ints


class Trie(NamedTuple):
    """The banned notches, by their moves. Node 0 is the empty path."""

    children: Ints  # [node, move]
    moves: Ints  # the moves for which the node has a child, as bits
    ranks: Ints  # of the node's notch if the path starts at (0, 0), or NOT_BANNED
    costs: Ints  # of several notches that close a case, the cheapest is used


class Board(NamedTuple):
    """The cells at which cases may divide, and what is known at each level. A *slot* is an index into `cells`."""

    size: int  # the number of slots
    cells: Ints
    distances: Ints  # [slot]: the steps from the top left corner of the notch's box
    options: Ints  # [level, slot, word]
    counts: Ints  # [level, slot]: the number of options, or COVERED
    shapes: Ints  # [level]
    anchors: Ints  # [level]
    last_rows: Ints  # [level]: this row, and every row above it, is known to lie before the far wall
    last_columns: Ints
    moves: NDArray[np.int8]  # [point]: the edges from the point that no copy can cross, as bits
    edge_levels: NDArray[np.int8]  # [point, move]: the level since which such an edge is known
    points: Ints  # those that have any such edge
    point_counts: Ints  # [level]: how many of `points` are in use


class Work(NamedTuple):
    """The tree of cases, and room for the search."""

    # The cases in preorder, two numbers for each. A division has its number of branches and its cell.
    # A case that a notch closes has minus the notch's node, and the point at which its path starts.
    tree: Ints
    totals: Ints  # the length of `tree`, and the number of copies that have been tried
    starts: Ints  # [level]: where the current case begins in `tree`
    slots: Ints  # [level]: where the current case divides
    choices: Ints  # [level]: the option that is being tried there
    depends: Ints  # [level]: the levels on which the branches so far depend
    walk: Ints  # the stack of `_later_notch`
    candidates: Ints  # the slots that `_choose` compares


@outline
def _lay(shapes: Shapes, board: Board, level: int, slot: int, option: int) -> None:
    """Lay a copy. No other copy can cross its outline."""
    shape = shapes.option_shape[option]
    anchor = board.cells[slot] - shapes.option_offset[option]
    board.shapes[level] = shape
    board.anchors[level] = anchor
    # The copy covers a cell before the far walls and cannot cross them, so all of it lies before them.
    board.last_rows[level] = max(board.last_rows[level - 1], anchor // STRIDE + shapes.heights[shape] - 1)
    board.last_columns[level] = max(board.last_columns[level - 1], anchor % STRIDE + shapes.widths[shape] - 1)
    count = board.point_counts[level - 1]
    for edge in range(shapes.outline_starts[shape], shapes.outline_starts[shape + 1]):
        point, move = anchor + shapes.outline_points[edge], shapes.outline_moves[edge]
        if board.moves[point] == 0:
            board.points[count] = point
            count += 1
        if not board.moves[point] & (1 << move):
            board.moves[point] |= 1 << move
            board.edge_levels[4 * point + move] = level
    board.point_counts[level] = count


@outline
def _lift(shapes: Shapes, board: Board, level: int) -> None:
    """Take the last copy away again."""
    shape = board.shapes[level]
    for edge in range(shapes.outline_starts[shape], shapes.outline_starts[shape + 1]):
        point = board.anchors[level] + shapes.outline_points[edge]
        move = shapes.outline_moves[edge]
        if board.edge_levels[4 * point + move] == level:
            board.moves[point] &= ~(1 << move)


@outline
def _before_walls(board: Board, level: int, slot: int) -> bool:
    """Whether the cell is known to lie before both far walls. Only such a cell has to be covered."""
    cell = board.cells[slot]
    return cell // STRIDE <= board.last_rows[level] and cell % STRIDE <= board.last_columns[level]


@outline
def _narrow(shapes: Shapes, board: Board, level: int) -> int:
    """Work out the options that the last copy leaves. Stop at a slot that has none, and return that slot."""
    words = shapes.words
    table = board.shapes[level] * AREA + CENTRE - board.anchors[level]
    for slot in range(board.size):
        now = level * board.size + slot
        before = now - board.size
        entry = (table + board.cells[slot]) * (words + 1)
        if board.counts[before] == COVERED or shapes.overlaps[entry + words]:
            board.counts[now] = COVERED
            continue
        count = 0
        for word in range(words):
            left = board.options[before * words + word] & ~shapes.overlaps[entry + word]
            board.options[now * words + word] = left
            count += bit_count(left)
        board.counts[now] = count
        if count == 0 and _before_walls(board, level, slot):
            return slot
    return NONE


@outline
def _later_notch(trie: Trie, board: Board, work: Work, level: int, rank: int, any_will_do: bool) -> tuple[int, ...]:
    """Find a banned notch of a higher rank along the known edges.

    Returns its node, its first point, and the levels of its edges. The node is NONE if there is no such notch.
    """
    best = (np.int64(NONE), np.int64(0), np.int64(0))
    least_cost = 1 << 62
    for index in range(board.point_counts[level] - 1, -1, -1):  # the newest points are the likeliest
        start = board.points[index]
        rank_to_beat = rank - RANK_UNIT * (start // STRIDE + start % STRIDE)
        # Walk along the known edges and down the trie together, depth first.
        node = np.int64(0)
        point = start
        levels = np.int64(0)
        top = 0
        while True:
            if trie.ranks[node] > rank_to_beat:
                if any_will_do:
                    return node, start, levels  # type: ignore[return-value]
                cost = trie.costs[node] * LEVELS + bit_count(levels >> 1)
                if cost < least_cost:
                    best = (node, start, levels)
                    least_cost = cost
            moves = trie.moves[node] & board.moves[point]
            while moves:
                move = lowest_bit(moves)
                moves &= moves - 1
                work.walk[top] = trie.children[4 * node + move]
                work.walk[top + 1] = point + _STEPS[move]
                work.walk[top + 2] = levels | (1 << board.edge_levels[4 * point + move])
                top += 3
            if top == 0:
                break
            top -= 3
            node = work.walk[top]
            point = work.walk[top + 1]
            levels = work.walk[top + 2]
    return best  # type: ignore[return-value]


@outline
def _reasons(board: Board, level: int, slot: int) -> int:
    """The levels on which a division at this slot depends.

    Those are the levels that took options from the cell, and those that showed it to lie before a far wall.
    """
    row, column = board.cells[slot] // STRIDE, board.cells[slot] % STRIDE
    levels = 0
    for one in range(1, level + 1):
        took_options = board.counts[one * board.size + slot] != board.counts[(one - 1) * board.size + slot]
        reached_row = board.last_rows[one - 1] < row <= board.last_rows[one]
        reached_column = board.last_columns[one - 1] < column <= board.last_columns[one]
        if took_options or reached_row or reached_column:
            levels |= 1 << one
    return levels


@outline
def _next_option(shapes: Shapes, board: Board, level: int, slot: int, after: int) -> int:
    """The slot's first option that comes after the option `after`, or NONE."""
    first_word = (level * board.size + slot) * shapes.words
    option = after + 1
    while option < 64 * shapes.words:
        rest = board.options[first_word + option // 64] >> (option % 64)
        if rest:
            return option + lowest_bit(rest)
        option += 64 - option % 64
    return NONE


@outline
def _shortlist(board: Board, work: Work, level: int, most: int) -> int:
    """Fill `candidates` with the slots that have few options and lie near the notch. Return how many there are."""
    found = 0
    for slot in range(board.size):
        count = board.counts[level * board.size + slot]
        if count == COVERED or not _before_walls(board, level, slot):
            continue
        key = (2 * count + board.distances[slot]) * board.size + slot  # the slot is the key modulo the size
        if found < most:
            found += 1
        elif key > work.candidates[found - 1]:
            continue
        place = found - 1
        while place and work.candidates[place - 1] > key:
            work.candidates[place] = work.candidates[place - 1]
            place -= 1
        work.candidates[place] = key
    return found


@outline
def _choose(shapes: Shapes, trie: Trie, board: Board, work: Work, level: int, rank: int, lookahead: int) -> int:
    """Try every option of a few likely slots, and choose the slot that leaves the fewest cases open."""
    best = NONE
    least_score = 1 << 62
    for index in range(_shortlist(board, work, level, lookahead)):
        slot = work.candidates[index] % board.size
        score = board.counts[level * board.size + slot]
        option = _next_option(shapes, board, level, slot, np.int64(NONE))
        while option != NONE and score < least_score:
            work.totals[TRIED] += 1
            _lay(shapes, board, level + 1, slot, option)
            if _narrow(shapes, board, level + 1) == NONE:  # every cell can still be covered
                notch, _, _ = _later_notch(trie, board, work, level + 1, rank, np.bool_(True))
                if notch == NONE:
                    score += _OPEN_CASE
            _lift(shapes, board, level + 1)
            option = _next_option(shapes, board, level, slot, option)
        if score < least_score:
            best, least_score = slot, score
    return best


@outline
def _write(work: Work, level: int, kind: int, place: int) -> None:
    """Append a case to the tree."""
    end = work.totals[TREE_LENGTH]
    work.starts[level] = end
    work.tree[end] = kind
    work.tree[end + 1] = place
    work.totals[TREE_LENGTH] = end + 2


@outline
def _back_up(shapes: Shapes, board: Board, work: Work, level: int, depends: int) -> int:
    """The case at this level is closed. Return the nearest level that has another option to try, or NONE."""
    while level:
        _lift(shapes, board, level)
        parent = level - 1
        if depends & (1 << level):
            work.depends[parent] |= depends & ~(1 << level)
            work.choices[parent] = _next_option(shapes, board, parent, work.slots[parent], work.choices[parent])
            if work.choices[parent] != NONE:
                return parent
            depends = work.depends[parent]
        else:  # the same cases close the parent without this copy, so they replace the parent's
            gap = work.starts[level] - work.starts[parent]
            for index in range(work.starts[level], work.totals[TREE_LENGTH]):
                work.tree[index - gap] = work.tree[index]
            work.totals[TREE_LENGTH] -= gap
        level = parent
    return NONE


@kernel
def prove(shapes: Shapes, trie: Trie, board: Board, work: Work, rank: int, depth: int, tries: int, ahead: int) -> bool:
    """Whether every case of the notch at level 0, which has this rank, can be closed.

    The search fails if a case is still open with `depth` copies or with every cell covered, and once it has tried
    `tries` copies. Each choice of a cell compares `ahead` cells.
    """
    shapes_, trie_, board_, work_ = pointers(shapes), pointers(trie), pointers(board), pointers(work)
    level = np.int64(0)
    while work_.totals[TRIED] < tries:
        slot = _narrow(shapes_, board_, level) if level else NONE
        node = NONE
        start = 0
        depends = 0
        if slot == NONE:
            node, start, depends = _later_notch(trie_, board_, work_, level, rank, np.bool_(False))
        if node != NONE:
            _write(work_, level, -node, start)
            work_.choices[level] = NONE
        else:
            if slot == NONE and level < depth:
                slot = _choose(shapes_, trie_, board_, work_, level, rank, ahead)
            if slot == NONE:
                return False
            _write(work_, level, board_.counts[level * board_.size + slot], board_.cells[slot])
            depends = _reasons(board_, level, slot)
            work_.slots[level] = slot
            work_.depends[level] = depends
            work_.choices[level] = _next_option(shapes_, board_, level, slot, np.int64(NONE))
        if work_.choices[level] == NONE:
            level = _back_up(shapes_, board_, work_, level, depends)
            if level == NONE:
                return True
        work_.totals[TRIED] += 1
        _lay(shapes_, board_, level + 1, work_.slots[level], work_.choices[level])
        level += 1
    return False
