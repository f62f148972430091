"""Pieces and tilings as text."""

from collections.abc import Sequence

from holey_dist.pieces.cells import Copy, extent, normalised, spell
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.figure import board_under, shade_under
from holey_dist.report.pictures.palette import colours, letters


def piece_text(piece: Piece) -> str:
    """The piece in `#` and `.`, which reads back as the same piece."""
    return spell(piece.portrait).translate(str.maketrans("10/", "#.\n"))


def tiling_text(piece: Piece, copies: Sequence[Copy], colour: bool = False) -> str:
    """The tiling, with the letter of its copy in each cell. A dot is outside the figure, and a dash an empty cell."""
    # The escape codes are those of a 256-colour terminal. 48;5 sets the background and 49 resets it, 38;5;16 makes the
    # text black, and 0 resets everything.
    labels = letters(copies, max(max(extent(normalised(copy))) for copy in copies))
    longest = max(map(len, labels))
    marks = [label.ljust(longest + 1) for label in labels]
    if colour:
        marks = [f"\x1b[48;5;{_xterm(shade)}m{mark}" for shade, mark in zip(colours(copies), marks, strict=True)]
    mark_at = {cell: mark for copy, mark in zip(copies, marks, strict=True) for cell in copy}
    height, width, empty = board_under(copies)
    ground = f"\x1b[48;5;{_xterm(shade_under(copies))}m" if colour else ""
    mark_at |= dict.fromkeys(empty, ground + "-".ljust(longest + 1))
    gap = "\x1b[49m" + " " * (longest + 1) if colour else ".".ljust(longest + 1)
    rows = ("".join(mark_at.get((r, c), gap) for c in range(width)) for r in range(height))
    return "\n".join(f"\x1b[38;5;16m{row}\x1b[0m" if colour else row.rstrip() for row in rows)


def _xterm(colour: str) -> int:
    """The nearest colour in the 6x6x6 cube that every 256-colour terminal has."""
    levels = (0, 95, 135, 175, 215, 255)
    r, g, b = (min(range(6), key=lambda step: abs(levels[step] - value)) for value in bytes.fromhex(colour[1:]))
    return 16 + 36 * r + 6 * g + b
