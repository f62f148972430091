"""`holey solve`: one question about one piece, in this process."""

import argparse
import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import inf

from holey_dist.answer import Answer, answer_of
from holey_dist.api import ANY_SECONDS, Known, read_known, time_limit
from holey_dist.bounds.forecast import forecast, width_asked
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.contradiction import Contradiction
from holey_dist.campaign.run.progress import in_hand
from holey_dist.campaign.run.signals import Signals
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import to_json
from holey_dist.cli.given import read_given
from holey_dist.cli.legend import legend
from holey_dist.cli.output import print_piece, print_tiling
from holey_dist.cli.paths import add_known
from holey_dist.cli.values import (
    add_aims,
    add_pieces,
    add_question,
    duration,
    read_pieces,
    read_question,
    read_subject,
    whole,
)
from holey_dist.engines import clock
from holey_dist.engines.table import ENGINES, names
from holey_dist.errors import BadInput, say
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.figures import FIGURE
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.kinds.terms import DEFAULT_TERMS, TERMS
from holey_dist.questions.question import Question
from holey_dist.questions.spelling import with_terms
from holey_dist.report.pictures.scenes import scene
from holey_dist.report.series import MAX_OEIS_DIGITS, b_file_lines
from holey_dist.storage.frontier import Frontier
from holey_dist.text import one_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_pieces(parser)
    add_question(parser, "The default is: does the piece tile any rectangle, and which is the smallest?")
    parser.add_argument("--count", action="store_true", help="with --rect, --scale or --region: count all tilings")
    parser.add_argument(
        "--terms",
        metavar="N",
        type=whole,
        help=f"with --width W --count: count the tilings of Wx1 to WxN; default: {DEFAULT_TERMS}",
    )
    parser.add_argument("--bfile", action="store_true", help="with --width W --count: print a b-file for the OEIS")
    parser.add_argument(
        "--offset", metavar="N", type=whole, help="with --bfile: the first n, which may be 0; default: 1"
    )
    parser.add_argument(
        "--list",
        action="store_true",
        help="with --rect, --scale or --region: print every tiling. With --json, each is one line",
    )
    parser.add_argument(
        "--distinct",
        action="store_true",
        help="count the tilings, or --list them, but take those that differ only by a symmetry of the board as one",
    )
    parser.add_argument(
        "--engine", type=str.lower, choices=names(), help="the search method; default: whichever suits the question"
    )
    parser.add_argument(
        "--for",
        dest="seconds",
        metavar="TIME",
        type=duration,
        help=f"stop after this time, such as 90s, 10m or 2h; default: {ANY_SECONDS}s if the question has no size, "
        "else no limit",
    )
    add_aims(parser)
    add_known(parser)
    parser.add_argument(
        "--given", metavar="FILE", help="fix some copies in place: those of an earlier answer, saved with --json"
    )
    parser.add_argument("--each", action="store_true", help="PIECE is a file of many pieces: answer each, on a line")
    parser.add_argument("--json", action="store_true", help="print JSON, which is a certificate if it holds a tiling")
    parser.epilog = """The answer is yes, no or undecided. Nothing is kept: use `holey run` for that.

examples:
  holey solve 1101
  holey solve '##.##'
  holey solve Y --rect 5x10
  holey solve L3 --rect 6x6 --count
  holey solve 1101/0101 --width 20 --for 30s
  holey solve 1110/1001 --known results
  holey solve 1110/1001 --aim bound --for 30s
  holey solve 1110/1001 --corner 20 --json > corner.json
  holey solve 1110/1001 --corner 30 --given corner.json
  holey solve 110/101/011 --plane
  holey solve L4 --reptile
  holey solve domino --compatible X
  holey solve L3 --primes all
  holey solve L3 --odd
  holey solve Y --square
  holey solve Y --half-strip 6
  holey solve 11011 --strip any
  holey solve 11011 --hierarchy
  holey solve domino --width 4 --count --terms 20
  holey solve U X
  holey solve pentominoes --once --rect 3x20 --list --distinct
  holey solve L3 L3 11 11 11 --once --rect 3x4 --count
  holey solve X X --once --pack --rect 4x5
  holey solve S4 I3 --all-used
  holey solve --set pieces.txt --once
  holey solve pieces.txt --each --for 10s
  holey solve oo-oo-o --json > answer.json"""


