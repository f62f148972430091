"""`#` begins a comment, but it is also the commonest mark for a cell.

A comment that could not be a row of any picture is removed at once. Any other line that begins with `#` stays, until
the picture around it shows whether it could be one of its rows.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from holey_dist.pieces.reading.marks import VISIBLE, Line, is_spaced, text_of

_HASHES = re.compile(r'(?<![^\s,;"])(#+)([^#]*)')  # a word that begins with #, and the text up to the next #
_RULER = re.compile(r"#[-#=\s]*")
_SHORT_REMARK = re.compile(r"#+[ \t](?:[^#\w]|_)*[^\W_][^#]*")  # such as `# 1`
_DISABLED_ROW = re.compile(r"#[^\W_]{2}[^#]*")  # such as `#1101`


class Rows(NamedTuple):
    """The rows of a picture, under one assumption about which of the lines are comments."""

    how: str
    lines: list[Line]
    guess: bool = False


def without_comment(text: str) -> str:
    """The line without its comment. Anything that might also be cells is kept."""
    for match in _HASHES.finditer(text):
        if _is_comment(match):
            return text[: match.start()]
    return text


def _is_comment(match: re.Match[str]) -> bool:
    hashes, words = match.groups()
    line = match.string
    ends_line = match.end() == len(line)
    letters = {mark.upper() for mark in words if mark.isalnum()} - {"0"}
    if words[:1] in (" ", "\t"):
        # A picture has only one mark for visible cells, so text with two different letters must be a comment.
        if len(letters) > 1 or (hashes == "#" and words.lstrip().startswith(("---", "==="))):
            return True
        if letters and ends_line and hashes == "#" and not is_spaced(line):
            return True
    elif hashes == "#" and re.match(r"[^\W_]{2}", words) and len(letters) > 1:
        return ends_line or " " in words  # `#note`, but not the row `#ab#`

    # A ruler may follow a row that is drawn in another mark, as in `101 ###`.
    if line.find("#") < match.start() or not _RULER.fullmatch(line, match.start()):
        return False
    row = line[: match.start()]
    return row.endswith((" ", "\t")) and has_other_marks(row) and not is_spaced(line)


def has_other_marks(text: str) -> bool:
    """Whether the text spells cells with something other than `#`."""
    return any(mark.isalnum() or mark in VISIBLE + "(" for mark in set(text) - set("#0"))


def is_ruler(line: Line) -> bool:
    return bool(_RULER.fullmatch(line.text.strip()))


def may_be_remark(line: Line) -> bool:
    """Whether the line is written like `# 1`, or like the row or piece `#1101` that somebody has commented out."""
    text = line.text.strip()
    return bool(_SHORT_REMARK.fullmatch(text) or (_DISABLED_ROW.fullmatch(text) and has_other_marks(text)))


def possible_rows(lines: Sequence[Line]) -> Iterator[Rows]:
    """Each sensible way to divide the lines into the rows of one picture and comments."""
    plain = [line for line in lines if not line.text.lstrip().startswith("#")]
    if len(plain) == len(lines):
        yield Rows("", plain)
        return

    if has_other_marks(text_of(plain)):  # the picture is not drawn in #
        comments = [line for line in lines if is_ruler(line) or may_be_remark(line)]
        unsure = []
    else:
        remarks = [line for line in lines if _SHORT_REMARK.fullmatch(line.text.strip())]
        comments = [line for line in remarks if has_other_marks(line.text)]
        unsure = [line for line in remarks if not has_other_marks(line.text)] + _empty_comments(lines)

    rows = _without(lines, comments)
    width = max((len(row.text) for row in rows), default=0)
    spaced = is_spaced(text_of(rows))

    def is_laid_out_as_a_row(line: Line) -> bool:
        return not is_ruler(line) and len(line.text) == width and is_spaced(line.text) == spaced

    # A line that is laid out just like the rows is more likely a row with a wrong mark than a comment.
    guess = any(map(is_laid_out_as_a_row, comments))
    if guess:
        yield Rows("", list(lines))
    yield Rows(_as_comments(comments), rows, guess)

    unsure = [line for line in unsure if line == rows[0] or not is_laid_out_as_a_row(line)]
    if unsure:
        yield Rows(_as_comments(comments + unsure), _without(rows, unsure), guess)


def _empty_comments(lines: Sequence[Line]) -> list[Line]:
    """The lines with a lone `#` that may be empty comments rather than rows.

    Such a line lies between two comments. One comment next to it is enough if other rows are padded with dots, since a
    row would then have been padded too.
    """
    needed = 1 if any(line.text.endswith(".") for line in lines) else 2
    return [line for line in lines if line.text.strip() == "#" and line.comments_beside >= needed]


def _without(lines: Sequence[Line], comments: Sequence[Line]) -> list[Line]:
    dropped = set(comments)
    return [line for line in lines if line not in dropped]


def _as_comments(comments: Sequence[Line]) -> str:
    if len(comments) > 1:
        return f"with line {min(comments).number} and others as comments"
    return f"with line {comments[0].number} as a comment" if comments else ""
