"""`holey solve`: one question about one piece, in this process."""

import argparse
import json
import sys

from holey_dist.answer import Answer
from holey_dist.api import ANY_SECONDS, solve
from holey_dist.cli.output import print_piece, print_tiling
from holey_dist.cli.values import add_piece, add_question, duration, read_piece, read_question
from holey_dist.engines.dispatch import ENGINES
from holey_dist.questions.question import ANY


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_piece(parser)
    add_question(parser, "With none: does the piece tile any rectangle, and which is the smallest?")
    parser.add_argument("--count", action="store_true", help="with --rect: count all its tilings")
    parser.add_argument("--engine", type=str.lower, choices=ENGINES, help="default: the one that suits the question")
    parser.add_argument(
        "--for",
        dest="seconds",
        metavar="TIME",
        type=duration,
        help=f"stop after 90s, 10m, 2h...; default: {ANY_SECONDS}s with no question, and no limit with one",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, which is a certificate if it holds a tiling")
    parser.epilog = """The answer is yes, no or undecided. Nothing is kept: `holey run` is for long searches.

examples:
  holey solve 1101
  holey solve '##.##'
  holey solve Y --rect 5x10
  holey solve L3 --rect 6x6 --count
  holey solve 1101/0101 --width 20 --for 30s
  holey solve oo-oo-o --json > answer.json"""


def execute(args: argparse.Namespace) -> int:
    piece, question = read_piece(args.piece), read_question(args, args.count)
    if not args.json:
        print_piece(piece)
        print(flush=True)
    if question == ANY and args.seconds is None and sys.stderr.isatty():
        print(f"Searching for up to {ANY_SECONDS} s; --for sets the time, and Ctrl-C stops.", file=sys.stderr)
    answer = solve(piece, question, engine=args.engine, seconds=args.seconds)
    _show(answer, args.json)
    return 0


def _show(answer: Answer, as_json: bool) -> None:
    if as_json:
        print(json.dumps(answer.to_json()))
        return
    print(answer)
    if answer.tiling:
        print()
        print_tiling(answer.piece, answer.tiling.copies)
