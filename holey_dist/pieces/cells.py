"""Cells, and sets of them."""

from collections.abc import Iterable

from holey_dist.errors import BadInput

Cell = tuple[int, int]  # (row, column)
Copy = tuple[Cell, ...]  # the cells of one placed copy, sorted


def normalised(cells: Iterable[Cell]) -> Copy:
    """The cells, sorted and shifted so that they touch row 0 and column 0."""
    cells = list(cells)
    top, left = min([r for r, _ in cells]), min([c for _, c in cells])
    return tuple(sorted([(r - top, c - left) for r, c in cells]))


def extent(cells: Iterable[Cell]) -> tuple[int, int]:
    """Height and width of the smallest rectangle at the origin that holds the cells."""
    cells = list(cells)
    return max([r for r, _ in cells]) + 1, max([c for _, c in cells]) + 1


def moved(copy: Iterable[Cell], down: int, right: int) -> Copy:
    return tuple(sorted([(r + down, c + right) for r, c in copy]))


def quarter_turned(copies: tuple[Copy, ...]) -> tuple[Copy, ...]:
    """A tiling at the origin, with its sides swapped. No copy is flipped, so this suits a one-sided piece too."""
    height, _ = extent(cell for copy in copies for cell in copy)
    return tuple(sorted(tuple(sorted((c, height - 1 - r) for r, c in copy)) for copy in copies))


def spell(shape: Copy) -> str:
    """A normalised shape as rows of 1 and 0."""
    height, width = extent(shape)
    rows = [["0"] * width for _ in range(height)]
    for r, c in shape:
        rows[r][c] = "1"
    return "/".join(map("".join, rows))


def unspell(rows: str) -> Copy:
    """The inverse of `spell`."""
    if set(rows) - set("01/"):
        raise BadInput(f"{rows[:80]!r} is not rows of 1 and 0 joined by /")
    return tuple((r, c) for r, row in enumerate(rows.split("/")) for c, mark in enumerate(row) if mark == "1")


def enlarged(shape: Copy, scale: int) -> Copy:
    """The shape with each cell replaced by a square of side `scale`."""
    return tuple(sorted((r * scale + y, c * scale + x) for r, c in shape for y in range(scale) for x in range(scale)))
