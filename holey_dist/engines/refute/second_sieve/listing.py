"""A plain listing of the pieces of one part of a class, on a grid with a byte for each cell.

It follows the definitions in `pieces/large_class.py`. Each cell beside the hull is *offered* once, and is then either
taken or refused for good. Cells are offered in breadth-first order, so the first ones taken are the core.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.compile.jit import inner, kernel, outline, pointers
from holey_dist.engines.refute.second_sieve.corner import Bytes, Floor, Ints, has_no_covering
from holey_dist.pieces.large_class import MAX_HULL_CELLS, LargeClass, core_weight

WIDTH = 64  # of the grid
CELLS = WIDTH * (MAX_HULL_CELLS + 2)
FIRST = WIDTH + WIDTH // 2  # the hull's first cell in reading order
STEPS = (1, WIDTH, -1, -WIDTH)
MOST_LEFT = 1 << 16  # the most pieces of one core that the corner may leave unrefuted

UNSEEN, OFFERED, VISIBLE, TRANSPARENT = range(4)  # the marks of the grid
# The entries of `Listing.counts`: the number of cells that are taken, the place of the next offer to take, the number
# of offers, the number of pieces that have been counted, and how many of those the corner has left unrefuted.
TAKEN, NEXT_OFFER, OFFERS, PIECES, LEFT = range(5)


class Listing(NamedTuple):
    hull_cells: int
    k: int
    core_cells: int
    parts: int
    part: int
    weights: Ints  # [cell]
    marks: Bytes  # [cell]
    offers: Ints  # the cells that have been offered, in order
    hull: Ints  # the cells that are taken
    taken_at: Ints  # for each of those, its place in `offers`
    offers_before: Ints  # for each of those, the number of offers when it was taken
    chosen: Ints  # the places in `hull` of the transparent cells
    counts: Ints
    left: Ints  # [piece, cell of the piece]: the pieces that the corner has not refuted
    # For the search for another connection:
    added: Ints  # its cells so far
    tried_at: Ints  # [cell]: 0, or 1 + the number of cells that had been added when this one was tried
    is_reached: Bytes  # [cell]
    reached: Ints  # the cells that the added ones connect to one visible cell


def listing(subject: LargeClass, part: int) -> Listing:
    size = subject.hull_cells
    marks = np.full(CELLS, UNSEEN, np.uint8)
    marks[: FIRST + 1] = OFFERED  # so no cell before the first is ever offered
    weights = [core_weight(cell // WIDTH - FIRST // WIDTH, cell % WIDTH - FIRST % WIDTH) for cell in range(CELLS)]
    return Listing(
        hull_cells=size,
        k=subject.k,
        core_cells=subject.core_cells,
        parts=len(subject.parts),
        part=part,
        weights=np.array(weights, np.int64),
        marks=marks,
        offers=np.full(4 * size, FIRST, np.int64),
        hull=np.zeros(size, np.int64),
        taken_at=np.zeros(size, np.int64),
        offers_before=np.zeros(size, np.int64),
        chosen=np.zeros(size, np.int64),
        counts=np.array([0, 0, 1, 0, 0], np.int64),
        left=np.empty((MOST_LEFT, subject.n), np.int64),
        added=np.zeros(size, np.int64),
        tried_at=np.zeros(CELLS, np.int64),
        is_reached=np.zeros(CELLS, np.uint8),
        reached=np.zeros(size, np.int64),
    )


@inner
def _reads_greater(s: Listing, corner: int, height: int, width: int, start: int, down: int, right: int) -> bool:
    """Whether the box, read from `start` with these steps, gives a greater name than read as it lies."""
    for r in range(height):
        for c in range(width):
            as_it_lies = s.marks[corner + r * WIDTH + c] == VISIBLE
            if as_it_lies != (s.marks[start + r * down + c * right] == VISIBLE):
                return not as_it_lies
    return False


@inner
def _is_named(s: Listing, corner: int, height: int, width: int) -> bool:
    """Whether no other orientation of the same height has a greater name. `corner` is the top left of the box."""
    for turn in range(1, 8 if height == width else 4):
        start = corner
        down = WIDTH
        right = 1
        if turn & 1:
            start, right = start + width - 1, -1
        if turn & 2:
            start, down = start + (height - 1) * WIDTH, -WIDTH
        if turn & 4:
            down, right = right, down
        if _reads_greater(s, corner, height, width, start, down, right):
            return False
    return True


@inner
def _is_added(s: Listing, cell: int, added: int) -> bool:
    place = 0
    while place < added and s.added[place] != cell:
        place += 1
    return place < added


@inner
def _reach(s: Listing, added: int) -> int:
    """List the cells that the added ones connect to one visible cell, and return their number."""
    seed = 0
    while s.marks[s.hull[seed]] != VISIBLE:
        seed += 1
    s.reached[0] = s.hull[seed]
    s.is_reached[s.hull[seed]] = 1
    count, place = 1, 0
    while place < count:
        for step in STEPS:
            cell = s.reached[place] + step
            if not s.is_reached[cell] and (s.marks[cell] == VISIBLE or _is_added(s, cell, added)):
                s.is_reached[cell] = 1
                s.reached[count] = cell
                count += 1
        place += 1
    for place in range(count):
        s.is_reached[s.reached[place]] = 0
    return count


@inner
def _added_come_first(s: Listing) -> bool:
    """Whether the k added cells come before the transparent cells in reading order."""
    first_added = first_transparent = CELLS
    for place in range(s.k):
        if s.marks[s.added[place]] != TRANSPARENT:
            first_added = min(first_added, s.added[place])
        if not _is_added(s, s.hull[s.chosen[place]], s.k):
            first_transparent = min(first_transparent, s.hull[s.chosen[place]])
    return first_added < first_transparent


@inner
def _untried_neighbour(s: Listing, reached: int, corner: int, height: int, width: int) -> int:
    """A cell of the box, beside the reached ones, that is neither visible nor tried. It is 0 if there is none.

    Only the box need be searched. A connection that leaves the box can be pressed into it, and then has fewer cells.
    """
    for place in range(reached):
        for step in STEPS:
            cell = s.reached[place] + step
            r, c = cell // WIDTH - corner // WIDTH, cell % WIDTH - corner % WIDTH
            if 0 <= r < height and 0 <= c < width and s.marks[cell] != VISIBLE and not s.tried_at[cell]:
                return cell
    return 0


@inner
def _forget_tries(s: Listing, added: int, corner: int, height: int, width: int) -> None:
    """Forget the cells that were tried when at least so many had been added."""
    for r in range(height):
        for cell in range(corner + r * WIDTH, corner + r * WIDTH + width):
            if s.tried_at[cell] > added:
                s.tried_at[cell] = 0


@outline
def _has_better_connection(s: Listing, corner: int, height: int, width: int) -> bool:
    """Whether fewer than k cells connect the visible ones, or k cells that come before the transparent ones."""
    added = 0
    while added >= 0:
        reached = _reach(s, added)
        is_connected = reached == s.hull_cells - s.k + added
        if is_connected and (added < s.k or _added_come_first(s)):
            _forget_tries(s, 0, corner, height, width)
            return True
        cell = _untried_neighbour(s, reached, corner, height, width) if added < s.k else 0
        if cell:
            s.added[added] = cell
            added += 1
            s.tried_at[cell] = added
        else:
            if added < s.k:
                _forget_tries(s, added, corner, height, width)
            added -= 1
    return False


@inner
def _test(s: Listing, f: Floor) -> None:
    """Count the piece of the visible cells, and record it unless it fails in the corner."""
    s.counts[PIECES] += 1
    visible = 0
    for place in range(s.hull_cells):
        if s.marks[s.hull[place]] == VISIBLE:
            f.rows[visible] = s.hull[place] // WIDTH
            f.columns[visible] = s.hull[place] % WIDTH
            visible += 1
    if has_no_covering(f):
        return
    if s.counts[LEFT] < MOST_LEFT:
        for cell in range(f.n):
            s.left[s.counts[LEFT] * f.n + cell] = WIDTH * f.rows[cell] + f.columns[cell]
    s.counts[LEFT] += 1


@inner
def _next_choice(s: Listing) -> bool:
    """Step `chosen` to the next k places of the hull. Returns False after the last."""
    last = s.k - 1
    while last >= 0 and s.chosen[last] == s.hull_cells - s.k + last:
        last -= 1
    if last < 0:
        return False
    s.chosen[last] += 1
    for place in range(last + 1, s.k):
        s.chosen[place] = s.chosen[place - 1] + 1
    return True


@outline
def _examine_hull(s: Listing, f: Floor) -> None:
    """Test each piece whose hull is the cells that are taken."""
    last_cell = FIRST
    left = WIDTH
    right = 0
    for place in range(s.hull_cells):
        last_cell = max(last_cell, s.hull[place])
        left = min(left, s.hull[place] & (WIDTH - 1))
        right = max(right, s.hull[place] & (WIDTH - 1))
    corner = WIDTH + left
    height = last_cell // WIDTH
    width = right - left + 1
    if height > width:  # the orientation that names a piece is no higher than wide
        return
    for place in range(s.k):
        s.chosen[place] = place
    while True:
        for place in range(s.k):
            s.marks[s.hull[s.chosen[place]]] = TRANSPARENT
        if _is_named(s, corner, height, width) and not (s.k > 0 and _has_better_connection(s, corner, height, width)):
            _test(s, f)
        for place in range(s.k):
            s.marks[s.hull[s.chosen[place]]] = VISIBLE
        if not _next_choice(s):
            return


@inner
def _is_in_part(s: Listing) -> bool:
    total = 0
    for place in range(s.core_cells):
        total += s.weights[s.hull[place]]
    return total % s.parts + 1 == s.part


@kernel
def to_next_core(state: Listing, floor: Floor, examines: bool) -> bool:
    """Finish the present core, if there is one, and stop at the part's next. Returns False if there is no next core.

    Unless `examines` is set, the pieces of the present core are skipped.
    """
    s, f = pointers(state), pointers(floor)
    taken = s.counts[TAKEN]
    next_offer = s.counts[NEXT_OFFER]
    offers = s.counts[OFFERS]
    if taken and not examines:
        next_offer = offers
    has_core = False
    while not has_core and (taken > 0 or next_offer < offers):
        if taken == s.hull_cells or next_offer == offers:
            # Refuse the cell that was taken last, and withdraw the offers that it has made.
            taken -= 1
            s.marks[s.hull[taken]] = OFFERED
            while offers > s.offers_before[taken]:
                offers -= 1
                s.marks[s.offers[offers]] = UNSEEN
            next_offer = s.taken_at[taken] + 1
            continue
        cell = s.offers[next_offer]
        s.marks[cell] = VISIBLE
        s.hull[taken] = cell
        s.taken_at[taken] = next_offer
        s.offers_before[taken] = offers
        taken += 1
        next_offer += 1
        if taken == s.hull_cells:
            _examine_hull(s, f)
            continue
        for step in STEPS:
            if s.marks[cell + step] == UNSEEN:
                s.marks[cell + step] = OFFERED
                s.offers[offers] = cell + step
                offers += 1
        if taken == s.core_cells:
            has_core = _is_in_part(s)
            if not has_core:
                next_offer = offers
    s.counts[TAKEN] = taken
    s.counts[NEXT_OFFER] = next_offer
    s.counts[OFFERS] = offers
    return has_core
