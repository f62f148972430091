"""The reason for an impossibility, in words under its picture."""

from textwrap import wrap

from holey_dist.pieces.cells import extent
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.canvas import Canvas, NewCanvas, draw_piece

# These two are multiples of the size of the font.
CHARACTER_WIDTH = 0.56  # a little more than the mean width of a character
LINE_HEIGHT = 1.4
TEXT = 0.5  # the size of the font under a piece, in cells
LEAST_WIDTH = 16  # the least width of a picture of a piece with its reason, in cells


class Paragraph:
    """Text that is broken into lines for a picture of some width. Lengths are in cells."""

    def __init__(self, text: str, size: float, width: int) -> None:
        self._lines = wrap(text, int(width / (size * CHARACTER_WIDTH)))
        self._size = size
        self.height = int(len(self._lines) * size * LINE_HEIGHT) + 1 if self._lines else 0

    def draw(self, canvas: Canvas, top: int, left: int) -> None:
        for number, line in enumerate(self._lines):
            canvas.text((left, top + (1 + number * LINE_HEIGHT) * self._size), line, self._size)


def piece_with_reason_file(new_canvas: NewCanvas, piece: Piece, reason: str) -> bytes:
    """Draw the piece, with the reason below it. This is the picture of a proof that has no cases to show."""
    piece_height, piece_width = extent(piece.portrait)
    width = max(piece_width, LEAST_WIDTH)
    paragraph = Paragraph(reason, TEXT, width)
    canvas = new_canvas(piece_height + 1 + paragraph.height, width)
    draw_piece(canvas, piece.portrait, left=(width - piece_width) // 2)
    paragraph.draw(canvas, top=piece_height + 1, left=0)
    return canvas.file()
