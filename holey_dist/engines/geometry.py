"""A region as a grid, and its symmetry. The compiled searches build their boards from this."""

from functools import cached_property

import numpy as np

from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import BOTTOM, FLIP, GROUPS, MIRROR, RIGHT, TRANSPOSE, Region, Tiles


def turned(copy: Copy, turn: int, height: int, width: int) -> Copy:
    """Where a copy lies once its board is turned."""
    cells = [(height - 1 - r if turn & FLIP else r, width - 1 - c if turn & MIRROR else c) for r, c in copy]
    return tuple(sorted(cell[::-1] if turn & TRANSPOSE else cell for cell in cells))


class Grid:
    """The cells that copies may use. On a side that has no wall, the grid has a margin for copies to hang over."""

    def __init__(self, tiles: Tiles, region: Region) -> None:
        self.region = region
        self.group = GROUPS[region.symmetry]  # the turns that make up the symmetry
        self.height = region.height + (0 if region.walls & BOTTOM else tiles.span - 1)
        self.width = region.width + (0 if region.walls & RIGHT else tiles.span - 1)
        self.required = np.zeros((self.height, self.width), bool)
        packed = b"".join(row.to_bytes(region.width // 8 + 1, "little") for row in region.rows)
        bits = np.unpackbits(np.frombuffer(packed, np.uint8).reshape(region.height, -1), axis=1, bitorder="little")
        self.required[: region.height, : region.width] = bits[:, : region.width]

    @cached_property
    def representatives(self) -> np.ndarray:
        """A grid that marks one required cell of each *orbit*, which is a cell with its images under the symmetry.

        The marked cells lie together at the top left.
        """
        height = self.height
        width = self.width
        symmetry = self.region.symmetry
        chosen = self.required.copy() if symmetry is None else np.zeros_like(self.required)
        if symmetry == "half":
            chosen.reshape(-1)[: (height * width + 1) // 2] = True
        elif symmetry == "quarter":
            chosen[: height // 2, : (width + 1) // 2] = True
            chosen[height // 2, width // 2] |= height % 2 == 1  # a square of odd side has a centre cell
        elif symmetry == "mirror":
            chosen[: (height + 1) // 2, : (width + 1) // 2] = True
        return chosen

    def from_wall(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """How many cells lie between each of these cells and the nearest wall."""
        gaps = [rows, columns]
        if self.region.walls & BOTTOM:
            gaps.append(self.height - 1 - rows)
        if self.region.walls & RIGHT:
            gaps.append(self.width - 1 - columns)
        return np.min(gaps, axis=0)

    def orbit(self, copy: Copy) -> list[Copy]:
        """The copy, and then its other images under the symmetry."""
        return list(dict.fromkeys(turned(copy, turn, self.height, self.width) for turn in self.group))

    def images(self, cells: np.ndarray) -> list[np.ndarray]:
        """The images of a grid of values under each turn of the symmetry."""
        flipped = [cells[:: -1 if turn & FLIP else 1, :: -1 if turn & MIRROR else 1] for turn in self.group]
        return [image.T if turn & TRANSPOSE else image for turn, image in zip(self.group, flipped, strict=True)]
