"""SVG: a canvas, and a more compact form for tilings, in which each orientation is defined once."""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from html import escape

from holey_dist.pieces.cells import Copy, normalised
from holey_dist.pieces.picture import INK, cell_svg
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.canvas import Canvas
from holey_dist.report.pictures.figure import Packed, Point, board_under, outlines, shade_under
from holey_dist.report.pictures.palette import COLOURINGS
from holey_dist.report.pictures.style import GRID, OUTLINE, Letter, fills, lettering

# Browsers enforce a minimum font size. So text is written this many times too large, and is then scaled down.
TEXT_SCALE = 50
PIXELS_IN_A_POINT = 96 / 72


class Svg(Canvas):
    def __init__(self, height: int, width: int, printed_width: float | None = None, description: str = "") -> None:
        super().__init__(height, width, printed_width)
        self._description = description
        self._paths: dict[str, list[str]] = defaultdict(list)  # path data, grouped by the SVG attributes to use
        self._letters: list[Letter] = []
        self._texts: list[str] = []

    def fill(self, cells: Copy, colour: str) -> None:
        self._paths[f'fill="{colour}" stroke="none"'].append(_outline(cells))

    def line(self, points: Iterable[Point], width: float, colour: str = INK) -> None:
        path = "M" + "L".join(f"{x:g} {y:g}" for x, y in points)
        self._paths[f'fill="none" stroke="{colour}" stroke-width="{width}"'].append(path)

    def letter(self, letter: Letter) -> None:
        self._letters.append(letter)

    def text(self, point: Point, text: str, size: float) -> None:
        self._texts.append(f'<text {_position(point)} font-size="{size * TEXT_SCALE:g}">{escape(text, False)}</text>')

    def file(self) -> bytes:
        ground = f'<rect width="{self.width}" height="{self.height}" fill="#fff" stroke="none"/>'
        paths = "".join(f'<path d="{"".join(data)}" {attributes}/>' for attributes, data in self._paths.items())
        content = ground + paths + _text_layer(_letters(self._letters) + "".join(self._texts))
        pixels = _pixels(self) or max(8, min(32, 1000 // self.width))
        return cell_svg(escape(self._description), (self.height, self.width), pixels, content).encode()


def tiling_svg(
    piece: Piece, copies: Sequence[Copy], colouring: str = "neighbours", printed_width: float | None = None
) -> str:
    """The copies in the style that `style.py` describes, with one `use` element for each."""
    height, width, empty = board_under(copies)
    filled = fills(copies, COLOURINGS[colouring](copies))
    ids = {shape: _id(shape) for shape in dict.fromkeys(map(normalised, copies))}
    uses_by_colour = defaultdict(list)
    for copy, colour in zip(copies, filled, strict=True):
        shape = normalised(copy)
        top, left = copy[0][0] - shape[0][0], copy[0][1] - shape[0][1]
        uses_by_colour[colour].append(f'<use href="#{ids[shape]}" x="{left}" y="{top}"/>')
    definitions = "".join(f'<path id="{name}" d="{_outline(shape)}"/>' for shape, name in ids.items())
    groups = "".join(f'<g fill="{colour}">{"".join(uses)}</g>' for colour, uses in uses_by_colour.items())
    squares = "".join(f"M{c} {r}h1v1h-1z" for r, c in empty)
    ground = f'<path d="{squares}" fill="{shade_under(copies)}" stroke="none"/>' if empty else ""
    on_top = _grid(height, width) + _text_layer(_letters(lettering(copies, filled)))
    board = "rectangle" if sum(map(len, (*copies, empty))) == height * width else "figure"
    return cell_svg(
        f"A {height}x{width} {board} {'packed with' if isinstance(copies, Packed) else 'tiled by'} {piece}",
        (height, width),
        _pixels(Canvas(height, width, printed_width)) or max(8, min(32, 960 // max(height, width))),
        f'<defs>{definitions}</defs>{ground}<g class="copies" stroke-width="{OUTLINE}">{groups}</g>'
        f'<g pointer-events="none">{on_top}</g>',
    )


def _pixels(canvas: Canvas) -> float | None:
    """The side of a cell in pixels, if the picture's width on paper is given."""
    return canvas.printed_cell and canvas.printed_cell * PIXELS_IN_A_POINT


def _id(shape: Copy) -> str:
    """An id that is computed from the shape.

    All pictures in a page or a notebook share one set of ids. If two of them define the same id, it must mean the
    same shape.
    """
    return f"h{zlib.crc32(repr(shape).encode()):x}"


def _outline(cells: Copy) -> str:
    data = ""
    for path in outlines(cells):
        steps = (f"V{y}" if x == before else f"H{x}" for (before, _), (x, y) in zip(path, path[1:], strict=False))
        data += f"M{path[0][0]} {path[0][1]}{''.join(steps)}z"
    return data


def _grid(height: int, width: int) -> str:
    lines = [f"M0 {r}H{width}" for r in range(1, height)] + [f"M{c} 0V{height}" for c in range(1, width)]
    return f'<path d="{"".join(lines)}" stroke-width="{GRID}" stroke-opacity=".3"/>' if lines else ""


def _position(point: Point) -> str:
    return f'x="{point[0] * TEXT_SCALE:.0f}" y="{point[1] * TEXT_SCALE:.0f}"'


def _letters(letters: Iterable[Letter]) -> str:
    groups = defaultdict(list)
    for letter in letters:
        attributes = f'font-size="{letter.size * TEXT_SCALE:g}" fill="{letter.colour}"'
        groups[attributes].append(f"<text {_position(letter.point)}>{letter.text}</text>")
    return "".join(f'<g text-anchor="middle" {attributes}>{"".join(texts)}</g>' for attributes, texts in groups.items())


def _text_layer(texts: str) -> str:
    style = f'font-family="Helvetica,Arial,sans-serif" fill="{INK}" stroke="none"'
    return f'<g transform="scale({1 / TEXT_SCALE:g})" {style}>{texts}</g>' if texts else ""
