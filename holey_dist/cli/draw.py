"""`holey draw`: a piece, a tiling or an impossibility, in the terminal, as SVG or as PNG."""

import argparse
import os
import re
from pathlib import Path

from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import from_json
from holey_dist.cli.output import check_destination, deliver, identity, print_piece, print_tiling, say
from holey_dist.cli.values import add_piece, parse_from, read_input, read_piece
from holey_dist.engines.instant.answers import THEOREMS
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.picture import piece_svg
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.report.case_picture import cases_png, cases_svg, cases_text
from holey_dist.report.cases import cases
from holey_dist.report.svg import tiling_svg
from holey_dist.text import MAX_JSON_BYTES, decode, parse_json, read_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_piece(parser, "; or a certificate, as `holey solve --json` prints it")
    parser.add_argument("--output", metavar="FILE", help="write FILE.svg or FILE.png instead of drawing in text")
    parser.epilog = """In text, the cells of one copy bear one letter. In a picture, links join them.

examples:
  holey draw 1101/0101
  holey solve 101101 --rect 7x12 --json > tiling.json
  holey draw tiling.json --output tiling.svg
  holey solve Y --rect 5x10 --json | holey draw - --output y.png
  holey solve 1000/1101/0001 --frame 4 --json | holey draw -"""


def execute(args: argparse.Namespace) -> int:
    ending = Path(args.output or "").suffix.lower()
    if args.output is not None and ending not in (".svg", ".png"):
        raise BadInput(f"--output must end in .svg or .png, and {args.output} does not")
    check_destination(args.output)
    piece, fact = _subject(args.piece)
    copies, shown = fact and fact.copies, cases(fact) if fact else []
    if fact and not copies and not shown:
        say("the certificate holds no tiling and no cases to show, so this is only its piece")
    if ending == ".svg":
        svg = tiling_svg(piece, copies) if copies else cases_svg(piece, shown) if shown else piece_svg(piece.cells)
        deliver(svg + "\n", args.output)
    elif ending == ".png":
        from holey_dist.report.png import piece_png, tiling_png

        deliver(tiling_png(copies) if copies else cases_png(shown) if shown else piece_png(piece), args.output)
    size = "{}x{}".format(*fact.size) if fact and fact.size else ""
    if args.output:
        subject = f"a {size} tiling by " if size else "the cases that rule out " if shown else ""
        print(f"Wrote {args.output}: {subject}the piece {identity(piece)}")
        return 0
    print_piece(piece)
    if copies:
        print(f"\nA {size} rectangle, tiled by {len(copies)} cop{'y' if len(copies) == 1 else 'ies'}:")
        print_tiling(piece, copies)
    elif fact and fact.refutes and fact.evidence:
        print(f"\nImpossible: {THEOREMS.get(fact.theorem or '') or fact.question.kind.wording(fact.question, False)}.")
    if shown:
        print("Each letter is a copy; ! marks a wall that cannot end, and * a cell that no copy can cover.\n")
        print(cases_text(shown))
    return 0


def _subject(argument: str) -> tuple[Piece, Fact | None]:
    source = argument.removeprefix("file:")
    if argument == "-":
        source = "standard input"
        text = decode(read_input(MAX_JSON_BYTES), source, MAX_JSON_BYTES)
    elif os.path.exists(source) and not os.path.isdir(source):
        text = read_text(Path(source), MAX_JSON_BYTES)
    else:
        return read_piece(argument), None
    if not re.match(r'\s*\{\s*"', text):
        return read_piece(argument) if os.path.isfile(source) else parse_from(source, text), None
    record = parse_json(text, source)
    try:
        fact = from_json(record)
        check_fact(fact)
    except (BadInput, Failure) as error:
        raise type(error)(f"{source}: {error}") from None
    return fact.piece, fact
