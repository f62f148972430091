"""One sweep over all workers: a breadth-first search whose seen states may be larger than memory.

While the hash table holds every state, a child is known at once to be new or not. Once it has been dropped, children
pile up unsifted, and at the end of the level they are compared, a block at a time, with the states in the files.
"""

from collections.abc import Callable, Iterator
from math import ceil
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from holey_dist.campaign.run import remote
from holey_dist.engines.strip.levels import Meetings, chains, closer_among
from holey_dist.engines.strip.memo import recall
from holey_dist.engines.strip.seen import StateSet
from holey_dist.storage.ledger.frontier import Assignment, Frontier, StoredSweep
from holey_dist.storage.ledger.piles import Pile, PileFiles
from holey_dist.storage.ledger.rows import Batch

if TYPE_CHECKING:
    from holey_dist.engines.strip.strip import Expansion

_SHORTEST_BATCH_SECONDS = 0.05  # a shorter one spends too much of its time in transit
_FIRST_BATCH = 1024  # states, until their cost is known
_STEP = 1 << 16  # states that the driver handles between two looks at its workers


class SpreadSweep:
    """The driver's side of a spread sweep. All but the hash table and the speed is in `frontier.sweep`."""

    def __init__(self, frontier: Frontier, files: PileFiles, block: int, memo: bytes = b"") -> None:
        """`block` is the memory, in bytes, for the end of a level. A new one goes on from one worker's memo."""
        self.frontier, self._strip = frontier, remote.strip_of(frontier.inquiry)
        self._root = self._strip.root()
        self.state_bytes = 16 * self._strip.words + 32  # in a hash table that has just doubled
        self._block = max(min(block, 1 << 30) // self.state_bytes, 16)  # Arrow's offsets are 32 bits
        self._speed: float | None = None  # states a second
        self.forget()
        if frontier.sweep is None:
            stopped = recall(memo, self._root)
            frontier.sweep = StoredSweep(Pile(files), Pile(files), list(stopped.level), stopped.closer)
            frontier.sweep.states.append(_to_table(stopped.states, stopped.parents))
            following, last = stopped.following, stopped.level[1]
            frontier.push([Batch(following, last)] if following < last else [])
            frontier.push([Batch(following - 1, following, stopped.fragment)] if stopped.fragment else [])
            frontier.progress = stopped.depth
            self._seen.add(stopped.states)
            self._complete = True
        self._sweep = frontier.sweep

    @property
    def memory(self) -> int:
        return len(self._seen) * self.state_bytes

    def forget(self) -> None:
        """Free the hash table. The new one still weeds out the repeats among later children."""
        self._seen, self._complete = StateSet(self._strip.words), False

    def assign(self, seconds: float, workers: int) -> Assignment:
        """A batch of about that length; shorter towards the end of the level, so that all workers end together."""
        assignment = self.frontier.assign()
        assert isinstance(assignment.job, Batch)
        start, stop = assignment.job.start, assignment.job.stop
        size = min(ceil((stop - start) / workers), _FIRST_BATCH)
        if self._speed:
            shortest = min(self._speed * _SHORTEST_BATCH_SECONDS, (stop - start) / workers)
            size = ceil(min(max((stop - start) / (2 * workers), shortest), 0.7 * self._speed * seconds, self._block))
        if size >= stop - start:
            return assignment
        self.frontier.close(assignment, [Batch(start, start + size), Batch(start + size, stop)])
        return self.frontier.assign()

    def task(self, batch: Batch) -> tuple[Any, ...]:
        """The function for a worker to call and its arguments, but for the last two: seconds and ways."""
        if self._sweep.meeting is None:
            states, _ = self._read(self._sweep.states, batch.start, batch.stop)
            return remote.expand, self.frontier.inquiry, states, batch.fragment
        return remote.join, self.frontier.inquiry, *chains(self._sweep.meeting, self._look_up)

    def absorb(self, assignment: Assignment, expansion: "Expansion", seconds: float) -> None:
        batch, sweep = assignment.job, self._sweep
        assert isinstance(batch, Batch)
        children, parents = expansion.children, expansion.parents + batch.start
        if sweep.closer is None:
            sweep.closer = closer_among(children, parents, self._root)
        new = self._seen.add(children)
        (sweep.states if self._complete else sweep.unsifted).append(_to_table(children[new], parents[new]))
        reached = batch.start + expansion.done
        rest = [Batch(reached - 1, reached, fragment) for fragment in expansion.fragments]
        self.frontier.close(assignment, rest + [Batch(reached, batch.stop)] * (reached < batch.stop))
        if not batch.fragment:
            self._speed = expansion.done / max(seconds, 1e-4)

    def end_level(self, spare: Callable[[], int]) -> Iterator[None]:
        """With every batch closed, open the next level or the meeting; if nothing is open after it, the answer is no.

        It yields between short steps. A checkpoint at any of them resumes by calling this again.
        """
        sweep = self._sweep
        while sweep.unsifted.rows:
            yield from self._sift()
        (first, middle), last = sweep.levels, sweep.states.rows
        if not self._complete and last > middle and 2 * last * self.state_bytes <= spare() + self.memory:
            yield from self._recall()
        meetings = Meetings(first, middle, last)
        if self._strip.meets:
            yield from self._meet(meetings, first, middle, last)
        sweep.meeting = meetings.lowest(sweep.closer)
        if sweep.meeting:
            self.frontier.push([Batch(0, 0)])
        elif last > middle:
            sweep.levels, self.frontier.progress = [middle, last], (self.frontier.progress or 0) + 1
            self.frontier.push([Batch(middle, last)])

    def _sift(self) -> Iterator[None]:
        """Move the last block of unsifted children to the states, less those that are there already."""
        sweep, block, parents = self._sweep, StateSet(self._strip.words), []
        rows = min(self._block, sweep.unsifted.rows)
        for _, children, of in self._steps(sweep.unsifted, sweep.unsifted.rows - rows, sweep.unsifted.rows):
            parents.append(of[block.add(children)])
            yield
        new = np.ones(len(block), bool)
        for _, states, _ in self._steps(sweep.states, 0, sweep.states.rows):
            found = block.find(states)
            new[found[found >= 0]] = False
            yield
        sweep.unsifted.cut(rows)
        sweep.states.append(_to_table(block.states[new], np.concatenate(parents)[new]))

    def _recall(self) -> Iterator[None]:
        self.forget()
        seen = self._seen
        for _, states, _ in self._steps(self._sweep.states, 0, self._sweep.states.rows):
            seen.add(states)
            yield
            if seen is not self._seen:  # another sweep has needed the memory
                return
        self._complete = True

    def _meet(self, meetings: Meetings, first: int, middle: int, last: int) -> Iterator[None]:
        """Look for the partner of each state of the new level."""
        if self._complete:
            seen = self._seen  # in which a state's index is its row in the pile
            for start, states, _ in self._steps(self._sweep.states, middle, last):
                meetings.note(start + np.arange(len(states)), seen.find(self._strip.partners(states)))
                yield
            return
        for block in range(middle, last, self._block):
            wanted, owners = StateSet(self._strip.words), []
            for start, states, _ in self._steps(self._sweep.states, block, min(block + self._block, last)):
                owners.append(start + np.flatnonzero(wanted.add(self._strip.partners(states))))
                yield
            owner = np.concatenate([*owners, [-1]])  # so that index -1, which is "not found", stays -1
            for start, states, _ in self._steps(self._sweep.states, first, last):
                meetings.note(owner[wanted.find(states)], start + np.arange(len(states)))
                yield

    def _look_up(self, index: int) -> tuple[np.ndarray, int]:
        states, parents = self._read(self._sweep.states, index, index + 1)
        return states[0], int(parents[0])

    def _steps(self, pile: Pile, start: int, stop: int) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        step = min(_STEP, self._block)
        for row in range(start, stop, step):
            yield row, *self._read(pile, row, min(row + step, stop))

    def _read(self, pile: Pile, start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        table, words = pile.read(start, stop), self._strip.words
        parts = []
        for chunk in table["state"].chunks:
            _, offsets, data = chunk.buffers()
            offset = np.frombuffer(offsets, np.int32, 1, 4 * chunk.offset)[0]
            parts.append(np.frombuffer(data, "<u8", len(chunk) * words, offset))
        return np.concatenate(parts, dtype=np.uint64).reshape(-1, words), table["parent"].to_numpy()


def _to_table(states: np.ndarray, parents: np.ndarray) -> pa.Table:
    """A state is its words, little-endian, as bytes: sweeps of any width can share a file."""
    offsets = np.arange(len(states) + 1, dtype=np.int32) * (8 * states.shape[1])
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(states.astype("<u8", copy=False).tobytes())]
    return pa.table({"state": pa.Array.from_buffers(pa.binary(), len(states), buffers), "parent": parents.astype("i8")})
