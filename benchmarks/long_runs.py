"""Long runs on hard pieces: how fast the bound rises, how good its forecast is, and which rectangles are found.

    python -m benchmarks.long_runs bounds [--half apart] [--pieces 4] [--sweep 60s]
    python -m benchmarks.long_runs rectangles --base CHECKOUT [--half apart] [--pieces 6] [--for 5m]

`bounds` takes open pieces. The bare sweep of each settles one width after another, for the time of `--sweep`. Two runs
then start from nothing on one worker, one with `--aim bound` and one with every aim, and stop at the same min side. All
times are CPU times of all processes together, checkpoints included, but without the start of Ray. Each width that the
first run settles is also forecast from the narrower ones.

`rectangles` takes open pieces, and as many whose rectangle is not proved minimal. This checkout and the other each run
them on all cores, for the same time, and both start from the other's published results.

The pieces are those of `hard_pieces.csv`. Tune only on the half `tune`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from itertools import count
from math import prod
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import psutil

from benchmarks.hard_pieces import HALVES, stored
from benchmarks.scaling import Silent
from holey_dist.bounds.forecast import CostCurve, width_costs
from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.campaign.cluster.pool import Pool
from holey_dist.campaign.config import RECHECK, Config
from holey_dist.campaign.loop.executor import Executor, ThisProcess
from holey_dist.campaign.run.start import prepare
from holey_dist.columns import columns
from holey_dist.engines import table
from holey_dist.engines.engine import Finished, PastLimit, Turn
from holey_dist.engines.sweep.automaton.engine import past_limits
from holey_dist.engines.sweep.automaton.sides import SideSearch
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import duration
from holey_dist.questions.aims import AIMS, BOUND
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.region import Tiles
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.ledger.snapshot import read_snapshot
from holey_dist.storage.store import Store

GIVE_UP = 8  # a run is stopped once it has taken this many times as long as the bare sweep
# A piece is left out if the widths that its bare sweep settles take less than this fraction of the `--sweep` time.
LEAST_USED = 1 / 3
FORECAST_FROM = 0.3  # a forecast is reported only if it, or the real cost, is at least this many seconds
FORECAST_FACTOR = 3


class Swept(NamedTuple):
    side: int  # every width up to this is excluded
    seconds: float


class Forecast(NamedTuple):
    piece: Piece
    width: int
    expected: float
    seconds: float


def bare_sweep(piece: Piece, seconds: float) -> Swept:
    """The min side that the sweep alone reaches in this time, and the time at which it has reached it.

    Each width is one call of the search, which lays row after row and saves nothing. The sweep ends early at a row that
    is so large that it would have to be split.
    """
    began = time.process_time()
    reached = Swept(0, 0.0)
    with suppress(PastLimit):
        for width in range(1, MAX_SIDE + 1):
            result = SideSearch(Tiles.of(piece), width).run(Turn(began + seconds - time.process_time()))
            if result != Finished():
                break
            reached = Swept(width, time.process_time() - began)
    return reached


def _cpu_seconds() -> float:
    """The CPU time of this process, and of all the processes that it has started."""
    total, this = 0.0, psutil.Process()
    for process in (this, *this.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            times = process.cpu_times()
            total += times.user + times.system + times.children_user + times.children_system
    return total


def run_to(config: Config, swept: Swept, executor: Executor, parent: Path) -> tuple[Knowledge, float]:
    """Run a job of one piece until it reaches the bare sweep's min side. Returns what it knows, and its CPU time."""
    with tempfile.TemporaryDirectory(dir=parent) as folder, Ledger(Store.of(folder), config.memory) as ledger:
        scheduler = prepare(ledger, config, [], Silent())
        (knowledge,) = scheduler.planner.knowledge_of.values()
        began = _cpu_seconds()

        def has_ended() -> bool:
            return knowledge.min_side_above >= swept.side or knowledge.status != "unknown"

        scheduler.run(executor, scheduler.clock() + GIVE_UP * swept.seconds, has_ended)
        seconds = _cpu_seconds() - began
    if executor.remote:  # wait until the worker has ended its last task, which the next run must not pay for
        ticket = executor.submit(int)
        while ticket not in dict(executor.wait(1.0)):
            pass
    return knowledge, seconds


def forecasts(knowledge: Knowledge) -> Iterator[Forecast]:
    """For each width, its real cost and the cost that is forecast from the narrower widths."""
    costs = {width: fact.seconds for width, fact in width_costs(knowledge).items()}
    for width, seconds in costs.items():
        curve = CostCurve.fitted({narrower: costs[narrower] for narrower in costs if narrower < width}, width)
        if curve and max(seconds, curve.seconds(width)) >= FORECAST_FROM:
            yield Forecast(knowledge.piece, width, curve.seconds(width), seconds)


def _sweepable(args: argparse.Namespace) -> Iterator[tuple[Piece, Swept]]:
    """The pieces to measure, each with the result of its bare sweep.

    A piece is left out, with a message, if its sweep settles its last width too early to be a useful baseline.
    """
    measured = count(1)
    for piece in args.piece or stored("open", args.half):
        swept = Swept(0, 0.0) if past_limits(piece, "side") else bare_sweep(piece, args.sweep)
        if swept.seconds < LEAST_USED * args.sweep:
            print(f"{piece} is left out: its bare sweep ends at {swept.side}, after {swept.seconds:.1f} s", flush=True)
            continue
        yield piece, swept
        if next(measured) == args.pieces:
            return


