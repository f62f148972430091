"""What runs the loop's tasks: this process, or the pool of Ray workers in `campaign/cluster/pool.py`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

from holey_dist.campaign.loop.tasks import Host
from holey_dist.engines import recall
from holey_dist.engines.runner import WarmSearches
from holey_dist.questions.subproblem import Inquiry

WARM_SEARCHES = 64  # this process runs every task, so each search that it keeps will be used again


def never() -> bool:
    """The `stopped` of a caller that never asks the loop to stop."""
    return False


@dataclass(frozen=True)
class Lost:
    """This replaces a task's result when its worker has died or cannot be reached. The task may have run in part."""

    reason: str
    begun: bool = True  # False if the task never began, because its memos had gone or it was recalled from the queue


class Executor:
    """Runs tasks, and never retries one. Each task has a ticket, which comes back at most once.

    The ticket comes with the task's result, or with `Lost`.
    """

    remote = True  # tasks and their memos travel to other processes, which costs time

    def slots(self) -> int:
        """The number of workers that can be used now. It changes as nodes come and go, and may be 0."""
        raise NotImplementedError

    def submit(
        self, function: Callable[..., Any], *arguments: object, given: Sequence[int] = (), keeps: bool | None = None
    ) -> int:
        """Queue a call of a module-level function for the first free worker, and return its ticket.

        Most calls leave `keeps` as None, and their function returns just its result. A function that also makes a
        large value, a memo, returns the pair of the result and the value. The executor then holds the value under the
        call's ticket if `keeps` is True, and throws it away if `keeps` is False.

        `given` lists the tickets of values that are held. The function gets those that still exist as its argument
        `given`. If none of them exists, the call is lost.
        """
        raise NotImplementedError

    def wait(self, timeout: float) -> list[tuple[int, Any]]:
        """The tickets that have come back, with their results. Raises `Failure` if the executor itself has broken."""
        raise NotImplementedError

    def keep(self, value: bytes) -> int:
        """Hold these bytes for later calls, and return their ticket."""
        raise NotImplementedError

    def release(self, ticket: int) -> None:
        """No later call will be given this ticket."""
        raise NotImplementedError

    def recall(self, ticket: int, parts: int) -> bool:
        """Ask a long task to come back soon, with its subproblem split into `parts`. See `engines/recall.py`.

        The ticket comes back as usual. Returns False if this executor cannot reach a task that it has been given.
        """
        return False

    def forget(self, inquiry: Inquiry) -> None:
        """The inquiry has ended, so any search of it that is still in memory can go."""

    def want_more(self) -> None:
        """Say that more workers would have work. A cluster that can grow may then do so."""

    def notices(self) -> list[str]:
        """What the user should be told, since the last call."""
        return []


class _Call(NamedTuple):
    """A task that waits in the queue of `ThisProcess`."""

    ticket: int
    function: Callable[..., Any]
    arguments: tuple[object, ...]
    options: dict[str, Any]
    keeps: bool | None


class ThisProcess(Executor):
    """One worker, which is the driver itself. It runs a task when the loop waits for it."""

    remote = False

    def __init__(self, stopped: Callable[[], object] = never) -> None:
        """The loop cannot recall a task while this process is running it. So the task itself watches `stopped`."""
        self._stopped = stopped
        self._host = Host(WarmSearches(WARM_SEARCHES))
        self._tickets = count()
        self._queue: list[_Call] = []
        self._kept: dict[int, bytes] = {}

    def slots(self) -> int:
        return 1

    def submit(
        self, function: Callable[..., Any], *arguments: object, given: Sequence[int] = (), keeps: bool | None = None
    ) -> int:
        ticket = next(self._tickets)
        options = {"given": [self._kept[one] for one in given]} if given else {}
        self._queue.append(_Call(ticket, function, arguments, options, keeps))
        return ticket

    def wait(self, timeout: float) -> list[tuple[int, Any]]:
        if not self._queue:
            return []
        ticket, function, arguments, options, keeps = self._queue.pop(0)
        with recall.listening(lambda: recall.WHOLE if self._stopped() else recall.NOT_RECALLED):
            result = function(*arguments, host=self._host, **options)
        if keeps is not None:
            result, value = result
            if keeps:
                self._kept[ticket] = value
        return [(ticket, result)]

    def keep(self, value: bytes) -> int:
        ticket = next(self._tickets)
        self._kept[ticket] = value
        return ticket

    def release(self, ticket: int) -> None:
        del self._kept[ticket]

    def forget(self, inquiry: Inquiry) -> None:
        self._host.warm.forget(inquiry.engine, inquiry.piece, inquiry.question)
