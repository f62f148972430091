"""One table, before it is set as text, Markdown, LaTeX or HTML."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from holey_dist.pieces.piece import Piece

Value = Piece | str | int


@dataclass(frozen=True)
class Sheet:
    title: str
    header: list[str]
    rows: list[list[Value]]
    notes: list[str] = field(default_factory=list)
    key: list[str] = field(default_factory=list)  # a line to explain each kind of proof that the rows name

    def numeric(self, column: int) -> bool:
        """Whether the column is set flush right."""
        values = [row[column] for row in self.rows if row[column] != ""]
        return all(not isinstance(value, Piece) and str(value).rstrip("*").isdigit() for value in values)


def sheet_of(title: str, rows: list[dict[str, Value]], notes: Iterable[str] = (), key: Iterable[str] = ()) -> Sheet:
    """The table of these rows, each of which maps headings to values. A column with nothing in it is left out."""
    header = [name for name in (rows[0] if rows else ()) if any(row[name] != "" for row in rows)]
    return Sheet(title, header, [[row[name] for name in header] for row in rows], list(notes), list(key))
