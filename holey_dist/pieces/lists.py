"""A file of many pieces."""

import re
from collections.abc import Callable

from holey_dist.errors import BadInput
from holey_dist.pieces.doubts import doubts
from holey_dist.pieces.notation import WORDED_COMMENT
from holey_dist.pieces.parsing import piece_set
from holey_dist.pieces.piece import Piece
from holey_dist.text import tidy

MAX_LIST_BYTES = 1 << 20


def parse_all(text: str, warn: Callable[[str], None], one_sided: bool = False) -> list[Piece]:
    """One piece a line; or, if empty lines part them, one to each block. A block with a `/` is a list again."""
    blocks: list[list[tuple[int, str]]] = [[]]
    for number, line in enumerate(tidy(text).split("\n"), 1):
        if not line.strip():
            blocks.append([])
        elif not WORDED_COMMENT.match(line.lstrip()):
            blocks[-1].append((number, WORDED_COMMENT.sub("", line)))
    blocks, pieces = [block for block in blocks if block], []
    for block in blocks:
        whole = "\n".join(line for _, line in block)
        for number, written in block if len(blocks) == 1 or "/" in whole else [(block[0][0], whole)]:
            try:
                pieces.append(piece := piece_set([written], one_sided=one_sided))
            except BadInput as error:
                raise BadInput(f"the piece at line {number}: {error}") from None
            for doubt in doubts(written, piece):
                warn(f"line {number}: {doubt}")
            if re.fullmatch(r"1(?:[01]*1)?(?:\n1(?:[01]*1)?)+", written):  # each line could be the name of a piece
                warn(f"line {number}: this block is read as one piece, {piece}; for one a line, leave no line empty")
    if not pieces:
        raise BadInput("no piece is given: write one on each line")
    return list(dict.fromkeys(pieces))
