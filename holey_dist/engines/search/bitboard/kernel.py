"""The compiled search. The board is one long string of bits, with one bit for each cell.

A *placement* is an orientation and an *anchor*, which is the bit of the top left corner of the copy's bounding box. The
placement has the number `orientation * bits + anchor`, where `bits` is the length of the string. Its cells lie at fixed
offsets from the anchor, so one shift of the board tests the same cell of 64 placements.
"""

from typing import NamedTuple

import numpy as np

from holey_dist.engines.arrays import Flags, Ints, Words
from holey_dist.engines.compile.jit import inner, kernel, lowest_bit, pointers
from holey_dist.engines.search.bitboard.lists import Lists, list_choices, narrow

PAUSED, FOUND, EXHAUSTED = range(3)
# The indices into `Search.tally`.
DEPTH = 0  # the number of levels on the stack
TILINGS, NODES = 1, 2  # the numbers of tilings and of nodes so far
WITNESSED = 3  # the length of `witness`
SHOWN = 4  # 1 if the tiling on the board has already been returned as FOUND

CELL_BITS = 32  # an entry of `Search.tightest` is `(ways << CELL_BITS) | cell`, so the least entry is the best cell
COVERED = 1 << 40  # the entry of a word that has no cell left to cover


class Search(NamedTuple):
    """The arrays of one search. Each bitboard has a margin of empty words at both ends, for shifts to run into."""

    offsets: Ints  # [orientation, cell of the piece] the offset from the anchor
    sizes: Ints  # [orientation] its number of cells
    reach: int  # the greatest offset
    turned: Ints  # [placement] the next placement in its orbit, cyclically. Empty on a board with no symmetry
    required: Words  # [word] the cells to cover
    allowed: Words  # [orientation, word] the anchors that are legal on the empty board
    free: Words  # [word] the cells not yet covered
    fits: Words  # [orientation, word] the allowed anchors whose cells are all free
    tightest: Ints  # [word] its cell with the fewest ways to be covered, together with that number
    stale: Flags  # [word] whether `fits` and `tightest` are out of date there
    choices: Ints  # the candidate placements of every level of the stack, end to end
    bounds: Ints  # level d has choices[bounds[d]:bounds[d + 1]]
    current: Ints  # [level] the index of the choice that is on the board
    before: Ints  # [level] the tilings that had been counted when that choice was made
    witness: Ints  # the placements of the first tiling
    tally: Ints  # the counters
    lists: Lists  # for a set with counts, in place of the bitboards


@inner
def _window(words: Words, bit: int) -> np.uint64:
    """The 64 bits that begin at `bit`.

    |  words[w + 1]  |    words[w]    |
             |<-  the window  ->|shift|
    """
    w = np.uint64(bit >> 6)
    shift = np.uint64(bit & 63)
    low = words[w] >> shift
    # This shifts left by 64 - shift. It takes two steps, since a single shift by 64 is undefined.
    high = (words[w + np.uint64(1)] << np.uint64(1)) << (np.uint64(63) - shift)
    return low | high


@inner
def _toggle(search: Search, placement: int) -> None:
    """Lay a placement's orbit on the board, or lift it off."""
    image = placement
    while True:
        orientation, anchor = divmod(image, 64 * len(search.free))
        for k in range(search.sizes[orientation]):
            cell = anchor + search.offsets[orientation, k]
            search.free[cell >> 6] ^= np.uint64(1) << np.uint64(cell & 63)
        for w in range((anchor - search.reach) >> 6, ((anchor + search.reach) >> 6) + 1):
            search.stale[w] = True  # anchors further away cannot reach this copy
        if len(search.turned):
            image = search.turned[image]
        if image == placement:
            return


