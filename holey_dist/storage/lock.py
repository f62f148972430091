"""Every folder has one writer at a time.

On a disk of this machine the writer holds a `flock`. Object storage has no locks, and a shared file system may grant
one on each host separately, so there the writer holds a *lease*: a file that it keeps rewriting.
"""

import errno
import fcntl
import os
import secrets
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, Protocol

import psutil

from holey_dist.errors import Failure
from holey_dist.storage.store import Store, make_folder

LEASE_SECONDS = 15.0
# On any other file system, such as NFS or Lustre, `flock` may be refused, or granted on each host separately.
_LOCAL = {"apfs", "btrfs", "ext2", "ext3", "ext4", "f2fs", "hfs", "overlay", "ramfs", "tmpfs", "xfs", "zfs"}
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, 524)  # the last is the kernel's ENOTSUPP, from Cray's DVS
_RENEWALS = 8  # how often a lease is rewritten within LEASE_SECONDS
# Every lease is padded to this size, because a reader asks for the size and the content in two requests.
_LEASE_BYTES = 256


class LockFiles(NamedTuple):
    """The names of the files that show who is writing to a folder."""

    lock: str
    lease: str
    writer: str  # what messages call the process that writes
    remove_lock: bool  # whether the writer removes the lock's file when it has finished. It always removes a lease


RUN_FILES = LockFiles("lock", "lease", "run", remove_lock=False)
# A folder of output is shared with the user's own files, and is often committed or served as it is.
OUTPUT_FILES = LockFiles(".holey-lock", ".holey-lease", "command", remove_lock=True)


class InUse(Failure):
    """Another process is writing to the folder."""

    def __init__(self, store: Store, files: LockFiles, content: bytes | None) -> None:
        other = f"another {files.writer} ({_holder(content)})"
        super().__init__(f"{store.label} is in use by {other}; a folder has one writer at a time")


class Lock(Protocol):
    def confirm(self) -> None:
        """Raise `Failure` unless this process is still the only writer."""

    def release(self) -> None: ...


def acquire(store: Store, say: Callable[[str], None], files: LockFiles = RUN_FILES) -> Lock:
    """Become the folder's writer, or raise `InUse`."""
    if not store.on_disk:
        return Lease(store, say, files)
    # A lease on a local disk shows that another host reaches the disk too, as the clients of a file server do.
    if _is_local(store.root) and files.lease not in store.entries():
        with suppress(_NoLocks):
            return DiskLock(store, files)
    lease = Lease(store, say, files)
    try:
        # NFSv3 keeps a dead host's lock for ever. Deleting the file lets us lock a new one.
        if lease.lapsed:
            store.delete(files.lock)
        return LeaseAndLock(lease, DiskLock(store, files))
    except _NoLocks:
        return lease
    except BaseException:
        lease.release()
        raise


@contextmanager
def writing_output(store: Store, say: Callable[[str], None]) -> Iterator[Lock]:
    """Be the writer of a folder of output, such as a published one. Wait for any other writer to finish first."""
    is_new = store.on_disk and not os.path.exists(store.root)
    waiting = False
    while True:
        try:
            lock = acquire(store, (lambda _message: None) if waiting else say, OUTPUT_FILES)
            break
        except InUse as refusal:
            if not waiting:
                say(f"{refusal}, so this command waits for its turn")
            waiting = True
    try:
        yield lock
    finally:
        lock.release()
        if is_new:
            with suppress(OSError):
                os.rmdir(store.root)  # this succeeds only if the command has failed before it wrote anything


def writer(store: Store) -> str | None:
    """The process that is writing to this run folder now, if there is one."""
    if lease := store.entries().get(RUN_FILES.lease):
        age = time.time() - lease.mtime_ns / 1e9
        return _holder(store.read(RUN_FILES.lease)) if age < LEASE_SECONDS else None
    if store.on_disk:
        with suppress(OSError), open(store.path(RUN_FILES.lock), "rb") as file:
            if not _try_lock(file.fileno(), fcntl.LOCK_SH):
                return _holder(file.read())
    return None


def _is_local(path: str) -> bool:
    """Whether the path is on a disk of this machine, where `flock` can be trusted."""
    path = os.path.realpath(path)
    above = [
        mount
        for mount in psutil.disk_partitions(all=True)
        if os.path.commonpath([path, "/" + mount.mountpoint.lstrip("/")]) == mount.mountpoint
    ]
    # The deepest mount holds the path. Of two mounts on one folder, the later hides the earlier.
    deepest = max(reversed(above), key=lambda mount: len(mount.mountpoint), default=None)
    return deepest is not None and deepest.fstype in _LOCAL


class _NoLocks(Exception):
    """The file system has no `flock`."""


