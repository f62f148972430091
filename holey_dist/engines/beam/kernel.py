"""One beam: the best packings of each number of copies, on a single board.

The packings form a tree, and are stored as its *tour*: for each in turn, how many placements it shares with the one
before, and then its others. A level walks the tour, laying and lifting, so a packing takes a few bytes, and the board
stays in the processor's cache.
"""

from math import exp, log, sqrt
from typing import Any, NamedTuple

from holey_dist.engines.beam.board import LANES
from holey_dist.engines.beam.score import DEAD, URGENT, gain, note_patterns
from holey_dist.engines.compile.jit import bit_count, inner, kernel, lowest_bit, outline, pointers, wrapping_product
from holey_dist.engines.compile.simd import lane_bits, load8, store

# The entries of `Space.state`.
DEPTH, PACKINGS, LENGTH, LOW, HIGH, RANDOM, SALT, WORK = range(8)
GOING, FOUND, DIED = range(3)
_CALM = URGENT << 48  # a cell's rank is its candidates less 1, and then its order. This is above every urgent cell's
MAX_SURPRISE = 3.0  # caps what one packing can teach


class Space(NamedTuple):
    """A beam, and its scratch space."""

    state: Any
    tour: Any
    scores: Any  # [packing]
    keys: Any
    hot: Any  # a bit for each block, modulo 64, that may hold an urgent cell
    logs: Any
    values: Any  # [slot]: of the patterns
    visits: Any
    cells: Any
    path: Any  # the placements on `cells`
    lifted: Any  # a stack of the blocks as they were
    spare_tour: Any
    child_scores: Any
    child_keys: Any
    child_hot: Any
    changed: Any  # [stroke]: the lanes that it changes
    changed_words: Any  # the same bytes, eight at a time
    priorities: Any
    sorting: Any
    parents: Any
    moves: Any
    seen: Any  # keys, one to a slot: a repeat that is missed only wastes a place
    growth: Any  # [packing], while fitting: its children's weight over its own
    noted: Any  # [packing]: where its patterns end
    slots: Any
    shares: Any
    room: int  # of `tour`
    nursery: int  # of the children's arrays
    notebook: int  # of `slots` and `shares`


@inner
def _random(state: Any) -> float:
    """Uniform in (0, 1]."""
    state[RANDOM] = wrapping_product(state[RANDOM] | 1, 6364136223846793005)
    return ((state[RANDOM] >> 33 & 0x7FFFFFFF) + 1) / 2**31


@inner
def _lay(layout: Any, s: Any, placement: int, top: int) -> int:
    for stroke in range(layout.starts[placement] * 3, layout.starts[placement + 1] * 3, 3):
        before = load8(s.cells, layout.strokes[stroke])
        store(s.lifted, top, before)
        store(s.cells, layout.strokes[stroke], before & load8(layout.masks, layout.strokes[stroke + 1]))
        top += LANES
    return top


@inner
def _lift(layout: Any, s: Any, placement: int, top: int) -> int:
    first, last = layout.starts[placement], layout.starts[placement + 1]
    top -= (last - first) * LANES
    for stroke in range(first, last):
        store(s.cells, layout.strokes[stroke * 3], load8(s.lifted, top + (stroke - first) * LANES))
    return top


