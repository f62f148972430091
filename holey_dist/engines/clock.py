"""The user's time limit, and the clock that it is measured by.

A search stops by itself when its turn is over. But a step that cannot pause, such as setting a search up, may overrun
its turn. Such a step must still keep to the user's limit, and this module gives it the means.
"""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from typing import TypeVar

T = TypeVar("T")

GRACE = 0.2  # the seconds that a loop always gets, so that a small question is answered however late it begins
SLICE = 0.05  # the seconds that one call of a kernel should take, since a kernel cannot read the clock

_limit: ContextVar[float] = ContextVar("limit", default=inf)
_uncounted = 0.0  # the seconds that this process has spent on compiling kernels


def now() -> float:
    """Seconds on a clock that stands still while kernels are compiled, since that time is not the search's."""
    return time.monotonic() - _uncounted


def leave_out(seconds: float) -> None:
    """Take the last few seconds off the clock of `now`."""
    global _uncounted
    _uncounted += seconds


class OutOfTime(Exception):
    """The time limit has cut a step short, and the search cannot go on.

    Unlike a `TimeoutError`, it is normally left to the runner, which hands the subproblem back as the task got it. A
    search may catch it only in order to pause at its last finished step.
    """


@contextmanager
def limit(deadline: float) -> Iterator[None]:
    """Limit the enclosed code to a deadline on the clock of `now`. An earlier limit that is in force still holds."""
    token = _limit.set(min(deadline, _limit.get()))
    try:
        yield
    finally:
        _limit.reset(token)


def left() -> float:
    """The seconds that are left until the limit, plus `GRACE`."""
    return max(_limit.get() - now(), 0.0) + GRACE


def is_past_limit() -> bool:
    """Whether the limit has passed, and `GRACE` after it too."""
    return now() > _limit.get() + GRACE


def expect(seconds: float) -> None:
    """Raise `OutOfTime` rather than begin a step of about this length that cannot be stopped."""
    if seconds > left():
        raise OutOfTime


def watched(items: Iterable[T]) -> Iterator[T]:
    """Iterate over the items of a loop that may be long, and raise `OutOfTime` once the limit has passed."""
    return iter(items) if _limit.get() == inf else _until(now() + left(), items)


def _until(deadline: float, items: Iterable[T]) -> Iterator[T]:
    for item in items:
        if now() > deadline:
            raise OutOfTime
        yield item


def slices(first: int, most: int) -> Iterator[int]:
    """Yield the number of steps for each call of a kernel. It grows to `most`, or until a call takes about `SLICE`."""
    steps = first
    while True:
        began = time.monotonic()
        yield steps
        rate = steps / max(time.monotonic() - began, 1e-6)
        steps = max(1, min(4 * steps, most, int(rate * SLICE)))
