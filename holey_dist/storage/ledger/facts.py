"""The facts of a run folder. This file alone decides when a file of facts is moved or deleted, by one rule:

    A fact that has reached a file is never deleted unless it is stored in another.

Open work that is lost costs only time, but a fact may have taken days. So facts do not depend on checkpoints:

- `find_facts` reads every intact file of facts, whether or not a manifest lists it.
- `FactFiles.save` is the first step of a checkpoint. The facts are safe from then on, even if the rest fails.
- `FactFiles.tidy` deletes only files that have been read whole, and whose facts are all in other files.
  A file that cannot be read is moved under `damaged/`.

The rule holds only while the folder has one writer, which `storage/lock.py` sees to.
"""

from dataclasses import dataclass, field

import pyarrow as pa

from holey_dist.errors import Failure
from holey_dist.questions.fact import Fact
from holey_dist.storage.fact_table import from_table, to_table
from holey_dist.storage.ledger import piles
from holey_dist.storage.ledger.archive import Archive
from holey_dist.storage.ledger.inspection import Inspection
from holey_dist.storage.ledger.layout import DAMAGED, RETIRED, holds_facts, name_of, serial_of
from holey_dist.storage.parquet import Damaged
from holey_dist.storage.store import PARTIAL, Store
from holey_dist.storage.upgrade import formats as upgrade

_SMALL_FILE_WEIGHT = piles.MAX_FILE_WEIGHT // 4  # bytes in memory


@dataclass
class FoundFacts:
    """The files of facts in a folder, by their paths."""

    listed: dict[str, pa.Table] = field(default_factory=dict)  # the files that the newest readable manifest lists
    unlisted: dict[str, pa.Table] = field(default_factory=dict)  # the other intact files, as from a failed checkpoint
    damaged: list[str] = field(default_factory=list)
    unfinished: list[str] = field(default_factory=list)  # drafts that were cut short before they became files

    def facts(self, store: Store) -> tuple[list[Fact], list[Fact]]:
        """The facts of the listed files, and the further facts that only unlisted files hold."""

        def facts_in(tables: dict[str, pa.Table]) -> list[Fact]:
            return [fact for path, table in tables.items() for fact in from_table(table, store.show(path))]

        try:
            listed = facts_in(self.listed)
            unlisted = facts_in(self.unlisted)
        except Damaged as error:  # the file is as it was written, so it must not be set aside as damaged
            raise Failure(f"{error}. A later holey may have written it: upgrade holey") from None
        known = set(listed) if unlisted else set()
        return listed, [fact for fact in dict.fromkeys(unlisted) if fact not in known]


def find_facts(folder: Inspection) -> FoundFacts:
    """Read every file of facts. The inspection notes those that are damaged, or are listed and missing."""
    found = FoundFacts()
    listed = set(folder.manifests[0].holding("facts") if folder.manifests else ())
    present = [path for path in folder.sizes if holds_facts(path) and not path.startswith(DAMAGED)]
    for path in sorted(present, key=serial_of):
        table = folder.table(path)
        if table is not None:
            (found.listed if path in listed else found.unlisted)[path] = upgrade.fact_table(table)
        elif path.endswith(PARTIAL):
            found.unfinished.append(path)
            del folder.damage[path]  # any crash may leave a draft, so this is no damage
        else:
            found.damaged.append(path)
    names = {name_of(path) for path in present if path not in found.unfinished}
    for manifest in folder.manifests:
        for name in manifest.holding("facts"):
            if name not in names:
                folder.table(name)  # this records that the file is missing
    return found


class FactFiles:
    """The writer's files of facts.

    The ledger's list of facts only grows. It begins with the facts of the listed files, goes on with those that were
    `recovered` from unlisted files, and ends with the new ones.
    """

    def __init__(self, archive: Archive, found: FoundFacts, total: int, recovered: int) -> None:
        self._archive = archive
        self.names = set(found.listed)  # the files that the next checkpoint lists
        self._in_named_files = total - recovered  # those files hold this many facts from the list's start
        self.in_any_file = total  # this many facts from the list's start are safe in some file
        self._small = {name: table for name, table in found.listed.items() if table.nbytes < _SMALL_FILE_WEIGHT}
        self._damaged = list(found.damaged)
        self._to_copy = set(found.unlisted)  # files whose facts have yet to be written into a file of `names`
        self._needless = set(found.unfinished)  # files that hold no fact which the files of `names` lack

    def save(self, facts: list[Fact]) -> None:
        """Write the new facts, and those that were recovered, into one new file."""
        if waiting := facts[self._in_named_files :]:
            self._write(to_table(waiting))
            self._in_named_files = self.in_any_file = len(facts)
        self._needless |= self._to_copy
        self._to_copy = set()
        self.tidy()

    def merge_small_files(self) -> None:
        """Each checkpoint may add a small file. Once there are many, put their facts into one."""
        if len(self._small) > piles.MAX_SMALL_FILES:
            merged = self._small
            self._small = {}
            self._write(pa.concat_tables(merged.values()).combine_chunks())
            self.names -= merged.keys()
            self._needless |= merged.keys()

    def tidy(self) -> None:
        """Move damaged and needless files out of `facts/`, so that it reads as one table with each fact once.

        A needless file is deleted only when neither checkpoint lists it. While only the previous checkpoint does, the
        file is moved under `previous/`.
        """
        archive = self._archive
        while self._damaged:
            archive.move(self._damaged[-1], DAMAGED + name_of(self._damaged[-1]))
            self._damaged.pop()
        for path in sorted(self._needless):
            name = name_of(path)
            is_draft = path.endswith(PARTIAL)
            if is_draft or (name not in archive.manifest.files and name not in archive.previous.files):
                archive.delete(path)
                self._needless.remove(path)
            elif name not in archive.manifest.files and path == name:
                archive.move(path, RETIRED + name)
                self._needless.remove(path)
                self._needless.add(RETIRED + name)

    def _write(self, table: pa.Table) -> None:
        name = self._archive.write("facts", table)
        self.names.add(name)
        if table.nbytes < _SMALL_FILE_WEIGHT:
            self._small[name] = table
