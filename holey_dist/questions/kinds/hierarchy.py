"""Golomb's hierarchy of regions, and what one fact says about it. docs/hierarchy.md has every proof."""

from holey_dist.questions.claims import NoPlane, Periodic, Scaled, StripTiled, Tiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import UNLIMITED, Kind, register
from holey_dist.questions.kinds.arguments import RIGID
from holey_dist.questions.kinds.walls import BAND, CORNER
from holey_dist.questions.question import Question


class Level:
    """The names of the regions."""

    RECTANGLE = "a rectangle"
    HALF_STRIP = "a half strip"
    STRIP = "a strip"
    QUADRANT = "a quadrant"
    HALF_PLANE = "a half plane"
    PLANE = "the plane"


# For each region, all the regions that a piece must tile if it tiles that one. The strongest region comes first.
GIVES: dict[str, frozenset[str]] = {
    region: frozenset({region, *weaker})
    for region, weaker in {
        Level.RECTANGLE: (Level.HALF_STRIP, Level.STRIP, Level.QUADRANT, Level.HALF_PLANE, Level.PLANE),
        Level.HALF_STRIP: (Level.STRIP, Level.QUADRANT, Level.HALF_PLANE, Level.PLANE),
        Level.STRIP: (Level.HALF_PLANE, Level.PLANE),
        Level.QUADRANT: (Level.HALF_PLANE, Level.PLANE),
        Level.HALF_PLANE: (Level.PLANE,),
        Level.PLANE: (),
    }.items()
}

# For each sort of refutation, the weakest region that it rules out. One that is not listed rules out only rectangles.
REFUTED_BY_KIND: dict[Kind, str] = {CORNER: Level.QUADRANT, BAND: Level.HALF_STRIP, RIGID.kind: Level.HALF_STRIP}
REFUTED_BY_THEOREM = {"transparent corners": Level.QUADRANT, "unfillable cell": Level.PLANE}


def region_tiled(fact: Fact) -> str | None:
    """The strongest region that the fact shows to be tiled."""
    for claim in fact.claims:
        match claim:
            case Tiled():
                return Level.RECTANGLE
            case StripTiled(_, half):
                return Level.HALF_STRIP if half else Level.STRIP
            case Scaled(scale, True) if scale > 1:
                return Level.QUADRANT
            case Periodic():
                return Level.PLANE
    return None


def region_refuted(fact: Fact) -> str | None:
    """The weakest region that the fact rules out, at every size."""
    if not fact.refutes:
        return None
    if NoPlane() in fact.claims:
        return Level.PLANE
    if fact.theorem:
        return REFUTED_BY_THEOREM.get(fact.theorem, Level.RECTANGLE)
    return REFUTED_BY_KIND.get(fact.question.kind, Level.RECTANGLE)


def rules_out(fact: Fact, region: str) -> bool:
    """Whether the fact rules this region out, because a tiling of it would give a tiling of a refuted region."""
    return region_refuted(fact) in GIVES[region]


class Hierarchy(Kind):
    """This question is never stored as a fact, since its answer follows from the facts about the single regions."""

    name = "hierarchy"
    help = (
        "which regions of Golomb's hierarchy does the piece tile: "
        "a rectangle, a half strip, a strip, a quadrant, a half plane, the plane?"
    )
    beyond = True
    takes = UNLIMITED


HIERARCHY = Question(register(Hierarchy()).name)
