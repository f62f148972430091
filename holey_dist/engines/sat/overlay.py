"""A figure within a square that two pieces tile: two packings of the square that cover the same cells."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

from holey_dist.certificates.file import evidence_text
from holey_dist.engines.sat.cnf import Clause, Formula
from holey_dist.engines.sat.solver import Solver
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Outcome, Subproblem


class OverlayFormula:
    """The variables are the first piece's placements, then the second's, then the cells of the figure."""

    def __init__(self, piece: Piece, other: Piece, side: int, symmetry: str | None) -> None:
        self.packings = [Formula(one, Question("rect", (side, side), symmetry)) for one in (piece, other)]
        self.bases = 0, len(self.packings[0].copies)
        self.placements = sum(len(packing.copies) for packing in self.packings)

    def clauses(self) -> Iterator[Clause]:
        cells = dict.fromkeys(min(self.packings[0].orbit((cell,)))[0] for cell in self.packings[0].required)
        yield range(self.placements + 1, self.placements + len(cells) + 1)
        for packing, base in zip(self.packings, self.bases, strict=True):
            for variable, cell in enumerate(cells, self.placements + 1):
                covering = [base + one for one in packing.covering.get(cell, ())]
                yield -variable, *covering
                yield from ((-one, variable) for one in covering)
            yield from ((first - base, second - base) for first, second in packing.pairs())

    def copies(self, model: list[int]) -> Iterator[tuple[Copy, ...]]:
        for packing, base in zip(self.packings, self.bases, strict=True):
            chosen = (packing.copies[one - base - 1] for one in model if 0 < one - base <= len(packing.copies))
            yield tuple(chain(*map(packing.orbit, chosen)))


def work(piece: Piece, other: Piece, question: Question, seconds: float) -> Outcome:
    deadline, formula = time.monotonic() + seconds, OverlayFormula(piece, other, question.size[0], question.symmetry)
    solver = Solver(formula.clauses())
    with ThreadPoolExecutor(1) as thread:
        answer = solver.solve((), deadline, thread)
    if not answer:
        return Outcome(rest=(Subproblem(),) if answer is None else (), work=solver.conflicts())
    own, others = formula.copies(solver.model(formula.placements))
    own, others = _smallest_part(own, others, lambda cell: formula.packings[0].orbit((cell,)))
    return Outcome(own, work=solver.conflicts(), evidence=evidence_text({"other_copies": others}))


def _smallest_part(
    own: Sequence[Copy], others: Sequence[Copy], orbit: Callable[[Cell], set[Copy]]
) -> list[tuple[Copy, ...]]:
    """Copies that hang together by their overlaps make a shared figure of their own, and so do its images."""
    parts = [set(copy) for copy in own]
    for copy in others:
        touched = [part for part in parts if not part.isdisjoint(copy)]
        parts = [part for part in parts if part.isdisjoint(copy)] + [set().union(*touched)]
    figure = min(({image for cell in part for (image,) in orbit(cell)} for part in parts), key=len)
    return [tuple(sorted(copy for copy in copies if copy[0] in figure)) for copies in (own, others)]
