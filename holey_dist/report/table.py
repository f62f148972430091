"""A report in each of its formats."""

import csv
import io
import json
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from holey_dist.certificates.numbers import with_texts
from holey_dist.certificates.series import series_to_json
from holey_dist.columns import columns
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.report.entries import COLUMNS, Entry, about_rectangles, missing_from
from holey_dist.report.latex.document import fragment, latex
from holey_dist.report.page.page import page
from holey_dist.report.series import cell_text
from holey_dist.report.sheet import Sheet, Value
from holey_dist.report.sheets import SUMMARY, TITLE, credit, sheets
from holey_dist.report.totals import wholeness
from holey_dist.text import one_line

if TYPE_CHECKING:
    import pyarrow as pa

FORMAT_VERSION = 1
MISSING_KEY = "holey.missing"  # the key in an Arrow table's metadata that names the missing shards
NOTE_WIDTH = 80
PLAIN_QUOTES = str.maketrans("“”", '""')
SHORT_TABLE = 40  # the most rows of a table in the format `totals`
OPEN_SIZES = 100  # the most open sizes that are listed for a piece with no tiling, which has endlessly many


def render(entries: Sequence[Entry], format: str = "table", title: str | None = None) -> str:
    """The report as text."""
    writers: dict[str, Callable[[Sequence[Entry], str | None], str]] = {
        "table": _text,
        "markdown": _markdown,
        "csv": _csv,
        "json": _json,
        "latex": latex,
        "latex-tables": fragment,
        "html": page,
        "plain-csv": _plain_csv,
        "sizes": _sizes,
        "totals": _totals,
    }
    if format not in writers:
        raise BadInput(f"{format!r} is not a format of text; those are {', '.join(writers)}")
    return writers[format](entries, title)


def records(entries: Sequence[Entry]) -> list[dict[str, Any]]:
    """The values of COLUMNS for each entry. Whether a class is whole depends on all the entries together."""
    whole = wholeness(entries)
    return [entry.record() | {"whole_class": whole.get(entry.group)} for entry in entries]


def arrow_table(entries: Sequence[Entry]) -> "pa.Table":
    """The report with one row for each piece."""
    import pyarrow as pa

    types = {str: pa.string(), int: pa.int64(), bool: pa.bool_()}
    metadata = {"holey.report": str(FORMAT_VERSION)}
    if missing := missing_from(entries):
        metadata[MISSING_KEY] = missing
    schema = pa.schema({name: types[kind] for name, kind in COLUMNS.items()}, metadata)
    return pa.Table.from_pylist(records(entries), schema)


def missing_from_table(table: "pa.Table") -> str:
    """The shards that a table from `arrow_table` lacks, in words. It is empty if the table lacks none."""
    return str(table.schema.metadata.get(MISSING_KEY.encode(), b"").decode())


def _json(entries: Sequence[Entry], title: str | None) -> str:
    objects = []
    for entry, record in zip(entries, records(entries), strict=True):
        tables = {name: table for name, table in entry.tables().items() if table or name == "counts"}
        if entry.sequences:
            tables["sequences"] = {str(width): series_to_json(series) for width, series in entry.sequences.items()}
        objects.append(with_texts(record | tables, ["counts", "other_counts"]))
    return "[\n" + ",\n".join(map(json.dumps, objects)) + "\n]\n"


def _sizes(entries: Sequence[Entry], title: str | None) -> str:
    """For each piece that has some, the sizes that are still open, by growing area."""
    lines = []
    for knowledge in (entry.knowledge for entry in about_rectangles(entries)):
        most = None if knowledge.best else OPEN_SIZES + 1
        sizes = ["{}x{}".format(*size) for size in islice(knowledge.open_sizes(), most)]
        if not knowledge.best and len(sizes) > OPEN_SIZES:
            sizes[-1] = "..."
        if sizes:
            lines.append(f"{knowledge.piece}: {' '.join(sizes)}\n")
    return "".join(lines)


