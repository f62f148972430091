"""One learning search in memory. It allocates the arrays of `state.py`, and calls the kernels on them."""

import time
from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from holey_dist.engines.search.learning import tuning
from holey_dist.engines.search.learning.board import CandidateBoard
from holey_dist.engines.search.learning.clashes import clash_masks
from holey_dist.engines.search.learning.kernel import search
from holey_dist.engines.search.learning.lemmas import HASH_SLOTS, sharing_room, slide_table, turned_shapes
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


def _bans(placements: np.ndarray) -> np.ndarray:
    """For each row of placements, a nogood that is given and not learnt, laid out as in the arena."""
    count, size = placements.shape
    nogoods = np.zeros((count, HEADER + size), np.int32)
    nogoods[:, SIZE] = size
    nogoods[:, USED] = -1  # this keeps it out of memos
    nogoods[:, RESTS_ON] = FIXED  # it follows from no wall, so no lemma may rest on it
    nogoods[:, COST] = 1
    nogoods[:, HEADER:] = placements
    return nogoods


class Solver:
    def __init__(self, tiles: Tiles, region: Region, seed: int) -> None:
        masks = clash_masks(tiles)
        board = CandidateBoard.of(tiles, region)
        self.board = board
        planes, cells = board.candidates.shape
        placements, order = board.images.shape
        required = board.required
        copies = len(required) + 2  # more than a trail can hold, since each copy on it covers a required cell
        # The log needs the lesser of two bounds. First, a record is kept only if it has removed a candidate or covered
        # a cell. Second, on one branch no placement is made twice or struck out twice.
        bits_on_board = np.bitwise_count(board.candidates.view(np.uint64)).sum()
        masks_to_make, masks_to_strike = np.diff(masks.start).reshape(2, -1).max(axis=1)
        masks_applied = order * (masks_to_make * copies + masks_to_strike * np.count_nonzero(board.orbit))
        records = int(min(bits_on_board, masks_applied)) + 2
        orientations = np.arange(len(masks.shapes))[:, None]
        from_first_cell = masks.shapes @ (board.stride, 1)  # [orientation, cell of the piece]
        offsets = np.zeros(64 * planes, np.int64)
        offsets[masks.candidate_bits] = orientations - (from_first_cell << board.shift)
        activity = np.zeros(cells)
        rows, columns = np.divmod(required - board.origin, board.stride)
        # Before any dead end, the cells nearest the corner are the most active. On a long board the activity
        # falls more slowly, so that it is not rounded to 0 at the far end.
        decay = max(0.7, 1e-200 ** (1 / (board.height + board.width)))
        activity[required] = 1e-3 * decay ** (rows + columns)
        self._required = required
        self._from_corner = rows + columns
        self._from_wall = board.grid.from_wall(rows, columns)
        counters = np.zeros(COUNTERS, np.int64)
        counters[RANDOM] = seed

        def int32s(size: int) -> np.ndarray:
            return np.empty(size, np.int32)

        self.state = State(
            planes=planes,
            shift=board.shift,
            mask_bits=masks.bits,
            mask_offset=masks.offsets @ (board.stride, 1),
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
            root_losses=board.root_losses.copy(),
            slides=slide_table(region.slides_for(tiles)),
            turned=turned_shapes(board.tiles),
            hashes=np.zeros(HASH_SLOTS, np.int32),
            scan=board.scan.copy(),
            n=counters,
            candidates=board.candidates.copy(),
            last_change=np.full(cells, -1, np.int32),
            level=np.full(placements, -1, np.int32),
            reason=int32s(placements),
            forced_at=int32s(placements),
            trail=int32s(copies),
            fullest=int32s(copies),
            level_trail=int32s(copies),
            level_log=int32s(copies),
            units=int32s(4 * copies),
            log_candidates=np.empty(8 * planes * records, np.int64),
            log_change=int32s(8 * records),
            log_cell=int32s(records),
            log_mask=int32s(records),
            log_turn=int32s(records),
            log_cause=int32s(records),
            arena=int32s(0),
            watches=np.empty(0, np.int64),
            watch_list=np.zeros(3 * placements, np.int32),
            mark=np.zeros(placements, np.int8),
            marked=int32s(copies),
            learnt=int32s(copies),
            stack=int32s(64 * planes * copies + 1024),
            level_seen=np.zeros(copies, np.int64),
            unexplained=np.empty(planes, np.int64),
            assumed=int32s(0),
            activity=activity,
            activity_bits=activity.view(np.int64),
            bias=np.zeros(cells, np.int64),
            bump=np.ones(1),
            last_made=np.zeros(placements, np.int64),
        )
        # The words that one step of the kernel can add to the arena: a nogood, and the copies of a lemma.
        self._spare = copies + HEADER + sharing_room(max(board.height, board.width))
        self._banned_pairs = 0
        self._make_room(0)

    def _make_room(self, used: int) -> None:
        """Make sure that the arena has room for `used` words of nogoods and for about as many new ones.

        If the arena has to grow, the new arena is empty.
        """
        size = 2 * used + 2 * self._spare + (1 << 15)
        if len(self.state.arena) < size * 3 // 4:
            # A watch list is never longer than the number of its placement's nogoods. The list moves whenever it is
            # full, and the places that it has left behind add up to less than its current capacity.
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
            bans = _bans(np.array(struck, np.int32).reshape(-1, 1))
            arena = np.append(bans, nogoods)
            self._keep(arena, self.starts_in(arena))
        return True

    def ban_pairs(self, pairs: np.ndarray) -> None:
        """Add a nogood for each row of two placements."""
        arena = np.append(self.state.arena[: self.state.n[ARENA]], _bans(pairs))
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
            # Subtracting 2**49 from a rank halves the cell's activity per candidate: see `kernel._choose_cell`.
            pull = mode.wall_pull * self._from_wall + mode.corner_pull * self._from_corner
            self.state.bias[self._required] = (1 << 60) - (pull * 2.0**49).astype(np.int64)
            seconds_left = max(0.0, deadline - time.monotonic())
            before_deadline = 16 + seconds_left * 1e5  # a rough guess of how many dead ends fit in that time
            conflicts = int(min(tuning.SLICE, most - self.conflicts, before_deadline))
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
        of_one_placement = np.count_nonzero(arena[starts + SIZE] == 1)
        self._keep(arena, starts[: self._quota + self._banned_pairs + of_one_placement])

    def _narrow_scan(self) -> None:
        """Stop scanning the runs of cells that are all covered at the root."""
        scan = self.state.scan
        runs = scan[: (scan < 0).argmax()]  # -1 ends the list
        is_open = self.state.candidates[0, runs[:, None] + np.arange(8)] < 0
        runs = runs[is_open.any(axis=1)]
        scan[: len(runs) + 1] = np.append(runs, -1)

    def fullest(self) -> list[int]:
        """The placements of the longest trail that this solver has had."""
        return self.state.fullest[: self.state.n[MOST_PLACED]].tolist()

    @property
    def coverage(self) -> float:
        """About what share of the required cells the longest trail has covered.

        This is estimated from the length of that trail, since a memo keeps nothing else of it.
        """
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
        sizes = arena[starts + SIZE]
        idle = self.conflicts - arena[starts + USED] + 100.0
        # A stable sort breaks ties in the same way on every processor, so that a search can be repeated.
        return arena, starts[np.argsort(np.where(sizes <= 2, sizes, sizes * idle), kind="stable")]

    def _keep(self, arena: np.ndarray, starts: np.ndarray) -> None:
        self._make_room(int(arena[starts + SIZE].sum()) + HEADER * len(starts))
        keep_nogoods(self.state, arena, np.sort(starts))

    def halve_age(self) -> None:
        """Halve the count of dead ends, so that the parts of a split are not due to be split again at once."""
        arena = self.state.arena[: self.state.n[ARENA]]
        arena[self.starts_in(arena) + USED] //= 2
        self.state.n[CONFLICTS] //= 2

    def copies(self) -> tuple[Copy, ...]:
        """The copies on the trail, with their orbits."""
        made = self.state.trail[: self.state.n[TRAIL]].tolist()
        return tuple(copy for placement in made for copy in self.board.grid.orbit(self.board.copy(placement)))

    def choices(self) -> list[int] | None:
        """The candidates of the cell to split on, under the assumptions. None if the solver has found a cover.

        The list is empty if the assumptions are refuted. The solver prefers an active cell that has few candidates and
        lies near a wall. In a new solver, that cell is the corner.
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
        bits = ((self.state.candidates[:, cell, None] & CANDIDATES) >> np.arange(64)) & 1
        search(self.state, tuning.REFUTING, 0, 0, False)  # back to the root
        offsets = self.state.candidate_offset[np.flatnonzero(bits)]
        return list(dict.fromkeys(self.board.orbit[(cell << self.board.shift) + offsets].tolist()))
