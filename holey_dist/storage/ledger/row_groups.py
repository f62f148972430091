"""Reading a few rows of a data file, without fetching the rest of it.

The manifest has one checksum for each whole file, which cannot vouch for a part. So whenever the writer has a file's
sound bytes in memory, because it has just written the file or has checked all of it, it notes a checksum for each of
the file's Parquet row groups. Later it can fetch single row groups and check them as strictly. These checksums
are kept only in memory, so after a resume the first read of each file fetches all of it.
"""

import hashlib
import mmap
from bisect import bisect_left, bisect_right
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from holey_dist.storage.parquet import from_parquet
from holey_dist.storage.store import Store

_TRAILER_BYTES = 8  # a Parquet file ends with the length of its metadata, and the letters PAR1


class _Extent(NamedTuple):
    """Where one row group lies in its file, in bytes, and the checksum of those bytes."""

    start: int
    stop: int
    sha256: bytes


class RowGroups:
    """The index of the row groups of one file. It must be made from bytes that are known to be sound."""

    def __init__(self, data: bytes) -> None:
        metadata = pq.read_metadata(pa.BufferReader(data))
        self._file_size = len(data)
        self._footer = data[-(metadata.serialized_size + _TRAILER_BYTES) :]
        self._borders = [0]  # the first row of each group, and then the number of rows in the file
        self._extents: list[_Extent] = []
        for number in range(metadata.num_row_groups):
            group = metadata.row_group(number)
            # holey writes no dictionary pages, so each column begins with its first page of data.
            start = group.column(0).data_page_offset
            last_column = group.column(group.num_columns - 1)
            stop = last_column.data_page_offset + last_column.total_compressed_size
            self._extents.append(_Extent(start, stop, hashlib.sha256(memoryview(data)[start:stop]).digest()))
            self._borders.append(self._borders[-1] + group.num_rows)

    def rows_around(self, rows: range) -> range:
        """All the rows of the groups that hold these rows."""
        groups = self._groups_holding(rows)
        return range(self._borders[groups.start], self._borders[groups.stop])

    def read(self, store: Store, name: str, rows: range) -> pa.Table | None:
        """The rows of `rows_around(rows)`, fetched in one request. None means that their bytes are not as they were."""
        groups = self._groups_holding(rows)
        extents = self._extents[groups.start : groups.stop]
        offset = extents[0].start
        data = memoryview(store.read_part(name, offset, extents[-1].stop - offset) or b"")
        # Parquet's reader wants a whole file. It gets an image in which only the groups and the footer are filled in.
        # The untouched pages of an anonymous map cost neither time nor memory.
        image = mmap.mmap(-1, self._file_size)
        image[-len(self._footer) :] = self._footer
        for extent in extents:
            group_bytes = data[extent.start - offset : extent.stop - offset]
            if hashlib.sha256(group_bytes).digest() != extent.sha256:
                return None
            image[extent.start : extent.stop] = group_bytes
        return from_parquet(pa.py_buffer(image), store.show(name), groups)

    def _groups_holding(self, rows: range) -> range:
        return range(bisect_right(self._borders, rows.start) - 1, bisect_left(self._borders, rows.stop))
