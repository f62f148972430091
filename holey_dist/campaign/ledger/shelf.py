"""Sequences of rows that may be larger than memory.

A *pile* is a sequence that grows and shrinks at its end. It is a list of *lots*, each a range of rows in a Parquet
file that never changes. Taking rows only shortens a range, so a checkpoint writes the new rows and the list of lots.
"""

from collections import Counter, OrderedDict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from holey_dist.campaign.ledger.archive import Archive

MAX_FILE_WEIGHT = 8 << 20  # bytes in memory: reading or rewriting one file takes milliseconds
MAX_SMALL_FILES = 16


@dataclass(slots=True)
class Lot:
    source: str | pa.Table  # a file, or rows that wait for the next checkpoint
    start: int
    stop: int
    weight: int  # bytes in memory

    @property
    def rows(self) -> int:
        return self.stop - self.start


class Shelf:
    """The files of one folder, which hold piles of one schema, and a cache of `memory` bytes of them."""

    def __init__(self, archive: Archive, folder: str, memory: int) -> None:
        self.archive, self.folder, self.memory = archive, folder, memory
        self.file_weight = min(max(memory // 4, 1 << 14), MAX_FILE_WEIGHT)
        self.unwritten = 0  # bytes added since the last checkpoint
        self._cache: OrderedDict[str, pa.Table] = OrderedDict()
        self.cached = 0

    def read(self, lot: Lot) -> pa.Table:
        table = lot.source
        if isinstance(table, str):
            if table not in self._cache:
                self._remember(table, self.archive.read(table))
            self._cache.move_to_end(table)
            table = self._cache[table]
        return table.slice(lot.start, lot.rows)

    def write(self, piles: list["Pile"]) -> set[str]:
        """Write the new rows, and those of the files that are due for compaction. Returns the files in use."""
        due = self._due(lot for pile in piles for lot in pile.lots)
        waiting: list[Lot] = []
        weight = 0
        for pile in piles:
            lots: list[Lot] = []
            for lot in pile.lots:
                if isinstance(lot.source, str) and lot.source not in due:
                    lots.append(lot)
                    continue
                for part in self._parts(lot):
                    lots.append(part)
                    waiting.append(part)
                    weight += part.weight
                    if weight >= self.file_weight:
                        self._write_file(waiting)
                        waiting, weight = [], 0
            pile.lots = lots
        if waiting:
            self._write_file(waiting)
        for pile in piles:
            pile.lots = _joined(pile.lots)
        used = {lot.source for pile in piles for lot in pile.lots}
        for name in self._cache.keys() - used:
            self.cached -= self._cache.pop(name).nbytes
        self.unwritten = 0
        return used

    def _due(self, lots: Iterable[Lot]) -> set[str]:
        """Files that are mostly dead, so that copying costs less than it frees, and small ones once they are many."""
        live: Counter[str] = Counter()
        for lot in lots:
            if isinstance(lot.source, str):
                live[lot.source] += lot.weight
        small = [name for name, weight in live.items() if weight < self.file_weight // 4]
        sparse = [name for name, weight in live.items() if 2 * weight < self.archive.files[name].weight]
        allowance = 2 * self.unwritten + 4 * self.file_weight  # no checkpoint takes long over old rows
        due = set()
        for name in sorted({*sparse, *(small if len(small) > MAX_SMALL_FILES else ())}, key=live.__getitem__):
            allowance -= live[name] + self.archive.files[name].weight // 8
            due.add(name)
            if allowance < 0:
                break
        return due

    def _parts(self, lot: Lot) -> Iterator[Lot]:
        table = self.read(lot)
        step = max(1, lot.rows * self.file_weight // max(1, lot.weight))
        for start in range(0, lot.rows, step):
            part = table.slice(start, step)
            yield Lot(part, 0, len(part), part.nbytes)

    def _write_file(self, lots: list[Lot]) -> None:
        table = pa.concat_tables([lot.source for lot in lots]).combine_chunks()
        name = self.archive.write(self.folder, table)
        self._remember(name, table)
        row = 0
        for lot in lots:
            lot.source, lot.start, lot.stop = name, row, row + lot.rows
            row = lot.stop

    def _remember(self, name: str, table: pa.Table) -> None:
        self._cache[name] = table
        self.cached += table.nbytes
        while self.cached > self.memory and len(self._cache) > 1:
            self.cached -= self._cache.popitem(last=False)[1].nbytes


class Pile:
    def __init__(self, shelf: Shelf, lots: Iterable[Lot] = ()) -> None:
        self.shelf, self.lots = shelf, list(lots)
        self.rows = sum(lot.rows for lot in self.lots)

    def append(self, table: pa.Table) -> None:
        if len(table):
            self.lots.append(Lot(table, 0, len(table), table.nbytes))
            self.rows += len(table)
            self.shelf.unwritten += self.lots[-1].weight

    def read(self, start: int, stop: int) -> pa.Table:
        """Rows `start` to `stop`, which must be at least one."""
        parts, end = [], self.rows
        for lot in reversed(self.lots):  # most reads are near the end
            first = end - lot.rows
            if first < stop:
                skip = max(start - first, 0)
                parts.append(self.shelf.read(lot).slice(skip, min(stop, end) - first - skip))
            if first <= start:
                break
            end = first
        return pa.concat_tables(parts[::-1])

    def cut(self, rows: int) -> "Pile":
        """Take the last rows off, as a pile of their own."""
        taken: list[Lot] = []
        self.rows -= rows
        while rows and self.lots[-1].rows <= rows:
            taken.append(self.lots.pop())
            rows -= taken[-1].rows
        if rows:
            last = self.lots[-1]
            top = Lot(last.source, last.stop - rows, last.stop, 0)
            top.weight = self.shelf.read(top).nbytes
            last.stop, last.weight = top.start, max(last.weight - top.weight, 1)
            taken.append(top)
        return Pile(self.shelf, taken[::-1])


def _joined(lots: list[Lot]) -> list[Lot]:
    joined = lots[:1]
    for lot in lots[1:]:
        last = joined[-1]
        if last.source == lot.source and last.stop == lot.start:
            last.stop, last.weight = lot.stop, last.weight + lot.weight
        else:
            joined.append(lot)
    return joined
