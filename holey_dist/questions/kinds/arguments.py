"""Arguments that hold for rectangles of every size at once. Nobody asks these: a prover's "no" is how one is stored."""

from collections.abc import Iterable

from holey_dist.questions.claims import Claim, Impossible
from holey_dist.questions.kind import Kind, Known, register
from holey_dist.questions.question import Question


class Argument(Kind):
    def if_no(self, question: Question) -> Iterable[Claim]:
        yield Impossible()

    def implied(self, question: Question, known: Known) -> bool | None:
        return True if any(known.tiled) else None


class Invariant(Argument):
    name = "invariant"
    no = "one automaton holds the overhang after every row of every strip, and none is flat, so it tiles no rectangle"


class Weights(Argument):
    name = "weights"
    no = "under some weights no copy weighs less than 0 but large squares do, so it tiles no rectangle"


INVARIANT = Question(register(Invariant()).name)
WEIGHTS = Question(register(Weights()).name)
