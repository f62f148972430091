"""The pictures of SVG, for the formats that are drawn stroke by stroke."""

from collections.abc import Iterable, Sequence

from holey_dist.pieces.cells import Copy, extent, normalised
from holey_dist.pieces.picture import EDGE, FAINT, INK, VISIBLE
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.figure import (
    DOT,
    GRID,
    LINK,
    OUTLINE,
    Curve,
    Point,
    board_under,
    links,
    outlines,
    shade_under,
)

MARGIN = 0.125


class Canvas:
    """Measured in cells, from the top left. A colour is #rrggbb, and may end in two more digits for its opacity."""

    def __init__(self, height: int, width: int) -> None:
        self.height, self.width = height, width

    def fill(self, cells: Copy, colour: str) -> None:
        raise NotImplementedError

    def line(self, points: Iterable[Point], width: float, colour: str = INK) -> None:
        """With round ends, so that a line of no length is a dot."""
        raise NotImplementedError

    def curve(self, curve: Curve, width: float) -> None:
        raise NotImplementedError

    def text(self, point: Point, text: str, size: float) -> None:
        raise NotImplementedError

    def file(self) -> bytes:
        raise NotImplementedError

    def figure(self, copy: Copy) -> None:
        """A copy's outlines and links."""
        shape = normalised(copy)
        top, left = copy[0][0] - shape[0][0], copy[0][1] - shape[0][1]
        for path in outlines(shape):
            self.line([(x + left, y + top) for x, y in path + path[:2]], OUTLINE)
        for curve in links(shape):
            start, first, second, end = ((x + left, y + top) for x, y in curve)
            self.curve((start, first, second, end), LINK)
            self.line((start, start), DOT)
            self.line((end, end), DOT)


def piece_file(kind: type[Canvas], piece: Piece) -> bytes:
    """The piece on the grid of its bounding box."""
    canvas = kind(*extent(piece.portrait))
    canvas.fill(piece.portrait, VISIBLE)
    box = [(r, c) for r in range(canvas.height) for c in range(canvas.width)]
    for cells, thickness, colour in ((box, EDGE / 2, FAINT), (piece.portrait, EDGE, INK)):
        for r, c in cells:
            canvas.line([(c, r), (c + 1, r), (c + 1, r + 1), (c, r + 1), (c, r), (c + 1, r)], thickness, colour)
    return canvas.file()


def tiling_file(kind: type[Canvas], copies: Sequence[Copy], colours: Sequence[str]) -> bytes:
    height, width, empty = board_under(copies)
    canvas = kind(height, width)
    for cell in empty:
        canvas.fill((cell,), shade_under(copies))
    for copy, colour in zip(copies, colours, strict=True):
        canvas.fill(copy, colour)
    for r in range(1, canvas.height):
        canvas.line([(0, r), (canvas.width, r)], GRID, INK + "4c")
    for c in range(1, canvas.width):
        canvas.line([(c, 0), (c, canvas.height)], GRID, INK + "4c")
    for copy in copies:
        canvas.figure(copy)
    return canvas.file()
