"""The writer's view of a run folder: files that never change, and the switch from one checkpoint to the next."""

import hashlib
import re
import secrets
import time
from collections.abc import Callable, Iterable
from typing import Any

import pyarrow as pa

from holey_dist.storage.ledger.lock import Lock
from holey_dist.storage.ledger.manifest import DATA_FILE, NEWEST, PREVIOUS, RETIRED, Entry, Manifest, read_checked
from holey_dist.storage.parquet import Damaged, from_parquet, to_parquet
from holey_dist.storage.store import PARTIAL, Store


class Archive:
    def __init__(self, store: Store, lock: Lock, manifest: Manifest) -> None:
        self.store, self.manifest, self._lock = store, manifest, lock
        self.files = dict(manifest.files)  # those of the checkpoint, and those written since
        self._present = {path for path in store.entries(recursive=True) if _is_ours(path)}
        self._serial = max((_serial(name) for name in self.files), default=0)
        self._writer = secrets.token_hex(4)  # two writers never write to one name, even if the lease fails them

    def read(self, name: str) -> pa.Table:
        return from_parquet(read_checked(self.store, name, self.files[name]), self.store.show(name))

    def write(self, folder: str, table: pa.Table) -> str:
        """A new file, which counts for nothing until `switch` names it."""
        self._serial += 1
        name, data = f"{folder}/{self._serial:09}-{self._writer}.parquet", to_parquet(table, folder)
        self.store.write(name, data)
        self._present.add(name)
        self.files[name] = Entry(len(data), hashlib.sha256(data).hexdigest(), len(table), table.nbytes)
        return name

    def switch(self, names: Iterable[str], summary: dict[str, Any]) -> None:
        """Make these files the checkpoint. The one before stays whole, and all else goes."""
        self.files = {name: self.files[name] for name in sorted(names, key=_serial)}
        before = self.manifest
        self.manifest = Manifest(before.checkpoint + 1, time.time(), summary, dict(self.files))
        self._lock.confirm()
        self.store.write(PREVIOUS, before.to_bytes())
        self.store.write(NEWEST, self.manifest.to_bytes())
        self._tidy(before)

    def recover(self, say: Callable[[str], None]) -> None:
        """Check the previous checkpoint, and remove what a failed commit has left: it may be what fills the disk."""
        try:
            before = Manifest.read(self.store, PREVIOUS)
            for name in before.files.keys() - self.files.keys():
                read_checked(self.store, name, before.files[name])
        except Damaged as error:
            before = self.manifest
            if self.manifest.checkpoint:
                say(f"{error}; the newest checkpoint does not need it")
        self._tidy(before)

    def _tidy(self, before: Manifest) -> None:
        for path in sorted(self._present - self.files.keys()):
            name = path.removeprefix(RETIRED)
            place = RETIRED + name if name.startswith("facts/") and name not in self.files else name
            if name not in self.files and name not in before.files:
                self.store.delete(path)
                self._present.remove(path)
            elif path != place:
                self.store.move(path, place)
                self._present.remove(path)
                self._present.add(place)


def holds_data(store: Store) -> bool:
    return any(map(_is_ours, store.entries(recursive=True)))


def _is_ours(path: str) -> bool:
    """Whatever else a user keeps in the folder is never touched."""
    whole = re.sub(rf"/\.([^/]*){re.escape(PARTIAL)}$", r"/\1", path.removeprefix(RETIRED))
    return bool(DATA_FILE.fullmatch(whole))


def _serial(name: str) -> int:
    return int(name.partition("/")[2].partition("-")[0])
