"""What runs on a core of a node.

The class travels by value and imports holey only inside its methods, so that a node with another version, or with
none, can still say so.
"""

import fcntl
import hashlib
import pickle
import socket
import traceback
from contextlib import suppress
from pathlib import Path

import ray


class Worker:
    def introduce(self, version: str, code: str, compile_kernels: bool) -> tuple[str, str, str | None]:
        """The node's id, its name, and why it cannot be used, if so."""
        node = ray.get_runtime_context().get_node_id()
        name = f"{socket.gethostname()} ({ray.util.get_node_ip_address()})"
        try:
            import holey_dist.version as installed
        except ImportError:
            return node, name, f"it has no holey, and this run needs holey {version}"
        if installed.__version__ != version:
            return node, name, f"it has holey {installed.__version__}, and this run needs holey {version}"
        if fingerprint(installed.__file__) != code:
            return node, name, f"its holey {version} has other code than this run's; install the same on every node"
        try:
            if compile_kernels:
                _compile(installed.__file__)
        except Exception as error:
            return node, name, f"its engines do not load ({type(error).__name__}: {error})"
        return node, name, None

    def perform(self, call: bytes) -> tuple[str, bytes | str]:
        """("done", pickled result), ("lost", reason) or ("failed", cause)."""
        from holey_dist.errors import BadInput, Failure

        try:
            function, arguments = pickle.loads(call)
            return "done", pickle.dumps(function(*arguments), pickle.HIGHEST_PROTOCOL)
        except MemoryError:
            return "lost", "ran out of memory"
        except (BadInput, Failure) as error:
            return "failed", str(error)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            return "failed", f"{type(error).__name__}: {error} ({Path(place.filename).name}, line {place.lineno})"


def fingerprint(version_file: str) -> str:
    """Of all the package's code: the engines change between version numbers."""
    digest, package = hashlib.sha256(), Path(version_file).parent
    for source in sorted(package.rglob("[!.]*.py")):
        digest.update(f"{source.relative_to(package)}\0{source.read_text('utf-8', 'replace')}\0".encode())
    return digest.hexdigest()


def _compile(lock_file: str) -> None:
    """The first worker of an installation compiles; the others wait for it, and then read numba's cache."""
    from holey_dist.engines.table import warm_up

    with open(lock_file, "rb") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            with suppress(OSError):  # on a file system without locks, each compiles for itself
                fcntl.flock(lock, fcntl.LOCK_SH)
                fcntl.flock(lock, fcntl.LOCK_UN)
        warm_up()
