"""Finds the YAML comments that may have been meant as a part of a piece.

Users often draw pieces in `#`, but YAML begins a comment at any `#` that follows a space. So YAML may drop a part of a
drawing, and the reader of pieces would then see a different piece. This file looks for such comments in the text of
the job, so that the value can be refused instead.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import yaml

from holey_dist.pieces.reading.comments import without_comment
from holey_dist.pieces.reading.marks import TRANSPARENT

_GAP = re.escape(TRANSPARENT)
_VALUE_IN_HASHES = re.compile(rf"(?:(?:region|compatible) +)?(?:rows: *)?[#\s/,;{_GAP}]+", re.IGNORECASE)
_MORE_ROWS = re.compile(rf"#[# /,;{_GAP}]*[\]}} ]*")
_ITEM_OF_A_LIST = re.compile(rf"#[#/]*[#{_GAP}][#/{_GAP}]*,")
_COMMENTED_OUT = re.compile(r"# (-|[#.]{2})")  # a list item or a row that was commented out on purpose
_ENDS_IN_A_WORD = re.compile(r" (count|distinct|once|one-sided)[\]} ]*$")
_MAX_LINES = 300  # the most lines of comments to examine beside one value. A figure has at most 256 rows


class _Comment(NamedTuple):
    text: str
    continues_value: bool  # whether it stands where the value itself could go on


def lost_art(event: yaml.ScalarEvent, lines: list[str]) -> str:
    """The first comment next to this value that may have been meant as a part of a drawing. Empty if there is none."""
    is_drawn = event.style in ("", None, "|") and _VALUE_IN_HASHES.fullmatch(event.value)
    for comment in _comments_beside(event, lines):
        rows = without_comment(_ENDS_IN_A_WORD.sub("", comment.text)).rstrip()
        if _ITEM_OF_A_LIST.fullmatch(rows):
            return comment.text
        if not is_drawn:
            continue
        if event.value.endswith("/") and comment.continues_value:
            return comment.text
        is_commented_out = _COMMENTED_OUT.match(rows) and event.style != "|"
        if _MORE_ROWS.fullmatch(rows) and not is_commented_out:
            has_gap = not set(rows.split()[0]).isdisjoint(".0")  # a line of only `#` may be just a divider
            if comment.continues_value or has_gap:
                return comment.text
    return ""


def _comments_beside(event: yaml.ScalarEvent, lines: list[str]) -> Iterator[_Comment]:
    """The comments directly above a value, after it on its last line, and directly below it."""
    start, end = event.start_mark, event.end_mark
    assert start and end
    indent = len(lines[start.line]) - len(lines[start.line].lstrip())
    begins_its_line = indent == start.column
    # A line that continued the value would begin to the right of this column.
    margin = start.column - 1 if begins_its_line else indent

    if begins_its_line:  # the value's key or dash is on an earlier line, and comments may lie between the two
        for line in reversed(lines[max(0, start.line - _MAX_LINES) : start.line]):
            if found := re.search(r"(?:^\s*|[-:\[]\s+)(#.*)", line):
                yield _Comment(found[1], found.start(1) > max(margin, 0))
            if line.strip() and not line.lstrip().startswith("#"):
                break

    next_line = end.line
    if event.style != "|":
        rest_of_line = re.fullmatch(r"\s*,?\s*(#.*)?", lines[end.line][end.column :])
        if not rest_of_line:  # another value follows on this line
            return
        if rest_of_line[1]:
            yield _Comment(rest_of_line[1], True)
        next_line += 1
    for line in filter(str.strip, lines[next_line : next_line + _MAX_LINES]):  # a value may go on after an empty line
        if not line.lstrip().startswith("#"):
            break
        yield _Comment(line.strip(), line.index("#") > margin)
