"""Tables as Parquet bytes, each marked with what it holds and the version of its format."""

from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq

from holey_dist.errors import Failure

FORMAT = 1


class Damaged(Failure):
    """A file is missing, or is not what was written."""


def check_format(version: object, name: str) -> None:
    """Refuse what a later release wrote: reading it wrongly could turn open work into a "no"."""
    if not isinstance(version, int) or version < 1:
        raise Damaged(f"{name} is damaged: it has no format version")
    if version > FORMAT:
        raise Failure(f"{name} has the newer format {version}, and this holey reads format {FORMAT}: upgrade holey")


def to_parquet(table: pa.Table, holds: str) -> bytes:
    sink = pa.BufferOutputStream()
    marked = table.replace_schema_metadata({"holey.format": str(FORMAT), "holey.holds": holds})
    pq.write_table(
        marked, sink, compression="zstd", use_dictionary=False, write_statistics=False, write_page_checksum=True
    )
    return sink.getvalue().to_pybytes()


def from_parquet(data: bytes, name: str) -> pa.Table:
    try:
        file = pq.ParquetFile(pa.BufferReader(data), page_checksum_verification=True)
        version = (file.schema_arrow.metadata or {}).get(b"holey.format")
        if version is not None:  # other tools drop the mark when they rewrite a table
            check_format(int(version), name)
        return file.read(use_threads=False).replace_schema_metadata()
    except (pa.ArrowException, OSError, ValueError) as error:
        raise Damaged(f"{name} is damaged, or is not Parquet: {str(error).strip()}") from None


def to_digits(count: int) -> str:
    """A count of any size in decimal; `str` refuses past 4,300 digits."""
    return format(Decimal(count), "f")


def from_digits(digits: str) -> int:
    if not (digits.isascii() and digits.isdigit()):
        raise ValueError(f"{digits[:40]!r} is not a count")
    return int(Decimal(digits))
