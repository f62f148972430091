"""Propagation in the rows around a cut. Each column is one lane of a vector, and each row is one bit of that lane.

A *frame* is a node of the search. It consists of the bitmaps listed below, which are called *planes*. Each plane is
`pitch` lanes long, and has empty margins on both sides. A *candidate* of a cell is a copy that could still cover it.
"""

from typing import NamedTuple

from holey_dist.engines.arrays import Ints
from holey_dist.engines.compile.jit import highest_bit, inner, lowest_bit
from holey_dist.engines.compile.simd import lane_bits, load512, store, without

# The planes of a frame.
EMPTY = 0  # cells that no copy covers
UNCLAIMED = 1  # cells that no copy of this layer or an earlier one covers
FITS = 2  # for each orientation, where the top left of its box may still go

# The planes of `Window.tally`. The first four hold the required empty cells that have one, two, three or more
# candidates. REACHED holds the cells that a copy of the current layer can still cover.
ONE, TWO, THREE, MORE, REACHED = range(5)

# What `_tally` finds: a required cell has no candidate, or such a cell has just one, or all of them have a choice.
STUCK, FORCED, UNFORCED = range(3)


class Window(NamedTuple):
    width: int
    margin: int  # the lane of the first column
    pitch: int
    lanes: int  # the number of lanes in one vector
    orientations: int  # their number
    first: Ints  # [orientation]: the index at which its cells begin in `rows` and `columns`
    rows: Ints  # the row of each cell, in the integer type of a lane
    columns: Ints
    layer: Ints  # [orientation]: the bit of FITS at which a copy belongs to the layer
    required: Ints  # [pitch]: the cells that must be covered
    blank: Ints  # the frame before any cell is filled
    frames: Ints  # the stack of frames
    tally: Ints  # [plane, pitch]: the cells of the current frame, by their numbers of candidates
    state_rows: int
    mirrors: bool  # whether a state and its mirror image are kept as one
    crease: int  # in a fold, the sum of any two lanes that mirror each other. Otherwise 0
    images: Ints  # [orientation, 2], in a fold: the mirrored orientation, and the sum of the two boxes' left lanes
    lookahead_nodes: int  # the most nodes of lookahead for one state
    probe_nodes: int  # a branch is probed after this many nodes without a new live child, and for as many nodes
    dead_end: Ints  # [1]: the lane of the last cell that could not be covered


@inner
def _tally(w: Window, frame: int) -> int:
    """Update FITS, and count the candidates of each required empty cell.

    Returns STUCK, FORCED or UNFORCED. After STUCK, the tally is not complete.
    """
    # A copy still fits if all of its cells are empty.
    first = frame + w.margin
    for lane in range(first, first + w.width, w.lanes):
        for orientation in range(w.orientations):
            plane = lane + (FITS + orientation) * w.pitch
            fits = load512(w.frames, plane)
            for j in range(w.first[orientation], w.first[orientation + 1]):
                fits = fits & (load512(w.frames, lane + w.columns[j]) >> w.rows[j])
            store(w.frames, plane, fits)
    verdict = UNFORCED
    for lane in range(w.margin, w.margin + w.width, w.lanes):
        needed = load512(w.frames, frame + lane) & load512(w.required, lane)
        # Saturating counters, one bit of each for every cell: `two` holds the cells that were hit at least twice.
        one = two = three = four = reached = needed & 0
        for orientation in range(w.orientations):
            plane = frame + lane + (FITS + orientation) * w.pitch
            for j in range(w.first[orientation], w.first[orientation + 1]):
                fits = load512(w.frames, plane - w.columns[j])
                hit = fits << w.rows[j]
                reached = reached | ((fits & w.layer[orientation]) << w.rows[j])
                four = four | (three & hit)
                three = three | (two & hit)
                two = two | (one & hit)
                one = one | hit
        dead = lane_bits(without(needed, one) != 0)
        if dead:
            w.dead_end[0] = lane + lowest_bit(dead)
            return STUCK
        if lane_bits(without(needed, two) != 0):
            verdict = FORCED
        store(w.tally, ONE * w.pitch + lane, without(needed, two))
        store(w.tally, TWO * w.pitch + lane, without(needed & two, three))
        store(w.tally, THREE * w.pitch + lane, without(needed & three, four))
        store(w.tally, MORE * w.pitch + lane, needed & four)
        store(w.tally, REACHED * w.pitch + lane, reached)
    return verdict


@inner
def candidate(w: Window, frame: int, lane: int, cell: int, in_layer: bool) -> tuple[int, int, int]:
    """A copy that covers a cell, as its orientation and the lane and bit of its box's top left corner.

    The cell is given as a lane and a word with one bit set. With `in_layer`, the copy must belong to the current layer.
    The tally must have found such a copy.
    """
    for orientation in range(w.orientations):
        plane = frame + (FITS + orientation) * w.pitch
        wanted = w.layer[orientation] if in_layer else -1
        for j in range(w.first[orientation], w.first[orientation + 1]):
            top = w.frames[plane + lane - w.columns[j]] & wanted & (cell >> w.rows[j])
            if top:
                return orientation, lane - w.columns[j], top
    return -1, 0, 0


