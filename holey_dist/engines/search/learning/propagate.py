"""Making and unmaking placements, and what follows from them.

To *make* a placement is to lay its copy. To *strike out* a placement is to forbid it on the current branch. Both apply
masks to the candidates of nearby cells, and write a record to the log for each mask that changes something. A *change*
is what a mask did to one of its eight cells, and has the number `8 * record + lane`.
"""

from holey_dist.engines.arrays import Lanes
from holey_dist.engines.compile.jit import inner, lowest_bit, outline
from holey_dist.engines.compile.simd import lane_bits, lane_numbers, load8, store, where, without
from holey_dist.engines.search.learning.state import (
    CANDIDATES,
    DEAD_END,
    FIXED,
    HEAD,
    HEADER,
    IMPOSED,
    LEVEL,
    LOG,
    OPEN,
    PLACED,
    RESTS_ON,
    SIZE,
    TRAIL,
    UNIT_HEAD,
    UNITS,
    WATCH_END,
    State,
)


@inner
def orientation_of(s: State, placement: int) -> int:
    return placement & ((1 << s.shift) - 1)


@inner
def alive(s: State, placement: int) -> int:
    """1 if a placement is still a candidate, and otherwise 0. A placement that has been made stays alive."""
    first_cell = placement >> s.shift
    return (s.candidates[first_cell] >> orientation_of(s, placement)) & 1


@inner
def candidate(s: State, cell: int, plane: int, bits: int) -> int:
    """The placement for the lowest of these candidate bits of a cell.

    On a symmetric board, look it up in `s.orbit` to get the placement that stands for its orbit.
    """
    return (cell << s.shift) + s.candidate_offset[64 * plane + lowest_bit(bits)]


@inner
def removable(s: State, change: int, plane: int) -> int:
    """The candidates that a change would remove from a cell that still had them all."""
    record, lane = change >> 3, change & 7
    return s.mask_bits[8 * (s.planes * s.log_mask[record] + plane) + lane]


@inner
def lost(s: State, change: int, plane: int) -> int:
    """The candidates that a change did remove."""
    record, lane = change >> 3, change & 7
    before = s.log_candidates[8 * (s.planes * record + plane) + lane]
    return removable(s, change, plane) & before


@inner
def _clear(s: State, plane: int, cell: int, mask: int, record: int) -> tuple[Lanes, Lanes]:
    """Apply one plane of a mask, and log the old words. Returns the eight new words, and which of them have changed."""
    before = load8(s.candidates, plane * s.cells + cell)
    after = without(before, load8(s.mask_bits, 8 * (s.planes * mask + plane)))
    store(s.candidates, plane * s.cells + cell, after)
    store(s.log_candidates, 8 * (s.planes * record + plane), before)
    return after, after != before


@inner
def _apply_masks(s: State, placement: int, striking: int, cause: int) -> None:
    """Make a placement, or with `striking` strike it out, together with its images under the symmetry.

    It queues the cells that are left with one candidate, and stops at the first cell that is left with none.
    """
    record = s.n[LOG]
    units = s.n[UNITS]
    for turn in range(s.order):
        image = s.images[placement * s.order + turn] if s.order > 1 else placement
        if image < 0:
            break
        action = orientation_of(s, image) + (striking << s.shift)
        for mask in range(s.mask_start[action], s.mask_start[action + 1]):
            cell = (image >> s.shift) + s.mask_offset[mask]
            left, changed = _clear(s, 0, cell, mask, record)
            for plane in range(1, s.planes):
                # Merge this plane into `left`, which from here on tells only whether a cell has no candidate, one, or
                # several. If both words have a candidate, set the two lowest bits, which reads as "several".
                left_in_plane, changed_in_plane = _clear(s, plane, cell, mask, record)
                both_have_candidates = ((left << 1) != 0) & (left_in_plane != 0)  # the shift drops the OPEN bit
                left = left | where(both_have_candidates, 3, left_in_plane)
                changed = changed | changed_in_plane
            change = load8(s.last_change, cell)
            store(s.last_change, cell, where(changed, lane_numbers(change) + 8 * record, change))
            store(s.log_change, 8 * record, change)
            s.log_cell[record] = cell
            s.log_mask[record] = mask
            s.log_cause[record] = cause
            s.log_turn[record] = turn
            # x & (x - 1) drops the lowest bit; if only OPEN remains, an open cell has one candidate:
            #   1000 0100 & 1000 0011 = 1000 0000
            single = lane_bits(changed & ((left & (left - 1)) == OPEN))
            # The unit and the record are always written, but counted only if they hold something. That avoids two
            # branches.
            s.units[units] = (cell << 8) | single
            units += single != 0
            record += lane_bits(changed) != 0
            dead = lane_bits(left == OPEN)
            if dead:
                s.n[DEAD_END] = cell + lowest_bit(dead)
                s.n[LOG] = record
                s.n[UNITS] = units
                return
    s.n[LOG] = record
    s.n[UNITS] = units


