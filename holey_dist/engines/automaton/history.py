"""The way back from an overhang to the wall."""

from holey_dist.engines.automaton.gap import Gap
from holey_dist.engines.automaton.layer import Layer
from holey_dist.engines.automaton.rows import Row, next_row
from holey_dist.engines.automaton.words import floor, single
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import Tiles

KEPT_EDGES = 32_000_000  # of all rows together


class History:
    """As many rows as memory allows. The others are worked out again."""

    def __init__(self, tiles: Tiles, layer: Layer, width: int) -> None:
        self._tiles, self._layer = tiles, layer
        self._rows = {0: Row(0, floor(width))}

    def keep(self, row: Row) -> None:
        self._rows[row.depth] = row
        if sum(one.overhangs.size for one in self._rows.values()) > KEPT_EDGES:
            for depth in sorted(self._rows)[1:-1:2]:
                del self._rows[depth]

    def copies(self, ends: list[tuple[int, list[int]]]) -> list[list[Copy]]:
        """For each depth and overhang, copies that fill so many rows and leave that overhang."""
        span = self._tiles.span
        gap = Gap(span, self._tiles.orientations)
        words, laid = [word for _, word in ends], [list[Copy]() for _ in ends]
        for depth in reversed(range(max(depth for depth, _ in ends))):
            overhangs = self._back_to(depth).overhangs
            for which in (which for which, end in enumerate(ends) if end[0] > depth):
                # The copies that begin in this row fill it and the later overhang. All else is blocked from below.
                blocked = [gap.turned[(1 << span) - 2 ^ symbol << 1] for symbol in words[which]]
                filling = gap.fill(overhangs, single(blocked))
                assert filling, "an overhang does not follow from the row before"
                words[which] = filling.upper
                laid[which] += (tuple((depth + r, c) for r, c in copy) for copy in filling.copies)
        return laid

    def _back_to(self, depth: int) -> Row:
        self._rows = {at: row for at, row in self._rows.items() if at <= depth}
        row: Row | None = self._rows[max(self._rows)]
        while row and row.depth < depth:
            if row := next_row(row, self._layer):
                self.keep(row)
        assert row
        return row
