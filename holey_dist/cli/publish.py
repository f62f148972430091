"""`holey publish`: write runs into a folder that others can read and check."""

import argparse

from holey_dist.cli.paths import add_paths
from holey_dist.cli.values import duration
from holey_dist.errors import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    parser.add_argument("--out", metavar="DIR", required=True, help="the folder to write, or to add to")
    parser.add_argument(
        "--for",
        dest="seconds",
        metavar="TIME",
        type=duration,
        default=600,
        help="the most time to spend on writing the certificates that the runs lack, and on finding the least depth "
        "at which each proof of impossibility works; default: 10m",
    )
    parser.add_argument("--title", help="the title of the pages; default: the folder's title, or else the job's")
    parser.add_argument(
        "--archive",
        action="store_true",
        help="show only the hardest pieces, and put the others' certificates in one zip",
    )
    parser.add_argument(
        "--certified",
        action="store_true",
        help="if a search has found a piece impossible but there is no certificate, leave out even the note of that",
    )
    parser.epilog = """DIR gets certificates/, facts.parquet, table.md, table.csv, index.html and published.json.

examples:
  holey publish results/runs/paper --out results/paper"""


def execute(args: argparse.Namespace) -> int:
    from holey_dist.publishing.publish import publish_paths
    from holey_dist.report.entries import about_rectangles, missing_from, tally
    from holey_dist.report.totals import sieved_in
    from holey_dist.storage.store import Store

    rows = publish_paths(
        args.paths, args.out, args.seconds, say, args.certified, args.title, args.archive, args.without
    )
    rectangle_rows = about_rectangles(rows)
    parts = [f"{number} {status}" for status, number in tally(rectangle_rows).items()] if rectangle_rows else []
    sieved_classes = sum(bool(row.sieve) for row in rows)
    if sieved_classes:
        parts.append(f"{sieved_in(rows)} sieved")
    if others := len(rows) - len(rectangle_rows) - sieved_classes:
        parts.append(f"{others} with answers beyond rectangles")
    print(f"Published in {Store.of(args.out).label}: {', '.join(parts) or 'no pieces'}.")
    if missing := missing_from(rows):
        print(missing)
    if doubted := [str(row.piece) for row in rows if row.unproved]:
        print(f'Left open, since a search says "no" but no certificate does: {" ".join(doubted)}')
    if deep := sum(row.may_fail_sooner for row in rows):
        print(f"Proofs that are not known to have the least depth: {deep:,}. Publishing again goes on with them.")
    return 0
