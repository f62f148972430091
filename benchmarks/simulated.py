"""A pool of any size on one core: tasks run one after another, and a simulated clock has them run side by side."""

import pickle
import time
from collections import deque
from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from typing import Any

from holey_dist.campaign.cluster.pool import Pool

DISPATCH_SECONDS = 0.001  # of the one process that hands tasks to Ray
LATENCY_SECONDS = 0.002  # there and back
BYTES_A_SECOND = 125e6  # to or from a worker: a gigabit for each

Perform = Callable[[Callable[..., Any], tuple[Any, ...], dict[str, Any]], tuple[Any, float]]


def really(function: Callable[..., Any], arguments: tuple[Any, ...], options: dict[str, Any]) -> tuple[Any, float]:
    """A task's result, and how long it took."""
    began = time.monotonic()
    return function(*arguments, **options), time.monotonic() - began


class SimulatedPool(Pool):
    """The clock runs while the driver works, stands while a task is run, and jumps over the driver's waits."""

    def __init__(self, workers: int, perform: Perform = really) -> None:
        super().__init__(workers)
        self._slots = self._free = workers
        self._perform, self._offset = perform, -time.monotonic()
        self._queue: deque[tuple[int, float, bytes, list[bytes]]] = deque()
        self._running: list[tuple[float, int, bytes]] = []
        self._kept: dict[int, bytes] = {}
        self._dispatched, self._tickets = 0.0, count()
        self.waited = 0.0  # by the driver

    def clock(self) -> float:
        return time.monotonic() + self._offset

    def slots(self) -> int:
        return self._slots

    def _send(self, message: Any) -> None:
        match pickle.loads(pickle.dumps(message)):  # the driver pays for what it puts on the line
            case ("task", ticket, call, given, _):
                self._queue.append((ticket, self.clock(), call, [self._kept[one] for one in given]))
                self._start_tasks(0.0)
            case ("keep", ticket, value):
                self._kept[ticket] = value
            case ("release", ticket):
                del self._kept[ticket]

    def _start_tasks(self, freed: float) -> None:
        began = time.monotonic()
        while self._queue and self._free:
            ticket, sent, call, given = self._queue.popleft()
            function, arguments, keeps = pickle.loads(call)
            result, seconds = self._perform(function, arguments, {"given": given} if given else {})
            result, value = (result, b"") if keeps is None else result
            if keeps:
                self._kept[ticket] = value
            reply = pickle.dumps(result)
            self._dispatched = max(self._dispatched, sent, freed) + DISPATCH_SECONDS
            moving = (len(call) + len(reply) + sum(map(len, given))) / BYTES_A_SECOND
            heappush(self._running, (self._dispatched + LATENCY_SECONDS + moving + seconds, ticket, reply))
            self._free -= 1
        self._offset -= time.monotonic() - began

    def wait(self, timeout: float) -> list[tuple[int, object]]:
        pause = min(max(self._running[0][0] - self.clock(), 0.0), timeout) if self._running else timeout
        self._offset, self.waited = self._offset + pause, self.waited + pause
        results: list[tuple[int, object]] = []
        while self._running and self._running[0][0] <= self.clock():
            ended, ticket, reply = heappop(self._running)
            results.append((ticket, pickle.loads(reply)))
            self._free += 1
            self._start_tasks(ended)
        return results
