"""The table of goals. Their steps are ordinary questions, so their facts are kept, merged and checked as any are."""

from collections.abc import Callable, Iterable

from holey_dist.bounds.findings import compatible, plane, primes, reptile
from holey_dist.bounds.findings.finding import Finding
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.kind import Kind
from holey_dist.questions.kinds.compatibility import COMPATIBLE
from holey_dist.questions.kinds.figures import REPTILE
from holey_dist.questions.kinds.plane import PLANE
from holey_dist.questions.kinds.rectangles import PRIMES
from holey_dist.questions.question import Question

GOALS: dict[Kind, Callable[[Knowledge, Question], Finding]] = {
    PLANE.kind: plane.finding,
    REPTILE.kind: reptile.finding,
    COMPATIBLE: compatible.finding,
    PRIMES: primes.finding,
}


def findings(knowledge: Knowledge, asked: Iterable[Question]) -> dict[Question, Finding]:
    """For each goal among the questions."""
    goals = sorted((one for one in asked if one.kind in GOALS), key=lambda one: (one.name, one.size, str(one)))
    return {one: GOALS[one.kind](knowledge, one) for one in goals}


def answer_to(knowledge: Knowledge, question: Question) -> bool | None:
    finding = GOALS.get(question.kind)
    return finding(knowledge, question).answer if finding else knowledge.answer(question)
