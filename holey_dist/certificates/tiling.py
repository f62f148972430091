"""The checker of tilings. It works out the orientations itself, so it shares no code with any engine."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import starmap

from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell, Copy
from holey_dist.pieces.piece import Piece

Move = Callable[[int, int], Cell]  # takes a row and a column


def shapes(piece: Piece) -> list[list[Cell]]:
    """The piece's distinct orientations, each as its sorted cells touching row 0 and column 0, in sorted order."""
    found = set()
    for member in piece.members:
        rows, columns = zip(*member.cells, strict=True)
        down, up = _both_ways(rows)
        right, left = _both_ways(columns)
        turns = [(down, right), (right, up), (up, left), (left, down)]
        flips = [] if piece.one_sided else [turn[::-1] for turn in turns]
        found |= {tuple(sorted(zip(*axes, strict=True))) for axes in turns + flips}
    return [list(shape) for shape in sorted(found)]


def _both_ways(coordinates: Sequence[int]) -> tuple[list[int], list[int]]:
    """The coordinates counted from the least of them, and counted backwards from the greatest."""
    least, greatest = min(coordinates), max(coordinates)
    return [one - least for one in coordinates], [greatest - one for one in coordinates]


def _offsets(cells: Sequence[Cell]) -> tuple[Cell, ...]:
    """The offsets of sorted cells from the first. Two copies have equal offsets just if they differ by a shift."""
    y, x = cells[0]
    return tuple([(r - y, c - x) for r, c in cells])


@lru_cache(maxsize=1024)
def _members_by_offsets(piece: Piece) -> dict[tuple[Cell, ...], int]:
    return {_offsets(shape): index for index, member in enumerate(piece.members) for shape in shapes(member)}


def owners(piece: Piece, copies: Iterable[Iterable[Cell]], whole: bool = True) -> dict[Cell, int]:
    """The number of the copy that covers each cell.

    Raises `Failure` unless the copies are disjoint copies of the members, and each member is used as often as its set
    requires. If the copies are not the `whole` of a tiling, a member may be used less often.
    """
    member_with = _members_by_offsets(piece)
    owner: dict[Cell, int] = {}
    uses = [0] * len(piece.members)
    for number, copy in enumerate(copies, 1):
        cells = sorted(copy)
        index = member_with.get(_offsets(cells)) if cells else None
        if index is None:
            raise Failure(f"copy {number}, with cells {cells[:12]}, is not the piece {piece}")
        uses[index] += 1
        for cell in cells:
            if cell in owner:
                raise Failure(f"copies {owner[cell]} and {number} overlap at {cell}")
            owner[cell] = number
    for member, used, (least, most) in zip(piece.members, uses, piece.uses, strict=True):
        if (whole and used < least) or (most is not None and used > most):
            wanted = "once" if least == 1 else f"{least} times"
            raise Failure(f"{member} is used {used} times, and not {wanted if most else f'at least {wanted}'}")
    return owner


def check_figure(piece: Piece, figure: Iterable[Cell], copies: Iterable[Iterable[Cell]]) -> None:
    """Raise `Failure` unless the copies cover each cell of the figure once, and no other."""
    cells, covered = set(figure), owners(piece, copies).keys()
    if outside := covered - cells:
        raise Failure(f"a copy has cell {min(outside)} outside the figure")
    if gaps := cells - covered:
        raise Failure(f"no copy covers {min(gaps)} in the figure")


def check_tiling(
    piece: Piece, height: int, width: int, copies: Sequence[Sequence[Cell]], symmetry: str | None = None
) -> None:
    """Raise `Failure` unless the copies are copies of the piece, cover each cell once, and have the symmetry."""
    if height < 1 or width < 1:
        raise Failure(f"{height}x{width} is not a rectangle")
    owner = owners(piece, copies)
    for r, c in owner:
        if not (0 <= r < height and 0 <= c < width):
            raise Failure(f"copy {owner[r, c]} has cell {(r, c)} outside the {height}x{width} rectangle")
    if len(owner) < height * width:
        gap = next((r, c) for r in range(height) for c in range(width) if (r, c) not in owner)
        raise Failure(f"no copy covers {gap} in the {height}x{width} rectangle")
    if symmetry and not _is_symmetric(copies, _moves(height, width, symmetry)):
        change = f"after a {symmetry} turn" if symmetry in ("half", "quarter") else "in a mirror"
        raise Failure(f"the tiling is not the same {change}")


# A tiling in a certificate's file is checked when it is parsed, and again as a fact. The cache spares the second pass.
check_tiling_once = lru_cache(maxsize=1)(check_tiling)


def _is_symmetric(copies: Sequence[Sequence[Cell]], moves: list[Move]) -> bool:
    laid = set(map(frozenset, copies))
    return all(frozenset(starmap(move, copy)) in laid for move in moves for copy in copies)


def images(copy: Copy, height: int, width: int, symmetry: str) -> list[Copy]:
    """The copy's image under each turn or mirror that generates the symmetry."""
    return [tuple(sorted(starmap(move, copy))) for move in _moves(height, width, symmetry)]


def _moves(height: int, width: int, symmetry: str) -> list[Move]:
    moves: dict[str, list[Move]] = {
        "half": [lambda r, c: (height - 1 - r, width - 1 - c)],
        "quarter": [lambda r, c: (c, height - 1 - r)],
        "fold": [lambda r, c: (r, width - 1 - c)],
        "mirror": [lambda r, c: (height - 1 - r, c), lambda r, c: (r, width - 1 - c)],
    }
    return moves[symmetry]
