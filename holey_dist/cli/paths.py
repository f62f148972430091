"""The arguments of the commands that read results."""

import argparse

from holey_dist.quantities import side_limit


def add_paths(parser: argparse.ArgumentParser) -> None:
    what = "a run folder or its URI, a table of facts, a certificate, a folder of those, or - for standard input"
    parser.add_argument("paths", metavar="PATH", nargs="+", help=what)
    add_without(parser)


def add_known(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--known", action="append", default=[], metavar="PATH", help="start from these facts; may be given again"
    )
    add_without(parser, "with --known: ")


def add_without(parser: argparse.ArgumentParser, when: str = "") -> None:
    parser.add_argument(
        "--without",
        action="append",
        default=[],
        metavar="METHOD",
        help=f"{when}set aside what rests on this method, or on METHOD@CODE; may be given again",
    )


def add_up_to(parser: argparse.ArgumentParser, when: str) -> None:
    parser.add_argument(
        "--up-to",
        type=side_limit,
        metavar="SIDE",
        help=f"{when}keep to rectangles whose shorter side is at most this, such as 60, or 90%% of a piece's min side",
    )
