"""What other programs print for a piece, rewritten in our own notations."""

import re

from holey_dist.errors import BadInput
from holey_dist.pieces.piece import MAX_PIECE_SIDE

# Such as #REF!, in any language, as a whole field. Alone on a line it may be a comment, unless it is one of the known.
_ERROR = r"#(?:[A-Z¡¿][A-Z0-9/]*[!?]|N/[AD]|NV)"
_KNOWN_ERROR = r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR!)"
_CALL = re.compile(
    r"(?:\w+\.)?(?:array|[Mm]atrix|tensor|Polyomino|frozenset)\(\s*([\[({].*[\])}])\s*(?:,\s*\w+\s*=[^()\[\]]*)?\)",
    re.DOTALL,
)
_SAGE = re.compile(r"Polyomino: (\[.*\]), Color: \w+", re.DOTALL)
_STRING = r"""(?:"[^"',/;\n2-9]*"|'[^"',/;\n2-9]*')"""
_STRINGS = re.compile(rf"[\[({{]\s*{_STRING}(?:[\s,]+{_STRING})*[\s,]*[\])}}]")
_VALUES = {"1": r"True|TRUE|true|1\.0*(?:e\+0+)?", "0": r"False|FALSE|false|0\.0*(?:e\+0+)?"}
_RLE = re.compile(r"(?:#.*\n)*x *= *\d+, *y *= *\d+.*\n((?:\d{0,4}[bo$]|\s)*)![^=!]*")
_HEESCH = re.compile(r"O\??((?: -?\d+ -?\d+){2,})")
_AXIS = r' *"?(?:[xyijrc]|row|col|column)"? *'
_HEADER = re.compile(rf"(?!.?x\W+x){_AXIS}[,;\t]{_AXIS}[,;]?(\n(?s:.*))", re.IGNORECASE)


def rewritten(text: str) -> str:
    """The same text, unless it is the output of numpy, Sage, Golly, a search for Heesch numbers or a spreadsheet."""
    _refuse_errors(text)
    core = text.strip()
    if match := _RLE.fullmatch(core):
        return _run_lengths(match[1])
    if (match := _HEESCH.fullmatch(core)) and re.search("[1-9]", core):
        return "cells:" + re.sub(r" (\S+) (\S+)", r"(\1,\2)", match[1])
    if match := _HEADER.fullmatch(core):
        pairs = re.sub(r"(?m)[,;]\s*$", "", match[1]).replace(";", ",")
        if core.lstrip('" ')[0] in "cCjJ":  # the column comes first, and a one-sided piece must keep its hand
            pairs = re.sub(r"(-?\d+)([^\d\n-]+)(-?\d+)", r"\3\2\1", pairs)
        return f"cells:{pairs}"
    if match := _CALL.fullmatch(core) or _SAGE.fullmatch(core):
        text = core = match[1]
    if _STRINGS.fullmatch(core):  # with the quotes gone, two rows of 1 and 0 would pass for one pair of coordinates
        return "rows:" + "/".join(row[1:-1] for row in re.findall(_STRING, core))
    return _tab_separated(text) or _values(core) or text


def _refuse_errors(text: str) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        fields = [field.strip(' "') for field in re.split("[,;\t]", line)]
        for column, field in enumerate(() if line.lstrip().startswith("# ") else fields, 1):
            if re.fullmatch(_ERROR if len(fields) > 1 else _KNOWN_ERROR, field):
                raise BadInput(f"line {number}: cell {column} holds {field[:40]}, a spreadsheet's error value")


def _run_lengths(body: str) -> str:
    """Golly's form: `o` is a cell, `b` a gap and `$` the end of a row, each after its count."""
    marks, runs = {"o": "1", "b": "0", "$": "/"}, re.findall(r"(\d*)([bo$])", body)
    if sum(int(count or 1) for count, _ in runs) > 64 * MAX_PIECE_SIDE**2:
        raise BadInput(f"the pattern is too large: the limit is {MAX_PIECE_SIDE} a side")
    return "rows:" + "".join(marks[mark] * int(count or 1) for count, mark in runs)


def _values(core: str) -> str | None:
    """A matrix of floats or of truth values. Bare, `1.0` may be art, and `1.` is."""
    words = re.findall(r"[^\s,;\[\]]+", core)
    if not re.search(r"[\[eE]", core) or not all(re.fullmatch("|".join(_VALUES.values()), word) for word in words):
        return None
    whole = re.sub(r"[^\s,;\[\]]+", lambda word: "1" if word[0][0] in "1Tt" else "0", core)
    return whole if "." in core and len(words) > 2 else f"rows:{whole}"  # floats may be coordinates too


def _tab_separated(text: str) -> str | None:
    """Cells copied from a spreadsheet, where a transparent cell is an empty one."""
    lines = [line for line in text.strip("\n").removeprefix("rows:").split("\n") if not re.match(r"\s*# \w", line)]
    rows = [[cell.strip(' "') for cell in line.split("\t")] for line in lines]
    marks = {cell for row in rows for cell in row}
    mark = max(marks, default="")
    if len(marks) == 2 and "" in marks and max(map(len, rows)) > 1 and (len(mark) == 1 or mark.lower() == "true"):
        drawn = ("".join((cell[1:] and "1") or cell or "_" for cell in row) for row in rows)
        return "rows:" + "\n".join(row if line.strip(" ") else "" for row, line in zip(drawn, lines, strict=True))
    for number, row in enumerate(rows, 1):
        cells = " ".join(cell or "?" for cell in row).strip("? ").split()
        if "?" in cells and all(len(cell) == 1 for cell in cells) and not set(cells) & set("0.-_"):
            raise BadInput(f"row {number}: two tabs in a row may be layout or an empty cell: write 0 for the cell")
    return None
