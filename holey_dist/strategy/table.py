"""Which class of goal plans the search for a question."""

from holey_dist.pieces.piece import ALL_USED, ONCE
from holey_dist.questions.kind import Kind
from holey_dist.questions.kinds.compatibility import COMPATIBLE
from holey_dist.questions.kinds.endless import HALF_STRIP, STRIP
from holey_dist.questions.kinds.figures import REPTILE
from holey_dist.questions.kinds.hierarchy import HIERARCHY
from holey_dist.questions.kinds.least import ODD, SQUARE
from holey_dist.questions.kinds.plane import PLANE
from holey_dist.questions.kinds.rectangles import ANY, PRIMES
from holey_dist.questions.question import Question
from holey_dist.strategy.endless import HalfStrips, Hierarchy, Strips
from holey_dist.strategy.least import LeastSquare, OddOrder
from holey_dist.strategy.primes import Primes
from holey_dist.strategy.question import OneQuestion
from holey_dist.strategy.rectangle import AnyRectangle
from holey_dist.strategy.sets import AllUsed, OneOfEach
from holey_dist.strategy.targets import Compatible, Plane, Reptile
from holey_dist.strategy.track import Goal, Scope

# The kinds of question that no engine answers directly, each with the goal that asks other questions in its place.
# `GOALS`, in `bounds/findings/table.py`, has the same kinds, and reads their answers off the facts. The tables are
# apart because `bounds/` and `storage/` need the answers, and may not import `strategy/`.
GOAL_CLASSES: dict[Kind, type[Goal]] = {
    PLANE.kind: Plane,
    REPTILE.kind: Reptile,
    COMPATIBLE: Compatible,
    PRIMES: Primes,
    ODD.kind: OddOrder,
    SQUARE.kind: LeastSquare,
    HALF_STRIP: HalfStrips,
    STRIP: Strips,
    HIERARCHY.kind: Hierarchy,
}


def goal_for(scope: Scope, question: Question) -> Goal:
    if question != ANY:
        return GOAL_CLASSES.get(question.kind, OneQuestion)(scope, question)
    traits = scope.knowledge.piece.traits
    if ONCE in traits:
        return OneOfEach(scope, question)
    if ALL_USED in traits:
        return AllUsed(scope, question)
    return AnyRectangle(scope, question)
