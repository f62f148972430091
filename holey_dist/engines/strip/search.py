"""A whole sweep in the memory of one process."""

import time

import numpy as np

from holey_dist.engines.memory import require
from holey_dist.engines.strip.levels import Meetings, chains, closer_among
from holey_dist.engines.strip.seen import StateSet
from holey_dist.engines.strip.strip import Strip
from holey_dist.questions.region import (
    EndlessStrip,
    Tiles,
)
from holey_dist.questions.subproblem import Outcome


class LocalSweep:
    """Breadth first, so that the first rectangle found has the least height."""

    def __init__(self, tiles: Tiles, strip: EndlessStrip) -> None:
        self.strip = Strip(tiles, strip)  # its own: a strip's scratch space cannot be shared between threads
        self.seen = StateSet(self.strip.words)
        self.seen.add(self.strip.root())
        self.work = 0
        self._parents = [np.array([-1])]
        self._level = range(1)  # as indices into `seen`
        self._next = 0  # the first state of the level that is not begun
        self._fragment = b""  # what is left of the state before it
        self._closer: int | None = None  # a state of the level whose child is the root

    def run(self, seconds: float) -> Outcome | None:
        """Go on for so long. None if there is no answer yet."""
        deadline = time.monotonic() + seconds
        while True:
            self._expand(max(0.0, deadline - time.monotonic()))
            if self._next == self._level.stop and not self._fragment:
                following = range(self._level.stop, len(self.seen))
                if ends := self._meeting(following):
                    return Outcome(found=self.strip.tiling(*ends) or (), work=self.work)
                if not following:
                    return Outcome(work=self.work)
                self._level = following
            if time.monotonic() >= deadline:
                return None

    def _expand(self, seconds: float) -> None:
        first, last = (self._next - 1, self._next) if self._fragment else (self._next, self._level.stop)
        step = self.strip.expand(self.seen.states[first:last], seconds, fragment=self._fragment)
        self._next, self._fragment = first + step.done, b"".join(step.fragments)
        self.work += step.work
        require(2 * self.seen.states.nbytes + 32 * len(self.seen), "the table of its states")  # it grows by doubling
        parents = step.parents + first
        if self._closer is None:
            self._closer = closer_among(step.children, parents, self.seen.states[:1])
        self._parents.append(parents[self.seen.add(step.children)])

    def _meeting(self, following: range) -> tuple[np.ndarray, np.ndarray] | None:
        """The two chains of the lowest rectangle that the newest level closes."""
        meetings = Meetings(self._level.start, following.start, following.stop)
        if self.strip.meets and following:
            partners = self.seen.find(self.strip.partners(self.seen.states[following.start :]))
            meetings.note(np.arange(following.start, following.stop), partners)
        if not (meeting := meetings.lowest(self._closer)):
            return None
        parents = np.concatenate(self._parents)
        return chains(meeting, lambda index: (self.seen.states[index], int(parents[index])))
