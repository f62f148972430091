"""The loop over the rows, with its memos and its splits.

A subproblem is a set of overhangs at some depth, which its memo holds. Without a memo it is the whole question.

The search keeps only its last finished row, and can be saved at that row at any time. A row of a wide strip can swell
to `MAX_EDGES` edges, and then takes seconds to save. So the engine sets `runs_on`, and the runner decides when a row is
worth saving.

If the next row does not fit in memory or in a memo, the search splits its last finished row in two.
"""

import numpy as np

from holey_dist.engines import clock, memory, recall
from holey_dist.engines.engine import Finished, Part, PastLimit, Search, Split, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.memory import NoRoom
from holey_dist.engines.sweep.diagram.machine import Shapes
from holey_dist.engines.sweep.diagram.rows import Paused, Row, halves, holds, next_row, top_wall
from holey_dist.engines.sweep.diagram.tiling import rectangle
from holey_dist.pieces.cells import Copy
from holey_dist.questions.subproblem import Subproblem

EDGE_BYTES = 8  # in a diagram, and in a memo
SAVING_BYTES = 4 * EDGE_BYTES  # for each edge while a row is saved: the row, one array of its edges, and two encodings
ROUTINE_EDGES = 6_000_000  # a row of this many edges, whose memo takes 48 MB, is allowed without asking the system
MAX_EDGES = 1 << 27  # the limit on a row, however much memory there is. Its memo then takes 1 GiB
MAX_ROWS = 1024  # for a side. The rows of a strip with cycles of many lengths can take very long to repeat


class DiagramSearch(Search):
    def __init__(self, shapes: Shapes, width: int, rows: int | None) -> None:
        """`rows` is the depth of a start, or None for a side."""
        self._shapes = shapes
        self._width = width
        self._rows = rows
        self._row = top_wall(width)  # the last finished row. It is known not to settle the question
        self._affordable_edges: int | None = None  # the largest row that this worker has the memory to save

    def run(self, turn: Turn) -> Finished | Split | None:
        deadline = clock.now() + turn.seconds
        self.progress = self._row.depth
        while True:
            try:
                finished = self._advance(turn.largest_memo)
            except (Paused, clock.OutOfTime):
                return None
            except (NoRoom, MemoryError):
                break  # leaving this handler frees the unfinished row, whose memory the split needs
            if finished or clock.now() >= deadline or recall.must_pause():
                return finished
        return self._split()

    def _advance(self, largest_memo: float) -> Finished | None:
        """Lay one more row. Returns the end of the search, or None if the search goes on from that row."""
        following = next_row(self._row, self._shapes)
        if following is None:
            return Finished()
        self.steps += following.size
        self.progress = following.depth
        # The new row is kept only after its verdict. If tracing a tiling is cut short, the memo then holds the row
        # before, and the next task finds the flat overhang again.
        if finished := self._verdict(following):
            return finished
        if self._can_split() and not self._can_save(following, largest_memo):
            raise NoRoom("a row of the strip is too large to save")
        self._row = following
        return None

    def _can_save(self, row: Row, largest_memo: float) -> bool:
        if row.size <= ROUTINE_EDGES:
            return True
        if self._affordable_edges is None:  # it is measured once, since the rows themselves use up the free memory
            self._affordable_edges = memory.share() // SAVING_BYTES
        return row.size <= min(MAX_EDGES, self._affordable_edges, largest_memo / EDGE_BYTES)

    def _can_split(self) -> bool:
        """A diagram with only one edge in each column holds a single overhang, and has no halves."""
        return self._row.size > self._width

    def _verdict(self, row: Row) -> Finished | None:
        """The end of the search, if the row that has just been laid settles it."""
        if self._rows is not None:
            return Finished(found=()) if row.depth == self._rows else None
        if holds(row.overhangs, [0] * self._width):
            return Finished(self._traced(row.depth))
        # The row equals an earlier one. Steps 4 to 6 in `__init__.py` say why that ends the search, even after a split.
        if len(set(row.digests)) < len(row.digests):
            return Finished()
        if row.depth >= MAX_ROWS:
            raise PastLimit(f"its rows have not repeated after {MAX_ROWS:,} of them", memo=self.save())
        return None

    def _traced(self, height: int) -> tuple[Copy, ...]:
        """A tiling of the rectangle. The trace lays whole rows again, so a split would not help if memory runs out."""
        try:
            return rectangle(self._shapes, self._width, height)
        except (NoRoom, MemoryError):
            raise PastLimit("the rows of its tiling do not fit in memory", memo=self.save()) from None

    def _split(self) -> Split:
        if not self._can_split():
            raise NoRoom("the rows that follow from a single overhang are too large")
        parts = [self._row._replace(overhangs=half) for half in halves(self._row.overhangs)]
        return Split([Part(Subproblem(), _memo(part)) for part in parts])

    def memo_size(self) -> int:
        return EDGE_BYTES * self._row.size

    def save(self) -> Memo:
        return _memo(self._row)

    def load(self, memo: Memo) -> None:
        ends, edges = memo.arrays
        self._row = Row(memo.notes["depth"], np.split(edges, ends[:-1]), tuple(memo.notes["digests"]))


def _memo(row: Row) -> Memo:
    ends = np.cumsum([len(edges) for edges in row.overhangs])
    return Memo({"depth": row.depth, "digests": row.digests}, [ends, np.concatenate(row.overhangs)])
