"""The tables of pictures, modelled on those of Kamenetsky and Cooke: solved pieces, impossible pieces, and tilings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

from holey_dist.report.classes import Group
from holey_dist.report.entries import Entry
from holey_dist.report.latex.layout import (
    COLUMN_GAP,
    TEXT_WIDTH,
    Table,
    fitted,
    fitted_name,
    longtable,
    note,
    slug,
    wrapping_column,
)
from holey_dist.report.latex.pictures import largest_cell, piece_picture, tiling_picture
from holey_dist.report.pictures.figure import lying_flat, turned
from holey_dist.report.pictures.palette import by_orientation, colours
from holey_dist.report.proofs import glossary
from holey_dist.report.tex import escaped

SOLVED = "solved-gallery"
IMPOSSIBLE = "impossible-gallery"
TILINGS = "tilings"
CENTRED = r"\centering"
ROW_END = r" \\ \noalign{\vskip4pt}"
# A longtable keeps \LTchunksize rows in memory at once. A row with a tiling may be huge, so the table of tilings lowers
# that number to 1. It can do so only after the table's headings, and only globally. So the paper's own value is saved
# before the table, and restored after it.
SAVE_CHUNK_SIZE = r"\edef\holeyrestore{\global\LTchunksize=\the\LTchunksize\relax}"
ROW_BY_ROW = r"\noalign{\global\LTchunksize=1}"
RESTORE_CHUNK_SIZE = r"\holeyrestore"
NOT_MINIMAL, NOT_CONFIRMED, NOT_LEAST = r"$^\dagger$", r"$^\ddagger$", r"$^\ast$"

# Lengths are in points.
ACROSS = 5  # pieces in a row of a gallery
GALLERY_WIDTH = (TEXT_WIDTH - 1 - COLUMN_GAP * (ACROSS - 1)) / ACROSS
PIECE_CELL, TILING_CELL = 8, 9  # the greatest side of a cell
PIECE_WIDTH, SIZE_WIDTH = 54, 38
TILING_WIDTH = TEXT_WIDTH - 1 - PIECE_WIDTH - SIZE_WIDTH - 2 * COLUMN_GAP
TILING_HEIGHT = 440  # the greatest height of a tiling, which leaves room on the page for a caption
SMALLEST_CELL = 2.5  # if a long tiling would get smaller cells than this, it is turned upright

LARGE_AREA = 1000  # a larger tiling is coloured by orientation, which shows its structure
MAX_AREA = 10_000  # TeX's memory holds a page of tilings up to this area


def solved_galleries(entries: Sequence[Entry]) -> list[Table]:
    """For each class, the pieces that tile a rectangle, each with its smallest known rectangle."""
    tables = []
    for group, solved in _by_class(entries, "solved"):
        title = f"The smallest known rectangles tiled by {_pieces_of(group)}"
        tables.append(_gallery(SOLVED, group, title, _minimality(solved), solved, _rectangles))
    return tables


def impossible_galleries(entries: Sequence[Entry]) -> list[Table]:
    """For each class, the pieces that tile no rectangle, each with its proof. The last table explains the proofs."""
    tables = []
    for group, impossible in _by_class(entries, "impossible"):
        title = f"No rectangle is tiled by these {_pieces_of(group)}"
        tables.append(_gallery(IMPOSSIBLE, group, title, _depths(impossible), impossible, _proof))
    if tables:
        notes = map(note, glossary(entry.knowledge.refutation for entry in entries))
        tables[-1] = replace(tables[-1], source="\n".join([tables[-1].source, *notes]))
    return tables


def tiling_tables(entries: Sequence[Entry]) -> list[Table]:
    """For each class, a table of piece, tiling and size."""
    columns = [
        wrapping_column(PIECE_WIDTH, 0, CENTRED),
        wrapping_column(TILING_WIDTH, 1, CENTRED),  # in a wider paper, this column gets all the extra room
        wrapping_column(SIZE_WIDTH, 0, CENTRED),
    ]
    tables = []
    for group, solved in _by_class(entries, "solved"):
        details = []
        if group.k != 0:
            details.append("The parts of a disconnected copy bear the same letter, and one such copy is dark.")
        if any(LARGE_AREA < _area(entry) <= MAX_AREA for entry in solved):
            details.append(f"In a tiling of over {LARGE_AREA:,} cells, each orientation has its own shade.")
        details.append(_minimality(solved))
        title = f"Tilings of the smallest known rectangles by {_pieces_of(group)}"
        rows = [ROW_BY_ROW, *map(_tiling_row, solved)]
        label = f"{TILINGS}-{slug(str(group))}"
        source = longtable(columns, title, " ".join(details), label, ["piece", "tiling", "size"], rows)
        tables.append(Table(TILINGS, "\n".join([SAVE_CHUNK_SIZE, source, RESTORE_CHUNK_SIZE])))
    return tables


def _by_class(entries: Sequence[Entry], status: str) -> list[tuple[Group, list[Entry]]]:
    chosen = (entry for entry in entries if entry.knowledge.status == status)
    return [(group, list(members)) for group, members in groupby(chosen, lambda entry: entry.group)]


def _pieces_of(group: Group) -> str:
    return f"pieces of class {group}" if group.n else "sets of pieces"


def _minimality(solved: Sequence[Entry]) -> str:
    """The sentences of a caption that say which rectangles are minimal, and explain the daggers."""
    marks = set(map(_dagger, solved))
    sentences = []
    if NOT_MINIMAL in marks:
        sentences.append(r"A dagger ($\dagger$) marks a rectangle whose area is not proved to be the least possible.")
    if NOT_CONFIRMED in marks:
        sentences.append(r"A double dagger ($\ddagger$) marks a least area that only one method has shown.")
    if "" in marks:
        which = "Each other rectangle" if sentences else "Each rectangle"
        sentences.append(f"{which} has the least possible area, by two independent methods or with no search.")
    return " ".join(sentences)


def _depths(impossible: Sequence[Entry]) -> str:
    details = "Under each stands its proof."
    if any(entry.may_fail_sooner for entry in impossible):
        return (
            details + r" An asterisk ($\ast$) marks a depth that is not known to be the least at which the proof works."
        )
    if any(entry.knowledge.proof_rung for entry in impossible):
        return details + " Where a proof has one depth, that is the least at which it works."
    return details


def _gallery(
    name: str, group: Group, title: str, details: str, entries: Sequence[Entry], result: Callable[[Entry], str]
) -> Table:
    """A table of pieces. Each row of pictures has a row of words under it, and `\\\\*` keeps the two on one page."""
    rows = []
    for first in range(0, len(entries), ACROSS):
        in_row = entries[first : first + ACROSS]
        pictures = (piece_picture(entry.piece, PIECE_CELL, GALLERY_WIDTH) for entry in in_row)
        words = (rf"{_names(entry, GALLERY_WIDTH)}\par {result(entry)}" for entry in in_row)
        rows += [" &\n".join(pictures) + r" \\*[-4pt]", " &\n".join(words) + ROW_END]
    columns = [wrapping_column(GALLERY_WIDTH, 1 / ACROSS, CENTRED, "p")] * min(ACROSS, len(entries))
    return Table(name, longtable(columns, title, details, f"{name}-{slug(str(group))}", [], rows))


def _names(entry: Entry, room: float) -> str:
    """The piece's name, and under it the user's label if there is one."""
    name = fitted_name(entry.piece, room)
    return rf"{name}\par {fitted(entry.label, room)}" if entry.label else name


def _rectangles(entry: Entry) -> str:
    return escaped(entry.rectangles) + _dagger(entry)


def _dagger(entry: Entry) -> str:
    if not entry.knowledge.minimal:
        return NOT_MINIMAL
    return "" if entry.knowledge.minimal_confirmed else NOT_CONFIRMED


def _proof(entry: Entry) -> str:
    words = fitted((entry.knowledge.proof or "").removeprefix("theorem: "), GALLERY_WIDTH)
    return words + NOT_LEAST if entry.may_fail_sooner else words


def _area(entry: Entry) -> int:
    height, width = entry.size or (0, 0)
    return height * width


def _tiling_row(entry: Entry) -> str:
    piece = rf"{piece_picture(entry.piece, PIECE_CELL, PIECE_WIDTH)}\par {_names(entry, PIECE_WIDTH)}"
    size = escaped("{}×{}".format(*entry.size or ())) + _dagger(entry)
    return f"{piece} &\n{_tiling(entry)} &\n{size}{ROW_END}"


def _tiling(entry: Entry) -> str:
    if _area(entry) > MAX_AREA:
        return "too large for this table"
    assert entry.size and entry.knowledge.best and entry.knowledge.best.copies
    shorter, longer = entry.size
    copies = lying_flat(entry.knowledge.best.copies, entry.piece.one_sided)
    cell = min(TILING_CELL, largest_cell(longer, TILING_WIDTH))
    upright_cell = min(largest_cell(shorter, TILING_WIDTH), largest_cell(longer, TILING_HEIGHT))
    if cell < SMALLEST_CELL and cell < upright_cell:
        copies = turned(copies, entry.piece.one_sided)
        cell = upright_cell
    colouring = by_orientation if _area(entry) > LARGE_AREA else colours
    return tiling_picture(copies, colouring(copies), cell)