@inner
def _branching_cell(layout: Any, cells: Any, first: int, high: int, hot: int) -> tuple[int, int]:
    """The urgent cell with the fewest candidates, or else the first open cell, which is in or after the block `first`.

    Only the `hot` blocks can hold urgent cells. Those that do are returned too.
    """
    best, still = _CALM, 0
    while hot:
        bit = lowest_bit(hot)
        hot &= hot - 1
        for block in range(first + (bit * LANES - first) % (64 * LANES), high, 64 * LANES):
            least = _CALM
            for cell in range(block, block + LANES):
                least = min(least, (bit_count(cells[cell]) - 1 & 127) << 48 | layout.order[cell])
            best, still = min(best, least), still | (least < _CALM) << bit
    if best == _CALM:
        while first < high and layout.earliest[first // LANES] < best:
            for cell in range(first, first + LANES):
                best = min(best, layout.order[cell] if cells[cell] else _CALM)
            first += LANES
    return best & (1 << 24) - 1, still


@outline
def _expand(layout: Any, s: Any, spread: float, jitter: float, fitting: bool, seen_mask: int) -> int:
    """Score the children of every packing, and return their number. -1 if `path` is a tiling."""
    depth, low, high = s.state[DEPTH], s.state[LOW], s.state[HIGH]
    for block in range(0, layout.blocks * LANES, LANES):
        store(s.cells, block, load8(layout.empty, block))
    at = laid = top = children = noted = 0
    next_low = layout.blocks * LANES
    for packing in range(s.state[PACKINGS]):
        while laid > s.tour[at]:
            laid -= 1
            top = _lift(layout, s, s.path[laid], top)
        at += 1
        while laid < depth:
            placement = s.path[laid] = s.tour[at]
            top = _lay(layout, s, placement, top)
            high = max(high, layout.strokes[layout.starts[placement + 1] * 3 - 3] + 2 * LANES)
            laid, at = laid + 1, at + 1
        high = min(high, layout.blocks * LANES)  # one block past all that any copy has touched
        block = low
        while block < high and not lane_bits(load8(s.cells, block) != 0):
            block += LANES
        if block == high:
            return -1
        next_low = min(next_low, block)
        cell, hot = _branching_cell(layout, s.cells, block, high, s.hot[packing])
        candidates, growth = s.cells[cell], 0.0
        sample = int(_random(s.state) * bit_count(candidates) - 1e-6) if fitting else -1
        while candidates:
            placement = layout.covering[cell * 64 + lowest_bit(candidates)]
            candidates &= candidates - 1
            if sample == 0:
                noted = note_patterns(layout, s, placement, noted)
            sample -= 1
            change, urgent = gain(layout, s, placement)
            if change == DEAD:
                continue
            growth += exp(change) if fitting else 0.0
            key = s.keys[packing] ^ layout.keys[placement]
            if s.seen[key & seen_mask] != key and children < s.nursery:
                s.seen[key & seen_mask] = s.child_keys[children] = key
                luck = wrapping_product(layout.keys[placement], s.state[SALT]) / 2**63  # fixed for one beam
                s.child_scores[children] = s.scores[packing] + change + jitter * luck
                s.priorities[children] = s.child_scores[children] - spread * log(_random(s.state))
                s.sorting[children] = s.priorities[children]
                s.parents[children], s.moves[children], s.child_hot[children] = packing, placement, hot | urgent
                children += 1
        if fitting:
            s.growth[packing], s.noted[packing] = growth, noted
    s.state[LOW], s.state[HIGH] = next_low, high
    return children


@outline
def _fit(s: Any, rate: float) -> None:
    """Temporal differences: if the score were right, every packing's children would outweigh it by the same factor.

    So raise the patterns around a branch that grew more than the mean, and lower those around one that grew less.
    """
    packings, total, mean, at = s.state[PACKINGS], 1e-30, 0.0, 0
    for packing in range(packings):
        total += s.growth[packing]
    for packing in range(packings):
        s.growth[packing] = min(s.growth[packing] * packings / total, MAX_SURPRISE)
        mean += s.growth[packing] / packings
    for packing in range(packings):
        surprise = s.growth[packing] - mean
        while at < s.noted[packing]:
            slot, share = s.slots[at], s.shares[at]
            s.visits[slot] += share * share
            s.values[slot] += rate * surprise * share / sqrt(s.visits[slot] + 1)
            at += 1


@outline
def _ranked(numbers: Any, size: int, place: int) -> float:
    """The number that would stand at this place if they were sorted, greatest first (Hoare's selection)."""
    first, last = 0, size - 1
    while first < last:
        pivot, left, right = numbers[place], first, last
        while left <= right:
            while numbers[left] > pivot:
                left += 1
            while numbers[right] < pivot:
                right -= 1
            if left <= right:
                numbers[left], numbers[right] = numbers[right], numbers[left]
                left, right = left + 1, right - 1
        first, last = left if right < place else first, right if place < left else last
    return numbers[place]


@outline
def _select(s: Any, children: int, width: int) -> None:
    """Keep the children of highest priority. One that is kept by luck stands for others, so its score is raised.

    That is priority sampling (Duffield, Lund and Thorup). It keeps the beam mixed: the best alone are all cousins.
    """
    threshold = _ranked(s.sorting, children, width - 1) if children > width else DEAD
    depth, at, read, kept, length, shared = s.state[DEPTH], 0, 0, 0, 0, 0
    for child in range(children):
        if s.priorities[child] < threshold or kept == width or length + depth + 2 > s.room:
            continue
        while read <= s.parents[child]:
            shared = min(shared, s.tour[at])
            for place in range(s.tour[at], depth):
                at += 1
                s.path[place] = s.tour[at]
            at, read = at + 1, read + 1
        s.spare_tour[length] = shared
        s.path[depth] = s.moves[child]
        for place in range(shared, depth + 1):
            length += 1
            s.spare_tour[length] = s.path[place]
        s.scores[kept] = max(s.child_scores[child] - threshold, 0) if children > width else s.child_scores[child]
        s.keys[kept], s.hot[kept] = s.child_keys[child], s.child_hot[child]
        kept, length, shared = kept + 1, length + 1, depth
    for at in range(length):
        s.tour[at] = s.spare_tour[at]
    s.state[DEPTH], s.state[PACKINGS], s.state[LENGTH] = depth + 1, kept, length


@kernel
def advance(layout: Any, space: Any, width: int, spread: float, jitter: float, rate: float, work: int) -> int:
    """Go on, by whole levels, until the work done reaches `work`. With a `rate`, fit the score on the way."""
    seen_mask = min(len(space.seen), 1 << 3 + int(log(width) / log(2) + 1)) - 1
    layout, s = pointers(layout), pointers(space)
    while s.state[WORK] < work:
        s.state[WORK] += s.state[PACKINGS]
        children = _expand(layout, s, spread, jitter, rate > 0, seen_mask)
        if children <= 0:
            return FOUND if children else DIED
        if rate > 0 and 2 * s.state[PACKINGS] > width:
            _fit(s, rate)
        _select(s, children, width)
    return GOING
