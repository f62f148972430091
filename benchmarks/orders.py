"""How long `holey solve PIECE` takes to reach the rectangles of large order in the solutions of Dahlke's trec.

    python -m benchmarks.orders [--limit 120]

Times are CPU seconds on one core. The search is told nothing but the piece.
"""

import argparse
from contextlib import suppress
from functools import partial
from math import prod

from benchmarks.clock import measure
from holey_dist.campaign import in_process
from holey_dist.engines.table import warm_up
from holey_dist.pieces.sets import set_named
from holey_dist.questions.fact import Fact

RECTANGLES = {
    "1111/1111/0100/0100": (30, 32),
    "11111/11100/11100": (54, 55),
    "111111/111100/111100": (66, 84),
    "111111/111100/001100": (45, 48),
    "111111110/111111111/100000000": (78, 108),
    "1110/1011+1110/0111": (36, 43),
}


class Reached(Exception):
    pass


def reach(name: str, area: int) -> bool:
    def learnt(fact: Fact) -> None:
        if fact.size and prod(fact.size) <= area:
            raise Reached

    with suppress(Reached):
        in_process.solve(set_named(name), learnt=learnt)
        raise SystemExit(f"{name}: the search has ended without such a rectangle")
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--limit", type=float, default=120)
    limit = parser.parse_args().limit
    warm_up()
    for name, size in RECTANGLES.items():
        timing = measure(partial(partial, reach, name, prod(size)), limit)
        print(f"{name:<32}{'{}x{}'.format(*size):<8}", f"{timing.seconds:.1f}" if timing.answer else "miss", flush=True)


if __name__ == "__main__":
    main()
