"""Time single questions in a run with one worker, and in `holey solve`.

    python -m benchmarks.alike [--runs 3]

Both commands follow the same strategy, so they should take about the same time. Times are medians of wall-clock time,
and leave out the start of Ray. The questions are those of the whole suite, and a few larger ones. A question gets a
line if it takes `solve` at least a quarter of a second. For the quicker ones, the extra time of a run is given.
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
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question

LIMIT, LEAST = 30, 0.25
LARGER = [("1110/1001", "start 88x40"), ("1110/1001", "width 70"), ("1101/0101", "fold 50"), ("1101/0101", "width 60")]
ROW = "{:<28}{:<22}{:>8.2f}{:>8.2f}{:>8.2f}"


def both(case: Case, pool: Pool, seed: int) -> tuple[float, float]:
    began = time.monotonic()
    (fact,) = in_process.solve(case.piece, Question.from_text(case.question), None, LIMIT, seed=seed)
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
    # A max-side case has no fixed size, since its peer chooses the size. So those cases are left out.
    cases = [case for case in CASES if case.kind != "max-side"]
    cases += (Case(Piece.named(name), question, "larger") for name, question in LARGER)
    rows, extras = [], []
    print(f"{'piece':<28}{'question':<22}{'solve':>8}{'run':>8}{'ratio':>8}")
    with Pool(1) as pool:
        both(cases[0], pool, 0)  # the worker loads its kernels
        for case in cases:
            runs = [both(case, pool, 0)]
            if runs[0][0] < LEAST:
                extras.append(runs[0][1] - runs[0][0])
                continue
            runs += (both(case, pool, seed) for seed in range(1, args.runs))
            solved, ran = map(median, zip(*runs, strict=True))
            rows.append((solved, ran))
            print(ROW.format(case.piece.name, case.question, solved, ran, ran / solved), flush=True)
    solved, ran = map(sum, zip(*rows, strict=True))
    print(ROW.format("in all", "", solved, ran, ran / solved))
    print(f"The geometric mean of the ratios is {geometric_mean(ran / solved for solved, ran in rows):.2f}.")
    print(f"On the {len(extras)} quicker questions, the run takes {median(extras):.3f} s longer in the median.")


if __name__ == "__main__":
    main()
