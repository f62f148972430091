"""The copies that cover a start. The sweep keeps no copies, so it is repeated and then traced back to the wall."""

from holey_dist.engines.clock import watched
from holey_dist.engines.sweep.automaton.history import History
from holey_dist.engines.sweep.automaton.layer import layer_of
from holey_dist.engines.sweep.automaton.moves import RowMoves
from holey_dist.engines.sweep.automaton.one_wall import MAX_MOVES
from holey_dist.engines.sweep.automaton.rows import Row, next_row
from holey_dist.engines.sweep.automaton.words import SHIFT, TARGET, Automaton, floor
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import Tiles


def traced(tiles: Tiles, width: int, rows: int) -> tuple[Copy, ...]:
    """Copies that cover a start, which must be known to have some. Raises `PastLimit` or `OutOfTime`."""
    layer = layer_of(tiles, MAX_MOVES)
    history = History(RowMoves(tiles), layer, width)
    row = Row(0, floor(width))
    for _ in watched(range(rows)):
        following = next_row(row, layer)
        assert following, "the start cannot be covered"
        row = following
        history.keep(row)
    (copies,) = history.copies([(rows, _a_member(row.overhangs))])
    return tuple(copies)


def _a_member(overhangs: Automaton) -> list[int]:
    """One of the overhangs. No node is a dead end, so it is enough to follow the first edge of each node."""
    word = []
    place = 0  # of the present node, within its column
    for column in overhangs.columns[: overhangs.width]:
        edge = int(overhangs.edges[overhangs.first[column + place]])
        word.append(edge >> SHIFT)
        place = edge & TARGET
    return word
