"""Counts by xcover, in whichever of its modes is fastest on the question. Listing the placements is not timed."""

from collections.abc import Callable
from functools import partial

from numba import njit
from xcover import algorithm_c, algorithm_z
from xcover.solvers import input_as_arrays

from benchmarks.clock import Timing, measure
from holey_dist.engines.cnf import Formula
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question


@njit
def _enumerate(*problem: object) -> int:
    count = 0
    for _ in algorithm_c(*problem):
        count += 1
    return count


def _diagram(heuristic: str, *problem: object) -> int:
    """Count the paths of the decision diagram that xcover builds with its memo."""
    paths = [0, 1]
    for _, _, low, high in algorithm_z(*problem, True, heuristic):
        paths.append(paths[low] + paths[high])
    return paths[-1] if len(paths) > 2 else 0


MODES: dict[str, Callable[..., int]] = {
    "memo, leftmost": partial(_diagram, "leftmost"),
    "memo, fewest": partial(_diagram, "MRV"),
    "enumeration": _enumerate,
}


def prepare(mode: str, piece: Piece, question: Question) -> Callable[[], int]:
    """Cells are numbered along the shorter side, which keeps the memo small."""
    width, height = sorted(question.size)
    copies = Formula(piece, Question("rect", (height, width))).copies
    options = [[r * width + c for r, c in copy] for copy in copies]
    return partial(MODES[mode], *input_as_arrays(options, primary=list(range(height * width)), secondary=[]))


def warm_up() -> None:
    """Compile every mode."""
    for mode in MODES:
        prepare(mode, Piece.named("11"), Question("rect", (2, 2)))()


def fastest(piece: Piece, question: Question, limit: float) -> Timing:
    """Each mode gets as long as the best so far."""
    best = Timing(None, limit)
    for mode in MODES:
        timing = measure(partial(prepare, mode, piece, question), best.seconds)
        if timing.answer is not None:
            best = timing
    return best
