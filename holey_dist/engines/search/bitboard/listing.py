"""Listing the tilings of a board: all of them, or one from each class under the board's symmetry."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from holey_dist.engines.clock import watched
from holey_dist.engines.geometry import turned
from holey_dist.engines.search.bitboard.board import BitBoard
from holey_dist.engines.search.bitboard.kernel import DEPTH, EXHAUSTED, FOUND, Search, advance
from holey_dist.pieces.cells import Copy, normalised
from holey_dist.questions.region import Region, Tiles

SLICE = 20_000  # the nodes between two chances to stop


class Symmetries:
    """The turns and flips that map the board onto itself, and that keep the rules for copies.

    Such a turn maps each orientation onto an orientation whose member has the same limits on its number of copies.
    """

    def __init__(self, board: BitBoard, tiles: Tiles, region: Region) -> None:
        size = region.height, region.width
        uses = {shape: tiles.uses and tiles.uses[tiles.owners[o]] for o, shape in enumerate(tiles.orientations)}
        cells = tuple((r, c) for r, row in enumerate(region.rows) for c in range(region.width) if row >> c & 1)
        turns = [
            turn
            for turn in watched(range(1, 8))
            if turned(cells, turn, *size) == cells
            and {normalised(turned(shape, turn, *size)): uses[shape] for shape in uses} == uses
        ]
        self._images = cache(
            lambda placement: [board.placement(turned(board.copy(placement), t, *size)) for t in turns]
        )

    def is_least(self, tiling: list[int]) -> bool:
        """Whether no symmetry maps the tiling to one that sorts before it. That holds for one tiling of each class."""
        own = sorted(tiling)
        return all(own <= sorted(image) for image in zip(*map(self._images, own), strict=True))


def on_board(search: Search) -> list[int]:
    """The placements that the search has chosen."""
    chosen = np.take(search.choices, search.current[: search.tally[DEPTH]])
    return chosen[chosen >= 0].tolist()  # a negative choice leaves a cell empty


def tilings(tiles: Tiles, region: Region, distinct: bool) -> Iterator[tuple[Copy, ...] | None]:
    """Set the search up, and return an iterator over its tilings. It often yields None, so that the caller can stop."""
    board = BitBoard(tiles, region)
    start = board.search((), ())
    if start is None:
        return iter(())
    search, _ = start
    return _tilings(board, search, Symmetries(board, tiles, region) if distinct else None)


def _tilings(board: BitBoard, search: Search, symmetries: Symmetries | None) -> Iterator[tuple[Copy, ...] | None]:
    while True:
        status = advance(search, False, SLICE)
        if status == EXHAUSTED:
            return
        placements = on_board(search)
        if status == FOUND and (not symmetries or symmetries.is_least(placements)):
            yield tuple(sorted(board.copy(image) for placement in placements for image in board.orbit(placement)))
        else:
            yield None
