"""Periods that a quarter turn maps onto themselves. With a quarter as much to decide, far larger ones are in reach."""

from collections.abc import Sequence
from itertools import chain, combinations

import numpy as np

from holey_dist.engines.notes import Notes
from holey_dist.engines.sat.solver import Solver
from holey_dist.engines.sat.turns import solve_in_turns
from holey_dist.engines.torus.lattices import Lattice, lattices
from holey_dist.questions.region import FLIP, TRANSPOSE


def square_lattices(area: int, turns: tuple[int, ...]) -> list[Lattice]:
    return [lattice for lattice in lattices(area, turns) if lattice.image(FLIP | TRANSPOSE) == lattice]


def turning_period(shapes: Sequence[np.ndarray], lattice: Lattice, deadline: float, notes: Notes) -> list[int] | None:
    """Its placements, each `orientation * area + anchor`, or None if there is none.

    Raises `TimeoutError`, with what is left in the notes.
    """
    area = lattice.height * lattice.width
    rows, columns = np.divmod(np.arange(area), lattice.width)
    classes = (lattice.number(rows[:, None] + shape[:, 0], columns[:, None] + shape[:, 1]).tolist() for shape in shapes)
    number = {frozenset(cells): at for at, cells in enumerate(chain(*classes)) if len(set(cells)) == len(cells)}
    for offset in (0, 1):  # the centre of the turn is that of a cell, or a corner of one
        if not (cubes := notes.setdefault(str((*lattice, offset)), [[]])):
            continue
        image, orbits = lattice.number(columns, offset - rows).tolist(), {}
        for copy in number:
            orbit = [copy]
            while (following := frozenset(image[cell] for cell in orbit[-1])) != copy:
                orbit.append(following)
            if len(cells := frozenset(chain(*orbit))) == sum(map(len, orbit)):
                orbits[cells] = orbit
        on: list[list[int]] = [[] for _ in range(area)]
        for variable, cells in enumerate(orbits, 1):
            for cell in cells:
                on[cell].append(variable)
        if not all(groups := sorted(set(map(tuple, on)))):
            cubes.clear()
            continue
        solver = Solver(chain(groups, {(-a, -b) for group in groups for a, b in combinations(group, 2)}))
        if solve_in_turns(solver, cubes, groups, deadline):
            listed = list(orbits.values())
            return [number[copy] for variable in solver.model(len(listed)) for copy in listed[variable - 1]]
    return None
