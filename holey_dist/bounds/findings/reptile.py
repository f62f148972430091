"""The least scale at which the piece tiles itself."""

from dataclasses import replace

from holey_dist.bounds import targets
from holey_dist.bounds.findings.finding import Finding, copies, refuted
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.kinds.figures import REPTILE
from holey_dist.questions.question import Question


def finding(knowledge: Knowledge, question: Question) -> Finding:
    least = targets.scale_at_least(knowledge)
    answer, fact, scale = targets.scale(knowledge)
    if answer and fact and scale:
        minimal = least == scale
        fields = {"minimal": minimal, "scale_at_least": least}
        lines = [f"yes: {copies(scale * scale)} tile the piece, {scale} times as large."]
        lines.append("That is the least scale." if minimal else f"It is not proved least: scale {least} is open.")
        brief = str(scale) if minimal else f"{least} to {scale}"
        if not fact.size:
            return Finding(True, brief, lines, replace(fact, question=REPTILE, count=None), fields, minimal)
        # The scale follows from a tiled rectangle, so the finding needs no certificate of its own.
        source = "from the {}×{} rectangle".format(*sorted(fact.size))
        return Finding(True, f"{brief}, {source}", [*lines, f"It follows {source}."], None, fields, minimal)
    if fact:
        reason = "every large enough copy would have the same obstacle that rules out rectangles"
        return refuted(f"{REPTILE.kind.no}, since {reason}", fact)
    line = f"undecided: if it tiles itself at all, then at a scale of {least} or more."
    return Finding(None, f"≥ {least}", [line], fields={"scale_at_least": least})