@inner
def loss_rests_on(s: State, cell: int, plane: int, candidates: int) -> int:
    """The RESTS_ON bits of the reasons why these candidates of a cell are gone at the root."""
    losses = load8(s.root_losses, 8 * (plane * s.cells + cell))  # one lane for each bit of RESTS_ON
    return lane_bits((losses & candidates) != 0)


@outline
def _note_root_losses(s: State, first: int, rests_on: int) -> None:
    """Note in `root_losses` what the removals of candidates rest on, for the log's records from `first` on."""
    for change in range(8 * first, 8 * s.n[LOG]):
        record, lane = change >> 3, change & 7
        for plane in range(s.planes):
            word = plane * s.cells + s.log_cell[record] + lane
            # A change that an image of the copy has made also rests on the board's symmetry.
            bits = rests_on | (FIXED if s.log_turn[record] else 0)
            while bits:
                s.root_losses[8 * word + lowest_bit(bits)] |= lost(s, change, plane)
                bits &= bits - 1


@inner
def placement_rests_on(s: State, placement: int) -> int:
    """The RESTS_ON bits of a placement that is made at the root.

    A forced placement rests on whatever has removed the other candidates of its cell.
    """
    if s.reason[placement] == IMPOSED:
        return FIXED
    rests_on = loss_rests_on(s, s.forced_at[placement], 0, -1)
    for plane in range(1, s.planes):
        rests_on |= loss_rests_on(s, s.forced_at[placement], plane, -1)
    return rests_on


@inner
def place(s: State, placement: int, cell: int, reason: int) -> None:
    """Make a placement at the current level, in order to cover `cell`. `State.reason` describes the reason."""
    s.level[placement] = s.n[LEVEL]
    s.forced_at[placement] = cell
    s.reason[placement] = reason
    s.trail[s.n[TRAIL]] = placement
    s.n[TRAIL] += 1
    s.n[PLACED] += 1
    s.last_made[placement] = s.n[PLACED]
    first = s.n[LOG]
    _apply_masks(s, placement, 0, placement)
    if s.n[LEVEL] == 0:
        _note_root_losses(s, first, placement_rests_on(s, placement))


@inner
def strike(s: State, placement: int, nogood: int) -> None:
    """Strike out a live placement, because all the other placements of a nogood are made."""
    first = s.n[LOG]
    _apply_masks(s, placement, 1, ~nogood)
    if s.n[LEVEL] == 0:
        rests_on = s.arena[nogood + RESTS_ON]
        for k in range(1, s.arena[nogood + SIZE]):
            rests_on |= placement_rests_on(s, s.arena[nogood + HEADER + k])
        _note_root_losses(s, first, rests_on)


@inner
def watch(s: State, placement: int, nogood: int, other: int) -> None:
    """Have a nogood visited when `placement` is made. While `other` is not alive, the visit can skip the nogood."""
    entry = 3 * placement
    start = s.watch_list[entry]
    length = s.watch_list[entry + 1]
    capacity = s.watch_list[entry + 2]
    if length == capacity:
        # The list is full, so move it to the end of `watches`, with over twice the room.
        new_start = s.n[WATCH_END]
        new_capacity = 2 * length + 4
        for i in range(length):
            s.watches[new_start + i] = s.watches[start + i]
        s.watch_list[entry] = new_start
        s.watch_list[entry + 2] = new_capacity
        s.n[WATCH_END] += new_capacity
        start = new_start
    s.watches[start + length] = (nogood << 32) | other
    s.watch_list[entry + 1] = length + 1


