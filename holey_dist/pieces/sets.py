"""A set of pieces. It is a subclass of `Piece`, so it can be passed wherever a piece can, but it has no cells."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy, spell
from holey_dist.pieces.piece import ALL_USED, NO_FLIPS, ONCE, SET, Piece, Uses

MAX_MEMBERS = 512
MAX_AREA = 4096  # the limit on the cells of a set that is used once. Other sets have no such limit
ENDINGS = {ONCE: " once", ALL_USED: " all-used"}  # of a set's name


@dataclass(frozen=True, repr=False)
class PieceSet(Piece):
    pieces: tuple[Piece, ...] = ()  # all different
    limits: tuple[Uses, ...] = ()  # for each of the pieces

    @cached_property
    def name(self) -> str:
        ending = "".join(word for trait, word in ENDINGS.items() if trait in self.traits)
        if self.one_sided:
            ending += NO_FLIPS
        return "+".join(spell(one.cells) for one in self.listed) + ending

    @cached_property
    def orientations(self) -> tuple[Copy, ...]:
        return tuple(shape for piece in self.pieces for shape in piece.orientations)

    @property
    def members(self) -> tuple[Piece, ...]:
        return self.pieces

    @property
    def uses(self) -> tuple[Uses, ...]:
        return self.limits

    @cached_property
    def traits(self) -> frozenset[str]:
        least, most = self.limits[0]  # all members have the same sort of limit
        if most:
            return super().traits | {SET, ONCE}
        if least:
            return super().traits | {SET, ALL_USED}
        return super().traits | {SET}

    @cached_property
    def n(self) -> int:
        """The total number of cells of the pieces as they are listed."""
        return sum(piece.n for piece in self.listed)

    def adds_up_to(self, area: int) -> bool:
        if ONCE in self.traits:
            return area == self.n
        rest = area - self.n if ALL_USED in self.traits else area
        least_sum = self._least_sums.get(rest % self.pieces[0].n)  # the first member is the smallest
        return least_sum is not None and rest >= least_sum

    @cached_property
    def _least_sums(self) -> dict[int, int]:
        """For each remainder modulo the smallest member's area, the least area of copies that leaves this remainder.

        Any larger area with the same remainder can be made too, by adding copies of the smallest member.
        """
        sizes = {piece.n for piece in self.pieces}
        smallest = min(sizes)
        least = {0: 0}
        for _ in range(smallest):
            with_one_more_copy = [area + size for area in least.values() for size in sizes]
            for area in with_one_more_copy:
                remainder = area % smallest
                least[remainder] = min(area, least.get(remainder, area))
        return least

    @cached_property
    def least_box(self) -> tuple[int, int]:
        shorts, longs = zip(*(piece.least_box for piece in self.pieces), strict=True)
        is_every_member_used = self.limits[0].least > 0
        return (max(shorts), max(longs)) if is_every_member_used else (min(shorts), min(longs))

    def __repr__(self) -> str:
        return f"parse({self.name!r})"


def set_of(pieces: Iterable[Piece], once: bool = False, all_used: bool = False) -> Piece:
    """The set of these pieces. With `once`, a piece that is given k times is used exactly k times.

    Without `once`, a set with a single member is returned as that piece.
    """
    if once and all_used:
        raise BadInput("'once' fixes the number of each piece, and 'all-used' leaves it open: take one of them")
    given = Counter(pieces)
    members = tuple(sorted(given, key=lambda piece: (piece.n, spell(piece.cells))))
    if not 1 <= len(members) <= MAX_MEMBERS:
        raise BadInput(f"a set has from 1 to {MAX_MEMBERS} different pieces, not {len(members)}")
    if once and (area := sum(piece.n for piece in given.elements())) > MAX_AREA:
        raise BadInput(f"used once, these pieces have {area} cells; the limit is {MAX_AREA}")
    if len(members) == 1 and not once:
        return members[0]
    uses = tuple(Uses(given[piece], given[piece]) if once else Uses(int(all_used)) for piece in members)
    return PieceSet((), any(piece.one_sided for piece in members), members, uses)


def set_named(name: str) -> Piece:
    """The inverse of `name`, for a piece or a set."""
    if "+" not in name and " " not in name:
        return Piece.named(name)
    listed = name.removesuffix(NO_FLIPS)
    one_sided_ending = name[len(listed) :]
    ending = next((word for word in ENDINGS.values() if listed.endswith(word)), "")
    members = listed.removesuffix(ending).split("+")
    if any(" " in member for member in members):
        raise BadInput(f"{name[:80]!r} is not rows of 1 and 0 joined by /")
    pieces = (Piece.named(member + one_sided_ending) for member in members)
    return set_of(pieces, once=ending == ENDINGS[ONCE], all_used=ending == ENDINGS[ALL_USED])
