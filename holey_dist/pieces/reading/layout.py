"""The blocks of a file of many pieces, and what the file as a whole says about how each one may be meant."""

import re
from collections.abc import Sequence

from holey_dist.pieces.names import is_name
from holey_dist.pieces.reading import labels
from holey_dist.pieces.reading.blocks import Block, is_in_hashes, is_list, may_be_one_row_pieces
from holey_dist.pieces.reading.comments import is_ruler
from holey_dist.pieces.reading.lines import blocks_of, trimmed
from holey_dist.pieces.reading.marks import Line, text_of

_IN_ONE_LETTER = re.compile(r"[\s.,;-]*([A-Za-z])(?:[\s.,;-]|\1)*")


class Layout:
    blocks: list[Block]  # without their headings
    headings: list[Line]  # the lines that can be nothing but labels
    is_one_block: bool  # the file has no empty line and no heading, so it may have a piece on each line
    bare_labels: labels.BareLabels
    has_pictures: bool  # some block has several lines, and is not a list
    has_plain_picture: bool  # some such block cannot be a list of one-row pieces either
    has_dashes: bool  # some such block has a dash, as in Friedman's notation `oo-o`
    blocks_in_hashes: int  # the number of blocks that are drawn in #
    rulers_are_pieces: bool  # the file draws in #, so a line such as ##### is no comment
    letters: set[str]  # the letters that pictures use as their mark for a visible cell

    def __init__(self, lines: Sequence[Line]) -> None:
        written = [trimmed(block) for block in blocks_of(lines)]
        self.blocks = []
        self.headings = []
        for block in written:
            start = next((index for index, line in enumerate(block) if not labels.is_heading(line)), len(block))
            if len(block) == 1 and len(written) > 1 and labels.is_size(block[0]):
                start = 1
            self.headings += block[:start]
            if block[start:]:
                self.blocks.append(trimmed(block[start:]))
        self.is_one_block = len(written) == 1 and not self.headings
        self.bare_labels = labels.BareLabels(self.blocks)

        drawn = [block for block in self.blocks if not is_list(block)]
        pictures = [block for block in drawn if len(block) > 1]
        self.has_pictures = any(not all(is_name(line.text) for line in block) for block in pictures)
        self.has_plain_picture = any(not may_be_one_row_pieces(block) for block in pictures)
        self.has_dashes = any("-" in text_of(block) for block in pictures)

        # The last line of a block shows what the block is drawn in, whatever its label is.
        self.blocks_in_hashes = sum(is_in_hashes(block[-1]) for block in drawn)
        last_rows = (block[-1].text for block in drawn if len(block) > 1 or len(block[0].text) > 1)
        self.letters = {match[1] for row in last_rows if (match := _IN_ONE_LETTER.fullmatch(row))}
        self.rulers_are_pieces = _draws_in_hashes(self.blocks)


def _draws_in_hashes(blocks: Sequence[Block]) -> bool:
    if any(is_in_hashes(line) and not is_ruler(line) for block in blocks for line in block):
        return True
    in_rulers = [block for block in blocks if is_ruler(block[-1])]
    has_ragged_rulers = any(len({line.text for line in block if is_ruler(line)}) > 1 for block in in_rulers)
    return has_ragged_rulers or len(in_rulers) == len(blocks)
