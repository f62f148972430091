"""A tiling as SVG. Each orientation is defined once, so a tiling costs about 35 bytes a copy."""

import zlib
from collections import defaultdict
from collections.abc import Sequence

from holey_dist.pieces.cells import Copy, normalised
from holey_dist.pieces.picture import cell_svg
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.figure import (
    DOT,
    GRID,
    LINK,
    OUTLINE,
    Packed,
    board_under,
    links,
    outlines,
    shade_under,
)
from holey_dist.report.pictures.palette import COLOURINGS


def tiling_svg(piece: Piece, copies: Sequence[Copy], colouring: str = "neighbours") -> str:
    """The tiling: one `use` element for each copy."""
    height, width, empty = board_under(copies)
    # Pictures in one page or notebook share their ids, so an id is made from what it names.
    shapes = {shape: _id(shape) for shape in dict.fromkeys((*piece.orientations, *map(normalised, copies)))}
    board = _id((copies, colouring))
    used, by_colour = set(), defaultdict(list)
    for copy, colour in zip(copies, COLOURINGS[colouring](copies), strict=True):
        used.add(shape := normalised(copy))
        top, left = copy[0][0] - shape[0][0], copy[0][1] - shape[0][1]
        by_colour[colour].append(f'<use href="#{shapes[shape]}" x="{left}" y="{top}"/>')
    definitions = "".join(shape_svg(shape, f' id="{name}"') for shape, name in shapes.items() if shape in used)
    groups = "".join(f'<g fill="{colour}">{"".join(uses)}</g>' for colour, uses in by_colour.items())
    # A later copy hides the links of an earlier one, so the lines are drawn once more, on top.
    lines = f'<use href="#{board}" fill-opacity="0"/>' if any(map(links, used)) else ""
    squares = "".join(f"M{c} {r}h1v1h-1z" for r, c in empty)
    ground = f'<path d="{squares}" fill="{shade_under(copies)}" stroke="none"/>' if empty else ""
    outline = "rectangle" if sum(map(len, (*copies, empty))) == height * width else "figure"
    return cell_svg(
        f"A {height}x{width} {outline} {'packed with' if isinstance(copies, Packed) else 'tiled by'} {piece}",
        (height, width),
        max(8, min(32, 960 // max(height, width))),
        f'<defs>{definitions}</defs>{ground}<g id="{board}" class="copies" stroke-width="{OUTLINE}">{groups}</g>'
        f'<g pointer-events="none">{_grid(height, width)}{lines}</g>',
    )


def _id(content: object) -> str:
    return f"h{zlib.crc32(repr(content).encode()):x}"


def shape_svg(shape: Copy, attributes: str = "") -> str:
    """One copy at the origin, with its links."""
    curves = links(shape)
    if not curves:
        return f'<path{attributes} d="{_body(shape)}"/>'
    ties = "".join("M{:g} {:g}C{:.4g} {:.4g} {:.4g} {:.4g} {:g} {:g}".format(*sum(curve, ())) for curve in curves)
    dots = "".join(f"M{x:g} {y:g}h.01" for x, y in sorted({end for curve in curves for end in (curve[0], curve[3])}))
    return (
        f'<g{attributes}><path d="{_body(shape)}"/><g fill="none" pointer-events="none">'
        f'<path d="{ties}" stroke-width="{LINK}"/><path d="{dots}" stroke-width="{DOT}"/></g></g>'
    )


def _body(shape: Copy) -> str:
    data = ""
    for path in outlines(shape):
        steps = (f"V{y}" if x == before else f"H{x}" for (before, _), (x, y) in zip(path, path[1:], strict=False))
        data += f"M{path[0][0]} {path[0][1]}{''.join(steps)}z"
    return data


def _grid(height: int, width: int) -> str:
    lines = [f"M0 {r}H{width}" for r in range(1, height)] + [f"M{c} 0V{height}" for c in range(1, width)]
    return f'<path d="{"".join(lines)}" stroke-width="{GRID}" stroke-opacity=".3"/>' if lines else ""
