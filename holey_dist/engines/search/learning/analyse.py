"""Conflict analysis: finding a nogood, which is a few of the placed copies that together cause a dead end.

A *change* is what one mask did to one cell. Its number is `8 * record + lane`, for a record of the log.
"""

from holey_dist.engines.compile.jit import inner
from holey_dist.engines.search.learning.propagate import loss_rests_on, lost, placement_rests_on, removable
from holey_dist.engines.search.learning.state import (
    CANDIDATES,
    CONFLICTS,
    COST,
    DEAD_END,
    FIXED,
    HEADER,
    LEVEL,
    MARKED,
    NEW_COST,
    NEW_RESTS_ON,
    RESTS_ON,
    SIZE,
    TRAIL,
    USED,
    State,
)
from holey_dist.engines.search.learning.tuning import MINIMISING_DEPTH

# The values of `State.mark`. A BLAMED copy is a cause of the dead end. An IMPLIED copy is known to follow from the
# blamed copies, and for a NEEDED copy that test has failed.
UNSEEN, BLAMED, IMPLIED, NEEDED = range(4)


@inner
def _mark_explained(s: State, change: int, unexplained: int) -> int:
    """Mark every candidate that a change would remove as explained.

    The first plane's word is passed in and returned, so that it can stay in a register. The others are in
    `s.unexplained`.
    """
    for plane in range(1, s.planes):
        s.unexplained[plane] &= ~removable(s, change, plane)
    return unexplained & ~removable(s, change, 0)


@inner
def _explain(s: State, cell: int, change: int, top: int, use: bool) -> int:
    """Push onto the stack the placements that removed a cell's candidates, up to and including `change`.

    Returns the new top of the stack. With `use`, the nogoods that took part are marked as used.
    """
    root = 8 * s.level_log[0]  # the changes below this number were made at the root
    unexplained = CANDIDATES
    rests_on = 0
    for plane in range(1, s.planes):
        s.unexplained[plane] = CANDIDATES
    # First use the copies that are already blamed or implied, since they do not make the nogood any longer.
    at = change
    while at >= root:
        cause = s.log_cause[at >> 3]
        if cause >= 0 and BLAMED <= s.mark[cause] <= IMPLIED:
            unexplained = _mark_explained(s, at, unexplained)
            # A change that an image of the copy has made rests on the board's symmetry.
            rests_on |= FIXED if s.log_turn[at >> 3] else 0
        at = s.log_change[at]
    # Then go back in time through the changes. A change is needed if it removed a candidate that is still unexplained.
    # Once it is blamed, it also explains all the other candidates that it would have removed.
    at = change
    while at >= root:
        needed = lost(s, at, 0) & unexplained
        for plane in range(1, s.planes):
            needed |= lost(s, at, plane) & s.unexplained[plane]
        if needed:
            unexplained = _mark_explained(s, at, unexplained)
            cause = s.log_cause[at >> 3]
            rests_on |= FIXED if s.log_turn[at >> 3] else 0
            if cause >= 0:
                s.stack[top] = cause
                top += 1
            else:
                # A nogood has struck out its first placement, so its other placements are the causes.
                nogood = ~cause
                first = nogood + HEADER
                rests_on |= s.arena[nogood + RESTS_ON]
                if use:
                    s.n[NEW_COST] += s.arena[nogood + COST]
                    s.arena[nogood + USED] = s.n[CONFLICTS]
                # To avoid a branch, each is written to the stack, but counted only if it is not blamed yet.
                for k in range(first + 1, first + s.arena[nogood + SIZE]):
                    s.stack[top] = s.arena[k]
                    top += s.mark[s.arena[k]] != BLAMED
        at = s.log_change[at]
    # The candidates that are still unexplained were already gone at the root. Note what their loss rests on.
    for plane in range(1, s.planes):
        rests_on |= loss_rests_on(s, cell, plane, s.unexplained[plane])
    s.n[NEW_RESTS_ON] |= rests_on | loss_rests_on(s, cell, 0, unexplained)
    return top


@inner
def _set_mark(s: State, placement: int, mark: int) -> None:
    if s.mark[placement] == UNSEEN:
        s.marked[s.n[MARKED]] = placement
        s.n[MARKED] += 1
    s.mark[placement] = mark


