"""The lines that draw one copy: an outline round each connected part, and links that tie the parts together."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import dist, gcd

from holey_dist.pieces.cells import Cell, Copy, extent

Point = tuple[float, float]  # (x, y), in cells
Curve = tuple[Point, Point, Point, Point]  # a cubic Bézier curve

# Widths of lines, in cells.
GRID, OUTLINE, LINK, DOT = 0.025, 0.09, 0.06, 0.28
BOW = 0.42
EMPTY = "#f1f2f4"  # the colour of a packing's empty cells. They have no outline, so that none passes for a monomino
HOLE = "#b3261e"  # and that of the cells which an unfinished tiling has yet to cover


class Packed(tuple[Copy, ...]):
    """The copies of a packing, which also know the cells of the board that they leave."""

    empty: Copy
    shade = EMPTY


def packed(copies: Iterable[Copy], empty: Iterable[Cell], shade: str = EMPTY) -> Packed:
    laid = Packed(copies)
    laid.empty, laid.shade = tuple(sorted(empty)), shade
    return laid


def shade_under(copies: Sequence[Copy]) -> str:
    return copies.shade if isinstance(copies, Packed) else EMPTY


def board_under(copies: Sequence[Copy]) -> tuple[int, int, Copy]:
    """The height and the width of a picture of them, and its empty cells."""
    empty = copies.empty if isinstance(copies, Packed) else ()
    return *extent(cell for copy in (*copies, empty) for cell in copy), empty


def lying_flat(copies: tuple[Copy, ...], keep_hand: bool = False) -> tuple[Copy, ...]:
    """The tiling with its shorter side as the height, as reports give it."""
    height, width = extent(cell for copy in copies for cell in copy)
    if height <= width:
        return copies
    return tuple(sorted(tuple(sorted((c, height - 1 - r if keep_hand else r) for r, c in copy)) for copy in copies))


@lru_cache(maxsize=256)
def outlines(shape: Copy) -> list[list[Point]]:
    """Closed paths, as their corners. Each keeps the shape on its right, so that a hole winds the other way."""
    edges: set[tuple[Point, Point]] = set()
    for r, c in shape:
        corners = [(c, r), (c + 1, r), (c + 1, r + 1), (c, r + 1)]
        edges.update(zip(corners, corners[1:] + corners[:1], strict=True))
    edges = {(start, end) for start, end in edges if (end, start) not in edges}
    paths = []
    while edges:
        path = [min(edges)[0]]
        while len(path) == 1 or path[-1] != path[0]:
            edge = min(edge for edge in edges if edge[0] == path[-1])
            edges.remove(edge)
            path.append(edge[1])
        turns = zip(path[-2:-1] + path[:-2], path[:-1], path[1:], strict=True)
        paths.append([point for before, point, after in turns if before[0] != after[0] and before[1] != after[1]])
    return paths


@lru_cache(maxsize=256)
def links(shape: Copy) -> list[Curve]:
    """The edges of a shortest spanning tree of the cells, apart from those between cells that touch."""
    nearest = dict.fromkeys(shape[1:], shape[0])
    curves = []
    while nearest:
        cell = min(nearest, key=lambda cell: dist(cell, nearest[cell]))
        if dist(cell, other := nearest.pop(cell)) > 1:
            curves.append(_curve(min(cell, other), max(cell, other)))
        nearest = {rest: min(old, cell, key=lambda near: dist(rest, near)) for rest, old in nearest.items()}
    return curves


def _curve(start: Cell, end: Cell) -> Curve:
    """A link bows if it would run through another cell's centre, or along a diagonal where four outlines may meet."""
    down, right = end[0] - start[0], end[1] - start[1]
    bow = BOW / dist(start, end) if gcd(down, right) > 1 else BOW / 2 if down == abs(right) else 0

    def along(part: float, aside: float) -> Point:
        return start[1] + 0.5 + right * part + down * aside, start[0] + 0.5 + down * part - right * aside

    return along(0, 0), along(0.2, bow), along(0.8, bow), along(1, 0)
