"""Counts the tilings of a rectangle by dynamic programming over broken profiles, in exact integers of any size.

The cells are taken in reading order along the shorter side. Partial tilings that cover the same cells ahead have the
same completions, so each such profile is kept once, with the number of ways to reach it.
"""

import hashlib
import struct
import time
from dataclasses import replace

import numpy as np

from holey_dist.engines.counting_kernel import FULL, Step, advance
from holey_dist.pieces.piece import Copy, Piece, normalised
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Outcome, Subproblem

LAYER_BYTES = 128 << 20  # the memory bound: a count holds two layers of at most this size, and a smaller hash table
MEMO_BYTES = 32 << 20  # the largest layer that is handed back as a memo
_HEADER = struct.Struct("<16s4q")  # of a memo: whose it is, the next cell, and the words of profile, count and trail


class _Board:
    """A subproblem as a line of cells, and for each cell the copies that may begin there."""

    def __init__(self, piece: Piece, question: Question, subproblem: Subproblem) -> None:
        self.transposed = question.size[0] < question.size[1]
        self.height, self.width = max(question.size), min(question.size)
        self.shapes = piece.orientations
        self.given = np.zeros((self.height, self.width), bool)
        self.legal = np.zeros((self.height, self.width, len(self.shapes)), bool)  # [row, column, orientation]
        self._mark_legal()
        for copy in subproblem.banned:
            if move := self._move(copy):
                self.legal[move] = False
        self.possible = True
        for copy in set(subproblem.placed):
            move, cells = self._move(copy), tuple(zip(*self._turned(copy), strict=True))
            if not move or not self.legal[move] or self.given[cells].any():
                self.possible = False
                return
            self.given[cells] = True
        unbanned = self.legal.copy()
        self._mark_legal()
        self.legal &= unbanned

        # Only a shape wider than the board can have a negative offset, and that shape is nowhere legal.
        offsets = [[max(0, r * self.width + c - shape[0][1]) for r, c in shape] for shape in self.shapes]
        self.reach = max(map(max, offsets))
        self.profile = self.reach // 64 + 1
        self.moves = np.zeros((len(offsets) + 1, self.profile + 1), np.uint64)
        for o, bits in enumerate(offsets):
            for bit in bits:
                self.moves[o + 1, bit // 64] |= np.uint64(1 << bit % 64)
            self.moves[o + 1, -1] = o

    def _mark_legal(self) -> None:
        margin = max(shape[-1][0] for shape in self.shapes)
        free = np.pad(~self.given, margin)
        for o, shape in enumerate(self.shapes):
            corners = [(margin + r, margin + c - shape[0][1]) for r, c in shape]
            self.legal[..., o] = np.all([free[r : r + self.height, c : c + self.width] for r, c in corners], axis=0)

    def _turned(self, copy: Copy) -> Copy:
        """From the question's coordinates to the board's, or back."""
        return tuple(sorted((c, r) if self.transposed else (r, c) for r, c in copy))

    def _move(self, copy: Copy) -> tuple[int, int, int] | None:
        """A copy's first cell and orientation; None if it begins off the board or is not the piece."""
        (row, column), *_ = cells = self._turned(copy)
        if normalised(cells) not in self.shapes or not (0 <= row < self.height and 0 <= column < self.width):
            return None
        return row, column, self.shapes.index(normalised(cells))

    def copy(self, cell: int, orientation: int) -> Copy:
        """The copy that begins at a cell, in the question's coordinates."""
        (row, column), shape = divmod(cell, self.width), self.shapes[orientation]
        return self._turned(tuple((row + r, column + c - shape[0][1]) for r, c in shape))

    def replay(self, trail: int) -> list[Copy]:
        """The copies of a finished trail."""
        covered, copies = self.given.copy(), []
        digits = np.count_nonzero(~covered) // len(self.shapes[0])
        for digit in f"{trail:0{digits}o}"[:digits]:
            copies.append(self.copy(int(covered.argmin()), int(digit)))
            covered[tuple(zip(*self._turned(copies[-1]), strict=True))] = True
        return copies


def work(piece: Piece, question: Question, subproblem: Subproblem, seconds: float, ways: int = 1) -> Outcome:
    """Count a subproblem of a rectangle. Out of time, hand back the current layer as a memo.

    It splits only when a layer is too large, whatever `ways` asks for: the branches of a split soon reach the same
    profiles, so each would cost about as much as the whole.
    """
    deadline = time.monotonic() + seconds
    if question.size[0] * question.size[1] % piece.n:
        return Outcome()  # whole copies cannot add up to this area
    board = _Board(piece, question, subproblem)
    if not board.possible:
        return Outcome()
    owner = hashlib.sha256(f"layer 1 {piece} {question} {subproblem.placed} {subproblem.banned}".encode()).digest()[:16]
    cell, limbs, layer = _resume(subproblem.memo, owner, board.profile)
    # These are address space until they are written to.
    buffers = [np.empty(LAYER_BYTES // 8, np.uint64) for _ in range(2)]
    slots = np.empty(LAYER_BYTES // 4, np.int32)
    moves = np.insert(board.legal.reshape(board.given.size, -1), 0, True, axis=1)
    given, visited = board.given.ravel().tolist(), 0
    while cell < len(given):
        trail = 3 * min(cell + 1 + board.reach, len(given)) // piece.n // 64 + 1  # room for every copy so far
        if (missing := board.profile + limbs + trail - layer.shape[1]) > 0:
            layer = np.pad(layer, ((0, 0), (0, missing)))
        record, following, here = layer.shape[1], buffers[cell % 2], board.moves[moves[cell]]
        sizes = len(layer), board.profile, limbs, trail
        step = Step(layer, *sizes, here, len(here), given[cell], following, len(following) // record, slots)
        states, crowded = advance(step)
        visited += len(layer)
        if states == FULL:
            return Outcome(rest=_branches(board, subproblem), work=visited)
        if states == 0:
            return Outcome(work=visited)
        layer, cell = following[: states * record].reshape(states, record), cell + 1
        if crowded:
            layer, limbs = np.insert(layer, board.profile + limbs, 0, axis=1), limbs + 1
        if cell < len(given) and time.monotonic() >= deadline:
            if layer.nbytes > MEMO_BYTES:
                return Outcome(rest=_branches(board, subproblem), work=visited)
            memo = _HEADER.pack(owner, cell, board.profile, limbs, trail) + layer.astype("<u8").tobytes()
            return Outcome(rest=(replace(subproblem, memo=memo),), work=visited)
    # No copy leaves the board, so the last layer has one state: the empty profile.
    count, trail = (
        int.from_bytes(words.astype("<u8").tobytes(), "little")
        for words in np.split(layer[0, board.profile :], [limbs])
    )
    return Outcome(tuple(sorted({*subproblem.placed, *board.replay(trail)})), count=count, work=visited)


def warm_up() -> None:
    """Compile the kernel into numba's cache."""
    work(Piece.named("11"), Question("rect", (2, 2), count=True), Subproblem(), 1.0)


def _resume(memo: bytes, owner: bytes, profile: int) -> tuple[int, int, np.ndarray]:
    """The next cell, the limbs of a count and the layer. A memo of another engine or subproblem is ignored."""
    if not memo.startswith(owner):
        return 0, 1, np.array([[0] * profile + [1, 0]], np.uint64)
    _, cell, profile, limbs, trail = _HEADER.unpack_from(memo)
    layer = np.frombuffer(memo, "<u8", offset=_HEADER.size).astype(np.uint64)
    return cell, limbs, layer.reshape(-1, profile + limbs + trail)


def _branches(board: _Board, subproblem: Subproblem) -> tuple[Subproblem, ...]:
    """One branch for each way to cover the first open cell."""
    cell = int(board.given.argmin())
    copies = (board.copy(cell, o) for o in np.flatnonzero(board.legal[divmod(cell, board.width)]).tolist())
    return tuple(replace(subproblem, placed=(*subproblem.placed, copy), memo=b"") for copy in copies)
