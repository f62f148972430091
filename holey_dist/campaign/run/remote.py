"""What the driver asks of workers. A worker needs neither Parquet nor the planner, so this imports neither."""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from holey_dist.engines import table
from holey_dist.engines.engine import Engine
from holey_dist.engines.memory import NoRoom
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem

if TYPE_CHECKING:
    from holey_dist.engines.strip.strip import Expansion, Strip

WARM_INQUIRIES = 2  # whose searches a worker keeps: one may take some hundred MiB
_warm: dict[Inquiry, dict[bytes, Any]] = {}  # the most recent last


def strip_of(inquiry: Inquiry) -> "Strip":
    from holey_dist.engines.strip.strip import Strip

    assert inquiry.question.strip
    return Strip.of(Tiles.of(inquiry.piece), inquiry.question.strip)


def search(
    inquiry: Inquiry, _engine: type[Engine], subproblem: Subproblem, seconds: float, ways: int
) -> tuple[Outcome, float]:
    """Like the others, it also returns the time that it took, which leaves out any wait in a queue.

    The engine's class comes along so that a worker imports the module that registers it.
    """
    began = _begin()
    return _work(inquiry, subproblem, seconds, ways), time.monotonic() - began


def search_sharing(
    inquiry: Inquiry,
    _engine: type[Engine],
    subproblem: Subproblem,
    seed: int,
    home: bool,
    seconds: float,
    ways: int,
    given: Sequence[bytes] = (),
) -> tuple[tuple[Outcome, float, int], bytes]:
    """For an engine that shares. Returns the result, and the new memo apart, so that it can stay with the workers.

    The result has the memo's size. It also has the memo itself if `home` asks for a copy for the run folder.
    """
    began = _begin()
    own, *peers = [subproblem.memo, *given] if subproblem.memo or not given else given
    outcome = _work(inquiry, replace(subproblem, memo=own), seconds, ways, seed, tuple(peers))
    memo, rest = outcome.learnt, tuple(replace(part, memo=b"") for part in outcome.rest)
    return (replace(outcome, rest=rest, learnt=memo if home else b""), time.monotonic() - began, len(memo)), memo


def expand(
    inquiry: Inquiry, states: np.ndarray, fragment: bytes, seconds: float, ways: int
) -> tuple["Expansion", float]:
    began = _begin()
    return strip_of(inquiry).expand(states, seconds, ways, fragment), time.monotonic() - began


def join(inquiry: Inquiry, upper: np.ndarray, lower: np.ndarray, _seconds: float, _ways: int) -> tuple[Outcome, float]:
    """The tiling that two chains of states stand for. A band has none to show."""
    began = _begin()
    copies = strip_of(inquiry).tiling(upper, lower)
    return Outcome(found=copies or ()), time.monotonic() - began


def _work(
    inquiry: Inquiry, subproblem: Subproblem, seconds: float, ways: int, seed: int = 0, peers: tuple[bytes, ...] = ()
) -> Outcome:
    warm = _warm.pop(inquiry, {})
    try:
        outcome = table.work(inquiry, subproblem, seconds, ways, seed, peers, warm)
    except NoRoom:  # a later run may have larger nodes
        return Outcome(rest=(subproblem,), stuck=True)
    if warm and not outcome.spread:
        _warm[inquiry] = warm
        for stale in list(_warm)[:-WARM_INQUIRIES]:
            del _warm[stale]
    return outcome


def _begin() -> float:
    """Loading the kernels is not timed: it would count against whichever piece came first."""
    _load_kernels()
    return time.monotonic()


@cache
def _load_kernels() -> None:
    table.warm_up()
