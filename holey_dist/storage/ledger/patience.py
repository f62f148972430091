"""Outlasting an outage of the store. The libraries themselves give up within seconds."""

import time
from collections.abc import Callable
from typing import TypeVar

from holey_dist.storage.store import Unreachable

T = TypeVar("T")

OUTAGE_SECONDS = 900.0
PAUSE_SECONDS = 2.0


class Patience:
    """For a store that has answered before, so that a wrong address or key still fails at once."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self._say = say
        self.exhausted: Callable[[], object] = bool  # true once the run must stop, such as after Ctrl-C

    def __call__(self, step: Callable[[], T]) -> T:
        """Repeat a step until the store takes it. Doing a step twice must be harmless."""
        end = None
        while True:
            try:
                return step()
            except Unreachable as error:
                if self.exhausted() or (end is not None and time.monotonic() > end):
                    raise
                if end is None:
                    end = time.monotonic() + OUTAGE_SECONDS
                    self._say(f"{error}; trying again for up to {OUTAGE_SECONDS / 60:g} minutes")
            time.sleep(PAUSE_SECONDS)
