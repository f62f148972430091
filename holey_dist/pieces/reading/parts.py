"""The readings of each block in a file of many pieces.

A block is a list, with a piece on each line, or else it is a picture, perhaps under a label. Each line of a list, and
each picture, is a `Part` that has readings of its own.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from holey_dist.pieces.names import NAME, is_called, is_name
from holey_dist.pieces.reading import groups, labels, several
from holey_dist.pieces.reading.blocks import (
    Block,
    is_art,
    is_banner,
    is_label_above_one_piece,
    is_list,
    may_be_one_row_pieces,
    may_be_whole_pieces,
    words_of,
)
from holey_dist.pieces.reading.choice import Entry, Reading, Spelling, different, first_sensible, likeliest
from holey_dist.pieces.reading.comments import has_other_marks, is_ruler, may_be_remark, possible_rows
from holey_dist.pieces.reading.layout import Layout
from holey_dist.pieces.reading.lines import has_brackets, trimmed
from holey_dist.pieces.reading.marks import TRANSPARENT, Line, text_of
from holey_dist.pieces.reading.notations import PREFIX, indent, sheet_rows
from holey_dist.pieces.reading.pasted import rewritten
from holey_dist.pieces.reading.shapes import (
    MAX_LINES,
    MAX_PIECE_BYTES,
    first_shape,
    has_rows,
    is_one_pair,
    is_standard,
    shape_readings,
)
from holey_dist.pieces.reading.words import as_one_piece, is_set
from holey_dist.text import quoted

MAX_LABELS = 3  # the most lines above one picture that are tried as labels. Lines that must be labels do not count

_EACH_LINE = "as a piece on each line"


class Part(NamedTuple):
    lines: Block
    readings: list[Reading]


def _is_drawing(section: Block) -> bool:
    """Whether some lines of a list would be a picture if they stood alone."""
    are_whole_pieces = any(is_name(line.text) for line in section[:1]) or has_brackets(text_of(section))
    return len(section) > 1 and not is_list(section) and is_art(section) and not are_whole_pieces


class BlockReader:
    def __init__(self, file: Layout, as_set: bool) -> None:
        self.file = file
        self.as_set = as_set

    def parts(self, block: Block) -> Iterator[Part]:
        if all(map(is_ruler, block)) and (is_banner(block) or not self.file.rulers_are_pieces):
            yield Part(block, self._ruler_readings(block))
        elif self._is_labelled_list(block):
            yield Part(block[:1], self._first_line_readings(block))
            yield from self._line_parts(block[1:])
        elif is_list(block) and not is_label_above_one_piece(block):
            if self._may_be_labelled_bar(block):
                yield Part(block, [self._each_line(block), *self._below_label(block, 1)])
            elif readings := self._list_with_pictures(block):
                yield Part(block, readings)
            else:
                yield from self._line_parts(block)
        else:
            readings = self._labelled_readings(block, MAX_LABELS)
            sensible = [reading for reading in readings if not reading.fault]
            if len(sensible) == 1 and sensible[0].how == _EACH_LINE:  # each line may have readings of its own
                yield from self._line_parts(block)
            else:
                yield Part(block, readings)

    # Lists

    def _is_labelled_list(self, block: Block) -> bool:
        return len(block) > 1 and labels.looks_like_label(block[0]) and is_list(block[1:])

    def _list_with_pictures(self, block: Block) -> list[Reading]:
        """Both readings of a list in which some lines between comments may be a picture. Empty for any other list."""
        lines = [line for line in block if not may_be_remark(line)]
        if not self.file.rulers_are_pieces:
            lines = [line for line in lines if not is_ruler(line)]
        if not lines or not any(map(_is_drawing, groups.sections_of(lines))):
            return []
        by_sections = self._by_sections(lines)
        return [self._each_line(lines), *by_sections] if by_sections else []

    def _may_be_labelled_bar(self, block: Block) -> bool:
        """Whether a list of single letters may also be an upright bar under a label.

        The lines `F`, `X`, `X` are three names. But in a file of pictures they may be the label F above a domino.
        """
        is_bar = len({line.text for line in block[1:]}) == 1 and len(block[1].text.strip()) == 1
        return is_bar and self.file.has_pictures and len(block[0].text.strip()) == 1

    def _first_line_readings(self, block: Block) -> list[Reading]:
        """The readings of the first line of a list, when that line looks like a label.

        If the line is not a piece, it is a label. If it is a piece, it may still be a label where other blocks have
        similar labels.
        """
        line = block[0]
        among_labels = self.file.bare_labels.include(line)
        as_label = Reading("as a label", labels=(line.number,))
        as_pieces = [reading for part in self._line_parts([line]) for reading in part.readings]
        if len(words_of(line)) > 1:
            return [self._each_line(words_of(line))]
        if not is_name(line.text) and not likeliest(as_pieces):
            may_be_mistyped = line.text[0].isalpha() and NAME.fullmatch(line.text) and is_name(block[1].text)
            return [*as_pieces, as_label.given("", guess=True)] if may_be_mistyped and not among_labels else [as_label]
        return [*as_pieces, as_label] if among_labels else as_pieces

    def _line_parts(self, block: Block) -> Iterator[Part]:
        for line in block:
            for word in words_of(line):
                yield Part([word], self._line_readings(word))

    def _line_readings(self, line: Line) -> list[Reading]:
        if is_set(line.text):
            return [Reading("", (line.text,))]
        if is_ruler(line) and not self.file.rulers_are_pieces:
            return self._ruler_readings([line])
        if may_be_remark(line):
            return [*shape_readings([line]), Reading("as a comment")]
        return self._picture_readings([line])

    def _ruler_readings(self, block: Block) -> list[Reading]:
        """The readings of lines such as `#####`, which may be a piece or may only separate other pieces."""
        as_comment = Reading("as a comment")
        if is_banner(block) and not self.file.rulers_are_pieces:
            return [as_comment]
        return [*self._picture_readings(block), as_comment]

    def _each_line(self, block: Block) -> Reading:
        """The reading of the block as a list of pieces. It is only a guess if some line has several readings."""
        entries: list[Entry] = []
        guess = False
        for line in chain.from_iterable(map(words_of, block)):
            readings = [Reading("", (line.text,))] if is_set(line.text) else self._picture_readings([line])
            if not (reading := likeliest(readings)):
                return Reading(_EACH_LINE, fault=readings[0].fault or line.refusal("this line is not a piece"))
            entries += reading.entries
            guess = guess or len(different(readings, Spelling(one_sided=True))) > 1
        return Reading(_EACH_LINE, tuple(entries), guess)

    # Pictures

    def _labelled_readings(self, block: Block, labels_left: int) -> list[Reading]:
        """The readings of the whole block, and those of the rest if its first line may be a label."""
        whole = self._picture_readings(block)
        first, rest = block[0], block[1:]
        if not 0 < len(rest) <= MAX_LINES or not labels_left or not labels.looks_like_label(first):
            return whole

        among_labels = self.file.bare_labels.include(first)
        if all(map(is_ruler, rest)) and self.file.blocks_in_hashes > 1:  # the file draws in #, so these are rows
            whole = []
        if any(not reading.fault and not reading.guess and reading.how != _EACH_LINE for reading in whole):
            may_be_label = among_labels or all(map(is_ruler, rest))
            if may_be_label or labels.may_label_its_picture(block, first_shape(block), first_shape(rest)):
                return [*whole, *self._below_label(block, labels_left)]
            return whole

        # As one picture, the whole block has only readings that are guesses or have faults.
        guesses = [reading for reading in whole if reading.how != _EACH_LINE]
        return [*self._as_label_or_piece(block, labels_left), *guesses]

    def _as_label_or_piece(self, block: Block, labels_left: int) -> list[Reading]:
        """The readings of a block whose first line is not a row. That line is a label, or the first piece of a list."""
        first, rest = block[0], block[1:]
        among_labels = self.file.bare_labels.include(first)
        as_label = self._below_label(block, labels_left)
        if labels.is_like_a_row(block) and not among_labels:
            return [reading.given("", guess=True) for reading in as_label]
        each_line = self._each_line(block)
        if each_line.fault:
            return as_label

        picture = first_shape(rest)
        names_picture = bool(picture and is_called(first.text, picture))
        may_be_list = may_be_whole_pieces(rest)
        if self.file.is_one_block:  # such a file usually has a piece on each line
            if may_be_list and not names_picture and not is_art(rest):
                return [each_line]
            may_be_piece = may_be_list or not names_picture
        else:
            may_be_piece = may_be_list and not names_picture and not among_labels
        return [*as_label, each_line] if may_be_piece else as_label

    def _below_label(self, block: Block, labels_left: int) -> list[Reading]:
        number = block[0].number
        return [
            replace(reading.given(f"with {quoted(block[0].text.strip())} as a label"), labels=(number, *reading.labels))
            for reading in self._labelled_readings(trimmed(block[1:]), labels_left - 1)
        ]

    def _picture_readings(self, block: Block) -> list[Reading]:
        if len(block) == 1 and is_standard(block[0]):
            return shape_readings(block)
        readings = []
        for how, lines, guess in possible_rows(block):
            lines = trimmed(lines)
            if not lines:
                readings.append(Reading(how))
                continue
            readings += (reading.given(how, guess) for reading in self._readings_of_rows(lines))
        if self.file.is_one_block and len(block) > 1:
            lines = [line for line in block if not may_be_remark(line)]
            has_rulers = any(map(is_ruler, lines)) and has_other_marks(text_of(lines))
            if has_rulers or PREFIX.match(block[0].text):  # in a list, a ruler or a `hex:` line is a piece too
                readings.append(self._each_line(lines))
        return readings

    def _readings_of_rows(self, lines: Block) -> Iterator[Reading]:
        """The readings of the lines as one piece, followed by their readings as several pieces."""
        text = text_of(lines)
        if len(lines) > MAX_LINES or len(text) > MAX_PIECE_BYTES:  # too long for a picture
            too_long = lines[0].refusal("this block is too long for one piece")
            yield self._each_line(lines) if self.file.is_one_block and len(lines) > 1 else Reading("", fault=too_long)
            return
        as_one = self._one_shape(lines)
        picture = likeliest(as_one)
        if len(lines) == 1:
            yield from as_one
        elif self._is_plainly_one_row_pieces(lines):
            yield self._each_line(lines)
            return
        else:
            yield from (reading if reading.how else reading.given("as one picture") for reading in as_one)

        yield from self._by_sections(lines)
        if len(lines) == 1 and (words := groups.pictures_in_words(lines[0])):
            yield replace(self._each_line(words), how="with each word as a piece", guess=True)
        if PREFIX.match(text) or (len(lines) == 1 and (has_rows(lines[0]) or is_name(text))) or rewritten(lines):
            return
        if len(lines) > 1 and self._may_be_list(lines, is_picture=bool(picture)):
            yield self._each_line(lines)
        if has_brackets(text) or re.search("[2-9]", text):
            return
        rows = sheet_rows(lines) or lines
        yield from several.by_letters(rows)
        yield from several.side_by_side(rows)
        if len(lines) == 1 and not picture and " " in text.strip():
            yield from as_one_piece(text.split())

        # A set rarely has just one piece. So if the file has only one picture, its empty rows and columns may separate
        # several pieces, even where they are drawn with a mark.
        is_whole_set = self.as_set and len(self.file.blocks) == 1 and len(lines) > 1
        if is_whole_set and picture and picture.how != "as coordinates" and not isinstance(picture.entries[0], str):
            yield several.parted_at_empty_lines(picture.entries[0])

    def _by_sections(self, lines: Block) -> list[Reading]:
        """The reading, if there is one, in which comments and rulers stand between pieces."""
        sections = groups.sections_of(lines)
        if len(sections) < 2:
            return []
        first, rest = sections[0], lines[1:]
        if len(first) == 1 and labels.looks_like_label(first[0]) and set(first[0].text).isdisjoint(text_of(rest)):
            return []  # the first line is a label, and the lines below it are read on their own
        entries: list[Entry] = []
        for section in sections:
            readings = [self._each_line(section)] if is_list(section) else self._labelled_readings(section, MAX_LABELS)
            if not (reading := first_sensible(readings)):
                return []
            entries += reading.entries
        return [Reading("as pieces with comments or rulers between them", tuple(entries), guess=True)]

    def _one_shape(self, lines: Block) -> list[Reading]:
        """The readings of the lines as one shape.

        A file of many pieces may draw them in letters. So here `AA` is a bar and not a hex row, and `X` may be a single
        cell as well as a name.
        """
        text = lines[0].text.strip()
        if len(lines) > 1 or text == "o" or not re.fullmatch(r"([A-Za-z])\1*", text):
            return shape_readings(lines)
        bar = (tuple((0, column) for column in range(len(text))),)
        if len(text) > 1:
            return [Reading("", bar)]
        readings = shape_readings(lines)
        if is_name(text):
            may_be_cell = text in self.file.letters or bool(self.file.letters - set("Xxo"))
            return [*readings, Reading("as one cell", bar, guess=True)] if may_be_cell else readings
        # Unless each piece has a letter of its own, a lone letter may be a label that stands apart from its picture.
        has_its_own_letter = len(self.file.letters) > 1 and text not in self.file.letters
        return [*readings, Reading("as one cell", bar, guess=not has_its_own_letter)]

    def _is_plainly_one_row_pieces(self, lines: Block) -> bool:
        """Whether each line can be taken as a piece of one row, with no other reading.

        That holds only for `--each`, in a file that has no empty lines and does not look like a picture.
        """
        if self.as_set or not self.file.is_one_block:
            return False
        is_under_a_label = lines[0].number != self.file.blocks[0][0].number
        is_ragged = len({len(line.text) for line in lines}) > 1
        return is_ragged and not is_under_a_label and not is_art(lines) and may_be_one_row_pieces(lines)

    def _may_be_list(self, lines: Block, is_picture: bool) -> bool:
        """Whether a block that may be a picture may also have a piece on each line."""
        texts = [line.text.strip() for line in lines]
        if all(map(is_name, texts)):  # lines of `P` may be a bar drawn in that letter, or several P pentominoes
            return not self.file.has_pictures
        if any(len(words_of(line)) > 1 for line in lines):
            return all(is_name(word.text) for line in lines for word in words_of(line))
        if all(has_brackets(text) or re.search("[2-9]|-1", text) for text in texts):  # coordinates, or matrices
            is_one_matrix = is_picture and all(text.count("[") == 1 for text in texts)  # as Sage prints one
            return may_be_whole_pieces(lines) and not is_one_matrix
        if not is_picture:
            has_whole_piece = any(has_brackets(text) or (len(text) > 1 and is_name(text)) for text in texts)
            return may_be_whole_pieces(lines) and (self.file.is_one_block or has_whole_piece)
        if self.file.is_one_block:
            is_drawn = any(map(is_name, texts)) or len(set(map(indent, lines))) > 1 or all(map(is_one_pair, lines))
            return not is_drawn

        # In a file of several blocks, only the notations that people use for pieces of one row are in doubt.
        if not may_be_one_row_pieces(lines) or len(set(texts)) == 1:
            return False
        holey = [not set(text).isdisjoint(TRANSPARENT) for text in texts]
        is_usual = not is_art(lines) and ("1" in texts[0] or self.file.has_dashes)
        widths = set(map(len, texts))
        is_ragged = len(widths) > 1 and min(widths) > 1 and any(holey)
        return (is_usual or all(holey)) and (is_ragged or not self.file.has_plain_picture)
