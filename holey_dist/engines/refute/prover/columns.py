"""Sweeping a band or a strip column by column with a SAT solver. `cover.py` explains cuts and patterns."""

import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from math import inf

from pysat.solvers import Solver

from holey_dist.engines.memo import Notes
from holey_dist.engines.memory import require
from holey_dist.engines.refute.prover.cover import Cover, Covered, Pattern, strip
from holey_dist.pieces.piece import Piece

SLICE = 5_000  # the conflicts between two looks at the clock
USUAL_OVERLAPS = 200_000  # with more pairs of overlapping placements, a conflict takes longer, so a slice gets fewer

Cube = frozenset[int]  # a state or a pattern, as literals for the cells of the overhang at cut 0


class Columns:
    """A SAT solver that knows how the overhang at cut 0 leads to the overhang at cut 1."""

    def __init__(self, cover: Cover, solver: Solver, deadline: float) -> None:
        self.solver = solver
        self._deadline = deadline
        self._cells = cover.overhang()
        self._first = len(cover.placements) + 1  # the variable of the first of those cells at cut 0
        self.wall = frozenset(-self._first - i for i in range(len(self._cells)))  # the state with no filled cell
        self.fresh = count(self._first + 2 * len(self._cells))  # it yields variables that are not in use yet
        self.possible = all(cover.at[cell] for cell in cover.cells)
        self._slice = max(50, SLICE * USUAL_OVERLAPS // max(cover.overlaps, USUAL_OVERLAPS))
        if self.possible:
            require(50 * cover.overlaps, "its formula")
            solver.append_formula(cover.clauses())

    def solve(self, assumed: list[int]) -> bool:
        """Whether the cells can be covered under these assumptions. Raises `TimeoutError` once time is up."""
        while self.possible:
            if time.monotonic() > self._deadline:
                raise TimeoutError
            self.solver.conf_budget(self._slice)
            # Unless MiniSat expects an interrupt, python-sat takes over Ctrl-C and jumps out of the solver.
            answer = self.solver.solve_limited(assumed, expect_interrupt=True)
            if answer is not None:
                return answer
        return False

    def following(self) -> Cube:
        """The state at cut 1 in the covering just found, written in the literals of cut 0."""
        size = len(self._cells)
        literals = self.solver.get_model()[self._first - 1 + size : self._first - 1 + 2 * size]
        return frozenset(x - size if x > 0 else x + size for x in literals)

    def avoided(self, cube: Cube) -> list[int]:
        """A clause which says that the state at cut 1 does not fit this pattern."""
        return [-x - len(self._cells) if x > 0 else len(self._cells) - x for x in cube]

    def patterns(self, cubes: Iterable[Cube]) -> list[Pattern]:
        """The cubes as patterns, with the shortest first."""
        found = (tuple(sorted((self._cells[abs(x) - self._first], x > 0) for x in cube)) for cube in cubes)
        return sorted(found, key=lambda pattern: (len(pattern), pattern))

    def reachable(self, rows: int, limit: float, notes: Notes) -> list[Cube]:
        """List the states that can follow a wall.

        Raises `Covered` if the wall's own state is among them. Raises `TimeoutError` if there are more than `limit`, or
        if time runs out.

        A state that cannot go on through all of the cover's columns is left out. That loses nothing: a tiled rectangle
        repeats, so each of its states can go on for ever.

        Only the first `rows` rows must be covered. Below them, a state records only its filled cells, and so also
        stands for the states that fill more there. That is sound, because a further filled cell there allows no new way
        on.
        """
        unnoted = {-self._first - i for i, (r, _) in enumerate(self._cells) if r >= rows}
        states = notes.setdefault("states", [sorted(self.wall)])
        for state in states[1:]:
            self.solver.add_clause(self.avoided(frozenset(state)))
        notes.setdefault("done", 0)  # the number of states whose successors are all listed
        while notes["done"] < len(states):
            while self.solve(states[notes["done"]]):
                following = self.following()
                if following == self.wall:
                    raise Covered
                if len(states) > limit:
                    raise TimeoutError
                states.append(list(following - unnoted))
                self.solver.add_clause(self.avoided(following - unnoted))
            notes["done"] += 1
        return list(map(frozenset, states[1:]))


def listed_states(band: Cover, depth: int, limit: float, deadline: float, notes: Notes) -> list[Pattern]:
    """A band's closed set of states, listed one by one. This suits a piece whose wall allows few states."""
    with Solver(name="minisat22") as solver:
        columns = Columns(band, solver, deadline)
        return columns.patterns(columns.reachable(depth, limit, notes))


def width_tiles(piece: Piece, width: int, lookahead: int, seconds: float, notes: Notes) -> bool | None:
    """Whether some rectangle of this width tiles, or None if time runs out. It shares nothing with the sweep engine."""
    deadline = time.monotonic() + seconds
    # On the main thread python-sat takes over Ctrl-C and jumps out of the solver, leaving it broken.
    with Solver(name="cadical195") as solver, ThreadPoolExecutor(1) as thread:
        columns = Columns(strip(piece, width, piece.span + lookahead), solver, deadline)
        try:
            thread.submit(columns.reachable, width, inf, notes).result()
        except Covered:
            return True
        except TimeoutError:
            return None
    return False