@inner
def place(w: Window, frame: int, orientation: int, lane: int, top: int) -> bool:
    """Place a copy, and in a fold its mirror image too. Returns whether the copy's cells were empty."""
    overlap = 0
    # Only a copy of the current layer becomes part of the next state. A later copy is placed only to look ahead.
    claims = -1 if top == w.layer[orientation] else 0  # a mask with all bits set, or with none
    for j in range(w.first[orientation], w.first[orientation + 1]):
        at = frame + lane + w.columns[j]
        cell = top << w.rows[j]
        overlap |= cell & ~w.frames[at]
        w.frames[at] &= ~cell
        w.frames[at + UNCLAIMED * w.pitch] &= ~(cell & claims)
    if w.crease:
        for j in range(w.first[orientation], w.first[orientation + 1]):
            image = w.crease - lane - w.columns[j]
            cell = top << w.rows[j]
            if image < w.margin + w.width:
                w.frames[frame + image] &= ~cell
                w.frames[frame + image + UNCLAIMED * w.pitch] &= ~(cell & claims)
    return overlap == 0


@inner
def ban(w: Window, frame: int, orientation: int, lane: int, top: int) -> None:
    """Forbid a copy. In a fold, forbid its mirror image too, since placing the image would bring the copy back."""
    w.frames[frame + (FITS + orientation) * w.pitch + lane] &= ~top
    if w.crease:
        image_orientation = w.images[2 * orientation]
        image_lane = w.images[2 * orientation + 1] - lane
        if image_lane < w.margin + w.width:
            w.frames[frame + (FITS + image_orientation) * w.pitch + image_lane] &= ~top


@inner
def propagate(w: Window, frame: int) -> bool:
    """Place all forced copies.

    Returns False if a required cell cannot be covered. Otherwise the tally is up to date.
    """
    while True:
        verdict = _tally(w, frame)
        if verdict != FORCED:
            return verdict == UNFORCED
        for block in range(w.margin, w.margin + w.width, w.lanes):
            # ONE and EMPTY are both plane 0, so they need no offsets here.
            lanes = lane_bits(load512(w.tally, block) != 0)
            while lanes:
                lane = block + lowest_bit(lanes)
                lanes &= lanes - 1
                forced = w.tally[lane] & w.frames[frame + lane]
                while forced:
                    orientation, left, top = candidate(w, frame, lane, 1 << lowest_bit(forced), False)
                    if not place(w, frame, orientation, left, top):
                        w.dead_end[0] = lane
                        return False
                    forced &= w.frames[frame + lane]  # the copy may have covered several of these cells


@inner
def most_constrained(w: Window, in_layer: bool) -> tuple[int, int]:
    """The lane and bit of the cell with the fewest candidates, or (0, 0) if there is no cell to branch on.

    Ties go to the cell nearest the last dead end. Choices elsewhere would not remove that dead end, and the search
    would meet it again after each of them. With `in_layer`, only cells that the current layer can cover count.
    """
    dead_end = w.dead_end[0]
    # With `in_layer`, the plane REACHED comes last. It also has the cells that need not be covered, and a child is
    # complete only when no copy of the layer is left undecided.
    last_plane = REACHED if in_layer else MORE
    for plane in range(TWO, last_plane + 1):
        best = 0
        best_distance = w.pitch
        for block in range(w.margin, w.margin + w.width, w.lanes):
            cells = load512(w.tally, plane * w.pitch + block)
            if in_layer:
                cells = cells & load512(w.tally, REACHED * w.pitch + block)
            lanes = lane_bits(cells != 0)
            # Try the nearest lane before the dead end, and the nearest lane from the dead end on.
            lanes_before = min(max(dead_end - block, 0), w.lanes)
            before = lanes & ((1 << lanes_before) - 1)
            after = lanes ^ before
            if before and dead_end - block - highest_bit(before) < best_distance:
                best = block + highest_bit(before)
                best_distance = dead_end - best
            if after and block + lowest_bit(after) - dead_end < best_distance:
                best = block + lowest_bit(after)
                best_distance = best - dead_end
        if best:
            bits = w.tally[plane * w.pitch + best] & (w.tally[REACHED * w.pitch + best] if in_layer else -1)
            return best, 1 << lowest_bit(bits)
    return 0, 0


@inner
def copy_frame(w: Window, source: Ints, start: int, frame: int) -> None:
    """Copy the frame that begins at `source[start]` to the stack, where it begins at the index `frame`."""
    for plane in range(w.margin, (FITS + w.orientations) * w.pitch, w.pitch):
        for lane in range(plane, plane + w.width, w.lanes):
            store(w.frames, frame + lane, load512(source, start + lane))
