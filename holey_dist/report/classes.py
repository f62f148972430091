"""The class that each piece of a report counts towards, and whether the report has all of it."""

from collections.abc import Collection
from itertools import islice, product
from typing import NamedTuple

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import extent
from holey_dist.pieces.classes import class_size, holes
from holey_dist.pieces.piece import ONE_SIDED, Piece

_TRIED = 3  # before a class is listed in full, missing members are sought near this many of its pieces


class Group(NamedTuple):
    """A class (n,k) of free pieces, or of one-sided pieces."""

    n: int = 0  # 0 for a set or a box, which is in no class
    k: int | None = None  # None if it is not known
    one_sided: bool = False

    def __str__(self) -> str:
        if not self.n:
            return "other"
        numbers = f"({self.n},{'?' if self.k is None else self.k})"
        return f"{numbers} one-sided" if self.one_sided else numbers


def groups(pieces: Collection[Piece]) -> dict[Piece, Group]:
    """The class that each piece counts towards.

    A piece that equals its mirror image is the same whether it is free or one-sided. It counts as one-sided if the
    report has other pieces of its class, which differ from their mirror images, and all of those are one-sided.
    """
    found = {one: Group() if one.traits - {ONE_SIDED} else Group(one.n, holes(one), one.one_sided) for one in pieces}
    # The classes that have a one-sided piece, and no free piece that differs from its mirror image.
    handed = {group._replace(one_sided=False) for group in found.values() if group.one_sided}
    handed -= {group for piece, group in found.items() if group in handed and Piece.of(piece.cells, True) != piece}
    return {piece: group._replace(one_sided=True) if group in handed else group for piece, group in found.items()}


def is_whole(group: Group, pieces: Collection[Piece]) -> bool:
    """Whether these pieces are the whole class. A one-sided class must have just one of each pair of mirror images."""
    shapes = {Piece.of(piece.cells) if piece.one_sided else piece for piece in pieces}
    if group.k is None or len(shapes) < len(pieces):
        return False
    try:
        # Moving one cell of a piece usually finds a missing member, and is far quicker than listing the whole class.
        near = (moved for piece in islice(shapes, _TRIED) for moved in _moves(piece) if moved not in shapes)
        return not any(holes(one) == group.k for one in near) and class_size(group.n, group.k) == len(shapes)
    except BadInput:  # the class is too large to list, or a moved cell has made a piece too long
        return False


def _moves(piece: Piece) -> list[Piece]:
    """The pieces that result from moving the first cell to another place within or beside the bounding box."""
    height, width = extent(piece.cells)
    spots = (spot for spot in product(range(-1, height + 1), range(-1, width + 1)) if spot not in piece.cells)
    return [Piece.of([spot, *piece.cells[1:]]) for spot in spots]
