"""PDF, drawn with ReportLab: one page, as large as the picture."""

from collections.abc import Iterable

from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen import canvas

from holey_dist.pieces.cells import Copy
from holey_dist.pieces.picture import INK
from holey_dist.report.pictures.canvas import MARGIN, Canvas
from holey_dist.report.pictures.figure import Point, outlines
from holey_dist.report.pictures.style import Letter

# The greatest size of a cell and of the picture, in points, unless the user gives a width.
CELL = 16
LONGER_SIDE = 440
FONT = "Vera"  # it comes with ReportLab. Unlike Helvetica it is embedded in the file, which publishers require
NARROWING = 0.86  # Vera is a wide font, so text is narrowed by this factor to match the other formats

registerFont(TTFont(FONT, "Vera.ttf"))


class Pdf(Canvas):
    def __init__(self, height: int, width: int, printed_width: float | None = None) -> None:
        super().__init__(height, width, printed_width)
        unit = self.printed_cell or min(CELL, LONGER_SIDE / max(height, width))
        size = (width + 2 * MARGIN) * unit, (height + 2 * MARGIN) * unit
        self._page = canvas.Canvas(None, size, invariant=True, initialFontName=FONT)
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

    def letter(self, letter: Letter) -> None:
        x, y = letter.point
        left = x - self._page.stringWidth(letter.text, FONT, letter.size) * NARROWING / 2
        self._write((left, y), letter.text, letter.size, letter.colour)

    def text(self, point: Point, text: str, size: float) -> None:
        self._write(point, text, size, INK)

    def _write(self, point: Point, text: str, size: float, colour: str) -> None:
        words = self._page.beginText()
        words.setTextTransform(1, 0, 0, -1, *point)
        words.setFont(FONT, size)
        words.setFillColor(HexColor(colour))
        words.setHorizScale(100 * NARROWING)
        words.textOut(text)
        self._page.drawText(words)

    def file(self) -> bytes:
        return self._page.getpdfdata()
