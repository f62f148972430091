"""The smallest shared figure: ever more copies, which proves a bound, beside a finder in ever larger squares."""

from collections.abc import Iterable
from dataclasses import replace
from math import lcm

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.goals.goal import Finding, Goal, Track, copies, growing, still_open
from holey_dist.questions.claims import NoneShared, Shared
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.compatibility import COMMON, OVERLAY, other_of
from holey_dist.questions.question import Question

FINDER_AFTER = 4  # copies: the exact search takes less time for so few than a formula takes to write


class CompatibleGoal(Goal):
    def finding(self, knowledge: Knowledge, question: Question) -> Finding:
        n, least = knowledge.piece.n, _fewest_open(knowledge, question)
        bound = f"no figure has fewer than {least * n} cells"
        if not (best := _best(knowledge, question)):
            line = f"undecided: no shared figure is found yet, and {bound}."
            return Finding(None, f"≥ {least * n}", [line], fields={"area_at_least": least * n})
        own, other = len(best.copies or ()), other_of(question)
        area, minimal = own * n, own == least
        lines = [f"yes: a figure of {area} cells is tiled by {copies(own)}, and by {area // other.n} of {other}."]
        lines.append("That is minimal: no smaller figure is." if minimal else f"It is not proved minimal: {bound}.")
        brief = str(area) if minimal else f"{least * n} to {area}"
        fields = {"minimal": minimal, "area_at_least": least * n}
        return Finding(True, brief, lines, replace(best, question=question), fields, minimal)

    def tracks(self, knowledge: Knowledge, question: Question, limit: int) -> Iterable[Track]:
        best, least, shape = _best(knowledge, question), _fewest_open(knowledge, question), question.shape
        found = len(best.copies or ()) if best else COMMON.limit + 1
        tracks = [
            Track([[(Question(COMMON.name, (least,), shape=shape), "dfs")]] * (least < min(found, COMMON.limit + 1)))
        ]
        if not best and least > FINDER_AFTER:
            span = max(knowledge.piece.span, other_of(question).span)
            sides = sorted({side + odd for side in growing(2 * span, 1.2, OVERLAY.limit - 1) for odd in (0, 1)})
            for symmetry in ("quarter", "half", None):
                squares = (Question(OVERLAY.name, (side,), symmetry, shape=shape) for side in sides if side <= limit)
                tracks.append(Track(still_open(knowledge, squares, "sat"), 1, 3))
        return tracks


def _best(knowledge: Knowledge, question: Question) -> Fact | None:
    found = [claim for claim in knowledge.claimed if isinstance(claim, Shared) and claim.other == question.shape]
    return knowledge.claimed[min(found, key=lambda claim: claim.copies)] if found else None


def _fewest_open(knowledge: Knowledge, question: Question) -> int:
    """The fewest copies that are not ruled out. Their area must be one that the other piece's add up to."""
    step = lcm(knowledge.piece.n, other_of(question).n) // knowledge.piece.n
    refuted = (one.copies for one in knowledge.claimed if isinstance(one, NoneShared) and one.other == question.shape)
    return (max(refuted, default=0) // step + 1) * step
