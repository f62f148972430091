"""Arguments that several commands take: pieces, questions, sizes and times."""

import argparse
import os
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from holey_dist.errors import BadInput
from holey_dist.pieces.parsing import piece_set, pieces_in
from holey_dist.pieces.piece import ONCE, Piece
from holey_dist.pieces.reading.choice import Reading, Spelling, TwoReadings, choose
from holey_dist.pieces.reading.lists import MAX_LIST_BYTES
from holey_dist.pieces.reading.shapes import MAX_FIGURE_BYTES, MAX_PIECE_BYTES
from holey_dist.pieces.reading.words import check_words_are_pieces
from holey_dist.quantities import duration, size, whole
from holey_dist.questions.aims import AIMS
from holey_dist.questions.kinds.figures import FIGURE
from holey_dist.questions.kinds.packing import packing
from holey_dist.questions.kinds.plane import PERIOD
from holey_dist.questions.kinds.rectangles import ANY, RECT, SYMMETRIES
from holey_dist.questions.kinds.strips import WIDTH
from holey_dist.questions.question import Question
from holey_dist.questions.spelling import askable, question_of
from holey_dist.text import decode, quoted, read_text

__all__ = [
    "add_piece",
    "add_pieces",
    "read_subject",
    "add_question",
    "duration",
    "read_piece",
    "read_pieces",
    "read_question",
    "size",
    "whole",
]

T = TypeVar("T")

FILE_NAME = re.compile(r"\.(?![xo]+$)[a-z]+$")  # an ending such as .txt, which no drawing of a piece has


def add_piece(parser: argparse.ArgumentParser, more: str = "", **settings: Any) -> None:
    parser.add_argument(
        "piece",
        metavar="PIECE",
        help="a piece, such as 1101/0101, '##.#/.#.#', oo-o, '(0,0) (0,2)', T4 or hex:f840; "
        f"or a file with a piece, or - for standard input{more}",
        **settings,
    )


def add_pieces(parser: argparse.ArgumentParser) -> None:
    add_piece(parser, nargs="?")
    parser.add_argument(
        "more",
        metavar="PIECE",
        nargs="*",
        help="further pieces, which tile together with the first as a set; `pentominoes` names a whole set",
    )
    parser.add_argument("--set", metavar="FILE", action="append", default=[], help="the pieces in this file, as a set")
    parser.add_argument("--once", action="store_true", help="use each piece as many times as it is given, and no more")
    parser.add_argument("--all-used", action="store_true", help="use any number of each piece, but at least one")
    parser.add_argument(
        "--pack",
        action="store_true",
        help="with --once, and --rect or --region: only fit the pieces in, so that cells may stay empty",
    )
    parser.add_argument("--one-sided", action="store_true", help="copies may turn but not flip")


def add_aims(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--aim",
        dest="aims",
        action="append",
        default=[],
        type=str.lower,
        choices=AIMS,
        help="spend the time only on this: find a rectangle, refute the piece, raise the bound on the sides, "
        "or confirm the bounds by a second method; may be given again",
    )


def read_subject(args: argparse.Namespace) -> Piece:
    """The piece or the set that is given by the arguments of `add_pieces`."""
    words = [word for word in (args.piece, *args.more) if word is not None]
    if not words and not args.set:
        raise BadInput("an argument is required: PIECE, such as 1101/0101, or --set FILE")
    check_words_are_pieces(words, args.one_sided)
    if args.once and args.all_used:
        raise BadInput("--once fixes the number of each piece, and --all-used leaves it open: take one of them")
    gather = partial(piece_set, once=args.once, all_used=args.all_used, one_sided=args.one_sided)
    pieces = [_read(word, MAX_PIECE_BYTES, lambda text: gather([text])) for word in words]
    pieces += [piece for file in args.set for piece in _read_list(file, args.one_sided, as_set=True)]
    subject = gather(pieces)
    if args.pack and ONCE not in subject.traits:
        raise BadInput("--pack needs --once, which says how many of each piece there are")
    return subject


def read_piece(argument: str, one_sided: bool = False) -> Piece:
    """The piece that an argument spells, or else the one in the file that it names."""
    return _read(argument, MAX_PIECE_BYTES, partial(_parse, one_sided=one_sided))


def _parse(text: str, one_sided: bool = False) -> Piece:
    return piece_set([text], one_sided=one_sided)


def _read(argument: str, limit: int, read: Callable[[str], T]) -> T:
    """Read an argument that may be the text itself, the name of a file, or `-` for standard input.

    The argument is first tried as text, unless it begins with `file:` or is the path of a file that begins with `./`,
    `../` or `/`. If that fails and it looks like the name of a file, the file is read.
    """
    if argument == "-":
        return _from("standard input", decode(read_input(limit), "standard input", limit), read)
    path = argument.removeprefix("file:")
    is_file = os.path.exists(path) and not os.path.isdir(path)
    if path == argument and not (is_file and argument.startswith(("./", "../", "/"))):
        try:
            value = read(argument)
        except TwoReadings:
            raise
        except BadInput:
            if not is_file and not FILE_NAME.search(path) and not os.path.isdir(path):
                raise
        else:
            if os.path.isfile(path):
                _refuse_namesake(argument, value, limit, read)
            return value
    return _from(path, read_text(Path(path), limit), read)


