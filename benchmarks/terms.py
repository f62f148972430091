"""Compares the time to count the tilings of a width at every height up to TERMS with the time for that height alone.

Times are CPU seconds on one core.
"""

import sys
from functools import partial

from benchmarks.clock import measure
from holey_dist import solve
from holey_dist.engines import table

LIMIT, TERMS = 120, 256
CASES = [("domino", 4), ("domino", 10), ("domino", 14), ("L3", 6), ("L3", 12), ("101/010", 6), ("L4", 8)]
CASES += [("T4", 16), ("Y", 10), ("P", 10), ("1101", 9), ("L5+U+I5", 5)]


def _alone(name: str, width: int) -> int:
    return solve(name, f"rect {width}x{TERMS} count").count or 0


def _all(name: str, width: int) -> int:
    return (solve(name, f"width {width} count terms {TERMS}").terms or [0])[-1]


def main() -> int:
    table.warm_up()
    print(f"{'piece':<10}{'width':>6}{'alone':>9}{'all':>9}{'ratio':>8}")
    for case in CASES:
        alone, together = (measure(partial(partial, count, *case), LIMIT) for count in (_alone, _all))
        if len({alone.answer, together.answer} - {None}) > 1:
            print(f"{case}: the two counts differ", file=sys.stderr)
            return 1
        ratio = together.seconds / alone.seconds
        print(f"{case[0]:<10}{case[1]:>6}{alone.seconds:9.3f}{together.seconds:9.3f}{ratio:8.2f}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
