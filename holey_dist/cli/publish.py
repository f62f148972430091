"""`holey publish`: write runs into a folder that others can read and check."""

import argparse
from collections import Counter

from holey_dist.cli.output import say
from holey_dist.cli.values import duration


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", metavar="RUN", nargs="+", help="a run folder, a table of facts, a certificate, or a folder of those"
    )
    parser.add_argument("--out", metavar="DIR", required=True, help="the folder to write, or to add to")
    parser.add_argument(
        "--for",
        dest="seconds",
        metavar="TIME",
        type=duration,
        default=600,
        help="the most time to spend on certificates that the runs lack; default: 10m",
    )
    parser.add_argument(
        "--certified", action="store_true", help="leave a piece open if its impossibility has no certificate"
    )
    parser.epilog = """DIR gets certificates/, facts.parquet, table.md, table.csv, index.html and published.json.

examples:
  holey publish results/runs/paper --out results/paper"""


def execute(args: argparse.Namespace) -> int:
    from holey_dist.publishing.publish import publish
    from holey_dist.report.entries import Entry
    from holey_dist.storage.reader import Reader
    from holey_dist.storage.store import Store

    folder = Store.of(args.out)
    found = Reader(certifying=True).read(args.paths).sound()
    say(found.on_trust())
    claims = publish(found, folder, args.seconds, say, args.certified).claims
    other = {piece for piece, knowledge in found.knowledge_of.items() if not Entry(knowledge).rectangular}
    statuses = Counter(claim.status for piece, claim in claims.items() if piece not in other)
    parts = [f"{statuses[status]} {status}" for status in ("solved", "impossible", "unknown") if statuses or not other]
    tally = ", ".join(parts + [f"{len(other)} with answers beyond rectangles"] * bool(other))
    print(f"Published in {folder.label}: {tally}; certificates: {sum(len(claim.files) for claim in claims.values())}.")
    if bare := [str(piece) for piece, claim in claims.items() if claim.status == "impossible" and not claim.certified]:
        print(f"Impossible by search alone, with no certificate: {' '.join(bare)}")
    return 0
