"""The user's time limit. A step that cannot be resumed, such as setting up, may overrun its turn but not this."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from typing import TypeVar

T = TypeVar("T")

GRACE = 0.2  # seconds that a loop always gets, so that a small question is answered however late it begins
SLICE = 0.05  # seconds in a kernel, which cannot read the clock

_limit: ContextVar[float] = ContextVar("limit", default=inf)


class OutOfTime(Exception):
    """The search is in no state to go on. Unlike a `TimeoutError`, no engine catches it."""


@contextmanager
def limit(deadline: float) -> Iterator[None]:
    """The deadline is a time of `time.monotonic`."""
    token = _limit.set(deadline)
    try:
        yield
    finally:
        _limit.reset(token)


def left() -> float:
    """Seconds until the limit, with the grace."""
    return max(_limit.get() - time.monotonic(), 0.0) + GRACE


def expect(seconds: float) -> None:
    """Raise `OutOfTime` rather than begin a step of about this length that cannot be stopped."""
    if seconds > left():
        raise OutOfTime


def watched(items: Iterable[T]) -> Iterator[T]:
    """The items of a loop that may be long. Raises `OutOfTime` past the limit."""
    return iter(items) if _limit.get() == inf else _until(time.monotonic() + left(), items)


def _until(deadline: float, items: Iterable[T]) -> Iterator[T]:
    for item in items:
        if time.monotonic() > deadline:
            raise OutOfTime
        yield item


def slices(first: int, most: int) -> Iterator[int]:
    """The steps to ask of a kernel at each call. They grow to `most`, or until a call takes about `SLICE`."""
    steps = first
    while True:
        began = time.monotonic()
        yield steps
        rate = steps / max(time.monotonic() - began, 1e-6)
        steps = max(1, min(4 * steps, most, int(rate * SLICE)))
