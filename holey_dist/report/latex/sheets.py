"""The tables that every format of a report has, set to fit the width of a paper's text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from textwrap import wrap

from holey_dist.pieces.cells import extent
from holey_dist.pieces.piece import Piece
from holey_dist.report.latex.layout import (
    COLUMN_GAP,
    NAME_CHARACTER,
    TEXT_WIDTH,
    Table,
    fitted,
    fitted_name,
    longtable,
    name_rows,
    note,
    slug,
    text_width,
    wrapping_column,
)
from holey_dist.report.latex.pictures import piece_picture
from holey_dist.report.sheet import Sheet, Value
from holey_dist.report.tex import escaped

CELL = 5  # points. The side of a cell in the picture of a piece
WIDEST_PICTURE = 60  # points
WIDEST_WORD = 50  # points. If room is short, a wider word is broken instead of widening its column
LONGEST_CONSTANT = 60  # characters. A column that repeats one value moves to the caption, unless the value is longer
LONGEST_CELL = 300  # characters. A page cannot break within a row, so a longer text goes on in further rows


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Value]
    numeric: bool = False
    pictures: bool = False  # a column of pieces is set twice: as their pictures, and as their names

    def least_width(self) -> float:
        """The least width at which the column is still easy to read. That is the width of its longest word."""
        if self.pictures:
            return self.full_width()
        widths = [text_width(word) for word in self.heading.split()]
        for value in self.values:
            if isinstance(value, Piece):
                widths += [len(row) * NAME_CHARACTER for row in name_rows(value)]
            else:
                widths += map(text_width, str(value).split())
        return min(max(widths), WIDEST_WORD)

    def full_width(self) -> float:
        """The least width at which no entry of the column wraps."""
        return max(map(self._width, [self.heading, *self.values]))

    def _width(self, value: Value) -> float:
        if not isinstance(value, Piece):
            return text_width(str(value))
        if self.pictures:
            return min((extent(value.portrait)[1] + 1) * CELL, WIDEST_PICTURE)
        return len(value.name) * NAME_CHARACTER

    def cell(self, value: Value, width: float) -> str:
        if not isinstance(value, Piece):
            return fitted(str(value), width)
        if self.pictures:
            return rf"$\vcenter{{\hbox{{{piece_picture(value, CELL, width)}}}}}$"
        return fitted_name(value, width)


def sheet_table(sheet: Sheet, label_ending: str) -> Table:
    """The sheet in LaTeX, followed by its notes. `label_ending` is added to the table's label."""
    constants = _constants(sheet)
    columns = _columns(sheet, leaving_out=constants)
    widths = _widths(columns)
    rows = []
    for values in zip(*(column.values for column in columns), strict=True):
        for part in _continued(values):
            cells = (column.cell(value, width) for column, value, width in zip(columns, part, widths, strict=True))
            rows.append(" & ".join(cells) + r" \\")
    header = [fitted(column.heading, width) for column, width in zip(columns, widths, strict=True)]
    stated = " and ".join(f"“{heading}” (always “{value}”)" for heading, value in constants.items())
    details = (
        fitted(f"Columns that have the same value in every row are left out: {stated}.", TEXT_WIDTH / 2)
        if constants
        else ""
    )
    name = slug(sheet.title)
    table = longtable(_formats(columns, widths), escaped(sheet.title), details, name + label_ending, header, rows)
    return Table(name, "\n".join([table, *map(note, sheet.notes)]), cites_the_paper="paper's" in sheet.header)


def _constants(sheet: Sheet) -> dict[str, Value]:
    """The heading and the value of each column that has the same short value in every row.

    The first column is never included, since it names the rows.
    """
    if len(sheet.rows) < 2:
        return {}
    constants = {}
    for index, heading in enumerate(sheet.header[1:], 1):
        value = sheet.rows[0][index]
        short_text = not isinstance(value, Piece) and len(str(value)) <= LONGEST_CONSTANT
        if short_text and all(row[index] == value for row in sheet.rows):
            constants[heading] = value
    return constants


def _columns(sheet: Sheet, leaving_out: Iterable[str]) -> list[Column]:
    columns = []
    for index, heading in enumerate(sheet.header):
        values = [row[index] for row in sheet.rows]
        if any(isinstance(value, Piece) for value in values):
            columns += [Column(heading, values, pictures=True), Column("name", values)]
        elif heading not in leaving_out:
            columns.append(Column(heading, values, sheet.numeric(index)))
    return columns


def _room(columns: Sequence[Column]) -> int:
    return TEXT_WIDTH - COLUMN_GAP * (len(columns) - 1) - 1  # one point is kept for rounding


def _widths(columns: Sequence[Column]) -> list[float]:
    """The width of each column. Each gets its least width, and those that would wrap share the rest evenly."""
    room = _room(columns)
    widths = [column.least_width() for column in columns]
    if sum(widths) > room:
        return [width * room / sum(widths) for width in widths]
    # The columns that lack least come first, so that any part of their share that they do not need goes to the others.
    lacking = sorted((column.full_width() - widths[index], index) for index, column in enumerate(columns))
    for served, (lack, index) in enumerate(lacking):
        fair_share = (room - sum(widths)) / (len(columns) - served)
        widths[index] += min(lack, fair_share)
    return widths


def _formats(columns: Sequence[Column], widths: Sequence[float]) -> list[str]:
    """The column specifications, for the `array` package. A column in which nothing wraps needs no width."""
    wraps = [column.full_width() > width + 0.01 for column, width in zip(columns, widths, strict=True)]
    wrapping_width = sum(width for width, wrapped in zip(widths, wraps, strict=True) if wrapped)
    formats = []
    for column, width, wrapped in zip(columns, widths, wraps, strict=True):
        if wrapped:
            align = r"\raggedleft" if column.numeric else r"\raggedright"
            formats.append(wrapping_column(width, width / wrapping_width, align))
        else:
            formats.append(r">{\holeytext}" + ("r" if column.numeric else "l"))
    if not any(wraps) and len(columns) > 1:  # room is left over, so the columns move apart
        extra_gap = min(COLUMN_GAP, int((_room(columns) - sum(widths)) / (len(columns) - 1)))
        formats[1:] = [rf"!{{\hspace{{{extra_gap}pt}}}}{format}" for format in formats[1:]]
    return formats


def _continued(row: Sequence[Value]) -> Iterable[Sequence[Value]]:
    """Split a row of the table into several, so that no cell has more than `LONGEST_CELL` characters."""
    parts: list[Sequence[Value]] = [
        [value] if isinstance(value, Piece) or len(str(value)) <= LONGEST_CELL else wrap(str(value), LONGEST_CELL)
        for value in row
    ]
    return zip_longest(*parts, fillvalue="")
