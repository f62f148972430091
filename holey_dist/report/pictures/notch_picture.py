"""Draws a proof by marching corners, as a picture or as text.

Each notch gets a section. Its first panel shows the notch alone. Each further panel shows one case, which ends either
in a later notch or in a cell that no copy can cover. docs/marching-corners.md explains the proof.
"""

import json
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from holey_dist.certificates.marching import Leaf, Occurrence, leaves, numbered, read_notches
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.picture import INK
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.report.pictures.case_picture import CROSS, FAILS, WALL, Scene, cross, scene_file
from holey_dist.report.pictures.palette import LETTERS, colours
from holey_dist.report.pictures.style import pale
from holey_dist.report.pictures.svg import Svg

ACROSS = 6  # panels in a row
MAX_CASES = 200  # if a proof has more cases than this, only one row of them is shown for each notch
LEAST_WIDTH = 8  # cells, so that a panel is wide enough for its caption
LEGEND = (
    "Black: the notch, whose box begins at (0, 0). Red: a later notch, or a cell that no copy can cover.",
    "The cases divide by the copy that covers the cell marked 1, then by the copy that covers 2, and so on.",
)
TEXT_LEGEND = """\
The cases divide by the copy that covers the cell A, then by the copy that covers B, and so on. Small letters are the
other cells of those copies. Lines mark the notch, whose box begins at (0, 0), and # marks a later notch. No copy can
cover a cell with a *."""


class Panel(NamedTuple):
    caption: str
    leaf: Leaf | None  # the case, or None if the panel shows the notch alone


class Section(NamedTuple):
    """One notch and its cases."""

    heading: str
    notch: Occurrence
    panels: list[Panel]


def sections(fact: Fact, most: int = MAX_CASES) -> list[Section]:
    """One section for each notch of the proof. The fact must be a proof by marching corners that has been checked."""
    notches = read_notches(json.loads(fact.evidence or "{}"))
    numbers = numbered(notches)
    cases = {path: list(leaves(fact.piece, path, tree)) for path, tree in notches.items()}
    shows_all = sum(map(len, cases.values())) <= most
    found = []
    for path, every in cases.items():
        panels = [Panel(f"{at}: {_outcome(leaf, notches, numbers)}", leaf) for at, leaf in enumerate(every, 1)]
        if not shows_all:  # prefer the cases that end in a later notch, since they show how the proof works
            panels = sorted(panels, key=lambda panel: not (panel.leaf and isinstance(panel.leaf.end, Occurrence)))
            panels = panels[: ACROSS - 1]
        forced = sorted({numbers[leaf.end.path] for leaf in every if isinstance(leaf.end, Occurrence)})
        heading = f"Notch {numbers[path]}, {path}, "
        heading += f"forces notch {' or '.join(map(str, forced))}" if forced else "cannot occur"
        heading += f": {len(every)} case{'' if len(every) == 1 else 's'}"
        if len(panels) < len(every):
            heading += f", of which {len(panels)} are shown"
        found.append(Section(heading, Occurrence(path), [Panel(f"notch {numbers[path]}", None), *panels]))
    return found


def _outcome(leaf: Leaf, notches: dict[str, object], numbers: dict[str, int]) -> str:
    if not isinstance(leaf.end, Occurrence):
        return f"nothing covers {leaf.end}"
    path, row, column = leaf.end
    is_turned = path not in notches
    return f"notch {numbers[path]}{' transposed' if is_turned else ''} at {(row, column)}"


def _bounds(notch: Occurrence, panels: list[Panel]) -> tuple[int, int, int, int]:
    """The top row, left column, height and width of the smallest box that holds everything in these panels."""
    last_row, last_column = map(max, zip(*notch.points(), strict=True))
    cells: list[Cell] = [(0, 0), (last_row - 1, last_column - 1)]
    for leaf in filter(None, (panel.leaf for panel in panels)):
        cells += [cell for copy in leaf.copies for cell in copy]
        if not isinstance(leaf.end, Occurrence):
            cells.append(leaf.end)
    rows, columns = zip(*cells, strict=True)
    return min(rows), min(columns), max(rows) - min(rows) + 1, max(columns) - min(columns) + 1


