"""The `holey` command: finds the subcommand, and turns errors into messages and exit codes."""

import argparse
import atexit
import gc
import io
import os
import re
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, NoReturn

from holey_dist.errors import BadInput, Failure
from holey_dist.locations import without_secrets
from holey_dist.platforms import explaining_missing_modules
from holey_dist.text import quoted, suggestion
from holey_dist.version import __version__

# Each command is a module of this package, with add_arguments(parser) and execute(args). Only the module of the command
# that is run gets imported.
COMMANDS = {
    "run": "start or resume a search, on all cores or on a cluster",
    "status": "show what is open, what has been tried, and what more time would buy",
    "report": "merge runs and published results into one table or page",
    "solve": "answer one question about a piece or a set, in this process",
    "verify": "check certificates, and recheck bounds by another method",
    "publish": "write a run's facts, certificates and tables into a folder",
    "pieces": "list the pieces of a class or a box",
    "draw": "draw a piece, a tiling, or why a piece is impossible",
    "export": "write a question, or all that is claimed of a piece, as DIMACS CNF",
    "extend": "build a rectifiable piece that contains a given one",
    "completion": "print a completion script for a shell",
}
EXAMPLES = """examples:
  holey solve 1101                     does this piece tile a rectangle?
  holey solve Y --rect 5x10            does the Y pentomino tile this one?
  holey pieces 4 1                     the 20 pieces of class (4,1)
  holey run unknown_pieces --for 2m    search the paper's six unknown pieces
  holey report results/runs --output page.html

`holey COMMAND --help` says more. The exit code is 0 for any honest answer,
"undecided" included; 1 for a failure; 2 for bad input; 130 after Ctrl-C."""


class Parser(argparse.ArgumentParser):
    """An argument parser that keeps the line breaks of examples, and says why a value was refused."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**{"formatter_class": argparse.RawDescriptionHelpFormatter, "allow_abbrev": False, **settings})

    def add_argument(self, *names: Any, **settings: Any) -> argparse.Action:
        if settings.get("type") not in (None, int, float):
            settings["type"] = _keeping_cause(settings["type"])
        return super().add_argument(*names, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"holey: {without_secrets(message)}\nTry '{self.prog} --help'.\n")


def _keeping_cause(convert: Callable[[str], object]) -> Callable[[str], object]:
    """Wrap a converter so that argparse shows the message of its `BadInput`, and not a general one."""

    def value(text: str) -> object:
        try:
            return convert(text)
        except BadInput as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return value


def build_parser(commands: Sequence[str] = tuple(COMMANDS)) -> Parser:
    """The parser. It lists every command, but has the arguments only of `commands`."""
    parser = Parser(
        prog="holey",
        description="Decide whether copies of a polyomino, connected or not, tile a rectangle.",
        epilog=EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"holey {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name in commands:
            module = import_module(f"holey_dist.cli.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(execute=module.execute, parser=subparser)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    # Skip the garbage collection at exit. It would search all of numba's objects for cycles, which takes a tenth of a
    # short command's time.
    atexit.register(gc.freeze)
    sys.set_int_max_str_digits(100_000)  # counts are printed and read in full
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with explaining_missing_modules():
            code = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return code
    except BadInput as error:
        return _fail(error, 2)
    except Failure as error:
        return _fail(error, 1)
    except KeyboardInterrupt as stop:
        # The exit code is 128 plus the number of the signal. A plain `KeyboardInterrupt` means SIGINT, which is 2.
        return _fail("interrupted", 128 + getattr(stop, "number", 2))
    except BrokenPipeError:  # the program that reads our output has stopped reading, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else error, 1)
    except MemoryError:
        return _fail("out of memory", 1)


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:2], "--help"]
    if words and not words[0].startswith("-") and words[0] not in COMMANDS:
        raise BadInput(f"unknown command {quoted(words[0])}; {suggestion(words[0], COMMANDS)}")
    # A piece in Friedman's notation may begin with a dash, as -o-/ooo does. With a prefix, argparse cannot mistake it
    # for an option.
    words = [f"rows:{word}" if re.fullmatch(r"-[-o/,\s]{2,}", word, re.IGNORECASE) else word for word in words]
    parser = build_parser(words[:1])
    try:
        args, unknown = parser.parse_known_args(words)
        while unknown and "more" in args and not unknown[0].startswith("-"):  # a piece that follows an option
            args.more.append(unknown.pop(0))
        if unknown:
            _refuse(getattr(args, "parser", parser), unknown[0])
    except SystemExit as stop:
        return int(stop.code or 0)
    if "execute" not in args:
        parser.print_help(sys.stderr)
        return 2
    if getattr(args, "output", None) not in (None, "-"):
        from holey_dist.cli.output import check_destination

        check_destination(args.output, words)
    return args.execute(args)


def _refuse(parser: argparse.ArgumentParser, word: str) -> NoReturn:
    if not word.startswith("-"):
        parser.error(f"unexpected argument {quoted(word)}; put a value that has spaces in quotes")
    options = dict.fromkeys(re.findall(r"--[a-z-]+", parser.format_usage()))
    parser.error(f"unknown option {quoted(word)}; {suggestion(word.partition('=')[0], [*options, '--help'])}")


def _fail(cause: object, code: int) -> int:
    print(f"holey: {without_secrets(str(cause))}", file=sys.stderr)
    return code
