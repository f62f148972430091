"""The arrays of a beam.

A *packing* is stored as a row of bits, which are set for the cells that are still open. A *trial* is a packing with one
more placement. A *child* is a trial in which every open cell still has a candidate, and the best children become the
next level's packings. Trials are judged 512 at a time, in *slices*: vectors with one bit for each trial.
"""

from typing import Any, NamedTuple

import numpy as np

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.find.beam.board import Layout
from holey_dist.engines.memory import require

MAX_WIDTH = 1 << 18
MAX_WORDS = 1 << 22  # the most words that all the packings of a level may take together
BATCH, LANES = 512, 8  # the number of trials in a slice, and the number of its words
BINS = 1 << 13  # the size of the histogram of priorities
# The room for trials, children and nodes, as multiples of the width. What does not fit is dropped, which only narrows
# the beam.
_TRIALS, _CHILDREN, _NODES = 6, 3, 24

# The indices into `Space.n`.
DEPTH, PACKINGS, TRIALS, NODES = range(4)  # the current numbers of levels, packings, trials and nodes of the tree
SALT = 4  # the beam's random multiplier for the bonuses of placements
WORK = 5  # the work done, in packings, with BATCH more for each level
LISTED, MIXED, CHILDREN = range(6, 9)  # the current numbers of entries in `listed`, of mixed placements and of children

# The fields of an entry of `Space.listed`: a cell, and three indices into `Space.choices`. The cell's choices run from
# START to END. Those from COUNTED_END on fit in all trials, so the score need not count them one by one.
CELL, START, COUNTED_END, END = range(4)


class Space(NamedTuple):
    """The fields are numpy arrays in Python. Inside a kernel they are pointers to the arrays' data."""

    width: int  # the most packings
    most_trials: int
    most_children: int
    most_nodes: int  # of the tree
    choice_words: int  # the number of words that have a bit for each candidate of a cell
    n: Ints  # the counters

    # How the packings came about: a tree in which each node comes after its parent. The packings are its last nodes.
    parents: Ints  # [node]: its parent
    moves: Ints  # [node]: the placement that it adds to its parent
    renumbered: Ints  # scratch space

    rows: Words  # [word, packing]: the open cells
    next_rows: Words  # scratch space for the rows of the next level
    keys: Words  # [packing]: a hash, which is equal for packings that leave the same cells open
    credit: Ints  # [packing]: a bonus that is added to its children's scores
    trial_parents: Ints  # [trial]: its packing
    trial_moves: Ints  # [trial]: the placement that it adds

    # What differs between the trials of a level, as `survey.py` finds it.
    somewhere: Words  # [word]: the cells that are open in some packing
    everywhere: Words  # [word]: the cells that are open in every trial
    cell_states: Ints  # [cell]: 0 if it is open in no packing, 3 if it is open in every trial, and otherwise 1
    slots: Ints  # [placement]: its slice in `fits`
    mixed: Ints  # the placements that fit in only some trials
    listed: Ints  # [entry, 4]: the cells to score, each with the four fields that are named above
    choices: Ints  # the candidates of the listed cells that can fit in a trial
    choice_slots: Ints  # [choice]: the index in `fits` at which its slice begins

    # Slices.
    cells: Words  # [cell]: the trials in which it is open
    fits: Words  # [slot]: the trials in which a placement fits
    leads: Words  # [entry]: the trials in which it is a better cell to branch on than all earlier entries
    subtotal: Words  # the sum of the logarithms of the last few cells
    verdicts: Words  # 64 slices for the score and the cell to branch on, then one for each of that cell's choices

    # The children of a level.
    child_trials: Ints
    child_keys: Words
    child_scores: Ints
    child_credit: Ints
    child_priorities: Ints  # [child]: its score plus its noise
    child_entries: Ints  # [child]: the entry in `listed` of the cell that it branches on
    child_choices: Words  # [child, word]: a bit for each of that cell's choices, which is set if the choice fits
    seen: Words  # the keys of recent children, one to a slot. If a repeat is missed, it only wastes a place
    noise: Ints  # a table of 1,024 numbers that are exponentially distributed, with a mean of 256
    bins: Ints  # the histogram of priorities


class SpacePool:
    """The spaces of successive beams on one board. Each reuses the arrays of the last, if they are large enough."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._widest: Space | None = None

    def of_width(self, width: int) -> Space:
        """A space of this width, or of the greatest that the board allows. Any earlier space becomes invalid."""
        limits = _limits(self._layout, width)
        if self._widest is None or self._widest.width < limits["width"]:
            self._widest = None  # so that its memory is free for the new one
            self._widest = _new_space(self._layout, **limits)
        return self._widest._replace(**limits)


def _limits(layout: Layout, width: int) -> dict[str, Any]:
    """The fields of a `Space` that depend on its width."""
    width = min(width, MAX_WIDTH, MAX_WORDS // layout.words)
    return {
        "width": width,
        "most_trials": _TRIALS * width + layout.full,
        "most_children": _CHILDREN * width + BATCH,
        "most_nodes": _NODES * width + 2 * layout.cells,
    }


def _new_space(layout: Layout, width: int, most_trials: int, most_children: int, most_nodes: int) -> Space:
    choice_words = (layout.full + 63) // 64
    placements = layout.placements + 1
    choices = len(layout.candidates) + LANES * layout.cells
    # The lengths of the arrays of 32-bit numbers.
    ints = {
        **dict.fromkeys(("parents", "moves", "renumbered"), most_nodes),
        **dict.fromkeys(("trial_parents", "trial_moves"), most_trials),
        **dict.fromkeys(("slots", "mixed"), placements),
        **dict.fromkeys(("choices", "choice_slots"), choices),
        **dict.fromkeys(("child_trials", "child_scores", "child_credit"), most_children),
        **dict.fromkeys(("child_priorities", "child_entries"), most_children),
        "credit": width,
        "listed": 4 * layout.cells,
        "cell_states": 64 * layout.words,
        "bins": BINS,
    }
    # The lengths of the arrays of 64-bit words. The last five hold slices.
    words = {
        **dict.fromkeys(("rows", "next_rows"), layout.words * width),
        **dict.fromkeys(("somewhere", "everywhere"), layout.words),
        "n": 16,
        "keys": width,
        "child_keys": most_children,
        "child_choices": most_children * choice_words,
        "seen": 1 << 16,
        "cells": LANES * 64 * layout.words,
        "fits": LANES * (placements + 2),
        "leads": LANES * layout.cells,
        "subtotal": LANES * 8,
        "verdicts": LANES * (64 + 64 * choice_words),
    }
    require(4 * sum(ints.values()) + 8 * sum(words.values()), "its beam")
    arrays: dict[str, np.ndarray] = {name: np.zeros(size, np.int32) for name, size in ints.items()}
    arrays |= {name: _aligned(size) for name, size in words.items()}
    arrays["noise"] = (-256 * np.log((np.arange(1024) + 0.5) / 1024)).astype(np.int32)
    return Space(width, most_trials, most_children, most_nodes, choice_words, **arrays)


def _aligned(words: int) -> np.ndarray:
    """Zeros that begin on a cache line."""
    array = np.zeros(words + LANES, np.int64)
    to_next_line = (-array.ctypes.data // 8) % LANES  # in words
    return array[to_next_line : to_next_line + words]
