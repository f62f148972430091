"""The searches that shape an export: the least depth of each start, and which formulas a SAT solver can finish."""

import time
from collections.abc import Callable
from typing import NamedTuple

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.depth import narrowed
from holey_dist.campaign.in_process import search, solve
from holey_dist.engines.table import inquiry_for
from holey_dist.errors import TooLarge
from holey_dist.publishing.progress import Progress
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.strips import START
from holey_dist.questions.question import Question

DEEPEST = 64  # the most rows that are tried for a width of which no start is known to fail
# The time for finding the least depth of one start: these seconds, and this many times what its stored "no" took.
START_SECONDS, START_REPEATS = 10.0, 8
# The engine `dfs` learns clauses as a SAT solver does, but is built for tilings, and is some tens or hundreds of times
# as fast. So a formula on which it needs longer than this would keep a solver busy for minutes or even days.
TRIAL_SECONDS = 2.0


class Start(NamedTuple):
    """A start that cannot be covered."""

    question: Question
    is_least: bool  # whether a start with one row less is known to be covered


class Trials:
    """The trial searches on the boards of one piece's formulas. Each search is made only once."""

    def __init__(self, knowledge: Knowledge, say: Callable[[str], None]) -> None:
        # New facts go into a copy, which raises an error if one of them contradicts a stored fact.
        self._knowledge = Knowledge(knowledge.piece, knowledge.facts)
        self._failed = [fact for fact in knowledge.facts if fact.question.kind is START and not fact.answer]
        self._progress = Progress(say)
        self._starts: dict[int, Start | None] = {}
        self.hard: dict[Question, bool] = {}  # each formula that has been tried, and whether it was too hard

    def stored_start(self, side: int) -> Fact | None:
        """The shallowest stored start that excludes this side.

        Coverings of a start can be laid side by side. So if a start fails, it also fails at each divisor of its width.
        """
        multiples = (fact for fact in self._failed if fact.question.size[0] % side == 0)
        return min(multiples, key=lambda fact: fact.question.size[::-1], default=None)

    def start(self, side: int) -> Start | None:
        """The shallowest start of this width that is found to fail, or None if none is."""
        if side not in self._starts:
            self._starts[side] = self._least_start(side) if self._knowledge.width_excluded(side) else None
        return self._starts[side]

    def _least_start(self, side: int) -> Start | None:
        self._progress.stage(f"finding the fewest rows that cannot be covered at width {side}")
        stored = self.stored_start(side)
        deadline = time.monotonic() + START_SECONDS + START_REPEATS * (stored.seconds if stored else 0)

        def ask(question: Question) -> Fact | None:
            seconds = deadline - time.monotonic()
            return next(iter(solve(self._knowledge.piece, question, seconds=seconds)), None) if seconds > 0 else None

        # The sweep of a width does not record at what depth the strip got stuck, and some strips never do.
        rows = stored.question.size[1] if stored else DEEPEST + 1
        bracket = narrowed(self._knowledge, lambda depth: Question(START.name, (side, depth)), rows, ask)
        if not (stored or bracket.no):
            return None
        return Start(Question(START.name, (side, bracket.failing)), bracket.is_tight)

    def is_hard(self, question: Question) -> bool:
        """Whether the question's formula is probably beyond a SAT solver."""
        if question not in self.hard:
            timed = [fact.seconds for fact in self._knowledge.about(question) if fact.engine == "dfs" and fact.seconds]
            self.hard[question] = min(timed) > TRIAL_SECONDS if timed else not self._is_soon_answered(question)
        return self.hard[question]

    def _is_soon_answered(self, question: Question) -> bool:
        self._progress.stage(f"trying how hard '{question}' is")
        try:
            fact = search(inquiry_for(self._knowledge.piece, question, "dfs"), TRIAL_SECONDS)
        except TooLarge:
            return False
        if fact:
            self._knowledge.add(fact)
        return fact is not None
