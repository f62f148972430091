"""The spread sweeps of a run, which share the driver's memory and its time."""

import time
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from holey_dist.questions.subproblem import Inquiry
from holey_dist.storage.ledger.frontier import Frontier
from holey_dist.storage.ledger.ledger import Ledger

if TYPE_CHECKING:
    from holey_dist.campaign.run.spread_sweep import SpreadSweep

_ENDINGS_AT_ONCE = 4


class SpreadSweeps:
    """Three eighths of the memory budget go to hash tables, and a quarter to the levels that are being ended."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._spread: dict[Inquiry, SpreadSweep] = {}  # the least recently used first
        self.ending: dict[Inquiry, Iterator[None]] = {}

    def of(self, frontier: Frontier, memo: bytes = b"") -> "SpreadSweep":
        """Spreads the frontier's sweep, from this memo, if it is not spread yet."""
        from holey_dist.campaign.run.spread_sweep import SpreadSweep  # which loads numba

        block = self._ledger.memory // 4 // _ENDINGS_AT_ONCE
        spread = self._spread.pop(frontier.inquiry, None) or SpreadSweep(frontier, self._ledger.states, block, memo)
        self._spread[frontier.inquiry] = spread
        return spread

    def review(self, frontier: Frontier) -> None:
        """After a change: keep to the budget, and begin to end the level if all of it has been expanded."""
        if not frontier.open and frontier.inquiry not in self.ending:
            self.ending[frontier.inquiry] = self.of(frontier).end_level(self._spare)
        excess = -self._spare()
        for spread in self._spread.values():
            if excess > 0 and spread.memory:
                excess -= spread.memory
                spread.forget()

    def drop(self, inquiry: Inquiry) -> None:
        self._spread.pop(inquiry, None)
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
        return self._ledger.memory * 3 // 8 - sum(spread.memory for spread in self._spread.values())
