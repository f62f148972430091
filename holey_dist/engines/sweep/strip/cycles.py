"""Whether a half strip tiles: a depth-first search for a cycle among the states that the top wall leads to.

A strip has finitely many states. So it can be filled for ever exactly if some path from the wall returns to one of its
own states. The path up to that state is the start of the tiling, and the cycle is its period. A state is *dead* once
all of its children are, and the answer is "no" when the state at the wall is dead.

The children come from the same step as in the sweep for rectangles. That step drops only states below which some rows
cannot be covered, and no such state lies on an endless path.
"""

import time
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from holey_dist.certificates.file import evidence_text
from holey_dist.engines.engine import Finished, Search, Turn
from holey_dist.engines.memo import Memo
from holey_dist.engines.memory import require
from holey_dist.engines.sweep.strip.search import MAX_MEMO_BYTES
from holey_dist.engines.sweep.strip.strip import Strip
from holey_dist.questions.region import EndlessStrip, Tiles

BATCH_SECONDS = 0.001  # for one batch of a state's children. A wide strip has far too many to list them all first
DEAD_STATE_BYTES = 100  # the memory that a Python set takes for each state, besides the state's own words


@dataclass
class _Step:
    """A state on the path, with the children that are yet to be tried."""

    state: bytes
    waiting: list[bytes] = field(default_factory=list)
    # The fragment of its expansion that has the children which are not listed yet: see `Expansion`. It is empty before
    # the expansion has begun, and None once all the children are listed.
    unlisted: bytes | None = b""


class CycleSearch(Search):
    def __init__(self, tiles: Tiles, width: int) -> None:
        self._strip = Strip(tiles, EndlessStrip(width))
        self._path = [_Step(self._strip.root().tobytes())]
        self._depth_of = {self._path[0].state: 0}  # of the states on the path
        self._dead: set[bytes] = set()

    def run(self, turn: Turn) -> Finished | None:
        deadline = time.monotonic() + turn.seconds
        require(len(self._dead) * (DEAD_STATE_BYTES + 8 * self._strip.words), "the table of its states")
        while self._path:
            step = self._path[-1]
            if step.waiting:
                self._enter(step.waiting.pop())
            elif step.unlisted is None:
                self._dead.add(step.state)
                del self._depth_of[self._path.pop().state]
            else:
                self._list_children(step, min(BATCH_SECONDS, turn.seconds))
                repeated = [self._depth_of[child] for child in step.waiting if child in self._depth_of]
                if repeated:
                    return self._tiling(max(repeated))
                if time.monotonic() >= deadline:
                    return None
        return Finished()

    def _enter(self, state: bytes) -> None:
        """Add the state to the path, unless it is dead.

        It is not on the path already. That was tested when it was listed, and the path is the same again now.
        """
        if state not in self._dead:
            self._depth_of[state] = len(self._path)
            self._path.append(_Step(state))
            self.progress = max(self.progress or 0, len(self._path))

    def _list_children(self, step: _Step, seconds: float) -> None:
        expansion = self._strip.expand(self._array([step.state]), seconds, fragment=step.unlisted or b"")
        self.steps += expansion.work
        step.unlisted = b"".join(expansion.fragments) or None
        # Trying the children in one fixed order leads back to the same few states, and so to a short period.
        step.waiting = sorted(self._states(expansion.children), reverse=True)

    def _tiling(self, first: int) -> Finished:
        """The path leads back to its state at the depth `first`.

        A state stands for its mirror image too, so one lap of the cycle may end in the image of the state that it began
        with. There are only two images, so one of them recurs within two laps.
        """
        states = [step.state for step in self._path]
        lap = len(states) - first
        layers = self._strip.layers(self._array(states + states[first:] + [states[first]]))
        # Each layer comes with the state above it, and a last entry has the state below them all.
        ends = [(first, first + lap), (first + lap, first + 2 * lap), (first, first + 2 * lap)]
        top, bottom = next((top, bottom) for top, bottom in ends if layers[top].above == layers[bottom].above)
        start = sorted(chain.from_iterable(layer.copies for layer in layers[:top]))
        period = tuple(chain.from_iterable(layer.copies for layer in layers[top:bottom]))
        return Finished(period, evidence=evidence_text({"start": start, "period": bottom - top}))

    def save(self) -> Memo:
        """To forget the dead states costs only time, so a table that is too large is left out."""
        fits = len(self._dead) * 8 * self._strip.words <= MAX_MEMO_BYTES
        notes = [(len(step.waiting), None if step.unlisted is None else len(step.unlisted)) for step in self._path]
        arrays = [
            self._array([step.state for step in self._path]),
            self._array([child for step in self._path for child in step.waiting]),
            self._array(list(self._dead) if fits else []),
            np.frombuffer(b"".join(step.unlisted or b"" for step in self._path), np.uint8),
        ]
        return Memo(notes, arrays)

    def load(self, memo: Memo) -> None:
        states, waiting, dead = map(self._states, memo.arrays[:3])
        fragments = memo.arrays[3].tobytes()
        self._path = []
        children_read = 0
        bytes_read = 0
        for state, (children, size) in zip(states, memo.notes, strict=True):
            unlisted = None if size is None else fragments[bytes_read : bytes_read + size]
            self._path.append(_Step(state, waiting[children_read : children_read + children], unlisted))
            children_read += children
            bytes_read += size or 0
        self._depth_of = {state: depth for depth, state in enumerate(states)}
        self._dead = set(dead)

    def _array(self, states: list[bytes]) -> np.ndarray:
        return np.frombuffer(b"".join(states), np.uint64).reshape(-1, self._strip.words)

    @staticmethod
    def _states(array: np.ndarray) -> list[bytes]:
        return [row.tobytes() for row in array]
