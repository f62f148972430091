"""The shapes with which a fold is swept. Only its right half is swept, from the mirror line, or *crease*, to the wall.

Take a copy that lies across the crease, together with its mirror image. Within the right half, the two cover the shape
of the copy folded over. Such a shape is one more tile, which may lie only beside the crease. With an odd width, the
crease runs through the half's first column.
"""

from functools import lru_cache

from holey_dist.pieces.cells import Copy, extent
from holey_dist.questions.region import Tiles


@lru_cache(maxsize=64)
def folded_shapes(tiles: Tiles, odd: int) -> dict[Copy, Copy]:
    """Each folded shape, with a copy that it stands for. `odd` is the parity of the width.

    The shape and the copy both have their top in row 0. Column 0 is the first column of the right half.
    """
    shapes = {}
    for shape in tiles.orientations:
        for left in range(1 - extent(shape)[1], odd):
            copy = tuple((r, left + c) for r, c in shape)
            image = tuple(sorted((r, odd - 1 - c) for r, c in copy))
            if image == copy or set(image).isdisjoint(copy):  # a copy may be its own image, but not overlap it in part
                shapes[tuple(sorted({cell for cell in copy + image if cell[1] >= 0}))] = copy
    return shapes


def unfolded(tiles: Tiles, width: int, laid: Copy) -> set[Copy]:
    """The one or two copies of the whole strip that a tile of its right half stands for."""
    top = laid[0][0]
    across = folded_shapes(tiles, width % 2).get(tuple((r - top, c) for r, c in laid))
    in_half = tuple((top + r, c) for r, c in across) if across else laid
    copy = tuple((r, width // 2 + c) for r, c in in_half)
    return {copy, tuple(sorted((r, width - 1 - c) for r, c in copy))}
