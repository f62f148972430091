"""The arrays in which automata are built, and the limits on their size.

The operating system clears each page of a new array when it is first touched. A sweep avoids that cost by building all
its rows in the same arrays.
"""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from holey_dist.engines.engine import PastLimit

ROUTINE_EDGES = 12_000_000  # room for this many edges, which take about 400 MB, is granted without asking the system
SLICE_EDGES = 2_000_000  # a kernel is given about this many edges in one call, since it cannot pause


class OutOfRoom(PastLimit):
    """An automaton does not fit in the memory that its workspace may take."""


class Paused(Exception):
    """An operation was given up between two calls of its kernel. The automaton that it was reading is unchanged."""


class Workspace:
    def __init__(
        self, most_edges: int, affordable_edges: Callable[[], int] | None = None, must_pause: Callable[[], bool] = bool
    ) -> None:
        """`most_edges` is a fixed limit on a row, which is the same on every machine.

        `affordable_edges` tells how many edges the memory has room for. It is called once, when a row first gets large.
        """
        self.most_edges = most_edges
        # The rows that were not minimised for lack of memory. A sweep that is repeated with the same set gets the same
        # arrays on any machine.
        self.cramped_depths: set[int] = set()
        self._affordable_edges = affordable_edges
        self._must_pause = must_pause
        self._arrays: dict[str, np.ndarray] = {}

    def grant(self, room: int) -> int:
        """The number of edges that an operation may build, when it has asked for `room` edges."""
        if room <= ROUTINE_EDGES or not self._affordable_edges:
            return room
        return min(room, self._capacity)

    def array(self, name: str, length: int) -> np.ndarray:
        """An array of int32 with arbitrary contents. It shares its memory with the earlier arrays of this name."""
        if name not in self._arrays or len(self._arrays[name]) < length:
            self._arrays.pop(name, None)
            # Only the pages that are touched take memory. So a large array is made long enough for all later rows.
            is_large = self._affordable_edges and length > ROUTINE_EDGES
            spare_ends = 4  # some arrays have a few more entries than the automaton has edges
            reserved = max(length, self._capacity + spare_ends) if is_large else length
            self._arrays[name] = np.empty(reserved, np.int32)
        return self._arrays[name][:length]

    def slices(self, width: int, edges: int, backwards: bool = False) -> Iterator[tuple[int, int]]:
        """The ranges of columns for each call of a kernel, on an automaton of this size. May raise `Paused`."""
        step = max(1, width * SLICE_EDGES // max(edges, 1))
        lows = range(0, width, step)
        for calls, low in enumerate(reversed(lows) if backwards else lows):
            if calls and self._must_pause():
                raise Paused
            yield low, min(low + step, width)

    @cached_property
    def _capacity(self) -> int:
        assert self._affordable_edges
        return max(ROUTINE_EDGES, min(self.most_edges, self._affordable_edges()))
