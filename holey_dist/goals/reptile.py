"""The least scale: growing scales, against the obstacles that hold at every scale."""

from collections.abc import Iterable
from dataclasses import replace

from holey_dist.bounds import targets
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.goals.goal import Finding, Goal, Track, copies, growing, still_open
from holey_dist.questions.kinds.figures import REPTILE, SCALE
from holey_dist.questions.kinds.walls import BAND, CORNER
from holey_dist.questions.question import Question


class ReptileGoal(Goal):
    def finding(self, knowledge: Knowledge, question: Question) -> Finding:
        least, (answer, fact, scale) = targets.scale_at_least(knowledge), targets.scale(knowledge)
        if answer and fact and scale:
            minimal, fields = least == scale, {"minimal": least == scale, "scale_at_least": least}
            lines = [f"yes: {copies(scale * scale)} tile the piece, {scale} times as large."]
            lines.append("That is the least scale." if minimal else f"It is not proved least: scale {least} is open.")
            brief = str(scale) if minimal else f"{least} to {scale}"
            if not fact.size:
                return Finding(True, brief, lines, replace(fact, question=REPTILE, count=None), fields, minimal)
            source = "from the {}×{} rectangle".format(*sorted(fact.size))  # whose tiling is the certificate
            return Finding(True, f"{brief}, {source}", [*lines, f"It follows {source}."], None, fields, minimal)
        if obstacle := fact:
            proof = f"theorem: {obstacle.theorem}" if obstacle.theorem else str(obstacle.question)
            lines = [f"no: {REPTILE.kind.no}: what rules out rectangles lies in every large one.", f"Proof: {proof}"]
            return Finding(False, f"none, by {proof}", lines, obstacle, {"proof": proof})
        line = f"undecided: if it tiles itself at all, then at a scale of {least} or more."
        return Finding(None, f"≥ {least}", [line], fields={"scale_at_least": least})

    def tracks(self, knowledge: Knowledge, question: Question, limit: int) -> Iterable[Track]:
        answer, _, found = targets.scale(knowledge)
        if answer is False:
            return []
        fitting = limit // knowledge.piece.span + 1
        scales = (Question(SCALE.name, (scale,)) for scale in range(2, min(found or fitting, fitting)))
        tracks = [Track(still_open(knowledge, scales, "dfs"), 6, 6, 1.5)]
        if not found:
            corners = (Question(CORNER.name, (depth,)) for depth in growing(6, 1.4, limit))
            bands = (Question(BAND.name, (depth,)) for depth in range(1, min(limit, BAND.limit) + 1))
            tracks += [Track(still_open(knowledge, corners, "dfs"), 0.5), Track(still_open(knowledge, bands, "sweep"))]
        return tracks
