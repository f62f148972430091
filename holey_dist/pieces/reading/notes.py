"""A row that is drawn in `#` and has a note after it, such as `####  <- top`, looks like a comment.

The usual reading takes such a line for a comment. This file prepares the other reading, in which the line is a row.
"""

import re

from holey_dist.pieces.reading.marks import TRANSPARENT, is_spaced
from holey_dist.text import tidy

AS_NOTED_ROWS = "with the # before a note as cells"

_ROW_AND_NOTE = re.compile(rf"([{re.escape(TRANSPARENT)}#\s,;/]*#)([ \t]+)([^#\s].*)")
_BAR_AND_NOTE = re.compile(r"^ *##+(?:\t| [ <←(])", re.MULTILINE)


def has_noted_bar(text: str) -> bool:
    """Whether a line is written like `####  I tetromino`, and not like the heading `## Tetrominoes`."""
    return bool(_BAR_AND_NOTE.search(text))


def without_notes(text: str) -> str | None:
    """The text without the note after each line that may be a row in `#`. None if it has no such line."""
    if "#" not in text:
        return None
    lines = tidy(text).split("\n")
    margin = min(_indent(line) for line in lines if line.strip())
    rows = [_row_before_note(line, margin) or line for line in lines]
    return "\n".join(rows) if rows != lines else None


def _row_before_note(line: str, margin: int) -> str | None:
    match = _ROW_AND_NOTE.fullmatch(line.rstrip(",;\t "))
    if not match:
        return None
    row, space, note = match.groups()
    has_words = any(mark.isalnum() and mark != "0" for mark in note)
    is_framed = note.endswith(" " + row.strip())  # such as `### Title ###`
    if not has_words or is_framed:
        return None

    # One `#`, one space and then words is how everybody writes a comment, unless the `#` stands where a cell would.
    is_usual_comment = row.split()[-1] == "#" and space == " " and not note.startswith(("<", "←", "("))
    is_indented_cell = row.strip() == "#" and _indent(row) > margin
    ends_spaced_row = is_spaced(row) and bool(re.search(r"\S #$", row))
    return row if not is_usual_comment or is_indented_cell or ends_spaced_row else None


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())
