"""The count itself. A state is the sorted nodes of the unfinished copies, in which one node may stand several times."""

import time
from bisect import bisect_left
from typing import NamedTuple

from holey_dist.engines.clock import watched
from holey_dist.engines.engine import Finished, PastLimit, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.merging.diagram import DEAD, DONE, PER_CELL, Diagram, Line
from holey_dist.pieces.cells import Copy

MAX_STATES = 200_000  # before one cell. A state takes some hundreds of bytes
# The *taker* of a cell says which copy covers it. It is NEW_COPY, or 1 + the place of a node that is due at the cell.
NEW_COPY = 0

State = tuple[int, ...]


class Move(NamedTuple):
    """One way to cover a cell."""

    taker: int
    nodes: State  # the nodes that replace those which were due


class MergedCount(Search):
    """Each state has its number of ways, and the *trail* of one of them, from which a tiling can be rebuilt.

    A trail is a number with a digit for each cell so far. The digit is the cell's taker.
    """

    def __init__(self, line: Line) -> None:
        self._line = line
        self._diagram = Diagram(line)
        self._cell = 0
        self._ways: dict[State, int] = {(): 1}
        self._trails: dict[State, int] = {(): 0}

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        for _ in watched(range(len(self._diagram.starts), self._cell)):  # catch up with a memo
            self._diagram.build_next_cell()
        while self._ways and self._cell < len(self._line.cells):
            self._advance()
            if time.monotonic() >= deadline and self._cell < len(self._line.cells):
                return None
        if not self._ways:
            return Finished()
        # Every node was due at some cell, so only the empty state is left.
        return Finished(self._tiling(self._trails[()]), self._ways[()])

    def _advance(self) -> None:
        """Cover the present cell of each state in every way."""
        self._diagram.build_next_cell()
        first_later_node = (self._cell + 1) * PER_CELL
        base = self._base(self._cell)
        moves_for: dict[State, list[Move]] = {}  # by the nodes that are due, which many states have in common
        new_ways: dict[State, int] = {}
        new_trails: dict[State, int] = {}
        for state, ways in self._ways.items():
            split = bisect_left(state, first_later_node)
            due, later = state[:split], state[split:]
            if due not in moves_for:
                moves_for[due] = self._moves(due)
            for taker, nodes in moves_for[due]:
                child = tuple(sorted(later + nodes)) if nodes else later
                if child in new_ways:
                    new_ways[child] += ways
                else:
                    new_ways[child] = ways
                    new_trails[child] = self._trails[state] * base + taker
            if len(new_ways) > MAX_STATES:
                raise PastLimit("the states of one cell are too many")
        self.steps += len(self._ways)
        self._ways = new_ways
        self._trails = new_trails
        self._cell += 1

    def _base(self, cell: int) -> int:
        """The number of possible takers of a cell."""
        return 1 + len(self._diagram.branches[cell])

    def _moves(self, due: State) -> list[Move]:
        """Exactly one copy takes the present cell, and all the others that are due leave it.

        Two copies with the same node are still two copies, so each has a move of its own.
        """
        places = [node % PER_CELL for node in due]
        branches = [self._diagram.branches[self._cell][place] for place in places]
        leaving = [branch.leaving for branch in branches]
        outcomes = [(NEW_COPY, [*leaving, self._diagram.starts[self._cell]])]
        for index, place in enumerate(places):
            outcomes.append((1 + place, [*leaving[:index], branches[index].taking, *leaving[index + 1 :]]))
        possible = ((taker, nodes) for taker, nodes in outcomes if DEAD not in nodes)
        return [Move(taker, tuple(node for node in nodes if node != DONE)) for taker, nodes in possible]

    def _tiling(self, trail: int) -> tuple[Copy, ...]:
        takers = []
        for cell in reversed(range(self._cell)):
            trail, taker = divmod(trail, self._base(cell))
            takers.append(taker)
        copies: list[list[int]] = []
        waiting: dict[int, list[list[int]]] = {}  # for each node, the copies that have it, as their cells so far
        for cell, taker in enumerate(reversed(takers)):
            if taker == NEW_COPY:
                copies.append([cell])
                waiting.setdefault(self._diagram.starts[cell], []).append(copies[-1])
            for place, (taking, leaving) in enumerate(self._diagram.branches[cell]):
                due = waiting.pop(cell * PER_CELL + place, [])
                if taker == 1 + place:  # copies with the same node are equivalent, so any of them will do
                    due[-1].append(cell)
                    waiting.setdefault(taking, []).append(due.pop())
                waiting.setdefault(leaving, []).extend(due)
        return tuple(sorted(map(self._line.copy, copies)))

    def save(self) -> Memo:
        # Python refuses to write a very long number in decimal.
        states = [(state, hex(ways), hex(self._trails[state])) for state, ways in self._ways.items()]
        return Memo({"cell": self._cell, "states": states})

    def load(self, memo: Memo) -> None:
        self._cell = memo.notes["cell"]
        self._ways = {tuple(state): int(ways, 16) for state, ways, _ in memo.notes["states"]}
        self._trails = {tuple(state): int(trail, 16) for state, _, trail in memo.notes["states"]}
