"""Simulates a pool of any size on one core.

The tasks really run one after another, but a simulated clock times them as if they ran side by side.
"""

import pickle
import time
from collections import deque
from collections.abc import Callable
from heapq import heapify, heappop, heappush
from itertools import count
from math import inf
from typing import Any, NamedTuple

from holey_dist.campaign.cluster.pool import Pool
from holey_dist.engines import recall

DISPATCH_SECONDS = 0.001  # the time to dispatch one task. A single process hands all tasks to Ray, in turn
LATENCY_SECONDS = 0.002  # the round trip between the driver and a worker
BYTES_A_SECOND = 125e6  # each worker has a link of one gigabit a second, in both directions

Perform = Callable[[Callable[..., Any], tuple[Any, ...], dict[str, Any]], tuple[Any, float]]


def really(function: Callable[..., Any], arguments: tuple[Any, ...], options: dict[str, Any]) -> tuple[Any, float]:
    """A task's result, and how long it took."""
    began = time.monotonic()
    return function(*arguments, **options), time.monotonic() - began


class Started(NamedTuple):
    call: bytes
    given: list[bytes]
    at: float  # the simulated time at which its worker begins it
    seconds: float = 0.0


class SimulatedPool(Pool):
    """A pool with a simulated clock.

    The clock runs while the driver works, and stands still while a task is being run. When the driver waits, the clock
    jumps to the end of the wait.
    """

    def __init__(self, workers: int, perform: Perform = really) -> None:
        super().__init__(workers)
        self._slots = self._free = workers
        self._perform, self._offset = perform, -time.monotonic()
        self._queue: deque[tuple[int, float, bytes, list[bytes]]] = deque()
        self._running: list[tuple[float, int, bytes]] = []
        self._started: dict[int, Started] = {}  # the running tasks, by ticket
        self._kept: dict[int, bytes] = {}
        self._dispatched, self._tickets = 0.0, count()
        self.waited = 0.0  # the simulated seconds for which the driver has waited

    def clock(self) -> float:
        return time.monotonic() + self._offset

    def slots(self) -> int:
        return self._slots

    def _send(self, message: Any) -> None:
        # Pickle the message, so that the driver spends the time that sending it would really take.
        match pickle.loads(pickle.dumps(message)):
            case ("task", ticket, call, given, _):
                self._queue.append((ticket, self.clock(), call, [self._kept[one] for one in given]))
                self._start_tasks(0.0)
            case ("keep", ticket, value):
                self._kept[ticket] = value
            case ("release", ticket):
                del self._kept[ticket]
            case ("recall", ticket, parts) if parts > recall.WHOLE and ticket in self._started:
                # A recall that asks for no split is ignored, and its task runs to the end.
                self._split(ticket, parts)

    def _start_tasks(self, freed: float) -> None:
        began = time.monotonic()
        while self._queue and self._free:
            ticket, sent, call, given = self._queue.popleft()
            self._dispatched = max(self._dispatched, sent, freed) + DISPATCH_SECONDS
            arriving = LATENCY_SECONDS / 2 + (len(call) + sum(map(len, given))) / BYTES_A_SECOND
            self._run(ticket, Started(call, given, self._dispatched + arriving))
            self._free -= 1
        self._offset -= time.monotonic() - began

    def _split(self, ticket: int, parts: int) -> None:
        """Simulate a recall that splits a running task.

        In reality the task has already run to its end. So it is run again, and this time it is recalled at the moment
        at which the driver's message would have reached it.
        """
        task, began = self._started[ticket], time.monotonic()
        age = self.clock() + LATENCY_SECONDS / 2 - task.at
        if age < task.seconds:
            self._running = [entry for entry in self._running if entry[1] != ticket]
            heapify(self._running)
            self._run(ticket, task, parts, recalled_after=age)
            self._offset -= time.monotonic() - began

    def _run(self, ticket: int, task: Started, parts: int = recall.NOT_RECALLED, recalled_after: float = inf) -> None:
        function, arguments, keeps = pickle.loads(task.call)
        recalled_at = time.monotonic() + recalled_after
        with recall.listening(lambda: parts if time.monotonic() >= recalled_at else recall.NOT_RECALLED):
            result, seconds = self._perform(function, arguments, {"given": task.given} if task.given else {})
        result, value = (result, b"") if keeps is None else result
        if keeps:
            self._kept[ticket] = value
        reply = pickle.dumps(result)
        self._started[ticket] = task._replace(seconds=seconds)
        returning = LATENCY_SECONDS / 2 + len(reply) / BYTES_A_SECOND
        heappush(self._running, (task.at + seconds + returning, ticket, reply))

    def wait(self, timeout: float) -> list[tuple[int, object]]:
        pause = min(max(self._running[0][0] - self.clock(), 0.0), timeout) if self._running else timeout
        self._offset, self.waited = self._offset + pause, self.waited + pause
        results: list[tuple[int, object]] = []
        while self._running and self._running[0][0] <= self.clock():
            ended, ticket, reply = heappop(self._running)
            del self._started[ticket]
            results.append((ticket, pickle.loads(reply)))
            self._free += 1
            self._start_tasks(ended)
        return results
