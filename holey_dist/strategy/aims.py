"""How a long run shares a piece's time between its aims.

Each aim's share is its weight, divided by the time that it has had since it last made progress. So an aim that keeps
making progress keeps its share, and effort that shows none decays. A floor keeps every aim from starving.
"""

from collections import defaultdict
from collections.abc import Mapping

from holey_dist.bounds.effort import AimTime
from holey_dist.questions.aims import BOUND, FIND, REFUTE
from holey_dist.questions.kinds.arguments import Argument
from holey_dist.questions.kinds.strips import FOLD
from holey_dist.questions.kinds.walls import Obstacle
from holey_dist.questions.subproblem import Inquiry
from holey_dist.strategy.options import AIM_FLOOR, AIM_GRACE_SECONDS
from holey_dist.strategy.symmetric import FINDER


def aim_of(inquiry: Inquiry) -> str:
    """The aim that an inquiry's time is counted for."""
    question = inquiry.question
    if isinstance(question.kind, Obstacle | Argument):
        return REFUTE
    if question.symmetry or question.kind is FOLD or inquiry.group == FINDER:
        return FIND
    return BOUND


class AimClocks:
    """The time that each aim of one piece has had, and whose turn it is."""

    def __init__(self, earlier: Mapping[str, AimTime]) -> None:
        self.times = dict(earlier)
        self._recorded_before = self.seconds
        self._cost_of_known_facts = 0.0
        # For each aim, the sum of its tasks' seconds, each divided by the share that the aim had at the time. The aim
        # with the least goes next. This is stride scheduling (Waldspurger and Weihl).
        self.turns: defaultdict[str | None, float] = defaultdict(float)

    @property
    def seconds(self) -> float:
        return sum(time.seconds for time in self.times.values())

    def note_known_fact(self, seconds: float) -> None:
        """Take note of what a fact of an earlier run has cost."""
        self._cost_of_known_facts += seconds

    @property
    def unrecorded(self) -> float:
        """The seconds that the known facts have cost beyond the recorded times. Runs with no record spent those."""
        return max(self._cost_of_known_facts - self._recorded_before, 0.0)

    def shares(self, weights: Mapping[str, float]) -> dict[str, float]:
        """Each aim's part of the time. Where the floor applies, the parts add up to a little more than 1."""
        rates = {aim: weight / (AIM_GRACE_SECONDS + self._without_progress(aim)) for aim, weight in weights.items()}
        return {aim: max(rate / sum(rates.values()), AIM_FLOOR) for aim, rate in rates.items()}

    def _without_progress(self, aim: str) -> float:
        # A run that has left no record pursued every aim. So it has looked for tilings and proofs, in vain, for at
        # least as long as it took to find its facts.
        return self.times.get(aim, AimTime()).since_progress + (0.0 if aim == BOUND else self.unrecorded)

    def charge(self, aim: str, seconds: float, weights: Mapping[str, float]) -> None:
        """Count time for an aim. Its turn moves on only if it is among the `weights`.

        A task is charged in advance, and what it has not used comes back as a negative time. That time is taken off
        first, so that it is returned at the share at which it was paid.
        """
        if seconds < 0:
            self._add(aim, seconds)
        if aim in weights:
            self.turns[aim] += seconds / self.shares(weights)[aim]
        if seconds > 0:
            self._add(aim, seconds)

    def _add(self, aim: str, seconds: float) -> None:
        time = self.times.get(aim, AimTime())
        self.times[aim] = AimTime(max(time.seconds + seconds, 0.0), max(time.since_progress + seconds, 0.0))

    def note_progress(self, aim: str) -> None:
        self.times[aim] = AimTime(self.times.get(aim, AimTime()).seconds, 0.0)
