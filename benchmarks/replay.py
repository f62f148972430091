"""Run the real scheduler and the real writer of run folders on a simulated cluster.

    python -m benchmarks.replay question [--workers 1 8 64 512] [--case PIECE QUESTION]
    python -m benchmarks.replay driver [--workers 1000]

`question` really runs every task of the learning search. `driver` measures the driver alone: its tasks do no search,
but return memos of the full size.
"""

import argparse
import random
import resource
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import Any

from benchmarks.frontier import apart
from benchmarks.scaling import Silent
from benchmarks.simulated import SimulatedPool
from holey_dist.campaign.config import Config
from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.campaign.loop.tasks import Result
from holey_dist.campaign.run.start import prepare
from holey_dist.columns import columns
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Outcome
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store

CASE = "110101/010000", "start 30x24"
MEMO_BYTES = 2 << 20
DRIVER_SECONDS = 60


def replay(config: Config, pool: SimulatedPool, parent: Path, seconds: float = inf) -> tuple[Scheduler, float]:
    """Run a job on a simulated pool. Returns the scheduler, and the simulated seconds that have passed."""
    with tempfile.TemporaryDirectory(dir=parent) as folder, Ledger(Store.of(folder), config.memory) as ledger:
        scheduler = prepare(ledger, config, [], Silent())
        scheduler.clock, began = pool.clock, pool.clock()
        scheduler.run(pool, began + seconds)
        return scheduler, pool.clock() - began


def one_question(piece: Piece, question: Question, sizes: list[int], parent: Path) -> None:
    from holey_dist.engines.table import warm_up

    warm_up()
    row, first = "{:>8}{:>10}{:>10}{:>8}{:>14}{:>13}", None
    print(row.format("workers", "seconds", "speed-up", "tasks", "core-seconds", "driver busy"))
    for workers in sizes:
        pool = SimulatedPool(workers)
        scheduler, seconds = replay(Config("replay", (piece,), ("dfs",), (question,)), pool, parent)
        if scheduler.planner.knowledge_of[piece].answer(question) is not False:
            raise SystemExit(f'{piece}, {question}: the answer is not "no"')
        first = first or seconds
        figures = f"{seconds:.1f}", f"{first / seconds:.1f}", scheduler.tasks_done, f"{scheduler.task_seconds:.0f}"
        print(row.format(workers, *figures, f"{1 - pool.waited / seconds:.0%}"), flush=True)


def driver_load(workers: int, questions: int, parent: Path) -> tuple[str, ...]:
    """Measure the driver's load with stand-ins for the tasks. Returns a row of the table.

    Each stand-in uses all of its allowed time, and returns a memo that does not compress. If it works on a part of a
    question, and is not asked to split, it finishes that part with a chance of one in three.
    """
    chance = random.Random(0)
    memo = chance.randbytes(MEMO_BYTES)

    def stand_in(_function: Callable[..., Any], arguments: tuple[Any, ...], _options: object) -> tuple[Any, float]:
        inquiry, _, subproblem, home, allowance = arguments
        seconds, ways = allowance.seconds, allowance.ways
        copies = (tuple((r + y, c + x) for r, c in inquiry.piece.cells) for y, x in iter(place, None))
        parts = [(*subproblem.placed[-11:], next(copies)) for _ in range(ways)] if ways > 1 else [subproblem.placed]
        over = ways == 1 and subproblem.placed and chance.random() < 1 / 3
        rest = () if over else tuple(replace(subproblem, placed=part, memo=b"") for part in parts)
        return (Result(Outcome(rest=rest, work=1, learnt=memo if home else b""), seconds, len(memo)), memo), seconds

    def place() -> tuple[int, int]:
        return chance.randrange(200), chance.randrange(200)

    starts = tuple(Question("start", (100 + number % 100, 100 + number // 100)) for number in range(questions))
    config, pool = Config("replay", (Piece.named("1101/0101"),), ("dfs",), starts), SimulatedPool(workers, stand_in)
    scheduler, seconds = replay(config, pool, parent, DRIVER_SECONDS)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    busy = f"{1 - pool.waited / seconds:.0%}", f"{scheduler.task_seconds / workers / seconds:.0%}"
    return str(workers), str(questions), f"{scheduler.tasks_done / seconds:.0f}", *busy, f"{peak:.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=("question", "driver"))
    parser.add_argument("--workers", type=int, nargs="+")
    parser.add_argument("--case", nargs=2, default=CASE, metavar=("PIECE", "QUESTION"))
    parser.add_argument("--folder", type=Path, default=Path(), help="where run folders go; /tmp may not be a disk")
    args = parser.parse_args()
    if args.what == "question":
        piece, question = Piece.named(args.case[0]), Question.from_text(args.case[1])
        one_question(piece, question, args.workers or [1, 8, 64, 512], args.folder)
        return
    rows = [("workers", "questions", "tasks/s", "driver busy", "workers busy", "driver MiB")]
    rows += [apart(driver_load, n, many, args.folder) for n in args.workers or [1000] for many in (1, n // 10, n)]
    print(columns(rows))


if __name__ == "__main__":
    main()
