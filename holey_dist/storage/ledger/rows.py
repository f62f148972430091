"""Open work as Parquet rows. Copies are stored by their cells, so a row means the same in every release."""

import struct
from collections.abc import Iterable
from functools import lru_cache

import pyarrow as pa

from holey_dist.pieces.cells import Copy
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem
from holey_dist.storage.frontier import Batch, Job
from holey_dist.storage.upgrade.memos import upgraded_memo

FRONTIER = pa.schema(
    [
        ("placed", pa.binary()),  # for each copy its number of cells, then their rows and columns: little-endian int16
        ("banned", pa.binary()),
        ("part", pa.string()),
        ("memo", pa.binary()),  # for a batch, this column holds its fragment
        ("start", pa.int64()),  # null unless the row is a batch
        ("stop", pa.int64()),
    ]
)


def to_rows(jobs: Iterable[Job]) -> pa.Table:
    columns = zip(*map(_row, jobs), strict=True)
    arrays = [pa.array(column, field.type) for column, field in zip(columns, FRONTIER, strict=True)]
    return pa.Table.from_arrays(arrays, schema=FRONTIER)


def from_row(table: pa.Table) -> Job:
    placed, banned, part, memo, start, stop = (column[0].as_py() for column in table.columns)
    if start is not None:
        return Batch(start, stop, memo)
    return Subproblem(unpack(placed), unpack(banned), Question.from_text(part) if part else None, upgraded_memo(memo))


def weight(job: Job) -> int:
    """About how many bytes the job takes in memory, where sibling subproblems share their copies."""
    if isinstance(job, Batch):
        return 200 + len(job.fragment)
    return 600 + 32 * (len(job.placed) + len(job.banned)) + len(job.memo)


def pack(copies: tuple[Copy, ...]) -> bytes:
    return b"".join(map(_pack_copy, copies))


def unpack(data: bytes) -> tuple[Copy, ...]:
    copies = []
    start = 0
    while start < len(data):
        # A copy is two bytes for its number of cells, and then four bytes for each cell.
        cells = data[start] | (data[start + 1] << 8)
        stop = start + 2 + 4 * cells
        copies.append(_unpack_copy(data[start + 2 : stop]))
        start = stop
    return tuple(copies)


@lru_cache(maxsize=1 << 14)
def _pack_copy(copy: Copy) -> bytes:
    return struct.pack(f"<{1 + 2 * len(copy)}h", len(copy), *(coordinate for cell in copy for coordinate in cell))


@lru_cache(maxsize=1 << 14)
def _unpack_copy(cells: bytes) -> Copy:
    return tuple(struct.iter_unpack("<2h", cells))


def _row(job: Job) -> tuple[object, ...]:
    if isinstance(job, Batch):
        return None, None, None, job.fragment, job.start, job.stop
    return pack(job.placed), pack(job.banned), str(job.part) if job.part else None, job.memo, None, None
