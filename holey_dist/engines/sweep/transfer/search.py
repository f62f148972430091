"""The searches on the graph of an endless strip. Each lists the strip's states first."""

import time
from math import inf

from holey_dist.engines.engine import Finished, Glimpse, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.transfer.layers import Counts
from holey_dist.engines.sweep.transfer.orbits import MeanCount
from holey_dist.engines.sweep.transfer.strip import Listing, Strip
from holey_dist.engines.sweep.transfer.terms import Terms
from holey_dist.questions.region import ALL_WALLS, Region, Tiles

# No memo holds a listing, so one that is paused is lost if the next task goes to another worker. A task of at least
# this many seconds therefore lists all the states, however long that takes.
LONG_TASK_SECONDS = 2.0


class _OnStrip(Search):
    def __init__(self, tiles: Tiles, width: int, open_side: bool = False) -> None:
        self._tiles = tiles
        self._width = width
        self._open_side = open_side
        self._listing: Listing | None = None
        self._strip: Strip | None = None
        self._listed_before = False  # an earlier task has listed the states, so it is known that they fit

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        if self._strip is None:
            listing = self._listing or Listing(self._tiles, self._width, self._open_side)
            self._listing = listing
            must_finish = self._listed_before or turn.seconds >= LONG_TASK_SECONDS
            complete = listing.run(inf if must_finish else deadline)
            self.steps = sum(listing.expanded)
            if not complete:
                return None
            self._strip = Strip(listing)
            self._listing = None
        return self._answer(self._strip, deadline)

    def _answer(self, strip: Strip, deadline: float) -> Finished | None:
        raise NotImplementedError


class WallSearch(_OnStrip):
    """Whether a wall of some depth can close at a length that is no multiple of the step."""

    def __init__(self, tiles: Tiles, depth: int, step: int) -> None:
        super().__init__(tiles, depth, open_side=True)
        self._step = step

    def _answer(self, strip: Strip, deadline: float) -> Finished:
        return Finished() if strip.period % self._step == 0 else Finished(found=())


class HeightsSearch(_OnStrip):
    """The lowest rectangle of a width whose height is no multiple of the step."""

    def __init__(self, tiles: Tiles, width: int, step: int) -> None:
        super().__init__(tiles, width)
        self._step = step

    def _answer(self, strip: Strip, deadline: float) -> Finished:
        if strip.period % self._step == 0:
            return Finished()
        counts = Counts.at_start(strip.sizes[0])
        height = 1
        while not (strip.lay_row(counts) and height % self._step):
            height += 1
        # The strip's graph holds no copies, so the tiling comes from a count of that one rectangle.
        board = Region(Region.box(height, self._width), ALL_WALLS)
        trivial_group = (0,)
        finished = MeanCount(self._tiles, board, [(trivial_group, 1)]).run(Turn(inf))
        assert finished and finished.found
        return Finished(finished.found)


class TermsSearch(_OnStrip):
    """The counts of a width at the first so many heights."""

    def __init__(self, tiles: Tiles, width: int, number: int) -> None:
        super().__init__(tiles, width)
        self._number = number
        self._terms: Terms | None = None

    def _answer(self, strip: Strip, deadline: float) -> Finished | None:
        terms = self._terms or Terms.at_start(strip)
        self._terms = terms
        complete = terms.prove(strip, deadline) and terms.extend(strip, self._number, deadline)
        self.progress = min(len(terms.known) - 1, self._number)
        if not complete:
            return None
        series = terms.series(self._number)
        return Finished(() if any(series.terms) else None, evidence=series.evidence)

    def save(self) -> Memo | None:
        return self._terms.to_memo() if self._terms else None

    def load(self, memo: Memo) -> None:
        self._terms = Terms.from_memo(memo)
        self._listed_before = True

    def glimpse(self) -> Glimpse:
        return Glimpse(terms=tuple(self._terms.known[1 : self._number + 1]) if self._terms else ())
