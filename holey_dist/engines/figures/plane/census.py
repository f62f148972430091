"""The periods of all the pieces of a box. Each lattice in turn is tried on every piece that has no period yet.

The result is a table: a list of periods, and for each piece the number of its period. docs/certificates.md gives the
format. A memo is the table so far, with the number of lattices that have been tried.
"""

import base64
import time
import zlib
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from holey_dist.certificates.census import entries_of
from holey_dist.certificates.file import evidence_text
from holey_dist.engines.engine import Finished, Search, Turn
from holey_dist.engines.figures.plane.kernel import FOUND, SIDE, search, torus
from holey_dist.engines.figures.plane.lattices import Lattice, lattices, tables
from holey_dist.engines.figures.plane.turning import square_lattices, turning_period
from holey_dist.engines.memo import Memo
from holey_dist.pieces.boxes import Box
from holey_dist.questions.region import FLIP, MIRROR, TRANSPOSE

# A piece with no period within these limits is said to resist. It is better to ask about such a piece alone.
MAX_AREA = 160
NODES = 2000  # the most nodes of the search for one piece on one lattice
MAX_TURNING_AREA = 400
TURNING_SECONDS = 2.0  # the most time of the SAT search for one piece on one lattice
TURN_PER_LISTING = 5  # the first turn lasts at least this many times as long as it took to list the pieces
_TURNS = tuple(range(8))


class _Tilers(NamedTuple):
    """The result of trying one lattice on many pieces."""

    tiles: np.ndarray  # for each piece that was tried, whether it has a period on this lattice
    periods: np.ndarray  # for each piece that has one: its placements, as `turn * area + anchor + 1`


class CensusSearch(Search):
    """The search that fills the table of a box, one lattice at a time."""

    def __init__(self, box: Box) -> None:
        began = time.monotonic()
        self._n = box.n
        self._shapes = box.shapes()
        self._lattices_done = 0
        self._periods: list[list[int]] = []
        self._entries = np.zeros(len(self._shapes), "<u4")  # for each piece, the number of its period from 1, or 0
        self._shortest_turn = TURN_PER_LISTING * (time.monotonic() - began)

    def load(self, memo: Memo) -> None:
        self._lattices_done = memo.notes["done"]
        self._periods = memo.notes["periods"]
        self._entries = entries_of(memo.notes, len(self._shapes)).copy()

    def save(self) -> Memo:
        return Memo(self._table() | {"done": self._lattices_done})

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + max(turn.seconds, self._shortest_turn)
        self._shortest_turn = 0.0
        steps_before = self.steps
        left = np.flatnonzero(self._entries == 0)
        for lattice, find_tilers in islice(_lattices_in_order(self._n), self._lattices_done, None):
            if not len(left):
                break
            if self.steps > steps_before and time.monotonic() >= deadline:
                return None
            tilers = find_tilers(lattice, self._shapes[left])
            self._enter(lattice, left[tilers.tiles], tilers.periods)
            self._lattices_done += 1
            self.steps += len(left)
            left = left[~tilers.tiles]
        return Finished(found=(), evidence=evidence_text(self._table()))

    def _enter(self, lattice: Lattice, pieces: np.ndarray, periods: np.ndarray) -> None:
        """Put each piece's period in the table. Pieces with the same period share one entry."""
        copies = periods.shape[1]
        # Viewed as single values, the rows sort far faster.
        distinct, numbers = np.unique(periods.view(f"V{4 * copies}").ravel(), return_inverse=True)
        self._entries[pieces] = len(self._periods) + 1 + numbers
        for period in distinct.view(np.int32).reshape(-1, copies):
            turns, anchors = np.divmod(period - 1, lattice.height * lattice.width)
            rows, columns = np.divmod(anchors, lattice.width)
            self._periods.append([*lattice, *np.column_stack([turns, rows, columns]).ravel().tolist()])

    def _table(self) -> dict[str, object]:
        entries = base64.b85encode(zlib.compress(self._entries.tobytes())).decode()
        return {"periods": self._periods, "entries": entries}


def _lattices_in_order(n: int) -> Iterator[tuple[Lattice, Callable[[Lattice, np.ndarray], _Tilers]]]:
    """Each lattice to try for pieces of n cells, with the search that tries it."""
    for area in range(n, MAX_AREA + 1, n):
        yield from ((lattice, _tilers) for lattice in lattices(area, _TURNS))
    for area in range(n, MAX_TURNING_AREA + 1, n):
        yield from ((lattice, _turning_tilers) for lattice in square_lattices(area, _TURNS))


def _tilers(lattice: Lattice, shapes: np.ndarray) -> _Tilers:
    """Try a lattice on each of the shapes, with the depth-first kernel."""
    pieces, n = shapes.shape
    verdicts = np.zeros(pieces, np.int8)
    periods = np.zeros((pieces, lattice.height * lattice.width // n), np.int32)
    board = torus(tables(lattice), np.full(len(_TURNS), n))
    orientations = np.array([(0, turn) for turn in _TURNS])
    # A box stores a cell as `16 * row + column`, but the kernel takes it as `SIDE * row + column`.
    cells = (shapes >> 4).astype(np.uint16) * SIDE + (shapes & 15)
    search(board, cells.reshape(pieces, 1, n), orientations, NODES, verdicts, periods)
    tiles = verdicts == FOUND
    return _Tilers(tiles, np.sort(periods[tiles]))


def _turning_tilers(lattice: Lattice, shapes: np.ndarray) -> _Tilers:
    """Try a lattice on each of the shapes, with the SAT search for periods that have a quarter turn."""
    pieces, n = shapes.shape
    periods = np.zeros((pieces, lattice.height * lattice.width // n), np.int32)
    for period, shape in zip(periods, shapes, strict=True):
        cells = np.column_stack(np.divmod(shape.astype(int), 16))
        images = [_turned(cells, turn) for turn in _TURNS]
        if placements := turning_period(images, lattice, time.monotonic() + TURNING_SECONDS, {}):
            period[:] = np.array(placements) + 1
    tiles = periods[:, 0] > 0
    return _Tilers(tiles, periods[tiles])


def _turned(cells: np.ndarray, turn: int) -> np.ndarray:
    """The cells after a turn about the origin."""
    flipped = cells * (-1 if turn & FLIP else 1, -1 if turn & MIRROR else 1)
    return flipped[:, ::-1] if turn & TRANSPOSE else flipped
