"""The copies of a rectangle. The search keeps no copies, so its rows are laid again and traced back to the wall."""

import numpy as np

from holey_dist.engines import clock
from holey_dist.engines.sweep.diagram.machine import Machine, Move, Shapes, machine_for
from holey_dist.engines.sweep.diagram.rows import Diagram, edges_from, next_row, top_wall
from holey_dist.pieces.cells import Copy

Pair = tuple[int, int]  # a node of a diagram, and a state of the machine


def rectangle(shapes: Shapes, width: int, height: int) -> tuple[Copy, ...]:
    """A tiling of the rectangle, whose last row must be known to hold the flat overhang."""
    rows = [top_wall(width)]
    while len(rows) < height:
        following = next_row(rows[-1], shapes)
        assert following, "the rectangle cannot be tiled"
        rows.append(following)
    copies = []
    word = [0] * width
    for row in reversed(rows):
        mirrored = row.depth % 2 == 1
        # The next row's word is read from the other wall.
        moves = _run_that_writes(word[::-1], row.overhangs, machine_for(shapes, mirrored))
        for place, move in enumerate(moves):
            for shape in move.laid:
                cells = [(row.depth + r, place + c) for r, c in shape]
                if mirrored:
                    cells = [(r, width - 1 - c) for r, c in cells]
                copies.append(tuple(sorted(cells)))
        word = [move.read for move in moves]
    return tuple(copies)


def _run_that_writes(word: list[int], diagram: Diagram, machine: Machine) -> list[Move]:
    """The moves, one for each column, of a run that reads some word of the diagram and writes the given word."""
    arrivals: list[dict[Pair, tuple[Pair, Move]]] = []  # for each column, one way to reach each pair after it
    pairs = [(0, 0)]
    for edges, symbol in clock.watched(zip(diagram, word, strict=True)):
        arrivals.append(_steps_that_write(symbol, pairs, edges, machine))
        pairs = list(arrivals[-1])
    moves = []
    pair = (0, 0)
    for arrival in reversed(arrivals):
        pair, move = arrival[pair]
        moves.append(move)
    return moves[::-1]


def _steps_that_write(
    symbol: int, pairs: list[Pair], edges: np.ndarray, machine: Machine
) -> dict[Pair, tuple[Pair, Move]]:
    steps = {}
    for node, state in pairs:
        for read, target in edges_from(edges, node):
            key = (read << machine.state_bits) | state
            for move in machine.moves[machine.first_move[key] : machine.first_move[key + 1]]:
                if move.written == symbol:
                    steps[target, move.next_state] = (node, state), move
    return steps
