"""Arguments that several commands take: pieces, questions, sizes and times."""

import argparse
import os
import re
import sys
from functools import partial
from pathlib import Path

from holey_dist.errors import BadInput
from holey_dist.pieces.doubts import doubts
from holey_dist.pieces.lists import MAX_LIST_BYTES, parse_all
from holey_dist.pieces.notation import MAX_PIECE_BYTES, parse
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import duration, size, whole
from holey_dist.questions.kinds.rectangles import ANY, RECT, SYMMETRIES
from holey_dist.questions.question import Question
from holey_dist.questions.spelling import askable, question_of
from holey_dist.text import decode, read_text

__all__ = ["add_piece", "add_question", "duration", "read_piece", "read_pieces", "read_question", "size", "whole"]

FILE_NAME = re.compile(r"\.(?![xo]+$)[a-z]+$")  # an ending such as .txt, which no art has


def add_piece(parser: argparse.ArgumentParser, more: str = "") -> None:
    parser.add_argument(
        "piece",
        metavar="PIECE",
        help=f"1101/0101, '##.#/.#.#', oo-o, '(0,0) (0,2)', T4, hex:f840, a file, or - for standard input{more}",
    )


def read_piece(argument: str) -> Piece:
    """The piece that an argument spells, or else the one in the file that it names."""
    if argument == "-":
        return parse_from("standard input", decode(read_input(MAX_PIECE_BYTES), "standard input", MAX_PIECE_BYTES))
    path = argument.removeprefix("file:")
    is_file = os.path.exists(path) and not os.path.isdir(path)
    if path == argument and not (is_file and argument.startswith(("./", "../", "/"))):
        try:
            piece = parse(argument)
        except BadInput:
            if not is_file and not FILE_NAME.search(path) and not os.path.isdir(path):
                raise
        else:
            _warn_of_doubts(argument, piece)
            if is_file:
                print(f"holey: reading {argument} as a piece; for the file, write ./{argument}", file=sys.stderr)
            return piece
    return parse_from(path, read_text(Path(path), MAX_PIECE_BYTES))


def read_input(limit: int) -> bytes:
    """Standard input, up to one byte past the limit."""
    if sys.stdin is None:
        raise BadInput("standard input is closed")
    if sys.stdin.isatty():
        print("Type the piece, then Ctrl-D.", file=sys.stderr)
    return sys.stdin.buffer.read(limit + 1)


def parse_from(source: str, text: str) -> Piece:
    """Parse a file's text, and name the file in any message."""
    try:
        piece = parse(text)
    except BadInput as error:
        raise BadInput(f"{source}{',' if str(error).startswith('line ') else ':'} {error}") from None
    _warn_of_doubts(text, piece)
    return piece


def _warn_of_doubts(text: str, piece: Piece) -> None:
    for doubt in doubts(text, piece):
        _warn(doubt)


def _warn(doubt: str) -> None:
    print(f"holey: warning: {doubt}", file=sys.stderr)


def read_pieces(argument: str) -> list[Piece]:
    """All the pieces in a file, or on standard input."""
    source = "standard input" if argument == "-" else argument.removeprefix("file:")
    limit = MAX_LIST_BYTES
    text = decode(read_input(limit), source, limit) if argument == "-" else read_text(Path(source), limit)
    try:
        return parse_all(text, _warn)
    except BadInput as error:
        raise BadInput(f"{source}: {error}") from None


def add_question(parser: argparse.ArgumentParser, description: str, kinds: tuple[str, ...] | None = None) -> None:
    """One option for each kind of question. Those outside `kinds` are parsed too, so the command can say why not."""
    group = parser.add_argument_group("question", description)
    for name, kind in askable().items():
        group.add_argument(
            f"--{name}",
            dest="questions",
            action="append",
            type=partial(_tagged, name),
            metavar=kind.metavar,
            help=kind.help if kinds is None or name in kinds else argparse.SUPPRESS,
        )
    group.add_argument(
        "--symmetry",
        type=str.lower,
        choices=SYMMETRIES,
        help="with --rect: only tilings that have a half turn, a quarter turn, or mirrors in both midlines",
    )


def _tagged(kind: str, sizes: str) -> tuple[str, str]:
    return kind, sizes


def read_question(args: argparse.Namespace, count: bool = False) -> Question:
    asked = args.questions or []
    if len(asked) > 1:
        first, second = (f"--{kind} {sizes}" for kind, sizes in asked[:2])
        raise BadInput(f"ask one question at a time, not both {first} and {second}")
    if (args.symmetry or count) and not (asked and asked[0][0] == RECT.name):
        raise BadInput(f"{'--symmetry' if args.symmetry else '--count'} goes with --rect HxW")
    return question_of(asked[0][0], asked[0][1], args.symmetry, count) if asked else ANY
