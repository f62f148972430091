"""Whether any rectangle has a given side.

A row that holds the flat overhang closes a rectangle. Any height will do, so a row may be split into parts that are
searched apart, which the search for the least height of a width cannot allow.

A part ends if its overhangs die out. It also ends if its row equals an earlier row, even one from before a split. To
see why, suppose that the width tiles, and follow the overhangs of its lowest rectangle from the top wall down. None of
them can be reached in fewer rows, since that would give a lower rectangle. So the part that holds them never has a row
that equals an earlier one, and it goes on until it holds the flat overhang.

Earlier rows are too large to keep, so they are compared by their SHA-256 digests.
"""

from typing import NamedTuple

from holey_dist.engines import memory
from holey_dist.engines.engine import Finished, Part, PastLimit, Split, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.automaton.history import History
from holey_dist.engines.sweep.automaton.layer import Layer
from holey_dist.engines.sweep.automaton.moves import RowMoves
from holey_dist.engines.sweep.automaton.one_wall import BUILDING_BYTES, FromOneWall
from holey_dist.engines.sweep.automaton.operations import halves
from holey_dist.engines.sweep.automaton.rows import MAX_DEPTH, SMALL, TIDY_EVERY, Row, next_row
from holey_dist.engines.sweep.automaton.shares import shares
from holey_dist.engines.sweep.automaton.words import from_memo, holds_floor, to_memo
from holey_dist.engines.sweep.automaton.workspace import Workspace
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem


class Halving(NamedTuple):
    depth: int  # of the row that was halved
    half: int  # the half that went on, 0 or 1


class SideSearch(FromOneWall):
    def __init__(self, tiles: Tiles, width: int) -> None:
        super().__init__(tiles, width)
        self._seen: set[str] = set()  # the digests of earlier rows
        self._halvings: list[Halving] = []  # the splits that have led to this part
        self._cramped_depths: set[int] = set()  # see `Workspace`
        # False for a part from an older release, whose rows may have been built differently. Its splits cannot be
        # repeated, so a tiling is traced back through the whole rows.
        self._can_repeat_splits = True

    def _new_workspace(self, turn: Turn) -> Workspace:
        space = super()._new_workspace(turn)
        space.cramped_depths = self._cramped_depths
        return space

    def _verdict(self, layer: Layer) -> Finished | None:
        depth, overhangs = self._row
        if holds_floor(overhangs):
            return Finished(self._traced(layer))
        # A large row is minimised only at these depths, and at others it would seldom equal an earlier one.
        if depth % TIDY_EVERY == 0 or overhangs.size < SMALL:
            digest = overhangs.digest()
            if digest in self._seen:
                return Finished()
            self._seen.add(digest)
        if depth >= MAX_DEPTH:
            raise PastLimit(f"its rows have not repeated after {MAX_DEPTH:,} of them", memo=self.save())
        return None

    def _traced(self, layer: Layer) -> tuple[Copy, ...]:
        """The copies of the rectangle that the present row closes. The earlier rows are laid again."""
        assert self._space
        space = Workspace(self._space.most_edges)  # the rows have fitted once, and a trace cannot pause
        self._space = space
        space.cramped_depths = self._cramped_depths
        halvings = self._halvings if self._can_repeat_splits else []

        def next_row_again(row: Row, layer: Layer) -> Row | None:
            for halving in halvings:
                if halving.depth == row.depth:
                    row = Row(row.depth, halves(row.overhangs)[halving.half])
            return next_row(row, layer, space)

        # A finished row takes a quarter of the memory that building it does. So this many edges fill a quarter of the
        # worker's share.
        kept_edges = memory.share() // BUILDING_BYTES
        history = History(RowMoves(self._tiles), layer, self._width, next_row_again, kept_edges)
        (copies,) = history.copies([(self._row.depth, [0] * self._width)])
        return tuple(copies)

    def _splits_on_request(self) -> bool:
        """Only the early rows are split for idle workers.

        If the strip never gets stuck, each part grows again after a split. Parts that were split again and again would
        never have a row that repeats, and so would never end.
        """
        return 2 * self._row.depth <= self._width

    def _split(self, ways: int) -> Split:
        depth = self._row.depth
        parts = []
        for share in shares(self._row.overhangs, ways):
            halvings = self._halvings + [Halving(depth, half) for half in share.choices]
            parts.append(Part(Subproblem(), self._memo(Row(depth, share.overhangs), halvings)))
        return Split(parts)

    def save(self) -> Memo:
        self._space = None  # the memo needs its memory
        return self._memo(self._row, self._halvings)

    def load(self, memo: Memo) -> None:
        notes, (overhangs,) = from_memo(memo)
        self._row = Row(notes["depth"], overhangs)
        self._seen = set(notes["seen"])
        self._cramped_depths = set(notes["cramped"])
        self._can_repeat_splits = notes["halvings"] is not None
        self._halvings = [Halving(*pair) for pair in notes["halvings"] or ()]

    def _memo(self, row: Row, halvings: list[Halving]) -> Memo:
        notes = {
            "depth": row.depth,
            "seen": sorted(self._seen),
            "cramped": sorted(self._cramped_depths),
            "halvings": halvings if self._can_repeat_splits else None,
        }
        return to_memo(notes, [row.overhangs])
