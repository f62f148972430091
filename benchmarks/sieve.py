"""The sieve of a class beside a baseline program, and on one worker and on two.

    python -m benchmarks.sieve [BASELINE] [--cells 15] [--scaling-cells 18] [--runs 3] [--no-scaling]

BASELINE is the path of a built program. It is run as `BASELINE CELLS`, must list the free polyominoes of so many cells,
and must print a line such as "17073 pieces, 23 survive". Both times are CPU seconds on one core. Ours is that of the
scheduling loop in this process, once the kernels are loaded.

The second part sieves a class into a run folder, with real Ray. Its times are on the clock, and leave out the start of
Ray. It also gives the most memory that the driver has had. All times are medians, and the rivals take turns.
"""

import argparse
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.clock import cpu_seconds
from benchmarks.scaling import Silent
from holey_dist.bounds.sieve import Sieve
from holey_dist.campaign.cluster.pool import Pool
from holey_dist.campaign.config import Config
from holey_dist.campaign.loop.executor import ThisProcess
from holey_dist.campaign.loop.observer import Observer
from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.campaign.run.start import prepare, prepare_sieves
from holey_dist.campaign.sieving import SievePlanner
from holey_dist.columns import columns
from holey_dist.engines.table import warm_up
from holey_dist.pieces.large_class import LargeClass
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.open_work import WorkStore
from holey_dist.storage.store import Store

WARMING_CELLS = 13  # a class that is just large enough to give each worker a task, in which it loads its kernels


def by_baseline(program: Path, cells: int) -> tuple[int, int, float]:
    """The pieces, the survivors and the CPU seconds."""
    before = cpu_seconds(resource.RUSAGE_CHILDREN)
    ended = subprocess.run([program.absolute(), str(cells)], capture_output=True, text=True, check=False)
    seconds = cpu_seconds(resource.RUSAGE_CHILDREN) - before
    totals = re.search(r"(\d+) pieces, (\d+) survive", ended.stdout + ended.stderr)
    if not totals:
        raise SystemExit(f"the baseline has printed no totals: {ended.stderr[-200:].strip()}")
    return int(totals[1]), int(totals[2]), seconds


def in_this_process(cells: int) -> tuple[int, int, float]:
    """The pieces, the survivors and the CPU seconds."""
    subject = LargeClass.numbered(cells, 0)
    before = cpu_seconds()
    planner = SievePlanner([subject], [])
    Scheduler(WorkStore(), planner, Observer()).run(ThisProcess())
    seconds = cpu_seconds() - before
    sieve = _complete(planner.sieves[subject])
    return sieve.pieces, len(sieve.survivors), seconds


def on_workers(cells: int, pool: Pool) -> float:
    subject = LargeClass.numbered(cells, 0)
    job = Config("sieve", (), sieves=(subject,))
    with tempfile.TemporaryDirectory() as folder, Ledger(Store.of(folder), job.memory) as ledger:
        prepare(ledger, job, [], Silent())
        scheduler = prepare_sieves(ledger, job, Silent())
        began = time.monotonic()
        scheduler.run(pool)
        seconds = time.monotonic() - began
    _complete(scheduler.planner.sieves[subject])
    return seconds


def _complete(sieve: Sieve) -> Sieve:
    if not sieve.is_complete:
        raise SystemExit(f"the sieve of {sieve.subject} has not finished")
    return sieve


def race(program: Path, cells: int, runs: int) -> None:
    theirs, ours = zip(*((by_baseline(program, cells), in_this_process(cells)) for _ in range(runs)), strict=True)
    if theirs[0][0] != ours[0][0]:
        raise SystemExit(f"the baseline counts {theirs[0][0]:,} pieces, and holey {ours[0][0]:,}")
    rows, times = [(f"{cells} cells", "pieces", "survivors", "CPU seconds")], []
    for name, results in (("baseline", theirs), ("holey", ours)):
        pieces, survivors, _ = results[0]
        times.append(median(seconds for _, _, seconds in results))
        rows.append((name, f"{pieces:,}", f"{survivors:,}", f"{times[-1]:.2f}"))
    print(f"{columns(rows)}\nholey is {times[0] / times[1]:.2f} times as fast\n", flush=True)


def scale(cells: int, runs: int) -> None:
    with Pool(1) as one, Pool(2) as two:
        for pool, workers in ((one, 1), (two, 2)):
            on_workers(WARMING_CELLS, pool)
            while pool.slots() < workers:
                on_workers(WARMING_CELLS, pool)
            on_workers(WARMING_CELLS, pool)
        times = [(on_workers(cells, one), on_workers(cells, two)) for _ in range(runs)]
    alone, together = map(median, zip(*times, strict=True))
    print(
        f"{cells} cells: {alone:.1f} s on one worker and {together:.1f} s on two, {alone / together:.2f} times as fast"
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"the driver had at most {peak >> 20} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("baseline", type=Path, nargs="?", help="without it, only the second part is run")
    parser.add_argument("--cells", type=int, default=15, help="of the class that the baseline sieves too")
    parser.add_argument("--scaling-cells", type=int, default=18, help="of the class for one worker against two")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--no-scaling", action="store_true", help="leave out the second part")
    args = parser.parse_args()
    if args.baseline and not args.baseline.is_file():
        parser.error(f"there is no program {args.baseline}")
    warm_up()
    if args.baseline:
        race(args.baseline, args.cells, args.runs)
    if not args.no_scaling:
        scale(args.scaling_cells, args.runs)


if __name__ == "__main__":
    main()
