"""The top of a page: what was found, in a sentence and in large pictures."""

from collections.abc import Sequence
from typing import NamedTuple

from holey_dist.pieces.piece import Piece
from holey_dist.report.entries import Entry, about_rectangles, tally
from holey_dist.report.pictures.case_picture import cases_svg
from holey_dist.report.pictures.cases import cases
from holey_dist.report.pictures.figure import lying_flat
from holey_dist.report.pictures.svg import tiling_svg

SHOWN = 4  # pictures, where no piece is one that the paper left open
LARGE = 400  # cells. Below that, colours that part neighbours are clearer than those of the orientations
CASES = 8


def in_words(entries: Sequence[Entry]) -> str:
    statuses = tally(entries)
    verbs = {
        "solved": ("tiles a rectangle", "tile a rectangle"),
        "impossible": ("is proved to tile no rectangle", "are proved to tile no rectangle"),
        "unknown": ("is open", "are open"),
    }
    *parts, last = (
        f"{statuses[status]:,} {verbs[status][statuses[status] > 1]}" for status in verbs if statuses[status]
    )
    return " and ".join(filter(None, [", ".join(parts), last]))


class Exhibit(NamedTuple):
    piece: Piece
    picture: str  # SVG
    words: str
    long: bool  # it takes a row to itself


def news(entries: Sequence[Entry]) -> tuple[str, list[Exhibit]]:
    if not (entries := about_rectangles(entries)):
        return "", []
    left = [entry for entry in entries if entry.paper]
    subject = f"Of {len(entries):,} piece{'s' * (len(entries) > 1)}"
    if left:
        subject = f"Of {len(left)} piece{'s' * (len(left) > 1)} that Kamenetsky and Cooke left open in 2014"
    settled = [entry for entry in left if entry.knowledge.status != "unknown"]
    largest = sorted((entry for entry in entries if entry.order), key=lambda entry: -(entry.order or 0))
    shown = sorted(settled or largest[:SHOWN], key=lambda entry: (not entry.order, _long(entry)))
    return f"{subject}, {in_words(left or entries)}.", [one for one in map(_exhibit, shown) if one.picture]


def _long(entry: Entry) -> bool:
    return not entry.size or entry.size[1] > 1.8 * entry.size[0]


def _exhibit(entry: Entry) -> Exhibit:
    words = "tiles no rectangle: each way to begin a corner fails"
    if entry.size:
        words = f"tiles {entry.size[0]}×{entry.size[1]} with {entry.order:,} copies"
        words += ", here coloured by orientation" * (entry.size[0] * entry.size[1] >= LARGE)
    return Exhibit(entry.piece, picture_of(entry, across=4), words, _long(entry))


def picture_of(entry: Entry, across: int) -> str:
    """Its smallest tiling, or the cases of its impossibility if it has any."""
    best, refutation = entry.knowledge.best, entry.knowledge.refutation
    if best and best.copies:
        large = sum(map(len, best.copies)) >= LARGE
        flat = lying_flat(best.copies, entry.piece.one_sided)
        return tiling_svg(entry.piece, flat, "orientation" if large else "neighbours")
    shown = cases(refutation, CASES) if refutation else []
    return cases_svg(entry.piece, shown, across) if shown else ""
