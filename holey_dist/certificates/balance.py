"""The checker of an argument by two colours: a board has more, or fewer, dark cells than the copies can cover."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import ceil, floor
from typing import Any

from holey_dist.certificates.figures import board_of
from holey_dist.certificates.tiling import shapes
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.packing import PACKINGS

MAX_PERIOD = 16

Colours = tuple[tuple[int, ...], ...]  # cell (r, c) is dark if colours[r % period][c % period] is 1


def dark_cells(colours: Colours, cells: Iterable[Cell], down: int = 0, right: int = 0) -> int:
    return sum(colours[(r + down) % len(colours)][(c + right) % len(colours)] for r, c in cells)


@lru_cache(maxsize=4096)
def _darks(member: Piece, colours: Colours) -> set[int]:
    """The numbers of dark cells that one copy can cover, wherever it lies."""
    shifts = list(product(range(len(colours)), repeat=2))
    return {dark_cells(colours, shape, *shift) for shape in shapes(member) for shift in shifts}


def can_cover(piece: Piece, colours: Colours, area: int, dark: int, packed: bool = False) -> bool:
    """Whether copies might cover `area` cells of which `dark` are dark. False is a proof, but True is not."""
    # First place the copies that each member must have. Bit s of `sums` says that those copies can cover s dark cells,
    # and `rest` is the area that they leave.
    sums = 1
    rest = area
    # The fractions of dark cells in whatever may fill the rest: further copies or, in a packing, single empty cells.
    shares = [Fraction(0), Fraction(1)] if packed else []
    for member, (least, most) in zip(piece.members, piece.uses, strict=True):
        for _ in range(least):
            before = sums
            sums = 0
            rest -= member.n
            for number in _darks(member, colours):
                sums |= before << number
        if most != least:
            shares += [Fraction(number, member.n) for number in _darks(member, colours)]
    if rest < 0 or (rest and not shares):
        return False
    fewest = ceil(rest * min(shares, default=0))
    greatest = floor(rest * max(shares, default=0))
    # Try each number of dark cells that the rest may hold, and ask whether the required copies can cover the others.
    return any((sums >> (dark - other)) & 1 for other in range(fewest, min(greatest, dark) + 1))


def no_rectangle(piece: Piece, colours: Colours, area: int) -> bool:
    """Whether the colours rule out every rectangle of this area.

    A tiled rectangle can be turned, so it is enough to rule a size out in one of its two orientations.
    """
    sizes = [(height, area // height) for height in range(1, area + 1) if area % height == 0]
    darks = {(h, w): dark_cells(colours, product(range(h), range(w))) for h, w in sizes}

    def may_tile(height: int, width: int) -> bool:
        return can_cover(piece, colours, area, darks[height, width])

    return not any(may_tile(height, width) and may_tile(width, height) for height, width in sizes)


def check_balance(fact: Fact, evidence: dict[str, Any]) -> None:
    rows, question = evidence["colours"], fact.question
    if not isinstance(rows, list) or not 1 <= len(rows) <= MAX_PERIOD:
        raise Failure(f"the colours need from 1 to {MAX_PERIOD} rows")
    square = all(isinstance(row, list) and [type(x) for x in row] == [int] * len(rows) for row in rows)
    if not square or {x for row in rows for x in row} - {0, 1}:
        raise Failure("the colours must be a square table of 0 and 1")
    colours = tuple(map(tuple, rows))
    if question.name == "area":
        if not no_rectangle(fact.piece, colours, *question.size):
            raise Failure("the colours do not rule out every rectangle of that area")
        return
    board = board_of(question)
    dark = dark_cells(colours, board)
    if can_cover(fact.piece, colours, len(board), dark, question.kind in PACKINGS):
        raise Failure(f"the colours do not rule it out: copies can cover {dark} dark cells of {len(board)}")
