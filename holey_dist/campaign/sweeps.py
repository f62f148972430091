"""The spread sweeps of a run, which share the driver's memory and its time."""

import time
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from holey_dist.campaign.ledger.frontier import Frontier
from holey_dist.campaign.ledger.ledger import Ledger
from holey_dist.questions.subproblem import Inquiry

if TYPE_CHECKING:
    from holey_dist.campaign.levels import Levels

_ENDINGS_AT_ONCE = 4


class Sweeps:
    """Three eighths of the memory budget go to hash tables, and a quarter to the levels that are being ended."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._levels: dict[Inquiry, Levels] = {}  # the least recently used first
        self.ending: dict[Inquiry, Iterator[None]] = {}

    def of(self, frontier: Frontier) -> "Levels":
        """Spreads the frontier's sweep, if it is not spread yet."""
        from holey_dist.campaign.levels import Levels  # which loads numba

        block = self._ledger.memory // 4 // _ENDINGS_AT_ONCE
        levels = self._levels.pop(frontier.inquiry, None) or Levels(frontier, self._ledger.states, block)
        self._levels[frontier.inquiry] = levels
        return levels

    def review(self, frontier: Frontier) -> None:
        """After a change: keep to the budget, and begin to end the level if all of it has been expanded."""
        if not frontier.open and frontier.inquiry not in self.ending:
            self.ending[frontier.inquiry] = self.of(frontier).end_level(self._spare)
        excess = -self._spare()
        for levels in self._levels.values():
            if excess > 0 and levels.memory:
                excess -= levels.memory
                levels.forget()

    def drop(self, inquiry: Inquiry) -> None:
        self._levels.pop(inquiry, None)
        self.ending.pop(inquiry, None)

    def step(self) -> Iterator[tuple[Inquiry, float, bool]]:
        """One short step for each of the first few endings: its inquiry, its time, and whether it was the last."""
        for inquiry in list(islice(self.ending, _ENDINGS_AT_ONCE)):
            if inquiry in self.ending:  # unless the step before has made it moot
                began = time.monotonic()
                if over := next(self.ending[inquiry], True) is True:
                    del self.ending[inquiry]
                yield inquiry, time.monotonic() - began, over

    def _spare(self) -> int:
        return self._ledger.memory * 3 // 8 - sum(levels.memory for levels in self._levels.values())
