"""A square of the plane, in which lemmas are proved. One window serves every place of the quadrant."""

from copy import copy
from functools import cached_property, lru_cache

import numpy as np

from holey_dist.engines.memory import require
from holey_dist.engines.refute.prover import learn
from holey_dist.engines.refute.prover.derivation import Derivation, bits
from holey_dist.engines.refute.prover.proof import search
from holey_dist.engines.refute.rigid.lemma import Lemma
from holey_dist.engines.refute.rigid.shapes import Boxes, Flags, Ints, Shapes
from holey_dist.pieces.piece import Piece

NONE = -1


class Window:
    """The exact cover problem of a square. Its cells and copies have the numbers that a certificate gives them."""

    def __init__(self, piece: Piece, radius: int) -> None:
        shapes = Shapes(piece)
        span = piece.span
        self.radius = radius
        self._middle = (span - 1) / 2
        side = 2 * radius + span
        self._pad = radius + 2 * span
        self.rows, self.columns = np.indices((side, side)).reshape(2, -1) - radius
        near = range(1 - span - radius, span + radius)
        shape, r, c = (axis.ravel() for axis in shapes.boxes(near, near))

        # The number of each cell and of each copy, by position, with NONE for what is outside.
        cell_at = np.full((1, side + 4 * span, side + 4 * span), NONE)
        cell_at[0, self.rows + self._pad, self.columns + self._pad] = np.arange(side * side)
        covers = self._look(cell_at, [[(0, y, x) for y, x in cells] for cells in shapes.cells], (shape, r, c))
        # A certificate numbers the copies in the order of their sorted lists of cells. That order is by the first cell,
        # and then by the offsets of the other cells from the first.
        firsts = np.array([cells[0][1] for cells in shapes.cells])
        from_first = [[(y, x - cells[0][1]) for y, x in cells] for cells in shapes.cells]
        ties = np.array([sorted(from_first).index(cells) for cells in from_first])
        order = np.lexsort((ties[shape], c + firsts[shape], r))
        order = order[(covers[order] != NONE).any(axis=1)]
        self.copies: Boxes = shape[order], r[order], c[order]
        self._copy_at = np.full((len(shapes), *cell_at.shape[1:]), NONE)
        self._copy_at[shape[order], r[order] + self._pad, c[order] + self._pad] = np.arange(len(order))

        on_origin = [(other, -y, -x) for other, cells in enumerate(shapes.cells) for y, x in cells]
        overlapping = [
            sorted({(other, r + y, c + x) for r, c in cells for other, y, x in on_origin} - {(own, 0, 0)})
            for own, cells in enumerate(shapes.cells)
        ]
        given = self._look(self._copy_at, [on_origin], (np.zeros_like(self.rows), self.rows, self.columns))
        require(9 * len(order) * max(map(len, overlapping)), f"a window of radius {radius}")
        rivals = self._look(self._copy_at, overlapping, self.copies)
        self._problem = learn.Problem(_lists(given), _lists(covers[order]), _lists(rivals))

    def _look(self, numbers: Ints, neighbours: list[list[tuple[int, int, int]]], boxes: Boxes) -> learn.Ints:
        """For each box, look up the neighbours that are listed for its shape in `numbers`.

        A neighbour is an index on the first axis of `numbers`, with a row and a column relative to the box.
        """
        shape, r, c = boxes
        found = np.full((len(shape), max(map(len, neighbours))), NONE, dtype=np.int32)
        for own, offsets in enumerate(neighbours):
            layer, y, x = np.array(offsets, dtype=int).reshape(-1, 3).T
            rows = r[shape == own, None] + self._pad
            columns = c[shape == own, None] + self._pad
            found[shape == own, : len(offsets)] = numbers[layer, rows + y, columns + x]
        return found

    def _rivals(self, number: int) -> list[int]:
        return _row(self._problem.rivals, number)

    @cached_property
    def _no_steps(self) -> Derivation:
        return Derivation([_row(self._problem.given, cell) for cell in range(len(self.rows))], self._rivals)

    def lemma(self, shape: int | None, absent: Flags, cells: Flags, conflicts: int) -> Lemma | None:
        """Prove that the cells cannot be covered without the absent copies, once this shape lies at the origin.

        Returns None if they can be covered, or if the search needs more than `conflicts` conflicts.
        """
        overlapping = [] if shape is None else self._rivals(self._copy_at[shape, self._pad, self._pad])
        # The search begins at the middle and spreads outwards, so that the lemma lists few copies.
        activity = cells / (1 + abs(self.rows - self._middle) + abs(self.columns - self._middle)) ** 2
        dead = np.union1d(np.flatnonzero(absent), overlapping).astype(np.int32)
        verdict, goal, steps = search(self._problem, activity, dead, conflicts)
        if verdict != learn.REFUTED:
            return None
        proof = copy(self._no_steps)
        proof.steps = [(x, p, y) for x, p, y in steps.tolist()]
        proof.goals = [goal]
        proof.absent = [proof.clauses()[0] | bits(overlapping)]
        proof.shorten([0])
        needed = proof.clauses()[0] & ~bits(overlapping)
        listed = [number for number in dead.tolist() if (needed >> number) & 1]
        copies = np.stack(self.copies, axis=1)[listed].tolist()
        chains, _ = proof.written({})
        return Lemma(shape, copies, self.radius, chains)


window_of = lru_cache(maxsize=6)(Window)


def _lists(table: learn.Ints) -> learn.Lists:
    start = np.concatenate([[0], np.cumsum((table != NONE).sum(axis=1))])
    return learn.Lists(start.astype(np.int32), table[table != NONE])


def _row(lists: learn.Lists, number: int) -> list[int]:
    return lists.items[lists.start[number] : lists.start[number + 1]].tolist()
