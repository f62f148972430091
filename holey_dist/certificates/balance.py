"""The argument of two colours, and its checker: a board has more or fewer dark cells than the copies can cover."""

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
    """False only if no copies, wherever they lie, make up so many cells of which so many are dark."""
    sums, rest = 1, area  # bit s of `sums`: the least numbers of copies can cover s dark cells
    shares = [Fraction(0), Fraction(1)] if packed else []  # of dark cells, in whatever else may fill the rest
    for member, (least, most) in zip(piece.members, piece.uses, strict=True):
        for _ in range(least):
            before, sums, rest = sums, 0, rest - member.n
            for number in _darks(member, colours):
                sums |= before << number
        if most != least:
            shares += [Fraction(number, member.n) for number in _darks(member, colours)]
    if rest < 0 or (rest and not shares):
        return False
    fewest, greatest = ceil(rest * min(shares, default=0)), floor(rest * max(shares, default=0))
    return any(sums >> dark - other & 1 for other in range(fewest, min(greatest, dark) + 1))


def no_rectangle(piece: Piece, colours: Colours, area: int) -> bool:
    """Whether the colours rule out each rectangle of this area. Copies turn, so one way round is enough."""
    sizes = [(height, area // height) for height in range(1, area + 1) if area % height == 0]
    darks = {(h, w): dark_cells(colours, product(range(h), range(w))) for h, w in sizes}
    return not any(all(can_cover(piece, colours, area, darks[one]) for one in (size, size[::-1])) for size in sizes)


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
    dark = dark_cells(colours, board := board_of(question))
    if can_cover(fact.piece, colours, len(board), dark, question.kind in PACKINGS):
        raise Failure(f"the colours do not rule it out: copies can cover {dark} dark cells of {len(board)}")
