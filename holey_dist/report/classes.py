"""The class that each piece of a report counts towards, and whether the report has all of it."""

from collections.abc import Collection
from itertools import islice, product
from typing import NamedTuple

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import extent
from holey_dist.pieces.classes import class_size, holes
from holey_dist.pieces.piece import ONE_SIDED, Piece

_TRIED = 3  # pieces whose neighbours are sought before a class is listed


class Group(NamedTuple):
    n: int = 0  # 0 for a set or a box, which is in no class
    k: int | None = None
    one_sided: bool = False

    def __str__(self) -> str:
        return f"({self.n},{'?' if self.k is None else self.k}){' one-sided' * self.one_sided}" if self.n else "other"


def groups(pieces: Collection[Piece]) -> dict[Piece, Group]:
    """A piece that equals its mirror image is one-sided as well as free. It counts once, as its class's others are."""
    found = {one: Group() if one.traits - {ONE_SIDED} else Group(one.n, holes(one), one.one_sided) for one in pieces}
    handed = {group._replace(one_sided=False) for group in found.values() if group.one_sided}
    handed -= {group for piece, group in found.items() if group in handed and Piece.of(piece.cells, True) != piece}
    return {piece: group._replace(one_sided=True) if group in handed else group for piece, group in found.items()}


def is_whole(group: Group, pieces: Collection[Piece]) -> bool:
    """Whether these pieces of a class are all of it, with one hand of each if it is one-sided."""
    shapes = {Piece.of(piece.cells) if piece.one_sided else piece for piece in pieces}
    if group.k is None or len(shapes) < len(pieces):
        return False
    try:
        # A missing member is mostly one move away, which is far quicker to find than the whole class.
        near = (moved for piece in islice(shapes, _TRIED) for moved in _moves(piece) if moved not in shapes)
        return not any(holes(one) == group.k for one in near) and class_size(group.n, group.k) == len(shapes)
    except BadInput:  # it is past the limits of a list, or of a piece
        return False


def _moves(piece: Piece) -> list[Piece]:
    """The piece with its first cell put elsewhere."""
    height, width = extent(piece.cells)
    spots = (spot for spot in product(range(-1, height + 1), range(-1, width + 1)) if spot not in piece.cells)
    return [Piece.of([spot, *piece.cells[1:]]) for spot in spots]
