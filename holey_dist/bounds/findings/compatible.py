"""The smallest figure that two pieces share."""

from dataclasses import replace
from math import lcm

from holey_dist.bounds.findings.finding import Finding, copies
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.claims import NoneShared, Shared
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.compatibility import other_of
from holey_dist.questions.question import Question


def finding(knowledge: Knowledge, question: Question) -> Finding:
    n = knowledge.piece.n
    least = fewest_open(knowledge, question)
    bound = f"no figure has fewer than {least * n} cells"
    if not (best := best_figure(knowledge, question)):
        line = f"undecided: no shared figure is found yet, and {bound}."
        return Finding(None, f"≥ {least * n}", [line], fields={"area_at_least": least * n})
    other = other_of(question)
    own = len(best.copies or ())  # the number of copies of this piece in the figure
    area = own * n
    minimal = own == least
    lines = [f"yes: a figure of {area} cells is tiled by {copies(own)}, and by {area // other.n} of {other}."]
    lines.append(
        "That is minimal: no smaller figure is tiled by both." if minimal else f"It is not proved minimal: {bound}."
    )
    brief = str(area) if minimal else f"{least * n} to {area}"
    fields = {"minimal": minimal, "area_at_least": least * n}
    return Finding(True, brief, lines, replace(best, question=question), fields, minimal)


def best_figure(knowledge: Knowledge, question: Question) -> Fact | None:
    found = [claim for claim in knowledge.claimed if isinstance(claim, Shared) and claim.other == question.shape]
    return knowledge.claimed[min(found, key=lambda claim: claim.copies)] if found else None


def fewest_open(knowledge: Knowledge, question: Question) -> int:
    """The fewest copies of the piece that a shared figure can still have.

    The figure's area must be a multiple of the areas of both pieces, so the number of copies is a multiple of `step`.
    """
    step = lcm(knowledge.piece.n, other_of(question).n) // knowledge.piece.n
    refuted = (one.copies for one in knowledge.claimed if isinstance(one, NoneShared) and one.other == question.shape)
    return (max(refuted, default=0) // step + 1) * step
