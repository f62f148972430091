"""The placements of a board, as a decision diagram.

The cells are numbered in reading order along the board's shorter side. A *remainder* is the sorted cells that a copy
has yet to cover. A *node* stands for a set of remainders, of which an unfinished copy will take exactly one.

A node is *due* at the earliest cell that any of its remainders has. The count passes the cells in order, and can ignore
the node until it reaches that cell. There it must decide whether the node's copy covers the cell.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import dist
from typing import NamedTuple

from holey_dist.engines.engine import PastLimit
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.questions.region import Region, Tiles

Remainder = tuple[int, ...]

# The number of a node is PER_CELL times the cell at which it is due, plus its place among the nodes of that cell.
# So in a sorted list of nodes, those that are due first come first.
PER_CELL = 1 << 13
DEAD = -1  # in place of a node: the copy has no remainder, and so cannot be completed
DONE = -2  # in place of a node: the copy's only remainder is the empty one, and so it is complete


class Branches(NamedTuple):
    """What becomes of a node at the cell where it is due."""

    taking: int  # if its copy covers the cell
    leaving: int  # if its copy does not


class Line:
    """The cells of a board in their order, and the placements on them."""

    def __init__(self, tiles: Tiles, board: Region) -> None:
        def order(cell: Cell) -> Cell:
            return cell if board.height >= board.width else (cell[1], cell[0])

        cells = ((r, c) for r, row in enumerate(board.rows) for c in range(board.width) if (row >> c) & 1)
        self.cells = sorted(cells, key=order)
        self._number = {cell: number for number, cell in enumerate(self.cells)}
        self._shapes = [sorted(shape, key=order) for shape in tiles.orientations]
        self._centre = board.height / 2 - 1, board.width / 2 - 1
        self._rows = [order(cell)[0] for cell in self.cells]  # for each cell, its row in this reading order

    def beginning_at(self, cell: int) -> Iterator[Remainder]:
        return filter(None, (self._placement(shape, shape[0], cell) for shape in self._shapes))

    def _placement(self, shape: list[Cell], handle: Cell, cell: int) -> Remainder:
        """The shape, moved so that its cell `handle` lies on this cell of the board. Empty if it does not fit."""
        row, column = self.cells[cell]
        numbers = tuple(self._number.get((row + r - handle[0], column + c - handle[1]), -1) for r, c in shape)
        return () if -1 in numbers else numbers

    def copy(self, cells: Iterable[int]) -> Copy:
        return tuple(sorted(self.cells[cell] for cell in cells))

    def merging_ratio(self) -> float:
        """How many remainders there are for each set of remainders, among the copies that cover the central cell.

        Each copy is cut below that cell's row, and the cells below the cut are its remainder. The other engines that
        count need a different state for each remainder. This engine needs only one for each set of remainders that can
        follow the same upper cells. So the ratio estimates how many states it saves for each unfinished copy.
        """
        centre = min(range(len(self.cells)), key=lambda cell: dist(self.cells[cell], self._centre))
        remainders_after: dict[Remainder, set[Remainder]] = defaultdict(set)
        for shape in self._shapes:
            for placement in filter(None, (self._placement(shape, handle, centre) for handle in shape)):
                above = sum(self._rows[cell] <= self._rows[centre] for cell in placement)
                remainders_after[placement[:above]].add(placement[above:])
        different_sets = set(map(frozenset, remainders_after.values()))
        return len(set().union(*different_sets)) / max(len(different_sets), 1)


class Diagram:
    """The nodes of a board. They are built cell by cell, so their numbers do not depend on which ones a count meets."""

    def __init__(self, line: Line) -> None:
        self._line = line
        # For each cell that is not built yet: the sets of remainders that are due there, with their places.
        self._waiting: dict[int, dict[frozenset[Remainder], int]] = defaultdict(dict)
        self.starts: list[int] = []  # for each cell that is built: the node of a copy that begins by covering it
        self.branches: list[list[Branches]] = []  # for each cell that is built: those of its nodes, by their places

    def build_next_cell(self) -> None:
        cell = len(self.starts)
        self.starts.append(self._node(placement[1:] for placement in self._line.beginning_at(cell)))
        branches = []
        for remainders in self._waiting.pop(cell, ()):
            taking = (remainder[1:] for remainder in remainders if remainder[:1] == (cell,))
            leaving = (remainder for remainder in remainders if remainder[:1] != (cell,))
            branches.append(Branches(self._node(taking), self._node(leaving)))
        self.branches.append(branches)

    def _node(self, remainders: Iterable[Remainder]) -> int:
        members = frozenset(remainders)
        due = min((remainder[0] for remainder in members if remainder), default=None)
        if due is None:
            return DONE if members else DEAD
        places = self._waiting[due]
        place = places.setdefault(members, len(places))
        if place >= PER_CELL:
            raise PastLimit("its unfinished copies are of too many kinds")
        return due * PER_CELL + place
