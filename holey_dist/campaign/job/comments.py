"""YAML begins a comment at any `#` that follows a space, and so may take a part of a piece that is drawn in `#`."""

import re
from collections.abc import Iterator

import yaml

from holey_dist.pieces.notation import WORDED_COMMENT

_ART = re.compile(r"(?:(?:region|compatible) +)?(?:rows: *)?[#.\s/,;_·-]+", re.IGNORECASE)
_ROWS = re.compile(r"#[#. /,;_·-]*(?:(?<= )(?:count|distinct|once|one-sided))?[\]} ]*")
_ITEM = re.compile(r"#[#/]*[#.][#./]*,")  # of a list in brackets
_MAX_LINES = 300  # of comments beside one value: a figure has at most 256 rows


def lost_art(event: yaml.ScalarEvent, lines: list[str]) -> str:
    """The first comment beside this value that looks like more art; empty if there is none."""
    drawn = event.style in ("", None, "|") and _ART.fullmatch(event.value)
    for comment, continues in _comments(event, lines):
        rows = WORDED_COMMENT.sub("", comment).rstrip()
        if _ITEM.fullmatch(rows):
            return comment
        if drawn and event.value.endswith("/") and continues:
            return comment
        if drawn and _ROWS.fullmatch(rows):
            remark = re.match(r"# (-|[#.]{2})", rows) and event.style != "|"  # a picture or an item, commented out
            if not remark and (continues or "." in rows.split()[0]):
                return comment
    return ""


def _comments(event: yaml.ScalarEvent, lines: list[str]) -> Iterator[tuple[str, bool]]:
    """Those that adjoin the value, and for each whether it stands where more of the value could."""
    start, end = event.start_mark, event.end_mark
    assert start and end
    first = lines[start.line]
    indent = re.match(r"\s*", first).end()  # type: ignore[union-attr]
    edge = indent if indent < start.column else start.column - 1
    if indent == start.column:  # the value begins its line, so its key or its dash is further up
        for line in reversed(lines[max(0, start.line - _MAX_LINES) : start.line]):
            if found := re.search(r"(?:^\s*|[-:\[]\s+)(#.*)", line):
                yield found[1], found.start(1) > edge and found.start(1) > 0
            if line.strip()[:1] not in "#":
                break
    after = end.line
    if event.style != "|":
        after += 1
        if not (found := re.compile(r"\s*,?\s*(#.*)?$").match(lines[end.line], end.column)):
            return
        if found[1]:
            yield found[1], True
    for line in filter(str.strip, lines[after : after + _MAX_LINES]):  # a value may go on after an empty line
        if not line.lstrip().startswith("#"):
            break
        yield line.strip(), line.index("#") > edge
