"""Whether the first rows of a strip can be covered."""

from holey_dist.engines.engine import Finished, Part, Split
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.automaton.layer import Layer
from holey_dist.engines.sweep.automaton.one_wall import FromOneWall
from holey_dist.engines.sweep.automaton.rows import Row
from holey_dist.engines.sweep.automaton.shares import shares
from holey_dist.engines.sweep.automaton.words import from_memo, to_memo
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem


class StartSearch(FromOneWall):
    """The sweep of a start. It says "yes" if an overhang is left after the last row. `covering.py` finds the copies."""

    def __init__(self, tiles: Tiles, width: int, rows: int) -> None:
        super().__init__(tiles, width)
        self._rows = rows

    def _verdict(self, layer: Layer) -> Finished | None:
        return Finished(found=()) if self._row.depth == self._rows else None

    def _splits_on_request(self) -> bool:
        return True

    def _split(self, ways: int) -> Split:
        depth, overhangs = self._row
        return Split([Part(Subproblem(), to_memo([depth], [share.overhangs])) for share in shares(overhangs, ways)])

    def save(self) -> Memo:
        self._space = None  # the memo needs its memory
        return to_memo([self._row.depth], [self._row.overhangs])

    def load(self, memo: Memo) -> None:
        (depth,), (overhangs,) = from_memo(memo)
        self._row = Row(depth, overhangs)
