"""Report how far a publication has come. A publication that ends quickly prints nothing."""

import time
from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")

SECONDS = 2.0  # the least time before the first line, and between two lines


class Progress:
    def __init__(self, say: Callable[[str], None]) -> None:
        self.say = say
        self._last = time.monotonic()

    def stage(self, words: str) -> None:
        if time.monotonic() - self._last >= SECONDS:
            self._last = time.monotonic()
            self.say(words)

    def through(self, words: str, pieces: Collection[T]) -> Iterator[T]:
        for done, piece in enumerate(pieces):
            self.stage(f"{words}: {done:,} of {len(pieces):,} pieces")
            yield piece
