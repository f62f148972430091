"""The prover of marching corners beside a baseline program, on the seven pieces of Dahlke's gun theorem.

    python -m benchmarks.marching BASELINE.py [--only PIECE]

The baseline is run as `python BASELINE.py PIECE ARM SEGMENTS WINDOW`, and must print a line that begins with
"impossible". It is told sizes that suffice. Our engine is told nothing but the piece, and its time includes choosing
the sizes and writing the certificate. Times are CPU seconds, after each program has started and loaded its libraries.
"""

import argparse
import json
import resource
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from benchmarks.clock import cpu_seconds, measure, median
from holey_dist.certificates.marching import check_marching
from holey_dist.engines.refute.marching.engine import MarchingProver
from holey_dist.engines.runner import Allowance, attempt
from holey_dist.engines.table import warm_up
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kinds.arguments import MARCHING
from holey_dist.questions.subproblem import Subproblem

# For the baseline: the longest side of a notch's box, the most straight runs in a notch, and the side of its window.
SIZES = {
    "111111/010000": (6, 4, 16),
    "111111/011000": (6, 4, 16),
    "1111111/0100000": (7, 4, 17),
    "1111111/0110000": (7, 4, 17),
    "11111111/01100000": (8, 2, 19),
    "111111/011100": (5, 4, 15),
    "111111/011010": (6, 4, 15),
}
LIMIT = 120.0
REPEATS = 3  # our engine is timed this many times, because its times are short and therefore noisy
ROW = "{:<20}{:>10}{:>10}{:>8}"


def evidence_for(name: str) -> str | None:
    return attempt(MarchingProver(), Piece.named(name), MARCHING, Subproblem(), Allowance(LIMIT)).evidence


def prepared(name: str) -> Callable[[], bool]:
    return lambda: evidence_for(name) is not None


def our_seconds(name: str) -> float:
    timing = median([measure(partial(prepared, name), LIMIT) for _ in range(REPEATS)])
    if not timing.answer:
        raise SystemExit(f"{name}: the engine has found no proof")
    check_marching(Piece.named(name), json.loads(evidence_for(name) or "{}"))
    return timing.seconds


def run_python(*arguments: str) -> tuple[str, float]:
    """What a Python program prints, and its CPU seconds."""
    before = cpu_seconds(resource.RUSAGE_CHILDREN)
    ended = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=False)
    return ended.stdout + ended.stderr, cpu_seconds(resource.RUSAGE_CHILDREN) - before


def baseline_seconds(program: Path, name: str) -> float:
    _, starting = run_python("-c", "import pysat.solvers")
    output, seconds = run_python(str(program), name, *map(str, SIZES[name]))
    if not output.startswith("impossible"):
        raise SystemExit(f"{name}: the baseline has found no proof: {output[-200:].strip()}")
    return seconds - starting


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("baseline", type=Path)
    parser.add_argument("--only", metavar="PIECE", action="append", choices=SIZES, help="may be repeated")
    args = parser.parse_args()
    warm_up([MarchingProver()])
    print(ROW.format("piece", "baseline", "holey", "ratio"))
    ratios = []
    for name in args.only or SIZES:
        theirs, ours = baseline_seconds(args.baseline, name), our_seconds(name)
        ratios.append(theirs / ours)
        print(ROW.format(name, f"{theirs:.1f}", f"{ours:.3f}", f"{ratios[-1]:.0f}"), flush=True)
    print(ROW.format("geometric mean", "", "", f"{geometric_mean(ratios):.0f}"))


if __name__ == "__main__":
    main()
