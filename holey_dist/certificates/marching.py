"""The checker of marching corners. docs/marching-corners.md gives the argument and the format.

A *notch* is a path along the edges of cells. It *occurs* in a tiling if no copy lies on both sides of any of its edges
and no part of it lies beyond a far wall. The certificate lists notches, and shows by cases that wherever one of them
occurs, one of them occurs later. No occurrence can then be the last, so there is none. But one of the notches is a
plain corner, which every tiled rectangle has.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from holey_dist.certificates.steps import Placements, as_list
from holey_dist.certificates.tiling import shapes
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.pieces.piece import Piece

MOVES = {"U": (-1, 0), "R": (0, 1), "D": (1, 0), "L": (0, -1)}
MAX_MOVES = 256

Point = tuple[int, int]  # the top left corner of the cell with the same row and column
Edge = tuple[Cell, Cell]  # the two cells that it separates


class Occurrence(NamedTuple):
    """A path, and the top left corner of its bounding box."""

    path: str
    row: int = 0
    column: int = 0

    def points(self) -> list[Point]:
        walk = [(0, 0)]
        for move in self.path:
            down, right = MOVES[move]
            walk.append((walk[-1][0] + down, walk[-1][1] + right))
        top, left = min(r for r, _ in walk), min(c for _, c in walk)
        return [(r - top + self.row, c - left + self.column) for r, c in walk]

    def edges(self) -> set[Edge]:
        edges = set()
        for start, end in pairwise(self.points()):
            r, c = min(start, end)
            is_horizontal = start[0] == end[0]
            edges.add(((r - 1, c) if is_horizontal else (r, c - 1), (r, c)))
        return edges


class Leaf(NamedTuple):
    """One case of a notch, followed to its end."""

    cells: tuple[Cell, ...]  # the cells at which the cases divided, in order
    copies: tuple[Copy, ...]  # the copy that covers each of those cells in this case
    end: Occurrence | Cell  # a later notch, or a cell that no copy can cover


def check_marching(piece: Piece, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless each listed notch forces a later one, and a plain corner is among them."""
    notches = read_notches(evidence)
    if not any(re.fullmatch("U+R+", path) for path in notches):
        raise Failure("none of its notches is a plain corner, so it says nothing about rectangles")
    numbers = numbered(notches)
    for path, cases in notches.items():
        check_notch(piece, path, cases, numbers)


def check_notch(piece: Piece, path: str, cases: Any, numbers: dict[str, int]) -> None:
    """Raise `Failure` unless the cases show that this notch forces a later one of the numbered notches."""
    given = Occurrence(path).edges()
    for leaf in leaves(piece, path, cases):
        if not isinstance(leaf.end, Occurrence):
            continue
        later = leaf.end
        where = f"in a case of the notch {path}, the notch {leaf.end.path}"
        if later.path not in numbers:
            raise Failure(f"{where} is not one of those listed")
        if (later.row + later.column, numbers[later.path]) <= (0, numbers[path]):
            raise Failure(f"{where} at {later[1:]} does not come later")
        # Each edge must belong to the given notch, or to the outline of a laid copy. All of those lie before the far
        # walls or on them, so the later notch does too.
        owner = {cell: copy for copy in leaf.copies for cell in copy}
        if any(owner.get(one) == owner.get(other) for one, other in later.edges() - given):
            raise Failure(f"{where} need not occur at {later[1:]}")


def read_notches(evidence: dict[str, Any]) -> dict[str, Any]:
    """The tree of cases of each notch, in the order in which they are listed."""
    notches = {}
    for notch in as_list(evidence["notches"], "notches"):
        if not isinstance(notch, dict) or notch.keys() != {"path", "cases"}:
            raise Failure(f"a notch has a path and cases, and nothing else, unlike {str(notch)[:40]}")
        path = _path(notch["path"])
        if path in notches or transposed(path) in notches:
            raise Failure(f"the notch {path} is listed twice, if its transpose is counted")
        notches[path] = notch["cases"]
    return notches


def numbered(notches: dict[str, Any]) -> dict[str, int]:
    """The number of each notch, from 1. Its transpose has the same number."""
    return {one: number for number, path in enumerate(notches, 1) for one in (path, transposed(path))}


def transposed(path: str) -> str:
    """The mirror image of the path in the main diagonal, walked from its other end."""
    return path[::-1].translate(str.maketrans("URDL", "RULD"))


def leaves(piece: Piece, path: str, cases: Any) -> Iterator[Leaf]:
    """Follow the cases of a notch that occurs at (0, 0). Raise `Failure` unless they cover every tiling."""
    notch = Occurrence(path)
    edges = notch.edges()
    height, width = map(max, zip(*notch.points(), strict=True))
    todo: list[tuple[tuple[Cell, ...], tuple[Copy, ...], Any]] = [((), (), cases)]
    while todo:
        cells, laid, case = todo.pop()
        types = [type(entry) for entry in as_list(case, "a case")]
        if types == [str, int, int]:
            yield Leaf(cells, laid, Occurrence(_path(case[0]), case[1], case[2]))
            continue
        if types[:2] != [int, int]:
            raise Failure(f"a case is a path and its place, or a cell followed by cases, not {str(case)[:40]}")
        y, x, *branches = case
        covered = {cell for copy in laid for cell in copy}
        where = f"in a case of the notch {path}, the cell {(y, x)}"
        if (y, x) in covered:
            raise Failure(f"{where} is covered already")
        # The far walls may stand right after the notch and the laid copies. A cell within their rows and columns lies
        # before both walls, and then so does all of the copy that covers it, since no copy crosses a wall.
        last_row, last_column = map(max, zip((height - 1, width - 1), *covered, strict=True))
        if y > last_row or x > last_column:
            raise Failure(f"{where} may lie beyond a far wall")
        copies = _copies_on(piece, (y, x), covered, edges)
        if len(branches) != len(copies):
            raise Failure(f"{where} can be covered by {len(copies)} copies, but it has {len(branches)} cases")
        if not copies:
            yield Leaf(cells, laid, (y, x))
        for copy, branch in reversed(list(zip(copies, branches, strict=True))):
            todo.append(((*cells, (y, x)), (*laid, copy), branch))


def _copies_on(piece: Piece, cell: Cell, covered: set[Cell], edges: set[Edge]) -> list[Copy]:
    """The copies that cover this cell, overlap no covered cell and cross none of the edges, in sorted order."""
    y, x = cell
    candidates = _copies_on_origin(piece)  # each is to be moved by (y, x)
    covering = candidates.covering.get
    barred = 0  # one bit for each candidate
    for r, c in covered:
        barred |= covering((r - y, c - x), 0)
    for (r, c), (other_r, other_c) in edges:
        barred |= covering((r - y, c - x), 0) & covering((other_r - y, other_c - x), 0)
    allowed = (copy for number, copy in enumerate(candidates.placements) if not (barred >> number) & 1)
    return [tuple([(y + r, x + c) for r, c in copy]) for copy in allowed]


@lru_cache(maxsize=1)
def _copies_on_origin(piece: Piece) -> Placements:
    """All the copies that cover the cell (0, 0)."""
    return Placements([[(r - y, c - x) for r, c in shape] for shape in shapes(piece) for y, x in shape])


def _path(text: Any) -> str:
    if not isinstance(text, str) or not 1 <= len(text) <= MAX_MOVES or set(text) - MOVES.keys():
        raise Failure(f"a path is 1 to {MAX_MOVES} of the letters U, R, D and L, not {str(text)[:40]!r}")
    return text
