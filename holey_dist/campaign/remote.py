"""What the driver asks of workers. A worker needs neither Parquet nor the planner, so this imports neither."""

import time
from typing import TYPE_CHECKING

import numpy as np

from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem

if TYPE_CHECKING:
    from holey_dist.engines.sweep.strip import Expansion, Strip


def strip_of(inquiry: Inquiry) -> "Strip":
    from holey_dist.engines.sweep.strip import Strip

    return Strip.of(inquiry.piece, inquiry.question)


def search(inquiry: Inquiry, subproblem: Subproblem, seconds: float, ways: int) -> tuple[Outcome, float]:
    """Like the others, it also returns the time that it took, which leaves out any wait in a queue."""
    from holey_dist.campaign.tasks import perform

    began = time.monotonic()
    return perform(inquiry, subproblem, seconds, ways), time.monotonic() - began


def expand(
    inquiry: Inquiry, states: np.ndarray, fragment: bytes, seconds: float, ways: int
) -> tuple["Expansion", float]:
    began = time.monotonic()
    return strip_of(inquiry).expand(writable(states), seconds, ways, fragment), time.monotonic() - began


def join(inquiry: Inquiry, upper: np.ndarray, lower: np.ndarray, _seconds: float, _ways: int) -> tuple[Outcome, float]:
    """The tiling that two chains of states stand for. A band has none to show."""
    began = time.monotonic()
    copies = strip_of(inquiry).tiling(writable(upper), writable(lower))
    return Outcome(found=copies or ()), time.monotonic() - began


def writable(array: np.ndarray) -> np.ndarray:
    """Ray hands over arrays read-only, and numba would compile each kernel a second time for those."""
    return np.require(array, requirements="CAW")
