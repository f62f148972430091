"""`holey pieces`: the pieces of a class, or of a box."""

import argparse
import json
import shutil
import sys
from collections.abc import Iterable
from itertools import zip_longest

from holey_dist.errors import BadInput
from holey_dist.pieces.boxes import boxes_within, piece_at
from holey_dist.pieces.classes import members
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import size, whole
from holey_dist.report.pictures.terminal import piece_text
from holey_dist.text import noun_for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("n", metavar="N", type=whole, help="the number of visible cells")
    parser.add_argument(
        "k",
        metavar="K",
        type=whole,
        nargs="?",
        help="the least number of further cells that would connect them",
    )
    parser.add_argument("--box", metavar="HxW", type=size, help="in place of K: list all the pieces that fit this box")
    parser.add_argument("--json", action="store_true", help="print a JSON list of names")
    parser.epilog = """A terminal gets pictures; a pipe gets one name a line.

examples:
  holey pieces 4 1
  holey pieces 5 0            the twelve pentominoes
  holey pieces 5 2 | wc -l
  holey pieces 5 --box 4x4    always one name a line"""


def execute(args: argparse.Namespace) -> int:
    if (args.k is None) == (args.box is None):
        raise BadInput("give either K, as in `holey pieces 4 1`, or a box, as in `holey pieces 5 --box 3x3`")
    if args.box:
        pieces: Iterable[Piece] = (piece_at(one) for box in boxes_within(args.n, *args.box) for one in box.shapes())
    else:
        pieces = members(args.n, args.k)
    if args.json:
        print(json.dumps([piece.name for piece in pieces]))
    elif sys.stdout.isatty() and not args.box:
        pieces = list(pieces)
        _print_gallery(pieces)
        print(f"Class ({args.n},{args.k}) has {len(pieces)} {noun_for(len(pieces), 'piece')}.")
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
