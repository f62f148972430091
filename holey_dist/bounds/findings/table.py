"""The table of *goals*, which are the questions that are answered through other questions.

Those other questions are ordinary ones, so their facts are stored and checked as usual.
"""

from collections.abc import Callable, Iterable
from typing import Any

from holey_dist.bounds.findings import compatible, hierarchy, least, plane, primes, reptile, strips
from holey_dist.bounds.findings.finding import Finding
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.kind import Kind
from holey_dist.questions.kinds.compatibility import COMPATIBLE
from holey_dist.questions.kinds.endless import HALF_STRIP, STRIP
from holey_dist.questions.kinds.figures import REPTILE
from holey_dist.questions.kinds.hierarchy import HIERARCHY
from holey_dist.questions.kinds.least import ODD, SQUARE
from holey_dist.questions.kinds.plane import PLANE
from holey_dist.questions.kinds.rectangles import PRIMES
from holey_dist.questions.question import Question

GOALS: dict[Kind, Callable[[Knowledge, Question], Finding]] = {
    PLANE.kind: plane.finding,
    REPTILE.kind: reptile.finding,
    COMPATIBLE: compatible.finding,
    PRIMES: primes.finding,
    ODD.kind: least.odd,
    SQUARE.kind: least.square,
    HALF_STRIP: strips.finding,
    STRIP: strips.finding,
    HIERARCHY.kind: hierarchy.finding,
}


def findings(knowledge: Knowledge, asked: Iterable[Question]) -> dict[Question, Finding]:
    """The finding of each goal among the questions."""
    goals = sorted((one for one in asked if one.kind in GOALS), key=lambda one: (one.name, one.size, str(one)))
    return {one: GOALS[one.kind](knowledge, one) for one in goals}


def answer_to(knowledge: Knowledge, question: Question) -> bool | None:
    finding = GOALS.get(question.kind)
    return finding(knowledge, question).answer if finding else knowledge.answer(question)


def is_conclusion(record: dict[str, Any]) -> bool:
    """Whether the JSON of an answer is no fact itself, but is drawn from the facts that it lists."""
    return record.get("question") in (ODD.name, SQUARE.name, HIERARCHY.name) and "copies" not in record
