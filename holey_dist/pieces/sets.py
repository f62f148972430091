"""A set of pieces. It stands wherever a piece does, but has no cells of its own."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy, spell
from holey_dist.pieces.piece import NO_FLIPS, ONCE, SET, Piece

MAX_MEMBERS, MAX_AREA = 64, 1024  # the area is that of a set with one of each
EACH_ONCE = " once"


@dataclass(frozen=True, repr=False)
class PieceSet(Piece):
    pieces: tuple[Piece, ...] = ()
    once: bool = False  # exactly one of each, and not any number

    @cached_property
    def name(self) -> str:
        return "+".join(spell(one.cells) for one in self.pieces) + EACH_ONCE * self.once + NO_FLIPS * self.one_sided

    @cached_property
    def orientations(self) -> tuple[Copy, ...]:
        return tuple(shape for piece in self.pieces for shape in piece.orientations)

    @property
    def members(self) -> tuple[Piece, ...]:
        return self.pieces

    @property
    def traits(self) -> frozenset[str]:
        return super().traits | {SET, ONCE if self.once else SET}

    @cached_property
    def n(self) -> int:
        """The cells of one of each."""
        return sum(piece.n for piece in self.pieces)

    def adds_up_to(self, area: int) -> bool:
        if self.once:
            return area == self.n
        return area >= self._least_sums.get(area % min(piece.n for piece in self.pieces), area + 1)

    @cached_property
    def _least_sums(self) -> dict[int, int]:
        """For each remainder modulo the smallest member, the least area that has it."""
        sizes = {piece.n for piece in self.pieces}
        least = {0: 0}
        for _ in range(min(sizes)):
            for area in [area + size for area in least.values() for size in sizes]:
                least[area % min(sizes)] = min(area, least.get(area % min(sizes), area))
        return least

    @cached_property
    def least_box(self) -> tuple[int, int]:
        shorts, longs = zip(*(piece.least_box for piece in self.pieces), strict=True)
        return (max(shorts), max(longs)) if self.once else (min(shorts), min(longs))

    def __repr__(self) -> str:
        return f"parse({self.name!r})"


def set_of(pieces: Iterable[Piece], once: bool = False) -> Piece:
    """Any number of just one piece is that piece."""
    listed = list(pieces)
    members = tuple(sorted(set(listed), key=lambda piece: (piece.n, spell(piece.cells))))
    if once and len(members) < len(listed):
        twice = next(piece for piece in members if listed.count(piece) > 1)
        raise BadInput(f"{twice} is given twice, but a set with one of each holds different pieces")
    if not 1 <= len(members) <= MAX_MEMBERS:
        raise BadInput(f"a set has from 1 to {MAX_MEMBERS} pieces, not {len(members)}")
    if once and (area := sum(piece.n for piece in members)) > MAX_AREA:
        raise BadInput(f"one of each of these pieces is {area} cells; the limit is {MAX_AREA}")
    if len(members) == 1 and not once:
        return members[0]
    return PieceSet((), any(piece.one_sided for piece in members), members, once)


@lru_cache(maxsize=4096)
def set_named(name: str) -> Piece:
    """The inverse of `name`, for a piece or a set."""
    listed = name.removesuffix(NO_FLIPS)
    hand = name[len(listed) :]
    members = listed.removesuffix(EACH_ONCE).split("+")
    if any(" " in member for member in members):
        raise BadInput(f"{name[:80]!r} is not rows of 1 and 0 joined by /")
    return set_of((Piece.named(member + hand) for member in members), listed.endswith(EACH_ONCE))
