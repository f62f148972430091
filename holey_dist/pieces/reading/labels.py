"""The lines above a picture that may be its label, or give its size."""

import re
from collections.abc import Sequence

from holey_dist.pieces.cells import Copy, normalised
from holey_dist.pieces.names import is_called
from holey_dist.pieces.reading.marks import TRANSPARENT, Line, text_of
from holey_dist.pieces.reading.notations import PREFIX

BARE_LABEL = re.compile(r"[0-9]+|[A-Za-z][0-9]*")

_BOARD = re.compile(r"[1-9][0-9]* ?[x×] ?[1-9][0-9]*(:[0-9 ]*)?")  # such as `3x5: 2`
_WITH_COLON = re.compile(r"\w[\w ]*:")
_NUMBERS = re.compile(r"[0-9]+([ \t]+[0-9]+){0,2}")
_WORDS = re.compile(r"[\w -]{1,80}")
_COPIES = re.compile(r"\b[0-9]+ ?(cop(y|ies)|times)\b|\b[0-9]+ ?[x×]:|^x[0-9]$", re.IGNORECASE)


def is_heading(line: Line) -> bool:
    """Whether the line can be nothing but a label."""
    text = line.text.strip()
    return bool(_BOARD.fullmatch(text) or (_WITH_COLON.fullmatch(text) and not PREFIX.match(text)))


def is_size(line: Line) -> bool:
    """Whether the line is a few numbers, such as `3 5`, that are not a row of 1 and 0."""
    return bool(_NUMBERS.fullmatch(line.text.strip()) and re.search("[2-9]", line.text))


def looks_like_label(line: Line) -> bool:
    """Whether the line is written as labels are. It may still be a row or a piece."""
    text = line.text.strip()
    if BARE_LABEL.fullmatch(text) or is_size(line):
        return True
    return bool(_WORDS.fullmatch(text)) and any(len(set(word)) > 2 for word in re.findall("[A-Za-z]{4,}", text))


def gives_copies(line: Line) -> bool:
    """Whether a label gives a number of copies, such as `2 copies`. Ignoring such a label would change a set."""
    return bool(_COPIES.search(line.text.strip()))


def may_label_its_picture(block: Sequence[Line], whole: Copy | None, below: Copy | None) -> bool:
    """Whether the block suggests that its first line is a label, although that line could also be a row.

    `whole` is the shape of the whole block, and `below` is the shape without the first line.
    """
    label = block[0].text.strip()
    rows = [line.text.strip() for line in block[1:]]
    if not whole or not below:
        return False
    if label.split() == [str(len(rows)), str(len(rows[0].split()))] and set("".join(rows)) <= set("01 \t"):
        return True  # the line gives the size of the matrix below it, but could be mistaken for cells
    # `below` can have as many cells as `whole`, or more, if it is a lone letter, which is read as a piece's name.
    if len(label) != 1 or len(below) >= len(whole):
        return False
    if is_called(label, normalised(below)) and not is_called(label, normalised(whole)):
        return True
    others_are_padded = len(set(map(len, rows))) == 1 and any(row[-1:] in TRANSPARENT for row in rows)
    return others_are_padded and len(rows[0]) > 1


def is_like_a_row(block: Sequence[Line]) -> bool:
    """Whether the first line may be a row with a mistyped digit, since it is as wide as the row of 1 and 0 below it."""
    label, rows = block[0].text, text_of(block[1:])
    return set(rows) <= set("01 \t\n") and "1" in label and len(label) == len(block[1].text)


class BareLabels:
    """The short labels without a colon, such as `2` or `A`, that a file uses.

    A first line of `1` is usually a row. But if other blocks have the labels `2` and `3`, it may be a label too.
    """

    def __init__(self, blocks: Sequence[Sequence[Line]]) -> None:
        firsts = [block[0].text.strip() for block in blocks]
        self._all_begin_alike = len(set(firsts)) == len(blocks) > 1 and all(len(first) == 1 for first in firsts)
        # The length of the longest line that must be a label. The key says whether the label is a number.
        self._longest = {True: 0, False: 0}
        self._certain: set[int] = set()  # the numbers of the lines that must be labels
        for first, block in zip(firsts, blocks, strict=True):
            if len(block) == 1 or not BARE_LABEL.fullmatch(first):
                continue
            has_marks_of_its_own = set(first) - set(text_of(block[1:])) - {"0"}
            if has_marks_of_its_own or is_size(block[0]):
                self._longest[first.isdigit()] = max(self._longest[first.isdigit()], len(first))
                self._certain.add(block[0].number)

    def include(self, line: Line) -> bool:
        """Whether other blocks have labels like this line."""
        text = line.text.strip()
        if not BARE_LABEL.fullmatch(text):
            return False
        has_others = any(number != line.number for number in self._certain)
        return self._all_begin_alike or (has_others and len(text) <= self._longest[text.isdigit()])
