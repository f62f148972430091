"""A whole sweep in the memory of one process."""

import time

import numpy as np

from holey_dist.engines.sweep.contract import SPREAD
from holey_dist.engines.sweep.seen import StateSet
from holey_dist.engines.sweep.strip import Strip
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Outcome, Subproblem

SPREAD_AFTER = 2.0  # seconds: a sweep that ends sooner is cheaper to begin again than to checkpoint


class LocalSweep:
    """Breadth first, so that the first rectangle found has the least height."""

    def __init__(self, piece: Piece, question: Question) -> None:
        self.strip = Strip(piece, question)  # its own: a strip's scratch space cannot be shared between threads
        self.seen = StateSet(self.strip.words)
        self.seen.add(self.strip.root())
        self.work = 0
        self._parents = [np.array([-1])]
        self._level = range(1)  # as indices into `seen`
        self._next = 0  # the first state of the level that is not begun
        self._fragment = b""  # what is left of the state before it
        self._closing = -1  # a state of the level whose child is the root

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
        parents = step.parents + first
        closes = (step.children == self.seen.states[0]).all(axis=1)
        if closes.any():
            self._closing = int(parents[closes][0])
        self._parents.append(parents[self.seen.add(step.children)])

    def _meeting(self, following: range) -> tuple[np.ndarray, np.ndarray] | None:
        """The two chains of the lowest rectangle that the newest level closes."""
        root = self.seen.states[:1]
        if self._closing >= 0:  # where states meet, this is a rectangle of one row: any other met before
            return np.concatenate([self._chain(self._closing), root]), root
        if self.strip.meets and following:
            partners = self.seen.find(self.strip.partners(self.seen.states[following.start :]))
            met = np.flatnonzero(partners >= 0)
            if len(met):
                best = met[partners[met].argmin()]
                return self._chain(following.start + best), self._chain(partners[best])
        return None

    def _chain(self, index: int) -> np.ndarray:
        parents, chain = np.concatenate(self._parents), [index]
        while chain[-1]:
            chain.append(parents[chain[-1]])
        return self.seen.states[chain[::-1]]


def work(piece: Piece, question: Question, seconds: float) -> Outcome:
    """The answer if it comes in time; else the question again, marked SPREAD once it is worth spreading."""
    sweep = LocalSweep(piece, question)
    rest = Subproblem(memo=SPREAD if seconds >= SPREAD_AFTER else b"")
    return sweep.run(seconds) or Outcome(rest=(rest,), work=sweep.work)
