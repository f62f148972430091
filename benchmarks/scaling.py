"""One hard question, or one bound, on one worker and on several.

    python -m benchmarks.scaling [--workers 1 2] [--runs 3] [--others | --case ENGINE PIECE QUESTION...]
    python -m benchmarks.scaling --bound PIECE FROM TO [--simulated] [--workers 1 2] [--runs 3]

`--bound` raises a min side from FROM to TO with `--aim bound`, and takes the sides up to FROM from the published
results of `unknown_pieces`. The workers are real Ray workers, unless they are `--simulated` as in `simulated.py`.

Times are medians, and leave out the start of Ray. The pools take turns, since a machine's speed drifts.
"""

import argparse
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.simulated import SimulatedPool
from holey_dist.campaign.cluster.pool import Pool
from holey_dist.campaign.config import Config
from holey_dist.campaign.run.progress import Progress
from holey_dist.campaign.run.start import prepare
from holey_dist.columns import columns
from holey_dist.engines import table
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.piece import Piece
from holey_dist.questions.aims import BOUND
from holey_dist.questions.kinds.strips import SIDE, START, WIDTH
from holey_dist.questions.question import Question
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.reader import Reader
from holey_dist.storage.store import Store

RESULTS = Path(__file__).parents[1] / "results" / "unknown_pieces"

# Each case is a count or has the answer "no", because the time to find a "yes" depends on luck. The cases were chosen
# by their time on one worker alone.
LEARNING = [
    ("dfs", "110101/010000", "start 28x24"),
    ("dfs", "111100011", "start 31x24"),
    ("dfs", "111100011", "start 31x30"),
    ("dfs", "111100011", "start 32x24"),
    ("dfs", "1110/1001", "rect 120x118 mirror"),
    ("dfs", "1110/1001", "rect 122x120 mirror"),
    ("dfs", "1101/0101", "rect 80x80 quarter"),
    ("dfs", "1101/0101", "start 56x24"),
]
OTHERS = [("dfs", "11", "rect 8x9 count"), ("sweep", "1111111/0111000", "side 112"), ("sweep", "1101/0101", "band 11")]


class Silent(Progress):
    def _print(self, text: str) -> None:
        pass

    def show(self, *_arguments: object) -> None:
        pass


def farmed(case: tuple[str, str, str], pool: Pool, parent: Path, limit: float) -> tuple[object, float]:
    """Run one question on a pool. Returns the answer, or None if the limit is reached first, and the seconds taken.

    If the case names no engine, the run may use all engines.
    """
    engine, piece, question = case[0], subject_named(case[1]), Question.from_text(case[2])
    config = Config("scaling", (piece,), (engine,) if engine else table.names(), (question,))
    with tempfile.TemporaryDirectory(dir=parent) as folder, Ledger(Store.of(folder), config.memory) as ledger:
        scheduler = prepare(ledger, config, [], Silent())
        began = time.monotonic()
        scheduler.run(pool, began + limit)
        seconds = time.monotonic() - began
    return next(((fact.answer, fact.count) for fact in ledger.facts if fact.question == question), None), seconds


def raised(piece: Piece, first: int, last: int, pool: Pool, parent: Path) -> tuple[float, float]:
    """Raise a piece's min side from `first` to `last`, and ask about no wider side.

    Returns the seconds until the min side exceeds `last`, and the sum of the seconds of all tasks.
    """
    config = Config("scaling", (piece,), max_side=last).with_aims(BOUND)
    published = Reader(only={piece}).read([str(RESULTS)]).facts
    about_widths = (fact for fact in published if fact.question.kind in (START, SIDE, WIDTH))
    given = [fact for fact in about_widths if fact.question.size[0] <= first]
    with tempfile.TemporaryDirectory(dir=parent) as folder, Ledger(Store.of(folder), config.memory) as ledger:
        scheduler = prepare(ledger, config, given, Silent())
        if isinstance(pool, SimulatedPool):
            scheduler.clock = pool.clock
        knowledge, began = scheduler.planner.knowledge_of[piece], scheduler.clock()
        scheduler.run(pool, stopped=lambda: knowledge.min_side_above >= last)
        seconds = scheduler.clock() - began
    if knowledge.min_side_above < last:
        raise SystemExit(f"{piece}: the min side has stopped at {knowledge.min_side_above}")
    return seconds, scheduler.task_seconds


def one_bound(args: argparse.Namespace) -> None:
    piece, first, last = Piece.named(args.bound[0]), int(args.bound[1]), int(args.bound[2])
    with ExitStack() as stack:
        real_pools = [] if args.simulated else [stack.enter_context(Pool(workers)) for workers in args.workers]
        for pool in real_pools:
            raised(piece, 0, first // 2, pool, args.folder)  # the workers load their kernels
        runs = [
            [raised(piece, first, last, pool, args.folder) for pool in real_pools or map(SimulatedPool, args.workers)]
            for _ in range(args.runs)
        ]
    medians = [[median(figure) for figure in zip(*column, strict=True)] for column in zip(*runs, strict=True)]
    rows = [("workers", "seconds", "speed-up", "core-seconds")]
    for workers, (seconds, core_seconds) in zip(args.workers, medians, strict=True):
        rows.append((str(workers), f"{seconds:.1f}", f"{medians[0][0] / seconds:.2f}", f"{core_seconds:.0f}"))
    print(columns(rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--limit", type=float, default=120, help="seconds, at which a run is stopped and counted")
    parser.add_argument("--others", action="store_true", help="a count and two sweeps, in place of the learning search")
    parser.add_argument("--case", nargs=3, action="append", metavar=("ENGINE", "PIECE", "QUESTION"))
    parser.add_argument("--bound", nargs=3, metavar=("PIECE", "FROM", "TO"))
    parser.add_argument("--simulated", action="store_true", help="with --bound: simulate the workers on one core")
    parser.add_argument("--folder", type=Path, default=Path(), help="where run folders go; /tmp may not be a disk")
    args = parser.parse_args()
    table.warm_up()
    if args.bound:
        one_bound(args)
        return
    cases = [(engine, piece, text) for engine, piece, text in args.case or (OTHERS if args.others else LEARNING)]
    times: dict[tuple[str, str, str], list[float]] = {}
    with ExitStack() as stack:
        pools = [stack.enter_context(Pool(workers)) for workers in args.workers]
        for pool in pools:
            farmed(cases[0], pool, args.folder, 3)  # the workers load their kernels
        for case in cases:
            runs = [[farmed(case, pool, args.folder, args.limit) for pool in pools] for _ in range(args.runs)]
            if len(answers := {answer for run in runs for answer, _ in run if answer}) > 1:
                raise SystemExit(f"{case}: the answers differ: {runs}")
            times[case] = [median(seconds for _, seconds in column) for column in zip(*runs, strict=True)]
            each = (" / ".join(f"{'' if answer else '>'}{seconds:.1f}" for answer, seconds in run) for run in runs)
            print(f"{', '.join(case)}: {answers} in {', '.join(each)}", flush=True)
    rows = [("engine", "piece", "question", *(f"{workers}: s" for workers in args.workers), "speed-up")]
    rows += [(*case, *(f"{one:.1f}" for one in row), f"{row[0] / row[-1]:.2f}") for case, row in times.items()]
    print(f"\n{columns(rows)}\ngeometric mean: {geometric_mean(row[0] / row[-1] for row in times.values()):.2f}")


if __name__ == "__main__":
    main()
