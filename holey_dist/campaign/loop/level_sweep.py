"""A breadth-first sweep over all workers, whose seen states may be larger than the driver's memory.

The frontier has two tables. `states` holds each state once, level after level, with the index of its parent. The jobs
of the frontier are batches of the newest level's rows.

While the hash table holds every state, the driver knows at once whether a child is new. If the hash table has had to be
freed, children pile up in the table `unsifted` instead. At the end of the level they are compared, a block at a time,
with the states in the files.

The frontier's notes say where the sweep is:

- `levels`: the first row of the level that is being expanded, and the row after its last.
- `closer`: a state whose next row can end flat, like the wall that the sweep began at. It closes a rectangle.
- `meeting`: two states that together close a rectangle, once they are found.
"""

from collections.abc import Callable, Iterator
from math import ceil
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from holey_dist.campaign.loop import level_tasks
from holey_dist.engines.memo import decode
from holey_dist.engines.sweep.strip.levels import Meetings, chains, closer_among
from holey_dist.engines.sweep.strip.seen import StateSet
from holey_dist.engines.sweep.strip.stopped import Stopped
from holey_dist.engines.table import engine_of
from holey_dist.questions.subproblem import Subproblem
from holey_dist.storage.frontier import Assignment, Batch
from holey_dist.storage.ledger.frontier import StoredFrontier
from holey_dist.storage.ledger.piles import Pile, PileFiles

if TYPE_CHECKING:
    from holey_dist.engines.sweep.strip.strip import Expansion

_SHORTEST_BATCH_SECONDS = 0.05  # a shorter batch spends too much of its time in transit
_FIRST_BATCH = 1024  # the most states in a batch, until the speed has been measured
_STEP = 1 << 16  # the most states that the driver handles between two looks at its workers


