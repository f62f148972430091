"""The exact cover of a cylinder."""

import time
from dataclasses import dataclass

from holey_dist.certificates.file import evidence_text
from holey_dist.engines.clock import watched
from holey_dist.engines.engine import Finished, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.pieces.cells import Copy, extent, moved
from holey_dist.questions.region import Tiles


@dataclass
class _Node:
    open_cells: list[int]
    allowed: int  # the placements that overlap no laid copy
    untried: int  # those of them that cover the cell on which this node branches
    laid: int = -1  # the placement that leads to the next node


class CylinderSearch(Search):
    """A depth-first search with a stack of nodes.

    A copy has `period` different shifts along the strip. Those placements have consecutive numbers.
    """

    def __init__(self, tiles: Tiles, width: int, period: int) -> None:
        self._period = period
        self._copies: list[Copy] = []
        self._cells_of: list[set[int]] = []
        self._covering = [0] * (width * period)  # for each cell, the placements on it
        for shape in tiles.orientations:
            if len({(r % period, c) for r, c in shape}) < len(shape):
                continue  # it would overlap its own repeat
            for left in watched(range(width - extent(shape)[1] + 1)):
                for top in range(period):
                    self._add(moved(shape, top, left))
        self._stack = [self._node(list(range(width * period)), (1 << len(self._copies)) - 1)]

    def _add(self, copy: Copy) -> None:
        cells = {column * self._period + row % self._period for row, column in copy}
        for cell in cells:
            self._covering[cell] |= 1 << len(self._copies)
        self._copies.append(copy)
        self._cells_of.append(cells)

    def _node(self, open_cells: list[int], allowed: int) -> _Node:
        """A new node, which branches on the cell that the fewest placements can cover."""
        choices = (self._covering[cell] & allowed for cell in open_cells)
        return _Node(open_cells, allowed, min(choices, key=int.bit_count, default=0))

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        while self._stack:
            node = self._stack[-1]
            if not node.open_cells:
                copies = tuple(self._copies[earlier.laid] for earlier in self._stack[:-1])
                return Finished(copies, evidence=evidence_text({"period": self._period}))
            if not node.untried:
                self._stack.pop()
                continue
            self._lay(node, self._take_next(node))
            self.steps += 1
            if time.monotonic() >= deadline:
                return None
        return Finished()

    def _take_next(self, node: _Node) -> int:
        """Remove the node's next placement from those that it has yet to try, and return that placement."""
        placement = (node.untried & -node.untried).bit_length() - 1  # the lowest set bit
        if node is self._stack[0]:
            # Nothing is laid yet, so a tiling with any shift of this placement can be shifted to hold the placement.
            # If the search below this placement fails, its other shifts therefore need not be tried.
            first_shift = placement - placement % self._period
            node.untried &= ~(((1 << self._period) - 1) << first_shift)
        else:
            node.untried &= ~(1 << placement)
        return placement

    def _lay(self, node: _Node, placement: int) -> None:
        cells = self._cells_of[placement]
        allowed = node.allowed
        for cell in cells:
            allowed &= ~self._covering[cell]
        node.laid = placement
        self._stack.append(self._node([cell for cell in node.open_cells if cell not in cells], allowed))

    def save(self) -> Memo:
        """The search goes in a fixed order, so the placements that are laid say how far it has come."""
        return Memo([node.laid for node in self._stack[:-1]])

    def load(self, memo: Memo) -> None:
        for placement in memo.notes:
            node = self._stack[-1]
            while node.untried >> placement & 1:
                self._take_next(node)
            self._lay(node, placement)
