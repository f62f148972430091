"""`holey report`: runs and published results, merged into one table or page."""

import argparse
import io
import re
import sys
from functools import partial
from pathlib import Path

from holey_dist.bounds.knowledge import STATUSES
from holey_dist.cli.output import deliver
from holey_dist.cli.paths import add_paths
from holey_dist.collector import rare_collections
from holey_dist.errors import BadInput, say

# For each format, the endings of a file's name that select it.
FORMATS = {
    "table": (".txt",),
    "markdown": (".md", ".markdown"),
    "csv": (".csv",),
    "plain-csv": (),
    "json": (".json",),
    "latex": (".tex",),
    "latex-tables": (),
    "parquet": (".parquet",),
    "html": (".html", ".htm"),
    "index": (),
    "sizes": (),
    "totals": (),
    "bfile": (),
}
# Unless --format is given, these endings are refused, since the programs for such files could not open a report.
FOREIGN_ENDINGS = (".pdf", ".png", ".svg", ".xls", ".xlsx", ".ods", ".doc", ".docx", ".odt")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    parser.add_argument(
        "--format", type=str.lower, choices=FORMATS, help="default: what the ending of --output says, or else table"
    )
    parser.add_argument("--output", metavar="FILE", help="write to this file instead of standard output")
    parser.add_argument(
        "--class",
        dest="group",
        metavar="N,K",
        type=_class,
        help="show only the pieces of N cells that K more would connect; with a letter, as in n,0, a family of classes",
    )
    parser.add_argument("--only", choices=STATUSES, help="keep to the pieces with this status")
    parser.add_argument(
        "--table",
        dest="tables",
        action="append",
        default=[],
        metavar="NAME",
        type=str.lower,
        help="in LaTeX: only this table, such as solved-gallery, impossible-gallery or tilings; may be given again",
    )
    parser.epilog = """examples:
  holey report results/runs/unknown_pieces
  holey report results --output page.html
  holey report results --class 5,1
  holey report results --class n,0 --format bfile
  holey report results/paper --format latex-tables --table tilings --output tilings.tex
  holey report results/runs --format json"""


def _class(text: str) -> tuple[int | None, int | None]:
    """The numbers n and k. In a family, the letter stands in place of one of them, which is then None."""
    match = re.fullmatch(r"[(\[]?\s*(?:([0-9]{1,3})|n)\s*[, ]\s*(?:([0-9]{1,3})|k)\s*[)\]]?", text.strip().lower())
    if not match or not any(match.groups()):
        raise BadInput("a class is two numbers with a comma between them, such as 5,1; a family is such as n,0 or 3,k")
    n, k = (None if number is None else int(number) for number in match.groups())
    return n, k


@rare_collections()
def execute(args: argparse.Namespace) -> int:
    from holey_dist.report.entries import entries_of
    from holey_dist.report.family import Classes, b_file
    from holey_dist.report.table import arrow_table, render
    from holey_dist.report.totals import sieved_in
    from holey_dist.storage.reader import load

    ending = Path(args.output or "").suffix.lower()
    format = args.format or next((name for name, endings in FORMATS.items() if ending in endings), "table")
    if ending in FOREIGN_ENDINGS and not args.format:
        raise BadInput(f"a report cannot be a {ending} file; its formats are {', '.join(FORMATS)}")
    if format == "parquet" and args.output in (None, "-") and sys.stdout.isatty():
        raise BadInput("Parquet is not text: add --output FILE.parquet")
    if args.tables and format not in ("latex", "latex-tables"):
        raise BadInput("--table goes with --format latex or --format latex-tables")
    if format == "bfile" and None not in (args.group or ()):
        raise BadInput("a b-file needs a family of classes, such as --class n,0 or --class 3,k")
    if format == "bfile" and args.only == "unknown":
        raise BadInput("a b-file has only settled classes, so it counts the solved pieces or the impossible ones")
    found = load(*args.paths, without=args.without)
    say(found.on_trust())
    say(found.missing)
    rows = entries_of(found)
    if args.group:
        classes = Classes(*args.group)
        rows = [row for row in rows if classes.holds(row.group)]
        if not rows:
            raise BadInput(f"those paths hold no piece of class {classes}")
        if format == "bfile":
            terms = b_file(rows, classes, args.only or "solved")
            say(terms.ending)
            deliver(terms.text, args.output)
            return 0
    if args.only == "impossible" and (sieved := sieved_in(rows)):
        say(f"this leaves out the sieved pieces ({sieved:,}), which tile no rectangle but have no stored certificate")
    rows = [row for row in rows if args.only in (None, row.status)]
    if format == "parquet":
        from pyarrow.parquet import write_table

        file = io.BytesIO()
        write_table(arrow_table(rows), file)
        deliver(file.getvalue(), args.output)
        return 0
    if format == "index":
        from holey_dist.publishing.first_page import first_page

        is_whole = not (args.group or args.only or args.without)
        first_page(found, rows, args.output, is_whole, partial(deliver, output=args.output), say)
        return 0
    if args.tables:
        from holey_dist.report.latex.document import fragment, latex

        write = latex if format == "latex" else fragment
        deliver(write(rows, found.title, args.tables), args.output)
        return 0
    if format == "csv" and args.output:
        say("in this CSV each name begins with an apostrophe, for spreadsheets; --format plain-csv has none")
    text = render(rows, format, found.title)
    if format == "csv" and args.output and not text.isascii():
        text = "\ufeff" + text  # without this byte order mark, Excel would read the labels in the local code page
    deliver(text, args.output)
    return 0
