"""Draws the cases of a proof of impossibility, with one panel for each case: as text, as SVG or on any canvas."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import ceil

from holey_dist.pieces.cells import Copy, extent
from holey_dist.pieces.picture import FAINT, INK
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.canvas import NewCanvas, draw_outlines_and_letters
from holey_dist.report.pictures.cases import Case, Crystal, State
from holey_dist.report.pictures.figure import Point
from holey_dist.report.pictures.palette import LETTERS, by_orientation, colours
from holey_dist.report.pictures.reason import Paragraph
from holey_dist.report.pictures.style import GRID, pale
from holey_dist.report.pictures.svg import Svg

FAILS = "#c62828"  # the colour of a wall that cannot end, and of a cell that no copy can cover
# Lengths are in cells.
WALL = 0.22  # the thickness of a wall
CROSS = 0.14  # the thickness of the strokes of a cross
TEXT = 0.62  # the size of the font
ACROSS = 4  # panels in a row
COVERED = "#aab1bc"  # the colour of the covered cells of a state


def _size(cases: Sequence[Case]) -> int:
    """The side of a panel, in cells."""
    cells = [cell for case in cases for some in (*case.copies, case.cells) for cell in some]
    return max(*extent([(0, 0), *cells]), 6) + 1


def cases_text(cases: Sequence[Case]) -> str:
    blocks = []
    for number, case in enumerate(cases, 1):
        marks = {cell: LETTERS[at % len(LETTERS)] for at, copy in enumerate(case.copies) for cell in copy}
        marks |= dict.fromkeys(case.cells, "*")
        height, width = extent([(0, 0), *marks])
        top, left = ("!" if wall in case.walls else plain for wall, plain in (("top", "-"), ("left", "|")))
        rows = (f"{left} " + " ".join(marks.get((r, c), ".") for c in range(width)) for r in range(height))
        lines = ["+" + top * 2 * width, *rows]
        if isinstance(case, Crystal) and case.side:  # a far corner has its wall on the right instead of the left
            lines = [f" {line[1:]} {'|' if at else '+'}" for at, line in enumerate(lines)]
        if isinstance(case, State):  # a state has no side wall, and shows cells rather than copies
            lines = [f" {line[1:]}".replace(LETTERS[0], "#") for line in lines]
        heading = "Picture" if isinstance(case, Crystal | State) else "Case"
        blocks.append("\n".join([f"{heading} {number}: {case.caption.replace('×', '*')}", *lines]))
    return "\n\n".join(blocks)


@dataclass
class Scene:
    """Everything that a picture shows, before a format is chosen. Positions and lengths are in cells."""

    height: int
    width: int
    panels: list[tuple[list[Copy], list[str]]] = field(default_factory=list)  # the copies of each, and their colours
    grid: list[tuple[Point, Point]] = field(default_factory=list)
    lines: list[tuple[Point, Point, float, str]] = field(default_factory=list)  # with their widths and colours
    captions: list[tuple[Point, str]] = field(default_factory=list)


def _scene(cases: Sequence[Case], across: int = ACROSS) -> Scene:
    side = _size(cases)
    pitch = side + 2  # from the left edge of one panel to that of the next
    across = min(across, len(cases))
    scene = Scene(ceil(len(cases) / across) * (pitch + 1), across * pitch + 1)
    for number, case in enumerate(cases):
        y = 1 + (number // across) * (pitch + 1)
        x = 1 + (number % across) * pitch
        moved = [tuple((y + r, x + c) for r, c in copy) for copy in case.copies]
        scene.captions.append(((x, y + side + 1), f"{number + 1}: {case.caption}"))
        if isinstance(case, State):
            _add_state(scene, moved[0], (x, y), case.depth, side)
            continue
        if moved:
            colouring = by_orientation if isinstance(case, Crystal) else colours
            scene.panels.append((moved, [pale(colour) for colour in colouring(moved)]))
        # A far corner has its side wall on the right. Every other panel has it on the left.
        right_wall = case.side if isinstance(case, Crystal) else None
        width = right_wall or side
        upright = x + (right_wall or 0)  # where the side wall stands
        for step in range(1, side):
            scene.grid.append(((x, y + step), (x + width, y + step)))
            if step < width:
                scene.grid.append(((x + step, y), (x + step, y + side)))
        for wall, start, end in (("top", (x, y), (x + width, y)), ("left", (upright, y), (upright, y + side))):
            scene.lines.append((start, end, WALL, FAILS if wall in case.walls else INK))
        for r, c in sorted(case.cells):
            scene.lines += [(*stroke, CROSS, FAILS) for stroke in cross(x + c, y + r)]
    return scene


def _add_state(scene: Scene, covered: Copy, corner: tuple[int, int], depth: int, side: int) -> None:
    """Add the panel of one state: the covered cells in the `depth` rows along the top wall, from some column on."""
    x, y = corner
    depth = min(depth, side)
    scene.panels.append(([(cell,) for cell in covered], [COVERED] * len(covered)))
    scene.grid += [((x, y + row), (x + side, y + row)) for row in range(1, depth + 1)]
    scene.grid += [((x + column, y), (x + column, y + depth)) for column in range(side)]
    scene.lines.append(((x, y), (x + side, y), WALL, FAILS))


def cross(x: int, y: int) -> Iterator[tuple[Point, Point]]:
    yield (x + 0.2, y + 0.2), (x + 0.8, y + 0.8)
    yield (x + 0.8, y + 0.2), (x + 0.2, y + 0.8)


def cases_svg(piece: Piece, cases: Sequence[Case], across: int = ACROSS) -> str:
    ways = sum(not isinstance(case, State) for case in cases)
    title = f"The {ways} ways in which {piece} can begin a corner, and where each fails"
    if isinstance(cases[0], Crystal):
        title = f"How {piece} must fill a corner, and the far corner that it then cannot make"
    return cases_file(partial(Svg, description=title), cases, across).decode()


def cases_file(new_canvas: NewCanvas, cases: Sequence[Case], across: int = ACROSS, reason: str = "") -> bytes:
    return scene_file(new_canvas, _scene(cases, across), reason)


def scene_file(new_canvas: NewCanvas, scene: Scene, reason: str = "") -> bytes:
    paragraph = Paragraph(reason, TEXT, scene.width - 2)
    canvas = new_canvas(scene.height + paragraph.height, scene.width)
    for line in scene.grid:
        canvas.line(line, GRID, FAINT)
    for copies, filled in scene.panels:
        for copy, colour in zip(copies, filled, strict=True):
            canvas.fill(copy, colour)
    for copies, filled in scene.panels:
        draw_outlines_and_letters(canvas, copies, filled)
    for start, end, width, colour in scene.lines:
        canvas.line((start, end), width, colour)
    for point, text in scene.captions:
        canvas.text(point, text, TEXT)
    paragraph.draw(canvas, top=scene.height, left=1)
    return canvas.file()
