"""What the next bound will probably cost. It is a guess for the user, and enters no table."""

from math import exp, log
from statistics import linear_regression

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.claims import NoSide

FITTED, FEWEST = 6, 3  # widths
LEAST_SECONDS = 0.05  # a shorter time is mostly setting up
FARTHEST = 8  # columns past the widest that has a time


def next_width(knowledge: Knowledge) -> tuple[int, float] | None:
    """The lowest open width, and its seconds on one core.

    Costs grow about exponentially, but odd and even widths often differ tenfold, so only its own parity is fitted.
    """
    width, costs = knowledge.min_side_above + 1, dict[int, float]()
    for fact in knowledge.facts if knowledge.status == "unknown" else ():
        for side in (bound.side for bound in fact.bounds if isinstance(bound, NoSide)):
            if fact.seconds >= LEAST_SECONDS and (width - side) % 2 == 0:
                costs[side] = min(fact.seconds, costs.get(side, fact.seconds))
    sides = sorted(costs, key=lambda side: abs(side - width))[:FITTED]
    if len(sides) < FEWEST or abs(sides[0] - width) > FARTHEST:
        return None
    slope, intercept = linear_regression(sides, [log(costs[side]) for side in sides])
    return width, exp(slope * width + intercept)


def forecast(knowledge: Knowledge) -> str:
    """In words. Empty if too few widths have a time, or if it is under a second."""
    if not (guess := next_width(knowledge)) or guess[1] < 1:
        return ""
    width, seconds = guess
    unit, size = ("h", 3600) if seconds >= 3600 else ("min", 60) if seconds >= 60 else ("s", 1)
    return f"width {width} may take about {float(f'{seconds / size:.1g}'):g} {unit} of one core"
