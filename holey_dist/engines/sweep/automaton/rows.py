"""From one row's set of overhangs to the next."""

import time
from typing import NamedTuple

from holey_dist.engines.engine import PastLimit
from holey_dist.engines.sweep.automaton.layer import Layer
from holey_dist.engines.sweep.automaton.operations import UNLIMITED, image, merged, minimal
from holey_dist.engines.sweep.automaton.words import Automaton
from holey_dist.engines.sweep.automaton.workspace import OutOfRoom, Workspace

# The limit on a row, unless its sweep brings a workspace. It bounds a task's memory, its memo, and the time of one row.
MAX_EDGES = 12_000_000
# An automaton with fewer edges than SMALL may be minimised more often, and one with more than LARGE less often.
SMALL, LARGE = 4096, 1 << 20
BRANCHING = 1.6  # with fewer edges than this for each node, an automaton is mostly chains
TIDY_EVERY = 4  # the rows from one minimisation to the next
MAX_DEPTH = 1024  # the limit on the rows. A strip with cycles of many lengths can take very long to repeat as a whole


class Row(NamedTuple):
    depth: int  # the rows that are full
    overhangs: Automaton


class Clock:
    """The deadline of a turn. A row cannot pause, so one is begun only with 1.5 times the last row's time in hand."""

    def __init__(self, seconds: float) -> None:
        self._last = time.monotonic()
        self._deadline = self._last + seconds

    def allows_a_row(self) -> bool:
        now = time.monotonic()
        last_row_seconds = now - self._last
        self._last = now
        return now + 1.5 * last_row_seconds < self._deadline


def _branches_often(automaton: Automaton) -> bool:
    """Whether the automaton is more than mostly chains of nodes with one edge each.

    A piece with few tilings has automata that are mostly chains. Merging or minimising those saves little.
    """
    return automaton.size > BRANCHING * len(automaton.first)


def _is_due(depth: int, automaton: Automaton) -> bool:
    """Whether to minimise the automaton of this row, which costs as much as laying three rows."""
    if _branches_often(automaton):
        return depth % TIDY_EVERY == 0 or automaton.size < SMALL
    interval = 2 * TIDY_EVERY if automaton.size > LARGE else TIDY_EVERY
    return depth % interval == 0


def next_row(row: Row, layer: Layer, space: Workspace | None = None) -> Row | None:
    """The overhangs once one more row is full, or None if there are none.

    Raises `PastLimit` if they are too many, unless the row is a single word, which could not be split.
    """
    space = space or Workspace(MAX_EDGES)
    depth = row.depth + 1
    before = row.overhangs
    is_single_word = before.size <= before.width
    after = image(before, layer, UNLIMITED if is_single_word else space.most_edges, _branches_often(before), space)
    if after is None:
        return None
    return Row(depth, _tidied(depth, after, space) if _is_due(depth, after) else after)


def _tidied(depth: int, overhangs: Automaton, space: Workspace) -> Automaton:
    """The minimal automaton of the overhangs or, if that is too large, this automaton with its equal nodes merged.

    A nondeterministic automaton gathers many paths for the same overhang, which minimising removes. But if the copies
    along a wall force each other, the deterministic automaton is many times as large. So minimising has a limit.
    """
    if depth not in space.cramped_depths:
        allowed_edges = (2 + depth // 32) * overhangs.size + SMALL
        try:
            return minimal(overhangs, min(allowed_edges, space.most_edges), space)
        except OutOfRoom:
            space.cramped_depths.add(depth)
        except PastLimit:
            pass
    return merged(overhangs, space)


def next_mark(row: Row, mark: Row) -> Row:
    """The row that later rows are compared with.

    The mark moves on at growing intervals, as in Brent's method of finding a cycle.
    """
    return row if row.depth % TIDY_EVERY == 0 and 2 * row.depth >= 3 * mark.depth else mark
