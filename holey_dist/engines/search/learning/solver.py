"""One learning search in memory. It allocates the arrays of `state.py`, and calls the kernels on them."""

import time
from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from holey_dist.engines.search.learning import tuning
from holey_dist.engines.search.learning.board import CandidateBoard
from holey_dist.engines.search.learning.clashes import clash_masks
from holey_dist.engines.search.learning.kernel import search
from holey_dist.engines.search.learning.lemmas import KNOWN, moves, sharing_room, turned_shapes
from holey_dist.engines.search.learning.nogoods import impose, keep_nogoods, list_nogoods
from holey_dist.engines.search.learning.state import (
    ARENA,
    ASSUMED,
    CANDIDATES,
    CONFLICTS,
    COST,
    COUNTERS,
    FIXED,
    FOUND,
    HEADER,
    MOST_PLACED,
    RANDOM,
    RESTS_ON,
    SIZE,
    TRAIL,
    UNDECIDED,
    USED,
    State,
)
from holey_dist.pieces.cells import Copy
from holey_dist.questions.region import (
    Region,
    Tiles,
)


class Solver:
    def __init__(self, tiles: Tiles, region: Region, seed: int) -> None:
        masks = clash_masks(tiles)
        self.board = board = CandidateBoard.of(tiles, region)
        (planes, cells), (placements, order) = board.candidates.shape, board.images.shape
        required = board.required
        copies = len(required) + 2
        # The log needs the lesser of two bounds. First, a record is kept only if it has removed a candidate or covered
        # a cell. Second, on one branch no placement is made twice or struck out twice.
        making, striking = np.diff(masks.start).reshape(2, -1).max(axis=1)
        applied = order * (making * copies + striking * np.count_nonzero(board.orbit))
        records = int(min(np.bitwise_count(board.candidates.view(np.uint64)).sum(), applied)) + 2
        offsets = np.zeros(64 * planes, np.int64)
        offsets[masks.seats] = np.arange(len(masks.seats))[:, None] - (masks.shapes @ (board.stride, 1) << board.shift)
        activity = np.zeros(cells)
        rows, columns = np.divmod(required - board.origin, board.stride)
        # Before any dead end, the cells nearest the corner are the most active. On a long board the activity
        # falls more slowly, so that it is not rounded to 0 at the far end.
        decay = max(0.7, 1e-200 ** (1 / (board.height + board.width)))
        activity[required] = 1e-3 * decay ** (rows + columns)
        self._required, self._from_corner = required, rows + columns
        self._from_wall = board.grid.from_wall(rows, columns)
        counters = np.zeros(COUNTERS, np.int64)
        counters[RANDOM] = seed

        def words(size: int) -> np.ndarray:
            return np.empty(size, np.int32)

        self.state = State(
            planes=planes,
            shift=board.shift,
            mask_kills=masks.kills,
            mask_offset=masks.where @ (board.stride, 1),
            mask_start=masks.start,
            candidate_offset=offsets,
            order=order,
            orbit=board.orbit,
            images=board.images,
            cells=cells,
            origin=board.origin,
            stride=board.stride,
            height=board.height,
            width=board.width,
            cut=board.cut.copy(),
            moves=moves(region.slides_for(tiles)),
            turned=turned_shapes(board.tiles),
            known=np.zeros(KNOWN, np.int32),
            scan=board.scan.copy(),
            n=counters,
            candidates=board.candidates.copy(),
            last_change=np.full(cells, -1, np.int32),
            level=np.full(placements, -1, np.int32),
            reason=words(placements),
            forced_at=words(placements),
            trail=words(copies),
            fullest=words(copies),
            level_trail=words(copies),
            level_log=words(copies),
            units=words(4 * copies),
            log_candidates=np.empty(8 * planes * records, np.int64),
            log_change=words(8 * records),
            log_cell=words(records),
            log_mask=words(records),
            log_turn=words(records),
            log_cause=words(records),
            arena=words(0),
            watches=np.empty(0, np.int64),
            watch_list=np.zeros(3 * placements, np.int32),
            mark=np.zeros(placements, np.int8),
            marked=words(copies),
            learnt=words(copies),
            stack=words(64 * planes * copies + 1024),
            level_seen=np.zeros(copies, np.int64),
            unexplained=np.empty(planes, np.int64),
            assumed=words(0),
            activity=activity,
            activity_bits=activity.view(np.int64),
            bias=np.zeros(cells, np.int64),
            bump=np.ones(1),
            last_made=np.zeros(placements, np.int64),
        )
        self._spare = copies + HEADER + sharing_room(max(board.height, board.width))
        self._banned_pairs = 0
        self._make_room(0)

    def _make_room(self, used: int) -> None:
        """Make sure that the arena has room for `used` words of nogoods and for about as many new ones.

        This may empty it.
        """
        size = 2 * used + 2 * self._spare + (1 << 15)
        if len(self.state.arena) < size * 3 // 4:
            # A watch list is never longer than the number of its placement's nogoods. It moves whenever it grows, and
            # the places that it has left behind add up to less than its present one.
            watches = np.empty(4 * size + 8 * min(size, len(self.state.level)), np.int64)
            self.state = self.state._replace(arena=np.empty(size, np.int32), watches=watches)

    def begin(self, placed: Iterable[Copy], banned: Iterable[Copy], nogoods: np.ndarray) -> bool:
        """Fix the placed copies at the root, ban the banned ones, and take in an arena of nogoods that hold under both.

        Returns False if the board has no place for one of the placed copies.
        """
        made = np.array([self.board.placement(copy) for copy in placed], np.int64)
        if not made.all():
            return False
        impose(self.state, made)
        struck = [placement for placement in map(self.board.placement, banned) if placement]
        if struck or len(nogoods):
            # A ban is a nogood of one placement. Its USED of -1 keeps it out of memos.
            bans = np.zeros((len(struck), HEADER + 1), np.int32)
            bans[:, SIZE], bans[:, USED], bans[:, RESTS_ON], bans[:, COST], bans[:, HEADER] = 1, -1, FIXED, 1, struck
            arena = np.append(bans, nogoods)
            self._keep(arena, self.starts_in(arena))
        return True

    def ban_pairs(self, pairs: np.ndarray) -> None:
        """Add a nogood for each row of two placements. They follow from no wall, so no lemma may rest on them."""
        nogoods = np.zeros((len(pairs), HEADER + 2), np.int32)
        nogoods[:, SIZE], nogoods[:, USED], nogoods[:, RESTS_ON], nogoods[:, COST] = 2, -1, FIXED, 1
        nogoods[:, HEADER:] = pairs
        arena = np.append(self.state.arena[: self.state.n[ARENA]], nogoods)
        self._keep(arena, self.starts_in(arena))
        self._banned_pairs += len(pairs)

    def assume(self, placements: Sequence[int]) -> None:
        """From now on, search only the covers that hold these placements. What is learnt still holds for all covers."""
        self.state = self.state._replace(assumed=np.array(placements, np.int32))
        self.state.n[ASSUMED] = len(placements)

    def run(self, deadline: float, most: float = inf, modes: Sequence[tuning.Mode] = tuning.MODES) -> int:
        """Search until there is an answer, `time.monotonic()` passes the deadline, or `most` dead ends are met."""
        reduced = self.conflicts
        while True:
            self._narrow_scan()
            mode = modes[self.conflicts // tuning.TURN % len(modes)]
            # Subtracting 2**49 from a rank halves the quotient that it stands for: see `kernel._choose_cell`.
            pull = mode.wall_pull * self._from_wall + mode.corner_pull * self._from_corner
            self.state.bias[self._required] = (1 << 60) - (pull * 2.0**49).astype(np.int64)
            conflicts = int(min(tuning.SLICE, most - self.conflicts, 16 + max(0.0, deadline - time.monotonic()) * 1e5))
            status = search(self.state, mode, conflicts, self._room, False)
            if status != UNDECIDED or self.conflicts >= most or time.monotonic() >= deadline:
                return status
            if self.conflicts - reduced >= self._quota // 3 or self.state.n[ARENA] > self._room:
                self.reduce()
                reduced = self.conflicts

    @property
    def _room(self) -> int:
        """The number of words of the arena past which the kernel must stop, so that one more step cannot overrun it."""
        return len(self.state.arena) - self._spare

    @property
    def _quota(self) -> int:
        """The number of nogoods that a reduction keeps, besides those of one placement."""
        return int(tuning.KEPT_NOGOODS + tuning.KEPT_GROWTH * self.conflicts**0.5)

    def reduce(self) -> None:
        """Forget the least useful nogoods."""
        arena, starts = self.best_nogoods()
        self._keep(arena, starts[: self._quota + self._banned_pairs + np.count_nonzero(arena[starts + SIZE] == 1)])

    def _narrow_scan(self) -> None:
        """Stop scanning the runs of cells that are all covered at the root."""
        scan = self.state.scan
        runs = scan[: (scan < 0).argmax()]
        runs = runs[(self.state.candidates[0, runs[:, None] + np.arange(8)] < 0).any(axis=1)]
        scan[: len(runs) + 1] = np.append(runs, -1)

    def fullest(self) -> list[int]:
        """The placements of the longest trail that this solver has had."""
        return self.state.fullest[: self.state.n[MOST_PLACED]].tolist()

    @property
    def coverage(self) -> float:
        """About what share of the required cells the longest trail has covered. A memo keeps only its length."""
        shapes = self.board.tiles.orientations
        mean_size = sum(map(len, shapes)) / len(shapes)
        return int(self.state.n[MOST_PLACED]) * mean_size / len(self._required)

    @property
    def conflicts(self) -> int:
        return int(self.state.n[CONFLICTS])

    @staticmethod
    def starts_in(arena: np.ndarray) -> np.ndarray:
        """Where each nogood of an arena begins."""
        starts = np.empty(len(arena) // HEADER, np.int64)
        return starts[: list_nogoods(arena, starts)]

    def best_nogoods(self) -> tuple[np.ndarray, np.ndarray]:
        """The arena, and where its nogoods begin, most useful first."""
        arena = self.state.arena[: self.state.n[ARENA]]
        starts = self.starts_in(arena)
        # Nogoods of one or two placements come first. The others go by their size times the time since their last use.
        sizes, idle = arena[starts + SIZE], self.conflicts - arena[starts + USED] + 100.0
        return arena, starts[np.argsort(np.where(sizes <= 2, sizes, sizes * idle))]

    def _keep(self, arena: np.ndarray, starts: np.ndarray) -> None:
        self._make_room(int(arena[starts + SIZE].sum()) + HEADER * len(starts))
        keep_nogoods(self.state, arena, np.sort(starts))

    def halve_age(self) -> None:
        """Halve the count of dead ends, so that the parts of a split do not at once count as outgrown too."""
        arena = self.state.arena[: self.state.n[ARENA]]
        arena[self.starts_in(arena) + USED] //= 2
        self.state.n[CONFLICTS] //= 2

    def copies(self) -> tuple[Copy, ...]:
        """The copies on the trail, with their orbits."""
        made = self.state.trail[: self.state.n[TRAIL]].tolist()
        return tuple(copy for placement in made for copy in self.board.grid.orbit(self.board.copy(placement)))

    def choices(self) -> list[int] | None:
        """The candidates of the cell to split on, under the assumptions. None if the solver has found a cover.

        The list is empty if the assumptions are refuted. It prefers an active cell that has few candidates and lies
        near a wall. In a new solver, that is the corner.
        """
        if self.state.n[ARENA] > self._room:
            self.reduce()
        status = search(self.state, tuning.REFUTING, tuning.SLICE, self._room, True)
        if status != UNDECIDED:
            return None if status == FOUND else []
        still_open = self.state.candidates[0, self._required] < 0
        if not still_open.any():  # the arena has filled up just when every cell was covered at the root
            return None
        cells = self._required[still_open]
        counts = np.bitwise_count(self.state.candidates[:, cells] & CANDIDATES).sum(axis=0, dtype=float)
        rank = self.state.activity[cells] / counts**2 * tuning.SPLIT_WALL ** self._from_wall[still_open]
        cell = int(cells[rank.argmax()])
        bits = (self.state.candidates[:, cell, None] & CANDIDATES) >> np.arange(64) & 1
        search(self.state, tuning.REFUTING, 0, 0, False)  # back to the root
        offsets = self.state.candidate_offset[np.flatnonzero(bits)]
        return list(dict.fromkeys(self.board.orbit[(cell << self.board.shift) + offsets].tolist()))
