"""PNG, drawn with Pillow."""

import io
from collections.abc import Iterable

from PIL import Image, ImageDraw, ImageFont

from holey_dist.pieces.cells import Copy
from holey_dist.pieces.picture import INK
from holey_dist.report.pictures.canvas import MARGIN, Canvas
from holey_dist.report.pictures.figure import Curve, Point

LONGER_SIDE = 2000  # pixels, about
STEPS = 12  # straight lines to a curve


class Png(Canvas):
    """Pillow draws jagged lines, so the picture is drawn large and then reduced."""

    def __init__(self, height: int, width: int) -> None:
        super().__init__(height, width)
        pixels = max(12, min(64, LONGER_SIDE // max(height, width)))
        self._excess = 3 if pixels > 32 else 2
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
        (x, y), *_ = points = list(points)
        if len(set(points)) == 1:
            self._pen.ellipse(self._at([(x - width / 2, y - width / 2), (x + width / 2, y + width / 2)]), colour)
        else:
            self._pen.line(self._at(points), colour, max(1, round(width * self._scale)), joint="curve")

    def curve(self, curve: Curve, width: float) -> None:
        points = []
        for t in (step / STEPS for step in range(STEPS + 1)):
            weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
            x, y = (sum(weight * point[axis] for weight, point in zip(weights, curve, strict=True)) for axis in (0, 1))
            points.append((x, y))
        self.line(points, width)

    def text(self, point: Point, text: str, size: float) -> None:
        self._pen.text(self._at([point])[0], text, INK, ImageFont.load_default(size * self._scale), "ls")

    def file(self) -> bytes:
        file = io.BytesIO()
        self._image.reduce(self._excess).quantize(255).save(file, "PNG")
        return file.getvalue()
