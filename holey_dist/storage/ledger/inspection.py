"""One look at a run folder: its manifests, which of its files are whole, and what is wrong with the others."""

import pyarrow as pa

from holey_dist.storage.ledger.layout import NEWEST, PREVIOUS, data_files, name_of
from holey_dist.storage.ledger.manifest import Entry, Manifest, check_size, read_checked
from holey_dist.storage.parquet import Damaged, from_parquet
from holey_dist.storage.store import Store


class Inspection:
    """Reads a folder's files. It records damage in `damage` and does not raise, so that the rest can still be read.

    `table` always tests the checksum of the file that it reads. `is_whole` is for a file whose rows are not needed. It
    tests the file's size, and also its checksum until it has read `audit` bytes in all for that purpose.

    Data files never change, so a file that an `earlier` inspection found whole is not read again.
    """

    def __init__(self, store: Store, audit: float, earlier: "Inspection | None" = None) -> None:
        self.store = store
        self._audit = audit
        self.damage: dict[str, str] = {}  # for the path of each damaged file, a message that names it
        self._tables: dict[str, pa.Table] = earlier._tables if earlier else {}
        self._audited: set[str] = earlier._audited if earlier else set()
        # A writer stores files before it lists them, so the manifests are read before the folder is listed.
        self._newest_bytes = store.read(NEWEST)
        self.newest = self._manifest(NEWEST)
        self.previous = self._manifest(PREVIOUS)
        self.sizes = data_files(store)
        if self.newest and not self.newest.checkpoint:  # a new folder has no previous manifest, and that is no damage
            self.damage.pop(PREVIOUS, None)

    @property
    def manifests(self) -> list[Manifest]:
        """The manifests that can be read, the newest first."""
        return [manifest for manifest in (self.newest, self.previous) if manifest]

    def folder_has_changed(self) -> bool:
        """Whether a writer has changed the folder since the inspection began.

        If so, a file that seems to be damaged or missing may only have been replaced.
        """
        return self.store.read(NEWEST) != self._newest_bytes or data_files(self.store) != self.sizes

    def table(self, path: str) -> pa.Table | None:
        """The rows of a file, or None if it is damaged. A file that no manifest lists has only Parquet's checksums."""
        if path not in self._tables and path not in self.damage:
            try:
                data = read_checked(self.store, path, self._entry(path))
                self._tables[path] = from_parquet(data, self.store.show(path))
            except Damaged as error:
                self.damage[path] = str(error)
        return self._tables.get(path)

    def is_whole(self, path: str) -> bool:
        """Whether a file that a manifest lists is there as it was written."""
        entry = self._entry(path)
        assert entry is not None
        if path not in self.damage and path not in self._tables and path not in self._audited:
            try:
                check_size(self.store, path, self.sizes.get(path), entry)
                self._audit -= entry.size
                if self._audit >= 0:
                    read_checked(self.store, path, entry)
                self._audited.add(path)
            except Damaged as error:
                self.damage[path] = str(error)
        return path not in self.damage

    def _entry(self, path: str) -> Entry | None:
        name = name_of(path)
        return next((manifest.files[name] for manifest in self.manifests if name in manifest.files), None)

    def _manifest(self, name: str) -> Manifest | None:
        try:
            return Manifest.read(self.store, name)
        except Damaged as error:
            self.damage[name] = str(error)
            return None
