"""Splits a text into lines, and removes what cannot belong to a piece: clear comments, quotes and padding."""

import re
from collections.abc import Iterable, Iterator, Sequence

from holey_dist.pieces.reading.comments import without_comment
from holey_dist.pieces.reading.marks import Line
from holey_dist.text import tidy

SEPARATORS = ",;\t"  # the characters that may separate the cells of a spreadsheet

# A spreadsheet's error value, such as #REF!. The first pattern matches those of any language. A line with nothing else
# may also be a comment, so such a line is refused only if it matches the second pattern.
_ANY_ERROR = re.compile(r"#(?:[A-Z¡¿][A-Z0-9/]*[!?]|N/[AD]|NV)")
_KNOWN_ERROR = re.compile(r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR!)")
_IN_QUOTES = re.compile(r"""(?:(?<! ) +)?(['"])(.*?)\1 *""")
_WORDS_AFTER_LAST_ROW = re.compile(r"[#. /]*/ +#+ \w")


def lines_of(text: str) -> list[Line]:
    """The lines, with their numbers. An empty line stays, and a line that is all comment vanishes.

    A list in brackets is one `Line`, however many lines of text it takes.
    """
    text = tidy(text).replace("\ufe0f", "").replace("\u2212", "-")  # the emoji form of a box, and a minus sign
    written = text.rstrip("\n").split("\n")
    lines = [Line(number if len(written) > 1 else 0, line) for number, line in enumerate(written, 1)]
    if re.fullmatch('"?sep=[,;\t]"?', lines[0].text):  # Excel's hint of the separator
        del lines[0]
    if "#" in text:
        lines = _without_comments(lines)
    return [_unpadded(line) for line in _with_lists_joined(lines)]


def blocks_of(lines: Iterable[Line]) -> list[list[Line]]:
    """The runs of lines between empty ones."""
    blocks: list[list[Line]] = [[]]
    for line in lines:
        if line.text:
            blocks[-1].append(line)
        else:
            blocks.append([])
    return [block for block in blocks if block]


def trimmed(lines: Sequence[Line]) -> list[Line]:
    """The lines without the empty rows above and below them, and without the empty columns on their left."""
    written = [index for index, line in enumerate(lines) if line.text.strip()]
    if not written:
        return []
    lines = lines[written[0] : written[-1] + 1]
    margin = min(len(line.text) - len(line.text.lstrip(SEPARATORS)) for line in lines if line.text)
    return [line.with_text(line.text[margin:]) for line in lines] if margin else list(lines)


def unquoted(text: str) -> str:
    """Remove the quotes of JSON and CSV, and the apostrophe that makes a spreadsheet keep `11/10` as text."""
    return _IN_QUOTES.sub(r"\2", text).removeprefix("'")


def has_brackets(text: str) -> bool:
    return "(" in text or "[" in text or "{" in text


def _without_comments(lines: Sequence[Line]) -> list[Line]:
    kept = []
    comments = set()  # the numbers of the lines that are all comment
    for line in lines:
        _refuse_error_values(line)
        rest = without_comment(line.text)
        if rest != line.text and _WORDS_AFTER_LAST_ROW.match(line.text):
            raise line.refusal(
                "the # after the last / may be a row or begin a comment: remove the space before it, or the /"
            )
        if rest == line.text:
            kept.append(line)
        elif rest.strip(SEPARATORS + ' "'):
            kept.append(line.with_text(rest.removesuffix('"') if rest.count('"') % 2 else rest))
        else:
            comments.add(line.number)
    return [line._replace(comments_beside=len({line.number - 1, line.number + 1} & comments)) for line in kept]


def _refuse_error_values(line: Line) -> None:
    if line.text.lstrip(' "').startswith("# "):
        return
    fields = [field.strip(' "') for field in re.split("[,;\t]", line.text)]
    error = _ANY_ERROR if len(fields) > 1 else _KNOWN_ERROR
    for column, field in enumerate(fields, 1):
        if error.fullmatch(field):
            raise line._replace(number=line.number or 1).refusal(
                f"cell {column} holds {field[:40]}, a spreadsheet's error value"
            )


def _with_lists_joined(lines: Iterable[Line]) -> Iterator[Line]:
    pending: list[Line] = []
    depth = 0
    for line in lines:
        if not pending and not has_brackets(line.text):
            yield line
            continue
        pending.append(line)
        depth += sum(map(line.text.count, "([{")) - sum(map(line.text.count, ")]}"))
        if depth <= 0:
            yield pending[0].with_text("\n".join(filter(None, map(_part_of_a_list, pending))))
            pending, depth = [], 0
    yield from pending  # a bracket that is never closed joins nothing


def _part_of_a_list(line: Line) -> str:
    """The text with at most one separator at its end, and none after an opening bracket."""
    bare = line.text.rstrip(SEPARATORS + " ")
    if not bare or bare[-1] in "([{":
        return bare
    return bare + line.text[len(bare) :].strip()[:1]


def _with_fields_apart(text: str) -> str:
    """Replace the commas between quoted fields by semicolons, if the fields contain commas too.

    In `"1,0","0,0"` only the quotes tell the two kinds of comma apart, and the quotes are about to be removed.
    """
    parts = text.split('"')
    inside, outside = parts[1::2], parts[::2]
    if len(inside) < 2 or not any("," in field for field in inside):
        return text
    parts[::2] = [part.replace(",", ";") for part in outside]
    return '"'.join(parts)


def _unpadded(line: Line) -> Line:
    """Remove the line's quotes, and the empty cells at its end. A row of only empty cells becomes an empty line."""
    text = line.text
    if ('"' in text or "'" in text) and not has_brackets(text):  # within brackets, quotes show what a row is
        text = unquoted(_with_fields_apart(text))
    bare = text.rstrip(SEPARATORS + " ")
    if bare == line.text:
        return line
    return line._replace(text=bare, padded=bare != text.rstrip(" "))
