"""A plot of which sizes of rectangle tile, which do not, and which are open."""

import re
from math import gcd

from holey_dist.bounds.knowledge import Knowledge

TILES, EXCLUDED, OPEN = "T", "x", "?"
# The colours are light, medium and dark, so that they can be told apart when printed in grey.
FILLS = {EXCLUDED: "#eef0f3", OPEN: "#f0b860", TILES: "#2a5d94"}
SIDE = 240  # the side of the plot in pixels, roughly. Each size gets a whole number of pixels, so that it stays visible


def size_map(knowledge: Knowledge, limit: int) -> list[str]:
    """A row for each height and a mark for each width, both from 1 to `limit`."""
    tiled = [0] * (limit + 1)  # bit w of tiled[h] is set if the rectangle h x w tiles
    for size in knowledge.tiled:
        if max(size) <= limit:
            tiled[size[0]] |= 1 << size[1]
            tiled[size[1]] |= 1 << size[0]
    # Two tiled rectangles that share a side make a third: one above the other, or side by side.
    for height in range(1, limit + 1):
        for upper in range(1, height // 2 + 1):
            tiled[height] |= tiled[upper] & tiled[height - upper]
        for width in range(1, limit + 1):
            if (tiled[height] >> width) & 1:
                tiled[height] |= (tiled[height] << width) & ((2 << limit) - 1)
    marks = [[EXCLUDED] * limit for _ in range(limit)]
    # A side that is excluded at every length is in no tiled rectangle, so its row and column stay as they are.
    sides = {side for side in range(1, limit + 1) if not knowledge.width_excluded(side)}
    unit = knowledge.piece.unit
    for h in sides:
        step = unit // gcd(unit, h)  # the area rules out every width that is no multiple of this
        for w in range(step, h + 1, step):
            if (tiled[h] >> w) & 1:
                marks[h - 1][w - 1] = marks[w - 1][h - 1] = TILES
            elif w in sides and not knowledge.excluded.excludes(h, w):
                marks[h - 1][w - 1] = marks[w - 1][h - 1] = OPEN
    return ["".join(row) for row in marks]


def size_plot(knowledge: Knowledge) -> str:
    """The plot as SVG, for the HTML page. Its axes go a little past the bounds and the best rectangle."""
    best_size = knowledge.best.size if knowledge.best else None
    reach = max(knowledge.max_side_above * 3 // 2, *(best_size or ()), 8)
    tick = next(step for step in (5, 10, 20, 50) if reach < 5 * step or step == 50)
    # The axes end at the first tick past 5/4 of `reach`, and at 300 at the latest.
    limit = min(reach * 5 // 4 // tick + 1, 300 // tick) * tick
    rows = size_map(knowledge, limit)
    paths = "".join(f'<path class="{name}" stroke="{FILLS[mark]}" d="{_runs(rows, mark)}"/>' for mark, name in _KINDS)
    pixels = max(round(SIDE / limit), 1)
    side = limit * pixels
    ticks = "".join(
        f'<text x="{(size - 0.5) * pixels:.0f}" y="{side + 14}" text-anchor="middle">{size}</text>'
        f'<text x="-5" y="{side + 4 - (size - 0.5) * pixels:.0f}" text-anchor="end">{size}</text>'
        for size in (1, *range(tick, limit + 1, tick))
    )
    return (
        f'<svg class="plot" width="{side + 42}" height="{side + 26}" viewBox="-30 -8 {side + 42} {side + 26}" '
        f'role="img" aria-label="Which sizes up to {limit}x{limit} tile, do not, or are open">{ticks}'
        f'<g transform="translate(0 {side})scale({pixels} -{pixels})" shape-rendering="crispEdges">'
        f'<rect width="{limit}" height="{limit}" fill="{FILLS[EXCLUDED]}"/>{paths}</g></svg>'
    )


_KINDS = ((OPEN, "open"), (TILES, "tiles"))


def _runs(rows: list[str], mark: str) -> str:
    """The data of an SVG path, with one horizontal stroke for each unbroken run of this mark in a row."""
    data = []
    for y, row in enumerate(rows):
        end = None
        for run in re.finditer(f"[{mark}]+", row):
            data.append(f"M{run.start()} {y}.5" if end is None else f"m{run.start() - end} 0")
            data.append(f"h{len(run[0])}")
            end = run.end()
    return "".join(data)
