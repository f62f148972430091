"""`holey report`: runs and published results, merged into one table or page."""

import argparse
import io
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from holey_dist.cli.output import check_destination, deliver, say
from holey_dist.errors import BadInput

if TYPE_CHECKING:
    from holey_dist.storage.reading import Reading

FORMATS = {
    "table": (".txt",),
    "markdown": (".md", ".markdown"),
    "csv": (".csv",),
    "plain-csv": (),
    "json": (".json",),
    "latex": (".tex",),
    "parquet": (".parquet",),
    "html": (".html", ".htm"),
    "index": (),
}
FOREIGN = (".pdf", ".png", ".svg", ".xls", ".xlsx", ".ods", ".doc", ".docx", ".odt")  # plain text would not open as one


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        metavar="PATH",
        nargs="+",
        help="a run folder or its URI, a table of facts, a certificate, or a folder of those",
    )
    parser.add_argument(
        "--format", type=str.lower, choices=FORMATS, help="default: what the ending of --output says, or else table"
    )
    parser.add_argument("--output", metavar="FILE", help="write to this file instead of standard output")
    parser.epilog = """examples:
  holey report results/runs/unknown_pieces
  holey report results --output page.html
  holey report results/runs --format json"""


def execute(args: argparse.Namespace) -> int:
    from holey_dist.report.table import arrow_table, render
    from holey_dist.storage.reader import load

    ending = Path(args.output or "").suffix.lower()
    format = args.format or next((name for name, endings in FORMATS.items() if ending in endings), "table")
    if ending in FOREIGN and not args.format:
        raise BadInput(f"a report cannot be a {ending} file; its formats are {', '.join(FORMATS)}")
    check_destination(args.output)
    if format == "parquet" and args.output in (None, "-") and sys.stdout.isatty():
        raise BadInput("Parquet is not text: add --output FILE.parquet")
    found = load(*args.paths)
    say(found.on_trust())
    if format == "parquet":
        from pyarrow.parquet import write_table

        file = io.BytesIO()
        write_table(arrow_table(found.facts, found.pieces, found.labels), file)
        deliver(file.getvalue(), args.output)
        return 0
    if format == "index":
        deliver(_index(found, args.output), args.output)
        return 0
    if format == "csv" and args.output:
        say("in this CSV each name begins with an apostrophe, for spreadsheets; --format plain-csv has none")
    text = render(found.facts, found.pieces, format, found.labels, found.title)
    if format == "csv" and args.output and not text.isascii():
        text = "\ufeff" + text  # without the mark, Excel reads a label in the local code page
    deliver(text, args.output)
    return 0


def _index(found: "Reading", output: str | None) -> str:
    """The links are relative to where the page will lie."""
    from holey_dist.report.entries import entries
    from holey_dist.report.page.index import Folder, index
    from holey_dist.storage.listing import Listing

    folders = []
    for home in found.homes:
        if home.kind == "published" and home.store.on_disk and (listing := Listing.read(home.store)):
            path = os.path.relpath(home.store.root, os.path.dirname(os.path.abspath(output or "-")))
            folders.append(Folder(path, listing.title, entries(home.facts, listing.claims)))
    if not folders:
        raise BadInput("an index lists published folders on this machine, and those paths hold none")
    return index(entries(found.facts, found.pieces), folders)
