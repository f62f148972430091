"""Periods that a quarter turn maps onto themselves. With a quarter as much to decide, far larger ones are in reach.

The formula has a variable for each orbit of copies under the turn. A copy is the set of its cells on the torus.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from holey_dist.engines.clock import watched
from holey_dist.engines.figures.plane.lattices import Lattice, lattices
from holey_dist.engines.memory import require
from holey_dist.engines.search.sat.solver import CLAUSE_BYTES, Solver
from holey_dist.engines.search.sat.turns import Cubes, solve_in_turns
from holey_dist.questions.region import FLIP, TRANSPOSE

CELL_BYTES = 400  # the memory that each cell of each placement takes in the tables below

Cells = frozenset[int]
OpenCubes = dict[str, Cubes]  # for each lattice and centre that has been begun: what is left to search


def square_lattices(area: int, turns: tuple[int, ...]) -> list[Lattice]:
    """The lattices of this area that a quarter turn maps onto themselves."""
    return [lattice for lattice in lattices(area, turns) if lattice.image(FLIP | TRANSPOSE) == lattice]


def turning_period(
    shapes: Sequence[np.ndarray], lattice: Lattice, deadline: float, open_cubes: OpenCubes
) -> list[int] | None:
    """The placements of a period, each as `orientation * area + anchor`. The list is empty if there is no period.

    It returns None if time runs out. `open_cubes` then holds what is left, for the next call to go on from.
    """
    area = lattice.height * lattice.width
    require(CELL_BYTES * area * sum(map(len, shapes)), "the table of its placements")
    rows, columns = np.divmod(np.arange(area), lattice.width)
    placement_of = _placements(shapes, lattice)
    for centre in (0, 1):  # the turn is about the middle of a cell, or about a corner of one
        cubes = open_cubes.setdefault(str((*lattice, centre)), [[]])
        if not cubes:
            continue
        orbits = _orbits(placement_of, lattice.number(columns, centre - rows).tolist())
        covering: list[list[int]] = [[] for _ in range(area)]  # for each cell, the variables that cover it
        for variable, cells in watched(enumerate(orbits, 1)):
            for cell in cells:
                covering[cell].append(variable)
        cover_clauses = sorted(set(map(tuple, covering)))
        if not all(cover_clauses):  # no orbit can cover one of the cells
            cubes.clear()
            continue
        pairs = min(sum(len(clause) ** 2 for clause in cover_clauses), len(orbits) ** 2) / 2
        require(CLAUSE_BYTES * pairs, "its formula")
        solver = Solver(chain(cover_clauses, _overlap_clauses(orbits, covering)))
        solver.load()  # this ignores the deadline, since otherwise a large formula might never be loaded in full
        satisfiable = solve_in_turns(solver, cubes, cover_clauses, deadline)
        if satisfiable is None:
            return None
        if satisfiable:
            copies_of = list(orbits.values())
            return [placement_of[copy] for variable in solver.model(len(orbits)) for copy in copies_of[variable - 1]]
    return []


def _placements(shapes: Sequence[np.ndarray], lattice: Lattice) -> dict[Cells, int]:
    """The number of each copy on the torus. A copy that wraps round onto itself is left out."""
    rows, columns = np.divmod(np.arange(lattice.height * lattice.width), lattice.width)
    by_shape = (lattice.number(rows[:, None] + shape[:, 0], columns[:, None] + shape[:, 1]) for shape in shapes)
    copies = chain.from_iterable(at_each_anchor.tolist() for at_each_anchor in by_shape)
    return {frozenset(cells): number for number, cells in watched(enumerate(copies)) if len(set(cells)) == len(cells)}


def _orbits(copies: Iterable[Cells], image_of: list[int]) -> dict[Cells, list[Cells]]:
    """The copies of each orbit, by the cells that they cover together. An orbit whose copies overlap is left out."""
    orbits = {}
    for copy in watched(copies):
        orbit = [copy]
        while True:
            image = frozenset(image_of[cell] for cell in orbit[-1])
            if image == copy:
                break
            orbit.append(image)
        cells = frozenset(chain(*orbit))
        if len(cells) == sum(map(len, orbit)):
            orbits[cells] = orbit
    return orbits


def _overlap_clauses(orbits: Iterable[Cells], covering: list[list[int]]) -> Iterator[tuple[int, int]]:
    for variable, cells in watched(enumerate(orbits, 1)):
        overlapping = set(chain(*(covering[cell] for cell in cells)))
        yield from ((-variable, -other) for other in overlapping if other > variable)
