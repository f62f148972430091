"""kissat 4.0.4 on the fastest encoding that we found. Only its `solve` is timed, not building or loading the formula.

That encoding has one variable for each placement or orbit, and one clause for each pair that overlaps. Further clauses
break the mirror symmetries of the board. The ladder encoding of "no cell is covered twice" is slower than the pairs.
Nothing is gained by negating the variables, or by forbidding the pairs that leave some cell impossible to cover.
"""

import random
from collections.abc import Callable, Iterator
from itertools import chain

from pysat.solvers import Kissat404

from holey_dist.engines.search.sat.cnf import Clause, Formula
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question

BLOCK = 64  # a seed shuffles the variables within blocks of this size, which keeps neighbours on the board together


def prepare(piece: Piece, question: Question, seed: int) -> Callable[[], int]:
    """Load the formula. python-sat cannot seed kissat, so a seed other than 0 renumbers the variables."""
    formula = Formula(piece, question)
    shuffle = random.Random(seed).random
    numbers = sorted(range(1, len(formula.copies) + 1), key=lambda v: (v // BLOCK, shuffle() if seed else v))
    literals = [0, *numbers, *(-number for number in reversed(numbers))]
    solver = Kissat404()
    for clause in chain(formula.cover(), formula.pairs(), _mirrors(formula)):
        solver.add_clause([literals[literal] for literal in clause])
    return solver.solve


def _mirrors(formula: Formula) -> Iterator[Clause]:
    """Clauses that break the board's mirror symmetries.

    Among the mirror images of an answer, they keep those whose copy on the top left cell has the least variable.
    """
    kind, bottom, right = formula.question.name, formula.height - 1, formula.width - 1
    mirrors: list[Callable[[int, int], Cell]] = []
    if kind != "start" and bottom == right:
        mirrors.append(lambda r, c: (c, r))
    if kind != "corner":
        mirrors.append(lambda r, c: (r, right - c))
    if kind == "rect":
        mirrors += [lambda r, c: (bottom - r, c), lambda r, c: (bottom - r, right - c)]
    corner = formula.covering[0, 0]
    for mirror in mirrors:
        for lesser in corner:
            if image := formula.variable(tuple(mirror(*cell) for cell in formula.copies[lesser - 1])):
                yield from ((-greater, -image) for greater in corner if greater > lesser)
