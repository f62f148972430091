"""Colours and letters for the copies of a tiling, chosen so that neighbours differ."""

import colorsys
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain, count
from string import ascii_letters

from holey_dist.pieces.cells import Copy, extent
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.figure import shape_of

# Paul Tol's "light" scheme, made for colour-blind readers and for dark marks on top.
COLOURS = ("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#dddddd", "#aaaa00")
# The offsets of the cells within two rows and two columns of a cell.
NEAR = [(r, c) for r in range(-2, 3) for c in range(-2, 3) if r or c]
# The letters I, O, l and o are left out because they look like digits, and the others because they look like capitals.
LETTERS = [letter for letter in ascii_letters.swapcase() if letter not in "IOlocpsvwxz"]


def colours(copies: Sequence[Copy]) -> list[str]:
    """A colour for each copy. Copies that share an edge always differ in colour, and nearby copies usually do."""
    stride = 1 << 20  # a cell is numbered row * stride + column
    beside = [down * stride + right for down, right in NEAR if abs(down) + abs(right) == 1]
    nearby = [(down * stride + right, (down**2 + right**2) ** -2) for down, right in NEAR if abs(down) + abs(right) > 1]
    shade_at: dict[int, int] = {}
    used: Counter[int] = Counter()
    shades = [0] * len(copies)
    for index in sorted(range(len(copies)), key=copies.__getitem__):
        cells = [r * stride + c for r, c in copies[index]]
        # The shades of the copies that share an edge with this copy.
        touching = {shade_at.get(cell + step) for cell in cells for step in beside}
        closeness = [0.0] * len(COLOURS)  # for each shade, a score that grows with the nearby cells of that shade
        for cell in cells:
            for step, weight in nearby:
                shade = shade_at.get(cell + step)
                if shade is not None and shade < len(COLOURS):
                    closeness[shade] += weight
        if free := [shade for shade in range(len(COLOURS)) if shade not in touching]:
            shade = min(free, key=lambda shade: (closeness[shade], used[shade]))
        else:
            shade = next(shade for shade in count() if shade not in touching)
        shades[index] = shade
        used[shade] += 1
        shade_at.update(dict.fromkeys(cells, shade))
    return [_colour(shade) for shade in shades]


def by_orientation(copies: Sequence[Copy]) -> list[str]:
    """A colour for each copy, such that copies in the same orientation have the same colour.

    In a large tiling this shows the periodic regions and their boundaries, whereas `colours` looks like noise.
    """
    shapes = [shape_of(copy) for copy in copies]
    order = list(dict.fromkeys(one for shape in dict.fromkeys(shapes) for one in Piece.of(shape).orientations))
    colour_of = {shape: _colour(shade) for shade, shape in enumerate(order)}
    return [colour_of[shape] for shape in shapes]


COLOURINGS = {"neighbours": colours, "orientation": by_orientation}


def _colour(shade: int) -> str:
    if shade < len(COLOURS):
        return COLOURS[shade]
    # Each further hue moves round the colour wheel by the golden ratio, which spreads any number of hues evenly.
    channels = colorsys.hls_to_rgb((0.2 + shade * 0.618034) % 1, 0.68 + shade % 5 * 0.04, 0.5)
    return "#" + "".join(f"{round(channel * 255):02x}" for channel in channels)


def letters(copies: Sequence[Copy], span: int) -> list[str]:
    """A label for each copy, such that two copies with the same label are too far apart to be taken for one.

    `span` is the longer side of the piece's bounding box.
    """
    reach = max(span - 1, 1)
    # A set of cells is held as an integer, with bit row * stride + column for each cell, counted from the top left.
    first_row = min(map(min, copies))[0]
    columns = [c for copy in copies for _, c in copy]
    first_column = min(columns)
    stride = max(columns) - first_column + 1 + reach
    near_label: dict[int, int] = defaultdict(int)  # for each label, the cells within reach of a copy that bears it
    labels = [0] * len(copies)
    latest = -1
    for index in sorted(range(len(copies)), key=copies.__getitem__):
        shape = shape_of(copies[index])
        row, column = min(copies[index])
        top, left = row - first_row, column - shape[0][1] - first_column  # of the copy's bounding box
        cells, surroundings = _masks(shape, stride, reach, min(left, reach))
        corner = top * stride + max(left - reach, 0)
        cells <<= corner
        # Going round the alphabet puts equal letters further apart than taking the first free one would. If all the
        # letters are taken, the search goes on to labels such as A1.
        candidates = chain(range(latest % len(LETTERS) + 1, len(LETTERS)), count())
        latest = next(label for label in candidates if not near_label[label] & cells)
        labels[index] = latest
        near_label[latest] |= surroundings << corner
    return [LETTERS[label % len(LETTERS)] + str(label // len(LETTERS) or "") for label in labels]


@lru_cache(maxsize=1024)
def _masks(shape: Copy, stride: int, reach: int, margin: int) -> tuple[int, int]:
    """Two sets of cells, as bits: the shape, moved `margin` columns to the right, and its surroundings.

    The surroundings are its bounding box, extended by `margin` to the left and by `reach` to the right and downwards.
    They need not extend upwards, since the copies get their labels from the top down.
    """
    height, width = extent(shape)
    cells = sum(1 << (r * stride + c + margin) for r, c in shape)
    row = (1 << (margin + width + reach)) - 1
    return cells, sum(row << (r * stride) for r in range(height + reach))
