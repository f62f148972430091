"""`holey extend`: the paper's construction of a rectifiable piece that contains a given one."""

import argparse
import json

from holey_dist.certificates.file import to_json
from holey_dist.certificates.tiling import check_tiling
from holey_dist.cli.output import print_piece, print_tiling
from holey_dist.cli.values import add_piece, read_piece
from holey_dist.pieces.cells import extent
from holey_dist.pieces.parsing import single
from holey_dist.pieces.theorems import extend, extension_tiling
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_piece(parser)
    parser.add_argument("--json", action="store_true", help="print the new piece's tiling as a certificate")
    parser.epilog = """The new piece is the given one together with the gaps of its bounding box, which are
given a half turn and put next to that box. Two copies of the new piece tile a rectangle.

examples:
  holey extend 11011
  holey extend X --json | holey draw - --output extended.svg"""


def execute(args: argparse.Namespace) -> int:
    piece = single(read_piece(args.piece), "an extension")
    extended, copies = extend(piece), extension_tiling(piece)
    height, width = extent(copies[0] + copies[1])
    check_tiling(extended, height, width, copies)
    if args.json:
        fact = Fact(extended, Question("rect", (height, width)), True, "construction", copies)
        print(json.dumps(to_json(fact) | {"contains": piece.name}))
        return 0
    print_piece(piece)
    print()
    print_piece(extended, "It lies within the piece")
    print(f"\nTwo copies of that tile a {height}x{width} rectangle:")
    print_tiling(extended, copies)
    return 0
