"""A piece as SVG. This is here, and not in `report/`, so that a piece can draw itself in a notebook."""

from holey_dist.pieces.cells import Copy, extent, spell

INK, FAINT, VISIBLE = "#1c2430", "#c3c9d2", "#77aadd"
MARGIN, EDGE = 0.1, 0.07  # in cells


def piece_svg(shape: Copy, scale: float = 32) -> str:
    """The visible cells on the grid of the bounding box, at `scale` pixels a cell."""
    height, width = extent(shape)
    box = "".join(f"M{c} {r}h1v1h-1z" for r in range(height) for c in range(width) if (r, c) not in shape)
    cells = "".join(f"M{c} {r}h1v1h-1z" for r, c in shape)
    return cell_svg(
        f"The piece {spell(shape)}",
        (height, width),
        scale,
        f'<path d="{box}" fill="#fff" stroke="{FAINT}" stroke-width="{EDGE / 2}"/>'
        f'<path d="{cells}" fill="{VISIBLE}" stroke-width="{EDGE}"/>',
    )


def cell_svg(description: str, size: tuple[int, int], scale: float, content: str) -> str:
    """A picture whose unit of length is one cell."""
    down, across = (side + 2 * MARGIN for side in size)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{-MARGIN} {-MARGIN} {across:g} {down:g}" '
        f'width="{across * scale:.0f}" height="{down * scale:.0f}" role="img" aria-label="{description}" '
        f'stroke="{INK}" stroke-linejoin="round" stroke-linecap="round">{content}</svg>'
    )
