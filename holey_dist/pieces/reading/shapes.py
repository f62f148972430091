"""The readings of a text that should be one piece, or one figure."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy, unspell
from holey_dist.pieces.names import by_name
from holey_dist.pieces.reading.choice import Reading, Spelling, attempt, choose, likeliest
from holey_dist.pieces.reading.comments import is_ruler, possible_rows
from holey_dist.pieces.reading.groups import items_of
from holey_dist.pieces.reading.labels import BARE_LABEL, may_label_its_picture
from holey_dist.pieces.reading.lines import blocks_of, has_brackets, lines_of, trimmed, unquoted
from holey_dist.pieces.reading.marks import TRANSPARENT, Line, text_of
from holey_dist.pieces.reading.notations import (
    HEX_DIGITS,
    INNERMOST_BRACKETS,
    NUMBER,
    PAIR,
    PREFIX,
    coordinate_cells,
    hex_cells,
    picture_cells,
    rows_of,
    sheet_rows,
    spaces_are_layout,
)
from holey_dist.pieces.reading.notes import AS_NOTED_ROWS, without_notes
from holey_dist.pieces.reading.pasted import from_python, rewritten, without_decimal_commas
from holey_dist.text import quoted

MAX_PIECE_BYTES = 64 * 1024
MAX_FIGURE_BYTES = 1 << 20
MAX_LINES, MAX_LINE_LENGTH = 1000, 2000  # limits on the text of one piece

_ROW_OF_NUMBERS = re.compile(rf"\s*{NUMBER}(?:(?:\s*,\s*{NUMBER}){{2,}}|(?:[ \t]+{NUMBER}){{2,}}|(?:;{NUMBER})+)\s*")
_ONE_PAIR = re.compile(rf"\W*{NUMBER}[ ,;\t]+{NUMBER}\W*")
_TWO_NUMBERS = re.compile(r"[0-9](?:[ \t,;]|,\n)[\s,;]*[-+0-9]")  # in one line, or in a list over several
_NO_PIECE = "no piece is given: write rows of 1 and 0, such as 1101/0101"


def read_shape(written: str | Iterable[Any], spelling: Spelling) -> Copy:
    """The cells of one piece or figure, in the orientation in which they are written."""
    if isinstance(written, str):
        _check_length(written, spelling.figure)
        lines = trimmed(lines_of(written))
        readings = [*shape_readings(lines), *_as_parts(lines, spelling.figure), *_under_a_label(lines)]
        if (noted := without_notes(written)) and (shape := first_shape(trimmed(lines_of(noted)))):
            readings.append(Reading(AS_NOTED_ROWS, (shape,), guess=True))
    else:
        lines, notation = from_python(written, MAX_FIGURE_BYTES if spelling.figure else MAX_LINES)
        readings = [*_in_notation(lines, notation), *_as_items(lines)]
    (cells,) = choose(quoted(text_of(lines)), readings, spelling).entries
    assert not isinstance(cells, str)
    return cells


def _check_length(text: str, figure: bool) -> None:
    limit = MAX_FIGURE_BYTES if figure else MAX_PIECE_BYTES
    if len(text) > limit:
        raise BadInput(f"the text of the piece is too long: the limit is {limit // 1024} KiB")
    lines = text.rstrip().splitlines()
    if not figure and (len(lines) > MAX_LINES or any(len(line) > MAX_LINE_LENGTH for line in lines)):
        raise BadInput(f"the text is too long: the limit is {MAX_LINES} lines of {MAX_LINE_LENGTH} characters")


def shape_readings(lines: Sequence[Line]) -> list[Reading]:
    """Every reading of all these lines as one shape."""
    if len(lines) == 1 and is_standard(lines[0]):
        return [Reading("", (unspell(lines[0].text),))]
    readings: list[Reading] = []
    for how, rows, guess in possible_rows(lines):
        readings += (reading.given(how, guess) for reading in _without_comments(trimmed(rows)))
    return readings


def is_standard(line: Line) -> bool:
    """Whether the line is rows of 1 and 0 joined by `/`. Such a line is unambiguous, so it can be read at once."""
    return "1" in line.text and not line.text.strip("01/")


def first_shape(lines: Sequence[Line]) -> Copy | None:
    """What these lines most likely are, as one shape. It serves only to propose further readings."""
    reading = likeliest(shape_readings(lines))
    shape = reading.entries[0] if reading else None
    return None if isinstance(shape, str) else shape


def has_rows(line: Line) -> bool:
    """Whether the line is several rows, such as `11/10` or `11,10`, and not a row of a matrix or a list of cells."""
    text = line.text.strip("/ ")
    if has_brackets(text):
        return False
    if "/" in text:
        return True
    has_coordinates = re.search("[2-9]", text) or ("-1" in text and "0" in text)
    if has_coordinates or not re.search("[,;]", text) or rewritten([line]):
        return False
    return bool(re.search(r"[^\s,;]{2} *[,;] *[^\s,;]|[^\s,;] *[,;] *[^\s,;]{2}", text))


def is_one_pair(line: Line) -> bool:
    return bool(_ONE_PAIR.fullmatch(line.text))


def _without_comments(lines: list[Line]) -> Iterator[Reading]:
    if not lines:
        yield Reading("", fault=BadInput(_NO_PIECE))
    elif prefix := PREFIX.match(lines[0].text):
        yield attempt("", lambda: [_settled_cells(prefix[1].lower(), lines, prefix.end())])
    elif pasted := rewritten(lines):
        yield from _in_notation(pasted.lines, pasted.notation)
        yield from _as_items(pasted.lines)
    elif len(lines) == 1 and (named := _by_name(lines[0])):
        yield named
    else:
        yield from _in_notation([line.with_text(unquoted(line.text)) for line in lines], None)
        yield from _as_items(lines)
        if len(lines) > 1 and (whole := without_decimal_commas(lines)):
            yield from (reading.given("with decimal commas", guess=True) for reading in _in_notation(whole, None))


def _as_items(lines: list[Line]) -> Iterator[Reading]:
    """The reading of a line such as `11/10,11/10` as a list of pieces, if it has such a reading."""
    items = items_of(lines[0]) if len(lines) == 1 else []
    shapes = [shape for item in items if (shape := first_shape([item]))]
    if len(shapes) > 1:
        yield Reading("as several pieces", tuple(shapes), guess=True)


def _settled_cells(notation: str, lines: list[Line], start: int) -> Copy:
    """The cells of a text with a prefix such as `hex:`, which ends at `start`. Such a text has just one reading."""
    lines = trimmed([lines[0].with_text(unquoted(lines[0].text[start:])), *lines[1:]])
    if notation == "hex":
        return hex_cells(lines)
    if lines and (pasted := rewritten(lines)) and pasted.notation in (None, notation):
        lines = pasted.lines
    return coordinate_cells(lines) if notation == "cells" else picture_cells(rows_of(lines))


def _by_name(line: Line) -> Reading | None:
    try:
        cells = by_name(line.text.strip())
    except BadInput as fault:
        return Reading("as a name", fault=line.refusal(str(fault)))
    return Reading("as a name", (cells,)) if cells else None


def _in_notation(lines: list[Line], notation: str | None) -> Iterator[Reading]:
    text = text_of(lines)
    if notation == "cells":
        yield attempt("as coordinates", lambda: [coordinate_cells(lines)])
    elif notation is None and re.fullmatch(r"[\s0-9,;()\[\]{}+-]*", text) and _TWO_NUMBERS.search(text):
        yield from _of_numbers(lines)
    else:
        yield from _as_picture(lines)


def _of_numbers(lines: list[Line]) -> Iterator[Reading]:
    """The readings of a text that has only numbers. It may be a list of coordinates, or a matrix."""
    text = text_of(lines)
    coordinates = attempt("as coordinates", lambda: [coordinate_cells(lines)])
    if "(" in text:
        yield coordinates
        return

    if has_brackets(text):
        groups = INNERMOST_BRACKETS.findall(text)
    else:
        groups = [group for group in re.split(r"[;\n]|(?<=[0-9])[ \t]+(?=[-+]?[0-9]+,)", text) if group.strip()]
    all_pairs = all(PAIR.fullmatch(group.strip(" ,\n\t")) for group in groups)
    pairs = PAIR.findall(text)
    numbers = {number for pair in pairs for number in pair}

    if re.search("[2-9]", text) or ("-1" in numbers and "0" in numbers):  # no picture has these marks
        yield from _of_large_numbers(lines, groups, coordinates)
    elif not all_pairs or (len(groups) == 1 and not has_brackets(text)):
        yield from _as_picture(lines)
        is_short_list = len(lines) == 1 and re.fullmatch(r"\[?[01](?:(?:, ?| )[01]){3,7}\]?", text)
        if is_short_list and ("0", "0") in pairs:
            yield attempt("as coordinates", lambda: [coordinate_cells([lines[0].with_text(text.strip("[]"))])], True)
    elif numbers <= {"0", "1"}:
        yield coordinates
        # If the first or the last pair is 0,0, it is the origin. Nobody begins or ends a picture with an empty row.
        if coordinates.fault or ("0", "0") not in (pairs[0], pairs[-1]):
            yield from (reading.given("as rows") for reading in _as_picture(lines))
    elif has_brackets(text):
        yield coordinates
    else:  # such as `10,11;11,11`
        yield from _as_picture(lines)
        if numbers <= {"-11", "-10", "-1", "0", "1", "10", "11"}:  # larger ones are far more likely to be rows
            yield coordinates.given("", guess="-1" not in numbers)


def _of_large_numbers(lines: list[Line], groups: list[str], coordinates: Reading) -> Iterator[Reading]:
    """The readings of numbers that are not all 0 or 1. They are coordinates, unless they form the rows of a matrix."""
    rows = groups if has_brackets(text_of(lines)) else [line.text for line in lines]
    if not any(_ROW_OF_NUMBERS.fullmatch(row) for row in rows):
        is_one_cell = bool(coordinates.entries) and len(coordinates.entries[0]) == 1
        if is_one_cell and not has_brackets(lines[0].text):
            fault = lines[0].refusal(f"{quoted(lines[0].text)} is neither rows of 1 and 0 nor a list of cells")
            coordinates = Reading("", fault=fault)
        yield coordinates
        return
    yield attempt("", lambda: [picture_cells(rows_of(lines))])  # its fault names the number that is not a cell
    all_ones = [line.with_text(re.sub("-?[1-9][0-9]*", "1", line.text)) for line in lines]
    yield attempt("with every number but 0 as a visible cell", lambda: [picture_cells(rows_of(all_ones))], True)
    with_commas = [line.with_text(line.text.replace(";", ",")) for line in lines]
    yield attempt("as coordinates", lambda: [coordinate_cells(with_commas)], True)


def _as_picture(lines: list[Line]) -> Iterator[Reading]:
    """The usual reading of a picture, followed by guesses at what else a person may have meant by the same text."""
    usual = attempt("", lambda: [picture_cells(rows_of(lines))])
    rivals = [] if usual.fault else list(_rival_pictures(lines, rows_of(lines)))
    if not rivals:
        yield usual
    for usual_how, how, rows in rivals:
        yield usual.given(usual_how)
        yield attempt(how, lambda rows=rows: [picture_cells([Line(0, row) for row in rows])], True)  # type: ignore[misc]

    text = text_of(lines)
    has_spaces_among_ones = {" ", "1"} <= set(text) <= set("1 /,;\n")  # the usual reading takes them for layout
    has_rows_of_a_table = all(re.fullmatch("1?(, 1?)*", line.text) for line in lines)
    if has_spaces_among_ones and not (has_rows_of_a_table and (len(lines) > 1 or lines[0].padded)):
        for reading in _as_picture([line.with_text(line.text.replace("1", "#")) for line in lines]):
            yield reading.given("" if reading.how else "with each space as a transparent cell", guess=True)

    words = re.split(r"[\s/,]+", text.strip())
    may_be_hex = all(map(HEX_DIGITS.fullmatch, words)) and not text.isdigit() and ("0" in text or len(words) == 1)
    if may_be_hex and not usual.fault and re.search("[a-fA-F]", text):
        yield attempt("as hex rows, which begin with 'hex:'", lambda: [hex_cells(lines)], True)


def _rival_pictures(lines: list[Line], rows: list[Line]) -> Iterator[tuple[str, str, list[str]]]:
    """The other pictures that the text may mean.

    Each item has three parts: words for the usual reading, words for the other reading, and the other picture's rows.
    """
    text, drawn = text_of(lines), [row.text for row in rows]

    if re.fullmatch("[01]+([-_][01]+)+", text):
        parts = re.split("[-_]", text)
        if "0" in text or ("-" in text and len(set(map(len, parts))) == 1):
            yield "as one row", "as several rows, like a certificate's name", parts

    if "\t" in text and sheet_rows(lines):
        has_empty_cells = any(line.padded or "" in map(str.strip, line.text.split("\t")) for line in lines)
        if not set(text).isdisjoint(TRANSPARENT):
            yield (
                "with a cell before each tab",
                "with the tabs as layout",
                ["".join(line.text.split()) for line in lines],
            )
        elif not has_empty_cells and "1" not in text:
            yield "with a cell before each tab", "with each tab as a gap", text.replace("\t", " ").split("\n")

    if " " in "".join(drawn) and not spaces_are_layout(rows):
        usual = "with each space as a transparent cell"
        parities = {column % 2 for row in drawn for column, mark in enumerate(row) if mark != " "}
        if len(parities) == 1:
            yield usual, "without the spacing", [row[min(parities) :: 2] for row in drawn]
        if len(lines) == 1 and re.search(" /|[,;] ", text) and all(row.startswith(" ") for row in drawn[1:]):
            yield usual, "without the space after each separator", [drawn[0], *(row[1:] for row in drawn[1:])]


def _as_parts(lines: list[Line], figure: bool) -> Iterator[Reading]:
    """The readings of a text that seems to have several parts, although one shape was expected.

    The parts may be separated by empty lines, or each may be a line with rows of its own, such as `11/10`.
    """
    if len(lines) < 2:
        return
    lines = trimmed(list(possible_rows(lines))[-1].lines)
    if len(lines) < 2 or (PREFIX.match(lines[0].text) and not any(PREFIX.match(line.text) for line in lines[1:])):
        return
    parts = blocks_of(lines)
    if len(parts) == 1:
        is_continued = all(line.text.endswith("/") for line in lines[:-1])
        if is_continued or not any(map(has_rows, lines)) or rewritten(lines):
            return
        parts = [[line] for line in lines]
    else:
        closed_up = [line for line in lines if line.text]
        if figure or len(closed_up) == len(parts):
            yield from (reading.given("without the empty lines", True) for reading in shape_readings(closed_up))
            if all(map(is_one_pair, closed_up[1:])):  # a list of cells, with double spacing
                return

    shapes = [shape for part in parts if (shape := first_shape(part))]
    if figure and shapes:
        yield Reading("as its first part alone", (shapes[0],), guess=True)
    elif shapes:
        yield Reading("as several pieces, for a file that is given with --set or --each", tuple(shapes), guess=True)


def _under_a_label(lines: list[Line]) -> Iterator[Reading]:
    """Guess that the first line is a label, if it looks like one.

    Only a file of many pieces may have labels. The guess makes sure that such a text is refused, and that its first
    line is not silently read as cells or as a name.
    """
    if len(lines) < 2 or not BARE_LABEL.fullmatch(lines[0].text.strip()):
        return
    # Below a name or a `1`, rows that have nothing but # would pass for comments.
    is_above_rulers = not re.fullmatch("[01]{2,}", lines[0].text) and all(
        is_ruler(line) for line in lines[1:] if line.text
    )
    if is_above_rulers or may_label_its_picture(lines, first_shape(lines), first_shape(lines[1:])):
        yield from (reading.given("as a picture under a label", True) for reading in shape_readings(lines[1:]))
