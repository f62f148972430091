"""Pieces and tilings inside a table, built from TeX's *rules*, which are solid rectangles.

All their lines are horizontal or vertical, so they need no graphics package. That keeps the tables quick to compile,
and lets a paper include them as one file. They are in colour if the paper loads `color` or `xcolor`, and otherwise in
black and white.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise

from holey_dist.pieces.cells import Cell, Copy, extent
from holey_dist.pieces.picture import INK, VISIBLE
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.canvas import MARGIN, Canvas, piece_file, tiling_file
from holey_dist.report.pictures.figure import Point, runs
from holey_dist.report.pictures.style import DARK, Letter

# \holeyR draws a rectangle, given its left edge, its top, its width and its bottom. \holeyL draws a letter.
# \holeyink and \holeytint both set the colour of what follows. If the paper loads no colour package, everything after
# \holeyink is black, and the rectangles after \holeytint are not drawn.
# Putting each rectangle or letter in a box of its own would double the memory that TeX needs. So all those of one layer
# are set in a single line. \dimen2 holds the position that the line has reached, and \holeyto moves on from there.
MACROS = r"""\def\holeyto#1{\kern\dimexpr#1\unitlength-\dimen2\relax\dimen2=#1\unitlength}
\def\holeyR#1,#2,#3,#4;{\holeyto{#1}\advance\dimen2 by#3\unitlength
  \vrule width#3\unitlength height-#2\unitlength depth#4\unitlength}
\def\holeyL#1,#2,#3;{\holeyto{#1}\lower#2\unitlength\hbox to0pt{\hss#3\hss}}
\ifdefined\color \def\holeyink#1{\color[rgb]{#1}}\let\holeytint\holeyink
\else \def\holeyink#1{}\def\holeytint#1{\def\holeyR##1;{}}\fi"""
THINNEST = 0.2  # points. A thinner line would vanish in print
PADDING = 2.5  # points, above and below a picture
PER_LINE = 8  # the number of commands on a line of the file


class Rules(Canvas):
    def __init__(self, height: int, width: int, cell: float) -> None:
        """`cell` is the side of a cell, in points."""
        super().__init__(height, width)
        self._cell = cell
        self._fills: dict[str, list[Cell]] = defaultdict(list)  # by colour
        self._marks: dict[str, list[str]] = defaultdict(list)  # lines and letters, by the commands that set their style

    def fill(self, cells: Copy, colour: str) -> None:
        self._fills[colour] += cells

    def line(self, points: Iterable[Point], width: float, colour: str = INK) -> None:
        half = max(width, THINNEST / self._cell) / 2
        for start, end in pairwise(points):
            (left, top), (right, bottom) = sorted((start, end))
            rule = _rule(left - half, top - half, right + half, bottom + half)
            self._marks[rf"\holeyink{{{_rgb(colour)}}}"].append(rule)

    def letter(self, letter: Letter) -> None:
        font = rf"\font\holeyfont=cmss8 at {letter.size * self._cell:.1f}pt\holeyfont"
        x, y = letter.point
        self._marks[rf"\holeyink{{{_rgb(letter.colour)}}}{font}"].append(rf"\holeyL{x:g},{y:g},{letter.text};")

    def file(self) -> bytes:
        layers = []
        for colour, cells in self._fills.items():
            command = r"\holeyink" if colour in (VISIBLE, DARK) else r"\holeytint"
            rules = [_rule(start, row, end, row + 1) for row, start, end in runs(cells)]
            layers.append(_layer(f"{command}{{{_rgb(colour)}}}", rules))
        layers += [_layer(style, marks) for style, marks in self._marks.items()]
        width = (self.width + 2 * MARGIN) * self._cell
        box = rf"\hbox to{width:.2f}pt{{\unitlength={self._cell:g}pt\kern{MARGIN}\unitlength"
        content = "%\n".join([box, *layers, r"\hss}"])
        return rf"\leavevmode\vbox{{\kern{PADDING}pt{content}\kern{PADDING}pt}}".encode()


def piece_picture(piece: Piece, cell: float, room: float) -> str:
    """Draw the piece with cells of `cell` points, or with smaller cells if it would not fit into `room` points."""
    cell = min(cell, largest_cell(max(extent(piece.portrait)), room))
    return piece_file(partial(Rules, cell=cell), piece).decode()


def tiling_picture(copies: Sequence[Copy], colours: Sequence[str], cell: float) -> str:
    return tiling_file(partial(Rules, cell=cell), copies, colours).decode()


def largest_cell(cells: int, room: float) -> float:
    """The greatest side of a cell at which a picture that is `cells` long fits into `room` points.

    The result is in points, rounded down to a tenth.
    """
    return int(10 * room / (cells + 2 * MARGIN)) / 10


def _rule(left: float, top: float, right: float, bottom: float) -> str:
    numbers = (f"{round(number, 3):g}" for number in (left, top, right - left, bottom))
    return rf"\holeyR{','.join(numbers)};"


def _layer(style: str, marks: Sequence[str]) -> str:
    lines = ("".join(marks[first : first + PER_LINE]) for first in range(0, len(marks), PER_LINE))
    return "{" + style + r"\dimen2=0pt\relax" + "%\n".join(lines) + r"\holeyto{0}}"


def _rgb(colour: str) -> str:
    """The colour as three fractions for TeX. Rules are opaque, so a translucent colour is mixed with white instead."""
    opacity = int(colour[7:] or "ff", 16) / 255
    return ",".join(f"{1 - opacity * (1 - channel / 255):.2f}" for channel in bytes.fromhex(colour[1:7]))
