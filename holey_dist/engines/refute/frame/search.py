"""The depth-first search of a frame's corner."""

import time
from collections.abc import Iterable
from typing import NamedTuple

from holey_dist.engines.engine import Finished, Part, PastLimit, Search, Split, Turn
from holey_dist.engines.refute.frame.wall import Wall
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem


class Laid(NamedTuple):
    """Some copies, and the cells that they cover."""

    copies: tuple[Copy, ...] = ()
    cells: int = 0  # all those cells, as bits that are numbered by `_bit`
    top: int = 0  # the cells in the band of the top wall, as `Wall.ends` takes them
    left: int = 0  # the same for the left wall, transposed

    def joined(self, other: "Laid") -> "Laid":
        return Laid(self.copies + other.copies, self.cells | other.cells, self.top | other.top, self.left | other.left)


class Endless(NamedTuple):
    """A branch is closed, because one of its walls can never end."""

    wall: str  # "top" or "left"
    state: int  # the covered cells of that wall's band


class Branching(NamedTuple):
    """A branch is replaced by one for each copy that can cover a cell. There may be none."""

    cell: Cell
    branches: int


class CornerSearch(Search):
    """The search of the corner. Its open branches are its subproblems.

    What it has learnt about the walls is in no memo, and is lost when the search leaves memory.
    """

    def __init__(self, tiles: Tiles, depth: int, corner: int) -> None:
        self._tiles = tiles
        self._depth = depth
        self._top = Wall(tiles, depth)
        # If the transpose of every copy is a copy too, one table serves both walls.
        self._left = Wall(tiles.transposed, depth) if tiles.one_sided else self._top
        self._cells = [(r, total - r) for total in range(corner) for r in range(total + 1)]
        self._candidates: dict[int, list[Laid]] = {}
        self.stack = [Laid()]  # the open branches. The last is the current one
        self.covering: tuple[Copy, ...] | None = None  # copies that cover the corner, after which both walls can end

    def laid(self, copies: Iterable[Copy]) -> Laid:
        laid = Laid()
        for copy in copies:
            cells = sum(1 << _bit(*cell) for cell in copy)
            top = sum(1 << (c * self._depth + r) for r, c in copy if r < self._depth)
            left = sum(1 << (r * self._depth + c) for r, c in copy if c < self._depth)
            laid = laid.joined(Laid((copy,), cells, top, left))
        return laid

    def move_to(self, subproblem: Subproblem) -> None:
        if subproblem.banned:
            raise PastLimit("it cannot keep to copies that are banned")
        self.stack = [self.laid(subproblem.placed)]
        self.covering = None

    def run(self, turn: Turn) -> Finished | Split:
        deadline = time.monotonic() + turn.seconds
        while self.stack and self.covering is None:
            if self.step(deadline) is None:
                # Time has run out within the search of a wall. To feed idle workers, branch without its verdict.
                if len(self.stack) >= turn.ways or self._branch() is None:
                    break
            elif time.monotonic() >= deadline and len(self.stack) >= turn.ways:
                break
        self.steps = sum(wall.work for wall in {self._top, self._left})
        if self.covering is not None or not self.stack:
            return Finished(self.covering)
        return Split([Part(Subproblem(laid.copies)) for laid in reversed(self.stack)])

    def step(self, deadline: float) -> Endless | Branching | None:
        """Close or split the current branch. Returns None if time runs out first, or if the branch is a `covering`."""
        laid = self.stack[-1]
        for name, wall, state in (("top", self._top, laid.top), ("left", self._left, laid.left)):
            ends = wall.ends(state, deadline)
            if ends is None:
                return None
            if not ends:  # further copies would only leave the wall fewer ways
                self.stack.pop()
                return Endless(name, state)
        branching = self._branch()
        if branching is None:
            self.covering = laid.copies
        return branching

    def _branch(self) -> Branching | None:
        """Cover the first open cell of the current branch in every way. Returns None if the corner has no open cell."""
        laid = self.stack[-1]
        lowest_clear_bit = ~laid.cells & (laid.cells + 1)
        first = lowest_clear_bit.bit_length() - 1
        if first >= len(self._cells):
            return None
        branches = [laid.joined(copy) for copy in self._copies_on(first) if not copy.cells & laid.cells]
        self.stack[-1:] = reversed(branches)
        return Branching(self._cells[first], len(branches))

    def _copies_on(self, first: int) -> list[Laid]:
        """The copies that begin on this cell, in the order in which a certificate lists them.

        All the cells before the first open one are covered, so a copy that has an earlier cell could not be laid.
        """
        if first not in self._candidates:
            y, x = self._cells[first]
            copies = []
            for shape in self._tiles.orientations:
                r0, c0 = min(shape, key=lambda cell: _bit(*cell))
                if r0 <= y and c0 <= x:
                    copies.append(tuple((y + r - r0, x + c - c0) for r, c in shape))
            self._candidates[first] = [self.laid([copy]) for copy in sorted(copies)]
        return self._candidates[first]


def _bit(row: int, column: int) -> int:
    """The number of a cell, when the antidiagonals are read one after another."""
    return (row + column) * (row + column + 1) // 2 + row
