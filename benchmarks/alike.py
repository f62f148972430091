"""A run on one worker beside `holey solve`, on single questions: both follow one strategy.

    python -m benchmarks.alike [--runs 3]

The questions are the fresh half of the suite. Times are medians by the clock, and leave out the start of Ray.
"""

import argparse
import time
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.scaling import farmed
from benchmarks.suite import CASES, Case
from holey_dist.campaign import in_process
from holey_dist.campaign.cluster.pool import Pool
from holey_dist.engines.table import warm_up
from holey_dist.questions.question import Question

LIMIT = 60
ROW = "{:<28}{:<22}{:>8.2f}{:>8.2f}{:>8.2f}"


def both(case: Case, pool: Pool, seed: int) -> tuple[float, float]:
    began = time.monotonic()
    (fact,) = in_process.solve(case.piece, Question.from_text(case.question), seed=seed)
    solved = time.monotonic() - began
    answer, ran = farmed(("", case.piece.name, case.question), pool, Path(), LIMIT)
    if answer != (fact.answer, fact.count):
        raise SystemExit(f"{case}: solve answers {fact.answer}, and the run {answer}")
    return solved, ran


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    warm_up()
    cases, rows = [case for case in CASES if case.half == "fresh"], []
    print(f"{'piece':<28}{'question':<22}{'solve':>8}{'run':>8}{'ratio':>8}")
    with Pool(1) as pool:
        both(cases[0], pool, 0)  # the worker loads its kernels
        for case in cases:
            solved, ran = map(median, zip(*(both(case, pool, seed) for seed in range(args.runs)), strict=True))
            rows.append((solved, ran))
            print(ROW.format(case.piece.name, case.question, solved, ran, ran / solved), flush=True)
    solved, ran = map(sum, zip(*rows, strict=True))
    print(ROW.format("in all", "", solved, ran, ran / solved))
    print(f"The geometric mean of the ratios is {geometric_mean(ran / solved for solved, ran in rows):.2f}.")


if __name__ == "__main__":
    main()
