"""The table of goals."""

from collections.abc import Iterable

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.goals.compatible import CompatibleGoal
from holey_dist.goals.goal import Finding, Goal
from holey_dist.goals.plane import PlaneGoal
from holey_dist.goals.primes import PrimesGoal
from holey_dist.goals.reptile import ReptileGoal
from holey_dist.questions.kind import Kind
from holey_dist.questions.kinds.compatibility import COMPATIBLE
from holey_dist.questions.kinds.figures import REPTILE
from holey_dist.questions.kinds.plane import PLANE
from holey_dist.questions.kinds.rectangles import PRIMES
from holey_dist.questions.question import Question

GOALS: dict[Kind, Goal] = {
    PLANE.kind: PlaneGoal(),
    REPTILE.kind: ReptileGoal(),
    COMPATIBLE: CompatibleGoal(),
    PRIMES: PrimesGoal(),
}


def findings(knowledge: Knowledge, asked: Iterable[Question]) -> dict[Question, Finding]:
    """For each goal among the questions."""
    goals = sorted((one for one in asked if one.kind in GOALS), key=lambda one: (one.name, one.size, str(one)))
    return {one: GOALS[one.kind].finding(knowledge, one) for one in goals}


def answer_to(knowledge: Knowledge, question: Question) -> bool | None:
    goal = GOALS.get(question.kind)
    return goal.finding(knowledge, question).answer if goal else knowledge.answer(question)