@inner
def _visit_nogoods(s: State, made: int) -> None:
    """Visit the nogoods that watch a placement which has just been made.

    Each nogood moves that watch to another of its placements that is not made. If there is no such placement, the
    nogood strikes out its other watched placement. If that placement is made too, the search is at a dead end. SAT
    solvers call this scheme two watched literals.
    """
    start = s.watch_list[3 * made]
    kept = start  # the end of the entries that stay in this list
    for i in range(start, start + s.watch_list[3 * made + 1]):
        entry = s.watches[i]
        s.watches[kept] = entry
        kept += 1
        # A nogood cannot apply while one of its placements is not alive.
        if not alive(s, entry & 0xFFFFFFFF) or s.n[DEAD_END]:
            continue
        nogood = entry >> 32
        first = nogood + HEADER
        # `made` is one of the first two placements, so the exclusive or gives the other.
        other = s.arena[first] ^ s.arena[first + 1] ^ made
        s.watches[kept - 1] = (nogood << 32) | other
        if not alive(s, other):
            continue
        for k in range(first + 2, first + s.arena[nogood + SIZE]):
            unmade = s.arena[k]
            if s.level[unmade] < 0:
                if alive(s, unmade):
                    s.arena[first] = other
                    s.arena[first + 1] = unmade
                    s.arena[k] = made
                    watch(s, unmade, nogood, other)
                    kept -= 1
                else:
                    s.watches[kept - 1] = (nogood << 32) | unmade
                break
        else:
            if s.level[other] >= 0:
                s.n[DEAD_END] = ~nogood
            else:
                # The placement that is struck out must come first, since `analyse.py` blames all the others.
                s.arena[first] = other
                s.arena[first + 1] = made
                strike(s, other, nogood)
    s.watch_list[3 * made + 1] = kept - start


@inner
def propagate(s: State) -> None:
    """Make forced placements and strike out forbidden ones, until none is left or a dead end shows."""
    while not s.n[DEAD_END]:
        if s.n[UNIT_HEAD] < s.n[UNITS]:
            # An entry stands for up to eight cells. Take the first, and go on to the next entry once none is left.
            entry = s.units[s.n[UNIT_HEAD]]
            cell = (entry >> 8) + lowest_bit(entry)
            entry &= entry - 1
            s.units[s.n[UNIT_HEAD]] = entry
            s.n[UNIT_HEAD] += (entry & 255) == 0
            # The cell may have been covered since it was queued.
            if s.candidates[cell] < 0:
                plane = 0
                bits = s.candidates[cell] & CANDIDATES
                while not bits:
                    plane += 1
                    bits = s.candidates[plane * s.cells + cell]
                placement = candidate(s, cell, plane, bits)
                if s.order > 1:
                    placement = s.orbit[placement]
                place(s, placement, cell, s.last_change[cell])
        elif s.n[HEAD] < s.n[TRAIL]:
            s.n[HEAD] += 1
            _visit_nogoods(s, s.trail[s.n[HEAD] - 1])
        else:
            break
    s.n[UNITS] = s.n[UNIT_HEAD] = 0


@inner
def backjump(s: State, level: int) -> None:
    """Undo all the levels after this one, by restoring the log's records from the newest back."""
    if level >= s.n[LEVEL]:
        return
    for record in range(s.n[LOG] - 1, s.level_log[level] - 1, -1):
        cell = s.log_cell[record]
        store(s.last_change, cell, load8(s.log_change, 8 * record))
        store(s.candidates, cell, load8(s.log_candidates, 8 * s.planes * record))
        for plane in range(1, s.planes):
            store(s.candidates, plane * s.cells + cell, load8(s.log_candidates, 8 * (s.planes * record + plane)))
    for i in range(s.level_trail[level], s.n[TRAIL]):
        s.level[s.trail[i]] = -1
    s.n[LOG] = s.level_log[level]
    s.n[LEVEL] = level
    s.n[DEAD_END] = 0
    s.n[TRAIL] = s.n[HEAD] = s.level_trail[level]
    s.n[UNITS] = s.n[UNIT_HEAD] = 0
