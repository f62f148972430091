"""`Canvas`, the interface that each picture format implements, and the functions that draw pieces and tilings on it."""

from collections.abc import Callable, Iterable, Sequence

from holey_dist.pieces.cells import Copy, extent
from holey_dist.pieces.picture import EDGE, FAINT, INK, VISIBLE
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.figure import Point, board_under, borders, shade_under
from holey_dist.report.pictures.style import GRID, GRID_COLOUR, OUTLINE, Letter, fills, lettering

MARGIN = 0.125  # the empty space round a picture, in cells


class Canvas:
    """A surface to draw on. Positions and lengths are in cells, measured from the top left.

    A colour is written #rrggbb, and may end in two more digits for its opacity.
    """

    def __init__(self, height: int, width: int, printed_width: float | None = None) -> None:
        """`printed_width` is the width of the whole picture on paper, in points. Each format has its own default."""
        self.height, self.width = height, width
        self.printed_cell = printed_width / (width + 2 * MARGIN) if printed_width else None

    def fill(self, cells: Copy, colour: str) -> None:
        raise NotImplementedError

    def line(self, points: Iterable[Point], width: float, colour: str = INK) -> None:
        """Draw straight lines from point to point, with round ends."""
        raise NotImplementedError

    def letter(self, letter: Letter) -> None:
        raise NotImplementedError

    def text(self, point: Point, text: str, size: float) -> None:
        """Write one line of text, whose baseline begins at the point."""
        raise NotImplementedError

    def file(self) -> bytes:
        raise NotImplementedError


NewCanvas = Callable[[int, int], Canvas]  # makes an empty canvas of a given height and width


def draw_piece(canvas: Canvas, shape: Copy, top: int = 0, left: int = 0) -> None:
    """Draw the piece on the grid of its bounding box, which shows its gaps."""
    height, width = extent(shape)
    cells = tuple((top + r, left + c) for r, c in shape)
    canvas.fill(cells, VISIBLE)
    for y in range(top, top + height + 1):
        canvas.line([(left, y), (left + width, y)], EDGE / 2, FAINT)
    for x in range(left, left + width + 1):
        canvas.line([(x, top), (x, top + height)], EDGE / 2, FAINT)
    for border in borders([(cell,) for cell in cells]):
        canvas.line(border, EDGE)


def draw_outlines_and_letters(canvas: Canvas, copies: Sequence[Copy], filled: Sequence[str]) -> None:
    for border in borders(copies):
        canvas.line(border, OUTLINE)
    for letter in lettering(copies, filled):
        canvas.letter(letter)


def piece_file(new_canvas: NewCanvas, piece: Piece) -> bytes:
    canvas = new_canvas(*extent(piece.portrait))
    draw_piece(canvas, piece.portrait)
    return canvas.file()


def tiling_file(new_canvas: NewCanvas, copies: Sequence[Copy], colours: Sequence[str]) -> bytes:
    """Draw the copies in the style that `style.py` describes, and return the content of the file."""
    height, width, empty = board_under(copies)
    canvas = new_canvas(height, width)
    for cell in empty:
        canvas.fill((cell,), shade_under(copies))
    filled = fills(copies, colours)
    for copy, colour in zip(copies, filled, strict=True):
        canvas.fill(copy, colour)
    for r in range(1, height):
        canvas.line([(0, r), (width, r)], GRID, GRID_COLOUR)
    for c in range(1, width):
        canvas.line([(c, 0), (c, height)], GRID, GRID_COLOUR)
    draw_outlines_and_letters(canvas, copies, filled)
    return canvas.file()