def execute(args: argparse.Namespace) -> int:
    from holey_dist.campaign.in_process import check_request
    from holey_dist.campaign.looking import check_given

    if args.each and (args.piece is None or args.more or args.set or args.once or args.all_used or args.pack):
        raise BadInput(
            "--each takes one file, and answers each piece in it alone, "
            "so it does not go with a set, --once, --all-used or --pack"
        )
    pieces = read_pieces(args.piece, args.one_sided) if args.each else [read_subject(args)]
    counting_option = next((name for name in ("distinct", "count", "list") if getattr(args, name)), None)
    question = read_question(args, counting_option)
    if args.terms is not None:
        question = with_terms(question, args.terms)
    if args.bfile and (question.kind is not TERMS or args.json or args.each):
        raise BadInput("--bfile goes with --width W --count, and not with --json or --each")
    if args.offset is not None and not (args.bfile and 0 <= args.offset <= question.size[1]):
        raise BadInput("--offset goes with --bfile, and is from 0 to the number of terms")
    if args.list:
        return _list(pieces[0], question, args)
    for piece in pieces:
        check_request(piece, question, args.engine, args.aims)
    if args.given is not None:
        if args.each or args.known:
            raise BadInput("--given does not go with --each or --known")
        args.given = read_given(args.given)
        check_given(pieces[0], question, args.given, args.engine)
    known = read_known(args.known, pieces, args.without)
    began = clock.now()
    answers = [_answer(piece, question, args, known[piece]) for piece in pieces]
    unsettled = any(answer.answer == "undecided" or False in (answer.minimal, answer.complete) for answer in answers)
    if unsettled and args.aims and clock.now() - began < (args.seconds or ANY_SECONDS):
        say("nothing is left to do for these aims")
    elif unsettled and time_limit(question, args.seconds) != args.seconds:
        say(f"the search stops after {ANY_SECONDS} s unless --for gives it more")
    return 0


def _list(piece: Piece, question: Question, args: argparse.Namespace) -> int:
    from holey_dist.campaign.listing import Listing

    for option in ("each", "engine", "known", "given", "aims"):
        if getattr(args, option):
            raise BadInput(f"--list does not go with --{option.removesuffix('s')}")
    listing = Listing(piece, question, question.distinct, args.seconds)
    without_count = replace(question, count=False, distinct=False)
    summary = sys.stderr if args.json else sys.stdout
    shown = 0
    try:
        with Signals():
            for copies in listing:
                fact = Fact(piece, without_count, True, "dfs", copies)
                check_fact(fact)
                if args.json:
                    print(json.dumps(to_json(fact)))
                else:
                    print(f"{question.kind.counted.removesuffix('s')} {shown + 1}")
                    print_tiling(piece, scene(fact))
                    print()
                shown += 1
    except KeyboardInterrupt:
        print("undecided: the search was interrupted, so this list is incomplete.", file=summary)
        raise
    counted = f"{question.kind.counted}, up to symmetry" if question.distinct else question.kind.counted
    if listing.complete:
        ending = f"{counted}: {shown}"
    else:
        ending = f"undecided: the time ran out, so this list is incomplete. It shows {shown}, and there may be more."
    print(ending, file=summary)
    return 0


def _answer(piece: Piece, question: Question, args: argparse.Namespace, known: Known) -> Answer:
    from holey_dist.campaign.looking import extend, glimpse_of, look

    if not (args.json or args.each or args.bfile):
        print_piece(piece)
        if question.kind.shape == FIGURE.shape and question.shape:
            picture = question.shape.translate(str.maketrans("10/", "#.\n"))
            print(f"\nThe figure\n{picture}")
        print(flush=True)
    seconds = time_limit(question, args.seconds)
    so_far: list[Fact] = []
    searches: list[Frontier] = []  # the last few searches that have had a turn. The running one comes last
    deadline = clock.now() + (seconds or inf)
    seconds_by_width = dict(known.effort.widths) if known.effort else {}  # the time that each width has had so far

    def watch(search: Frontier) -> None:
        for one in searches:
            if width := width_asked(one.inquiry.question):
                seconds_by_width[width] = max(one.seconds, seconds_by_width.get(width, 0.0))
        others_with_progress = [one for one in searches if one is not search and one.progress]
        searches[:] = [*others_with_progress[-2:], search]

    try:
        with Signals(), _progress(piece, question, so_far, searches, seconds_by_width, seconds):
            if args.given is None:
                search_result = look(
                    piece, question, args.engine, seconds, known.facts, so_far.append, watch, args.aims, known.effort
                )
            else:
                search_result = extend(piece, question, args.given, args.engine, seconds)
    except KeyboardInterrupt:
        unfinished = [] if so_far else [one for one in searches if one.inquiry.question == question]
        _show(Answer(piece, question, so_far, glimpse_of(unfinished)), args)
        raise
    except Contradiction as error:
        from holey_dist.storage.store import Store

        raise error.saved_in(Store.of(".")) from None
    answer = answer_of(piece, question, search_result)
    _show(answer, args)
    if answer.answer == "yes" and question.kind.partial and not answer.covering:
        say("the answer stands, but the copies that show it were not found within the time and memory allowed")
    if answer.answer == "undecided" and not args.each:
        say(forecast(answer._knowledge, seconds_by_width) if question == ANY else _how_far(searches))
    if args.engine and answer.answer == "undecided" and clock.now() < deadline:
        say(f"the {args.engine} engine {_why_stopped(args.engine, piece)}; try without --engine")
    return answer


