"""Whether a piece tiles the plane, and whether it tiles an enlarged copy of itself.

By Golomb's hierarchy, a piece that tiles a rectangle also tiles an enlarged copy of itself, and a piece that tiles an
enlarged copy of itself also tiles the plane.
"""

from itertools import count
from math import lcm
from typing import NamedTuple, TypeGuard

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.claims import NoPlane, Periodic, Scaled, StripTiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.figures import REPTILE, rules_out_scales
from holey_dist.questions.kinds.plane import PLANE


class Verdict(NamedTuple):
    answer: bool | None = None
    fact: Fact | None = None  # the certificate that the answer follows from, which may be about another target
    least: int | None = None  # the fewest copies in a known period, or the least known scale


def plane(knowledge: Knowledge) -> Verdict:
    """What is known about tiling the plane.

    A tiled rectangle or strip gives a period. A piece that tiles an enlarged copy of itself tiles the plane too, since
    repeated enlargement covers any square, but that gives no period to show.
    """
    if PLANE.kind.objection(PLANE, knowledge.piece):
        return Verdict()
    periods = [fact for fact in knowledge.facts if fact.answer and any(map(_repeats, fact.claims))]
    if fact := min([*periods, *filter(None, [knowledge.best])], key=_cells_and_copies, default=None):
        return Verdict(True, fact, len(fact.copies or ()))
    if (enlarged := scale(knowledge)).answer:
        return Verdict(True, enlarged.fact)
    refuted = [fact for fact in knowledge.facts if fact.evidence and NoPlane() in fact.claims]
    return Verdict(False, min(refuted, key=_simplest)) if refuted else Verdict()


def scale(knowledge: Knowledge) -> Verdict:
    """What is known about tiling an enlarged copy of the piece.

    Copies of a tiled HxW rectangle fill a square of side lcm(H, W), and so each cell of the piece at that scale.
    """
    if REPTILE.kind.objection(REPTILE, knowledge.piece):
        return Verdict()
    found = [(claim.scale, fact) for claim, fact in knowledge.claimed.items() if _enlarges(claim)]
    tilings = sorted(
        (fact for fact in knowledge.facts if fact.copies and fact.size), key=lambda fact: sorted(fact.size or ())
    )
    found += [(max(2, lcm(*fact.size)), fact) for fact in tilings if fact.size]
    if found:
        least, fact = min(found, key=lambda one: one[0])
        return Verdict(True, fact, least)
    proofs = (fact for fact in knowledge.facts if fact.evidence and rules_out_scales(fact))
    obstacles = [fact for fact in proofs if not knowledge.superseded(fact)]
    return Verdict(False, min(obstacles, key=_simplest)) if obstacles else Verdict()


def scale_at_least(knowledge: Knowledge) -> int:
    """The least scale above 1 that no search has ruled out."""
    return next(scale for scale in count(2) if Scaled(scale, False) not in knowledge.claimed)


def _repeats(claim: object) -> bool:
    return isinstance(claim, (Periodic, StripTiled))


def _enlarges(claim: object) -> TypeGuard[Scaled]:
    return isinstance(claim, Scaled) and claim.tiles and claim.scale > 1


def _cells_and_copies(fact: Fact) -> tuple[int, int]:
    return sum(map(len, fact.copies or ())), len(fact.copies or ())


def _simplest(fact: Fact) -> tuple[bool, int, str]:
    return not fact.theorem, len(fact.evidence or ""), str(fact.question)
