"""Tests that tell whether one block, in a file of many pieces, is a list of pieces or the picture of one piece."""

import re

from holey_dist.pieces.names import is_name
from holey_dist.pieces.reading import labels
from holey_dist.pieces.reading.comments import has_other_marks, may_be_remark
from holey_dist.pieces.reading.lines import has_brackets
from holey_dist.pieces.reading.marks import Line, has_gap_at_an_end, text_of
from holey_dist.pieces.reading.notations import PREFIX, indent
from holey_dist.pieces.reading.pasted import rewritten
from holey_dist.pieces.reading.shapes import has_rows, is_one_pair
from holey_dist.pieces.reading.words import is_set

Block = list[Line]  # a run of lines with no empty line among them


def is_list(block: Block) -> bool:
    """Whether the block must be a list of pieces, because its lines cannot be the rows of one picture."""
    if rewritten(block):
        return False
    if any(has_rows(line) or is_set(line.text) for line in block if not may_be_remark(line)):
        return True
    if any(len(words_of(line)) > 1 for line in block):
        return not _may_be_board(block)
    if any(PREFIX.match(line.text) for line in block[1:]):
        return True
    texts = [line.text.strip() for line in block]
    return all(map(is_name, texts)) and (len(set(texts)) > 1 or len(texts[0]) > 1)


def is_label_above_one_piece(block: Block) -> bool:
    """Whether the first line looks like a label, and a piece clearly begins on the second line.

    That is clear if the second line has a prefix such as `hex:`, or if the rest is in another program's format.
    """
    if len(block) < 2 or not labels.looks_like_label(block[0]):
        return False
    return bool(PREFIX.match(block[1].text) or rewritten(block[1:]))


def _may_be_board(block: Block) -> bool:
    """Whether lines such as `U X` may be the rows of a board in letters, as well as names."""
    letters = re.split(r"[\s,;]+", text_of(block).strip())
    return len(block) > 1 and all(len(letter) == 1 for letter in letters) and len(set(letters)) < len(letters)


def words_of(line: Line) -> list[Line]:
    """Split a line into the texts of its pieces. Only names, and rows of 1 and 0, may stand side by side in a line."""
    words = re.split(r"[,;]?[ \t]+|[,;](?=[A-Z])", line.text.strip())
    if len(words) == 1 or is_name(line.text):
        return [line]
    row_widths = set(map(len, line.text.split("/")))
    if "/" in line.text and set(line.text) <= set("1 /") and len(row_widths) == 1:  # a picture, such as `11 1/1 11`
        return [line]
    names = set(filter(is_name, set(words)))
    are_pieces = all(word in names or re.fullmatch("[01]+(/[01]+)*", word) for word in words)
    are_apart = "/" in line.text or len(names) > 1 or any(len(name) > 1 for name in names)
    return [line.with_text(word) for word in words] if are_pieces and are_apart else [line]


def is_in_hashes(line: Line) -> bool:
    return "#" in line.text and not has_other_marks(line.text)


def is_banner(block: Block) -> bool:
    """Whether these lines of `#` only decorate a comment: they lie above and below one, or between two."""
    # Comment lines have been removed, so a gap in the numbers of the lines shows that there was one.
    encloses_comment = block[-1].number - block[0].number >= len(block)
    return encloses_comment or all(line.text == "#" and line.comments_beside == 2 for line in block)


def is_art(lines: Block) -> bool:
    """Whether the lines are drawn in marks that suggest a picture.

    People write lists in notations such as `1101`, `oo-o` and `(0,0)`. Any other marks count as a picture.
    """
    text = text_of(lines)
    if has_brackets(text) or PREFIX.match(text):
        return False
    return not (set(text) <= set("01 \n") or set(text.lower()) <= set("o- \n"))


def may_be_whole_pieces(lines: Block) -> bool:
    """Whether each line may be a whole piece: none looks like one row of a picture, or like one pair of coordinates."""
    is_aligned = len(set(map(indent, lines))) == 1
    is_part = (is_one_pair(line) or (has_gap_at_an_end(line.text) and "," not in line.text) for line in lines)
    return is_aligned and not any(is_part)


def may_be_one_row_pieces(lines: Block) -> bool:
    """Whether each line is written as a piece of one row would be."""
    return may_be_whole_pieces(lines) and not any(re.search(r"[\s,;]", line.text.strip()) for line in lines)
