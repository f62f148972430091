"""A second opinion on a width, for strips that can be filled for ever and yet never closed."""

import time

from pysat.solvers import Solver

from holey_dist.facts.prover.closure import Columns
from holey_dist.facts.prover.region import strip
from holey_dist.pieces.piece import Piece


def width_tiles(piece: Piece, width: int, lookahead: int, seconds: float) -> bool | None:
    """Whether some rectangle of this width tiles; None when out of time.

    A SAT solver lists the overhangs that can follow each overhang. It leaves out those that cannot go on for
    `lookahead` columns, which loses nothing: a rectangle repeats, so its overhangs go on for ever.
    """
    deadline = time.monotonic() + seconds
    with Solver(name="cadical195") as solver:
        columns = Columns(strip(piece, width, piece.span + lookahead), solver, deadline)
        todo = [columns.wall]
        try:
            while todo:
                state = list(todo.pop())
                while columns.solve(state):
                    following = columns.following()
                    if following == columns.wall:
                        return True
                    solver.add_clause(columns.avoided(following))
                    todo.append(following)
        except TimeoutError:
            return None
    return False