@inner
def _propagate(search: Search) -> int:
    """Bring the stale words up to date. Returns the cell with the fewest ways, as an entry of `tightest`."""
    offsets, free, fits = search.offsets, search.free, search.fits
    margin = (search.reach >> 6) + 2
    tightest = COVERED
    recount_to = -1
    for w in range(margin, len(free) - margin):
        if search.stale[w]:
            search.stale[w] = False
            recount_to = (64 * w + 63 + search.reach) >> 6  # the last word that these anchors reach
            for o in range(len(offsets)):
                anchors = search.allowed[o, w]
                for k in range(search.sizes[o]):
                    anchors &= _window(free, 64 * w + offsets[o, k])
                fits[o, w] = anchors
        if w <= recount_to:
            search.tightest[w] = COVERED
            cells = search.required[w] & free[w]
            if cells:
                # Bit i of (many, fours, twos, ones) is a binary counter of the ways to cover cell i. Once set, `many`
                # stays set.
                ones = twos = fours = many = np.uint64(0)
                for o in range(len(offsets)):
                    for k in range(search.sizes[o]):
                        carry = _window(fits[o], 64 * w - offsets[o, k])
                        ones, carry = ones ^ carry, ones & carry
                        twos, carry = twos ^ carry, twos & carry
                        fours, many = fours ^ carry, many | (fours & carry)
                # Find the least count, from the highest digit down: keep the cells that have a 0 there, if any do.
                ways = 0
                for digit in (many, fours, twos, ones):
                    ways *= 2
                    if cells & ~digit:
                        cells &= ~digit
                    else:
                        ways += 1
                search.tightest[w] = (min(ways, 8) << CELL_BITS) + 64 * w + lowest_bit(cells)
        tightest = min(tightest, search.tightest[w])
    return tightest


@inner
def _choices(search: Search, end: int) -> int:
    """Append the placements on the cell with the fewest ways. Returns the new end, or -1 if all cells are covered."""
    tightest = _propagate(search)
    if tightest == COVERED:
        return -1
    ways = tightest >> CELL_BITS
    cell = tightest & ((1 << CELL_BITS) - 1)
    if not ways:
        return end
    for o in range(len(search.offsets)):
        for k in range(search.sizes[o]):
            anchor = cell - search.offsets[o, k]
            if (search.fits[o, anchor >> 6] >> np.uint64(anchor & 63)) & np.uint64(1):
                search.choices[end] = o * 64 * len(search.free) + anchor
                end += 1
    return end


@kernel
def advance(search: Search, counting: bool, nodes: int) -> int:
    """Make about `nodes` more placements. Returns PAUSED, FOUND or EXHAUSTED.

    It pauses only just after choosing one of several placements, before it explores that choice. After FOUND, the next
    call goes on to the next tiling.
    """
    tally, bounds, current, choices = search.tally, search.bounds, search.current, search.choices
    stop = tally[NODES] + nodes
    lists = pointers(search.lists)
    uses_lists = lists.words != 0
    while True:
        depth = tally[DEPTH]
        if uses_lists:
            if depth:
                narrow(lists, depth, choices[current[depth - 1]])
            end = list_choices(lists, depth, choices, bounds[depth])
        else:
            end = _choices(search, bounds[depth])
        is_tiled = end < 0
        if is_tiled and tally[SHOWN]:
            tally[SHOWN] = 0  # the last call has returned this tiling already
        elif is_tiled:
            if tally[TILINGS] == 0:
                tally[WITNESSED] = depth
                for level in range(depth):
                    search.witness[level] = choices[current[level]]
            tally[TILINGS] += 1
            if not counting:
                tally[SHOWN] = 1
                return FOUND
        if end > bounds[depth]:
            current[depth] = bounds[depth]
            bounds[depth + 1] = end
        else:  # this is a tiling or a dead end, so backtrack to the deepest untried choice
            while True:
                depth -= 1
                if depth < 0:
                    return EXHAUSTED
                if not uses_lists:
                    _toggle(search, choices[current[depth]])
                current[depth] += 1
                if current[depth] < bounds[depth + 1]:
                    break
        if not uses_lists:
            _toggle(search, choices[current[depth]])
        search.before[depth] = tally[TILINGS]
        tally[DEPTH] = depth + 1
        tally[NODES] += 1
        if tally[NODES] >= stop and bounds[depth + 1] - bounds[depth] > 1:
            return PAUSED
