"""Ctrl-C, SIGTERM and SIGHUP."""

import signal
import threading
from typing import Any


class Interrupted(KeyboardInterrupt):
    def __init__(self, number: int) -> None:
        super().__init__()
        self.number = number


class Signals:
    """Until `defer`, the first signal raises `Interrupted`. After it, a signal only sets `number`.

    A run that is starting has nothing to save, and may be deep in a wait. One that is searching stops at a point of its
    own choice, where the ledger is consistent. Later signals do nothing, so they cannot cut the clean-up short.
    """

    def __init__(self) -> None:
        self.number: int | None = None
        self._deferred = False
        self._before: dict[int, Any] = {}

    def __enter__(self) -> "Signals":
        if threading.current_thread() is threading.main_thread():
            self._before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
            if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
                self._before[signal.SIGHUP] = signal.getsignal(signal.SIGHUP)
        for number in self._before:
            signal.signal(number, self._handle)
        return self

    def __exit__(self, *_error: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)

    def defer(self) -> None:
        self._deferred = True

    def _handle(self, number: int, _frame: object) -> None:
        if self.number is None:
            self.number = number
            if not self._deferred:
                raise Interrupted(number)
