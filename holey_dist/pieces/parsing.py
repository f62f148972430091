"""From what a person writes to a piece, a set or a figure. The folder `reading/` decides what a text means."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from holey_dist.errors import BadInput
from holey_dist.pieces import classes
from holey_dist.pieces.cells import Cell, Copy, normalised
from holey_dist.pieces.names import SETS
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.reading.choice import Entry, Spelling
from holey_dist.pieces.reading.lists import MAX_LIST_BYTES, read_list
from holey_dist.pieces.reading.shapes import MAX_PIECE_BYTES, read_shape
from holey_dist.pieces.reading.words import check_words_are_pieces, terms_and_endings
from holey_dist.pieces.sets import ENDINGS, set_of
from holey_dist.text import read_text

PieceLike = Piece | str | Iterable[Any]


class _Item(NamedTuple):
    """One item in the list of a set's pieces. It may itself be a set, such as `U+X once`."""

    terms: Sequence[PieceLike]
    endings: Sequence[str]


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
    """A set of pieces, each of which may by default be used any number of times.

    With `all_used`, each must be used at least once. With `once`, each is used exactly as often as it is listed. With
    `one_sided`, the pieces may be turned but not flipped. `pieces` may also be the `Path` of a file of pieces.
    """
    if isinstance(pieces, os.PathLike):
        pieces = pieces_in(read_text(Path(pieces), MAX_LIST_BYTES), os.fspath(pieces), one_sided, as_set=True)
    if isinstance(pieces, str | Piece) or not isinstance(pieces, Iterable):
        raise BadInput("a set is a list of pieces, such as ['U', 'X'], or the Path of a file")
    items = [_item(piece) for piece in pieces]
    words = [item.terms[0] for item in items if len(item.terms) == 1 and isinstance(item.terms[0], str)]
    if all(isinstance(term, str) for item in items for term in item.terms):
        check_words_are_pieces(words, one_sided)

    once = once or _all_end_in("once", items)
    all_used = all_used or _all_end_in("all-used", items)
    one_sided = one_sided or _all_end_in("one-sided", items)
    members = [member for item in items for term in item.terms for member in _members(term, one_sided)]
    return set_of(members, once, all_used)


def _item(piece: PieceLike) -> _Item:
    if isinstance(piece, Piece):
        endings = [word.strip() for trait, word in ENDINGS.items() if trait in piece.traits]
        return _Item(piece.listed, [*endings, "one-sided"] if piece.one_sided else endings)
    if isinstance(piece, str) and len(piece) <= MAX_PIECE_BYTES:
        return _Item(*terms_and_endings(piece))
    return _Item([piece], [])


def _all_end_in(word: str, items: Sequence[_Item]) -> bool:
    """Whether the items have this ending.

    An ending applies to the whole set, so it is refused if some items lack it.
    """
    if not any(word in item.endings for item in items):
        return False
    lacking = [term for item in items if word not in item.endings for term in item.terms]
    if word == "one-sided":  # it makes no difference to a piece that is its own mirror image
        lacking = [term for term in lacking if _members(term, True) != _members(term, False)]
    if lacking:
        raise BadInput(f"'{word}' holds for a whole set, but only some of these pieces have it")
    return True


def _members(term: PieceLike, one_sided: bool) -> list[Piece]:
    """The pieces that a term stands for.

    A named set that is one-sided has both mirror images of each piece: the 7 tetrominoes, or the 18 pentominoes.
    """
    if isinstance(term, Piece):
        return [Piece.of(term.cells, one_sided)]
    if isinstance(term, str) and (size := SETS.get(term.strip().lower())):
        shapes: list[Iterable[Cell]] = []
        for piece in classes.members(size, 0):
            mirror_image = [(r, -c) for r, c in piece.cells]
            shapes += [piece.cells, mirror_image]
        return list({Piece.of(shape, one_sided) for shape in shapes})
    return [Piece.of(read_shape(term, Spelling(one_sided)), one_sided)]


def pieces_in(text: str, source: str, one_sided: bool, as_set: bool) -> list[Piece]:
    """All the pieces in a file's text, with their repeats."""
    try:
        entries = read_list(text, source, Spelling(one_sided, as_set=as_set))
    except BadInput as error:
        raise type(error)(f"{source}: {error}") from None
    pieces = []
    for number, entry in entries:
        try:
            pieces += _pieces_of(entry, one_sided, as_set)
        except BadInput as error:
            raise type(error)(f"{source}: the piece at line {number}: {error}") from None
    return pieces


def _pieces_of(entry: Entry, one_sided: bool, as_set: bool) -> list[Piece]:
    if not isinstance(entry, str):
        return [Piece.of(entry, one_sided)]
    terms, endings = terms_and_endings(entry)
    texts = terms if as_set and not endings else [entry]  # within a set, `A+A` is two pieces
    return [piece_set([text], one_sided=one_sided) for text in texts]


def parse_figure(text: PieceLike) -> Copy:
    """A figure in any notation of pieces. It keeps its orientation, and is moved to row 0 and column 0."""
    blank = isinstance(text, str) and not text.strip()
    if blank or not (cells := text.cells if isinstance(text, Piece) else read_shape(text, Spelling(figure=True))):
        raise BadInput("a figure needs at least one cell")
    return normalised(cells)


def single(piece: Piece, purpose: str) -> Piece:
    """Return the piece, or raise `BadInput` if it is a set, a box or one-sided."""
    if piece.traits:
        raise BadInput(f"{purpose} takes one piece that may be flipped, not {min(piece.traits)}")
    return piece
