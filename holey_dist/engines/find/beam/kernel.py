"""The compiled beam, which keeps the best packings of each number of copies. `space.py` explains the terms."""

from collections.abc import Sequence

import numpy as np

from holey_dist.engines.compile.jit import inner, kernel, lowest_bit, outline, pointers, wrapping_product
from holey_dist.engines.find.beam.board import Board, Layout
from holey_dist.engines.find.beam.lineage import cover, prune, rebuild_rows
from holey_dist.engines.find.beam.score import ENTRY_BITS, SCORE_BITS, judge
from holey_dist.engines.find.beam.space import (
    BATCH,
    BINS,
    CHILDREN,
    DEPTH,
    NODES,
    PACKINGS,
    SALT,
    START,
    TRIALS,
    WORK,
    Space,
)
from holey_dist.engines.find.beam.survey import survey

GOING, FOUND, DIED = range(3)
OCTAVE = 32  # what a packing's score loses when the number of candidates of one cell is halved
_MIX = 0x2545F4914F6CDD1D  # an odd multiplier for hashing


def begin(board: Board, space: Space, random: np.random.Generator, placements: Sequence[int] = ()) -> None:
    """Make these placements the beam's only packing, with a trial for each way to cover its first open cell."""
    layout = board.layout
    depth = len(placements)
    is_open = board.open_cells(list(placements))
    space.parents[1 : depth + 1] = np.arange(depth)
    space.moves[1 : depth + 1] = placements
    cell = is_open.argmax()
    moves = layout.candidates[layout.starts[cell] : layout.starts[cell + 1]]
    moves = moves[is_open[layout.covered[moves]].all(axis=1)]
    space.trial_parents[: len(moves)] = 0
    space.trial_moves[: len(moves)] = moves
    key, salt = random.integers(1 << 62, size=2)
    space.keys[0] = key  # the key is new, so that no packing of an earlier beam counts as seen
    space.credit[0] = 0
    space.n[DEPTH] = depth
    space.n[PACKINGS] = 1
    space.n[TRIALS] = len(moves)
    space.n[NODES] = depth + 1
    space.n[SALT] = 2 * salt + 1
    rebuild_rows(layout, space)


@inner
def _add_node(s: Space, parents: int, trial: int) -> None:
    """Add a trial to the tree. `parents` is the node of the first packing of the level."""
    node = s.n[NODES]
    s.parents[node] = parents + s.trial_parents[trial]
    s.moves[node] = s.trial_moves[trial]
    s.n[NODES] += 1


