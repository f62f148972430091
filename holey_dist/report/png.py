"""Pieces and tilings as PNG: the same pictures as in SVG, drawn with Pillow."""

import io
from collections.abc import Iterable, Sequence

from PIL import Image, ImageDraw, ImageFont

from holey_dist.pieces.cells import Copy, extent, normalised
from holey_dist.pieces.picture import EDGE, FAINT, INK, VISIBLE
from holey_dist.pieces.piece import Piece
from holey_dist.report.figure import DOT, GRID, LINK, OUTLINE, Curve, Point, links, outlines
from holey_dist.report.palette import colours

MARGIN = 0.125
LONGER_SIDE = 2000  # pixels, about
STEPS = 12  # straight lines to a link


def piece_png(piece: Piece) -> bytes:
    """The piece on the grid of its bounding box."""
    height, width = extent(piece.cells)
    canvas = Canvas(height, width)
    canvas.fill(piece.cells, VISIBLE)
    box = [(r, c) for r in range(height) for c in range(width)]
    for cells, thickness, colour in ((box, EDGE / 2, FAINT), (piece.cells, EDGE, INK)):
        for r, c in cells:
            canvas.line([(c, r), (c + 1, r), (c + 1, r + 1), (c, r + 1), (c, r), (c + 1, r)], thickness, colour)
    return canvas.png()


def tiling_png(copies: Sequence[Copy]) -> bytes:
    """The tiling."""
    canvas = Canvas(*extent(cell for copy in copies for cell in copy))
    for copy, colour in zip(copies, colours(copies), strict=True):
        canvas.fill(copy, colour)
    canvas.grid()
    for copy in copies:
        canvas.figure(copy)
    return canvas.png()


def _flattened(curve: Curve) -> Iterable[Point]:
    for step in range(STEPS + 1):
        t = step / STEPS
        weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
        x, y = (sum(weight * point[axis] for weight, point in zip(weights, curve, strict=True)) for axis in (0, 1))
        yield x, y


class Canvas:
    """Measured in cells. Pillow draws jagged lines, so the picture is drawn large and then reduced."""

    def __init__(self, height: int, width: int) -> None:
        self.height, self.width = height, width
        pixels = max(12, min(64, LONGER_SIDE // max(height, width)))
        self.excess = 3 if pixels > 32 else 2
        self.scale = pixels * self.excess
        size = round((width + 2 * MARGIN) * pixels), round((height + 2 * MARGIN) * pixels)
        self.image = Image.new("RGB", (size[0] * self.excess, size[1] * self.excess), "white")
        self.pen = ImageDraw.Draw(self.image, "RGBA")

    def at(self, points: Iterable[Point]) -> list[Point]:
        return [(round((x + MARGIN) * self.scale), round((y + MARGIN) * self.scale)) for x, y in points]

    def fill(self, cells: Copy, colour: str) -> None:
        for r, c in cells:
            self.pen.rectangle(self.at([(c, r), (c + 1, r + 1)]), colour)

    def line(self, points: Iterable[Point], width: float, colour: str = INK) -> None:
        self.pen.line(self.at(points), colour, max(1, round(width * self.scale)), joint="curve")

    def dots(self, points: Iterable[Point], width: float) -> None:
        for x, y in points:
            self.pen.ellipse(self.at([(x - width / 2, y - width / 2), (x + width / 2, y + width / 2)]), INK)

    def grid(self) -> None:
        for r in range(1, self.height):
            self.line([(0, r), (self.width, r)], GRID, INK + "4c")
        for c in range(1, self.width):
            self.line([(c, 0), (c, self.height)], GRID, INK + "4c")

    def figure(self, copy: Copy) -> None:
        """A copy's outlines and links."""
        shape = normalised(copy)
        top, left = copy[0][0] - shape[0][0], copy[0][1] - shape[0][1]
        for path in outlines(shape):
            self.line([(x + left, y + top) for x, y in path + path[:2]], OUTLINE)
        for curve in links(shape):
            points = [(x + left, y + top) for x, y in _flattened(curve)]
            self.line(points, LINK)
            self.dots((points[0], points[-1]), DOT)

    def text(self, point: Point, text: str, size: float) -> None:
        self.pen.text(self.at([point])[0], text, INK, ImageFont.load_default(size * self.scale), "ls")

    def png(self) -> bytes:
        file = io.BytesIO()
        self.image.reduce(self.excess).quantize(255).save(file, "PNG")
        return file.getvalue()
