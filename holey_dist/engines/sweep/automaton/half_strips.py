"""Whether a half strip tiles, for strips that are too wide to list their states.

If the overhangs die out, the answer is "no". A row that equals an earlier row would prove a "yes", but would give no
tiling, since no one overhang of it need lead to itself. So from time to time one overhang is traced back to the wall.
If the same overhang occurs twice on that way, the copies between the two are a period.
"""

from itertools import chain

from holey_dist.certificates.file import evidence_text
from holey_dist.engines.engine import Finished, PastLimit, Split, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.automaton.covering import traced
from holey_dist.engines.sweep.automaton.layer import Layer
from holey_dist.engines.sweep.automaton.one_wall import FromOneWall
from holey_dist.engines.sweep.automaton.rows import MAX_DEPTH, MAX_EDGES, Row
from holey_dist.engines.sweep.automaton.words import from_memo, to_memo
from holey_dist.engines.sweep.automaton.workspace import Workspace
from holey_dist.pieces.cells import Cell, Copy

FIRST_TRACE = 16  # rows. A trace costs about as much as the sweep so far, so each is twice as deep as the last


class HalfStripSearch(FromOneWall):
    def _new_workspace(self, turn: Turn) -> Workspace:
        return Workspace(MAX_EDGES)  # the same limit as in the traces, which lay the rows again

    def _verdict(self, layer: Layer) -> Finished | None:
        depth = self._row.depth
        if depth > MAX_DEPTH:
            raise PastLimit(f"no overhang has recurred within {MAX_DEPTH:,} rows", memo=self.save())
        if depth >= FIRST_TRACE and depth.bit_count() == 1:  # the depth is a power of two
            return _first_period(traced(self._tiles, self._width, depth), depth)
        return None

    def _split(self, ways: int) -> Split:
        raise PastLimit("a row has outgrown its automaton", memo=self.save())

    def save(self) -> Memo:
        return to_memo([self._row.depth], [self._row.overhangs])

    def load(self, memo: Memo) -> None:
        (depth,), (overhangs,) = from_memo(memo)
        self._row = Row(depth, overhangs)


def _first_period(copies: tuple[Copy, ...], rows: int) -> Finished | None:
    """The copies cover so many rows. If they leave the same overhang below two rows, they have a period."""
    beginning_in: list[list[Copy]] = [[] for _ in range(rows)]
    for copy in copies:
        beginning_in[min(copy)[0]].append(copy)
    overhang: frozenset[Cell] = frozenset()
    first_seen = {overhang: 0}
    for row, laid in enumerate(beginning_in):
        cells = chain(overhang, ((r - row, c) for copy in laid for r, c in copy))
        overhang = frozenset((r - 1, c) for r, c in cells if r > 0)
        top = first_seen.setdefault(overhang, row + 1)
        has_recurred = top <= row
        if has_recurred:
            start = sorted(chain.from_iterable(beginning_in[:top]))
            period = tuple(chain.from_iterable(beginning_in[top : row + 1]))
            return Finished(period, evidence=evidence_text({"start": start, "period": row + 1 - top}))
    return None
