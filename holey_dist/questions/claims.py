"""The claims that an answer makes about a piece. Bounds, plans and reports draw their conclusions from these."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

Size = tuple[int, int]


@dataclass(frozen=True)
class Tiled:
    """This rectangle tiles."""

    height: int
    width: int


@dataclass(frozen=True)
class NotTiled:
    """This rectangle does not tile."""

    height: int
    width: int


@dataclass(frozen=True)
class NoSide:
    """No tiled rectangle has this side."""

    side: int


@dataclass(frozen=True)
class LeastHeight:
    """No rectangle of this width and a lower height tiles."""

    width: int
    height: int


@dataclass(frozen=True)
class Multiples:
    """A rectangle of this width tiles only if its height is a multiple of `step`, or is at least `below`."""

    width: int
    step: int
    below: float = inf


@dataclass(frozen=True)
class Divides:
    """In every tiled rectangle, turned either way, `down` divides the height or `across` divides the width.

    A value of 0 divides no side.
    """

    down: int
    across: int


@dataclass(frozen=True)
class NoneWithin:
    """No rectangle within this square tiles."""

    side: int


@dataclass(frozen=True)
class Impossible:
    """No rectangle tiles."""


@dataclass(frozen=True)
class Coloured:
    """Every copy weighs 0 under this colouring of the cells. The colouring is given as JSON."""

    evidence: str | None


@dataclass(frozen=True)
class Rung:
    """An answer on a *ladder*: a family of questions that differ only in depth.

    A "no" holds for all greater depths too, and a "yes" for all smaller depths.
    """

    ladder: tuple[object, ...]
    depth: int
    covered: bool


@dataclass(frozen=True)
class Folds:
    """Whether some rectangle of this width has a tiling whose left half is the mirror image of its right half."""

    width: int
    possible: bool


@dataclass(frozen=True)
class StripTiled:
    """The half strip of this width tiles, or the whole strip does."""

    width: int
    half: bool


@dataclass(frozen=True)
class NoStrip:
    """The half strip of this width does not tile, or the whole strip does not."""

    width: int
    half: bool

    def denies(self, claim: object) -> bool:
        """Whether the other claim contradicts this one, because its tiling could be repeated to tile this strip.

        Rectangles stack to a half strip, two half strips make a whole one, and strips lie side by side.
        """
        if isinstance(claim, Tiled):
            return self.width % claim.height == 0 or self.width % claim.width == 0
        return isinstance(claim, StripTiled) and self.width % claim.width == 0 and (claim.half or not self.half)


@dataclass(frozen=True)
class Periodic:
    """Some copies with this total area tile the plane when they are repeated along a lattice."""

    area: int


@dataclass(frozen=True)
class NoPlane:
    """The plane does not tile."""


@dataclass(frozen=True)
class Scaled:
    """Whether copies tile the piece itself, enlarged by this scale."""

    scale: int
    tiles: bool


@dataclass(frozen=True)
class Shared:
    """Some figure is tiled by this many copies, and by the other piece too."""

    other: str
    copies: int


@dataclass(frozen=True)
class NoneShared:
    """No figure that the other piece tiles is tiled by this many copies, or by fewer."""

    other: str
    copies: int


Bound = NotTiled | NoSide | LeastHeight | Multiples | Divides | NoneWithin | Impossible
Beyond = StripTiled | NoStrip | Periodic | NoPlane | Scaled | Shared | NoneShared  # about other targets than rectangles
Claim = Tiled | Bound | Coloured | Rung | Folds | Beyond


def opposed(claim: Claim, others: Mapping[type, Collection[Any]]) -> list[Claim]:
    """Of the claims about targets other than rectangles, those that cannot hold together with this one.

    `others` holds the claims of each type. A type may be missing from it.
    """

    def those(kind: type) -> Collection[Any]:
        """The other claims of this type."""
        return others.get(kind, ())

    match claim:
        case Scaled(scale, tiles):
            opposite = Scaled(scale, not tiles)
            return [opposite] if opposite in those(Scaled) else []
        case NoStrip():
            return [one for one in (*those(Tiled), *those(StripTiled)) if claim.denies(one)]
        case Tiled() | StripTiled():
            return [one for one in those(NoStrip) if one.denies(claim)]
        case Periodic():
            return list(those(NoPlane))
        case NoPlane():
            return list(those(Periodic))
        case Shared(other, copies):
            return [one for one in those(NoneShared) if one.other == other and one.copies >= copies]
        case NoneShared(other, copies):
            return [one for one in those(Shared) if one.other == other and one.copies <= copies]
    return []
