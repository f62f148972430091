"""From what a person writes to a piece, a set or a figure."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from holey_dist.errors import BadInput
from holey_dist.pieces import classes
from holey_dist.pieces.cells import Copy, normalised
from holey_dist.pieces.lists import MAX_LIST_BYTES, listed
from holey_dist.pieces.names import SETS
from holey_dist.pieces.notation import MAX_PIECE_BYTES
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.readings import Reader
from holey_dist.pieces.sets import ENDINGS, set_of
from holey_dist.text import read_text

PieceLike = Piece | str | Iterable[Any]

_ENDING = re.compile(r"[ \t](once|all-used|one-sided)$", re.IGNORECASE)
_SUM = re.compile(r"[\w#./-]+(?: ?\+ ?[\w#./-]+)+")  # no coordinates and no hex rows look like this


def parse(text: PieceLike) -> Piece:
    """The piece in any notation: `1101/0101`, `##.#/.#.#`, `oo-o`, `(0,0) (0,2)`, `T4` or `hex:f840`.

    In place of text it takes a list of cells, a list of rows or a numpy array. `U+X` and `pentominoes` are sets,
    and a text may end in `once`, `all-used` or `one-sided`.
    """
    return text if isinstance(text, Piece) else piece_set([text])


def piece_set(
    pieces: Iterable[PieceLike] | os.PathLike[str],
    *,
    once: bool = False,
    all_used: bool = False,
    one_sided: bool = False,
) -> Piece:
    """Any number of each of these; with `all_used` at least one; with `once`, each as many times as it is listed.

    If `one_sided`, each keeps the hand it is written in. In place of a list it takes the `Path` of a file of pieces.
    """
    if isinstance(pieces, os.PathLike):
        pieces = pieces_in(read_text(Path(pieces), MAX_LIST_BYTES), os.fspath(pieces), one_sided, as_set=True)
    if isinstance(pieces, str | Piece) or not isinstance(pieces, Iterable):
        raise BadInput("a set is a list of pieces, such as ['U', 'X'], or the Path of a file")
    parts = [_parts(piece) for piece in pieces]
    if all(isinstance(one, str) for written, _ in parts for one in written):
        Reader(one_sided).refuse_rows_as_words([written[0] for written, _ in parts if len(written) == 1])
    words = {word for _, ending in parts for word in ending}
    for word, given in (("once", once), ("all-used", all_used), ("one-sided", one_sided)):
        lacking = [one for written, ending in parts if word not in ending for one in written]
        matters = (word != "one-sided" or _members(one, True) != _members(one, False) for one in lacking)
        if word in words and not given and any(matters):
            raise BadInput(f"'{word}' holds for a whole set, but only some of these pieces have it")
    once, one_sided = once or "once" in words, one_sided or "one-sided" in words
    members = [member for written, _ in parts for one in written for member in _members(one, one_sided)]
    return set_of(members, once, all_used or "all-used" in words)


def pieces_in(text: str, source: str, one_sided: bool, as_set: bool) -> list[Piece]:
    """All the pieces in a file's text, with their repeats."""
    pieces = []
    try:
        for number, written in listed(text, Reader(one_sided), source, as_set):
            try:
                terms, words = _parts(written)  # within a set, `A+A` is two pieces
                pieces += [
                    piece_set([one], one_sided=one_sided) for one in (terms if as_set and not words else [written])
                ]
            except BadInput as error:
                raise BadInput(f"the piece at line {number}: {error}") from None
    except BadInput as error:
        raise BadInput(f"{source}: {error}") from None
    return pieces


def _parts(piece: PieceLike) -> tuple[list[Any], list[str]]:
    """Its members, and the words at its end."""
    if isinstance(piece, Piece):
        words = [word.strip() for trait, word in ENDINGS.items() if trait in piece.traits]
        return [member.cells for member in piece.listed], words + ["one-sided"] * piece.one_sided
    if not isinstance(piece, str) or len(piece) > MAX_PIECE_BYTES:
        return [piece], []
    words = []
    while "\n" not in piece.strip() and "# " not in piece and (ending := _ENDING.search(piece.rstrip())):
        piece = piece[: ending.start()].strip()
        words.append(ending[1].lower())
    return [part.strip() for part in piece.split("+")] if _SUM.fullmatch(piece.strip()) else [piece], words


def _members(written: Any, one_sided: bool) -> list[Piece]:
    """A named set, one-sided, has both hands of each piece: the 7 tetrominoes, or the 18 pentominoes."""
    if not (isinstance(written, str) and (size := SETS.get(written.strip().lower()))):
        return [Piece.of(Reader(one_sided).cells(written), one_sided)]
    shapes = [[(r, c * side) for r, c in piece.cells] for piece in classes.members(size, 0) for side in (1, -1)]
    return list({Piece.of(shape, one_sided) for shape in shapes})


def parse_figure(text: PieceLike) -> Copy:
    """A figure in any notation of pieces. It keeps its orientation, and is moved to row 0 and column 0."""
    blank = isinstance(text, str) and not text.strip()
    if blank or not (cells := text.cells if isinstance(text, Piece) else Reader(figure=True).cells(text)):
        raise BadInput("a figure needs at least one cell")
    return normalised(cells)


def single(piece: Piece, purpose: str) -> Piece:
    """The piece, if it is one free piece."""
    if piece.traits:
        raise BadInput(f"{purpose} takes one piece that may be flipped, not {min(piece.traits)}")
    return piece
