"""The checker of the theorems that make a piece impossible."""

from typing import Any

from holey_dist.certificates.tiling import shapes
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece


def check_theorem(piece: Piece, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless the theorem applies. Each theorem names a cell of any rectangle that no copy can cover.

    For "transparent corners", that cell is a corner of the rectangle. For "unfillable cell", it is a transparent cell
    of any one copy. It lies within the copy's bounding box, and therefore within the rectangle.
    """
    name, cell = evidence.get("theorem"), evidence.get("cell")
    if name == "transparent corners" and "cell" not in evidence:
        if any((0, 0) in shape for shape in shapes(piece)):
            raise Failure("the piece has a visible cell in a corner of its bounding box")
    elif name == "unfillable cell":
        rows, columns = (range(max(axis) + 1) for axis in zip(*piece.cells, strict=True))
        if cell not in [[r, c] for r in rows for c in columns if (r, c) not in piece.cells]:
            raise Failure(f"{str(cell)[:40]} is not a transparent cell in the piece's bounding box")
        y, x = map(int, cell or ())
        for shape in shapes(piece):
            for r0, c0 in shape:
                copy = [(y + r - r0, x + c - c0) for r, c in shape]
                if not set(copy) & set(piece.cells):
                    raise Failure(f"the copy with cells {copy} fills the cell {(y, x)}")
    else:
        raise Failure("it says that no rectangle tiles, but names no theorem that shows it")
