"""Facts as an Arrow table, the form in which they are stored and published."""

from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from holey_dist.certificates.numbers import digits
from holey_dist.errors import BadInput
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.cells import Copy
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.storage.parquet import COPIES, Damaged, from_digits, to_parquet
from holey_dist.storage.upgrade import formats as upgrade

SCHEMA = pa.schema(
    [
        ("piece", pa.string()),
        ("question", pa.string()),
        ("answer", pa.bool_()),
        ("engine", pa.string()),
        ("height", pa.int32()),  # height and width are for readers of the table; holey takes them from the copies
        ("width", pa.int32()),
        ("copies", COPIES),
        ("count", pa.string()),  # decimal, since counts outgrow every integer type
        ("evidence", pa.string()),
        ("work", pa.int64()),
        ("seconds", pa.float64()),
        ("version", pa.string()),
        ("method", pa.string()),
        ("code", pa.string()),
    ]
)
# The columns that are read, in the order in which `_fact` takes them.
_READ = [name for name in SCHEMA.names if name not in ("height", "width")]


def to_table(facts: Iterable[Fact]) -> pa.Table:
    return pa.Table.from_pylist([_row(fact) for fact in facts], schema=SCHEMA)


def from_table(table: pa.Table, name: str = "the table") -> list[Fact]:
    table = upgrade.fact_table(table)
    if not holds_facts(table):
        missing = next(column for column in _READ if column not in table.column_names)
        raise BadInput(f"{name} is not a table of facts: it has no column {missing!r}")
    try:
        columns = [_values(table[column].cast(SCHEMA.field(column).type)) for column in _READ]
        facts = [_fact(name, *row) for row in zip(*columns, strict=True)]
    except (pa.ArrowException, ValueError, TypeError) as error:
        raise Damaged(f"{name} holds a malformed fact: {error}") from None
    # Refuse a column that we do not know, as with a certificate's fields: it might restrict what the facts claim. The
    # index column that pandas adds is harmless.
    unknown = [column for column in table.column_names if column not in (*SCHEMA.names, "__index_level_0__")]
    if unknown and any(fact.searched for fact in facts):
        raise BadInput(f"{name}: the column {unknown[0][:40]!r} is unknown, so what its facts claim is not clear")
    return facts


def _values(column: pa.ChunkedArray) -> list[Any]:
    """The column as Python values. Tilings have millions of cells, so they are cut from one flat list of numbers."""
    if column.type != COPIES:
        return column.to_pylist()
    copies = pc.list_flatten(column)
    cells = pc.list_flatten(copies)
    numbers = pc.list_flatten(cells)
    lengths = pc.unique(pc.list_value_length(cells)).to_pylist()
    if copies.null_count or numbers.null_count or lengths not in ([], [2]):
        raise ValueError("a copy is not a list of [row, column] pairs")
    coordinates = iter(numbers.to_numpy().tolist())
    all_cells = tuple(zip(coordinates, coordinates, strict=True))
    return _grouped(tuple(_grouped(all_cells, copies)), column)


def _grouped(items: tuple[Any, ...], lists: pa.ChunkedArray) -> list[Any]:
    """Cut the items into consecutive tuples that are as long as these lists. A null list gives None."""
    lengths = pc.list_value_length(lists).to_pylist()
    spans = pairwise(accumulate((length or 0 for length in lengths), initial=0))
    return [None if length is None else items[start:end] for length, (start, end) in zip(lengths, spans, strict=True)]


def holds_facts(table: pa.Table) -> bool:
    return set(_READ) <= set(upgrade.fact_table(table).column_names)


def facts_file(facts: Iterable[Fact]) -> bytes:
    """The bytes of a table of facts that no manifest will list. The file therefore carries its own checksum."""
    return to_parquet(to_table(facts), "facts", sealed=True)


def _row(fact: Fact) -> dict[str, object]:
    height, width = fact.size or (None, None)
    return {
        "piece": fact.piece.name,
        "question": str(fact.question),
        "answer": fact.answer,
        "engine": fact.engine,
        "height": height,
        "width": width,
        "copies": fact.copies,
        "count": None if fact.count is None else digits(fact.count),
        "evidence": fact.evidence,
        "work": fact.work,
        "seconds": fact.seconds,
        "version": fact.version,
        "method": fact.method,
        "code": fact.code,
    }


def _fact(
    source: str,
    piece: str,
    question: str,
    answer: bool,
    engine: str,
    copies: tuple[Copy, ...] | None,
    count: str | None,
    evidence: str | None,
    work: int,
    seconds: float,
    version: str,
    method: str | None,
    code: str | None,
) -> Fact:
    if None in (piece, question, answer, engine):  # above all, an empty answer must not be read as "no"
        raise ValueError("its piece, question, answer or engine is empty")
    return Fact(
        subject_named(piece),
        Question.from_text(question),
        answer,
        engine,
        copies,
        None if count is None else from_digits(count),
        evidence,
        work or 0,
        seconds or 0.0,
        version or "",
        method or "",
        code or "",
        source,
    )
