"""The search loop: decide, propagate, learn, jump back, restart."""

from typing import Any

from holey_dist.engines.jit import inner, kernel, lowest_bit, pointers
from holey_dist.engines.learning.analyse import analyse
from holey_dist.engines.learning.lemmas import SHARING_ROOM, share_lemmas
from holey_dist.engines.learning.propagate import backjump, place, propagate, strike, watch
from holey_dist.engines.learning.state import *
from holey_dist.engines.simd import greatest_lane, lane_numbers, load8, log_bit_count, where

CELL_BITS = (1 << 20) - 1


@inner
def choose_cell(s: State) -> Any:
    """The open cell with the most activity for each candidate, or 0 if all are covered."""
    # The bits of a float rise as its logarithm does, so a difference of bits ranks quotients.
    best = load8(s.candidates, 0) & 0
    lanes = lane_numbers(best)
    run = 0
    shift = int(s.tune[2])
    while s.scan[run] >= 0:
        cell = s.scan[run]
        words = load8(s.candidates, cell)
        rank = (load8(s.activity_bits, cell) >> shift) - (log_bit_count(words << 1) >> 3) + load8(s.bias, cell)
        rank = where(words < 0, (rank & ~CELL_BITS) | (lanes + cell), 0)
        best = where(rank > best, rank, best)
        run += 1
    return greatest_lane(best) & CELL_BITS


@inner
def _random(s: State) -> Any:
    s.n[RANDOM] = s.n[RANDOM] * 6364136223846793005 + 1442695040888963407
    return s.n[RANDOM] >> 33 & 0xFFFFFF


@inner
def _choose_placement(s: State, cell: int) -> Any:
    bits, chosen, best = s.candidates[cell] & CANDIDATES, 0, -1.0
    while bits:
        placement = s.orbit[8 * cell + s.candidate_offset[lowest_bit(bits)]]
        bits &= bits - 1
        if s.tune[3] == 0:
            score = s.phase[placement] + _random(s) * 1e-8
        elif s.tune[3] == 1:
            score = s.merit[placement] + _random(s) * 1e-200
        else:
            score = _random(s)
        if score > best:
            chosen, best = placement, score
    return chosen


@inner
def _learn(s: State, size: int) -> int:
    """Store the nogood in `learnt`, and return where."""
    nogood, glue = s.n[ARENA], 0
    for i in range(size):
        placement = s.learnt[i]
        s.arena[nogood + HEADER + i] = placement
        glue += s.level_seen[s.level[placement]] != -s.n[CONFLICTS]
        s.level_seen[s.level[placement]] = -s.n[CONFLICTS]
    s.arena[nogood + SIZE], s.arena[nogood + GLUE], s.arena[nogood + USED] = size, glue, s.n[CONFLICTS]
    s.arena[nogood + RESTS_ON], s.arena[nogood + COST] = s.n[BASIS], min(s.n[EFFORT], 1 << 30)
    s.n[ARENA] += HEADER + size
    s.n[LITERALS] += size
    if size > 1:
        watch(s, s.learnt[0], nogood, s.learnt[1])
        watch(s, s.learnt[1], nogood, s.learnt[0])
    s.real[1] += (glue - s.real[1]) / 32
    s.real[2] += (glue - s.real[2]) / min(4096, s.n[CONFLICTS])
    return nogood


@kernel
def search(state: State, conflicts: int) -> int:
    """Search from the root for about so many dead ends, or until the arena fills. FOUND leaves the copies on the trail."""
    s = pointers(state)
    stop, room = s.n[CONFLICTS] + conflicts, len(state.arena) - len(state.trail) - HEADER - SHARING_ROOM
    backjump(s, 0)
    since = 0
    while True:
        propagate(s)
        if s.n[DEAD_END]:
            if s.n[LEVEL] == 0:
                return EXHAUSTED
            s.n[CONFLICTS] += 1
            since += 1
            size = analyse(s)
            nogood = _learn(s, size)
            backjump(s, s.level[s.learnt[1]] if size > 1 else 0)
            strike(s, s.learnt[0], nogood)
            s.real[0] *= s.tune[0]
            if s.real[0] > 1e100:
                s.real[0] *= 1e-100
                for cell in range(len(state.activity)):
                    s.activity[cell] = s.activity[cell] * 1e-100 + 1e-200
                for placement in range(len(state.merit)):
                    s.merit[placement] *= 1e-100
            if s.n[CONFLICTS] >= stop or s.n[ARENA] > room:
                since, stop = 1 << 60, -1
            continue
        if stop < 0 and since == 0:
            return UNDECIDED
        if stop < 0 or (since >= s.tune[4] and s.real[1] > s.real[2] * s.tune[6]):
            since = 0
            s.n[RESTARTS] += 1
            backjump(s, 0)
            share_lemmas(s, room)
            if s.n[ARENA] > room:
                stop = -1
            continue
        cell = choose_cell(s)
        if cell == 0:
            return FOUND
        placement = _choose_placement(s, cell)
        s.level_trail[s.n[LEVEL]], s.level_log[s.n[LEVEL]] = s.n[TRAIL], s.n[LOG]
        s.n[LEVEL] += 1
        s.n[DECISIONS] += 1
        place(s, placement, cell, -1)
