"""What an answer says about a piece. Bounds, plans and reports read these, so a fact with no claim changes nothing."""

from dataclasses import dataclass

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
class NoneWithin:
    """No rectangle within this square tiles."""

    side: int


@dataclass(frozen=True)
class Impossible:
    """No rectangle tiles."""


@dataclass(frozen=True)
class Coloured:
    """Every copy weighs 0 under this colouring, given as JSON."""

    evidence: str | None


@dataclass(frozen=True)
class Rung:
    """An answer on a ladder of questions that differ only in depth: "no" holds further down, and "yes" further up."""

    ladder: tuple[object, ...]
    depth: int
    covered: bool


@dataclass(frozen=True)
class Folds:
    """Whether some tiled rectangle of this width is its own mirror image, left to right."""

    width: int
    possible: bool


Bound = NotTiled | NoSide | LeastHeight | NoneWithin | Impossible
Claim = Tiled | Bound | Coloured | Rung | Folds
