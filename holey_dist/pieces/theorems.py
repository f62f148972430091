"""The theorems of Kamenetsky and Cooke (arXiv:1411.2699), which settle a piece without search."""

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Cell, Copy, extent
from holey_dist.pieces.parsing import PieceLike, parse, single
from holey_dist.pieces.piece import MAX_PIECE_CELLS, MAX_PIECE_SIDE, Piece


def pair_tiling(piece: Piece) -> tuple[Copy, ...] | None:
    """For two cells that lie r rows and c columns apart, a tiling of 2r x 2c (of 1 x 2c if r is 0)."""
    if piece.n != 2 or piece.traits:
        return None
    height, width = extent(piece.cells)
    r, c = height - 1, width - 1  # c > 0, since a piece is stored in the orientation with the fewest rows
    if r == 0:
        return tuple(((0, x), (0, x + c)) for x in range(c))
    return tuple(((y, x), (y + r, (x + c) % (2 * c))) for y in range(r) for x in range(2 * c))


def corners_are_transparent(piece: Piece) -> bool:
    """Whether no corner of the piece's bounding box is visible.

    Such a piece is impossible, since the copy that covers a rectangle's corner has that cell at a corner of its box.
    """
    return all(shape[0] != (0, 0) for shape in piece.orientations)


def unfillable_cell(piece: Piece) -> Cell | None:
    """A transparent cell that no second copy can cover without overlapping the first.

    It makes the piece impossible, because a rectangle that holds a copy holds its whole bounding box.
    """
    visible = set(piece.cells)
    height, width = extent(piece.cells)
    for y, x in ((y, x) for y in range(height) for x in range(width) if (y, x) not in visible):
        if not any(
            visible.isdisjoint((y + r - r0, x + c - c0) for r, c in shape)
            for shape in piece.orientations
            for r0, c0 in shape
        ):
            return y, x
    return None


def extension_tiling(piece: Piece) -> tuple[Copy, Copy]:
    """Two copies of the extended piece that tile a rectangle.

    The first copy is the given piece and, below it, the transparent cells of its box turned by half a turn.
    """
    height, width = extent(piece.cells)
    inverse = {(r, c) for r in range(height) for c in range(width)} - set(piece.cells)
    first = {*piece.cells, *((2 * height - 1 - r, width - 1 - c) for r, c in inverse)}
    second = {(2 * height - 1 - r, width - 1 - c) for r, c in first}
    return tuple(sorted(first)), tuple(sorted(second))


def extend(piece: PieceLike) -> Piece:
    """A rectifiable piece that contains this one, with its transparent cells still transparent."""
    cells, _ = extension_tiling(single(parse(piece), "an extension"))
    if len(cells) > MAX_PIECE_CELLS or max(extent(cells)) > MAX_PIECE_SIDE:
        height, width = extent(cells)
        raise BadInput(
            f"the extended piece would have {len(cells)} cells and span {height}x{width}; "
            f"the limits are {MAX_PIECE_CELLS} cells and {MAX_PIECE_SIDE} a side"
        )
    return Piece.of(cells)
