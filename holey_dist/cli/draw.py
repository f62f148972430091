"""`holey draw`: a piece, a tiling or an impossibility, in the terminal or as a file."""

import argparse
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from textwrap import fill
from typing import Any

from holey_dist.bounds.findings.table import GOALS, is_conclusion
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import from_json
from holey_dist.cli.given import copies_of_answer
from holey_dist.cli.output import deliver, identity, print_piece, print_tiling
from holey_dist.cli.values import add_piece, parse_from, read_argument, read_piece, size
from holey_dist.errors import BadInput, Failure, say
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.arguments import MARCHING
from holey_dist.questions.question import Question
from holey_dist.report.choosing import fact_to_draw
from holey_dist.report.picture_file import ENDINGS, explanation, impossibility, picture_file
from holey_dist.report.pictures.case_picture import cases_text
from holey_dist.report.pictures.cases import Case, State, cases, states
from holey_dist.report.pictures.figure import Packed, board_under
from holey_dist.report.pictures.notch_picture import notches_text, sections
from holey_dist.report.pictures.palette import COLOURINGS
from holey_dist.report.pictures.scenes import scene, unfinished
from holey_dist.text import MAX_JSON_BYTES, noun_for, parse_json, quoted

POINTS_IN = {"mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72, "pt": 1}
NARROWEST, WIDEST = 5, 2000  # millimetres


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_piece(parser, "; or a certificate, as `holey solve --json` prints it; or a folder of results")
    parser.add_argument("--piece", dest="chosen", metavar="PIECE", help="with a folder: the piece to draw")
    parser.add_argument(
        "--rect", "--size", metavar="HxW", type=size, help="with a folder: the rectangle to draw; default: the smallest"
    )
    parser.add_argument(
        "--picture-width", metavar="LENGTH", type=_length, help="the picture's width on paper, such as 8cm or 3in"
    )
    parser.add_argument("--output", metavar="FILE", help=f"write a picture instead of text: {', '.join(ENDINGS)}")
    parser.add_argument(
        "--colour",
        "--color",
        type=str.lower,
        choices=COLOURINGS,
        default="neighbours",
        help="in a picture: give neighbouring copies different colours (the default), or each orientation its own",
    )
    parser.epilog = """All the parts of one copy have the same letter. In a picture, one disconnected copy
is drawn dark, to show the shape of the piece.

examples:
  holey draw 1101/0101
  holey solve 101101 --rect 7x12 --json > tiling.json
  holey draw tiling.json --output tiling.svg
  holey draw results/paper --piece 11011/01000 --rect 12x15 --picture-width 8cm --output tiling.pdf
  holey solve Y --rect 5x10 --json | holey draw - --output y.png
  holey solve 1110/1001 --corner 30 --json | holey draw - --output corner.svg
  holey solve 1000/1101/0001 --frame 4 --json | holey draw -"""


def _length(text: str) -> float:
    """A length such as `8cm`, in points."""
    match = re.fullmatch(r"\s*([0-9]+\.?[0-9]*|\.[0-9]+)\s*([a-z]+)\s*", text.lower())
    if not match or match[2] not in POINTS_IN:
        raise BadInput(f"{quoted(text)} is not a length, such as 80mm, 8.5cm, 3in or 200pt")
    points = float(match[1]) * POINTS_IN[match[2]]
    if not NARROWEST <= points / POINTS_IN["mm"] <= WIDEST:
        raise BadInput(f"a picture is from {NARROWEST}mm to {WIDEST}mm wide, and {quoted(text)} is not")
    return points


def execute(args: argparse.Namespace) -> int:
    if args.output is not None and Path(args.output).suffix.lower() not in ENDINGS:
        raise BadInput(f"--output must end in .svg, .png, .pdf, .tex or .tikz, and {args.output} does not")
    if args.picture_width and not args.output:
        raise BadInput("--picture-width goes with --output FILE")
    if args.chosen is not None or args.rect or _is_folder(args.piece):
        piece, fact, copies = _stored(args.piece, args.chosen, args.rect)
    else:
        piece, fact, copies = _subject(args.piece)
    proof_cases = cases(fact) + states(fact) if fact else []
    if fact and not copies and not impossibility(fact):
        say("the certificate holds no tiling and no cases to show, so only its piece is drawn")
    if args.output:
        picture = picture_file(Path(args.output).suffix, piece, fact, copies, args.colour, args.picture_width)
        deliver(picture, args.output)
        print(f"Wrote {args.output}: {_content(fact, copies, proof_cases)}the piece {identity(piece)}")
    else:
        _print(piece, fact, copies, proof_cases)
    return 0


def _content(fact: Fact | None, copies: Sequence[Copy], proof_cases: Sequence[Case]) -> str:
    """What a picture shows, as words that "the piece ..." can follow."""
    if proof_cases or (fact and fact.question == MARCHING):
        return "the cases that rule out "
    if not copies:
        return "the reason that rules out " if impossibility(fact) else ""
    if fact and fact.covering:
        return "a covering by "
    if isinstance(copies, Packed):
        return "a packing of "
    return "a {}x{} tiling by ".format(*fact.size) if fact and fact.size else "a tiling by "


def _print(piece: Piece, fact: Fact | None, copies: Sequence[Copy], proof_cases: Sequence[Case]) -> None:
    print_piece(piece)
    if copies:
        print(f"\n{_heading(fact, copies)}")
        print_tiling(piece, copies)
    elif clause := impossibility(fact):
        print(f"\nImpossible: {clause}.")
        if words := explanation(fact):
            print(fill(words, 100))
    if proof_cases:
        print("Each letter is a copy; ! marks a wall that cannot end, and * a cell that no copy can cover.")
        print("In a state of a wall, # is a covered cell.\n" if isinstance(proof_cases[-1], State) else "")
        print(cases_text(proof_cases))
    elif fact and fact.question == MARCHING:
        print(f"\n{notches_text(sections(fact))}")


def _heading(fact: Fact | None, copies: Sequence[Copy]) -> str:
    if fact and not fact.size:
        return f"Yes: {fact.question.kind.wording(fact.question, True)}."
    if isinstance(copies, Packed):
        empty = len(copies.empty)
        return f"This is no tiling: {empty} {noun_for(empty, 'cell is', 'cells are')} open, each marked with a dash."
    height, width, _ = board_under(copies)
    return f"A {height}x{width} rectangle, tiled by {len(copies)} {noun_for(len(copies), 'copy', 'copies')}:"


def _is_folder(argument: str) -> bool:
    """Whether the argument names a folder. If it also spells a piece, it is taken as the piece."""
    if "://" in argument:
        return True
    if not os.path.isdir(argument):
        return False
    try:
        read_piece(argument)
    except BadInput:
        return True
    return False


def _stored(
    path: str, chosen: str | None, rectangle: tuple[int, int] | None
) -> tuple[Piece, Fact | None, tuple[Copy, ...]]:
    """The tiling or the proof for a piece, from a folder of results or any other path that `holey report` reads."""
    from holey_dist.storage.reader import load

    if path != "-" and "://" not in path and not os.path.exists(path):
        raise BadInput(f"--piece and --rect choose from a folder of results, and there is no folder {quoted(path)}")
    piece = None if chosen is None else read_piece(chosen)
    found = load(path)
    pieces = {*found.pieces, *(fact.piece for fact in found.facts)}
    if piece is None:
        if len(pieces) != 1:
            raise BadInput(f"{path} holds {len(pieces):,} pieces: name the one to draw with --piece PIECE")
        (piece,) = pieces
    if piece not in pieces:
        raise BadInput(f"{path} holds nothing about the piece {piece}")
    fact = fact_to_draw(Knowledge(piece, (fact for fact in found.facts if fact.piece == piece)), rectangle)
    return piece, fact, scene(fact)


def _subject(argument: str) -> tuple[Piece, Fact | None, tuple[Copy, ...]]:
    """What to draw for an argument that spells a piece, or names a file with a piece or a JSON answer."""
    source = argument.removeprefix("file:")
    if argument != "-" and (os.path.isdir(source) or not os.path.exists(source)):
        return read_piece(argument), None, ()
    text, source = read_argument(argument, MAX_JSON_BYTES)
    if not re.match(r'\s*\{\s*"', text):
        piece = read_piece(argument) if os.path.isfile(source) else parse_from(source, text)
        return piece, None, ()
    record = parse_json(text, source)
    try:
        if "given" in record or (record.get("answer") == "undecided" and "packing" in record):
            return _unfinished(record)
        if is_conclusion(record):
            return _conclusion(record, source)
        fact = from_json(record)
        check_fact(fact)
    except (BadInput, Failure) as error:
        raise type(error)(f"{source}: {error}") from None
    return fact.piece, fact, scene(fact)


def _conclusion(record: dict[str, Any], source: str) -> tuple[Piece, Fact | None, tuple[Copy, ...]]:
    """What to draw for an answer that is concluded from other facts: the first fact that it rests on."""
    from holey_dist.storage.contents import of_records

    piece = subject_named(str(record.get("piece")))
    question = Question.from_text(record["question"])
    facts = [fact for fact in of_records([record], source).facts if fact.piece == piece and check_fact(fact)]
    shown = GOALS[question.kind](Knowledge(piece, facts), question).shown
    return piece, shown, scene(shown) if shown else ()


def _unfinished(record: dict[str, Any]) -> tuple[Piece, Fact | None, tuple[Copy, ...]]:
    """What to draw for an answer that is undecided or has given copies. It still has copies to show."""
    piece = subject_named(str(record.get("piece")))
    question_text = str(record.get("question")).removesuffix(", given")
    question = replace(Question.from_text(question_text), count=False)
    copies = copies_of_answer(record)
    if record.get("answer") != "yes":
        return piece, None, unfinished(piece, question, copies)
    plain = {key: value for key, value in record.items() if key != "count"} | {"question": str(question)}
    fact = from_json(plain)
    check_fact(fact)
    return piece, fact, scene(fact)
