"""A complete example of an engine from outside the package.

`toy.py` registers the engine, and the kind of question that it answers.
"""

from holey_dist.engines.engine import Engine, Finished, PastLimit, Search
from holey_dist.engines.memo import Memo
from tests.support import naive

LARGEST_SIDE = 10
FAULTY_SIDE = 7  # for the tests of what happens when an engine crashes


class TorusSearch(Search):
    """A depth-first search that lays one copy in each task, so that every search is saved and loaded many times."""

    def __init__(self, piece, side):
        self.piece, self.side = piece, side
        self.stack = [[]]  # the open branches, each a list of copies

    def run(self, turn):
        if self.side > LARGEST_SIDE:
            raise PastLimit(f"it takes sides up to {LARGEST_SIDE}")
        if self.side == FAULTY_SIDE:
            raise RuntimeError("the toy is broken")
        side, laid = self.side, self.stack.pop()
        self.steps += 1
        taken = {tuple(cell) for copy in laid for cell in copy}
        free = [(r, c) for r in range(side) for c in range(side) if (r, c) not in taken]
        if not free:
            return Finished(found=tuple(tuple(map(tuple, copy)) for copy in laid))
        y, x = free[0]
        shapes = naive.orientations(self.piece)
        copies = [{((y + r - r0) % side, (x + c - c0) % side) for r, c in one} for one in shapes for r0, c0 in one]
        self.stack += ([*laid, sorted(copy)] for copy in copies if len(copy) == self.piece.n and not copy & taken)
        return None if self.stack and side * side % self.piece.n == 0 else Finished()

    def save(self):
        return Memo(self.stack)

    def load(self, memo):
        self.stack = memo.notes


class CornerSearch(Search):
    def __init__(self, piece, question):
        self.piece, self.question = piece, question

    def run(self, turn):
        return Finished(found=() if naive.answer(self.piece, self.question) else None)


class Toy(Engine):
    """An engine with a memo, a warm search and a limit.

    The runner supports all three, so the engine needs no encoding, cache or exception class of its own.
    """

    id = "toy"
    memo_tag = b"toy1"
    stays_warm = True

    def accepts(self, question):
        return question.name in ("torus", "corner")  # every plan asks about corners

    def open(self, piece, question, subproblem):
        return CornerSearch(piece, question) if question.name == "corner" else TorusSearch(piece, *question.size)
