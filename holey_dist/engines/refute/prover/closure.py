"""Finding a closed set of states for a band, as a few patterns that each stand for many states.

This is property-directed reachability (Bradley's IC3), run backwards from the far wall. Level k holds patterns of
states that cannot reach a wall within k columns. A pattern is pushed up to the next level once that is proved of it.
When a level becomes empty, the patterns above it are closed: one more column leads only to states that fit them.
"""

import heapq
from itertools import count

from pysat.solvers import Solver

from holey_dist.engines.memo import Notes
from holey_dist.engines.refute.prover.columns import Columns, Cube
from holey_dist.engines.refute.prover.cover import Cover, Covered, Pattern


def closed_states(cover: Cover, deadline: float, notes: Notes) -> list[Pattern]:
    """Patterns that hold every state that can follow a wall, and that do not hold the wall's own state.

    Raises `Covered` if a wall can follow a wall. Raises `TimeoutError` at the deadline, with the levels so far in
    `notes`.
    """
    with Solver(name="minisat22") as solver:
        columns = Columns(cover, solver, deadline)
        levels = _Levels(columns, notes.get("levels", [[]]), notes.get("pushing", 1))
        try:
            return columns.patterns(levels.close())
        finally:
            notes["levels"] = [list(map(sorted, cubes)) for cubes in levels.cubes[1:]]
            notes["pushing"] = levels.pushing


class _Levels:
    """The levels of patterns. A pattern is held as a *cube*: a set of literals, each of which fixes one cell."""

    def __init__(self, columns: Columns, earlier: list[list[list[int]]], pushing: int) -> None:
        self.pushing = pushing  # the level whose patterns are being moved up
        self.columns = columns
        self.solver = columns.solver
        self.cubes: list[set[Cube]] = [set()]
        # Assuming switch k makes the solver look for a state at cut 1 that fits no pattern of level k or above.
        self.switches = [next(columns.fresh)]
        for literal in columns.wall:  # at level 0, cut 1 is the wall
            self.solver.add_clause([-self.switches[0], *columns.avoided(frozenset([-literal]))])
        for cubes in earlier:
            self._open_level()
            self.cubes[-1].update(map(frozenset, cubes))
            for cube in self.cubes[-1]:
                self.solver.add_clause([-self.switches[-1], *columns.avoided(cube)])

    def _open_level(self) -> None:
        self.cubes.append(set())
        self.switches.append(next(self.columns.fresh))
        self.solver.add_clause([-self.switches[-2], self.switches[-1]])

    def close(self) -> list[Cube]:
        """Add levels until one becomes empty, and return the closed set of patterns."""
        while True:
            while self.columns.solve([self.switches[-1], *self.columns.wall]):
                self._block(self.columns.following())
            for level in range(self.pushing, len(self.cubes) - 1):
                self.pushing = level
                for cube in list(self.cubes[level]):
                    if cube in self.cubes[level] and not self.columns.solve([self.switches[level], *cube]):
                        self._add(cube, level + 1)
                if not self.cubes[level]:
                    return [cube for cubes in self.cubes[level:] for cube in cubes]
            self._open_level()
            self.pushing = 1

    def _block(self, state: Cube) -> None:
        """Show that this state, which can follow a wall, cannot reach another wall within the top level's columns."""
        # The heap holds the states to be ruled out, each with its level. The lowest level comes first, and then the
        # newest.
        top = len(self.cubes) - 1
        later = count(0, -1)
        todo = [(top, next(later), state)]
        while todo:
            level, _, state = todo[0]
            if state == self.columns.wall:
                raise Covered
            held = next((k for k in range(top, level - 1, -1) if any(cube <= state for cube in self.cubes[k])), None)
            if held is not None:
                heapq.heappop(todo)
                if held < top:
                    heapq.heappush(todo, (held + 1, next(later), state))
                continue
            escapes, cube = self._escapes(state, level - 1)
            if escapes:
                heapq.heappush(todo, (level - 1, next(later), cube))
            else:
                self._add(*self._widened(cube, level))

    def _widened(self, cube: Cube, level: int) -> tuple[Cube, int]:
        """Drop as many cells from a pattern as possible, and raise it to the highest level at which it holds."""
        for literal in sorted(cube, key=abs, reverse=True):  # the cells far from the wall matter least
            keeps_a_filled_cell = max(cube - {literal}, default=0) > 0  # without one, the wall would fit the pattern
            if literal in cube and keeps_a_filled_cell:
                escapes, smaller = self._escapes(cube - {literal}, level - 1, wants_state=False)
                cube = cube if escapes else smaller
        while level < len(self.cubes) - 1:
            escapes, smaller = self._escapes(cube, level, wants_state=False)
            if escapes:
                break
            cube = smaller
            level = level + 1
        return cube, level

    def _escapes(self, cube: Cube, level: int, wants_state: bool = True) -> tuple[bool, Cube]:
        """Whether a state of the cube has a next state that fits neither the cube nor a pattern of this level or above.

        If it has, the second result is that next state, provided that `wants_state` is set. If it has not, the second
        result is the part of the cube that the proof needed.
        """
        switch = next(self.columns.fresh)
        self.solver.add_clause([-switch, *self.columns.avoided(cube)])
        escapes = self.columns.solve([self.switches[level], switch, *sorted(cube, key=abs)])
        if escapes:
            result = self.columns.following() if wants_state else cube
        else:
            result = cube.intersection(self.solver.get_core() or ())
            if max(result, default=0) <= 0:  # a pattern needs a filled cell, or the wall would fit it
                result |= {min(x for x in cube if x > 0)}
        self.solver.add_clause([-switch])
        return escapes, result

    def _add(self, cube: Cube, level: int) -> None:
        """Add a pattern to a level, and drop the patterns that it makes redundant."""
        for cubes in self.cubes[: level + 1]:
            cubes -= {other for other in cubes if cube <= other}
        self.cubes[level].add(cube)
        self.solver.add_clause([-self.switches[level], *self.columns.avoided(cube)])
