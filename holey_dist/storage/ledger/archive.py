"""The writer's view of a run folder: files that never change, and the switch from one checkpoint to the next."""

import hashlib
import secrets
import time
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import pyarrow as pa

from holey_dist.errors import Failure
from holey_dist.quantities import in_bytes
from holey_dist.storage.ledger.layout import NEWEST, PREVIOUS, data_files, holds_facts, serial_of
from holey_dist.storage.ledger.manifest import Entry, Manifest, read_checked
from holey_dist.storage.ledger.retries import Retries
from holey_dist.storage.ledger.row_groups import RowGroups
from holey_dist.storage.lock import Lock
from holey_dist.storage.parquet import from_parquet, to_parquet
from holey_dist.storage.store import Store

_MANIFEST_GROWTH = 1 << 14  # bytes to reserve, since a manifest may grow by up to this much at a checkpoint


class Archive:
    """Writes data files and manifests within the folder's budget, and removes open work that no checkpoint needs.

    It removes a file of facts only when `facts.py` tells it to.
    """

    def __init__(
        self,
        store: Store,
        lock: Lock,
        retries: Retries,
        budget: int | None,
        manifests: tuple[Manifest, Manifest],
        files: dict[str, Entry],
    ) -> None:
        """`manifests` are the newest and the previous one. `files` are the listed files that the run goes on from."""
        self.store = store
        self._lock = lock
        self._retries = retries
        self._budget = budget
        self.manifest, self.previous = manifests
        self.files = dict(files)  # the files of the checkpoint, and those written since
        self._present = data_files(store)  # the size of each data file that is in the folder
        self._row_groups: dict[str, RowGroups] = {}  # for each file that can be read in parts
        self._manifest_size = len(self.manifest.to_bytes())
        # A folder that is already past its budget must write new files in order to shrink. While it does, it may grow
        # to this size.
        self._ceiling = 2 * self.used
        self._serial = max(map(serial_of, [*self._present, *self.manifest.files]), default=0)
        # This random id goes into each file name, so two writers never use the same name, even if a lease lets both in.
        self._writer = secrets.token_hex(4)

    @property
    def used(self) -> int:
        """The bytes in the folder, with room for two manifests and for the draft of a third."""
        return sum(self._present.values()) + 3 * (self._manifest_size + _MANIFEST_GROWTH)

    @property
    def over_budget(self) -> bool:
        """Whether the folder is past its budget, as when it is resumed with a smaller one."""
        return self._budget is not None and self.used > self._budget

    def rows_to_fetch(self, name: str, rows: range) -> range:
        """The shortest range that includes these rows of a file, and that `read` can fetch and check by itself."""
        index = self._row_groups.get(name)
        return index.rows_around(rows) if index else range(self.files[name].rows)

    def read(self, name: str, rows: range) -> pa.Table:
        """Some rows of a file, whose range has come from `rows_to_fetch`. Raises `Damaged` if they are not sound."""
        if index := self._row_groups.get(name):
            table = self._retries.run(partial(index.read, self.store, name, rows))
            if table is not None:
                return table
        # Either the file has no index, or a part has failed its check. Checking the whole file names any damage.
        data = self._retries.run(partial(read_checked, self.store, name, self.files[name]))
        table = from_parquet(data, self.store.show(name))
        self._row_groups[name] = RowGroups(data)
        return table.slice(rows.start, len(rows))

    def write(self, folder: str, table: pa.Table, row_groups: Sequence[int] = ()) -> str:
        """Write a new file, and return its name. It is part of no checkpoint until `switch` lists it.

        `row_groups` may give the number of rows in each of the parts that `read` is to be able to fetch alone.
        """
        self._serial += 1
        name = f"{folder}/{self._serial:09}-{self._writer}.parquet"
        data = to_parquet(table, folder, row_groups=row_groups)
        self._make_room(len(data))
        self._retries.run(partial(self.store.write, name, data))
        self._present[name] = len(data)
        self.files[name] = Entry(len(data), hashlib.sha256(data).hexdigest(), len(table), table.nbytes)
        if len(row_groups) > 1:
            self._row_groups[name] = RowGroups(data)
        return name

    def move(self, path: str, to: str) -> None:
        self._retries.run(partial(self.store.move, path, to))
        self._present[to] = self._present.pop(path, 0)

    def delete(self, path: str) -> None:
        self._retries.run(partial(self.store.delete, path))
        self._present.pop(path, None)
        self._row_groups.pop(path, None)

    def switch(self, names: Iterable[str], summary: dict[str, Any], keep_previous: bool) -> None:
        """Make these files the checkpoint. With `keep_previous`, the old checkpoint stays as a fallback."""
        self.files = {name: self.files[name] for name in sorted(names, key=serial_of)}
        newest = Manifest(self.manifest.checkpoint + 1, time.time(), summary, dict(self.files))
        previous = self.manifest if keep_previous else newest
        self._write_manifest(PREVIOUS, previous)
        self._write_manifest(NEWEST, newest)
        self.manifest = newest
        self.previous = previous
        self.remove_unused_work()

    def remove_unused_work(self) -> None:
        """Delete each file of open work that is neither in one of the two checkpoints nor written for the next."""
        unused = self._present.keys() - self.files.keys() - self.manifest.files.keys() - self.previous.files.keys()
        for path in sorted(unused):
            if not holds_facts(path):
                self.delete(path)

    def _write_manifest(self, name: str, manifest: Manifest) -> None:
        def step() -> None:
            self._lock.confirm()  # at each attempt: during an outage, another run may have taken the lease
            self.store.write(name, data)

        data = manifest.to_bytes()
        self._manifest_size = len(data)
        self._retries.run(step)

    def _make_room(self, size: int) -> None:
        """If a new file of this size would pass the budget, give up the previous checkpoint. Fail if it still would."""
        if not self._budget:
            return
        limit = self._ceiling if self.over_budget else self._budget
        if self.used + size > limit:
            self._write_manifest(PREVIOUS, self.manifest)
            self.previous = self.manifest
            self.remove_unused_work()
        if self.used + size > limit:
            raise Failure(
                f"the run in {self.store.label} does not fit the budget of {in_bytes(self._budget)}; "
                "with a larger --disk, it goes on from its last checkpoint"
            )
