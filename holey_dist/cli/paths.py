"""The arguments of the commands that read results."""

import argparse

from holey_dist.quantities import side_limit


def add_paths(parser: argparse.ArgumentParser) -> None:
    what = "a run folder or its URI, a table of facts, a certificate, a folder of those, or - for standard input"
    parser.add_argument("paths", metavar="PATH", nargs="+", help=what)
    add_without(parser)


def add_known(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--known",
        action="append",
        default=[],
        metavar="PATH",
        help="build on the results that are stored at this path; may be given again",
    )
    add_without(parser, "with --known: ")


def add_without(parser: argparse.ArgumentParser, when: str = "") -> None:
    parser.add_argument(
        "--without",
        action="append",
        default=[],
        metavar="METHOD",
        help=f"{when}ignore the claims that rest on this search method or engine, such as sweep. With METHOD@CODE, "
        "ignore only those from one release or one fingerprint of holey's code; may be given again",
    )


def add_up_to(parser: argparse.ArgumentParser, when: str) -> None:
    parser.add_argument(
        "--up-to",
        type=side_limit,
        metavar="SIDE",
        help=f"{when}consider only rectangles whose shorter side is at most SIDE. That is a length, such as 60, "
        "or a share of each piece's bound on that side, such as 90%%",
    )
