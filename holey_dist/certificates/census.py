"""The checker of a census: a table that says by which period each piece of a box tiles the plane.

docs/certificates.md gives the format. The checker lists the box's pieces itself, so a table cannot leave one out. There
may be millions of pieces, so it uses numpy.
"""

import base64
import zlib
from typing import TYPE_CHECKING, Any

from holey_dist.certificates.steps import as_list, in_range
from holey_dist.errors import Failure
from holey_dist.pieces.boxes import Box

if TYPE_CHECKING:
    import numpy as np

MAX_AREA = 1024


def entries_of(evidence: dict[str, Any], pieces: int) -> "np.ndarray":
    """For each piece, the number of its period, from 1; or 0 if it has none."""
    import numpy as np

    try:
        data = zlib.decompressobj().decompress(base64.b85decode(evidence["entries"]), 4 * pieces + 1)
    except (ValueError, TypeError, zlib.error):
        raise Failure("the table's entries are damaged") from None
    if len(data) != 4 * pieces:
        raise Failure(f"the table does not have an entry for each of the box's {pieces} pieces")
    return np.frombuffer(data, "<u4")


def check_census(box: Box, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless each piece that has a period tiles the plane by it."""
    import numpy as np

    shapes = box.shapes()
    periods = as_list(evidence["periods"], "periods")
    entries = entries_of(evidence, len(shapes))
    in_range(int(entries.max(initial=0)), 0, len(periods) + 1, "period")
    # Sort the pieces by their entries, so that the pieces of each period are one slice of `order`.
    order = np.argsort(entries, kind="stable")
    bounds = np.searchsorted(entries[order], np.arange(1, len(periods) + 2))
    for period, first, last in zip(periods, bounds, bounds[1:], strict=False):
        numbers = [in_range(number, 0, MAX_AREA + 1, "the number") for number in as_list(period, "a period")]
        # A period is three numbers for its lattice, and then three for each copy: its turn, row and column.
        is_well_formed = len(numbers) >= 6 and len(numbers) % 3 == 0
        height, width, shift, *copies = numbers if is_well_formed else [0, 0, 0]
        if not is_well_formed or height * width != box.n * len(copies) // 3:
            raise Failure(f"the copies of the period {numbers[:12]} do not have the lattice's area")
        # Each cell is stored as 16 * row + column. All pieces of the period are checked at once.
        rows, columns = np.divmod(shapes[order[first:last]].astype(np.int32), 16)
        classes = []
        for turn, down, right in zip(copies[::3], copies[1::3], copies[2::3], strict=True):
            # The bits 1, 2 and 4 of a turn negate the rows, negate the columns, and then transpose.
            r = -rows if turn & 1 else rows
            c = -columns if turn & 2 else columns
            r, c = (c + down, r + right) if turn & 4 else (r + down, c + right)
            # Number each cell by its class modulo the lattice. A tiling has each class exactly once.
            classes.append((r % height) * width + (c - (r // height) * shift) % width)
        if (np.sort(np.hstack(classes)) != np.arange(height * width)).any():
            raise Failure(f"a piece does not tile the plane by the period {numbers[:12]}")
