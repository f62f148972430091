"""The second method for wide strips beside the first, on a seeded sample of wide starts.

    python -m benchmarks.second_method [--seed N] [--pieces N]

The pieces are drawn from those that the published tables leave open. Each start's width is chosen by the first method's
time alone. Both methods must get stuck at the same row, or both must cover the start. Times are CPU seconds.
"""

import argparse
import csv
import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from benchmarks.clock import Timing, measure
from holey_dist.engines.runner import Allowance, attempt
from holey_dist.engines.sweep.automaton import rows
from holey_dist.engines.sweep.automaton.engine import StartSweep
from holey_dist.engines.sweep.automaton.layer import layer_of
from holey_dist.engines.sweep.automaton.one_wall import MAX_MOVES
from holey_dist.engines.sweep.automaton.operations import UNLIMITED
from holey_dist.engines.sweep.automaton.words import floor
from holey_dist.engines.sweep.diagram.engine import DiagramSweep
from holey_dist.engines.table import warm_up
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem
from holey_dist.strategy.track import growing
from holey_dist.strategy.widths import deep_rows

RESULTS = Path(__file__).parent.parent / "results"
JOBS = ("paper", "unexplored")
# A start is in the sample if the first method takes between SHORTEST and LONGEST seconds on it.
SHORTEST, LONGEST = 0.5, 5.0
LIMIT = 20 * LONGEST  # for the second method
ROW = "{:<24}{:>10}{:>14}{:>10}{:>10}{:>8}"


def open_pieces() -> list[str]:
    names = set()
    for job in JOBS:
        with open(RESULTS / job / "table.csv", newline="", encoding="utf-8") as file:
            names |= {row["piece"].lstrip("'") for row in csv.DictReader(file) if row["status"] == "unknown"}
    return sorted(names)


def first_method(piece: Piece, width: int) -> int:
    """The number of rows that can be covered, by the bare loop of the sweep, which never splits and never saves."""
    rows.MAX_EDGES = UNLIMITED
    layer, row = layer_of(Tiles.of(piece), MAX_MOVES), rows.Row(0, floor(width))
    while row.depth < deep_rows(width) and (following := rows.next_row(row, layer)):
        row = following
    return row.depth


def second_method(piece: Piece, width: int) -> int:
    """The number of rows that can be covered, by the whole engine of the second method."""
    question = Question("start", (width, deep_rows(width)))
    outcome = attempt(DiagramSweep(), piece, question, Subproblem(), Allowance(10 * LIMIT))
    assert not outcome.rest, "the search has been split"
    return outcome.progress or 0


def timed(method: Callable[[Piece, int], int], piece: Piece, width: int, limit: float) -> Timing:
    return measure(lambda: partial(method, piece, width), limit)


def wide_start(piece: Piece) -> tuple[int, Timing] | None:
    """Try wider and wider starts, until the first method takes at least SHORTEST seconds on one.

    Returns that width and its timing. Returns None if that start takes over LONGEST seconds, or if no start is so slow.
    """
    for width in growing(16, 1.08, MAX_SIDE):
        timing = timed(first_method, piece, width, LONGEST)
        if timing.seconds >= SHORTEST:
            return None if timing.answer is None else (width, timing)
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--pieces", type=int, default=12, help="the size of the sample")
    args = parser.parse_args()
    names = open_pieces()
    random.Random(args.seed).shuffle(names)
    warm_up([StartSweep(), DiagramSweep()])
    print(ROW.format("piece", "start", "rows covered", "sweep", "diagram", "ratio"))
    ratios: list[float] = []
    for name in names:
        piece = Piece.named(name)
        if not (start := wide_start(piece)):
            continue
        width, first = start
        second = timed(second_method, piece, width, LIMIT)
        if second.answer not in (None, first.answer):
            raise SystemExit(f"{name}, width {width}: the methods cover {first.answer} and {second.answer} rows")
        ratios.append(second.seconds / first.seconds)
        stopped = ">" if second.answer is None else ""
        times = f"{first.seconds:.2f}", f"{stopped}{second.seconds:.2f}", f"{stopped}{ratios[-1]:.2f}"
        print(ROW.format(name, f"{width}x{deep_rows(width)}", first.answer, *times), flush=True)
        if len(ratios) == args.pieces:
            break
    print(ROW.format("geometric mean", "", "", "", "", f"{geometric_mean(ratios):.2f}"))


if __name__ == "__main__":
    main()
