"""`holey pieces`: the pieces of a class."""

import argparse
import json
import shutil
import sys
from itertools import zip_longest

from holey_dist.pieces.classes import MAX_CLASS_CELLS, members
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import whole
from holey_dist.report.pictures.terminal import piece_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("n", metavar="N", type=whole, help="the number of visible cells")
    parser.add_argument(
        "k", metavar="K", type=whole, help=f"how many more would connect them; N + K is at most {MAX_CLASS_CELLS}"
    )
    parser.add_argument("--json", action="store_true", help="print a JSON list of names")
    parser.epilog = """A terminal gets pictures; a pipe gets one name a line.

examples:
  holey pieces 4 1
  holey pieces 5 0            the twelve pentominoes
  holey pieces 5 2 | wc -l"""


def execute(args: argparse.Namespace) -> int:
    pieces = members(args.n, args.k)
    if args.json:
        print(json.dumps([piece.name for piece in pieces]))
    elif sys.stdout.isatty():
        _print_gallery(pieces)
        print(f"Class ({args.n},{args.k}) has {len(pieces)} piece{'s' * (len(pieces) != 1)}.")
    else:
        sys.stdout.writelines(f"{piece}\n" for piece in pieces)
    return 0


def _print_gallery(pieces: list[Piece]) -> None:
    blocks = [[piece.name, *piece_text(piece).split("\n")] for piece in pieces]
    width = max((len(line) for block in blocks for line in block), default=0) + 3
    across = max(1, shutil.get_terminal_size().columns // width)
    for first in range(0, len(blocks), across):
        for lines in zip_longest(*blocks[first : first + across], fillvalue=""):
            print("".join(line.ljust(width) for line in lines).rstrip())
        print()
