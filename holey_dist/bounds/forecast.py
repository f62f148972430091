"""Estimates of what further widths will cost. They are only shown to the user, and enter no table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import exp, log, sqrt
from typing import NamedTuple

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.quantities import in_time
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.strips import SIDE, START, WIDTH
from holey_dist.questions.question import Question

FITTED, FEWEST = 24, 4  # the most and the fewest timed widths to which a curve is fitted
LEAST_SECONDS = 0.05  # a width that took less is ignored, since such a time is mostly spent on setting up
FARTHEST = 8  # no curve is fitted if the nearest timed width is further than this from the width in question
HALF_LIFE = 8  # the weight of a timed width in the fit halves each time that its distance grows by this much
# A width that one of these numbers divides may cost many times more than its neighbours. Each number has a penalty,
# which keeps its factor near 1 until several widths agree on it (ridge regression).
DIVISOR_PENALTIES = {2: 0.5, 3: 2.0, 4: 2.0}
# Costs often grow about as the tenth power of the width. The fitted slope is drawn towards that, with this penalty.
USUAL_POWER, SLOPE_PENALTY = 10, 200.0
LEAST_POWER = 3  # costs are never taken to grow more slowly than this power of the width
OVERRUN = 1.5  # an open width is expected to need at least this many times the time that it has had so far
# The range of a forecast allows for two errors. The costs may differ from the curve by the first factor, and
# their slope by the second.
COST_ERROR, SLOPE_ERROR = 3.0, 1.3


def width_asked(question: Question) -> int | None:
    """The width that a "no" to this question would exclude, if there is one."""
    return question.size[0] if question.kind in (WIDTH, SIDE, START) else None


def width_costs(knowledge: Knowledge) -> dict[int, Fact]:
    """For each width that a search has excluded, the fact that did so most cheaply. The narrowest comes first."""
    cheapest: dict[int, Fact] = {}
    for fact in knowledge.facts:
        width = None if fact.answer else width_asked(fact.question)
        if width and fact.seconds > 0 and (width not in cheapest or fact.seconds < cheapest[width].seconds):
            cheapest[width] = fact
    return dict(sorted(cheapest.items()))


def time_on_widths(open_work: Iterable[tuple[Question, float]]) -> dict[int, float]:
    """For each width, the most seconds that one of these open questions about it has had."""
    had: dict[int, float] = {}
    for question, seconds in open_work:
        if width := width_asked(question):
            had[width] = max(seconds, had.get(width, 0.0))
    return had


@dataclass(frozen=True)
class CostCurve:
    """The seconds that a width takes on one core: an exponential in the width, times a factor for each divisor."""

    origin: int  # the width at which the logarithm of the cost is `level`, apart from the factors
    level: float
    slope: float
    divisor_terms: Mapping[int, float] = field(default_factory=dict)  # the logarithm of each divisor's factor

    @staticmethod
    def fitted(costs: Mapping[int, float], origin: int) -> "CostCurve | None":
        """The curve through the timed widths that are nearest to `origin`, or None if there are too few."""
        timed = (width for width, seconds in costs.items() if seconds >= LEAST_SECONDS)
        widths = sorted(timed, key=lambda width: abs(width - origin))[:FITTED]
        if len(widths) < FEWEST or abs(widths[0] - origin) > FARTHEST:
            return None
        import numpy as np

        # A weighted least-squares fit to the logarithms of the costs. The unknowns are the level, the slope and a term
        # for each divisor, and the penalties draw them towards their `usual` values.
        terms = np.array([[1, width - origin, *(width % one == 0 for one in DIVISOR_PENALTIES)] for width in widths])
        logarithms = np.log([costs[width] for width in widths])
        distances = np.abs(terms[:, 1])
        weighted = terms.T * 0.5 ** ((distances - distances.min()) / HALF_LIFE)
        penalties = np.array([0.0, SLOPE_PENALTY, *DIVISOR_PENALTIES.values()])
        usual = np.zeros_like(penalties)
        usual[1] = USUAL_POWER / origin
        solution = np.linalg.solve(weighted @ terms + np.diag(penalties), weighted @ logarithms + penalties * usual)
        level, slope, *factors = map(float, solution)
        divisor_terms = dict(zip(DIVISOR_PENALTIES, factors, strict=True))
        return CostCurve(origin, level, max(slope, LEAST_POWER / origin), divisor_terms)

    def seconds(self, width: int) -> float:
        factors = sum(term for divisor, term in self.divisor_terms.items() if width % divisor == 0)
        return exp(min(self.level + self.slope * (width - self.origin) + factors, 100))  # the limit avoids an overflow

    def end_of_range(self, direction: int) -> "CostCurve":
        """The costly end of the curve's range for a direction of 1, and the cheap end for -1."""
        return replace(self, level=self.level + direction * log(COST_ERROR), slope=self.slope * SLOPE_ERROR**direction)


class Reach(NamedTuple):
    """The bound on the min side that a given time is likely to reach, with the two ends of its range."""

    low: int
    likely: int
    high: int


class Forecast:
    """The costs of the open widths of a piece for which no rectangle is known."""

    def __init__(self, knowledge: Knowledge, curve: CostCurve, had: Mapping[int, float]) -> None:
        self._knowledge, self._curve, self._had = knowledge, curve, had
        self.next_width = knowledge.min_side_above + 1

    @staticmethod
    def of(knowledge: Knowledge, had: Mapping[int, float] | None = None) -> "Forecast | None":
        """The forecast, if the piece has enough timed widths. `had` gives the seconds spent on each open width."""
        if knowledge.status != "unknown" or knowledge.min_side_above >= MAX_SIDE:
            return None
        costs = {width: fact.seconds for width, fact in width_costs(knowledge).items()}
        curve = CostCurve.fitted(costs, knowledge.min_side_above + 1)
        return Forecast(knowledge, curve, had or {}) if curve else None

    def seconds(self, width: int) -> float:
        """The estimated total time for the width on one core. It is never less than the time spent on it so far."""
        return self._seconds(self._curve, width)

    def _seconds(self, curve: CostCurve, width: int) -> float:
        return max(curve.seconds(width), OVERRUN * self._had.get(width, 0.0))

    def reach(self, seconds: float, cores: int) -> Reach:
        """The min side after this time, if all of it goes to the bound.

        The cores work on different widths at no loss, but splitting one width between them adds work. So the likely
        figure lets k cores settle one width √k times as fast. The low end assumes no gain from splitting, and the high
        end no loss.
        """
        return Reach(
            self._last_width(self._curve.end_of_range(1), seconds * cores, seconds),
            self._last_width(self._curve, seconds * cores, seconds * sqrt(cores)),
            self._last_width(self._curve.end_of_range(-1), seconds * cores, seconds * cores),
        )

    def _last_width(self, curve: CostCurve, total: float, longest: float) -> int:
        """The min side that `total` seconds of one core reach, if no width may take more than `longest`."""
        for width in range(self.next_width, MAX_SIDE + 1):
            if not self._knowledge.width_excluded(width):
                cost = self._seconds(curve, width)
                total -= cost
                if total < 0 or cost > longest:
                    return width - 1
        return MAX_SIDE


def forecast(knowledge: Knowledge, had: Mapping[int, float] | None = None) -> str:
    """The next width's cost in words. It is empty if there is no estimate, or if the width may take under a second."""
    outlook = Forecast.of(knowledge, had)
    if not outlook or (seconds := outlook.seconds(outlook.next_width)) < 1:
        return ""
    return f"width {outlook.next_width} may take about {in_time(seconds)} of one core"
