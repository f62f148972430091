"""What runs on a core of a node.

Ray sends this module's code to the node, and the module imports holey only inside its functions. So a node that has
another version of holey, or none, can still say so.
"""

import fcntl
import os
import pickle
import socket
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import ray
from ray.exceptions import RayError

FETCH_SECONDS = 10.0
LISTENER = "listener"  # the name of the worker's second thread, which takes messages while a task runs


class Worker:
    def __init__(self) -> None:
        # The last ticket that was recalled, and in how many parts. A recall may overtake its task, or come after it.
        self._recalled: dict[int, int] = {}

    def introduce(self, version: str, code: str, compile_kernels: bool) -> tuple[str, str, str | None]:
        """The node's id, its name, and the reason why the node cannot be used, or None if it can."""
        node = ray.get_runtime_context().get_node_id()
        name = f"{socket.gethostname()} ({ray.util.get_node_ip_address()})"
        try:
            import holey_dist.version as installed
        except ImportError:
            return node, name, f"it has no holey, and this run needs holey {version}"
        if installed.__version__ != version:
            return node, name, f"it has holey {installed.__version__}, and this run needs holey {version}"
        if installed.fingerprint() != code:
            return node, name, f"its holey {version} has other code than this run's; install the same on every node"
        try:
            if compile_kernels:
                _compile()
        except Exception as error:
            return node, name, f"its engines do not load ({type(error).__name__}: {error})"
        return node, name, None

    @ray.method(concurrency_group=LISTENER)
    def recall(self, ticket: int, parts: int) -> None:
        self._recalled = {ticket: parts}

    @ray.method(num_returns=2)
    def perform(
        self, ticket: int, call: bytes, given: list[Any], workers_on_node: int
    ) -> tuple[tuple[str, bytes | str], bytes | None]:
        """Run one task. Returns a reply for the dispatcher, and the value that the task leaves in the object store.

        The reply is ("done", pickled result), ("missed", ""), ("lost", reason) or ("failed", cause). A task reports the
        errors of its engine in its result. So the last two replies mean that the call could not be loaded, or that its
        result could not be stored.
        """
        from holey_dist.engines import memory, recall

        try:
            function, arguments, keeps = pickle.loads(call)
            values = _fetch(given)
            if given and not values:
                return ("missed", ""), None
            with (
                memory.shared_by(workers_on_node),
                recall.listening(lambda: self._recalled.get(ticket, recall.NOT_RECALLED)),
            ):
                result = function(*arguments, given=values) if given else function(*arguments)
            value = None
            if keeps is not None:  # the function has returned a pair, as `Executor.submit` explains
                result, value = result
            reply = ("done", pickle.dumps(result, pickle.HIGHEST_PROTOCOL))
            return reply, (value if keeps else None)
        except MemoryError:
            return ("lost", "ran out of memory"), None
        except Exception as error:
            from holey_dist.engines.runner import crash

            return ("failed", crash(error).reason), None


def _fetch(references: list[Any]) -> list[bytes]:
    """The values that still exist. A value is lost when the node that made it dies."""
    if not references:
        return []
    values = []
    ready, _ = ray.wait(references, num_returns=len(references), timeout=FETCH_SECONDS)
    for reference in ready:
        with suppress(RayError):
            values.append(ray.get(reference, timeout=FETCH_SECONDS))
    return values


def _compile() -> None:
    """Compile the kernels. The first worker of a host does so, while the others wait and then read numba's cache.

    Each host has its own lock, since a lock on a shared disk might outlive its holder. The file is opened for writing,
    because NFS grants an exclusive lock only then.
    """
    from holey_dist.engines.table import warm_up

    path = Path(tempfile.gettempdir(), f"holey-compiling-{os.getuid()}-{socket.gethostname()}")
    with ExitStack() as stack:
        with suppress(OSError):  # without a lock, each worker compiles for itself
            lock = os.open(path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600)
            stack.callback(os.close, lock)
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:  # another worker is compiling, so wait until it has finished
                fcntl.flock(lock, fcntl.LOCK_SH)
                fcntl.flock(lock, fcntl.LOCK_UN)
        warm_up()
