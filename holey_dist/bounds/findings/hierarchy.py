"""The place in Golomb's hierarchy, in words."""

from math import isqrt

from holey_dist.bounds.findings.finding import Finding, copies, proof_of
from holey_dist.bounds.hierarchy import Place
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.hierarchy import Level
from holey_dist.questions.question import Question


def finding(knowledge: Knowledge, question: Question) -> Finding:
    """The answer is "yes" if the piece tiles any of the regions, and "no" if it tiles none."""
    place = Place(knowledge)
    answer = place.tiles(Level.PLANE)
    if answer:
        lines = [f"yes: it tiles {place.tiled}, by {tilings_in_words(place)}."]
    elif answer is None:
        lines = ["undecided: it is not known to tile any region of the hierarchy."]
    else:
        lines = ["no: it tiles no region of the hierarchy."]
    if place.refutation:
        lines.append(f"It does not tile {place.not_tiled}. Proof: {proof_of(place.refutation)}")
    complete = not place.open_regions
    lines.append(
        "That settles every region of the hierarchy." if complete else f"Still open: {', '.join(place.open_regions)}."
    )
    fields = {"tiles": place.tiled, "does_not_tile": place.not_tiled, "complete": complete}
    return Finding(answer, place.tiled or "", lines, None, fields, complete, premises=place.premises)


def tilings_in_words(place: Place) -> str:
    return " and ".join(_tiling_in_words(region, fact) for region, fact in place.tilings.items())


def _tiling_in_words(region: str, fact: Fact) -> str:
    number = len(fact.copies or ())
    if fact.size:
        return "a {}×{} tiling".format(*sorted(fact.size))
    if region == Level.QUADRANT:
        return f"a tiling of itself at scale {isqrt(number)}"
    if region == Level.PLANE:
        return f"a period of {copies(number)}"
    return f"a tiling of width {fact.question.size[0]}"
