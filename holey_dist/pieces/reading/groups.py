"""Finds the separators in a text that may divide whole pieces, rather than the rows or the cells of one piece."""

import re
from collections.abc import Sequence

from holey_dist.pieces.reading.lines import has_brackets, trimmed, unquoted
from holey_dist.pieces.reading.marks import BOXES, TRANSPARENT, Line
from holey_dist.pieces.reading.notations import sheet_rows

_INNERMOST = r"[(\[{][^(\[{)\]}]*[)\]}]"
_LIST_OF_LISTS = re.compile(rf"[(\[{{]\s*(?:{_INNERMOST}[\s,]*)+[)\]}}]")
_STRING = re.compile(r"""["']([^"']*)["']""")
_RULER = re.compile(r"[-_=]{2,}")


def items_of(line: Line) -> list[Line]:
    """The items of a line that has two levels of separators, such as `11/10,11/10`. Empty for any other line."""
    items = _bracketed_items(line.text) if has_brackets(line.text) else _bare_items(line)
    items = [item for item in items if item.strip()]
    return [line.with_text(item) for item in items] if len(items) > 1 else []


def _bracketed_items(text: str) -> list[str]:
    if len(lists := _LIST_OF_LISTS.findall(text)) > 1:  # several matrices, or several lists of cells
        return lists
    strings = _STRING.findall(text)
    if any(re.search("[/,;]", string) for string in strings):
        return strings
    if any(len(string) > 1 for string in strings):  # these strings are rows, so each list of them is a piece
        return re.findall(_INNERMOST, text)
    if "/" in text:
        return _bare_items(Line(0, unquoted(text).strip("[]{}")))
    return []


def _bare_items(line: Line) -> list[str]:
    if sheet_rows([line]):
        return []
    if "/" in line.text:
        return re.split("[,;] ?", line.text)
    is_list_of_cells = all(item.count(",") == 1 for item in line.text.split(";")) and re.search("[2-9]|-1", line.text)
    return re.split("; ?", line.text) if "," in line.text and not is_list_of_cells else []


def pictures_in_words(line: Line) -> list[Line]:
    """The words of a line such as `XX/X XX/X`, if each has rows of its own."""
    words = line.text.split()
    have_rows = len(words) > 1 and all("/" in word.strip("/") for word in words)
    return [line.with_text(word) for word in words] if have_rows else []


def sections_of(lines: Sequence[Line]) -> list[list[Line]]:
    """Split the lines at each comment, and at each ruler such as `---`.

    The comments have been removed already, so they show only as gaps in the numbers of the lines.
    """
    sections: list[list[Line]] = [[]]
    widest = max((len(line.text) for line in lines if not _is_empty_row(line)), default=0)
    next_number = lines[0].number
    for line in lines:
        is_ruler = _RULER.fullmatch(line.text.strip()) or (_is_empty_row(line) and len(line.text) > widest)
        if is_ruler or line.number > next_number:
            sections.append([])
        if not is_ruler:
            sections[-1].append(line)
        next_number = line.number + line.text.count("\n") + 1
    return [trimmed(section) for section in sections if not all(map(_is_empty_row, section))]


def _is_empty_row(line: Line) -> bool:
    """Whether the row has only transparent cells. A box such as `□` does not count as one, since it may be visible."""
    return set(line.text) <= set(TRANSPARENT + " ,;\t") - set(BOXES)
