"""A figure within a square that two pieces tile. It is sought as two packings that cover the same cells."""

import time
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from holey_dist.certificates.file import evidence_text
from holey_dist.engines.engine import Finished, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.memory import require
from holey_dist.engines.search.sat.cnf import Clause, Formula
from holey_dist.engines.search.sat.solver import CLAUSE_BYTES, Solver
from holey_dist.engines.search.sat.turns import Cubes, solve_in_turns
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question


class OverlayFormula:
    """The variables are the first piece's placements, then the second piece's, and then one for each orbit of cells.

    A cell's variable is true if the cell belongs to the figure.
    """

    def __init__(self, piece: Piece, other: Piece, side: int, symmetry: str | None) -> None:
        square = Question("rect", (side, side), symmetry)
        self.packings = [Formula(piece, square), Formula(other, square)]
        self.placements = sum(len(packing.copies) for packing in self.packings)
        self._offsets = 0, len(self.packings[0].copies)  # what is added to the variables of each packing
        cells = dict.fromkeys(min(self.orbit(cell)) for cell in self.packings[0].required)
        self._cell_variables = {cell: variable for variable, cell in enumerate(cells, self.placements + 1)}

        def from_centre(cell: Cell) -> int:
            return sum(abs(2 * coordinate + 1 - side) for coordinate in cell)

        # A hard search is split by whether a cell is in the figure, from the centre outwards.
        outwards = (self._cell_variables[cell] for cell in sorted(cells, key=from_centre))
        self.choices = [(variable, -variable) for variable in outwards]

    def orbit(self, cell: Cell) -> set[Cell]:
        """The cell and its images under the square's symmetry."""
        return {image for (image,) in self.packings[0].orbit((cell,))}

    def clauses(self) -> Iterator[Clause]:
        yield tuple(self._cell_variables.values())  # the figure is not empty
        for packing, offset in zip(self.packings, self._offsets, strict=True):
            # A cell is in the figure exactly if a copy covers it.
            for cell, in_figure in self._cell_variables.items():
                covering = [offset + variable for variable in packing.covering.get(cell, ())]
                yield -in_figure, *covering
                yield from ((-variable, in_figure) for variable in covering)
            # No two copies overlap. The literals of these clauses are negative, so the offset is subtracted.
            yield from ((first - offset, second - offset) for first, second in packing.pairs())

    def copies(self, model: list[int]) -> Iterator[tuple[Copy, ...]]:
        """The copies of the first piece, and then those of the second."""
        for packing, offset in zip(self.packings, self._offsets, strict=True):
            own = (variable - offset for variable in model if offset < variable <= offset + len(packing.copies))
            yield tuple(chain.from_iterable(packing.orbit(packing.copies[variable - 1]) for variable in own))


class OverlaySearch(Search):
    def __init__(self, piece: Piece, other: Piece, side: int, symmetry: str | None) -> None:
        self._formula = OverlayFormula(piece, other, side, symmetry)
        require(CLAUSE_BYTES * sum(packing.overlaps for packing in self._formula.packings), "its formula")
        self._solver = Solver(self._formula.clauses())
        self._solver.load()  # this has no deadline, since otherwise a large formula might never be loaded in full
        self._cubes: Cubes = [[]]

    def load(self, memo: Memo) -> None:
        self._cubes = memo.notes["cubes"]

    def save(self) -> Memo:
        return Memo({"cubes": self._cubes})

    def run(self, turn: Turn) -> Finished | None:
        formula, solver = self._formula, self._solver
        satisfiable = solve_in_turns(solver, self._cubes, formula.choices, time.monotonic() + turn.seconds)
        self.steps = solver.conflicts()
        if satisfiable is None:
            return None
        if not satisfiable:
            return Finished()
        own, others = formula.copies(solver.model(formula.placements))
        own, others = _smallest_part(own, others, formula.orbit)
        return Finished(own, evidence=evidence_text({"other_copies": others}))


def _smallest_part(
    own: Sequence[Copy], others: Sequence[Copy], orbit: Callable[[Cell], set[Cell]]
) -> list[tuple[Copy, ...]]:
    """Both packings, cut down to the smallest figure within theirs that has the symmetry.

    Copies that are connected by their overlaps make a shared figure of their own. Together with its images under the
    symmetry, that figure is a shared figure too.
    """
    parts = [set(copy) for copy in own]
    for copy in others:
        touched = [part for part in parts if not part.isdisjoint(copy)]
        parts = [part for part in parts if part.isdisjoint(copy)] + [set().union(*touched)]
    symmetric_parts = ({image for cell in part for image in orbit(cell)} for part in parts)
    figure = min(symmetric_parts, key=len)
    return [tuple(sorted(copy for copy in copies if copy[0] in figure)) for copies in (own, others)]
