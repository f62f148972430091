"""The two tasks of a sweep that is spread level by level. Like `tasks.py`, this is what a worker imports."""

import numpy as np

from holey_dist.campaign.loop.tasks import WORKER, Host, Result
from holey_dist.engines import clock
from holey_dist.engines.runner import Allowance, stop_for
from holey_dist.engines.sweep.strip.strip import Strip
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Inquiry, Outcome


def strip_of(inquiry: Inquiry) -> Strip:
    assert inquiry.question.strip
    return Strip.of(Tiles.of(inquiry.piece), inquiry.question.strip)


def expand(inquiry: Inquiry, states: np.ndarray, fragment: bytes, allowance: Allowance, host: Host = WORKER) -> Result:
    """Find the children of these states. The result holds an `Expansion`, or an `Outcome` that says what went wrong."""
    began = host.begin()
    try:
        expansion = strip_of(inquiry).expand(states, allowance.seconds, allowance.ways, fragment)
    except Exception as error:
        return Result(Outcome(stop=stop_for(error)), clock.now() - began)
    return Result(expansion, clock.now() - began)


def join(inquiry: Inquiry, upper: np.ndarray, lower: np.ndarray, _allowance: Allowance, host: Host = WORKER) -> Result:
    """Lay the tiling that two chains of states stand for. A band has no tiling to show."""
    began = host.begin()
    try:
        outcome = Outcome(found=strip_of(inquiry).tiling(upper, lower) or ())
    except Exception as error:
        outcome = Outcome(stop=stop_for(error))
    return Result(outcome, clock.now() - began)
