"""The characters that pictures are drawn in, and `Line`, a line of text with its number."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from holey_dist.errors import BadInput

VISIBLE = "1#XxOo*@■█▪◼⬛"
BOXES = "□▫◻⬜"
EMPTY_FIELD = "␣"  # stands for an empty cell of a spreadsheet, once the separators are gone
TRANSPARENT = "0.-_·" + BOXES + EMPTY_FIELD


class Line(NamedTuple):
    number: int  # 0 if the whole text is one line
    text: str
    padded: bool = False  # whether empty cells of a spreadsheet were removed from the end of the text
    comments_beside: int = 0  # how many of the two lines directly above and below this one were comments

    def with_text(self, text: str) -> "Line":
        return self._replace(text=text)

    def refusal(self, message: str) -> BadInput:
        return BadInput(f"line {self.number}: {message}" if self.number else message)


def text_of(lines: Iterable[Line]) -> str:
    return "\n".join(line.text for line in lines)


def is_spaced(text: str) -> bool:
    """Whether every mark stands alone, as in `# . #`."""
    return not re.search(r"[^\s/,;]{2}", text)


def has_gap_at_an_end(row: str) -> bool:
    """Whether the row begins or ends with a transparent cell.

    That suggests a row of a larger picture, since nobody writes a piece of one row in that way.
    """
    row = row.strip()
    return len(set(row) - {" "}) > 1 and (row[0] in TRANSPARENT or row[-1] in TRANSPARENT)
