"""The beam search beside the learning search, on large boards that are known to tile.

    python -m benchmarks.finders [--half report] [--seeds 3] [--limit 120]

Times are CPU seconds on one core, the median over the seeds. A miss counts as twice the limit.
"""

import argparse
from functools import partial
from statistics import geometric_mean

from benchmarks.boards import BOARDS
from benchmarks.clock import Timing, measure, median
from benchmarks.races import settle
from benchmarks.suite import Case
from holey_dist.engines.table import warm_up
from holey_dist.questions.question import Question

ENGINES = ("dfs", "beam")
ROW = "{:<20}{:<22}{:>8}{:>8}"


def time_to_tile(case: Case, engine: str, seeds: int, limit: float) -> Timing:
    """No more seeds are tried once most of them have missed."""
    tries: list[Timing] = []
    miss = Timing(None, 2 * limit)
    for seed in range(seeds):
        timing = measure(partial(partial, settle, case.piece, Question.from_text(case.question), seed, engine), limit)
        if timing.answer is False:
            raise SystemExit(f'{case.piece}, {case.question}: {engine} answers "no"')
        tries.append(timing if timing.answer else miss)
        if 2 * tries.count(miss) > seeds:
            return miss
    return median(tries)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--half", choices=sorted({case.half for case in BOARDS}), default="report")
    parser.add_argument("--seeds", type=int, default=3, help="an odd number")
    parser.add_argument("--limit", type=float, default=120)
    args = parser.parse_args()
    warm_up()
    print(ROW.format("piece", "question", *ENGINES))
    rows = []
    for case in (case for case in BOARDS if case.half == args.half):
        rows.append([time_to_tile(case, engine, args.seeds, args.limit) for engine in ENGINES])
        times = (f"{timing.seconds:.1f}" if timing.answer else "miss" for timing in rows[-1])
        print(ROW.format(case.piece.name, case.question, *times), flush=True)
    by_engine = list(zip(*rows, strict=True))
    print(ROW.format("tiled", "", *(sum(bool(timing.answer) for timing in column) for column in by_engine)))
    means = (geometric_mean(timing.seconds for timing in column) for column in by_engine)
    print(ROW.format("geometric mean", "", *(f"{mean:.1f}" for mean in means)))


if __name__ == "__main__":
    main()
