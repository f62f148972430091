"""Whether the piece tiles the plane."""

import json
from dataclasses import replace

from holey_dist.bounds import targets
from holey_dist.bounds.findings import census
from holey_dist.bounds.findings.finding import Finding, copies
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.strips import StripTiling
from holey_dist.certificates.file import evidence_text
from holey_dist.pieces.boxes import Box
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.endless import Repeating
from holey_dist.questions.kinds.plane import PATCH, PERIOD, PLANE, Periods
from holey_dist.questions.question import Question


def finding(knowledge: Knowledge, question: Question) -> Finding:
    if isinstance(knowledge.piece, Box):
        return census.finding(knowledge)
    answer, fact, _ = targets.plane(knowledge)
    if answer and fact:
        return _yes(fact)
    if fact:
        return Finding(False, str(fact.question), [f"no: {PATCH.wording(fact.question, False)}."], fact)
    areas = (area for area in range(1, PERIOD.limit + 1) if knowledge.answer(Question(PERIOD.name, (area,))) is None)
    bound = f"no period below {next(areas, PERIOD.limit + 1)} cells"
    line = f"undecided: there is {bound}, but no proof is known that it does not tile the plane."
    return Finding(None, bound, [line])


def _yes(fact: Fact) -> Finding:
    if not (fact.size or isinstance(fact.question.kind, Periods | Repeating)):
        return Finding(True, "from an enlarged copy", ["yes: it tiles an enlarged copy of itself, and so the plane."])
    number = copies(len(fact.copies or ()))
    brief = f"a period of {number}"
    lattice = json.loads(fact.evidence or "{}").get("lattice")
    if fact.size:
        brief += ", from the {}×{} rectangle".format(*sorted(fact.size))
        lattice = [[fact.size[0], 0], [0, fact.size[1]]]
    elif isinstance(fact.question.kind, Repeating):
        strip = StripTiling.of(fact, fact.question.size[0])
        brief += f", from the strip of width {strip.width}"
        lattice = [[strip.period, 0], [0, strip.width]]
    line = f"yes: it tiles the plane. One period has {number}, and repeats by the shifts {lattice[0]} and {lattice[1]}."
    period = replace(fact, question=PLANE, count=None, evidence=evidence_text({"lattice": lattice}))
    return Finding(True, brief, [line], period)
