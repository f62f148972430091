"""Workers for the driver, on an embedded Ray or on a cluster.

Ray runs in a child process, and never in the driver: Ray ends a process whose head has died, takes over
signals, and reads its settings once per process. So the driver outlives any failure of Ray and can still checkpoint.
"""

import os
import pickle
import re
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from multiprocessing import Pipe
from pathlib import Path

from holey_dist.campaign.cluster import session
from holey_dist.campaign.cluster.settings import ray_environment
from holey_dist.campaign.loop.executor import Executor, Lost
from holey_dist.errors import BadInput, Failure

_EXIT_SECONDS = 1.0  # how long the Ray process may take to end its session, before the driver ends it
_CONNECT_SECONDS = 10.0
# How often to try starting an embedded Ray. On a busy machine, Ray gives up on its own agents if they are slow to load.
_STARTS = 3
# The longest path of a temporary folder that Ray can use. Ray adds 80 characters to it for its sockets, and the path of
# a socket can have only about 104.
_LONGEST_TEMP = 24


class Pool(Executor):
    """The executor whose workers are Ray's."""

    def __init__(self, workers: int | None = None, address: str | None = None) -> None:
        self._workers = workers
        self._address = address
        self._tickets = count()
        self._slots = 0
        self._ready = False
        self._results: list[tuple[int, object]] = []
        self._notices: list[str] = []
        self._failure: str | None = None

    def __enter__(self) -> "Pool":
        """Returns once an embedded Ray has all its workers, or a cluster is reached."""
        if self._address is not None:
            _check_address(self._address)
        else:
            for _ in range(_STARTS - 1):  # only the failure of the last attempt, below, reaches the user
                with suppress(Failure):
                    return self._start()
        return self._start()

    def _start(self) -> "Pool":
        self._slots = 0
        self._failure = None
        self._notices = []
        temp = tempfile.gettempdir()
        self._folder = tempfile.mkdtemp(prefix="holey-", dir=temp if len(temp) <= _LONGEST_TEMP else "/tmp")
        self._process: subprocess.Popen[bytes] | None = None
        self._connection, far_end = Pipe()
        try:
            with far_end, open(Path(self._folder, "ray.log"), "wb") as log:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", "holey_dist.campaign.cluster.ray_process", str(far_end.fileno())],
                    cwd=self._folder,  # Ray puts this on the workers' import path, so it must hold no user files
                    env=ray_environment(embedded=self._address is None),
                    pass_fds=[far_end.fileno()],
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    # A new session is out of reach of Ctrl-C, and its id marks every process that is ours.
                    start_new_session=True,
                )
            self._send((self._folder, self._workers, self._address))
            while not self._ready:
                self.wait(1.0)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_error: object) -> None:
        self._connection.close()
        if self._process:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_EXIT_SECONDS)
        session.end(self._process.pid if self._process else None, self._folder)
        if self._process:
            self._process.wait()

    def slots(self) -> int:
        self._listen(0)
        return self._slots

    def submit(
        self, function: Callable[..., object], *arguments: object, given: Sequence[int] = (), keeps: bool | None = None
    ) -> int:
        ticket = next(self._tickets)
        call = pickle.dumps((function, arguments, keeps), pickle.HIGHEST_PROTOCOL)
        self._send(("task", ticket, call, given, bool(keeps)))
        return ticket

    def keep(self, value: bytes) -> int:
        ticket = next(self._tickets)
        self._send(("keep", ticket, value))
        return ticket

    def release(self, ticket: int) -> None:
        self._send(("release", ticket))

    def recall(self, ticket: int, parts: int) -> bool:
        self._send(("recall", ticket, parts))
        return True

    def want_more(self) -> None:
        self._send(("more",))

    def wait(self, timeout: float) -> list[tuple[int, object]]:
        self._listen(0 if self._results else timeout)
        results = self._results
        self._results = []
        if self._failure and not results:
            raise Failure(self._failure)
        return results

    def notices(self) -> list[str]:
        notices = self._notices
        self._notices = []
        return notices

    def _send(self, message: object) -> None:
        with suppress(OSError):  # the Ray process is gone, which `wait` will report
            self._connection.send(message)

    def _listen(self, timeout: float) -> None:
        while not self._failure and self._connection.poll(timeout):
            timeout = 0
            try:
                message = self._connection.recv()
            except (EOFError, OSError):
                message = ("failed", self._cause_of_exit())
            match message:
                case ("done", ticket, result):
                    self._results.append((ticket, pickle.loads(result)))
                case ("lost", ticket, reason):
                    self._results.append((ticket, Lost(reason)))
                case ("missed", ticket):
                    self._results.append((ticket, Lost("it has not begun", begun=False)))
                case ("slots", slots):
                    self._slots = slots
                case ("notice", text):
                    self._notices.append(text)
                case ("ready",):
                    self._ready = True
                case ("failed", cause):
                    self._failure = cause

    def _cause_of_exit(self) -> str:
        """The message for the user when the Ray process has ended without saying why."""
        ray = "the embedded Ray" if self._address is None else f"the Ray cluster at {self._address}"
        if self._ready:
            return f"{ray} has gone away; the same command goes on from the last checkpoint"
        lines = []
        with suppress(OSError):
            lines = Path(self._folder, "ray.log").read_text(errors="replace").strip().splitlines()
        return f"cannot use {ray}: {lines[-1][:500] if lines else 'its process was killed'}"


def _check_address(address: str) -> None:
    """Check that something listens at the cluster's address. Ray itself would try a dead address for minutes."""
    if address == "auto":
        address = os.environ.get("RAY_ADDRESS", "")
        if not address or address == "auto":
            return
    parts = re.fullmatch(r"(\[[0-9a-fA-F:.]+\]|[\w-]{1,63}(?:\.[\w-]{1,63})*):([0-9]{1,5})", address)
    if not parts or not 0 < int(parts[2]) < 65536:
        given = "one with credentials" if "@" in address else repr(address)
        raise BadInput(f"the address of a Ray cluster is `auto` or its head's HOST:PORT (often 6379), not {given}")
    try:
        host, port = parts.groups()
        socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
    except OSError as error:
        raise Failure(f"no Ray cluster answers at {address}: {error.strerror or error}") from None
