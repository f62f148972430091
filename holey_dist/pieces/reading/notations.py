"""The cells of a text whose notation is known. These functions refuse what they cannot read, and drop nothing."""

import re
from collections.abc import Sequence

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.reading.marks import BOXES, EMPTY_FIELD, TRANSPARENT, VISIBLE, Line, text_of
from holey_dist.text import quoted

PREFIX = re.compile(r"\s*(hex|cells|rows):", re.IGNORECASE)
NUMBER = r"[-+]?[0-9]{1,9}"
PAIR = re.compile(rf"({NUMBER})(?:\s*,\s*|\s+)({NUMBER})")
INNERMOST_BRACKETS = re.compile(r"[(\[{]([^(\[{)\]}]*)[)\]}]")
HEX_DIGITS = re.compile(r"(?:[0-9a-fA-F]{2})+")

_DAHLKE_ROW = re.compile(r"([0-9a-f]{2})(?:(\+)|\{([0-9a-f]{2})\})?")
_WIDE_HEX_ROWS = re.compile(r"x[0-9a-f]+(?:\.[0-9a-f]+)*")


def hex_cells(lines: Sequence[Line]) -> Copy:
    """Rows in hex, with the highest bit on the left.

    Dahlke writes one byte for each row; `+` after it adds a ninth cell, and `{xx}` eight more columns. The catalogue
    of drakou111 writes a wider piece as `x` and then rows of any length, with a dot between them.
    """
    text = re.sub(r"[\s/,]", "", text_of(lines)).lower()
    if _WIDE_HEX_ROWS.fullmatch(text):
        rows = text[1:].split(".")
    elif text and not _DAHLKE_ROW.sub("", text):
        rows = [byte + ("8" if ninth else more) for byte, ninth, more in _DAHLKE_ROW.findall(text)]
    else:
        raise BadInput(f"{quoted(text)} is not hex rows: each row is two hex digits, as in hex:f840")
    bits = ["".join(f"{int(digit, 16):04b}" for digit in row) for row in rows]
    return tuple((r, c) for r, row in enumerate(bits) for c, bit in enumerate(row) if bit == "1")


def coordinate_cells(lines: Sequence[Line]) -> Copy:
    cells: set[tuple[int, int]] = set()
    text = text_of(lines)
    if sum(map(text.count, "([{")) != sum(map(text.count, ")]}")):
        raise lines[0].refusal("the brackets of the coordinates do not match, so some cells may be missing")
    in_brackets = bool(INNERMOST_BRACKETS.search(text))
    for line in lines:
        if in_brackets and PAIR.fullmatch(line.text.strip()):
            raise line.refusal(f"{quoted(line.text)} is not in brackets, as the other coordinates are")
        for group in INNERMOST_BRACKETS.findall(line.text):
            if re.fullmatch(rf"\s*{NUMBER}(\s*,\s*{NUMBER}){{2,}}\s*", group):
                raise line.refusal(f"{quoted(group)} is not a pair of coordinates; rows hold only 1 and 0")
        if stray := re.search(r"[^\s,;()\[\]{}]+", PAIR.sub(" ", line.text)):
            raise line.refusal(f"{quoted(stray[0])} is not part of a pair of coordinates, such as (0,2)")
        for row, column in PAIR.findall(line.text):
            cell = int(row), int(column)
            if cell in cells:
                raise line.refusal(f"the cell {cell} is listed twice")
            cells.add(cell)
    return tuple(sorted(cells))


def rows_of(lines: Sequence[Line]) -> list[Line]:
    """The rows of a picture. A row ends at `/` or with its line.

    A comma or a semicolon ends a row too, unless it separates the single cells of a matrix.
    """
    lines = _unbracketed(lines)
    rows = sheet_rows(lines)
    is_one_column = rows and len(rows) == 1 and "\t" not in lines[0].text  # `1,0,1` is three rows of one cell
    return rows if rows and not is_one_column else _cut(lines, "[/;,]")


def sheet_rows(lines: Sequence[Line]) -> list[Line] | None:
    """The rows of a matrix or a spreadsheet, in which a separator follows each cell. None for any other text."""
    text = text_of(lines)
    for separator, row_ends in ((",", "[/;]"), (";", "/"), ("\t", "/")):
        if separator not in text:
            continue
        rows = _cut(lines, row_ends)
        fields = [[field.strip() for field in row.text.split(separator)] for row in rows]
        if all(len(field) <= 1 for row in fields for field in row):
            drawn = ("".join(field or EMPTY_FIELD for field in row) for row in fields)
            return [row.with_text(marks) for row, marks in zip(rows, drawn, strict=True)]
    return None