class LeaseAndLock:
    """A lease and a `flock` together.

    The lease keeps out writers on other hosts. The `flock` keeps out writers for whom the disk is a local one.
    """

    def __init__(self, *locks: Lock) -> None:
        self._locks = locks

    def confirm(self) -> None:
        for lock in self._locks:
            lock.confirm()

    def release(self) -> None:
        for lock in reversed(self._locks):
            lock.release()


class DiskLock:
    """A `flock` on a file. The kernel drops it with its process, so a dead writer keeps nobody out."""

    def __init__(self, store: Store, files: LockFiles) -> None:
        self._store = store
        self._files = files
        self._path = store.path(files.lock)
        try:
            self._take()
        except OSError as error:
            raise Failure(f"cannot write to {store.label}: {error.strerror}") from None
        with suppress(OSError):  # the name of the process only improves a message
            os.ftruncate(self._descriptor, 0)
            os.write(self._descriptor, _this_process().encode())

    def _take(self) -> None:
        for _ in range(10):  # try several times, since `holey status` holds the lock for an instant
            make_folder(self._store.root)
            self._descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT, 0o666)
            try:
                # The last writer may have removed the file since it was opened here. A lock on it would be void.
                if _try_lock(self._descriptor, fcntl.LOCK_EX) and self._file_is_in_place():
                    return
            except OSError as error:
                self.release()
                if error.errno in _NO_LOCKS:
                    raise _NoLocks from None
                raise
            os.close(self._descriptor)
            time.sleep(0.05)
        raise InUse(self._store, self._files, self._store.read(self._files.lock))

    def _file_is_in_place(self) -> bool:
        try:
            return os.path.samestat(os.fstat(self._descriptor), os.stat(self._path))
        except OSError:
            return False

    def confirm(self) -> None:
        if not self._file_is_in_place():
            name = self._store.show(self._files.lock)
            raise Failure(f"{name} was removed while it was held, so another process may be writing; stopping")

    def release(self) -> None:
        if self._files.remove_lock and self._file_is_in_place():
            with suppress(OSError):
                os.unlink(self._path)
        os.close(self._descriptor)


class Lease:
    """A file that its holder keeps rewriting. If it stays the same for a whole term, its holder is taken for dead.

    Each process times the term on its own clock, so no clocks need agree.
    """

    def __init__(self, store: Store, say: Callable[[str], None], files: LockFiles = RUN_FILES) -> None:
        self._store = store
        self._files = files
        self._name = files.lease
        self._token = secrets.token_hex(16).encode()
        # This keeps the process from renewing the lease while it reads it. On GCS, a read fails if its object is
        # replaced meanwhile.
        self._mutex = threading.RLock()
        self.lapsed = False  # whether the previous writer died and left its lease behind
        if (held := store.read(self._name)) is not None:
            say(f"{_holder(held)} holds the lease on {store.label}; waiting up to {LEASE_SECONDS:g} s for it to lapse")
            self._wait_for_lapse(held)
        self._renew()
        # Wait before reading the lease back. If two processes have written at once, both then read the later lease, and
        # only its writer goes on.
        time.sleep(LEASE_SECONDS / _RENEWALS / 2)
        held = store.read(self._name) or b""
        if not held.startswith(self._token):
            raise InUse(store, files, held)
        self._released = threading.Event()
        self._thread = threading.Thread(target=self._keep_renewing, daemon=True)
        self._thread.start()

    def confirm(self) -> None:
        with self._mutex:
            held = self._store.read(self._name) or b""
        if not held.startswith(self._token):
            raise Failure(f"the lease on {self._store.label} has passed to {_holder(held)}; stopping")

    def release(self) -> None:
        self._released.set()
        self._thread.join(0.5)
        with suppress(Failure):  # a lease that cannot be removed will lapse
            self.confirm()
            self._store.delete(self._name)

    def _wait_for_lapse(self, held: bytes) -> None:
        end = time.monotonic() + LEASE_SECONDS
        while time.monotonic() < end:
            time.sleep(LEASE_SECONDS / _RENEWALS / 4)
            now = self._store.read(self._name)
            if now is None:
                return
            if now != held:
                raise InUse(self._store, self._files, now)
        self.lapsed = True

    def _renew(self) -> None:
        lease = b"%s %d\n%s" % (self._token, time.time_ns(), _this_process().encode())
        self._store.write(self._name, lease[:_LEASE_BYTES].ljust(_LEASE_BYTES))

    def _keep_renewing(self) -> None:
        while not self._released.wait(LEASE_SECONDS / _RENEWALS):
            with suppress(Failure), self._mutex:  # the writer's next `confirm` reports a lease that is lost
                self.confirm()
                if not self._released.is_set():  # a renewal would bring back a lease that has been given up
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
    """The process that the last line of a lock or a lease names."""
    name = (content or b"").decode(errors="replace").rpartition("\n")[2].strip()[:100]
    return name if name and name.isprintable() else "another process"
