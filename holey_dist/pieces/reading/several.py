"""How one picture in a file of many pieces may be several pieces."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from holey_dist.pieces.cells import Cell, Copy
from holey_dist.pieces.reading.choice import Reading, attempt
from holey_dist.pieces.reading.labels import looks_like_label
from holey_dist.pieces.reading.marks import EMPTY_FIELD, TRANSPARENT, Line, is_spaced, text_of
from holey_dist.pieces.reading.notations import picture_cells, spaces_are_layout

_BLANK = " " + EMPTY_FIELD


def side_by_side(rows: Sequence[Line]) -> Iterator[Reading]:
    """The readings in which blank columns separate several pieces.

    A narrow gap may also lie within a piece. So there is one reading for each width of gap, which cuts the picture at
    every gap that is at least as wide.
    """
    used = sorted({column for row in rows for column, mark in enumerate(row.text) if mark not in _BLANK})
    gaps = {right: right - left - 1 for left, right in pairwise(used) if right - left > 1}  # by the column after each
    widths = sorted(set(gaps.values()))
    text = text_of(rows)
    is_spaced_out = " " in text and is_spaced(text) and not set(text).isdisjoint(TRANSPARENT)
    if widths and is_spaced_out and spaces_are_layout(rows):
        del widths[0]  # the narrowest gaps only space the cells out
    if set(text) <= set("1 \n") and not is_spaced(text):  # these spaces are not layout
        rows = [row.with_text(row.text.replace("1", "#")) for row in rows]
    for width in widths:
        edges = [0, *(column for column, gap in gaps.items() if gap >= width), used[-1] + 1]
        how = "as pieces side by side" if width == widths[0] else f"as pieces that are {width} or more columns apart"
        yield attempt(how, partial(_between, rows, edges), guess=True)


def _between(rows: Sequence[Line], edges: Sequence[int]) -> Iterator[Copy]:
    for left, right in pairwise(edges):
        yield picture_cells([row.with_text(row.text[left:right].rstrip()) for row in rows])


def parted_at_empty_lines(shape: Copy) -> Reading:
    """The reading in which the empty rows and columns of a shape separate several pieces."""
    parts = [part for band in _bands(shape, axis=0) for part in _bands(band, axis=1)]
    return Reading("as pieces with empty rows or columns between them", tuple(parts), guess=True)


def _bands(shape: Copy, axis: int) -> list[Copy]:
    cells = sorted(shape, key=lambda cell: cell[axis])
    bands = [[cells[0]]]
    for before, cell in pairwise(cells):
        if cell[axis] > before[axis] + 1:
            bands.append([])
        bands[-1].append(cell)
    return [tuple(sorted(band)) for band in bands]


def by_letters(rows: Sequence[Line]) -> Iterator[Reading]:
    """The readings of a picture in several letters, such as a solved board, in which each letter may be a piece."""
    counts = Counter(mark for row in rows for mark in row.text if mark not in TRANSPARENT + " ")
    letters = "".join(counts)
    if len(rows) < 2 or not re.fullmatch("[A-Za-z]+", letters) or len(set(letters.upper())) < 2:
        return
    if _begins_with_a_title(rows, counts):
        return

    text = text_of(rows)
    step = 2 if all(row.text[1::2].strip() == "" for row in rows) else 1  # a space may follow every cell
    cells: dict[str, list[Cell]] = defaultdict(list)
    for r, row in enumerate(rows):
        for c, mark in enumerate(row.text[::step]):
            if mark in counts:
                cells[mark].append((r, c))
    shapes = tuple(map(tuple, cells.values()))

    # A letter that stands once may mark one cell of a piece, and single letters above the others may be labels.
    may_have_labels = " " in rows[0].text.strip() and is_spaced(rows[0].text) and not is_spaced(text)
    yield Reading("with each letter as a piece", shapes, guess=min(counts.values()) == 1 or may_have_labels)
    parts = tuple(part for shape in shapes for part in _connected_parts(shape))
    yield Reading("with each connected part of a letter as a piece", parts, guess=True)
    if len(letters) == 2 and "o" in letters.lower() and set(text).isdisjoint(TRANSPARENT):  # as in `XXO` or `oob`
        for letter in letters:
            yield Reading(f"as one piece that is drawn in {letter}", (tuple(cells[letter]),), guess=True)


def _begins_with_a_title(rows: Sequence[Line], counts: Counter[str]) -> bool:
    first, second = rows[0].text, rows[1].text
    if not looks_like_label(rows[0]) or all(counts[mark] != 1 for mark in first):
        return False
    return len(first) == 1 or len(first) != len(second) or (first.istitle() and not set(first) & set(second))


def _connected_parts(shape: Copy) -> Iterator[Copy]:
    left = set(shape)
    for start in shape:
        if start not in left:
            continue
        left.remove(start)
        part = [start]
        for r, c in part:  # the list grows as neighbours are found
            neighbours = left & {(r - 1, c), (r + 1, c), (r, c - 1), (r, c + 1)}
            left -= neighbours
            part += neighbours
        yield tuple(sorted(part))
