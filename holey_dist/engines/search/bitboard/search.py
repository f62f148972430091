"""The bitboard search of one subproblem. When its time is up, it splits into the untried branches of its stack."""

import time
from dataclasses import replace
from functools import lru_cache

from holey_dist.engines.engine import Finished, Part, Search, Split, Turn
from holey_dist.engines.search.bitboard import kernel
from holey_dist.engines.search.bitboard.board import BitBoard
from holey_dist.engines.search.bitboard.kernel import DEPTH, FOUND, NODES, PAUSED, TILINGS, WITNESSED, advance
from holey_dist.engines.search.bitboard.listing import Symmetries, on_board
from holey_dist.pieces.cells import Copy
from holey_dist.questions.question import Question
from holey_dist.questions.region import Region, Tiles
from holey_dist.questions.subproblem import Subproblem

SLICE_SECONDS = 0.005  # the kernel cannot read the clock, so it runs in slices that grow to about this long
# Each branch repeats the copies above it, so the branches of a deep stack would take quadratic space. Beyond this many
# branches, the rest of the stack goes back as one subproblem, and the work done inside that subproblem is lost.
MAX_BRANCHES = 256

_board = lru_cache(maxsize=16)(BitBoard)  # a board is pure geometry, which all subproblems of a question share


class BitboardSearch(Search):
    def __init__(self, tiles: Tiles, region: Region, question: Question, subproblem: Subproblem) -> None:
        self._tiles = tiles
        self._region = region
        self._question = question
        self._subproblem = subproblem
        self._found: tuple[Copy, ...] | None = None  # the first tiling
        self._count = 0  # the tilings that lie outside the open branches

    def run(self, turn: Turn) -> Finished | Split:
        deadline = time.monotonic() + turn.seconds
        board = _board(self._tiles, self._region)
        symmetries = Symmetries(board, self._tiles, self._region) if self._question.distinct else None
        branches = [self._subproblem]
        # Once the deadline has passed, keep splitting the shallowest branch until each idle worker can have a branch.
        while True:
            branches += self._explore(board, symmetries, branches.pop(), deadline)
            if self._found is not None and not self._question.count:
                return Finished(self._found)
            if not branches:
                return Finished(self._found, self._count)
            branches.sort(key=lambda branch: -len(branch.placed))
            if len(branches) >= turn.ways:
                return Split([Part(branch) for branch in branches], self._count, self._found)

    def _explore(
        self, board: BitBoard, symmetries: Symmetries | None, branch: Subproblem, deadline: float
    ) -> list[Subproblem]:
        """Search a branch until the deadline, and at least as far as its first choice. Returns what is left of it."""
        start = board.search(branch.placed, branch.banned)
        if start is None:
            return []
        state, laid = start
        # In a count up to symmetry, the kernel stops at each tiling, so that Python can test whether the tiling counts.
        kernel_counts = self._question.count and not symmetries
        nodes = 1
        slice_began = time.monotonic()
        while True:
            status = advance(state, kernel_counts, nodes)
            now = time.monotonic()
            if status == FOUND and symmetries:
                if not symmetries.is_least([*laid, *on_board(state)]):
                    state.tally[TILINGS] -= 1
                if now >= deadline:
                    nodes = 1  # the stack can be handed back only at a pause, so ask for the next one
            elif status != PAUSED or now >= deadline:
                break
            elif now - slice_began < SLICE_SECONDS / 2:
                nodes *= 2
            slice_began = now
        if status == PAUSED:
            left, count = _untried(board, state, branch)
        else:
            left = []
            count = int(state.tally[TILINGS])
        self.steps += int(state.tally[NODES])
        self._count += count
        if count and self._found is None:
            self._found = _first_tiling(board, state, laid)
        return left


def _first_tiling(board: BitBoard, state: kernel.Search, laid: set[int]) -> tuple[Copy, ...]:
    """The copies that were on the board to begin with, and those of the first tiling that the kernel has met."""
    choices = state.witness[: state.tally[WITNESSED]].tolist()
    chosen = {image for choice in choices if choice >= 0 for image in board.orbit(choice)}
    return tuple(sorted(map(board.copy, laid | chosen)))


def _untried(board: BitBoard, state: kernel.Search, branch: Subproblem) -> tuple[list[Subproblem], int]:
    """The branches that a paused search has left, and the number of tilings that it has met outside them."""
    current = replace(branch, memo=b"")  # the branch that the search is in, down to the present level
    siblings: list[Subproblem] = []
    count = 0
    for level in range(state.tally[DEPTH]):
        first, end = state.bounds[level : level + 2]
        if end - first == 1:
            continue  # a forced copy follows from the choices above it
        choices = state.choices[first:end].tolist()
        unfinished = choices[state.current[level] - first :]
        current, *later = [_after_choice(board, current, choice, choices) for choice in unfinished]
        siblings += later
        count = int(state.before[level])
        if len(siblings) >= MAX_BRANCHES:
            break
    return [current, *siblings], count


def _after_choice(board: BitBoard, branch: Subproblem, choice: int, choices: list[int]) -> Subproblem:
    """The branch after one choice. A negative choice leaves the cell empty, by banning all its other choices."""
    if choice < 0:
        return Subproblem(branch.placed, (*branch.banned, *map(board.copy, choices[:-1])), branch.part)
    return Subproblem((*branch.placed, board.copy(choice)), branch.banned, branch.part)