def bounds(args: argparse.Namespace) -> None:
    table.warm_up()
    kinds = {"bound": [BOUND]} if args.only_bound else {"bound": [BOUND], "default": []}
    ratios: dict[str, list[float]] = {name: [] for name in kinds}
    foretold: list[Forecast] = []
    with ExitStack() as stack:
        executor = ThisProcess() if args.in_process else stack.enter_context(Pool(1))
        # The worker loads its kernels in its first task.
        run_to(Config("warm", (Piece.named("1111/0100"),)), Swept(MAX_SIDE, 60.0), executor, args.folder)
        for piece, swept in _sweepable(args):
            words = [f"{piece}: the bare sweep reaches min side > {swept.side} in {swept.seconds:.1f} s"]
            for name, aims in kinds.items():
                config = Config("long-run", (piece,), recheck=RECHECK).with_aims(aims)
                knowledge, seconds = run_to(config, swept, executor, args.folder)
                ratios[name].append(seconds / swept.seconds)
                short = f", and has only {knowledge.min_side_above}" if knowledge.min_side_above < swept.side else ""
                words.append(f"{name} takes {seconds:.1f} s, or {ratios[name][-1]:.2f} times that{short}")
                if aims:
                    foretold += forecasts(knowledge)
            print("; ".join(words), flush=True)
    lines = [("piece", "width", "forecast s", "real s")]
    lines += [(str(one.piece), str(one.width), f"{one.expected:.2f}", f"{one.seconds:.2f}") for one in foretold]
    print(f"\n{columns(lines, right_aligned=(1, 2, 3))}")
    near = sum(1 / FORECAST_FACTOR <= one.expected / one.seconds <= FORECAST_FACTOR for one in foretold)
    print(f"\nforecasts within a factor of {FORECAST_FACTOR}: {near} of {len(foretold)}")
    for name, values in ratios.items():
        if values:
            print(f"{name}: {geometric_mean(values):.2f} times the bare sweep in the geometric mean, at worst", end=" ")
            print(f"{max(values):.2f}")


def after_a_run(checkout: Path, pieces: Sequence[Piece], options: Sequence[str]) -> dict[Piece, Knowledge]:
    """What a checkout knows after `holey run` with these options."""
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
    python = [sys.executable, "-P"]
    subprocess.run([*python, "-c", "import holey_dist.engines.table as t; t.warm_up()"], env=environment, check=True)
    with tempfile.TemporaryDirectory() as parent:
        job, folder = Path(parent, "job.yaml"), f"{parent}/run"
        job.write_text(f"pieces: [{', '.join(map(str, pieces))}]")
        command = [*python, "-m", "holey_dist", "run", str(job), "--out", folder, *options]
        run = subprocess.run(command, env=environment, capture_output=True, text=True)
        if run.returncode:
            raise SystemExit(f"the run of {checkout} has failed:\n{run.stderr[-1000:]}")
        return {piece: Knowledge(piece) for piece in pieces} | knowledge_of(read_snapshot(Store.of(folder)).facts)


def _area(knowledge: Knowledge) -> int:
    return prod(knowledge.best.size or ()) if knowledge.best else 0


def _result(knowledge: Knowledge) -> str:
    if knowledge.best and knowledge.best.size:
        return "{}x{}".format(*sorted(knowledge.best.size)) + (", minimal" if knowledge.minimal else "")
    return "impossible" if knowledge.refutation else f"min side > {knowledge.min_side_above}"


def rectangles(args: argparse.Namespace) -> None:
    pieces = args.piece or stored("open", args.half, args.pieces) + stored("tiled", args.half, args.pieces)
    options = ["--for", str(args.seconds), "--known", str(args.base.resolve() / "results")]
    base = after_a_run(args.base, pieces, options)
    ours = after_a_run(Path(__file__).parents[1], pieces, options + [f"--aim={aim}" for aim in args.aim])
    print(columns([("piece", "base", "ours"), *((str(one), _result(base[one]), _result(ours[one])) for one in pieces)]))
    if ratios := [_area(ours[one]) / _area(base[one]) for one in pieces if ours[one].best and base[one].best]:
        print(f"\nOf {len(ratios)} pieces that both tile, our areas are {geometric_mean(ratios):.3f} times the base's.")
    for name, known in (("the base", base), ("we", ours)):
        settled = sum(knowledge.status != "unknown" for knowledge in known.values())
        minimal = sum(knowledge.minimal for knowledge in known.values())
        print(f"{name}: {settled} of {len(pieces)} pieces settled, {minimal} minima proved")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parts = parser.add_subparsers(required=True)
    of_bounds, of_rectangles = parts.add_parser("bounds"), parts.add_parser("rectangles")
    for part, measure, pieces in ((of_bounds, bounds, 4), (of_rectangles, rectangles, 6)):
        part.set_defaults(measure=measure)
        part.add_argument("--half", choices=HALVES, default="apart")
        part.add_argument("--pieces", type=int, default=pieces, help="how many pieces to take from each group")
        part.add_argument("--piece", type=Piece.named, action="append", help="take this piece instead; may be repeated")
    of_bounds.add_argument("--sweep", type=duration, default=60.0, metavar="TIME", help="the time of each bare sweep")
    of_bounds.add_argument("--only-bound", action="store_true", help="leave out the run with every aim")
    of_bounds.add_argument("--in-process", action="store_true", help="run the tasks in this process, without Ray")
    of_bounds.add_argument("--folder", type=Path, default=Path(), help="where run folders go; /tmp may not be a disk")
    of_rectangles.add_argument("--base", type=Path, required=True, metavar="CHECKOUT")
    of_rectangles.add_argument("--for", dest="seconds", type=duration, default=300.0, metavar="TIME")
    of_rectangles.add_argument("--aim", choices=AIMS, action="append", default=[], help="an aim for our run only")
    args = parser.parse_args()
    args.measure(args)


if __name__ == "__main__":
    main()
