"""One writer at a time: a lock on a disk of this machine, and a lease wherever locks may not reach every host."""

import errno
import fcntl
import os
import secrets
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

import psutil

from holey_dist.errors import Failure
from holey_dist.storage.store import Store, make_folder

LOCK, LEASE = "lock", "lease"
LEASE_SECONDS = 15.0
# On any other file system, such as NFS or Lustre, `flock` may be refused, or granted on each host separately.
_LOCAL = {"apfs", "btrfs", "ext2", "ext3", "ext4", "f2fs", "hfs", "overlay", "ramfs", "tmpfs", "xfs", "zfs"}
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, 524)  # the last is the kernel's ENOTSUPP, from Cray's DVS
_RENEWALS = 8  # within the term of a lease
_LEASE_BYTES = 256  # always the same, because a reader asks for the size and the content in two requests


class Lock(Protocol):
    def confirm(self) -> None:
        """Raise `Failure` unless this is still the only writer."""

    def release(self) -> None: ...


def acquire(store: Store, say: Callable[[str], None]) -> Lock:
    if not store.on_disk:
        return Lease(store, say)
    # A lease also shows that another host reaches this disk, as the clients of a file server do.
    if _is_local(store.root) and LEASE not in store.entries():
        with suppress(_NoLocks):
            return DiskLock(store)
    lease = Lease(store, say)
    try:
        if lease.lapsed:  # NFSv3 keeps a dead host's lock for good, but not on a new file
            store.delete(LOCK)
        return Both(lease, DiskLock(store))
    except _NoLocks:
        return lease
    except BaseException:
        lease.release()
        raise


def _is_local(path: str) -> bool:
    path = os.path.realpath(path)
    mounts = [
        one
        for one in psutil.disk_partitions(all=True)
        if os.path.commonpath([path, "/" + one.mountpoint.lstrip("/")]) == one.mountpoint
    ]
    return bool(mounts) and max(reversed(mounts), key=lambda one: len(one.mountpoint)).fstype in _LOCAL


def writer(store: Store) -> str | None:
    """Who is writing to the folder now, if anyone."""
    if lease := store.entries().get(LEASE):
        return _holder(store.read(LEASE)) if time.time() - lease.mtime_ns / 1e9 < LEASE_SECONDS else None
    if store.on_disk:
        with suppress(OSError), open(store.path(LOCK), "rb") as file:
            if not _try_lock(file.fileno(), fcntl.LOCK_SH):
                return _holder(file.read())
    return None


class _NoLocks(Exception):
    """The file system has no `flock`."""


class Both:
    """The lease keeps out the runs of other hosts, and the lock those that take this disk for their own."""

    def __init__(self, *locks: Lock) -> None:
        self._locks = locks

    def confirm(self) -> None:
        for lock in self._locks:
            lock.confirm()

    def release(self) -> None:
        for lock in reversed(self._locks):
            lock.release()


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
            if error.errno in _NO_LOCKS and hasattr(self, "_descriptor"):
                os.close(self._descriptor)
                raise _NoLocks from None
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
        self._turn = threading.RLock()  # on GCS, a read fails if the object is replaced under it
        self.lapsed = False  # whether the writer before has died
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
        with self._turn:
            held = self._store.read(LEASE) or b""
        if not held.startswith(self._token):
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
        self.lapsed = True

    def _renew(self) -> None:
        lease = b"%s %d\n%s" % (self._token, time.time_ns(), _this_process().encode())
        self._store.write(LEASE, lease[:_LEASE_BYTES].ljust(_LEASE_BYTES))

    def _keep(self) -> None:
        while not self._released.wait(LEASE_SECONDS / _RENEWALS):
            with suppress(Failure), self._turn:  # the next checkpoint reports a lease that is lost
                self.confirm()
                if not self._released.is_set():  # or it would bring back a lease that has been given up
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