def _refuse_namesake(argument: str, value: T, limit: int, read: Callable[[str], T]) -> None:
    """Refuse an argument that both spells a piece and names a file, if the file may hold a different piece."""
    try:
        in_file = read(read_text(Path(argument), limit))
        if in_file == value:
            return
        how = f"as the file, which holds {in_file}"
    except TwoReadings:
        how = "as the file"
    except BadInput:
        return
    spelt = f"rows:{value}" if str(value) == argument else str(value)
    choose(quoted(argument), [Reading("as it is spelt", (spelt,)), Reading(how, (f"./{argument}",))], Spelling())


def read_input(limit: int) -> bytes:
    """Standard input, up to one byte past the limit."""
    if sys.stdin is None:
        raise BadInput("standard input is closed")
    if sys.stdin.isatty():
        print("Type the piece, then Ctrl-D.", file=sys.stderr)
    return sys.stdin.buffer.read(limit + 1)


def read_argument(argument: str, limit: int) -> tuple[str, str]:
    """The text of a file, or of standard input if the argument is "-", and the name that messages give to it."""
    if argument == "-":
        return decode(read_input(limit), "standard input", limit), "standard input"
    path = argument.removeprefix("file:")
    return read_text(Path(path), limit), path


def parse_from(source: str, text: str) -> Piece:
    return _from(source, text, _parse)


def _from(source: str, text: str, read: Callable[[str], T]) -> T:
    """Parse a file's text, and name the file in any message."""
    try:
        return read(text)
    except BadInput as error:
        separator = "," if str(error).startswith("line ") else ":"
        raise BadInput(f"{source}{separator} {error}") from None


def read_pieces(argument: str, one_sided: bool = False) -> list[Piece]:
    """The different pieces in a file, or on standard input."""
    return list(dict.fromkeys(_read_list(argument, one_sided, as_set=False)))


def _read_list(argument: str, one_sided: bool, as_set: bool) -> list[Piece]:
    text, source = read_argument(argument, MAX_LIST_BYTES)
    return pieces_in(text, source, one_sided, as_set)


def add_question(parser: argparse.ArgumentParser, description: str, kinds: tuple[str, ...] | None = None) -> None:
    """Add an option for each kind of question.

    The kinds outside `kinds` are hidden from the help, but are still parsed, so that the command can explain why it
    does not take them.
    """
    group = parser.add_argument_group("question", description)
    for name, kind in askable().items():
        settings: dict[str, Any] = {"action": "append_const", "const": (name, "")}
        if kind.metavar:
            settings = {"action": "append", "type": partial(_tagged, name), "metavar": kind.metavar}
        shown = kind.help if kinds is None or name in kinds else argparse.SUPPRESS
        group.add_argument(f"--{name}", dest="questions", help=shown, **settings)
    group.add_argument(
        "--symmetry",
        type=str.lower,
        choices=SYMMETRIES,
        help="with --rect: seek only tilings that are unchanged by a half turn, by a quarter turn, "
        "or by the mirrors in both midlines",
    )


def _tagged(kind: str, sizes: str) -> tuple[str, str]:
    return kind, sizes


def read_question(args: argparse.Namespace, count: str | None = None) -> Question:
    """The question that the options ask. `count` names the counting option, if any: "count", "distinct" or "list"."""
    asked = args.questions or []
    if len(asked) > 1:
        first, second = (f"--{kind} {sizes}".strip() for kind, sizes in asked[:2])
        raise BadInput(f"ask one question at a time, not both {first} and {second}")
    if asked:
        name, text = asked[0]
        kind = askable()[name]
    else:
        kind, text = ANY.kind, ""
    if args.symmetry and kind not in (RECT, PERIOD):
        raise BadInput("--symmetry goes with --rect HxW")
    if count and not kind.countable and (kind, count) != (WIDTH, "count"):
        others = ", --width W" if count == "count" else ""
        raise BadInput(f"--{count} goes with --rect HxW{others}, --scale K or --region FIGURE")
    if args.pack and kind not in (RECT, FIGURE):
        raise BadInput("--pack goes with --rect HxW or --region FIGURE")
    if kind.shape:
        shape = _read(text, MAX_FIGURE_BYTES, partial(kind.read_shape, one_sided=args.one_sided))
        text = f"rows:{shape}" if kind is FIGURE else shape
    question = question_of(kind.name, text, args.symmetry, count) if asked else ANY
    return packing(question) if args.pack else question