@inner
def _expand(layout: Layout, s: Space, noise_scale: int, bonus_scale: int) -> int:
    """Judge the trials, and keep those that live as children. Returns a trial that is a tiling, or -1."""
    survey(layout, s)
    children = 0
    for first in range(0, s.n[TRIALS], BATCH):
        trials = min(BATCH, s.n[TRIALS] - first)
        if children + trials > s.most_children:
            break
        offset = judge(layout, s, first, trials)
        living = children
        # List the living trials without a branch: each trial is written, but only a living one is counted. The verdict
        # of a dead trial has its sign bit set.
        for place in range(trials):
            s.child_trials[living] = place
            living += s.verdicts[place] >= 0
        for child in range(children, living):
            place = s.child_trials[child]
            trial = first + place
            verdict = s.verdicts[place]
            entry = (verdict >> SCORE_BITS) & ((1 << ENTRY_BITS) - 1)
            # A verdict with no cell to branch on means that no cell is open.
            if not entry:
                return trial
            parent = s.trial_parents[trial]
            move_key = layout.keys[s.trial_moves[trial]]
            key = s.keys[parent] ^ move_key
            # The placement's key, times the beam's salt, gives it a bonus that is the same throughout this beam.
            # The bonus lies between `-bonus_scale` and `bonus_scale`.
            bonus = (bonus_scale * (wrapping_product(move_key, s.n[SALT]) >> 47)) >> 16
            credit = s.credit[parent] + bonus
            logarithms = (verdict & ((1 << SCORE_BITS) - 1)) + offset
            score = logarithms * (OCTAVE // 4) + credit
            noise_index = (wrapping_product(key, _MIX) >> 54) & 1023
            noise = (noise_scale * s.noise[noise_index]) >> 8
            s.child_trials[children] = trial
            s.child_keys[children] = key
            s.child_entries[children] = entry - 1
            s.child_scores[children] = score
            s.child_credit[children] = credit
            s.child_priorities[children] = score + noise
            for word in range(s.choice_words):
                s.child_choices[children * s.choice_words + word] = s.verdicts[BATCH * (word + 1) + place]
            # A child whose key has been seen covers the same cells as an earlier child. The next child overwrites it.
            children += s.seen[key & 0xFFFF] != key
            s.seen[key & 0xFFFF] = key
    s.n[CHILDREN] = children
    return -1


@inner
def _threshold(s: Space, width: int) -> tuple[int, int]:
    """The least priority among the best `width` children, and how many children with just that priority to keep."""
    best = s.child_priorities[0]
    for child in range(s.n[CHILDREN]):
        best = max(best, s.child_priorities[child])
    # Count the children by how far their priority lies behind the best.
    for behind in range(BINS):
        s.bins[behind] = 0
    for child in range(s.n[CHILDREN]):
        s.bins[min(best - s.child_priorities[child], BINS - 1)] += 1
    behind = 0
    while behind < BINS - 1 and s.bins[behind] < width:
        width -= s.bins[behind]
        behind += 1
    return best - behind, width


@outline
def _select(layout: Layout, s: Space, width: int, credit_kept: int) -> None:
    """Make the children of highest priority into the next level's packings, and list their trials.

    A child's priority is its score plus a random amount, its *noise*. A child that is kept only for its noise stands
    for others that were dropped, so its score is raised to the threshold. This is priority sampling (Duffield, Lund and
    Thorup). It keeps the beam varied. The children with the best scores alone would nearly all have the same recent
    ancestors.
    """
    threshold, ties = _threshold(s, width)
    chosen = s.renumbered
    kept = 0
    parents = s.n[NODES] - s.n[PACKINGS]  # the node of the first old packing
    # Each child is written to `chosen`, but counted only if it is kept. That avoids a branch.
    for child in range(s.n[CHILDREN]):
        priority = s.child_priorities[child]
        wins_tie = (priority == threshold) & (ties > 0)
        chosen[kept] = child
        kept += (priority > threshold) | wins_tie
        ties -= wins_tie
    for packing in range(kept):
        child = chosen[packing]
        raised = max(threshold - s.child_scores[child], 0)
        s.keys[packing] = s.child_keys[child]
        s.credit[packing] = ((s.child_credit[child] + raised) * credit_kept) >> 8
        _add_node(s, parents, s.child_trials[child])
    leaves = s.n[NODES] - kept
    # Each new packing begins as a copy of its parent. A word that is covered in all packings need not be looked up.
    for word in range(layout.words):
        if s.somewhere[word]:
            for packing in range(kept):
                parent = s.parents[leaves + packing] - parents
                s.next_rows[word * s.width + packing] = s.rows[word * s.width + parent]
        for packing in range(kept):
            s.rows[word * s.width + packing] = s.next_rows[word * s.width + packing] & s.somewhere[word]
    # Lay each packing's last placement, and make a trial of each choice for the cell that it branches on.
    trials = 0
    for packing in range(kept):
        cover(layout, s.rows, s.width, packing, s.moves[leaves + packing], 0)
        if trials + layout.full > s.most_trials:
            continue  # there may be no room for this packing's trials
        child = chosen[packing]
        start = s.listed[4 * s.child_entries[child] + START]
        for word in range(s.choice_words):
            choices = s.child_choices[child * s.choice_words + word]
            while choices:
                s.trial_parents[trials] = packing
                s.trial_moves[trials] = s.choices[start + 64 * word + lowest_bit(choices)]
                trials += 1
                choices &= choices - 1  # drop the lowest bit
    s.n[DEPTH] += 1
    s.n[PACKINGS] = kept
    s.n[TRIALS] = trials


@kernel
def advance(layout: Layout, space: Space, noise_scale: int, bonus_scale: int, credit_kept: int, work: int) -> int:
    """Lay whole levels until the work done reaches `work`. With FOUND, the last node of the tree is a tiling.

    `noise_scale` is the mean of the noise that is added to a child's score to give its priority. `bonus_scale` scales a
    random bonus for each placement, which is drawn anew for each beam. Such bonuses add up to a packing's *credit*, of
    which the share `credit_kept / 256` passes on to the next level.
    """
    layout, s = pointers(layout), pointers(space)
    while s.n[WORK] < work:
        s.n[WORK] += s.n[PACKINGS] + BATCH
        if s.n[NODES] + s.width >= s.most_nodes:
            prune(space)
        tiling = _expand(layout, s, noise_scale, bonus_scale)
        if tiling >= 0:
            _add_node(s, s.n[NODES] - s.n[PACKINGS], tiling)
            return FOUND
        if not s.n[CHILDREN]:
            return DIED
        # If the tree is nearly full, a level may take only a quarter of the nodes that are free.
        free_nodes = s.most_nodes - s.n[NODES]
        _select(layout, s, min(s.width, max(1, free_nodes // 4)), credit_kept)
    return GOING
