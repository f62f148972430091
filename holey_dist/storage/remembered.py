"""Tables that this machine has worked out from some files, kept for as long as neither the files nor holey change.

Checking thousands of certificates takes seconds, and a notebook loads the same results again and again. A kept table is
used only if every byte under its paths is what it was when they were checked. So it is just the table that checking
them again would give. Nothing but `holey_dist.load` uses these tables.
"""

import hashlib
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import pyarrow as pa

from holey_dist.errors import Failure
from holey_dist.storage.store import Store
from holey_dist.version import fingerprint

LEAST_SECONDS = 1.0  # a table that is worked out faster than this is not kept
MAX_BYTES = 256 << 20  # nor is one of larger files, such as the open work of a run, which a report never reads
_SEAL_BYTES = hashlib.sha256().digest_size


def remembered_table(paths: Sequence[str], settings: str, work_out: Callable[[], pa.Table]) -> pa.Table:
    """The table that `work_out` makes from the files under these paths. `settings` is all else that it depends on."""
    digest = _digest_of(paths)
    if digest is None:
        return work_out()
    # Each request has one file, which a newer table replaces. Its seal ties the table to the files and to the code.
    request = repr(([os.path.abspath(os.path.expanduser(path)) for path in paths], settings)).encode()
    folder, name = _folder(), f"{hashlib.sha256(request).hexdigest()[:32]}.table"

    def seal(body: bytes) -> bytes:
        return hashlib.sha256(request + fingerprint().encode() + digest + body).digest()

    with suppress(Failure):
        data = folder.read(name) or b""
        if data[:_SEAL_BYTES] == seal(body := data[_SEAL_BYTES:]):
            return pa.ipc.open_stream(body).read_all()
    began = time.monotonic()
    table = work_out()
    if time.monotonic() - began >= LEAST_SECONDS and _digest_of(paths) == digest:  # a run may have written meanwhile
        with suppress(Failure):  # the folder may be read-only
            body = _to_bytes(table)
            folder.write(name, seal(body) + body)
    return table


def _folder() -> Store:
    return Store.of(os.path.join(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "holey"))


def _to_bytes(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as stream:
        stream.write_table(table)
    return sink.getvalue().to_pybytes()


def _digest_of(paths: Sequence[str]) -> bytes | None:
    """A digest of all names and bytes under the paths. None unless they are plain files and folders on this machine."""
    if any(path in ("", "-") or "://" in path for path in paths):
        return None
    try:
        entries = [Path(path).expanduser().resolve() for path in paths]
        size = 0
        for entry in entries:  # the list grows as it is read
            if entry.is_symlink() or not (entry.is_dir() or entry.is_file()):
                return None
            if entry.is_dir():
                entries += sorted(entry.iterdir())
            elif (size := size + entry.stat().st_size) > MAX_BYTES:
                return None
        contents = [hashlib.sha256(entry.read_bytes()).digest() if entry.is_file() else None for entry in entries]
    except (OSError, ValueError, RuntimeError):  # the reader will say what is wrong
        return None
    return hashlib.sha256(repr((entries, contents)).encode()).digest()