class LevelSweep:
    """The driver's side of the sweep. All its state is in the frontier, but for the hash table and the speed."""

    def __init__(self, frontier: StoredFrontier, files: PileFiles, block: int) -> None:
        """`block` is the memory, in bytes, that the end of a level may use."""
        self.frontier = frontier
        self._strip = level_tasks.strip_of(frontier.inquiry)
        self._root = self._strip.root()
        self.state_bytes = 16 * self._strip.words + 32  # what a state takes in a hash table that has just doubled
        block_bytes = min(block, 1 << 30)  # Arrow's offsets have only 32 bits
        self._block = max(block_bytes // self.state_bytes, 16)  # the number of states in a block
        self._speed: float | None = None  # states a second
        self.free_hash_table()
        if not frontier.tables:
            self._take_over(files)
        self._states: Pile = frontier.tables["states"]
        self._unsifted: Pile = frontier.tables["unsifted"]
        self._notes = frontier.notes

    def _take_over(self, files: PileFiles) -> None:
        """Replace the frontier's one subproblem by the tables and batches that its memo stands for."""
        frontier = self.frontier
        assignment = frontier.assign()
        assert isinstance(assignment.job, Subproblem)
        memo = decode(engine_of(frontier.inquiry).memo_tag, assignment.job.memo)
        stopped = Stopped.from_memo(memo) if memo else Stopped.at_root(self._root)
        frontier.tables = {"states": Pile(files), "unsifted": Pile(files)}
        frontier.tables["states"].append(_to_table(stopped.states, stopped.parents))
        frontier.notes = {"levels": list(stopped.level), "closer": stopped.closer, "meeting": None}
        frontier.progress = stopped.depth
        batches = []
        if stopped.fragment:
            batches.append(Batch(stopped.following - 1, stopped.following, stopped.fragment))
        _, level_end = stopped.level
        if stopped.following < level_end:
            batches.append(Batch(stopped.following, level_end))
        frontier.close(assignment, batches)
        self._seen.add(stopped.states)
        self._hashes_all = True

    @property
    def memory(self) -> int:
        return len(self._seen) * self.state_bytes

    def free_hash_table(self) -> None:
        """Replace the hash table by an empty one, which still weeds out the repeats among later children."""
        self._seen = StateSet(self._strip.words)
        self._hashes_all = False

    def assign(self, seconds: float, workers: int) -> Assignment:
        """Assign a batch that takes at most about these seconds.

        Batches get shorter towards the end of the level, so that all workers finish together.
        """
        assignment = self.frontier.assign()
        assert isinstance(assignment.job, Batch)
        start, stop = assignment.job.start, assignment.job.stop
        size = min(ceil((stop - start) / workers), _FIRST_BATCH)
        if self._speed:
            shortest = min(self._speed * _SHORTEST_BATCH_SECONDS, (stop - start) / workers)
            fair_share = max((stop - start) / (2 * workers), shortest)
            size = ceil(min(fair_share, 0.7 * self._speed * seconds, self._block))
        if size >= stop - start:
            return assignment
        self.frontier.close(assignment, [Batch(start, start + size), Batch(start + size, stop)])
        return self.frontier.assign()

    def call(self, batch: Batch) -> tuple[Any, ...]:
        """The function for a worker to call and its arguments, all but the allowance."""
        if self._notes["meeting"] is None:
            states, _ = self._read(self._states, batch.start, batch.stop)
            return level_tasks.expand, self.frontier.inquiry, states, batch.fragment
        return level_tasks.join, self.frontier.inquiry, *chains(self._notes["meeting"], self._look_up)

    def absorb(self, assignment: Assignment, expansion: "Expansion", seconds: float) -> None:
        batch = assignment.job
        assert isinstance(batch, Batch)
        children = expansion.children
        parents = expansion.parents + batch.start
        if self._notes["closer"] is None:
            self._notes["closer"] = closer_among(children, parents, self._root)
        new = self._seen.add(children)
        pile = self._states if self._hashes_all else self._unsifted
        pile.append(_to_table(children[new], parents[new]))
        reached = batch.start + expansion.done
        rest = [Batch(reached - 1, reached, fragment) for fragment in expansion.fragments]
        if reached < batch.stop:
            rest.append(Batch(reached, batch.stop))
        self.frontier.close(assignment, rest)
        if not batch.fragment:
            self._speed = expansion.done / max(seconds, 1e-4)

    def end_level(self, spare: Callable[[], int]) -> Iterator[None]:
        """End a level whose batches are all closed, and open the next job.

        If two states meet, that job lays their tiling. Otherwise it expands the next level. If there is no new state to
        expand, no job is opened, and the answer is "no".

        This yields between short steps. A run that resumes from a checkpoint at any of them calls this again.
        """
        while self._unsifted.rows:
            yield from self._sift()
        # The level that has been expanded is the rows from `first` up to `middle`. The new level goes on up to `last`.
        first, middle = self._notes["levels"]
        last = self._states.rows
        has_room_to_double = 2 * last * self.state_bytes <= spare() + self.memory
        if not self._hashes_all and last > middle and has_room_to_double:
            yield from self._rebuild_hash_table()
        meetings = Meetings(first, middle, last)
        if self._strip.meets:
            yield from self._meet(meetings, first, middle, last)
        self._notes["meeting"] = meetings.lowest(self._notes["closer"])
        if self._notes["meeting"]:
            self.frontier.push([Batch(0, 0)])  # once there is a meeting, `call` lays the tiling, and needs no rows
        elif last > middle:
            self._notes["levels"] = [middle, last]
            self.frontier.progress = (self.frontier.progress or 0) + 1
            self.frontier.push([Batch(middle, last)])

    def _sift(self) -> Iterator[None]:
        """Take the last block of children off `unsifted`, and add to `states` those that it does not have yet."""
        block = StateSet(self._strip.words)
        parents = []
        rows = min(self._block, self._unsifted.rows)
        end = self._unsifted.rows
        for _, children, their_parents in self._chunks(self._unsifted, end - rows, end):
            parents.append(their_parents[block.add(children)])
            yield
        new = np.ones(len(block), bool)
        for _, states, _ in self._chunks(self._states, 0, self._states.rows):
            found = block.find(states)
            new[found[found >= 0]] = False
            yield
        self._unsifted.cut(rows)
        self._states.append(_to_table(block.states[new], np.concatenate(parents)[new]))

    def _rebuild_hash_table(self) -> Iterator[None]:
        """Read all the states back into a new hash table."""
        self.free_hash_table()
        seen = self._seen
        for _, states, _ in self._chunks(self._states, 0, self._states.rows):
            seen.add(states)
            yield
            if seen is not self._seen:  # another sweep has needed the memory
                return
        self._hashes_all = True

    def _meet(self, meetings: Meetings, first: int, middle: int, last: int) -> Iterator[None]:
        """For each state of the new level, look for its partner: the state with which it closes a rectangle."""
        if self._hashes_all:
            seen = self._seen  # a state's index in this hash table is its row in `states`
            for start, states, _ in self._chunks(self._states, middle, last):
                meetings.note(start + np.arange(len(states)), seen.find(self._strip.partners(states)))
                yield
            return
        # Hash the partners of one block of the new level at a time, and look for them in the last two levels.
        for block in range(middle, last, self._block):
            wanted = StateSet(self._strip.words)
            owners = []
            for start, states, _ in self._chunks(self._states, block, min(block + self._block, last)):
                owners.append(start + np.flatnonzero(wanted.add(self._strip.partners(states))))
                yield
            owner = np.concatenate([*owners, [-1]])  # so that index -1, which is "not found", stays -1
            for start, states, _ in self._chunks(self._states, first, last):
                meetings.note(owner[wanted.find(states)], start + np.arange(len(states)))
                yield

    def _look_up(self, index: int) -> tuple[np.ndarray, int]:
        states, parents = self._read(self._states, index, index + 1)
        return states[0], int(parents[0])

    def _chunks(self, pile: Pile, start: int, stop: int) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """Read the rows in short chunks. Each comes as the number of its first row, its states and their parents."""
        step = min(_STEP, self._block)
        for row in range(start, stop, step):
            yield row, *self._read(pile, row, min(row + step, stop))

    def _read(self, pile: Pile, start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        table = pile.read(start, stop)
        words = self._strip.words
        parts = []
        for chunk in table["state"].chunks:
            _, offsets, data = chunk.buffers()
            offset = np.frombuffer(offsets, np.int32, 1, 4 * chunk.offset)[0]
            parts.append(np.frombuffer(data, "<u8", len(chunk) * words, offset))
        return np.concatenate(parts, dtype=np.uint64).reshape(-1, words), table["parent"].to_numpy()


def _to_table(states: np.ndarray, parents: np.ndarray) -> pa.Table:
    """Each state is stored as the bytes of its little-endian words, so that sweeps of any width can share a file."""
    offsets = np.arange(len(states) + 1, dtype=np.int32) * (8 * states.shape[1])
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(states.astype("<u8", copy=False).tobytes())]
    return pa.table({"state": pa.Array.from_buffers(pa.binary(), len(states), buffers), "parent": parents.astype("i8")})
