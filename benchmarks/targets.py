"""Time enlarged copies, shared figures, sets and the plane beside other programs.

Times are CPU seconds on one core. The peer is kissat for an enlarged copy and for the figure that a pair shares. It is
xcover for a set in which each piece is used once. For the plane, it is the program that is given with --plane.
"""

import argparse
import resource
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from statistics import geometric_mean

from pysat.solvers import Kissat404

from benchmarks.clock import Timing, cpu_seconds, measure
from holey_dist import parse, solve
from holey_dist.campaign import in_process
from holey_dist.engines import table
from holey_dist.engines.search.sat.cnf import Clause, Formula
from holey_dist.engines.search.sat.overlay import OverlayFormula
from holey_dist.engines.table import inquiry_for
from holey_dist.pieces.boxes import boxes_within, piece_at
from holey_dist.pieces.cells import normalised
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.plane import CENSUS
from holey_dist.questions.question import Question
from holey_dist.questions.spelling import parse_question

LIMIT = 60
# The cases in SCALES and PAIRS were chosen by kissat's time alone. kissat takes over 0.3 s on each.
SCALES = [("11111/01000", 10), ("1111/0100", 10), ("11111/01100", 10), ("1101/0101", 12), ("1110/1001", 12)]
SCALES += [("11000/01101", 12), ("1101/0100/0100", 15), ("110/001/001", 18), ("111/110/010", 12), ("11011/01000", 10)]
PAIRS = [pair.split() for pair in ("F V", "F Y", "I5 U", "L5 N", "L5 U", "N V", "N Y", "T5 U", "U V", "U Y")]
SQUARE = 14  # the side of the square in which kissat seeks a shared figure. Our search is given no size
BOX = 5, 8, 8

Race = tuple[str, str, Timing, Timing]  # the group, the case, the peer's timing and our timing


def load_kissat(clauses: Callable[[], Iterator[Clause]]) -> Callable[[], int]:
    solver = Kissat404()
    for clause in clauses():
        solver.add_clause(list(clause))
    return solver.solve


def _scale(name: str, scale: int) -> Race:
    piece, question = parse(name), Question("scale", (scale,))
    peer = measure(partial(load_kissat, Formula(piece, question).clauses), LIMIT)
    return "scale", f"{name} {scale}", peer, measure(lambda: lambda: solve(piece, question).answer == "yes", LIMIT)


def _pair(name: str, other: str) -> Race:
    """Race to find a figure that both pieces tile. Each side stops at the first figure that it finds."""

    def stop(fact: Fact) -> None:
        if fact.copies:
            raise InterruptedError

    def ours() -> int:
        try:
            in_process.solve(parse(name), parse_question(f"compatible {other}"), learnt=stop)
        except InterruptedError:
            return True
        return False

    peer = measure(partial(load_kissat, OverlayFormula(parse(name), parse(other), SQUARE, None).clauses), LIMIT)
    return "pair", f"{name} {other}", peer, measure(lambda: ours, LIMIT)


def _one_of_each() -> Race:
    from xcover import algorithm_c
    from xcover.solvers import input_as_arrays

    pieces, question = parse("pentominoes once"), Question("rect", (10, 6), count=True)
    item = {shape: 60 + number for number, piece in enumerate(pieces.members) for shape in piece.orientations}
    options = [[*(6 * r + c for r, c in copy), item[normalised(copy)]] for copy in Formula(pieces, question).copies]
    problem = input_as_arrays(options, primary=list(range(72)), secondary=[])
    next(algorithm_c(*input_as_arrays([[0]], primary=[0], secondary=[])))  # numba's first call is slow
    peer = measure(lambda: lambda: sum(1 for _ in algorithm_c(*problem)), LIMIT)
    return "once", "pentominoes 6x10", peer, measure(lambda: lambda: solve(pieces, question).count or 0, LIMIT)


def _plane(command: str) -> Race:
    """Race to decide which pieces of a box tile the plane.

    The peer is given the names of the pieces. Our time includes listing the pieces, and checking the tables of periods.
    """
    boxes = boxes_within(*BOX)
    names = "".join(f"{piece_at(shape)}\n" for box in boxes for shape in box.shapes())
    before = cpu_seconds(resource.RUSAGE_CHILDREN)
    lines = subprocess.run(
        command, shell=True, input=names, text=True, capture_output=True, check=True
    ).stdout.splitlines()
    peer = Timing(sum(line.split()[1].isdigit() for line in lines), cpu_seconds(resource.RUSAGE_CHILDREN) - before)

    def ours() -> int:
        from holey_dist.bounds.findings.census import tally
        from holey_dist.bounds.knowledge import Knowledge

        total = tally(
            Knowledge(box, filter(None, [in_process.search(inquiry_for(box, CENSUS, "dfs"), LIMIT)])) for box in boxes
        )
        return total.by_copies.total() - len(total.resisting)

    return "plane", "{} cells in {}x{}".format(*BOX), peer, measure(lambda: ours, LIMIT)


def report(races: list[Callable[[], Race]]) -> int:
    """Run the races, and print the times and the ratio of each. Returns the exit code."""
    ratios: dict[str, list[float]] = {}
    for race in races:
        group, case, peer, ours = race()
        if len({peer.answer, ours.answer} - {None}) > 1:
            print(f"{case}: the peer answers {peer.answer}, and we answer {ours.answer}", file=sys.stderr)
            return 1
        ratios.setdefault(group, []).append(peer.seconds / ours.seconds)
        print(
            f"{group:<8}{case:<36}{ours.answer!s:>10}{peer.seconds:9.3f}{ours.seconds:9.3f}{ratios[group][-1]:9.2f}",
            flush=True,
        )
    for group, values in ratios.items():
        print(
            f"{group}: {geometric_mean(values):.1f} times as fast in the geometric mean, and {min(values):.2f} at worst"
        )
    return 0


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.targets", description=__doc__)
    parser.add_argument(
        "--plane", metavar="COMMAND", help="it reads a name a line, and prints each with its period's copies"
    )
    args = parser.parse_args()
    table.warm_up()
    races: list[Callable[[], Race]] = [
        *(partial(_scale, *case) for case in SCALES),
        *(partial(_pair, *case) for case in PAIRS),
        _one_of_each,
    ]
    return report(races + [partial(_plane, args.plane)] * bool(args.plane))


if __name__ == "__main__":
    sys.exit(main())