@inner
def _is_implied(s: State, placement: int) -> bool:
    """Whether the other blamed copies force this one, so that the nogood can do without it."""
    # This is a depth-first search through the causes. `~copy` on the stack marks a copy whose causes lie above it.
    s.stack[0] = placement
    top = 1
    while top:
        top -= 1
        current = s.stack[top]
        if current < 0:  # all its causes are implied
            if top:
                _set_mark(s, ~current, IMPLIED)
            continue
        if s.level[current] == 0:
            s.n[NEW_RESTS_ON] |= placement_rests_on(s, current)
            continue
        if top and BLAMED <= s.mark[current] <= IMPLIED:
            continue
        # Give up at a decision. Also give up at a level where no copy is blamed, since the causes of a copy lead back
        # to its level's decision.
        cannot_follow = s.reason[current] < 0 or s.level_seen[s.level[current]] != s.n[CONFLICTS]
        if cannot_follow or s.mark[current] == NEEDED or top > MINIMISING_DEPTH:
            for i in range(1, top):
                if s.stack[i] < 0:
                    _set_mark(s, ~s.stack[i], NEEDED)
            return False
        s.stack[top] = ~current
        top = _explain(s, s.forced_at[current], s.reason[current], top + 1, False)
    return True


@inner
def analyse(s: State) -> int:
    """Derive a nogood from the current dead end, put it in `learnt`, and return its size.

    The nogood has just one copy of the current level, which comes first. Of its other copies, one with the deepest
    level comes second.
    """
    bump = s.bump[0]
    dead_end = s.n[DEAD_END]
    cell = dead_end  # the cell whose lost candidates are explained next
    change = -1  # the last change of that cell that needs explaining, or -1 if there is none
    top = 0  # the number of causes on the stack
    size = 1  # the length of `learnt`, whose first place is kept for the copy of the current level
    pending = 0  # the number of blamed copies of the current level
    index = s.n[TRAIL]
    s.n[NEW_RESTS_ON] = 0
    s.n[NEW_COST] = 1
    if dead_end > 0:
        change = s.last_change[dead_end]
    else:
        # All the placements of a nogood are made, so they are the causes.
        nogood = ~dead_end
        s.n[NEW_RESTS_ON] = s.arena[nogood + RESTS_ON]
        s.n[NEW_COST] += s.arena[nogood + COST]
        top = s.arena[nogood + SIZE]
        s.arena[nogood + USED] = s.n[CONFLICTS]
        for k in range(top):
            s.stack[k] = s.arena[nogood + HEADER + k]
    # Replace the latest blamed copy by its causes, until only one blamed copy of this level is left. SAT solvers call
    # that copy the first unique implication point.
    while True:
        if change >= 0:
            s.activity[cell] += bump
            top = _explain(s, cell, change, 0, True)
        for i in range(top):
            placement = s.stack[i]
            level = s.level[placement]
            if level == 0:
                s.n[NEW_RESTS_ON] |= placement_rests_on(s, placement)
            elif s.mark[placement] == UNSEEN:
                _set_mark(s, placement, BLAMED)
                if level == s.n[LEVEL]:
                    pending += 1
                else:
                    s.learnt[size] = placement
                    s.level_seen[level] = s.n[CONFLICTS]
                    size += 1
        index -= 1
        while s.mark[s.trail[index]] != BLAMED:
            index -= 1
        pending -= 1
        if pending == 0:
            break
        latest = s.trail[index]
        cell = s.forced_at[latest]
        change = s.reason[latest]
    s.learnt[0] = s.trail[index]

    # Shorten the nogood by dropping each copy that the others imply.
    kept = 1
    for i in range(1, size):
        placement = s.learnt[i]
        if not _is_implied(s, placement):
            s.learnt[kept] = placement
            if s.level[placement] > s.level[s.learnt[1]]:  # keep the copy of the deepest level in second place
                s.learnt[kept] = s.learnt[1]
                s.learnt[1] = placement
            kept += 1
    for i in range(s.n[MARKED]):
        s.mark[s.marked[i]] = UNSEEN
    s.n[MARKED] = 0
    return kept
