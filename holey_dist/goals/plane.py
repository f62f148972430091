"""The plane: periods of growing area, against patches of growing margin."""

import json
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from holey_dist.bounds import targets
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.file import evidence_text
from holey_dist.goals import census
from holey_dist.goals.goal import Finding, Goal, Track, copies, growing, still_open
from holey_dist.pieces.boxes import Box
from holey_dist.questions.claims import NoPlane, Periodic
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.plane import CENSUS, PATCH, PERIOD, PLANE, Periods
from holey_dist.questions.question import Question

TURNING_AFTER = 80  # cells. Below that the plain search is quick, and finds the fewest copies


class PlaneGoal(Goal):
    def finding(self, knowledge: Knowledge, question: Question) -> Finding:
        if isinstance(knowledge.piece, Box):
            return census.finding(knowledge)
        answer, fact, _ = targets.plane(knowledge)
        if answer and fact:
            return _yes(fact)
        if fact:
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
        if any(isinstance(claim, Periodic | NoPlane) for claim in knowledge.claimed) or knowledge.best:
            return []
        areas = range(piece.unit, PERIOD.limit + 1, piece.unit)
        periods = list(islice(still_open(knowledge, (Question(PERIOD.name, (area,)) for area in areas), "dfs"), 6))
        patches = (Question(PATCH.name, (margin,)) for margin in growing(1, 1.3, min(limit, PATCH.limit)))
        tracks = [Track(periods, 2, len(periods)), Track(still_open(knowledge, patches, "dfs"))]
        if (least := periods[0][0][0].size[0] if periods else 0) > TURNING_AFTER:
            turning = (Question(PERIOD.name, (area,), "quarter") for area in areas if area >= least)
            tracks.append(Track(still_open(knowledge, turning, "sat"), 0.5, 3))
        return tracks


def _yes(fact: Fact) -> Finding:
    if not (fact.size or isinstance(fact.question.kind, Periods)):
        return Finding(True, "from an enlarged copy", ["yes: it tiles an enlarged copy of itself, and so the plane."])
    number = copies(len(fact.copies or ()))
    brief, lattice = f"a period of {number}", json.loads(fact.evidence or "{}").get("lattice")
    if fact.size:
        brief += ", from the {}×{} rectangle".format(*sorted(fact.size))
        lattice = [[fact.size[0], 0], [0, fact.size[1]]]
    line = f"yes: it tiles the plane. One period has {number}, and repeats by the shifts {lattice[0]} and {lattice[1]}."
    period = replace(fact, question=PLANE, count=None, evidence=evidence_text({"lattice": lattice}))
    return Finding(True, brief, [line], period)
