"""Tables as Parquet bytes, each marked with what it holds and the version of its format."""

import hashlib
import json
from collections.abc import Sequence
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from holey_dist.errors import Failure

# The version of the stored format. Each version added the following:
# - 2: folds and mirrored boards.
# - 3: all later kinds of question, sets and one-sided pieces.
# - 4: a memo and a gap for each inquiry.
# - 5: the method and the code of each fact and each inquiry, and what was asked of each piece.
# - 6: the ids of engines, one codec for memos, and named tables in place of the columns of one sweep.
FORMAT = 6

COPIES = pa.list_(pa.list_(pa.list_(pa.int32())))  # the type of a column of tilings: copies, cells, coordinates


class Damaged(Failure):
    """A file is missing, or is not what was written."""


def check_format(version: object, name: str) -> None:
    """Refuse what a later release wrote: reading it wrongly could turn open work into a "no"."""
    if not isinstance(version, int) or version < 1:
        raise Damaged(f"{name} is damaged: it has no format version")
    if version > FORMAT:
        raise Failure(f"{name} has the newer format {version}, and this holey reads up to {FORMAT}: upgrade holey")


def to_parquet(table: pa.Table, holds: str, sealed: bool = False, row_groups: Sequence[int] = ()) -> bytes:
    """The table as Parquet bytes. A `sealed` file, which no manifest lists, carries a checksum of its own rows.

    `row_groups` may give the number of rows in each row group. The last group takes all the rows that are left.
    """
    sink = pa.BufferOutputStream()
    seal = {"holey.sha256": _digest(table)} if sealed else {}
    marked = table.replace_schema_metadata({"holey.format": str(FORMAT), "holey.holds": holds, **seal})
    with pq.ParquetWriter(
        sink, marked.schema, compression="zstd", use_dictionary=False, write_statistics=False, write_page_checksum=True
    ) as writer:
        written = 0
        for rows in row_groups[:-1]:
            writer.write_table(marked.slice(written, rows))
            written += rows
        writer.write_table(marked.slice(written))
    return sink.getvalue().to_pybytes()


def from_parquet(data: bytes | pa.Buffer, name: str, row_groups: range | None = None) -> pa.Table:
    """The table in a Parquet file, or only the rows of some of its `row_groups`."""
    try:
        file = pq.ParquetFile(pa.BufferReader(data), page_checksum_verification=True)
        marks = file.schema_arrow.metadata or {}
        if b"holey.format" in marks:  # other tools drop the marks when they rewrite a table
            check_format(int(marks[b"holey.format"]), name)
        if row_groups is None:
            table = file.read(use_threads=False)
        else:
            table = file.read_row_groups(list(row_groups), use_threads=False)
        table = table.replace_schema_metadata()
        if b"holey.sha256" in marks and marks[b"holey.sha256"] != _digest(table).encode():
            raise Damaged(f"{name} is damaged or has been edited: its rows do not match its checksum")
        return table
    except (pa.ArrowException, OSError, ValueError, TypeError) as error:
        raise Damaged(f"{name} is damaged, or is not Parquet: {str(error).strip()}") from None


def from_digits(digits: str) -> int:
    if not (digits.isascii() and digits.isdigit()):
        raise ValueError(f"{digits[:40]!r} is not a count")
    return int(Decimal(digits))


def _digest(table: pa.Table) -> str:
    """The SHA-256 of `json.dumps(table.to_pydict())`, computed without a Python list for each cell of each tiling."""
    fields = []
    for name, column in zip(table.column_names, table.columns, strict=True):
        if column.type == COPIES:
            rows = [text for chunk in column.chunks for text in _as_json(chunk).to_pylist()]
            values = f"[{', '.join(rows)}]"
        else:
            values = json.dumps(column.to_pylist())
        fields.append(f"{json.dumps(name)}: {values}")
    return hashlib.sha256(("{" + ", ".join(fields) + "}").encode()).hexdigest()


def _as_json(array: pa.Array) -> pa.Array:
    """The JSON text of each element, in an array of integers or of nested lists of integers."""
    opening, comma, closing, nothing = pa.array(["[", ", ", "]", ""], pa.large_string())
    if pa.types.is_list(array.type):
        items = pa.ListArray.from_arrays(array.offsets, _as_json(array.values))
        texts = pc.binary_join_element_wise(opening, pc.binary_join(items, comma), closing, nothing)
    else:
        texts = array.cast(pa.large_string())
    return pc.if_else(array.is_valid(), texts, "null") if array.null_count else texts
