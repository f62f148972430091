"""A finder for folds whose states multiply. Each row's automaton is cut down to the edges that the most states use.

Here a state is called an *overhang*, as in `sweep/automaton`. Even a small automaton holds up to thousands of times as
many overhangs as a list of its size. An *attempt* lays a fixed number of rows from the wall, and tries each row against
an archive of the earlier ones. If an attempt finds nothing, the next keeps twice as many edges.
"""

from functools import partial

import numpy as np

from holey_dist.engines.engine import Finished, PastLimit, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.automaton.layer import COPY, Layer
from holey_dist.engines.sweep.automaton.meeting import Meeting
from holey_dist.engines.sweep.automaton.operations import UNLIMITED, image
from holey_dist.engines.sweep.automaton.rows import TIDY_EVERY, Clock, Row, next_row
from holey_dist.engines.sweep.automaton.words import TARGET, Automaton, from_memo, to_memo
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import EndlessStrip, Tiles

FIRST_EDGES = 60_000  # the number of edges that a row is cut down to in the first attempt
GROWTH = 2  # the factor by which that number grows from one attempt to the next
MOST_EDGES = 2_000_000  # the limit on that number
UNTIDY_SLACK = 4  # a row that is not due to be minimised may have this many times the edges before it is cut down
ROWS = 400  # the most rows of one attempt
ARCHIVE_EDGES = 20_000_000  # the most edges of all the rows in the archive together
# For each edge of a new row, this many steps are spent on trying the row against the archive. Laying rows and trying
# them then take about equal time.
MEETING_STEPS = 3
MEETING_OVERHEAD = 1000  # the steps that each pair of rows is charged besides its own


class Thinning(Search):
    """A series of attempts.

    A memo holds the current attempt's number of edges and its last row. The archive is not saved, and lasts only while
    the search stays in memory.
    """

    def __init__(self, tiles: Tiles, strip: EndlessStrip) -> None:
        self._tiles = tiles
        self._strip = strip
        self._attempt: _Attempt | None = None  # the first turn begins an attempt, unless a memo has brought one

    def load(self, memo: Memo) -> None:
        (edges, depth), (overhangs,) = from_memo(memo)
        self._attempt = _Attempt(self._tiles, self._strip, edges, Row(depth, overhangs))

    def save(self) -> Memo | None:
        attempt = self._attempt
        return to_memo([attempt.edges, attempt.row.depth], [attempt.row.overhangs]) if attempt else None

    def run(self, turn: Turn) -> Finished | None:
        clock = Clock(turn.seconds)
        attempt = self._attempt = self._attempt or _Attempt(self._tiles, self._strip, FIRST_EDGES)
        while True:
            try:
                goes_on = attempt.lay_row()
                if goes_on:
                    self.steps += attempt.row.overhangs.size
                    if found := attempt.meet_archive():
                        return Finished(found)
            except PastLimit:  # a row, or the search of a gap, is too large. Another attempt has other rows
                goes_on = False
            self.progress = attempt.columns_short
            if not goes_on:
                if attempt.edges * GROWTH > MOST_EDGES:
                    raise PastLimit("thinned automata can get no further", unsuited=True)
                attempt = self._attempt = _Attempt(self._tiles, self._strip, attempt.edges * GROWTH)
            if not clock.allows_a_row():
                return None


class _Attempt:
    """One sweep from the wall, in which each row is cut down to the same number of edges."""

    def __init__(self, tiles: Tiles, strip: EndlessStrip, edges: int, row: Row | None = None) -> None:
        try:
            self._meeting = Meeting(tiles, strip, partial(_next_thinned_row, edges))
        except PastLimit as limit:  # the piece is too scattered for automata, but its states can still be listed
            raise PastLimit(str(limit), unsuited=True) from None
        self.edges = edges
        self.row = row or self._meeting.wall
        # The search for copies between two rows goes from the side wall towards the mirror line. This is the fewest
        # columns by which such a search has fallen short.
        self.columns_short: int | None = None
        self._archive: list[Row] = []  # the newest row comes first
        self._steps_left = 0  # the steps that may be spent on the archive. A debt is carried over to the next row

    def lay_row(self) -> bool:
        """Lay the next row. Returns False if the attempt is over, because it has had all its rows or has died out."""
        row = _next_thinned_row(self.edges, self.row, self._meeting.layer) if self.row.depth < ROWS else None
        if row:
            self.row = row
        return row is not None

    def meet_archive(self) -> tuple[Copy, ...] | None:
        """Try the last row against the rows of the archive, for as long as its steps last."""
        meeting, gap = self._meeting, self._meeting.gap
        upper = meeting.facing(self.row)
        self._steps_left = min(self._steps_left, 0) + MEETING_STEPS * self.row.overhangs.size
        if upper.depth % TIDY_EVERY == 0:
            self._archive.insert(0, upper)
            while sum(row.overhangs.size for row in self._archive) > ARCHIVE_EDGES:
                self._archive.pop()
        for lower in self._archive:
            if self._steps_left > 0 and meeting.area_allows(upper.depth + gap.rows + lower.depth):
                if found := meeting.tiling(upper, gap, lower):
                    return found
                self._steps_left -= gap.steps + MEETING_OVERHEAD
                self.columns_short = min(self.columns_short or meeting.columns, meeting.columns + 1 - gap.furthest)
        return None


def _next_thinned_row(edges: int, row: Row, layer: Layer) -> Row | None:
    following = next_row(row, layer)
    if following is None:
        return None
    most_edges = edges * UNTIDY_SLACK if following.depth % TIDY_EVERY else edges
    if following.overhangs.size <= most_edges:
        return following
    overhangs = thinned(following.overhangs, edges)
    return overhangs and Row(following.depth, overhangs)


def thinned(automaton: Automaton, edges: int) -> Automaton | None:
    """The automaton with only about so many edges: those that the most paths use. None if no whole path is left."""
    paths = _paths_through_edges(automaton)
    is_kept = paths >= np.partition(paths, -edges)[-edges]
    kept_before = np.concatenate([[0], is_kept.cumsum()], dtype=np.int32)
    cut = Automaton(automaton.columns, kept_before[automaton.first], automaton.edges[is_kept])
    return image(cut, COPY, UNLIMITED)  # this drops the edges that no longer lie on a whole path


def _paths_through_edges(automaton: Automaton) -> np.ndarray:
    """For each edge, the number of paths that lead to it, times the number that go on from it."""
    columns, first = automaton.columns, automaton.first
    # For each column: where the edges of each of its nodes begin, and the node of the next column that each leads to.
    bounds = [first[columns[column] : columns[column + 1] + 1] for column in range(automaton.width)]
    targets = [automaton.edges[bound[0] : bound[-1]] & TARGET for bound in bounds]

    paths_from = [np.ones(1)]  # for each node of each column. The last column comes first, until the list is reversed
    for bound, target in zip(reversed(bounds), reversed(targets), strict=True):
        paths_from.append(np.add.reduceat(paths_from[-1][target], bound[:-1] - bound[0]))
    paths_from.reverse()

    paths_to_nodes, through = np.ones(1), []
    for bound, target, paths_beyond in zip(bounds, targets, paths_from[1:], strict=True):
        paths_to_edges = np.repeat(paths_to_nodes, np.diff(bound))
        through.append(paths_to_edges * paths_beyond[target])
        paths_to_nodes = np.bincount(target, paths_to_edges, len(paths_beyond)).astype(float, copy=False)
    return np.concatenate(through)