def _unbracketed(lines: Sequence[Line]) -> Sequence[Line]:
    """Turn a nested list into one line for each of its rows. Other text is returned unchanged."""
    text = text_of(lines).replace("{", "[").replace("}", "]")
    rows = re.findall(r"\[([^\[\]]*)\]", text)
    if not rows:
        return lines
    outside = re.sub(r"\[[^\[\]]*\]|[\s,]", "", text)
    if outside not in ("", "[]"):
        raise lines[0].refusal(f"{quoted(text)} is not a list of rows")
    if len(rows) == 1 and not outside:  # as in Matlab, where a new line within the brackets begins a row
        rows = rows[0].strip().split("\n")
    return [lines[0].with_text(row.replace("\n", " ")) for row in rows]


def _cut(lines: Sequence[Line], row_ends: str) -> list[Line]:
    """Split the lines into rows at the pattern `row_ends`. A separator at the end of a line begins no empty row."""
    rows: list[Line] = []
    for line in lines:
        text = line.text.rstrip()
        if text.endswith(("/", ";", ",")):
            text = text[:-1]
        rows += map(line.with_text, re.split(row_ends, text))
    return rows


def picture_cells(rows: Sequence[Line]) -> Copy:
    """The visible cells of rows that have one mark for each cell."""
    marks = set(text_of(rows)) - set(" \t\n")
    visible = _visible_marks(rows, marks)
    if {"0", "."} <= marks:  # `1.0` may be a number
        row = next(row for row in rows if "." in row.text)
        raise row.refusal("both '0' and '.' mark a transparent cell: use only one of them")
    if spaces_are_layout(rows):
        rows = _without_layout(rows)
    elif tabbed := next((row for row in rows if "\t" in row.text.rstrip()), None):
        raise tabbed.refusal("a tab has no fixed width: write each transparent cell as a space or a dot")
    return tuple((r, c) for r, row in enumerate(rows) for c, mark in enumerate(row.text) if mark in visible)


def spaces_are_layout(rows: Sequence[Line]) -> bool:
    """Whether the spaces in these rows are only layout.

    A space is a transparent cell only if the picture has no other mark for such a cell, and is not drawn in `1`.
    """
    marks = set(text_of(rows)) - set(" \t\n")
    is_drawn_in_boxes = marks <= set(BOXES)
    return not is_drawn_in_boxes and not marks.isdisjoint(TRANSPARENT + "1")


def _visible_marks(rows: Sequence[Line], marks: set[str]) -> set[str]:
    """The marks of the visible cells. A picture may use only one, but a letter may occur in both cases."""
    visible = marks - set(TRANSPARENT)
    if not visible:
        boxes = marks & set(BOXES)
        return boxes if len(boxes) == 1 else set()  # in `□□ □□` the empty boxes are the cells
    kinds = sorted({mark.upper() for mark in visible})
    is_one_letter = len(kinds) == 1 and all(mark.isascii() and mark.isalpha() for mark in visible)
    if not is_one_letter and (strays := visible - set(VISIBLE)):
        row, stray = next((row, mark) for row in rows for mark in row.text if mark in strays)
        raise row.refusal(
            f"{stray!r} in {quoted(row.text.strip())} is not a cell: write 1, #, X or o for a visible cell, "
            f"and 0, . or - for a transparent one{_hint(row.text, stray)}"
        )
    if len(kinds) > 1:  # in `XO` or `1O`, the second mark may well be meant as transparent
        row = next(row for row in rows if kinds[1] in row.text.upper())
        raise row.refusal(f"both {kinds[0]!r} and {kinds[1]!r} mark a visible cell: use only one of them")
    return visible


def _hint(row: str, stray: str) -> str:
    if len(row) > 1 and (HEX_DIGITS.fullmatch(row) or _WIDE_HEX_ROWS.fullmatch(row)) and not row.isdigit():
        return "; hex rows begin with hex:"
    return "; coordinates come in pairs, such as (0,0) (0,2), and hex rows begin with hex:" if stray.isdigit() else ""


def _without_layout(rows: Sequence[Line]) -> list[Line]:
    written = [row for row in rows if row.text.strip()]
    for row in written:
        words = row.text.split()
        if len(words) > 1 and any(len(word) > 1 for word in words):
            raise row.refusal(
                f"a space in {quoted(row.text.strip())} may be a cell or the end of a row: write 0 or . or /"
            )
    widths = {len("".join(row.text.split())) for row in written}
    if len(widths) > 1 and len(set(map(indent, written))) > 1:
        raise max(written, key=indent).refusal("the indent may be layout or transparent cells: write those as 0 or .")
    return [row.with_text("".join(row.text.split())) for row in rows]


def indent(line: Line) -> int:
    return len(line.text) - len(line.text.lstrip())
