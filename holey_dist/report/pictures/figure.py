"""The geometry of a picture: its board, the connected parts of a copy, and the lines round them."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain

from holey_dist.pieces.cells import Cell, Copy, extent, normalised, quarter_turned

Point = tuple[float, float]  # (x, y), in cells

EMPTY = "#f1f2f4"  # the colour of a packing's empty cells. They have no outline, so that they do not look like copies
HOLE = "#b3261e"  # the colour of the cells that an unfinished tiling has yet to cover


class Packed(tuple[Copy, ...]):
    """A tuple of copies that also records which cells of the board stay empty, and the colour to draw those in."""

    empty: Copy
    shade = EMPTY


def packed(copies: Iterable[Copy], empty: Iterable[Cell], shade: str = EMPTY) -> Packed:
    laid = Packed(copies)
    laid.empty, laid.shade = tuple(sorted(empty)), shade
    return laid


@lru_cache(maxsize=1 << 15)
def shape_of(copy: Copy) -> Copy:
    """The copy, moved to the origin. The result is cached, since each layer of a picture needs it again."""
    return normalised(copy)


def shade_under(copies: Sequence[Copy]) -> str:
    return copies.shade if isinstance(copies, Packed) else EMPTY


def board_under(copies: Sequence[Copy]) -> tuple[int, int, Copy]:
    """The height and the width of a picture of these copies, and the cells to draw as empty."""
    empty = copies.empty if isinstance(copies, Packed) else ()
    return *extent(chain(*copies, empty)), empty


def lying_flat(copies: tuple[Copy, ...], keep_hand: bool = False) -> tuple[Copy, ...]:
    """The tiling, turned if necessary so that its height is its shorter side. Reports show tilings in that way."""
    height, width = extent(chain(*copies))
    return copies if height <= width else turned(copies, keep_hand)


def turned(copies: Sequence[Copy], keep_hand: bool) -> tuple[Copy, ...]:
    """The tiling with its height and width exchanged.

    This is a reflection in the diagonal. With `keep_hand` it is a quarter turn, as one-sided pieces need.
    """
    if keep_hand:
        return quarter_turned(tuple(copies))
    return tuple(sorted(tuple(sorted([(c, r) for r, c in copy])) for copy in copies))


@lru_cache(maxsize=256)
def outlines(shape: Copy) -> list[list[Point]]:
    """The boundary of the shape as closed paths, each given by its corners.

    Each path has the shape on its right. So the path round a hole runs the other way, and the hole is not filled.
    """
    edges: set[tuple[Point, Point]] = set()
    for r, c in shape:
        corners = [(c, r), (c + 1, r), (c + 1, r + 1), (c, r + 1)]
        edges.update(zip(corners, corners[1:] + corners[:1], strict=True))
    # An edge between two cells of the shape occurs in both directions, and is not on the boundary.
    edges = {(start, end) for start, end in edges if (end, start) not in edges}
    paths = []
    while edges:
        path = [min(edges)[0]]
        while len(path) == 1 or path[-1] != path[0]:
            edge = min(edge for edge in edges if edge[0] == path[-1])
            edges.remove(edge)
            path.append(edge[1])
        # Keep only the points at which the path changes direction.
        turns = zip(path[-2:-1] + path[:-2], path[:-1], path[1:], strict=True)
        paths.append([point for before, point, after in turns if before[0] != after[0] and before[1] != after[1]])
    return paths


@lru_cache(maxsize=256)
def parts(shape: Copy) -> list[Copy]:
    """The connected parts of the shape. Two cells are connected if they share an edge."""
    unseen = set(shape)
    found = []
    while unseen:
        part = [min(unseen)]
        unseen.remove(part[0])
        for r, c in part:  # the list grows as it is read
            touching = unseen & {(r - 1, c), (r + 1, c), (r, c - 1), (r, c + 1)}
            unseen -= touching
            part += touching
        found.append(tuple(sorted(part)))
    return found


def borders(copies: Sequence[Copy]) -> list[tuple[Point, Point]]:
    """The straight lines that separate each copy from everything else. Edges that continue each other are joined."""
    tops: set[Cell] = set()  # the cells whose top edge is a border
    lefts: set[Cell] = set()  # the cells whose left edge is a border, each as (column, row)
    for copy in copies:
        tops |= set(copy) ^ {(r + 1, c) for r, c in copy}
        lefts |= {(c, r) for r, c in copy} ^ {(c + 1, r) for r, c in copy}
    across: list[tuple[Point, Point]] = [((start, y), (end, y)) for y, start, end in runs(tops)]
    return across + [((x, start), (x, end)) for x, start, end in runs(lefts)]


def runs(cells: Iterable[Cell]) -> list[tuple[int, int, int]]:
    """The unbroken runs of cells in each row, as the row, the first column and the column after the last."""
    found: list[tuple[int, int, int]] = []
    for r, c in sorted(cells):
        continues = found and found[-1][0] == r and found[-1][2] == c
        start = found.pop()[1] if continues else c
        found.append((r, start, c + 1))
    return found
