"""The driver's limits: resuming a large frontier, and how many tasks it handles a second.

    python -m benchmarks.frontier [--open 1000000 10000000] [--seconds 20]

Each measurement has a process of its own, so that its peak memory is its own.
"""

import argparse
import multiprocessing
import random
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.scaling import Silent
from holey_dist.campaign.cluster.pool import Pool
from holey_dist.campaign.config import Config
from holey_dist.campaign.job.config import load_config
from holey_dist.campaign.run.start import prepare
from holey_dist.columns import columns
from holey_dist.engines.table import inquiry_for
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from holey_dist.strategy.options import TASK_SECONDS

# A block is a 2x2 square of two dominoes, which both lie or both stand. So there are 2**26 different subproblems. Each
# has 52 placed copies, which leave so little of the board that its task ends at once.
BLOCKS = 26
INQUIRY = inquiry_for(Piece.named("11"), Question("rect", (2, 2 * BLOCKS + 2), count=True), "dfs")
CONFIG = Config("frontier", (INQUIRY.piece,), ("dfs",), (INQUIRY.question,))


def halves(first: int) -> list[tuple[Copy, ...]]:
    """Every way to fill half of the blocks, from the block with the number `first` on."""
    ways: list[tuple[Copy, ...]] = [()]
    for c in range(2 * first, 2 * first + BLOCKS, 2):
        lying, standing = (((0, c), (0, c + 1)), ((1, c), (1, c + 1))), (((0, c), (1, c)), ((0, c + 1), (1, c + 1)))
        ways = [way + block for way in ways for block in (lying, standing)]
    return ways


def fill(folder: str, size: int) -> float:
    """Write a run folder with a frontier of `size` subproblems, and return its size on disk in MiB.

    The subproblems are in random order, so they compress worse than those of a real frontier.
    """
    left, right, choose = halves(0), halves(BLOCKS // 2), random.Random(0).choice
    with Ledger(Store.of(folder), CONFIG.memory) as ledger:
        frontier = ledger.open(INQUIRY)
        frontier.close(frontier.assign())
        while frontier.open < size:
            frontier.push([Subproblem(choose(left) + choose(right)) for _ in range(min(1000, size - frontier.open))])
            if ledger.full:
                ledger.commit()
        ledger.commit()
    return sum(path.stat().st_size for path in Path(folder).rglob("*.parquet")) / 2**20


def drive(folder: str, job: str | None, seconds: float) -> dict[str, float]:
    config, began = load_config(job) if job else CONFIG, time.monotonic()
    with Ledger(Store.of(folder), config.memory) as ledger:
        scheduler = prepare(ledger, config, [], Silent())
        measured = {"read": time.monotonic() - began}
        with Pool() as pool:

            def watch() -> None:
                if scheduler.tasks_done and "first" not in measured:
                    measured.update(first=time.monotonic() - began, cpu=-time.process_time())

            scheduler.run(pool, time.monotonic() + seconds, watch)
            measured["cpu"] += time.process_time()
            measured["wall"] = time.monotonic() - began - measured["first"]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return measured | {"peak": peak, "tasks": scheduler.tasks_done, "core": scheduler.task_seconds}


def apart(function: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def compile_kernels() -> None:
    from holey_dist.engines.table import warm_up

    warm_up()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--open", type=int, nargs="+", default=[1_000_000, 10_000_000], help="open subproblems")
    parser.add_argument("--seconds", type=float, default=20, help="how long to run after each resume")
    parser.add_argument("--job", default="unknown_pieces", help="a real job, on which to measure the driver's load")
    parser.add_argument("--folder", type=Path, default=Path(), help="where run folders go; /tmp may not be a disk")
    args = parser.parse_args()
    apart(compile_kernels)
    rows = [("open", "on disk MiB", "read s", "first result s", "driver MiB", "tasks/s", "cores kept busy")]
    for size in args.open:
        with tempfile.TemporaryDirectory(dir=args.folder) as folder:
            disk, run = apart(fill, folder, size), apart(drive, folder, None, args.seconds)
        rate = run["tasks"] / run["wall"]
        resumed = f"{size:,}", f"{disk:.0f}", f"{run['read']:.2f}", f"{run['first']:.1f}", f"{run['peak']:.0f}"
        rows.append((*resumed, f"{rate:.0f}", f"{rate * TASK_SECONDS:,.0f}"))
    print(columns(rows))
    print(f"The first result includes the start of Ray. Cores are at {TASK_SECONDS} s a task.")
    with tempfile.TemporaryDirectory(dir=args.folder) as folder:
        run = apart(drive, folder, args.job, 3 * args.seconds)
    print(
        f"{args.job}: {run['tasks']} tasks of {run['core'] / run['tasks']:.2f} s on average; the driver took "
        f"{run['cpu'] / run['wall']:.1%} of a core ({1000 * run['cpu'] / run['tasks']:.1f} ms a task, its waiting "
        f"and checkpoints included) and {run['peak']:.0f} MiB."
    )


if __name__ == "__main__":
    main()
