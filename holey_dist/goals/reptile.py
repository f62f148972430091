"""The least scale: growing scales, against the obstacles that hold at every scale."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.goals.goal import Finding, Goal, Track, copies, growing, still_open
from holey_dist.questions.claims import Scaled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.figures import REPTILE, SCALE, rules_out_scales
from holey_dist.questions.kinds.walls import BAND, CORNER
from holey_dist.questions.question import Question


class ReptileGoal(Goal):
    def finding(self, knowledge: Knowledge, question: Question) -> Finding:
        least = next(scale for scale in count(2) if Scaled(scale, False) not in knowledge.claimed)
        if scale := _least_scale(knowledge):
            fact, minimal = (
                replace(knowledge.claimed[Scaled(scale, True)], question=REPTILE, count=None),
                least == scale,
            )
            lines = [f"yes: {copies(scale * scale)} tile the piece, {scale} times as large."]
            lines.append("That is the least scale." if minimal else f"It is not proved least: scale {least} is open.")
            brief = str(scale) if minimal else f"{least} to {scale}"
            return Finding(True, brief, lines, fact, {"minimal": minimal, "scale_at_least": least}, minimal)
        if obstacle := _obstacle(knowledge):
            proof = f"theorem: {obstacle.theorem}" if obstacle.theorem else str(obstacle.question)
            lines = [f"no: {REPTILE.kind.no}: what rules out rectangles lies in every large one.", f"Proof: {proof}"]
            return Finding(False, f"none, by {proof}", lines, obstacle, {"proof": proof})
        line = f"undecided: if it tiles itself at all, then at a scale of {least} or more."
        return Finding(None, f"≥ {least}", [line], fields={"scale_at_least": least})

    def tracks(self, knowledge: Knowledge, question: Question, limit: int) -> Iterable[Track]:
        if _obstacle(knowledge):  # one cheap step shows a report that this was asked
            return [Track(still_open(knowledge, [Question(SCALE.name, (2,))], "dfs"))]
        found = _least_scale(knowledge)
        scales = (Question(SCALE.name, (scale,)) for scale in range(2, found or limit // knowledge.piece.span + 1))
        tracks = [Track(still_open(knowledge, scales, "dfs"), 6, 6, 1.5)]
        if not found:
            corners = (Question(CORNER.name, (depth,)) for depth in growing(6, 1.4, limit))
            bands = (Question(BAND.name, (depth,)) for depth in range(1, min(limit, BAND.limit) + 1))
            tracks += [Track(still_open(knowledge, corners, "dfs"), 0.5), Track(still_open(knowledge, bands, "sweep"))]
        return tracks

    def asked(self, knowledge: Knowledge) -> Iterable[Question]:
        return [REPTILE] * any(fact.question.kind in (SCALE, REPTILE.kind) for fact in knowledge.facts)


def _least_scale(knowledge: Knowledge) -> int | None:
    scales = (claim.scale for claim in knowledge.claimed if isinstance(claim, Scaled) and claim.tiles)
    return min((scale for scale in scales if scale > 1), default=None)


def _obstacle(knowledge: Knowledge) -> Fact | None:
    return min(filter(rules_out_scales, knowledge.facts), key=lambda fact: not fact.evidence, default=None)
