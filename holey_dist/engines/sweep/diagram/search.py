"""The loop over the rows, with its checkpoints and its splits.

A subproblem is a set of overhangs at some depth, which its memo holds. Without a memo it is the whole question.

The rows of a wide strip swell to hundreds of millions of edges, and then shrink again. To save such a row would cost
more than to lay it. So only a small row is a *checkpoint*, and a task goes on past its time until it has reached one.
If the next checkpoint is too far away, or memory runs short, the search goes back to the last one and splits it.
"""

import numpy as np

from holey_dist.engines import clock, recall
from holey_dist.engines.engine import Finished, Part, PastLimit, Search, Split, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.memory import NoRoom
from holey_dist.engines.sweep.diagram.machine import Shapes
from holey_dist.engines.sweep.diagram.rows import Row, halves, holds, next_row, top_wall
from holey_dist.engines.sweep.diagram.tiling import rectangle
from holey_dist.questions.subproblem import Subproblem

CHECKPOINT_EDGES = 1 << 22  # the largest row that is saved. It takes 32 MiB
MAX_UNSAVED_EDGES = 1 << 31  # the most edges that are laid from one checkpoint to the next, which a crash could lose
MAX_ROWS = 1024  # for a side. The rows of a strip with cycles of many lengths can take very long to repeat


class DiagramSearch(Search):
    def __init__(self, shapes: Shapes, width: int, rows: int | None) -> None:
        """`rows` is the depth of a start, or None for a side."""
        self._shapes = shapes
        self._width = width
        self._rows = rows
        self._checkpoint = top_wall(width)

    def run(self, turn: Turn) -> Finished | Split | None:
        deadline = clock.now() + turn.seconds
        row, unsaved_edges = self._checkpoint, 0
        while unsaved_edges <= MAX_UNSAVED_EDGES:
            try:
                following = next_row(row, self._shapes)
            except (NoRoom, MemoryError):
                break
            if following is None:
                return Finished()
            row = following
            self.steps += row.size
            self.progress = row.depth
            if finished := self._verdict(row):
                return finished
            unsaved_edges += row.size
            if row.size <= CHECKPOINT_EDGES:
                self._checkpoint, unsaved_edges = row, 0
                if clock.now() >= deadline:
                    return None
            if recall.must_pause():
                return None
        return self._split()

    def _verdict(self, row: Row) -> Finished | None:
        """The end of the search, if the row that has just been laid settles it."""
        if self._rows is not None:
            return Finished(found=()) if row.depth == self._rows else None
        if holds(row.overhangs, [0] * self._width):
            return Finished(rectangle(self._shapes, self._width, row.depth))
        # The row equals an earlier one. Steps 4 to 6 in `__init__.py` say why that ends the search, even after a split.
        if len(set(row.digests)) < len(row.digests):
            return Finished()
        if row.depth >= MAX_ROWS:
            raise PastLimit(f"its rows have not repeated after {MAX_ROWS:,} of them", memo=self.save())
        return None

    def _split(self) -> Split:
        row = self._checkpoint
        if row.size == self._width:
            raise NoRoom("the rows that follow from a single overhang are too large")
        return Split([Part(Subproblem(), _memo(row._replace(overhangs=half))) for half in halves(row.overhangs)])

    def save(self) -> Memo:
        return _memo(self._checkpoint)

    def load(self, memo: Memo) -> None:
        ends, edges = memo.arrays
        self._checkpoint = Row(memo.notes["depth"], np.split(edges, ends[:-1]), tuple(memo.notes["digests"]))


def _memo(row: Row) -> Memo:
    ends = np.cumsum([len(edges) for edges in row.overhangs])
    return Memo({"depth": row.depth, "digests": row.digests}, [ends, np.concatenate(row.overhangs)])
