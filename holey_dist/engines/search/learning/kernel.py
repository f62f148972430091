"""The search loop: decide, propagate, learn, jump back, restart."""

from holey_dist.engines.compile.jit import inner, kernel, pointers, wrapping_product, wrapping_sum
from holey_dist.engines.compile.simd import bit_counts, float_bits, greatest_lane, lane_numbers, load8, where
from holey_dist.engines.search.learning.analyse import analyse
from holey_dist.engines.search.learning.lemmas import share_lemmas
from holey_dist.engines.search.learning.propagate import alive, backjump, candidate, place, propagate, strike, watch
from holey_dist.engines.search.learning.state import (
    ARENA,
    ASSUMED,
    CANDIDATES,
    CONFLICTS,
    COST,
    DEAD_END,
    EXHAUSTED,
    FOUND,
    HEADER,
    LEVEL,
    LOG,
    MOST_PLACED,
    NEW_COST,
    NEW_RESTS_ON,
    RANDOM,
    RESTS_ON,
    SIZE,
    TRAIL,
    UNDECIDED,
    USED,
    State,
)
from holey_dist.engines.search.learning.tuning import Mode

CELL_MASK = (1 << 20) - 1  # the bits of a rank that hold the number of its cell
RANDOM_RANGE = 1 << 24


@inner
def _choose_cell(s: State) -> int:
    """The open cell with the highest rank, or 0 if all cells are covered.

    A cell's rank is about the logarithm of its activity divided by its number of candidates, plus its bias.
    """
    # Read as an integer, a float is about a linear function of its logarithm. So subtracting two of them stands in for
    # a division. The low bits of a rank are replaced by the cell's number, so that the greatest rank names its cell.
    best = load8(s.candidates, 0) & 0  # a vector of zeros
    lanes = lane_numbers(best)
    run = 0
    while s.scan[run] >= 0:
        cell = s.scan[run]
        words = load8(s.candidates, cell)
        # The shift drops the OPEN bit, which is also the sign: `words < 0` picks the open cells.
        counts = bit_counts(words << 1)
        for plane in range(1, s.planes):
            counts = counts + bit_counts(load8(s.candidates, plane * s.cells + cell))
        log_activity = load8(s.activity_bits, cell) >> 3
        log_counts = float_bits(counts) >> 3
        rank = log_activity - log_counts + load8(s.bias, cell)
        rank = where(words < 0, (rank & ~CELL_MASK) | (lanes + cell), 0)
        best = where(rank > best, rank, best)
        run += 1
    return greatest_lane(best) & CELL_MASK


@inner
def _random(s: State) -> int:
    """A random number below RANDOM_RANGE, from a linear congruential generator."""
    s.n[RANDOM] = wrapping_sum(wrapping_product(s.n[RANDOM], 6364136223846793005), 1442695040888963407)
    return (s.n[RANDOM] >> 33) & (RANDOM_RANGE - 1)


@inner
def _choose_placement(s: State, cell: int, random_chance: float) -> int:
    """Choose the cell's candidate that was made most recently or, with the given chance, a random candidate.

    SAT solvers call the first rule phase saving.
    """
    # Each score has a random part below 256. It breaks ties, or decides alone if recency has no weight.
    recency_weight = 0 if _random(s) < random_chance * RANDOM_RANGE else 256
    chosen, best = 0, -1
    for plane in range(s.planes):
        bits = s.candidates[plane * s.cells + cell] & CANDIDATES
        while bits:
            placement = s.orbit[candidate(s, cell, plane, bits)]
            bits &= bits - 1
            score = s.last_made[placement] * recency_weight + (_random(s) & 255)
            if score > best:
                chosen, best = placement, score
    return chosen


@inner
def _next_assumption(s: State) -> int:
    """The first assumed placement that is not made yet, or 0."""
    # Each assumption takes at most one level, so at a deeper level all of them are made.
    if s.n[LEVEL] >= s.n[ASSUMED]:
        return 0
    for i in range(s.n[ASSUMED]):
        if s.level[s.assumed[i]] < 0:
            return s.assumed[i]
    return 0


@inner
def _learn(s: State, size: int) -> None:
    """Store the nogood in `learnt`, and jump back to where it first strikes a placement out."""
    nogood = s.n[ARENA]
    for i in range(size):
        s.arena[nogood + HEADER + i] = s.learnt[i]
    s.arena[nogood + SIZE] = size
    s.arena[nogood + USED] = s.n[CONFLICTS]
    s.arena[nogood + RESTS_ON] = s.n[NEW_RESTS_ON]
    s.arena[nogood + COST] = min(s.n[NEW_COST], 1 << 30)  # the arena holds 32-bit numbers
    s.n[ARENA] += HEADER + size
    if size > 1:
        watch(s, s.learnt[0], nogood, s.learnt[1])
        watch(s, s.learnt[1], nogood, s.learnt[0])
    backjump(s, s.level[s.learnt[1]] if size > 1 else 0)
    strike(s, s.learnt[0], nogood)


@kernel
def search(state: State, mode: Mode, conflicts: int, room: int, pause: bool) -> int:
    """Search from the root for `conflicts` more dead ends, or until the arena holds more than `room` words.

    FOUND leaves the copies on the trail. UNDECIDED leaves the search at the root, with nothing left to propagate. With
    `pause`, it returns UNDECIDED as soon as the assumptions are made, and the next call goes back to the root.
    """
    s = pointers(state)
    backjump(s, 0)
    stop = s.n[CONFLICTS] + conflicts
    restart = s.n[CONFLICTS] + mode.restart_gap
    while True:
        propagate(s)
        ending = s.n[CONFLICTS] >= stop or s.n[ARENA] > room
        if s.n[DEAD_END] and s.n[LEVEL] == 0:
            return EXHAUSTED
        if ending or s.n[CONFLICTS] >= restart:
            if ending and s.n[LEVEL] == 0:
                return UNDECIDED
            restart = s.n[CONFLICTS] + mode.restart_gap
            backjump(s, 0)
            share_lemmas(s, room)
        elif s.n[DEAD_END]:
            s.n[CONFLICTS] += 1
            # The trail up to the last decision had no dead end. Keep it for the repairs, if it is the longest so far.
            if s.level_trail[s.n[LEVEL] - 1] > s.n[MOST_PLACED]:
                s.n[MOST_PLACED] = s.level_trail[s.n[LEVEL] - 1]
                for i in range(s.n[MOST_PLACED]):
                    s.fullest[i] = s.trail[i]
            _learn(s, analyse(s))
            s.bump[0] *= mode.growth
            # Rescale before the floats overflow. No activity may become 0, since a rank is a logarithm.
            if s.bump[0] > 1e100:
                s.bump[0] *= 1e-100
                for cell in range(len(state.activity)):
                    s.activity[cell] = s.activity[cell] * 1e-100 + 1e-200
        else:
            # Make a decision: the next assumed placement or, once all of those are made, a candidate of the best cell.
            placement = _next_assumption(s)
            cell = 0
            if placement and not alive(s, placement):
                backjump(s, 0)
                return EXHAUSTED
            if not placement:
                cell = _choose_cell(s)
                if cell == 0:
                    return FOUND
                if pause:
                    return UNDECIDED
                placement = _choose_placement(s, cell, mode.random_chance)
            s.level_trail[s.n[LEVEL]] = s.n[TRAIL]
            s.level_log[s.n[LEVEL]] = s.n[LOG]
            s.n[LEVEL] += 1
            place(s, placement, cell, -1)
