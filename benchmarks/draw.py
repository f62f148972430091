"""Draw the fresh half of the suite: random pieces, each with the first size that keeps the peer busy for a while.

    python -m benchmarks.draw --trec PATH > benchmarks/fresh.csv

holey's own time plays no part in the choice. The peers' times vary, so a second draw may choose other sizes. The
benchmarks therefore use the draw that is stored in benchmarks/fresh.csv. Each group of questions has its own random
numbers, so `--only GROUP` draws the same pieces for that group as a whole draw does.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, filterfalse, islice
from pathlib import Path
from random import Random

from benchmarks import kissat, trec
from benchmarks.clock import Timing, measure
from benchmarks.suite import SEEN
from holey_dist.campaign.in_process import search
from holey_dist.engines import table
from holey_dist.engines.table import inquiry_for
from holey_dist.errors import Failure
from holey_dist.pieces.cells import extent
from holey_dist.pieces.classes import holes
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.sets import set_of
from holey_dist.questions.question import Question

UNSEEN_CLASSES = ((5, 3), (6, 1), (6, 2), (7, 1))  # no search for rectangles was tuned on any of them
BOARDS = ("rect {0}x{1}", "start {0}x20", "rect {0}x{0} quarter", "corner {0}", "rect {0}x{1} half")
CORNERS_AND_RECTANGLES = ("corner {0}", "rect {0}x{1}")
SIDES = (12, 14, 16, 18, 21, 24, 28, 32, 36, 42, 48)
KISSAT_SECONDS, TREC_SECONDS = (1, 10), (0.2, 10)
TREC_WIDTHS = range(8, 41)
# The numbers of questions to draw: SMALL for the group "small", LARGE for each of "connected" and "disconnected", and
# WIDTHS for each of trec's two answers, yes and no.
SMALL, LARGE, WIDTHS = 15, 4, 6
LARGER, SETS = 8, 6

Drawn = tuple[Piece, str]


def pieces(random: Random, classes: list[tuple[int, int]]) -> Iterator[Piece]:
    """Random pieces of these classes, without repeats, and without the pieces that have been seen in tuning."""
    seen = {case.piece for case in SEEN}
    while True:
        n, k = random.choice(classes)
        cells = [(0, 0)]
        while len(cells) < n + k:
            (row, column), (down, right) = random.choice(cells), random.choice(((0, 1), (1, 0), (0, -1), (-1, 0)))
            if (row + down, column + right) not in cells:
                cells.append((row + down, column + right))
        piece = Piece.of(random.sample(cells, n))
        if piece not in seen and min(extent(piece.orientations[0])) > 1 and piece.span <= 8 and holes(piece) == k:
            seen.add(piece)
            yield piece


def covers_a_corner(piece: Piece) -> bool:
    """Whether a quick search fails to refute a corner of depth 12.

    A piece that covers no corner makes a poor benchmark, since most of its searches end within a few copies.
    """
    fact = search(inquiry_for(piece, Question("corner", (12,)), "dfs"), 0.2)
    return fact is None or fact.answer


def pairs(drawn: Iterator[Piece]) -> Iterator[Piece]:
    """Sets of two pieces that cover a corner only together."""
    helpless = filterfalse(covers_a_corner, drawn)
    yield from filter(covers_a_corner, map(set_of, zip(helpless, helpless, strict=False)))


def _first_within(seconds: tuple[float, float], timings: Iterator[tuple[str, Timing]]) -> tuple[str, Timing] | None:
    slow = next(((text, timing) for text, timing in timings if timing.seconds >= seconds[0]), None)
    return slow if slow and slow[1].answer is not None else None


def _kissat_timings(piece: Piece, board: str) -> Iterator[tuple[str, Timing]]:
    unit = piece.unit * (4 if "quarter" in board else 2 if "half" in board else 1)
    for side in SIDES:
        if "quarter" in board:
            side = next(one for one in range(side, side + unit) if one * one % unit == 0)
        text = board.format(side, next(other for other in range(side, side + unit) if side * other % unit == 0))
        timing = measure(partial(kissat.prepare, piece, Question.from_text(text), 0), KISSAT_SECONDS[1])
        yield text, timing
        # kissat finds this piece easy. A larger board would be slow only because its formula is large.
        if side >= 24 and timing.seconds < KISSAT_SECONDS[0] / 50:
            return


def boards(drawn: Iterator[Piece], kinds: tuple[str, ...] = BOARDS) -> Iterator[Drawn]:
    """Pieces, each with a board that keeps kissat busy for a while. The kinds of board take turns."""
    for board in cycle(kinds):
        for piece in islice(drawn, 40):
            if found := _first_within(KISSAT_SECONDS, _kissat_timings(piece, board)):
                yield piece, found[0]
                break


def widths(drawn: Iterator[Piece], time: Callable[[Piece, int, float], Timing]) -> Iterator[Drawn]:
    """Pieces, each with a width that keeps trec busy for a while. Half of the widths have a tiled rectangle."""
    answers: Counter[bool] = Counter()
    while min(answers[True], answers[False]) < WIDTHS:
        piece = next(drawn)
        timings = ((f"width {width}", time(piece, width, TREC_SECONDS[1])) for width in TREC_WIDTHS)
        try:
            found = _first_within(TREC_SECONDS, timings)
        except Failure:  # trec refuses the most symmetric pieces
            continue
        if found and answers[bool(found[1].answer)] < WIDTHS:
            answers[bool(found[1].answer)] += 1
            yield piece, found[0]


def groups(seed: int, program: Path) -> dict[str, Iterator[Drawn]]:
    def any_of(*classes: tuple[int, int]) -> Iterator[Piece]:
        return pieces(Random(f"{seed} {classes}"), list(classes))

    def of(*classes: tuple[int, int]) -> Iterator[Piece]:
        return filter(covers_a_corner, any_of(*classes))

    larger = of(*((n, k) for n in range(8, 15) for k in (0, 1)))
    return {
        "widths": widths(of(*((n, 0) for n in range(6, 11))), partial(trec.least_height, program)),
        "connected": islice(boards(of(*((n, 0) for n in range(8, 13)))), LARGE),
        "disconnected": islice(boards(of(*((n, k) for n in range(8, 13) for k in (1, 2)))), LARGE),
        "small": islice(boards(of(*UNSEEN_CLASSES)), SMALL),
        "larger": islice(boards(larger, CORNERS_AND_RECTANGLES), LARGER),
        "sets": islice(boards(pairs(any_of((7, 0), (8, 0), (5, 1), (6, 1), (7, 1)))), SETS),
    }


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.draw", description=__doc__)
    parser.add_argument("--trec", type=Path, metavar="PATH", required=True, help="a built trec")
    parser.add_argument("--seed", type=int, default=0, help="another seed gives questions to tune on")
    parser.add_argument("--only", choices=groups(0, Path()), action="append", help="only this group; may be repeated")
    args = parser.parse_args()
    table.warm_up()
    for name, group in groups(args.seed, args.trec).items():
        for piece, question in group if not args.only or name in args.only else ():
            print(f"{piece},{question}", flush=True)


if __name__ == "__main__":
    main()
