"""A whole sweep of listed states, in the memory of one process."""

import time

import numpy as np

from holey_dist.engines.engine import Finished, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.memory import require
from holey_dist.engines.sweep.strip.levels import Meetings, chains, closer_among
from holey_dist.engines.sweep.strip.seen import StateSet
from holey_dist.engines.sweep.strip.stopped import Stopped
from holey_dist.engines.sweep.strip.strip import Strip
from holey_dist.questions.region import EndlessStrip, Tiles

MAX_MEMO_BYTES = 32 << 20  # of the states. A larger sweep saves nothing, and goes on only while it stays in memory


class ListedSweep(Search):
    """The sweep of one strip. It is breadth first, so the first rectangle that it finds has the least height."""

    def __init__(self, tiles: Tiles, strip: EndlessStrip) -> None:
        self._strip = Strip(tiles, strip)  # not the cached one, whose scratch space another thread may be using
        self._go_on_from(Stopped.at_root(self._strip.root()))

    def _go_on_from(self, stopped: Stopped) -> None:
        self._seen = StateSet(self._strip.words)
        self._seen.add(stopped.states)
        self._parents = [stopped.parents]  # in several arrays, which are joined only when they are needed
        self._level = range(*stopped.level)
        self._following = stopped.following
        self._fragment = stopped.fragment
        self._closer = stopped.closer
        self._depth = stopped.depth
        self.progress = stopped.depth

    def load(self, memo: Memo) -> None:
        self._go_on_from(Stopped.from_memo(memo))

    def save(self) -> Memo | None:
        states = self._seen.states
        if states.nbytes > MAX_MEMO_BYTES:
            return None
        parents = np.concatenate(self._parents)
        self._parents = [parents]
        level = self._level.start, self._level.stop
        return Stopped(states, parents, level, self._following, self._fragment, self._closer, self._depth).to_memo()

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        while True:
            self._expand(max(0.0, deadline - time.monotonic()))
            if self._following == self._level.stop and not self._fragment:
                next_level = range(self._level.stop, len(self._seen))
                if ends := self._meeting(next_level):
                    return Finished(found=self._strip.tiling(*ends) or ())
                if not next_level:
                    return Finished()
                self._level = next_level
                self._depth += 1
                self.progress = self._depth
            if time.monotonic() >= deadline:
                return None

    def _expand(self, seconds: float) -> None:
        """Finish the state that was left half done, if there is one. Otherwise go on through the level."""
        if self._fragment:
            first, last = self._following - 1, self._following
        else:
            first = self._following
            last = self._level.stop
        expansion = self._strip.expand(self._seen.states[first:last], seconds, fragment=self._fragment)
        self._following = first + expansion.done
        self._fragment = b"".join(expansion.fragments)
        self.steps += expansion.work
        # The table grows by doubling, so there must be room for one of twice the size.
        require(2 * self._seen.states.nbytes + 32 * len(self._seen), "the table of its states")
        parents = expansion.parents + first
        if self._closer is None:
            self._closer = closer_among(expansion.children, parents, self._seen.states[:1])
        is_new = self._seen.add(expansion.children)
        self._parents.append(parents[is_new])

    def _meeting(self, next_level: range) -> tuple[np.ndarray, np.ndarray] | None:
        """The two chains of states of the lowest rectangle that the new level closes, if it closes any."""
        meetings = Meetings(self._level.start, next_level.start, next_level.stop)
        if self._strip.meets and next_level:
            partners = self._seen.find(self._strip.partners(self._seen.states[next_level.start :]))
            meetings.note(np.arange(next_level.start, next_level.stop), partners)
        meeting = meetings.lowest(self._closer)
        if not meeting:
            return None
        parents = np.concatenate(self._parents)
        return chains(meeting, lambda index: (self._seen.states[index], int(parents[index])))
