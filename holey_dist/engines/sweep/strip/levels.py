"""The test of whether a breadth-first sweep has closed a rectangle. It serves one process and many workers alike.

The *root* is the state at a wall. States are numbered in the order in which they are found, with the root as 0, so a
level is a range of numbers. The *partner* of a state is the state that, turned over, fills just the cells that it
leaves empty. A rectangle closes when the sweep has reached both a state and its partner, which is a *meeting*, or when
a state has the root as a child.
"""

from collections.abc import Callable

import numpy as np

CLOSED = -1  # stands for the second state of a meeting if the first state has the root as a child


def closer_among(children: np.ndarray, parents: np.ndarray, root: np.ndarray) -> int | None:
    """A state that has the root as a child."""
    alike = np.flatnonzero(children[:, 0] == root[0, 0])  # comparing only the first words is a quick first test
    closers = parents[alike[(children[alike] == root).all(axis=1)]]
    return int(closers[0]) if len(closers) else None


class Meetings:
    """The meetings that a new level brings.

    The states from `first` to `middle` have just been expanded into the new level, from `middle` to `last`.
    """

    def __init__(self, first: int, middle: int, last: int) -> None:
        self._levels = (first, middle), (middle, last)
        self._pairs: list[list[int] | None] = [None, None]

    def note(self, states: np.ndarray, partners: np.ndarray) -> None:
        """Take in states of the new level, each with the number of its partner. Either number may be -1, for none."""
        for which, (low, high) in enumerate(self._levels):
            hits = np.flatnonzero((states >= 0) & (low <= partners) & (partners < high))
            if len(hits):
                self._pairs[which] = [int(states[hits[0]]), int(partners[hits[0]])]

    def lowest(self, closer: int | None) -> list[int] | None:
        """The meeting that gives the lowest rectangle, or None.

        Suppose that level d has just been expanded. A partner in level d then gives 2d + 1 rows, and a partner in level
        d + 1 gives 2d + 2 rows. `closer` is a state of level d that has the root as a child, if there is one.
        """
        odd, even = self._pairs
        if odd:
            return odd
        if closer is not None:
            return [closer, CLOSED]
        return even


def chains(meeting: list[int], look_up: Callable[[int], tuple[np.ndarray, int]]) -> tuple[np.ndarray, np.ndarray]:
    """The states from the root to each side of a meeting. `look_up` gives a state and its parent, -1 for the root."""

    def chain(index: int) -> np.ndarray:
        states = []
        while index >= 0:
            state, index = look_up(index)
            states.append(state)
        return np.array(states[::-1])

    upper, lower = meeting
    if lower == CLOSED:  # the upper chain goes on to the root, where it meets the bare far wall
        return np.concatenate([chain(upper), chain(0)]), chain(0)
    return chain(upper), chain(lower)