def _why_stopped(group: str, piece: Piece) -> str:
    """Why the engines of this group have ended with time to spare and no answer."""
    refused = [piece.traits - engine.takes for engine in ENGINES if engine.group == group]
    if all(refused):
        most_specific_trait = max(refused[0], key=len)
        return f"does not take {most_specific_trait}"
    return "can get no further"


def _how_far(searches: list[Frontier]) -> str:
    reports = [in_hand(search.inquiry, search.progress) for search in searches if search.progress]
    if not reports:
        return ""
    message = f"it got as far as {' and '.join(reports)}"
    return "\n".join([message, *legend(message)])


@contextmanager
def _progress(
    piece: Piece,
    question: Question,
    facts: list[Fact],
    searches: list[Frontier],
    seconds_by_width: dict[int, float],
    seconds: float | None,
) -> Iterator[None]:
    """On a terminal, show a line that says how far the search has come. It appears after a second, and is renewed."""
    began = time.monotonic()
    ended = threading.Event()

    def show() -> None:
        knowledge = Knowledge(piece)
        facts_read = 0
        while not ended.wait(1):
            for fact in facts[facts_read:]:
                knowledge.add(fact)
                facts_read += 1
            known = knowledge.sides
            if knowledge.best and (size := knowledge.best.size):
                known = f"{size[0]}x{size[1]} tiles; smaller sizes open: {knowledge.sizes_left}"
            of_limit = f" of {seconds:g}" if seconds else ""
            elapsed = f"{time.monotonic() - began:.0f}{of_limit} s"
            parts = [known] if question == ANY else []
            parts += (in_hand(search.inquiry, search.progress) for search in searches[-1:])
            parts.append(forecast(knowledge, seconds_by_width))
            line = f"{elapsed}: {'; '.join(filter(None, parts)) or 'searching'} (Ctrl-C stops)"
            # The cursor waits at the start of the line, so that any other message writes over it.
            print(f"\x1b[K{line[: shutil.get_terminal_size().columns - 1]}", end="\r", file=sys.stderr, flush=True)
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield
        return
    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _print_b_file(answer: Answer, offset: int) -> None:
    print(f"# Tilings of a {answer._question.size[0]} X n rectangle by {answer.piece}")
    terms = answer.terms or answer.first_terms
    if not terms:
        say(str(answer))
        return
    if answer.first_terms:
        incomplete = f"the search stopped after {len(terms)} of {answer._question.size[1]} terms"
        print(f"# Incomplete: {incomplete}")
        say(incomplete)
    lines = b_file_lines(terms, offset)
    sys.stdout.writelines(f"{line}\n" for line in lines)
    if (first_left_out := offset + len(lines)) <= len(terms):
        say(
            f"the b-file ends before n = {first_left_out}, since the OEIS takes no term of over "
            f"{MAX_OEIS_DIGITS:,} digits; --json prints every term"
        )


def _show(answer: Answer, args: argparse.Namespace) -> None:
    if args.json or args.each:
        print(json.dumps(answer.to_json()) if args.json else f"{answer.piece}  {one_line(str(answer))}", flush=True)
        return
    if args.bfile:
        _print_b_file(answer, 1 if args.offset is None else args.offset)
        return
    print(answer)
    if answer._grid:
        print("", *answer._grid, sep="\n")
    if answer._scene:
        print()
        print_tiling(answer.piece, answer._scene)
