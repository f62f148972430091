"""A kind of question and an engine from outside the package. `python -m tests.toy` is `holey` with both."""

import sys

from holey_dist.engines import table
from holey_dist.engines.engine import Engine
from holey_dist.questions.kind import Kind, register
from holey_dist.questions.subproblem import Outcome, Subproblem
from tests import naive


class Torus(Kind):
    name, sizes = "torus", ("side",)
    metavar, help = "N", "do copies tile the NxN torus?"
    yes, no = "it tiles the torus of side {0}", "it does not tile the torus of side {0}"


class Toy(Engine):
    """It lays one copy in each task, so that every search is split and can be stopped half way."""

    name = "toy"

    def accepts(self, question):
        return question.name in (Torus.name, "corner")

    def work(self, piece, question, subproblem, budget):
        if question.name == "corner":  # which any plan asks
            return Outcome(found=() if naive.answer(piece, question) else None)
        (side,) = question.size
        if side * side % piece.n:
            return Outcome()
        taken = {cell for copy in subproblem.placed for cell in copy}
        free = [(r, c) for r in range(side) for c in range(side) if (r, c) not in taken]
        if not free:
            return Outcome(found=subproblem.placed, work=1)
        y, x = free[0]
        shapes = naive.orientations(piece)
        copies = [{((y + r - r0) % side, (x + c - c0) % side) for r, c in one} for one in shapes for r0, c0 in one]
        fitting = [tuple(sorted(copy)) for copy in copies if len(copy) == piece.n and not copy & taken]
        return Outcome(rest=tuple(Subproblem((*subproblem.placed, copy)) for copy in fitting), work=1)


if __name__ == "__main__":
    import tests.toy  # noqa: F401  (under the name by which workers import it)
    from holey_dist.cli.main import main

    sys.exit(main())
else:
    register(Torus())
    table.register(Toy())