def _csv(entries: Sequence[Entry], title: str | None) -> str:
    """CSV for spreadsheets.

    A spreadsheet would turn the name 11/10 into a date, and would run a label that begins with = as a formula. An
    apostrophe in front keeps both as text.
    """
    rows = []
    for entry, record in zip(entries, _csv_records(entries), strict=True):
        # In some countries a spreadsheet begins a new cell after each semicolon, even inside quotes.
        label = re.sub(r"(^|;)(?=\s*[-=+@\d'\"])", r"\1'", one_line(entry.label))
        rows.append(record | {"piece": f"'{entry.piece}", "label": label})
    return _csv_of(rows)


def _plain_csv(entries: Sequence[Entry], title: str | None) -> str:
    return _csv_of(_csv_records(entries))


def _csv_records(entries: Sequence[Entry]) -> Iterator[dict[str, object]]:
    for entry, record in zip(entries, records(entries), strict=True):
        yield record | {name: cell_text(name, table) for name, table in entry.tables().items() if table}


def _csv_of(rows: Iterable[dict[str, object]]) -> str:
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(COLUMNS)
    for record in rows:
        writer.writerow(str(value).lower() if isinstance(value, bool) else value for value in record.values())
    return file.getvalue()


def _text(entries: Sequence[Entry], title: str | None) -> str:
    return _as_text(sheets(entries), entries, title)


def _totals(entries: Sequence[Entry], title: str | None) -> str:
    """The text report without its long tables. Of a long table, only its number of rows and its notes remain."""
    found = sheets(entries)
    return _as_text([_cut_short(sheet) if sheet.title != SUMMARY else sheet for sheet in found], entries, title)


def _cut_short(sheet: Sheet) -> Sheet:
    if len(sheet.rows) <= SHORT_TABLE:
        return sheet
    return Sheet(f"{sheet.title}: {len(sheet.rows):,} rows, which the full report lists.", [], [], sheet.notes)


def _as_text(tables: Iterable[Sheet], entries: Sequence[Entry], title: str | None) -> str:
    blocks = [one_line(title or "")]
    for sheet in tables:
        notes = [
            textwrap.fill(note.translate(PLAIN_QUOTES), NOTE_WIDTH, subsequent_indent="  ") for note in sheet.notes
        ]
        blocks.append("\n".join([sheet.title, *_lines(sheet), *notes]))
    blocks.append(textwrap.fill(credit(entries), NOTE_WIDTH) if entries else "No pieces.")
    return "\n\n".join(filter(None, blocks)) + "\n"


def _lines(sheet: Sheet) -> list[str]:
    """The header, a rule and the rows."""
    if not sheet.rows:
        return []
    cells = [sheet.header, *([*map(_ascii, row)] for row in sheet.rows)]
    numeric = {column for column in range(len(sheet.header)) if sheet.numeric(column)}
    header, *rows = columns(cells, numeric).split("\n")
    return [header, "-" * max(map(len, [header, *rows])), *rows]


def _markdown(entries: Sequence[Entry], title: str | None) -> str:
    blocks = [f"# {_escaped(title or TITLE)}"]
    for sheet in sheets(entries):
        rule = ["--:" if sheet.numeric(column) else "---" for column in range(len(sheet.header))]
        rows = [sheet.header, rule, *(map(_escaped, row) for row in sheet.rows)]
        blocks += [f"## {sheet.title}", "\n".join(f"| {' | '.join(row)} |" for row in rows)]
        blocks += map(_escaped, sheet.notes)
    return "\n\n".join(filter(None, [*blocks, credit(entries)])) + "\n"


def _ascii(value: Value) -> str:
    """The value with × and ≥ spelt in ASCII, so that the table suits any terminal and `grep`."""
    return one_line(str(value)).replace("×", "x").replace("≥", ">=")


def _escaped(value: Value) -> str:
    if isinstance(value, Piece):
        return f"`{value}`"
    return re.sub(r"([\\`*_\[\]|~$#])", r"\\\1", one_line(str(value)).replace("&", "&amp;").replace("<", "&lt;"))
