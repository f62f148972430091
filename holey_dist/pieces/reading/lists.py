"""Reads a file of many pieces."""

import logging
from collections.abc import Sequence
from itertools import product
from math import prod

from holey_dist.errors import BadInput
from holey_dist.pieces.reading import labels
from holey_dist.pieces.reading.blocks import is_in_hashes
from holey_dist.pieces.reading.choice import Entry, Reading, Spelling, choose, different, first_sensible
from holey_dist.pieces.reading.comments import may_be_remark
from holey_dist.pieces.reading.layout import Layout
from holey_dist.pieces.reading.lines import lines_of
from holey_dist.pieces.reading.marks import Line
from holey_dist.pieces.reading.notes import AS_NOTED_ROWS, has_noted_bar, without_notes
from holey_dist.pieces.reading.parts import BlockReader, Part
from holey_dist.text import quoted

MAX_LIST_BYTES = 1 << 20
# Within these limits, a refusal shows the readings of the whole file. Beyond them, it shows those of one part.
MAX_FILE_READINGS = 8
MAX_FILE_PARTS = 24
MAX_NOTED = 10  # the most labels that the warning about ignored lines names


def read_list(text: str, source: str, spelling: Spelling) -> list[tuple[int, Entry]]:
    """The pieces of the file. Each is paired with the number of the line at which its text begins."""
    lines = _numbered_lines(text)
    file = Layout(lines)
    parts = _parts_of(file, spelling)
    may_draw_in_hashes = file.rulers_are_pieces or has_noted_bar(text) or any(map(_is_picture_in_hashes, parts))
    noted = without_notes(text) if may_draw_in_hashes else None
    rivals = [_with_noted_rows(noted, parts, spelling)] if noted else []
    # If a short file has a few readings, the refusal shows each in full, so that the user can copy one into the file.
    if (rivals or 1 < len(parts) <= MAX_FILE_PARTS) and (whole := _whole_file_readings(parts, spelling)):
        choose("the file", [*whole, *rivals], spelling)

    entries: list[tuple[int, Entry]] = []
    left_out = {line.number for line in file.headings}
    for part in parts:
        number = part.lines[0].number
        reading = choose(f"the text at line {number}", part.readings, spelling)
        entries += ((number, entry) for entry in reading.entries)
        left_out.update(reading.labels)
    if not entries:
        raise BadInput("no piece is given: write one on each line")
    _account_for([line for line in lines if line.number in left_out], source, spelling.as_set)
    return entries


def _numbered_lines(text: str) -> list[Line]:
    return [line if line.number else line._replace(number=1) for line in lines_of(text)]


def _parts_of(file: Layout, spelling: Spelling) -> list[Part]:
    reader = BlockReader(file, spelling.as_set)
    return [part for block in file.blocks for part in reader.parts(block)]


def _is_picture_in_hashes(part: Part) -> bool:
    rows = [line for line in part.lines if not may_be_remark(line)]
    return all(map(is_in_hashes, rows)) and any(reading.entries for reading in part.readings)


def _with_noted_rows(noted: str, usual_parts: Sequence[Part], spelling: Spelling) -> Reading:
    """The reading of the whole file in which lines such as `####  <- top` are rows, and not comments.

    `noted` is the text of the file with the notes after those rows removed.
    """
    entries: list[Entry] = []
    for part in _parts_of(Layout(_numbered_lines(noted)), spelling):
        chosen = [part]
        if not first_sensible(part.readings):  # here those lines make sense only as comments
            numbers = {line.number for line in part.lines}
            chosen = [usual for usual in usual_parts if usual.lines[0].number in numbers]
        readings = filter(None, (first_sensible(one.readings) for one in chosen))
        entries += (entry for reading in readings for entry in reading.entries)
    return Reading(AS_NOTED_ROWS, tuple(entries), guess=True)


def _whole_file_readings(parts: Sequence[Part], spelling: Spelling) -> list[Reading]:
    """Each way to read all the parts. Empty if there are too many, or if some part makes no sense."""
    options = [different(part.readings, spelling) for part in parts]
    if prod(map(len, options)) > MAX_FILE_READINGS:
        return []
    doubtful = [index for index, readings in enumerate(options) if len(readings) > 1]
    whole = []
    for chosen in product(*options):
        hows = (f"line {parts[index].lines[0].number} {chosen[index].how or 'as it stands'}" for index in doubtful)
        whole.append(Reading("; ".join(hows), tuple(entry for reading in chosen for entry in reading.entries)))
    return whole


def _account_for(left_out: Sequence[Line], source: str, as_set: bool) -> None:
    """Warn about the lines that were left out as labels, except those that end in a colon and so are clearly labels.

    In a set, a label that gives a number of copies is refused.
    """
    for line in left_out:
        if as_set and labels.gives_copies(line):
            raise BadInput(
                f"line {line.number}, {quoted(line.text)}: a label cannot give a number of copies; repeat the piece"
            )
    named = [f"line {line.number}, {quoted(line.text)}" for line in left_out if not line.text.endswith(":")]
    if len(named) > MAX_NOTED:
        named[MAX_NOTED:] = [f"and {len(named) - MAX_NOTED} more"]
    if named:
        note = "holey: %s: these lines are not pieces, and are left out: %s"
        logging.getLogger(__name__).warning(note, source, "; ".join(named))
