"""The SAT search of a board. A subproblem is a set of assumptions, so one solver serves the whole question."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import chain
from math import inf

from holey_dist.engines.engine import Finished, Part, Search, Split, Turn
from holey_dist.engines.search.sat.cnf import Formula
from holey_dist.engines.search.sat.solver import Literals, Solver
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem


class SatSearch(Search):
    """The SAT search.

    Building the formula counts against the first turn's time, and loading it may take several turns.
    """

    def __init__(self, piece: Piece, question: Question, subproblem: Subproblem) -> None:
        self._piece = piece
        self._question = question
        self._subproblem = subproblem

    @cached_property
    def _formula(self) -> Formula:
        return Formula(self._piece, self._question)

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self._formula.clauses())

    def move_to(self, subproblem: Subproblem) -> None:
        self._subproblem = subproblem

    def run(self, turn: Turn) -> Finished | Split:
        deadline = time.monotonic() + turn.seconds
        placed = [self._formula.variable(copy) or 0 for copy in self._subproblem.placed]
        if not all(placed):
            return Finished()  # no answer can hold one of the placed copies
        banned = [-variable for variable in map(self._formula.variable, self._subproblem.banned) if variable]
        with ThreadPoolExecutor(1) as thread:
            result = self._solve((*placed, *banned), deadline, turn.ways, thread)
        self.steps = self._solver.conflicts()
        return result

    def _solve(self, root: Literals, deadline: float, ways: int, thread: ThreadPoolExecutor) -> Finished | Split:
        stack = [root]  # the open branches, each as its assumptions. The last is solved next
        found = None
        count = 0
        while stack:
            assumptions = stack.pop()
            satisfiable = self._solver.solve(assumptions, deadline, thread)
            branches = self._branches(assumptions) if satisfiable is None else []
            if branches is None:
                # Nothing is left to choose, so the solver settles this branch as soon as the formula is loaded. Finish
                # loading now, past the deadline. If each task began with a new solver, none might have enough time.
                satisfiable = self._solver.solve(assumptions, inf, thread)
            if satisfiable:
                model = self._solver.model(len(self._formula.copies))
                found = found or self._copies(model)
                if not self._question.count:
                    return Finished(found)
                count += 1
                stack += _without_model(assumptions, model)
            elif branches:
                # While there are too few parts, new branches wait at the bottom, so that larger ones are split first.
                stack = stack + branches if len(stack) >= ways else branches + stack
            if time.monotonic() >= deadline and len(stack) >= ways:
                return Split([self._part(assumptions) for assumptions in reversed(stack)], count, found)
        return Finished(found, count)

    def _copies(self, variables: list[int]) -> tuple[Copy, ...]:
        orbits = (self._formula.orbit(self._formula.copies[variable - 1]) for variable in variables)
        return tuple(sorted(chain(*orbits)))

    def _part(self, assumptions: Literals) -> Part:
        copies = self._formula.copies
        placed = tuple(copies[literal - 1] for literal in assumptions if literal > 0)
        banned = tuple(copies[-literal - 1] for literal in assumptions if literal < 0)
        return Part(Subproblem(placed, banned, self._subproblem.part))

    def _branches(self, assumptions: Literals) -> list[Literals] | None:
        """One branch for each way to cover the open cell nearest the corner, since a tiling has exactly one of them.

        A packing may leave that cell empty, which is one more branch. None if no cell is left to branch on.
        """
        formula = self._formula
        covered = set(chain(*self._copies([literal for literal in assumptions if literal > 0])))
        for cell in formula.required:
            if cell in covered:
                continue
            allowed = (variable for variable in formula.covering.get(cell, ()) if -variable not in assumptions)
            candidates = [variable for variable in allowed if covered.isdisjoint(formula.copies[variable - 1])]
            branches = [(*assumptions, variable) for variable in candidates]
            if not formula.packed:
                return branches
            if candidates:
                return [*branches, (*assumptions, *(-variable for variable in candidates))]
        return None


def _without_model(assumptions: Literals, model: list[int]) -> Iterator[Literals]:
    """Branches that hold every tiling except the model. Branch k keeps the model's first k copies, and bans the next.

    A clause that blocked the model would be simpler, but it would spoil the solver for other subproblems.
    """
    chosen = [variable for variable in model if variable not in assumptions]
    for position, variable in enumerate(chosen):
        yield (*assumptions, *chosen[:position], -variable)
