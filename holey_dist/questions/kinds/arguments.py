"""Arguments that hold for rectangles of every size at once.

Users do not ask these questions. They exist so that a prover's argument can be stored as an ordinary fact.
"""

import json
from collections.abc import Iterable
from math import gcd

from holey_dist.pieces.piece import SET
from holey_dist.questions.claims import Claim, Divides, Impossible
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import UNLIMITED, Kind, Known, register
from holey_dist.questions.question import Question


class Argument(Kind):
    def if_no(self, question: Question) -> Iterable[Claim]:
        yield Impossible()

    def implied(self, question: Question, known: Known) -> bool | None:
        return True if any(known.tiled) else None


class Invariant(Argument):
    name = "invariant"
    no = "a finite automaton shows that, at every width, copies stick out below every row, so it tiles no rectangle"


class Weights(Argument):
    name = "weights"
    no = (
        "the cells of large squares can be weighted so that no copy weighs less than 0 but the whole square does, "
        "so it tiles no rectangle"
    )


class Rigid(Argument):
    name = "rigid"
    no = "every tiled quadrant follows one periodic table, which makes no far corner, so it tiles no rectangle"
    takes = frozenset({SET})


class Marching(Argument):
    name = "marching"
    no = "every corner forces another further in, and none can be the last, so it tiles no rectangle"
    takes = frozenset({SET})


class Roots(Kind):
    """An argument that forces the sides of a tiled rectangle to have certain divisors.

    Give cell (r, c) the weight x^r y^c. A "yes" lists pairs (x, y) of roots of unity for which every copy weighs 0, so
    a tiled rectangle weighs 0 too. The rectangle's weight is the product of a geometric sum in x and one in y. Such a
    sum is 0 only if its root is not 1, and the root's order divides the number of terms.
    """

    name = "roots"
    yes = "under these roots of unity every copy weighs 0"
    takes = UNLIMITED

    def if_yes(self, fact: Fact) -> Iterable[Claim]:
        for order, *powers in json.loads(fact.evidence or "{}").get("roots", ()):
            # The orders of x and y. A root that equals 1 gets 0, since its sum never vanishes.
            yield Divides(*(order // gcd(order, power) if power % order else 0 for power in powers))


ROOTS = Question(register(Roots()).name)
INVARIANT = Question(register(Invariant()).name)
WEIGHTS = Question(register(Weights()).name)
RIGID = Question(register(Rigid()).name)
MARCHING = Question(register(Marching()).name)
