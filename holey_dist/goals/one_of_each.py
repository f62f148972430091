"""Whether a set, with one of each piece, tiles any rectangle: it has just a few of the right area."""

from collections.abc import Iterable

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.goals.goal import Goal, Track, still_open
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import AREA, RECT
from holey_dist.questions.methods import joined
from holey_dist.questions.question import Question
from holey_dist.version import fingerprint


class OneOfEach(Goal):
    """Its answer is the set's status, so it needs no finding of its own."""

    def tracks(self, knowledge: Knowledge, question: Question, limit: int) -> Iterable[Track]:
        boards = (Question(RECT.name, size) for size in knowledge.open_sizes() if size[1] <= limit)
        return [Track(still_open(knowledge, boards, "dfs", "beam", "sweep"), window=8, decay=1)]

    def conclusion(self, knowledge: Knowledge, question: Question) -> Fact | None:
        if knowledge.status != "unknown" or knowledge.unproved or next(knowledge.open_sizes(), None):
            return None
        premises = [fact for fact in knowledge.facts if fact.bounds and fact.searched]
        method = joined(*(kernel for fact in premises for kernel in fact.kernels)) or "instant"
        code = joined(fingerprint(), *(fact.code or "unrecorded" for fact in premises))
        return Fact(knowledge.piece, Question(AREA.name, (knowledge.piece.n,)), False, "plan", method=method, code=code)
