"""The plane: periods of growing area, against patches of growing margin."""

import json
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.goals import census
from holey_dist.goals.goal import Finding, Goal, Track, copies, growing, still_open
from holey_dist.pieces.boxes import Box
from holey_dist.questions.claims import NoPlane, Periodic
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.plane import CENSUS, PATCH, PERIOD, PLANE
from holey_dist.questions.question import Question

TURNING_AFTER = 80  # cells. Below that the plain search is quick, and finds the fewest copies


class PlaneGoal(Goal):
    def finding(self, knowledge: Knowledge, question: Question) -> Finding:
        if isinstance(knowledge.piece, Box):
            return census.finding(knowledge)
        if fact := _least_period(knowledge):
            first, second = json.loads(fact.evidence or "")["lattice"]
            number = copies(len(fact.copies or ()))
            line = f"yes: it tiles the plane. One period has {number}, and repeats by the shifts {first} and {second}."
            return Finding(True, f"a period of {number}", [line], replace(fact, question=PLANE))
        if refuted := [fact for fact in knowledge.facts if NoPlane() in fact.claims]:
            fact = min(refuted, key=lambda fact: not fact.evidence)
            return Finding(False, str(fact.question), [f"no: {PATCH.wording(fact.question, False)}."], fact)
        areas = (
            area for area in range(1, PERIOD.limit + 1) if knowledge.answer(Question(PERIOD.name, (area,))) is None
        )
        bound = f"no period below {next(areas, PERIOD.limit + 1)} cells"
        return Finding(None, bound, [f"undecided: there is {bound}, and no patch has failed."])

    def tracks(self, knowledge: Knowledge, question: Question, limit: int) -> Iterable[Track]:
        piece = knowledge.piece
        if isinstance(piece, Box):
            return [Track(still_open(knowledge, [CENSUS], "dfs"))]
        if _least_period(knowledge) or NoPlane() in knowledge.claimed:
            return []
        areas = range(piece.unit, PERIOD.limit + 1, piece.unit)
        periods = list(islice(still_open(knowledge, (Question(PERIOD.name, (area,)) for area in areas), "dfs"), 6))
        patches = (Question(PATCH.name, (margin,)) for margin in growing(1, 1.3, min(limit, PATCH.limit)))
        tracks = [Track(periods, 2, len(periods)), Track(still_open(knowledge, patches, "dfs"))]
        if (least := periods[0][0][0].size[0] if periods else 0) > TURNING_AFTER:
            turning = (Question(PERIOD.name, (area,), "quarter") for area in areas if area >= least)
            tracks.append(Track(still_open(knowledge, turning, "sat"), 0.5, 3))
        return tracks

    def asked(self, knowledge: Knowledge) -> Iterable[Question]:
        steps = (PLANE.kind, PERIOD, PATCH, CENSUS.kind)
        return [PLANE] * any(fact.question.kind in steps for fact in knowledge.facts)


def _least_period(knowledge: Knowledge) -> Fact | None:
    areas = [claim.area for claim in knowledge.claimed if isinstance(claim, Periodic)]
    return knowledge.claimed[Periodic(min(areas))] if areas else None
