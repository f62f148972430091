"""What a solver has learnt, as a memo from which any other solver of the same question can go on.

A subproblem's placed copies are only assumed, but its bans are built into what is learnt. So a memo holds for every
subproblem with the same bans. It carries a digest of the bans, and a memo with another digest is ignored.

The notes also hold the solver's counters and those of the repair. The three arrays are:

- the nogoods, laid out as in the arena, with the most useful first;
- the packing that is under repair;
- the activity of each required cell.

In a memo, a placement is numbered as in the solver, but on a board with no padding above it, and with 512 cells to a
row, or the board's width if that is greater. So a change to the solver's padding does not change the meaning of a memo.
"""

from collections.abc import Iterable, Sequence
from hashlib import blake2b

import numpy as np

from holey_dist.engines.arrays import Ints, Words
from holey_dist.engines.compile.jit import kernel, wrapping_product
from holey_dist.engines.memo import Memo
from holey_dist.engines.search.learning import tuning
from holey_dist.engines.search.learning.board import CandidateBoard
from holey_dist.engines.search.learning.repair import Repair
from holey_dist.engines.search.learning.solver import Solver
from holey_dist.engines.search.learning.state import CONFLICTS, HEADER, MOST_PLACED, SIZE, USED
from holey_dist.pieces.cells import Copy

MAX_WORDS = 1 << 19  # the most words that the nogoods of one memo may take
STORED_ROW = 512  # the least number of cells to a row, in the numbers that a memo gives to placements
_MIX = 0x2545F4914F6CDD1D  # an odd multiplier for hashing


def save(solver: Solver, banned: Iterable[Copy], repair: Repair) -> Memo:
    board, state = solver.board, solver.state
    stored_numbers = _stored_numbers(board)
    nogoods = np.empty(MAX_WORDS, np.int32)
    words_used = _write(*solver.best_nogoods(), stored_numbers, nogoods)
    activity = state.activity[board.required] / state.bump[0]
    notes = {
        "bans": _digest(banned),
        "conflicts": solver.conflicts,
        "most_placed": int(state.n[MOST_PLACED]),
        "repair": {"depth": repair.depth, "record": repair.record, "stalled": repair.stalled},
    }
    return Memo(notes, [nogoods[:words_used], stored_numbers[repair.packing], activity.astype(np.float32)])


def recall(solver: Solver, banned: Iterable[Copy], memos: Sequence[Memo]) -> tuple[np.ndarray, Repair]:
    """An arena with all the nogoods of the first memo and the best of the others, and the first memo's repair.

    The first memo also restores the solver's counters and activity. Memos that were made under other bans are skipped.
    """
    digest = _digest(banned)
    usable = [memo for memo in memos if memo.notes["bans"] == digest]
    if not usable:
        return np.empty(0, np.int32), Repair()
    board, state = solver.board, solver.state
    first, *peers = usable
    own_nogoods, packing, activity = first.arrays
    state.n[CONFLICTS] = first.notes["conflicts"]
    state.n[MOST_PLACED] = first.notes["most_placed"]
    state.activity[board.required] = activity + 1e-30  # a rank is a logarithm, so no activity may be zero

    placements = np.flatnonzero(board.orbit)
    placement_of = np.zeros((_stored_row(board) * board.height) << board.shift, np.int32)
    placement_of[_stored_numbers(board)[placements]] = placements

    peer_limits = [min(len(peer.arrays[0]), tuning.PEER_WORDS // len(peers)) for peer in peers]
    limits = [len(own_nogoods), *peer_limits]  # the most words to take from each memo
    arena = np.empty(sum(limits), np.int32)
    hashes = np.zeros(2 << (len(arena) // HEADER).bit_length(), np.int64)  # a table that stays under half full
    end = 0
    for memo, limit in zip(usable, limits, strict=True):
        # Each solver dates a nogood's last use by its own count of dead ends.
        lag = first.notes["conflicts"] - memo.notes["conflicts"]
        end = _read(memo.arrays[0], limit, lag, placement_of, hashes, arena, end)
    return arena[:end], Repair(placement_of[packing].tolist(), **first.notes["repair"])


def _digest(banned: Iterable[Copy]) -> str:
    return blake2b(repr(sorted(banned)).encode(), digest_size=16).hexdigest()


def _stored_row(board: CandidateBoard) -> int:
    """The number of cells to a row in a memo's numbering.

    With a shorter row than the board's, two placements would share a number, and a nogood would become false.
    """
    return max(STORED_ROW, board.width)


def _stored_numbers(board: CandidateBoard) -> np.ndarray:
    """For each placement of the solver, its number in a memo."""
    cells = np.arange(board.candidates.shape[1], dtype=np.int32)
    rows, columns = np.divmod(cells - board.origin, board.stride)
    first_of_cell = (_stored_row(board) * rows + columns) << board.shift
    orientations = np.arange(1 << board.shift, dtype=np.int32)
    return (first_of_cell[:, None] + orientations).ravel()


@kernel
def _write(arena: Ints, starts: Ints, stored_numbers: Ints, words: Ints) -> int:
    """Copy the nogoods at `starts` into `words`, for as long as there is room. Returns the number of words used."""
    at = 0
    for start in starts:
        length = HEADER + arena[start + SIZE]
        if at + length > len(words):
            break
        if arena[start + USED] >= 0:  # a negative value marks a ban, which the subproblem holds already
            for k in range(length):
                words[at + k] = arena[start + k] if k < HEADER else stored_numbers[arena[start + k]]
            at += length
    return at


@kernel
def _read(words: Ints, limit: int, lag: int, placement_of: Ints, hashes: Words, arena: Ints, at: int) -> int:
    """Append up to `limit` words of nogoods to the arena at `at`, and return its new end.

    `lag` is added to the USED of each nogood. A nogood is skipped if its hash is in `hashes`. If two different nogoods
    share a hash, that costs only time.
    """
    start = 0
    end = at + limit
    last_slot = len(hashes) - 1
    while start < len(words) and at + HEADER + words[start + SIZE] <= end:
        length = HEADER + words[start + SIZE]
        for k in range(HEADER):
            arena[at + k] = words[start + k]
        code = 0
        for k in range(HEADER, length):
            word = words[start + k]
            arena[at + k] = placement_of[word]
            mixed = wrapping_product(word + 1, _MIX)
            code ^= wrapping_product(mixed ^ (mixed >> 29), _MIX)
        arena[at + USED] = max(arena[at + USED] + lag, 0)
        slot = (code >> 32) & last_slot
        entry = code | 1  # zero marks an empty slot
        while hashes[slot] and hashes[slot] != entry:
            slot = (slot + 1) & last_slot
        if not hashes[slot]:
            at += length
        hashes[slot] = entry
        start += length
    return at
