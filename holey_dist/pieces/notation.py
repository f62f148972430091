"""Pieces as people write them. docs/pieces.md states the rules, in the order in which they apply here."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.names import by_name
from holey_dist.pieces.pasted import rewritten
from holey_dist.text import quoted, tidy

MAX_PIECE_BYTES = 64 * 1024
MAX_LINES, MAX_LINE_LENGTH = 1000, 2000
VISIBLE = "1#XxOo*@■█▪◼⬛"
BOXES = "□▫◻⬜"
TRANSPARENT = "0.-_·" + BOXES

Line = tuple[int, str]  # its number in the text, or 0 if the text is one line; and what it says

PREFIX = re.compile(r"\s*(hex|cells|rows):", re.IGNORECASE)
NUMBER = r"[-+]?[0-9]{1,9}"
PAIR = re.compile(rf"({NUMBER})(?:[ \t]*,[ \t]*|[ \t]+)({NUMBER})")
HEX_ROW = re.compile(r"([0-9a-f]{2})(?:(\+)|\{([0-9a-f]{2})\})?")
# `# words`, `# ---`, or `#word` with a single #. None can be art, which never mixes # with a letter or a digit.
WORDED_COMMENT = re.compile(r"(?<!\S)(?:#+[ \t](?:[^#\w]*[^\W_]|[-=]{3})|#[^\W_]{2}).*")


def cells_of(text: str, limit: int = MAX_PIECE_BYTES) -> Copy:
    """The cells by the rules, just as they are written. `readings.py` refuses the texts that may mean others."""
    lines = written_lines(text, limit)
    if not lines:
        raise BadInput("no piece is given: write rows of 1 and 0, such as 1101/0101")
    if prefix := PREFIX.match(lines[0][1]):
        lines = _trimmed([(lines[0][0], lines[0][1][prefix.end() :]), *lines[1:]])
        return {"hex": _hex_rows, "cells": _coordinates, "rows": _rows}[prefix[1].lower()](lines)
    if len(lines) == 1 and (cells := by_name(lines[0][1].strip())):
        return cells
    return _pairs_or_rows(lines) if _has_pairs(lines) else _rows(lines)


def written_lines(text: str, limit: int = MAX_PIECE_BYTES) -> list[Line]:
    """The lines that spell the piece."""
    if len(text) > limit:
        raise BadInput(f"the text of the piece is too long: the limit is {limit // 1024} KiB")
    text = rewritten(tidy(text).replace("\ufe0f", "").replace("\u2212", "-"))
    return _trimmed(_unwrapped(_without_comments(text, limit)))


def as_text(value: object, limit: int) -> str:
    """A list is read by the rules of its text. A tuple of two numbers is always a cell."""
    most = MAX_LINES if limit == MAX_PIECE_BYTES else limit
    try:
        items = list(islice(value, most + 1))  # type: ignore[call-overload]
        if isinstance(value, bytes | Mapping) or len(items) > most:
            raise TypeError
        if all(isinstance(item, str) for item in items):
            return "rows:" + "/".join(items)
        rows = [list(islice(row, MAX_LINES)) for row in items] if isinstance(items[0], Iterable) else [items]
        if any(number != int(number) for row in rows for number in row):
            raise ValueError
    except (TypeError, ValueError, OverflowError):
        kinds = "text, such as '1101/0101', a list of cells, a list of rows or an array of whole numbers"
        raise BadInput(f"a piece is written as {kinds}, not as this {type(value).__name__}") from None
    if all(isinstance(item, tuple) and len(item) == 2 for item in items):
        return " ".join(f"({int(r)},{int(c)})" for r, c in rows)
    text = ",".join(f"[{' '.join(str(int(number)) for number in row)}]" for row in rows)
    return f"rows:[{text}]" if len(rows) == 1 or "bool" in type(rows[0][:1] and rows[0][0]).__name__ else f"[{text}]"


def _refusal(number: int, message: str) -> BadInput:
    return BadInput(f"line {number}: {message}" if number else message)


def _trimmed(lines: list[Line]) -> list[Line]:
    written = [index for index, (_, line) in enumerate(lines) if line.strip()]
    return lines[written[0] : written[-1] + 1] if written else []


def _without_comments(text: str, limit: int) -> list[Line]:
    """A line that is all comment vanishes; an empty line stays, since inside a piece it is an empty row."""
    written = text.rstrip().split("\n")
    if limit == MAX_PIECE_BYTES and (len(written) > MAX_LINES or max(map(len, written)) > MAX_LINE_LENGTH):
        raise BadInput(f"the text is too long: the limit is {MAX_LINES} lines of {MAX_LINE_LENGTH} characters")
    lines = [(number if len(written) > 1 else 0, line) for number, line in enumerate(written, 1)]
    comments = {number for number, line in lines if WORDED_COMMENT.match(line.lstrip())}
    cut = next((number for number, line in lines if re.match(r"[#. /]*/ +#+ \w", line)), None)
    if cut is not None and cut not in comments:
        raise _refusal(
            cut, "the # after the last / may be a row or begin a comment: remove the space before it, or the /"
        )
    lines = [(number, WORDED_COMMENT.sub("", line).rstrip()) for number, line in lines if number not in comments]
    marks = set("".join(line.partition(":")[2] if PREFIX.match(line) else line for _, line in lines)) - set("#_")
    if any(mark.isalnum() or mark in VISIBLE for mark in marks):  # the cells are not #, so a ruler is a comment too
        ruler = re.compile(r"(?<!\S)#[-#=\s]*$")
        return _trimmed([(number, ruler.sub("", line)) for number, line in lines if not ruler.match(line.lstrip())])
    lone = {number for number, line in lines if line.strip() == "#"}
    lines = [(n, line) for n, line in lines if not (n in lone and {n - 1, n + 1} <= comments)]
    padded = any(line.endswith(".") for _, line in lines)
    for number, _ in lines:
        if padded and number in lone and {number - 1, number + 1} & comments:
            raise _refusal(number, "a lone # may be a cell or an empty comment: write #. for a cell, or remove it")
    return _trimmed(lines)


def _unwrapped(lines: list[Line]) -> list[Line]:
    """Without the quotes of JSON and CSV, and with each innermost pair of brackets on one line."""
    joined: list[Line] = []
    for number, line in lines:
        line = re.sub(r"""(?:(?<!\s)\s+)?(['"])(.*?)\1\s*|^'""", r"\2", line)
        if joined and re.search(r"[(\[][^(\[)\]]{0,40}$", joined[-1][1]) and not re.match(r"\s*[(\[]", line):
            line = f"{joined[-1][1]} {line.strip()}"
            number = joined.pop()[0]
        joined.append((number, line))
    return joined


def _hex_rows(lines: list[Line]) -> Copy:
    """Dahlke's form: a byte a row, highest bit first; `+` adds a ninth cell, and `{xx}` eight more columns."""
    text = re.sub(r"[\s/,]", "", "".join(line for _, line in lines)).lower()
    if not text or HEX_ROW.sub("", text):
        raise BadInput(f"{quoted(text)} is not hex rows: each row is two hex digits, as in hex:f840")
    rows = [int(byte + ("80" if ninth else more or "00"), 16) for byte, ninth, more in HEX_ROW.findall(text)]
    return tuple((r, c) for r, row in enumerate(rows) for c in range(16) if row << c & 0x8000)


def _has_pairs(lines: list[Line]) -> bool:
    """Whether the text is meant as coordinates, unless it is also a matrix with two columns."""
    text = "\n".join(line.strip() for _, line in lines)
    if not PAIR.search(text) or re.search(r"[^\s0-9,;()\[\]{}+-]", text):
        return False
    if re.search("[2-9]|-1", text):
        return True
    if re.search(r"[(\[{]", text):
        return all(PAIR.fullmatch(inner.strip()) for inner in re.findall(r"[(\[{]([^(\[{)\]}]*)[)\]}]", text))
    entries = [entry.strip() for entry in re.split(r"[;\n]|(?<=,[01])[ \t]+(?=[01],)", text) if entry.strip()]
    return len(entries) > 1 and all(re.fullmatch(r"[01][,\s]+[01],?", entry) for entry in entries)


def _pairs_or_rows(lines: list[Line]) -> Copy:
    """Only pairs of 0 and 1 can be read both ways."""
    text = "\n".join(line for _, line in lines)
    pairs = PAIR.findall(text)
    if not {number for pair in pairs for number in pair} <= {"0", "1"} or "(" in text:
        return _coordinates(lines)
    if len(set(pairs)) < len(pairs):  # no list of cells repeats one
        return _rows(lines)
    return _coordinates(lines)


def _coordinates(lines: list[Line]) -> Copy:
    cells: set[tuple[int, int]] = set()
    for number, line in lines:
        if stray := re.search(r"[^\s,;()\[\]{}]+", PAIR.sub(" ", line)):
            raise _refusal(number, f"{quoted(stray[0])} is not part of a pair of coordinates, such as (0,2)")
        for group in re.findall(r"[(\[{]([^(\[{)\]}]*)[)\]}]", line):
            if re.fullmatch(rf"\s*{NUMBER}(\s*,\s*{NUMBER}){{2,}}\s*", group):
                raise _refusal(number, f"{quoted(group)} is not a pair of coordinates; rows hold only 1 and 0")
        if re.fullmatch(rf"\s*{NUMBER}(,{NUMBER}){{2,}}\s*|\s*{NUMBER}(\s+{NUMBER}){{2,}}\s*", line):
            raise _refusal(number, "rows hold only 1 and 0, and coordinates come in pairs, such as (0,0) (0,2)")
        for row, column in PAIR.findall(line):
            if (cell := (int(row), int(column))) in cells:
                raise _refusal(number, f"the cell {cell} is listed twice")
            cells.add(cell)
    if len(cells) == 1 and not any(re.search(r"[(\[{]", line) for _, line in lines):
        raise _refusal(lines[0][0], f"{quoted(lines[0][1])} is neither rows of 1 and 0 nor a list of cells")
    return tuple(sorted(cells))


def _rows(lines: list[Line]) -> Copy:
    rows = _in_usual_marks(_split(lines))
    marks = set("".join(row for _, row in rows))
    for number, row in rows:
        if stray := next((mark for mark in row if mark not in VISIBLE + TRANSPARENT + " \t"), None):
            hint = "; hex rows begin with hex:" if re.fullmatch(r"([0-9a-fA-F]{2})+", row) else ""
            raise _refusal(
                number,
                f"{stray!r} in {quoted(row.strip())} is not a cell: write 1, #, X or o for a visible cell, "
                f"and 0, . or - for a transparent one{hint}",
            )
    visible = sorted({mark.upper() for mark in marks & set(VISIBLE)})
    if len(visible) > 1:  # as in XO or 1O, where the second may well be meant as transparent
        number = next(number for number, row in rows if visible[1] in row.upper())
        raise _refusal(number, f"both {visible[0]!r} and {visible[1]!r} mark a visible cell: use only one of them")
    if {"0", "."} <= marks:  # as in 1.0
        number = next(number for number, row in rows if "." in row)
        raise _refusal(number, "both '0' and '.' mark a transparent cell: use only one of them")
    if marks & set(TRANSPARENT + "1"):
        rows = _without_spacing(rows)
    elif tabbed := [number for number, row in rows if "\t" in row.rstrip()]:
        raise _refusal(tabbed[0], "a tab has no fixed width: write each transparent cell as a space or a dot")
    return tuple((r, c) for r, (_, row) in enumerate(rows) for c, mark in enumerate(row) if mark in VISIBLE)


def _in_usual_marks(rows: list[Line]) -> list[Line]:
    """Art in a letter of its own, or in nothing but empty boxes, with `#` for that mark."""
    marks = set("".join(row for _, row in rows)) - set(" \t")
    own = marks - set(TRANSPARENT) or marks & set(BOXES)
    if len(own) != 1 or not ((mark := own.pop()) in BOXES or (mark.isascii() and mark.isalpha())):
        return rows
    maybe_hex = all(re.fullmatch("([0-9a-fA-F]{2})+", row) for _, row in rows) and ("0" in marks or len(rows) == 1)
    return rows if maybe_hex else [(number, row.replace(mark, "#")) for number, row in rows]


def _split(lines: list[Line]) -> list[Line]:
    """Rows end at / or a new line, and at a comma or semicolon unless those part the single cells of a matrix."""
    if any("[" in line or "{" in line for _, line in lines):  # a nested list
        joined = " ".join(line for _, line in lines).replace("{", "[").replace("}", "]")
        if inner := re.findall(r"\[([^\[\]]*)\]", joined):
            if re.sub(r"\[[^\[\]]*\]|[\s,]", "", joined) not in ("", "[]"):
                raise _refusal(lines[0][0], f"{quoted(joined)} is not a list of rows")
            lines = [(lines[0][0], row) for row in inner]
    for across, down in ((",", "[/;]"), (";", "/")):
        rows = _cut(lines, down)
        fields = [[field.strip() for field in row.split(across)] for _, row in rows]
        if len(rows) > 1 and max(map(len, fields)) > 1 and all(len(field) <= 1 for row in fields for field in row):
            return [(n, "".join(field or "_" for field in row)) for (n, _), row in zip(rows, fields, strict=True)]
    return _cut(lines, "[/;,]")


def _cut(lines: list[Line], separator: str) -> list[Line]:
    """A separator at the end of a line does not begin an empty row."""
    return [(number, row) for number, line in lines for row in re.split(separator, re.sub(r"[/;,]\s*$", "", line))]


def _without_spacing(rows: list[Line]) -> list[Line]:
    """Where transparent cells have a mark of their own, a space is only layout."""
    written = [(number, row) for number, row in rows if row.strip()]
    for number, row in written:
        words = row.split()
        if len(words) > 1 and any(len(word) > 1 for word in words):
            raise _refusal(
                number, f"a space in {quoted(row.strip())} may be a cell or the end of a row: write 0 or . or /"
            )
    indents = {number: len(row) - len(row.lstrip()) for number, row in reversed(written)}
    if len(set(indents.values())) > 1 and len({len("".join(row.split())) for _, row in written}) > 1:
        number = max(indents, key=indents.__getitem__)
        raise _refusal(number, "the indent may be layout or transparent cells: write those as 0 or .")
    return [(number, "".join(row.split())) for number, row in rows]
