"""PNG, drawn with Pillow."""

import io
from collections.abc import Iterable
from functools import cache

from PIL import Image, ImageDraw, ImageFont

from holey_dist.pieces.cells import Copy
from holey_dist.pieces.picture import INK
from holey_dist.report.pictures.canvas import MARGIN, Canvas
from holey_dist.report.pictures.figure import Point
from holey_dist.report.pictures.style import Letter

LONGER_SIDE = 2000  # the longer side of a picture is about this many pixels
MAX_PIXELS = 1 << 24  # a very large board gets smaller cells, so that its picture fits in memory
POINTS_IN_AN_INCH = 72

_font = cache(ImageFont.load_default)


class Png(Canvas):
    """A canvas for PNG. Pillow draws jagged lines, so the picture is drawn large and then reduced."""

    def __init__(self, height: int, width: int, printed_width: float | None = None) -> None:
        super().__init__(height, width, printed_width)
        # The side of a cell in the finished picture.
        pixels = max(12, min(64, LONGER_SIDE // max(height, width)))
        pixels = min(pixels, max(2, int((MAX_PIXELS / (height * width)) ** 0.5)))
        self._excess = 3 if pixels > 32 else 2  # how many times too large the picture is drawn
        self._scale = pixels * self._excess
        size = round((width + 2 * MARGIN) * pixels), round((height + 2 * MARGIN) * pixels)
        self._image = Image.new("RGB", (size[0] * self._excess, size[1] * self._excess), "white")
        self._pen = ImageDraw.Draw(self._image, "RGBA")

    def _at(self, points: Iterable[Point]) -> list[Point]:
        return [(round((x + MARGIN) * self._scale), round((y + MARGIN) * self._scale)) for x, y in points]

    def fill(self, cells: Copy, colour: str) -> None:
        for r, c in cells:
            self._pen.rectangle(self._at([(c, r), (c + 1, r + 1)]), colour)

    def line(self, points: Iterable[Point], width: float, colour: str = INK) -> None:
        points = list(points)
        self._pen.line(self._at(points), colour, max(1, round(width * self._scale)), joint="curve")
        for x, y in (points[0], points[-1]):
            self._pen.ellipse(self._at([(x - width / 2, y - width / 2), (x + width / 2, y + width / 2)]), colour)

    def letter(self, letter: Letter) -> None:
        self._pen.text(self._at([letter.point])[0], letter.text, letter.colour, _font(letter.size * self._scale), "ms")

    def text(self, point: Point, text: str, size: float) -> None:
        text = text.replace("×", "x")  # Pillow's own font lacks the sign
        self._pen.text(self._at([point])[0], text, INK, _font(size * self._scale), "ls")

    def file(self) -> bytes:
        file = io.BytesIO()
        image = self._image.reduce(self._excess).quantize(255)
        if self.printed_cell:
            resolution = self._scale / self._excess / self.printed_cell * POINTS_IN_AN_INCH
            image.save(file, "PNG", dpi=(resolution, resolution))
        else:
            image.save(file, "PNG")
        return file.getvalue()
