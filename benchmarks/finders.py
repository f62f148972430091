"""The beam search beside the learning search, on large boards that are known to tile.

    python -m benchmarks.finders [--half report] [--seeds 3] [--limit 120] [--base CHECKOUT]

Times are CPU seconds on one core, the median over the seeds. A miss counts as twice the limit.
"""

import argparse
import os
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from subprocess import PIPE, Popen

from benchmarks.boards import BOARDS
from benchmarks.clock import Timing, measure, median
from benchmarks.races import settle
from benchmarks.suite import Case
from holey_dist.engines.table import warm_up
from holey_dist.questions.question import Question

ROW = "{:<20}{:<22}{:>8}{:>8}"


def time_to_tile(case: Case, engine: str, seeds: int, limit: float) -> Timing:
    """The median time that an engine takes to tile a board. Once over half of the seeds have missed, it is a miss."""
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


def of_base(checkout: Path, cases: list[Case], seeds: int, limit: float) -> Iterator[Timing]:
    """The times of the beam search in another checkout. One process runs there, and is given one board at a time."""
    code = """if True:
        import sys
        from benchmarks.finders import BOARDS, time_to_tile, warm_up
        warm_up()
        for line in sys.stdin:
            timing = time_to_tile(BOARDS[int(line)], "beam", int(sys.argv[1]), float(sys.argv[2]))
            print(int(bool(timing.answer)), timing.seconds, flush=True)"""
    command, environment = [sys.executable, "-c", code, str(seeds), str(limit)], os.environ | {"PYTHONPATH": "."}
    with Popen(command, cwd=checkout, env=environment, stdin=PIPE, stdout=PIPE, text=True) as base:
        assert base.stdin and base.stdout
        for case in cases:
            print(BOARDS.index(case), file=base.stdin, flush=True)
            tiled, seconds = base.stdout.readline().split()
            yield Timing(int(tiled) or None, float(seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--half", choices=sorted({case.half for case in BOARDS}), default="report")
    parser.add_argument("--seeds", type=int, default=3, help="an odd number")
    parser.add_argument("--limit", type=float, default=120)
    parser.add_argument("--base", type=Path, metavar="CHECKOUT", help="compare with its beam, and not with dfs")
    args = parser.parse_args()
    warm_up()
    cases, rows = [case for case in BOARDS if case.half == args.half], []
    peers = (time_to_tile(case, "dfs", args.seeds, args.limit) for case in cases)
    print(ROW.format("piece", "question", "base" if args.base else "dfs", "beam"))
    for case, peer in zip(
        cases, of_base(args.base, cases, args.seeds, args.limit) if args.base else peers, strict=True
    ):
        rows.append([peer, time_to_tile(case, "beam", args.seeds, args.limit)])
        times = (f"{timing.seconds:.2f}" if timing.answer else "miss" for timing in rows[-1])
        print(ROW.format(case.piece.name, case.question, *times), flush=True)
    by_engine = list(zip(*rows, strict=True))
    print(ROW.format("tiled", "", *(sum(bool(timing.answer) for timing in column) for column in by_engine)))
    means = (geometric_mean(timing.seconds for timing in column) for column in by_engine)
    print(ROW.format("geometric mean", "", *(f"{mean:.2f}" for mean in means)))


if __name__ == "__main__":
    main()
