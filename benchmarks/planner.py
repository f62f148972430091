"""Compare the planner with that of another checkout, by what each has reached after the same time.

    python -m benchmarks.planner --base CHECKOUT [--half fresh] [--for 2m]

Each checkout runs the same pieces from an empty folder, with real Ray on all cores. The start of Ray is not timed.
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from bisect import bisect_right
from contextlib import suppress
from pathlib import Path
from random import Random
from statistics import fmean
from typing import NamedTuple

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.columns import columns
from holey_dist.pieces.classes import members
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import duration
from holey_dist.storage.ledger.layout import NEWEST
from holey_dist.storage.ledger.manifest import Manifest
from holey_dist.storage.ledger.snapshot import read_snapshot
from holey_dist.storage.parquet import Damaged
from holey_dist.storage.store import Store

HALVES = ("tune", "report", "fresh")  # the first two have been seen in tuning
CLASSES = ((4, 4), (5, 3), (6, 2), (11, 0))  # the classes (n,k) from which the pieces are drawn
DRAWN = 100  # from each class, for each half
MARKS = 12


class Reached(NamedTuple):
    seconds: float
    settled: int
    minimal: int
    min_sides: dict[Piece, int]  # of the pieces that are open


def draw(half: str) -> list[Piece]:
    """The pieces of one half: a seeded sample from each class. No piece is in two halves."""
    drawn = []
    for n, k in CLASSES:
        pieces, random = sorted(members(n, k), key=str), Random(f"{n},{k}")
        seen = random.sample(pieces, 2 * DRAWN)
        fresh = random.sample(sorted(set(pieces) - set(seen), key=str), DRAWN)
        drawn += (seen[::2], seen[1::2], fresh)[HALVES.index(half)]
    return drawn


def history(checkout: Path, pieces: list[Piece], seconds: float) -> list[Reached]:
    """What a run had reached at each of its checkpoints."""
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
    python = [sys.executable, "-P"]
    subprocess.run([*python, "-c", "import holey_dist.engines.table as t; t.warm_up()"], env=environment, check=True)
    with tempfile.TemporaryDirectory() as parent:
        job, folder = Path(parent, "job.yaml"), Store.of(f"{parent}/run")
        job.write_text(f"pieces: [{', '.join(map(str, pieces))}]")
        command = [*python, "-m", "holey_dist", "run", str(job), "--out", folder.root]
        with open(log := Path(parent, "log"), "w") as output:
            run = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=output)
        # The clock starts when the run prints its first line of progress.
        while run.poll() is None and " worker" not in log.read_text():
            time.sleep(0.05)
        began, sizes = time.time(), {}
        while run.poll() is None and time.time() < began + seconds:
            time.sleep(0.5)
            with suppress(Damaged):
                manifest = Manifest.read(folder, NEWEST)
                sizes[max(manifest.time - began, 0)] = sum(manifest.files[f].rows for f in manifest.holding("facts"))
        run.terminate()
        if run.wait() not in (0, 128 + signal.SIGTERM):
            raise SystemExit(f"the run of {checkout} has failed:\n{log.read_text()[-1000:]}")
        facts = read_snapshot(folder).facts
    known, read, steps = {piece: Knowledge(piece) for piece in pieces}, 0, [Reached(0, 0, 0, {})]
    for moment, size in sizes.items():
        for fact in facts[read:size]:
            known[fact.piece].add(fact)
        read = size
        sides = {piece: one.min_side_above for piece, one in known.items() if one.status == "unknown"}
        steps.append(Reached(moment, len(known) - len(sides), sum(one.minimal for one in known.values()), sides))
    return steps


def at(steps: list[Reached], seconds: float) -> Reached:
    return steps[bisect_right([step.seconds for step in steps], seconds) - 1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--base", type=Path, required=True, metavar="CHECKOUT")
    parser.add_argument("--half", choices=HALVES, default="fresh")
    parser.add_argument("--for", dest="seconds", type=duration, default=120.0)
    args = parser.parse_args()
    pieces = draw(args.half)
    base, ours = (history(checkout, pieces, args.seconds) for checkout in (args.base, Path(__file__).parents[1]))
    both_open = base[-1].min_sides.keys() & ours[-1].min_sides.keys()
    rows = [("seconds", *(f"{who} {what}" for what in ("settled", "minimal", "min side") for who in ("base", "our")))]
    for mark in (args.seconds * number / MARKS for number in range(1, MARKS + 1)):
        pair = at(base, mark), at(ours, mark)
        sides = (f"{fmean([one.min_sides.get(piece, 0) for piece in both_open] or [0]):.1f}" for one in pair)
        rows.append((f"{mark:.0f}", *(str(one.settled) for one in pair), *(str(one.minimal) for one in pair), *sides))
    print(columns(rows))
    print(f"Of {len(pieces)} pieces. The min side is the mean over the {len(both_open)} that both leave open.")
    target = base[-1].settled
    times = [next((f"{step.seconds:.0f} s" for step in run if step.settled >= target), "never") for run in (base, ours)]
    print(f"The base ends with {target} settled, which it reached after {times[0]}. We did after {times[1]}.")


if __name__ == "__main__":
    main()
