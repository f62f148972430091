"""The compiled search. Two layers of copies grow from one first copy, until they cover the same cells.

In a smallest shared figure, all the copies are connected by overlaps between the two layers. Otherwise a connected part
of it would be a smaller shared figure. So the search need only ever cover a cell that the other layer has covered
already. Such a cell is called *open*. A *move* is one way for a copy to cover a given cell.
"""

from typing import NamedTuple

from holey_dist.engines.arrays import Ints
from holey_dist.engines.compile.jit import inner, kernel, pointers

PAUSED, FOUND, EXHAUSTED = range(3)
# The indices into `Layers.tally`.
DEPTH = 0  # the number of levels on the stack
FLOOR = 1  # the number of levels whose choices must not change
REPLAY = 2  # the length of a saved path that the search is still following, or 0
NODES = 3  # the number of nodes so far
AREA = 4  # the number of cells that either layer covers

# The fields of a level of the stack: the cell that its copy covers, the copy's layer and move, and the AREA before the
# copy was laid.
CELL, LAYER, CHOICE, AREA_BEFORE = range(4)
BOTH_LAYERS = 0b11  # the entry in `Layers.grid` of a cell that both layers cover


class Layers(NamedTuple):
    """The tables of the two pieces, and the state of the search."""

    limit: int  # the greatest area that the figure may have
    sizes: Ints  # [layer]: the number of cells in a copy
    moves: Ints  # [layer]: its number of moves
    most_moves: int
    most_cells: int
    offsets: Ints  # [layer, move, cell of the piece]: the offset from the cell that the move is to cover
    together: Ints  # [difference of two cells, made positive]: bit l is set if one copy of layer l can cover both
    reach: int  # the length of `together`
    grid: Ints  # [cell]: bit l is set if layer l covers the cell
    cells: Ints  # the cells of the figure, in the order in which they were first covered
    copies: Ints  # [layer]: the number of copies that it has laid
    apart: Ints  # scratch space for `_too_scattered`
    stack: Ints  # [level, 4]
    tally: Ints  # the counters


@inner
def _lay(s: Layers, level: int, step: int) -> None:
    """Lay the copy of this level if `step` is 1, or take it up if `step` is -1."""
    layer = s.stack[4 * level + LAYER]
    first = (layer * s.most_moves + s.stack[4 * level + CHOICE]) * s.most_cells
    s.copies[layer] += step
    if step > 0:
        s.stack[4 * level + AREA_BEFORE] = s.tally[AREA]
    for k in range(s.sizes[layer]):
        cell = s.stack[4 * level + CELL] + s.offsets[first + k]
        if s.grid[cell] == 0:
            s.cells[s.tally[AREA]] = cell
            s.tally[AREA] += 1
        s.grid[cell] ^= 1 << layer
    if step < 0:
        s.tally[AREA] = s.stack[4 * level + AREA_BEFORE]


@inner
def _fits(s: Layers, layer: int, cell: int, move: int) -> bool:
    """Whether the move overlaps no copy of its own layer, and keeps the figure within its limit."""
    first = (layer * s.most_moves + move) * s.most_cells
    room = s.limit - s.tally[AREA]  # the number of cells that the figure may still gain
    for k in range(s.sizes[layer]):
        layers_here = s.grid[cell + s.offsets[first + k]]
        room -= layers_here == 0
        if (layers_here >> layer) & 1 or room < 0:
            return False
    return True


@inner
def _too_scattered(s: Layers, layer: int) -> bool:
    """Whether the layer needs more copies than fit in a figure of the greatest area.

    It greedily collects cells that the layer lacks, such that no copy can cover two of them. Each of those cells needs
    a copy of its own. The test uses the actual offsets between the cells of a copy, so it holds for any piece.
    """
    spare = s.limit // s.sizes[layer] - s.copies[layer]  # the number of copies that the layer may still lay
    found = 0
    for at in range(s.tally[AREA]):
        cell = s.cells[at]
        if not (s.grid[cell] >> layer) & 1:
            alone = True
            for other in range(found):
                gap = abs(cell - s.apart[other])
                if gap < s.reach and (s.together[gap] >> layer) & 1:
                    alone = False
                    break
            if alone:
                s.apart[found] = cell
                found += 1
                if found > spare:
                    return True
    return False


@inner
def _choose(s: Layers, level: int) -> int:
    """Choose the open cell with the fewest moves for this level, and return the number of those moves.

    Returns 0 at a dead end, and -1 if no cell is open.
    """
    if _too_scattered(s, 0) or _too_scattered(s, 1):
        return 0
    fewest = -1
    for at in range(s.tally[AREA]):
        cell = s.cells[at]
        if s.grid[cell] != BOTH_LAYERS:
            # The cell holds 1 if layer 1 has yet to cover it, and 2 if layer 0 has.
            layer = s.grid[cell] & 1
            ways = 0
            for move in range(s.moves[layer]):
                ways += _fits(s, layer, cell, move)
                if ways == fewest:
                    break
            if ways < fewest or fewest < 0:
                fewest = ways
                s.stack[4 * level + CELL] = cell
                s.stack[4 * level + LAYER] = layer
                if ways <= 1:
                    break
    return fewest


@kernel
def advance(layers: Layers, nodes: int) -> int:
    """Search `nodes` more nodes, without changing the choices of the first FLOOR levels. The first copy is level 0.

    To resume a saved search, each of the first REPLAY levels begins at the choice that the stack holds for it.
    """
    s = pointers(layers)
    if s.tally[DEPTH] == 0:
        _lay(s, 0, 1)
        s.tally[DEPTH] = 1
    stop = s.tally[NODES] + nodes
    while s.tally[NODES] < stop or s.tally[REPLAY] > s.tally[DEPTH]:
        level = s.tally[DEPTH]
        s.tally[NODES] += 1
        ways = _choose(s, level)
        if ways < 0:
            return FOUND
        move = s.stack[4 * level + CHOICE] if level < s.tally[REPLAY] else 0
        saved_move = move
        # Find the first move of this level that fits. While there is none, backtrack.
        while True:
            layer = s.stack[4 * level + LAYER]
            while ways and move < s.moves[layer] and not _fits(s, layer, s.stack[4 * level + CELL], move):
                move += 1
            # The replay is over once the search has left the saved path, or has come to its end.
            if not ways or move != saved_move or level + 1 >= s.tally[REPLAY]:
                s.tally[REPLAY] = 0
            if ways and move < s.moves[layer]:
                break
            level -= 1
            if level < s.tally[FLOOR]:
                return EXHAUSTED
            _lay(s, level, -1)
            ways = 1  # from here on, it matters only that this level is no dead end
            move = s.stack[4 * level + CHOICE] + 1
            s.tally[REPLAY] = 0
        s.stack[4 * level + CHOICE] = move
        _lay(s, level, 1)
        s.tally[DEPTH] = level + 1
    return PAUSED
