"""Where results go: the terminal, a pipe or a file."""

import os
import re
import sys
from collections.abc import Sequence

from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.classes import holes
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.terminal import piece_text, tiling_text


def in_colour() -> bool:
    """Whether standard output takes colour, by the rules of no-color.org and force-color.org."""
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or (sys.stdout.isatty() and os.environ.get("TERM") != "dumb")


def identity(piece: Piece) -> str:
    """The piece as it was understood, in one line."""
    if not piece.members:  # a box or a class of pieces
        return f"{piece}, {min(piece.traits)}"
    if piece.members != (piece,):
        return f"{piece}, a set of {len(piece.listed)}"
    k = holes(piece)
    return f"{piece}, {piece.n} cells" if k is None else f"{piece}, class ({piece.n},{k})"


def print_piece(piece: Piece, heading: str = "Piece") -> None:
    print(f"{heading} {identity(piece)}\n{piece_text(piece)}")


def print_tiling(piece: Piece, copies: Sequence[Copy]) -> None:
    print(tiling_text(piece, copies, in_colour()))


def check_destination(output: str, words: Sequence[str]) -> None:
    """Before any work is done, refuse an output file that cannot or must not be written.

    `words` is the whole command line, which shows whether the output file is also an input.
    """
    from holey_dist.storage.writing import check_file

    if os.path.isdir(output or "."):
        raise BadInput(f"{output or '.'} is a folder; --output takes the name of a file")
    folder = os.path.dirname(output) or "."
    if not os.path.isdir(folder):
        raise BadInput(f"cannot write {output}: there is no folder {folder}")
    if os.path.isfile(output):
        # Any file that a command reads is its standard input, or is named on its command line in one of these forms.
        # The output is named there once itself, so a second match means that it is an input too.
        named = [os.path.expanduser(re.sub(r"^(--[a-z-]+=)?(file:)?", "", word)) for word in words[1:]]
        files = ["/dev/stdin" if name == "-" else name for name in named]
        if sum(os.path.exists(file) and os.path.samefile(file, output) for file in files) > 1:
            raise BadInput(f"{output} is what this command reads, so it cannot be its output too")
    check_file(output)


def deliver(data: str | bytes, output: str | None) -> None:
    """Write to standard output or to a file."""
    content = data.encode() if isinstance(data, str) else data
    if output is None or output == "-":
        sys.stdout.flush()
        rest = memoryview(content)
        while rest:  # an unbuffered stream may take only a part
            rest = rest[sys.stdout.buffer.write(rest) :]
        return
    from holey_dist.storage.writing import write_file

    write_file(output, content)
