"""One writer at a time: a lock on a disk, and a lease where there are no locks."""

import fcntl
import os
import secrets
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from holey_dist.errors import Failure
from holey_dist.storage.store import Store, make_folder

LOCK, LEASE = "lock", "lease"
LEASE_SECONDS = 15.0
_RENEWALS = 8  # within the term of a lease
_LEASE_BYTES = 256  # always the same, because a reader asks for the size and the content in two requests


class Lock(Protocol):
    def confirm(self) -> None:
        """Raise `Failure` unless this is still the only writer."""

    def release(self) -> None: ...


def acquire(store: Store, say: Callable[[str], None]) -> Lock:
    return DiskLock(store) if store.on_disk else Lease(store, say)


def writer(store: Store) -> str | None:
    """Who is writing to the folder now, if anyone."""
    if store.on_disk:
        with suppress(OSError), open(store.path(LOCK), "rb") as file:
            return None if _try_lock(file.fileno(), fcntl.LOCK_SH) else _holder(file.read())
        return None
    info = store.entries().get(LEASE)
    fresh = info is not None and time.time() - info.mtime_ns / 1e9 < LEASE_SECONDS
    return _holder(store.read(LEASE)) if fresh else None


class DiskLock:
    """The kernel drops the lock with its process, so a dead writer leaves nothing to clean."""

    def __init__(self, store: Store) -> None:
        self._store = store
        try:
            make_folder(store.root)
            self._descriptor = os.open(store.path(LOCK), os.O_RDWR | os.O_CREAT, 0o666)
            for _ in range(10):  # `holey status` holds the lock for an instant
                if _try_lock(self._descriptor, fcntl.LOCK_EX):
                    break
                time.sleep(0.05)
            else:
                os.close(self._descriptor)
                raise _in_use(store, store.read(LOCK))
        except OSError as error:
            raise Failure(f"cannot write to {store.label}: {error.strerror}") from None
        with suppress(OSError):  # the name only improves a message
            os.ftruncate(self._descriptor, 0)
            os.write(self._descriptor, _this_process().encode())

    def confirm(self) -> None:
        with suppress(OSError):
            if os.path.samestat(os.fstat(self._descriptor), os.stat(self._store.path(LOCK))):
                return
        raise Failure(f"{self._store.show(LOCK)} was removed under the run, so another may be writing; stopping")

    def release(self) -> None:
        os.close(self._descriptor)


class Lease:
    """A file that its holder keeps rewriting. One that stays the same for a term is dead: no clocks need agree."""

    def __init__(self, store: Store, say: Callable[[str], None]) -> None:
        self._store, self._token = store, secrets.token_hex(16).encode()
        if (held := store.read(LEASE)) is not None:
            say(f"{_holder(held)} holds the lease on {store.label}; waiting up to {LEASE_SECONDS:g} s for it to lapse")
            self._outwait(held)
        self._renew()
        time.sleep(LEASE_SECONDS / _RENEWALS / 2)  # of two who write at once, both then read the later one's lease
        if not (held := store.read(LEASE) or b"").startswith(self._token):
            raise _in_use(store, held)
        self._released = threading.Event()
        self._thread = threading.Thread(target=self._keep, daemon=True)
        self._thread.start()

    def confirm(self) -> None:
        if not (held := self._store.read(LEASE) or b"").startswith(self._token):
            raise Failure(f"the lease on {self._store.label} has passed to {_holder(held)}; stopping")

    def release(self) -> None:
        self._released.set()
        self._thread.join(0.5)
        with suppress(Failure):  # then it lapses
            self.confirm()
            self._store.delete(LEASE)

    def _outwait(self, held: bytes) -> None:
        end = time.monotonic() + LEASE_SECONDS
        while time.monotonic() < end:
            time.sleep(LEASE_SECONDS / _RENEWALS / 4)
            if (now := self._store.read(LEASE)) is None:
                return
            if now != held:
                raise _in_use(self._store, now)

    def _renew(self) -> None:
        lease = b"%s %d\n%s" % (self._token, time.time_ns(), _this_process().encode())
        self._store.write(LEASE, lease[:_LEASE_BYTES].ljust(_LEASE_BYTES))

    def _keep(self) -> None:
        while not self._released.wait(LEASE_SECONDS / _RENEWALS):
            with suppress(Failure):  # the next checkpoint reports a lease that is lost
                self.confirm()
                self._renew()


def _try_lock(descriptor: int, mode: int) -> bool:
    try:
        fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _this_process() -> str:
    return f"process {os.getpid()} on {socket.gethostname()}"


def _holder(content: bytes | None) -> str:
    name = (content or b"").decode(errors="replace").rpartition("\n")[2].strip()[:100]
    return name if name and name.isprintable() else "another process"


def _in_use(store: Store, content: bytes | None) -> Failure:
    return Failure(f"{store.label} is in use by another run ({_holder(content)}); a folder has one writer at a time")
