"""PDF, drawn with ReportLab: one page, as large as the picture."""

from collections.abc import Iterable

from reportlab.lib.colors import HexColor
from reportlab.pdfgen import canvas

from holey_dist.pieces.cells import Copy
from holey_dist.pieces.picture import INK
from holey_dist.report.pictures.canvas import MARGIN, Canvas
from holey_dist.report.pictures.figure import Curve, Point, outlines

CELL, LONGER_SIDE = 16, 440  # points, at most


class Pdf(Canvas):
    def __init__(self, height: int, width: int) -> None:
        super().__init__(height, width)
        unit = min(CELL, LONGER_SIDE / max(height, width))
        self._page = canvas.Canvas(None, ((width + 2 * MARGIN) * unit, (height + 2 * MARGIN) * unit), invariant=True)
        self._page.transform(unit, 0, 0, -unit, MARGIN * unit, (height + MARGIN) * unit)
        self._page.setLineCap(1)
        self._page.setLineJoin(1)

    def _path(self, *lines: Iterable[Point]) -> object:
        path = self._page.beginPath()
        for first, *rest in lines:
            path.moveTo(*first)
            for point in rest:
                path.lineTo(*point)
        return path

    def _pen(self, width: float, colour: str) -> None:
        self._page.setStrokeColor(HexColor(colour[:7]), int(colour[7:] or "ff", 16) / 255)
        self._page.setLineWidth(width)

    def fill(self, cells: Copy, colour: str) -> None:
        self._page.setFillColor(HexColor(colour))
        self._page.drawPath(self._path(*outlines(cells)), stroke=0, fill=1)

    def line(self, points: Iterable[Point], width: float, colour: str = INK) -> None:
        self._pen(width, colour)
        self._page.drawPath(self._path(points))

    def curve(self, curve: Curve, width: float) -> None:
        self._pen(width, INK)
        self._page.bezier(*(number for point in curve for number in point))

    def text(self, point: Point, text: str, size: float) -> None:
        words = self._page.beginText()
        words.setTextTransform(1, 0, 0, -1, *point)
        words.setFont("Helvetica", size)
        words.setFillColor(HexColor(INK))
        words.textOut(text)
        self._page.drawText(words)

    def file(self) -> bytes:
        return self._page.getpdfdata()
