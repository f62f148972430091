"""Changes at the root of the search: fixing placements, and replacing the set of nogoods."""

from holey_dist.engines.arrays import Ints
from holey_dist.engines.compile.jit import bit_count, kernel, pointers
from holey_dist.engines.search.learning.lemmas import adopt, remember_hash
from holey_dist.engines.search.learning.propagate import alive, place, placement_rests_on
from holey_dist.engines.search.learning.state import (
    ARENA,
    CANDIDATES,
    COST,
    DEAD_END,
    HEADER,
    IMPOSED,
    RESTS_ON,
    SHARED,
    SIZE,
    UNITS,
    USED,
    WATCH_END,
    State,
)


@kernel
def impose(state: State, placed: Ints) -> None:
    """Fix placements at the root. Before that, note the cells of the empty board that have one candidate or none."""
    s = pointers(state)
    for cell in range(s.cells):
        candidates = 0
        for plane in range(s.planes):
            candidates += bit_count(s.candidates[plane * s.cells + cell] & CANDIDATES)
        if s.candidates[cell] < 0 and candidates == 0:
            s.n[DEAD_END] = cell
        elif s.candidates[cell] < 0 and candidates == 1:
            s.units[s.n[UNITS]] = (cell << 8) | 1  # see `State.units`
            s.n[UNITS] += 1
    for placement in placed:
        if not alive(s, placement):
            s.n[DEAD_END] = 1  # at the root a dead end is never analysed, so any value but 0 will do
        elif s.level[placement] < 0 and not s.n[DEAD_END]:
            place(s, placement, 0, IMPOSED)


@kernel
def list_nogoods(arena: Ints, starts: Ints) -> int:
    """Write the index at which each nogood begins to `starts`, and return the number of nogoods."""
    at = count = 0
    while at < len(arena):
        starts[count] = at
        count += 1
        at += HEADER + arena[at + SIZE]
    return count


@kernel
def keep_nogoods(state: State, source: Ints, starts: Ints) -> None:
    """At the root, replace all the nogoods by those that begin at `starts` in `source`, which may be the arena itself.

    A placement that is made at the root is dropped from its nogoods. A nogood with a placement that is struck out at
    the root can never apply, and is dropped.
    """
    s = pointers(state)
    for i in range(len(state.watch_list)):
        s.watch_list[i] = 0
    for i in range(len(state.hashes)):
        s.hashes[i] = 0
    s.n[ARENA] = s.n[WATCH_END] = 0
    for start in starts:
        # Read the whole header first. If the source is the arena, the new nogood may overwrite the old one.
        length = source[start + SIZE]
        used = source[start + USED]
        cost = source[start + COST]
        rests_on = source[start + RESTS_ON]
        nogood = s.n[ARENA]
        size = 0
        has_struck_placement = False
        for k in range(start + HEADER, start + HEADER + length):
            placement = source[k]
            if s.level[placement] >= 0:
                rests_on |= placement_rests_on(s, placement)
            else:
                s.arena[nogood + HEADER + size] = placement
                size += 1
                has_struck_placement |= not alive(s, placement)
        # A nogood of one placement is kept even after it has struck the placement out, because a memo must hold it.
        if size <= 1 or not has_struck_placement:
            s.arena[nogood + SIZE] = size
            s.arena[nogood + COST] = cost
            s.arena[nogood + USED] = used
            s.arena[nogood + RESTS_ON] = rests_on
            remember_hash(s, nogood)
            adopt(s, nogood)
    s.n[SHARED] = s.n[ARENA]
