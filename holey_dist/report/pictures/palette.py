"""Colours and letters for the copies of a tiling, chosen so that neighbours differ."""

import colorsys
from collections import Counter
from collections.abc import Sequence
from itertools import count
from string import ascii_letters

from holey_dist.pieces.cells import Copy, extent, normalised
from holey_dist.pieces.piece import Piece

# Paul Tol's "light" scheme, made for colour-blind readers and for dark marks on top.
COLOURS = ("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#dddddd", "#aaaa00")
NEAR = [(r, c) for r in range(-2, 3) for c in range(-2, 3) if r or c]
# The letters I, O, l and o are left out because they look like digits, and the others because they look like capitals.
LETTERS = [letter for letter in ascii_letters.swapcase() if letter not in "IOlocpsvwxz"]


def colours(copies: Sequence[Copy]) -> list[str]:
    """A colour for each copy. Copies that share an edge always differ in colour, and nearby copies usually do."""
    shade_at: dict[tuple[int, int], int] = {}
    used: Counter[int] = Counter()
    shades = [0] * len(copies)
    for index in sorted(range(len(copies)), key=copies.__getitem__):
        touching = set()  # the shades of the copies that share an edge with this copy
        closeness = [0.0] * len(COLOURS)  # for each shade, a score that grows with the nearby cells of that shade
        for r, c in copies[index]:
            for down, right in NEAR:
                shade = shade_at.get((r + down, c + right))
                if abs(down) + abs(right) == 1:
                    touching.add(shade)
                elif shade is not None and shade < len(COLOURS):
                    closeness[shade] += (down * down + right * right) ** -2
        if free := [shade for shade in range(len(COLOURS)) if shade not in touching]:
            shade = min(free, key=lambda shade: (closeness[shade], used[shade]))
        else:
            shade = next(shade for shade in count() if shade not in touching)
        shades[index] = shade
        used[shade] += 1
        shade_at.update(dict.fromkeys(copies[index], shade))
    return [_colour(shade) for shade in shades]


def by_orientation(copies: Sequence[Copy]) -> list[str]:
    """A colour for each copy, such that copies in the same orientation have the same colour.

    In a large tiling this shows the periodic regions and their boundaries, whereas `colours` looks like noise.
    """
    shapes = [normalised(copy) for copy in copies]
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
    height, width = extent(cell for copy in copies for cell in copy)
    taken = [[0] * width for _ in range(height)]  # bit i: label i is in use within reach of this cell
    reach = max(span - 1, 1)
    labels = [0] * len(copies)
    latest = -1
    for index in sorted(range(len(copies)), key=copies.__getitem__):
        near = 0
        for r, c in copies[index]:
            near |= taken[r][c]
        # Going round the alphabet puts equal letters further apart than taking the first free one would.
        around = ((latest + step) % len(LETTERS) for step in range(1, len(LETTERS) + 1))
        lowest_free = (~near & (near + 1)).bit_length() - 1  # needed if all letters are taken; it gives a label like A1
        latest = next((label for label in around if not (near >> label) & 1), lowest_free)
        labels[index] = latest
        rows, columns = zip(*copies[index], strict=True)
        left = max(min(columns) - reach, 0)
        right = max(columns) + reach + 1
        for row in taken[min(rows) : max(rows) + reach + 1]:
            row[left:right] = [bits | 1 << latest for bits in row[left:right]]
    return [LETTERS[label % len(LETTERS)] + str(label // len(LETTERS) or "") for label in labels]
