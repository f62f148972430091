"""Sequences of rows that may be larger than memory.

A *pile* is a sequence that grows and shrinks at its end. It is a list of *spans*, each a range of rows in a Parquet
file that never changes. Taking rows only shortens a range, so a checkpoint writes the new rows and the list of spans.

The *weight* of some rows is the number of bytes that they take in memory.
"""

from collections import Counter, OrderedDict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from holey_dist.storage.ledger.archive import Archive

MAX_FILE_WEIGHT = 8 << 20  # reading or rewriting a file of this weight takes milliseconds
ROW_GROUP_WEIGHT = 256 << 10  # about this much is read to get one small memo or subproblem
MAX_SMALL_FILES = 16


@dataclass(slots=True)
class Span:
    source: str | pa.Table  # a file, or rows that wait for the next checkpoint
    start: int
    stop: int
    weight: int  # bytes in memory

    @property
    def rows(self) -> int:
        return self.stop - self.start


class PileFiles:
    """The files of one data folder, which hold piles of one schema. Up to `memory` bytes of them are cached.

    Where single rows are wanted from many different files, give a `row_group_weight`. Each file is then written in
    row groups of about that weight, and a read fetches only the groups that it needs.
    """

    def __init__(self, archive: Archive, folder: str, memory: int, row_group_weight: int | None = None) -> None:
        self.archive = archive
        self.folder = folder
        self.memory = memory
        self.file_weight = min(max(memory // 4, 1 << 14), MAX_FILE_WEIGHT)
        self._row_group_weight = row_group_weight
        self.unwritten = 0  # bytes added since the last checkpoint
        # The key is a file's name and a range of its rows. The least recently used entry comes first.
        self._cache: OrderedDict[tuple[str, range], pa.Table] = OrderedDict()
        self.cached = 0  # the weight of the cache

    def read(self, source: str | pa.Table, start: int, stop: int) -> pa.Table:
        """The rows of a span's source from `start` up to `stop`."""
        if not isinstance(source, str):
            return source.slice(start, stop - start)
        rows = range(self.archive.files[source].rows)
        if (source, rows) not in self._cache:
            rows = self.archive.rows_to_fetch(source, range(start, stop))
        if (source, rows) not in self._cache:
            self._remember(source, rows, self.archive.read(source, rows))
        self._cache.move_to_end((source, rows))
        return self._cache[source, rows].slice(start - rows.start, stop - start)

    def write(self, piles: list["Pile"]) -> set[str]:
        """Write the new rows, and copy the rows of the files that are due for compaction. Returns the files in use."""
        due = self._due(span for pile in piles for span in pile.spans)
        waiting: list[Span] = []
        weight = 0
        for pile in piles:
            spans: list[Span] = []
            for span in pile.spans:
                if isinstance(span.source, str) and span.source not in due:
                    spans.append(span)
                    continue
                for part in self._parts(span, self.file_weight):
                    spans.append(part)
                    waiting.append(part)
                    weight += part.weight
                    if weight >= self.file_weight:
                        self._write_file(waiting)
                        waiting = []
                        weight = 0
            pile.spans = spans
        if waiting:
            self._write_file(waiting)
        for pile in piles:
            pile.spans = _joined(pile.spans)
        used = {span.source for pile in piles for span in pile.spans}
        for name, rows in list(self._cache):
            if name not in used:
                self.cached -= self._cache.pop((name, rows)).nbytes
        self.unwritten = 0
        return used

    def _due(self, spans: Iterable[Span]) -> set[str]:
        """The files whose rows in use are to be copied into new files, so that the old ones can be deleted.

        A file is due when most of its rows are no longer in use, since the copy then frees more than it costs.
        Small files are due once there are many of them.
        """
        live: Counter[str] = Counter()  # for each file, the weight of its rows that are in use
        for span in spans:
            if isinstance(span.source, str):
                live[span.source] += span.weight
        small = [name for name, weight in live.items() if weight < self.file_weight // 4]
        sparse = [name for name, weight in live.items() if 2 * weight < self.archive.files[name].weight]
        candidates = {*sparse, *small} if len(small) > MAX_SMALL_FILES else set(sparse)
        # The copying is limited, so that no checkpoint takes long. A folder that is past its budget has no such limit.
        allowance = 2 * self.unwritten + 4 * self.file_weight
        due = set()
        for name in sorted(candidates, key=live.__getitem__):
            cost_of_reading = self.archive.files[name].weight // 8
            allowance -= live[name] + cost_of_reading
            due.add(name)
            if allowance < 0 and not self.archive.over_budget:
                break
        return due

    def _parts(self, span: Span, weight: int) -> Iterator[Span]:
        """The span's rows in memory, cut into parts of about this weight."""
        table = self.read(span.source, span.start, span.stop)
        step = max(1, span.rows * weight // max(1, span.weight))
        for start in range(0, span.rows, step):
            part = table.slice(start, step)
            yield Span(part, 0, len(part), part.nbytes)

    def _write_file(self, spans: list[Span]) -> None:
        """Write these spans, whose rows are in memory, into one file, and make them point to that file."""
        table = pa.concat_tables([span.source for span in spans]).combine_chunks()
        name = self.archive.write(self.folder, table, self._row_groups(spans))
        self._remember(name, range(len(table)), table)
        row = 0
        for span in spans:
            rows = span.rows
            span.source = name
            span.start = row
            span.stop = row + rows
            row += rows

    def _row_groups(self, spans: list[Span]) -> list[int]:
        """The number of rows in each row group of a file of these spans. A heavy row gets a group to itself."""
        if self._row_group_weight is None:
            return []
        groups: list[int] = []
        room = 0  # the weight that the last group can still take
        for span in spans:
            for part in self._parts(span, self._row_group_weight):
                if not groups or part.weight > room:
                    groups.append(0)
                    room = self._row_group_weight
                groups[-1] += part.rows
                room -= part.weight
        return groups

    def _remember(self, name: str, rows: range, table: pa.Table) -> None:
        self._cache[name, rows] = table
        self.cached += table.nbytes
        while self.cached > self.memory and len(self._cache) > 1:
            _, oldest = self._cache.popitem(last=False)
            self.cached -= oldest.nbytes


class Pile:
    def __init__(self, files: PileFiles, spans: Iterable[Span] = ()) -> None:
        self.files = files
        self.spans = list(spans)
        self.rows = sum(span.rows for span in self.spans)

    def append(self, table: pa.Table) -> None:
        if len(table):
            self.spans.append(Span(table, 0, len(table), table.nbytes))
            self.rows += len(table)
            self.files.unwritten += self.spans[-1].weight

    def read(self, start: int, stop: int) -> pa.Table:
        """The rows from `start` up to `stop`. The range must not be empty."""
        parts = []
        end = self.rows
        for span in reversed(self.spans):  # most reads are near the end
            first = end - span.rows  # the span holds the pile's rows from `first` up to `end`
            if first < stop:
                shift = span.start - first  # from a row's number in the pile to its number in the span's source
                parts.append(self.files.read(span.source, max(start, first) + shift, min(stop, end) + shift))
            if first <= start:
                break
            end = first
        return pa.concat_tables(parts[::-1])

    def cut(self, rows: int) -> "Pile":
        """Take the last rows off, as a pile of their own."""
        taken: list[Span] = []
        self.rows -= rows
        while rows and self.spans[-1].rows <= rows:
            taken.append(self.spans.pop())
            rows -= taken[-1].rows
        if rows:
            last = self.spans[-1]
            border = last.stop - rows
            top = Span(last.source, border, last.stop, self.files.read(last.source, border, last.stop).nbytes)
            last.stop = border
            last.weight = max(last.weight - top.weight, 1)
            taken.append(top)
        return Pile(self.files, taken[::-1])


def _joined(spans: list[Span]) -> list[Span]:
    """The same rows, with the spans that follow each other in one file made into one."""
    joined = spans[:1]
    for span in spans[1:]:
        last = joined[-1]
        if last.source == span.source and last.stop == span.start:
            last.stop = span.stop
            last.weight += span.weight
        else:
            joined.append(span)
    return joined
