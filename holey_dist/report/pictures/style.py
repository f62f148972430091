"""How a tiling is drawn, so that a reader can pick out one copy on a screen, in print and in grey.

The difficulty is to show which parts belong to the same disconnected copy. Lines between the parts become a tangle once
a piece has three parts, and colours alone do not survive printing in grey. So every format draws the following layers,
in this order. Lengths are in cells.

1. Each copy is filled with its colour from `palette.py`, mixed with `PALENESS` of white.
2. One copy is filled with `DARK` instead: of the disconnected copies, the one nearest to the middle of the picture.
   It shows the shape of the piece at a glance. If all copies are connected, none is dark.
3. A faint grid of width `GRID` shows the cells.
4. A line of width `OUTLINE` runs between any two cells of different copies, and round the whole figure.
5. Each connected part of a disconnected copy bears that copy's letter once, in the cell of the part that is nearest to
   the middle of the copy. Letters are sans-serif, of size `LETTER`, and white on the dark copy. `palette.letters`
   chooses them, so that equal letters within the piece's span of each other always belong to one copy. A connected
   copy needs no letter, since its outline shows all of it.
"""

from collections.abc import Sequence
from functools import cache
from math import dist
from typing import NamedTuple

from holey_dist.pieces.cells import Cell, Copy, extent
from holey_dist.pieces.picture import INK
from holey_dist.report.pictures.figure import Point, parts, shape_of
from holey_dist.report.pictures.palette import letters

GRID, OUTLINE, LETTER = 0.025, 0.09, 0.72
BASELINE = 0.74  # how far the baseline of a letter lies below the top of its cell
PALENESS = 0.35
DARK, WHITE = "#22335c", "#ffffff"
GRID_COLOUR = INK + "4c"


class Letter(NamedTuple):
    point: Point  # the middle of its baseline
    text: str
    size: float
    colour: str


def fills(copies: Sequence[Copy], colours: Sequence[str]) -> list[str]:
    """The colour in which each copy is filled, given the colours that the palette has chosen."""
    dark = dark_copy(copies)
    return [DARK if copy == dark else pale(colour) for copy, colour in zip(copies, colours, strict=True)]


@cache
def pale(colour: str) -> str:
    channels = (round(channel + (255 - channel) * PALENESS) for channel in bytes.fromhex(colour[1:]))
    return "#" + bytes(channels).hex()


def dark_copy(copies: Sequence[Copy]) -> Copy | None:
    """The disconnected copy that is nearest to the middle of all the copies, if there is one."""
    disconnected = [copy for copy in copies if len(parts(shape_of(copy))) > 1]
    if not disconnected:
        return None
    middle = _middle([cell for copy in copies for cell in copy])
    return min(disconnected, key=lambda copy: (dist(_middle(copy), middle), copy))


def lettering(copies: Sequence[Copy], filled: Sequence[str]) -> list[Letter]:
    """The letters on the parts of the disconnected copies. `filled` is the colour under each copy's letters."""
    shapes = [shape_of(copy) for copy in copies]
    lettered_cells = {shape: _lettered_cells(shape) for shape in set(shapes)}
    if not any(lettered_cells.values()):
        return []
    labels = letters(copies, span=max(max(extent(shape)) for shape in lettered_cells))
    found = []
    for copy, shape, label, fill in zip(copies, shapes, labels, filled, strict=True):
        top, left = copy[0][0] - shape[0][0], copy[0][1] - shape[0][1]
        size = LETTER * min(1, 1.5 / len(label))  # a label such as A2 must fit its cell too
        colour = WHITE if fill == DARK else INK
        found += [Letter((left + c + 0.5, top + r + BASELINE), label, size, colour) for r, c in lettered_cells[shape]]
    return found


def _lettered_cells(shape: Copy) -> list[Cell]:
    if len(parts(shape)) == 1:
        return []
    middle = _middle(shape)
    return [min(part, key=lambda cell: dist(cell, middle)) for part in parts(shape)]


def _middle(cells: Sequence[Cell]) -> tuple[float, float]:
    return sum([r for r, _ in cells]) / len(cells), sum([c for _, c in cells]) / len(cells)