def notches_scene(shown: list[Section]) -> Scene:
    bounds = [_bounds(section.notch, section.panels) for section in shown]
    pitch = max(LEAST_WIDTH, *(width for _, _, _, width in bounds)) + 2
    scene = Scene(0, ACROSS * pitch)
    scene.captions += [((1, 1 + line), text) for line, text in enumerate(LEGEND)]
    y = len(LEGEND) + 2
    for section, (top, left, height, width) in zip(shown, bounds, strict=True):
        scene.captions.append(((1, y), section.heading))
        y += 1
        for first in range(0, len(section.panels), ACROSS):
            for place, panel in enumerate(section.panels[first : first + ACROSS]):
                x = 1 + place * pitch
                scene.grid += [((x, y + row), (x + width, y + row)) for row in range(height + 1)]
                scene.grid += [((x + column, y), (x + column, y + height)) for column in range(width + 1)]
                scene.captions.append(((x, y + height + 0.9), panel.caption))
                _add_case(scene, section.notch, panel.leaf, x - left, y - top)
            y += height + 2
        y += 1
    scene.height = y - 1
    return scene


def notches_svg(piece: Piece, shown: list[Section]) -> str:
    title = f"How each notch forces a later one, in a tiling by {piece}"
    return scene_file(partial(Svg, description=title), notches_scene(shown)).decode()


def _add_case(scene: Scene, notch: Occurrence, leaf: Leaf | None, x: int, y: int) -> None:
    """Add a notch and one of its cases to the scene, with the top left of the notch's bounding box at (x, y)."""

    def add_path(occurrence: Occurrence, colour: str) -> None:
        points = [(x + c, y + r) for r, c in occurrence.points()]
        scene.lines += [(start, end, WALL, colour) for start, end in pairwise(points)]

    add_path(notch, INK)
    if leaf is None:
        return
    moved = [tuple((y + r, x + c) for r, c in copy) for copy in leaf.copies]
    if moved:
        scene.panels.append((moved, [pale(colour) for colour in colours(moved)]))
    scene.captions += [((x + c + 0.25, y + r + 0.72), str(at)) for at, (r, c) in enumerate(leaf.cells, 1)]
    if isinstance(leaf.end, Occurrence):
        add_path(leaf.end, FAILS)
    else:
        scene.lines += [(*stroke, CROSS, FAILS) for stroke in cross(x + leaf.end[1], y + leaf.end[0])]


def _letter(number: int) -> str:
    capitals = [letter for letter in LETTERS if letter.isupper()]
    return capitals[number % len(capitals)]


def notches_text(shown: list[Section]) -> str:
    blocks = [TEXT_LEGEND]
    for section in shown:
        alone, *cases = section.panels
        blocks.append(f"{section.heading}\n{_panel_text(section.notch, alone)}")
        blocks += [f"Case {panel.caption}\n{_panel_text(section.notch, panel)}" for panel in cases]
    return "\n\n".join(blocks)


def _panel_text(notch: Occurrence, panel: Panel) -> str:
    """One panel as text.

    A notch runs between the cells, so the text has twice as many rows and columns as the board. The cell (r, c) is
    drawn at the position (2r + 1, 2c + 1).
    """
    top, left, height, width = _bounds(notch, [panel])
    marks = {(2 * r + 1, 2 * c + 1): "." for r in range(top, top + height) for c in range(left, left + width)}

    def add_path(occurrence: Occurrence, point: str, across: str, upright: str) -> None:
        for (r, c), (next_r, next_c) in pairwise(occurrence.points()):
            marks[2 * r, 2 * c] = marks[2 * next_r, 2 * next_c] = point
            marks[r + next_r, c + next_c] = across if r == next_r else upright

    add_path(notch, "+", "-", "|")
    if leaf := panel.leaf:
        for at, (cell, copy) in enumerate(zip(leaf.cells, leaf.copies, strict=True)):
            marks |= {(2 * r + 1, 2 * c + 1): _letter(at) if (r, c) == cell else _letter(at).lower() for r, c in copy}
        if isinstance(leaf.end, Occurrence):
            add_path(leaf.end, "#", "#", "#")
        else:
            marks[2 * leaf.end[0] + 1, 2 * leaf.end[1] + 1] = "*"
    columns = range(2 * left, 2 * (left + width) + 1)
    lines = (" ".join(marks.get((r, c), " ") for c in columns) for r in range(2 * top, 2 * (top + height) + 1))
    return "\n".join(line.rstrip() for line in lines).strip("\n")
