"""A finder for folds whose states multiply only slowly. It follows a random sample of each level, for many rows.

Such a fold has too few live states for an automaton to share much between them. Here the states are kept in a hash
table, so one look-up tells whether a new state fits against any earlier one.
"""

import time

import numpy as np

from holey_dist.engines.engine import Finished, PastLimit, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.sweep.strip.levels import chains
from holey_dist.engines.sweep.strip.seen import StateSet
from holey_dist.engines.sweep.strip.strip import Lookahead, Strip
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import EndlessStrip, Tiles

SAMPLE = 16_000  # the states of a level that are expanded. A smaller sample can die out in a few unlucky rows
MOST_STATES = 16_000_000  # they take about 1 GiB
LOOKAHEAD = Lookahead(rows=6, nodes=60)  # it is longer than a full sweep's, since a dead state wastes a place


class Survivors(Search):
    """States are numbered in the order in which they were first seen. The root, at the wall, is number 0."""

    def __init__(self, tiles: Tiles, strip: EndlessStrip) -> None:
        self.strip = Strip(tiles, strip, LOOKAHEAD)
        self.tried = 1  # the states so far, including those that memos have dropped
        self._seen = StateSet(self.strip.words)
        self._seen.add(self.strip.root())
        self._parents = np.array([-1], np.int32)
        self._waiting = np.array([0])  # the states of this level that are still to be expanded
        self._next_level = 1  # the first state of the next level
        self._fragment = b""  # where the expansion of the first waiting state has stopped, if it was cut short

    def load(self, memo: Memo) -> None:
        self.tried, self._next_level, fragment = memo.notes
        states, self._parents, self._waiting = memo.arrays
        self._fragment = bytes.fromhex(fragment)
        self._seen = StateSet(self.strip.words)
        self._seen.add(states)

    def save(self) -> Memo:
        """Save only the states that are still to be expanded, and their ancestors.

        The other states can still meet new ones, but only for as long as the search stays in memory.
        """
        is_kept = np.zeros(len(self._seen), bool)
        generation = np.concatenate([self._waiting, np.arange(self._next_level, len(is_kept))])
        while len(generation):
            is_kept[generation] = True
            parents = self._parents[generation]
            generation = np.unique(parents[(parents >= 0) & ~is_kept[parents]])
        # A state's number in the memo is its position among those that are kept.
        kept = np.flatnonzero(is_kept)
        parents = np.searchsorted(kept, self._parents[kept]).astype(np.int32)
        parents[kept == 0] = -1
        notes = self.tried, int(np.searchsorted(kept, self._next_level)), self._fragment.hex()
        return Memo(notes, [self._seen.states[kept], parents, np.searchsorted(kept, self._waiting)])

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        self._check_limits()
        while True:
            if found := self.step(max(0.0, deadline - time.monotonic())):
                return Finished(found)
            self._check_limits()
            if time.monotonic() >= deadline:
                return None

    def _check_limits(self) -> None:
        if not self.strip.meets:
            raise PastLimit("two halves of this piece's strip cannot be joined")
        if not len(self._waiting):
            raise PastLimit("all the states of its sample have died out")
        if self.tried >= MOST_STATES:
            raise PastLimit(f"it has tried {MOST_STATES:,} states")

    def step(self, seconds: float) -> tuple[Copy, ...] | None:
        """Expand the level, or as much of it as time allows. Returns a tiling if a new state leads to one."""
        first_new = len(self._seen)
        self._expand(seconds)
        if not len(self._waiting):
            shuffled = np.random.default_rng(self.tried).permutation(len(self._seen) - self._next_level)
            self._waiting = self._next_level + shuffled[:SAMPLE]
            self._next_level = len(self._seen)
        return self._tiling(first_new)

    def _expand(self, seconds: float) -> None:
        seen, first_new = self._seen, len(self._seen)
        batch = self._waiting[:1] if self._fragment else self._waiting
        expansion = self.strip.expand(seen.states[batch], seconds, fragment=self._fragment)
        parents = batch[expansion.parents[seen.add(expansion.children)]]
        if len(self._parents) < len(seen):
            self._parents = np.resize(self._parents, 2 * len(seen))
        self._parents[first_new : len(seen)] = parents
        self._fragment = b"".join(expansion.fragments)
        finished = expansion.done - 1 if self._fragment else expansion.done  # a state that was cut short still waits
        self._waiting = self._waiting[finished:]
        self.tried += len(parents)
        self.steps += len(parents)

    def _tiling(self, first_new: int) -> tuple[Copy, ...] | None:
        """A rectangle in which one of the new states fits against a known state that is turned over."""
        seen = self._seen
        partners = seen.find(self.strip.partners(seen.states[first_new:]))
        hits = np.flatnonzero(partners >= 0).tolist()
        if not hits:
            return None
        ends = [first_new + hits[0], partners[hits[0]]]
        return self.strip.tiling(*chains(ends, lambda number: (seen.states[number], self._parents[number])))
