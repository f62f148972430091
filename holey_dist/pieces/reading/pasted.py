"""Rewrites a piece in our own notations, when it is given in another program's format or as a Python value."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from holey_dist.errors import BadInput
from holey_dist.pieces.reading.lines import unquoted
from holey_dist.pieces.reading.marks import Line, text_of

MAX_PATTERN_CELLS = 1 << 17  # the limit for Golly's format, in which a short text can stand for any number of cells

_CALL = re.compile(
    r"(?:\w+\.)?(?:array|[Mm]atrix|tensor|Polyomino|frozenset)\(\s*([\[({].*[\])}])\s*(?:,\s*\w+\s*=[^()\[\]]*)?\)",
    re.DOTALL,
)
_SAGE = re.compile(r"Polyomino: (\[.*\]), Color: \w+", re.DOTALL)
_STRING = r"""(?:"[^"',/;\n2-9]*"|'[^"',/;\n2-9]*')"""
_LIST_OF_STRINGS = re.compile(rf"[\[({{]\s*{_STRING}(?:[\s,]+{_STRING})*[\s,]*[\])}}]")
_GOLLY = re.compile(r"(?:#.*\n)*x *= *\d+, *y *= *\d+.*\n((?:\d{0,4}[bo$]|\s)*)![^=!]*")
_HEESCH = re.compile(r"O\??((?: -?\d+ -?\d+){2,})")
_AXIS = r" *([xyijrc]|row|col|column) *"
_HEADER = re.compile(rf"{_AXIS}[,;\t]{_AXIS}", re.IGNORECASE)
_VALUE = re.compile(r"[^\s,;\[\]]+")
_TRUTH_VALUES = {"true": "1", "false": "0"}
_FLOAT = re.compile(r"-?[0-9]{1,9}(?:\.[0-9]*|(?:\.[0-9]*)?[eE][-+]?[0-9]{1,2})")
_DECIMAL_COMMA = re.compile(r"(-?[0-9]{1,9}),0+")


class Rewritten(NamedTuple):
    lines: list[Line]
    notation: str | None  # "rows" or "cells", if the program's format tells which


def rewritten(lines: Sequence[Line]) -> Rewritten | None:
    """The lines in our notations, if they are from numpy, Sage, Golly, a list of Heesch numbers or a table."""
    first, text = lines[0], text_of(lines).strip()
    if match := _GOLLY.fullmatch(text):
        return Rewritten([first.with_text(_golly_rows(match[1]))], "rows")
    if (match := _HEESCH.fullmatch(text)) and re.search("[1-9]", text):
        return Rewritten([first.with_text(re.sub(r" (\S+) (\S+)", r"(\1,\2)", match[1]))], "cells")
    if (match := _HEADER.fullmatch(first.text)) and match[1].lower() != match[2].lower() and re.search("[0-9]", text):
        column_first = match[1][0] in "cCjJ"
        table = _floats_or_truth_values(lines[1:])
        return Rewritten([_table_row(line, column_first) for line in (table.lines if table else lines[1:])], "cells")

    if (whole := without_decimal_commas(lines)) and _has_decimal_commas_for_certain(lines):
        return Rewritten(whole, "rows")

    call = _CALL.fullmatch(text) or _SAGE.fullmatch(text)
    if call:
        text = call[1]
        lines = [first.with_text(text)]
    if _LIST_OF_STRINGS.fullmatch(text):  # without their quotes, two rows of 1 and 0 would pass for a pair of numbers
        rows = [string[1:-1] for string in re.findall(_STRING, text)]
        return Rewritten([first.with_text("/".join(rows))], "rows")
    return _floats_or_truth_values(lines) or (Rewritten(list(lines), None) if call else None)


def without_decimal_commas(lines: Sequence[Line]) -> list[Line] | None:
    """If the lines may be a spreadsheet with decimal commas, such as `1,0;0,0`, return them with whole numbers."""
    text = text_of(lines)
    if "," not in text or not re.search("[;\t]", text):
        return None
    fields = (field.strip() for field in re.split("[;\t\n]", text))
    if not all(field in ("", "0", "1") or _DECIMAL_COMMA.fullmatch(field) for field in fields):
        return None
    return [line.with_text(_DECIMAL_COMMA.sub(r"\1", line.text)) for line in lines]


def _has_decimal_commas_for_certain(lines: Sequence[Line]) -> bool:
    """Whether a field such as `1,0` must be a number with a decimal comma.

    The fields cannot be coordinates if one repeats within a line, and they cannot be rows if they fill several lines.
    Fields with two decimals, such as `1,00`, are numbers too.
    """
    rows = [[match[0] for match in _DECIMAL_COMMA.finditer(line.text)] for line in lines]
    numbers = {number for row in rows for number in row}
    if not all(number.startswith(("0,", "1,")) for number in numbers):
        return False
    has_repeats = any(len(set(row)) < len(row) for row in rows)
    return all(number.endswith("00") for number in numbers) or (len(lines) > 1 and has_repeats)


def _golly_rows(body: str) -> str:
    """In Golly's format `o` is a cell, `b` a gap and `$` the end of a row. A number before one repeats it."""
    marks = {"o": "1", "b": "0", "$": "/"}
    runs = [(marks[mark], int(count or 1)) for count, mark in re.findall(r"(\d*)([bo$])", body)]
    if sum(count for _, count in runs) > MAX_PATTERN_CELLS:
        raise BadInput(f"the pattern is too large: the limit is {MAX_PATTERN_CELLS:,} cells")
    return "".join(mark * count for mark, count in runs)


def _table_row(line: Line, column_first: bool) -> Line:
    """One line of a table of coordinates, with the row first. The wrong order would reflect a one-sided piece."""
    text = line.text.replace(";", ",")
    return line.with_text(re.sub(r"(-?\d+)([^\d-]+)(-?\d+)", r"\3\2\1", text) if column_first else text)


def _floats_or_truth_values(lines: Sequence[Line]) -> Rewritten | None:
    text = text_of(lines)
    if not re.search(r"[\[eE]|\.0+[ ,;\t]", text):  # without these signs, `1.` is a picture
        return None
    values = _VALUE.findall(unquoted(text))
    if not all(map(_whole_number, values)):
        return None
    whole = [line.with_text(_VALUE.sub(lambda value: _whole_number(value[0]), unquoted(line.text))) for line in lines]
    may_be_coordinates = len(values) > 2 and any(map(_FLOAT.fullmatch, values))
    return Rewritten(whole, None if may_be_coordinates else "rows")


def _whole_number(value: str) -> str:
    """A truth value, or a float such as `1.0` or `1E+00`, as a whole number. Empty for any other text."""
    if _FLOAT.fullmatch(value) and float(value).is_integer():
        return str(int(float(value)))
    return _TRUTH_VALUES.get(value.lower(), "")


def from_python(value: object, most: int) -> Rewritten:
    """Convert a list or an array of at most `most` items to text. A list of tuples of two numbers is always cells."""
    try:
        items = list(islice(value, most + 1))  # type: ignore[call-overload]
        if isinstance(value, bytes | Mapping) or len(items) > most:
            raise TypeError
        if all(isinstance(item, str) for item in items):
            # Strings that have rows of their own may be several pieces. Joining them by commas leaves that open.
            separator = "," if any("/" in item for item in items) else "/"
            return Rewritten([Line(0, separator.join(items))], "rows")
        rows = [list(islice(row, most)) for row in items] if isinstance(items[0], Iterable) else [items]
        if any(number != int(number) for row in rows for number in row):
            raise ValueError
    except (TypeError, ValueError, OverflowError):
        kinds = "text, such as '1101/0101', a list of cells, a list of rows or an array of whole numbers"
        raise BadInput(f"a piece is written as {kinds}, not as this {type(value).__name__}") from None

    if all(isinstance(item, tuple) and len(item) == 2 for item in items):
        return Rewritten([Line(0, " ".join(f"({int(row)},{int(column)})" for row, column in rows))], "cells")
    text = ",".join(f"[{' '.join(str(int(number)) for number in row)}]" for row in rows)
    has_truth_values = bool(rows[0]) and "bool" in type(rows[0][0]).__name__  # Python's or numpy's
    return Rewritten([Line(0, f"[{text}]")], "rows" if len(rows) == 1 or has_truth_values else None)
