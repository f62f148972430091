"""Time holey's engines beside other programs, and check that the answers agree.

The searches run one at a time, and their times are CPU seconds. The peer for a rectangle, a corner or a start is
kissat. For a count it is xcover, for a max side the paper's Algorithm 1, and for a width Dahlke's trec.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean

from benchmarks.clock import Timing
from benchmarks.races import Result, Rules, race
from benchmarks.suite import CASES, HALVES, PEERS
from holey_dist.engines import table
from holey_dist.errors import Failure

ROW = "{:<7}{:<36}{:<21}{:>10}  {:<7}{:>9}{:>10}{:>10}"


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--quick", action="store_true", help="the tuning half, one seed, and 5 s for the paper")
    parser.add_argument("--half", choices=HALVES, help="only this half of the suite")
    parser.add_argument("--only", choices=PEERS, action="append", help="only this kind of question; may be repeated")
    parser.add_argument("--trec", type=Path, metavar="PATH", help="a built trec; without it, widths are left out")
    args = parser.parse_args(argv)
    kinds = args.only or [kind for kind in PEERS if args.trec or kind != "width"]
    if "width" in kinds and not (args.trec and args.trec.is_file() and os.access(args.trec, os.X_OK)):
        parser.error("widths need --trec with the path of a built trec")
    if "count" in kinds and not find_spec("xcover"):
        parser.error("counts need xcover: pip install xcover")
    half = args.half or ("tune" if args.quick else None)
    rules = Rules(1, 30, 5, args.trec) if args.quick else Rules(5, 120, 60, args.trec)

    table.warm_up()
    print(ROW.format("half", "piece", "question", "answer", "peer", "peer s", "ours s", "ratio"))
    results = []
    for case in CASES:
        if case.kind in kinds and half in (None, case.half):
            try:
                results.append(race(case, rules))
            except Failure as failure:
                print(failure, file=sys.stderr)
                return 1
            print(_row(results[-1]), flush=True)
    print(f"\n{_summary(results)}")
    return 0


def _row(result: Result) -> str:
    def seconds(timing: Timing) -> str:
        return f"{timing.seconds:.3f}" if timing.answer is not None else f">{timing.seconds:.0f}"

    case = result.case
    answer = result.peer.answer if result.ours.answer is None else result.ours.answer
    if answer is None or isinstance(answer, bool):
        shown = {None: "?", True: "yes", False: "no"}[answer]
    else:
        shown = str(answer) if answer < 10**9 else f"{answer:.3g}"
    times = seconds(result.peer), seconds(result.ours), f"{result.ratio:,.2f}"
    return ROW.format(case.half, case.piece.name, str(result.question), shown, PEERS[case.kind], *times)


def _groups(result: Result) -> list[str]:
    """The summary's groups in which a result counts: that of its peer and, for kissat, that of its sort of piece."""
    peer, piece = PEERS[result.case.kind], result.case.piece
    sort = "sets" if piece.members != (piece,) else "over 7 cells" if piece.n > 7 else "up to 7 cells"
    return [peer, f"{peer}, {sort}"] if peer == "kissat" else [peer]


def _summary(results: list[Result]) -> str:
    lines = [f"{'peer':<22}{'half':<8}{'questions':>9}{'geometric mean':>16}{'worst':>12}"]
    for peer in sorted({group for result in results for group in _groups(result)}):
        for half in HALVES:
            if ratios := [r.ratio for r in results if peer in _groups(r) and r.case.half == half]:
                lines.append(
                    f"{peer:<22}{half:<8}{len(ratios):>9}{geometric_mean(ratios):>16,.2f}{min(ratios):>12,.2f}"
                )
    if any(None in (result.peer.answer, result.ours.answer) for result in results):
        lines.append("A search marked > was stopped. It counts at its limit, and its answer is unchecked.")
    return "\n".join(lines)


if __name__ == "__main__":
    sys.exit(main())
