"""How the driver *recalls* a running task: it asks the task to stop early and hand its subproblem back.

Only the tasks of an engine that sets `runs_on` are recalled, since they may go on for up to a minute.

The driver recalls a task in one of two ways. It wants the subproblem *whole* and at once if the run is stopping, or if
the answer has become needless. It wants the subproblem in several parts if workers have become idle.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from holey_dist.engines import clock

NOT_RECALLED, WHOLE = 0, 1  # any greater number asks for that many parts

_request: ContextVar[Callable[[], int]] = ContextVar("request", default=lambda: NOT_RECALLED)


@contextmanager
def listening(request: Callable[[], int]) -> Iterator[None]:
    """The task in the enclosed code learns from `request` in how many parts the driver wants its subproblem back."""
    token = _request.set(request)
    try:
        yield
    finally:
        _request.reset(token)


def parts_wanted() -> int:
    return _request.get()()


def must_pause() -> bool:
    """Whether the search should give up the step that it is in, so that its last finished step can be saved.

    That is so if the driver wants the subproblem back whole, or if the user's time limit has passed.
    """
    return parts_wanted() == WHOLE or clock.is_past_limit()
