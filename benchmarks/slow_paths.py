"""Tasks that are easily made slow by accident. Each is timed on one core, in CPU seconds, without starting up.

The answers are checked. Run it in a checkout, since it reads `results/`.
"""

import sys
import tempfile
from collections.abc import Callable
from functools import partial

from benchmarks import kissat
from benchmarks.clock import Timing, measure, median
from holey_dist import load, parse, piece_set, solve
from holey_dist.campaign import in_process
from holey_dist.cli.main import main as holey
from holey_dist.engines import table
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question

LIMIT = 120
SEEDS = range(5)
BARS = piece_set(["1" * length for length in range(1, 13)])
TILINGS_BY_BARS = 276998575933648517909635888901022916202393673
RIGID, SQUARE = parse("1101/0101"), Question.from_text("rect 60x60 quarter")


class Tiled(BaseException):
    """Ends a search at its first tiling."""


def _load() -> bool:
    return len(load("results")) > 0


def _page(folder: str) -> bool:
    return holey(["report", "results", "--format", "html", "--output", f"{folder}/page.html"]) == 0


def _verify() -> bool:
    sys.stdout = sys.stderr  # keep the summary that `holey verify` prints out of this benchmark's table
    return holey(["verify", "results"]) == 0


def _count_bars() -> bool:
    return solve(BARS, "rect 12x11 count").count == TILINGS_BY_BARS


def _first_rectangle() -> bool:
    def stop_at_a_tiling(fact: Fact) -> None:
        if fact.copies:
            raise Tiled

    try:
        in_process.solve(parse("11/10/11+111111 all-used"), learnt=stop_at_a_tiling)
    except Tiled:
        return True
    return False


def _refute_square(seed: int) -> bool:
    return not in_process.solve(RIGID, SQUARE, "dfs", seed=seed)[0].answer


def _refute_square_by_kissat(seed: int) -> Callable[[], bool]:
    search = kissat.prepare(RIGID, SQUARE, seed)
    return lambda: not search()


def _timed(task: Callable[..., bool], *arguments: object) -> Timing:
    return measure(lambda: partial(task, *arguments), LIMIT)


def _show(name: str, timing: Timing) -> Timing:
    remark = {None: "  stopped", False: "  WRONG"}.get(timing.answer, "")  # type: ignore[arg-type]
    print(f"{name:<60}{timing.seconds:7.2f} s{remark}", flush=True)
    return timing


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        table.warm_up()
        timings = [
            _show("load the results", _timed(_load)),
            _show("write their page", _timed(_page, folder)),
            _show("verify them", _timed(_verify)),
            _show("count the tilings of 12x11 by bars", _timed(_count_bars)),
            _show("find a rectangle that uses both 11/10/11 and 111111", _timed(_first_rectangle)),
        ]
    ours = _show(f"refute {RIGID}, {SQUARE}", median([_timed(_refute_square, seed) for seed in SEEDS]))
    by_kissat = [measure(partial(_refute_square_by_kissat, seed), LIMIT) for seed in SEEDS]
    theirs = _show("the same by kissat", median(by_kissat))
    print(f"On that square we are {theirs.seconds / ours.seconds:.1f} times as fast as kissat.")
    return 0 if all(timing.answer for timing in (*timings, ours, theirs)) else 1


if __name__ == "__main__":
    sys.exit(main())
