"""What a search has learnt, as bytes that another process can go on from.

After a tag, a memo is little-endian 32-bit words: seven numbers (see `save`), the nogoods as in the arena, the packing
under repair, and each required cell's activity as a float. A placement is spelt `(512 * row + column) * 8 +
orientation`, from its first cell. A memo with another tag is ignored.
"""

import numpy as np

from holey_dist.engines.learning.board import CandidateBoard
from holey_dist.engines.learning.repair import Repair
from holey_dist.engines.learning.solver import Solver
from holey_dist.engines.learning.state import CONFLICTS, HEADER, MOST_PLACED, SIZE, USED

TAG = b"dfs2"
MAX_WORDS = 1 << 19


def _spelt(board: CandidateBoard, placements: np.ndarray) -> np.ndarray:
    rows, columns = np.divmod((placements >> 3) - board.origin, board.stride)
    return (512 * rows + columns) * 8 + (placements & 7)


def _read(board: CandidateBoard, words: np.ndarray) -> np.ndarray:
    rows, columns = np.divmod(words >> 3, 512)
    return (board.origin + rows * board.stride + columns) * 8 + (words & 7)


def _placements(arena: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Which words of an arena are placements."""
    chosen = np.ones(len(arena), np.bool_)
    chosen[starts[:, None] + np.arange(HEADER)] = False
    return chosen


def save(solver: Solver, repair: Repair) -> bytes:
    board, state = solver.board, solver.state
    arena, starts = solver.best_nogoods()
    starts = starts[arena[starts + USED] >= 0]  # bans are in the subproblem already
    lengths = arena[starts + SIZE] + HEADER
    ends = np.cumsum(lengths)
    count = int(np.searchsorted(ends, MAX_WORDS))
    packed = (ends - lengths)[:count]
    nogoods = arena[np.repeat(starts[:count] - packed, lengths[:count]) + np.arange(lengths[:count].sum())]
    chosen = _placements(nogoods, packed)
    nogoods[chosen] = _spelt(board, nogoods[chosen])
    packing = _spelt(board, np.array(repair.packing, np.int64))
    numbers = [len(nogoods), len(packing), solver.conflicts, state.n[MOST_PLACED]]
    words = np.concatenate([numbers, [repair.depth, repair.record, repair.stalled], nogoods, packing])
    activity = state.activity[board.candidates < 0] / state.bump[0]
    return TAG + words.astype("<i4").tobytes() + activity.astype("<f4").tobytes()


def recall(solver: Solver, memo: bytes) -> tuple[np.ndarray, Repair]:
    """Restore the solver's counters and activity. Returns the nogoods as an arena, and the repair."""
    if not memo.startswith(TAG):
        return np.empty(0, np.int32), Repair()
    board, state = solver.board, solver.state
    words = np.frombuffer(memo, "<i4", offset=len(TAG)).astype(np.int32)
    numbers, arena, packing, activity = np.split(words, np.cumsum([7, *words[:2]]))
    state.n[CONFLICTS], state.n[MOST_PLACED] = numbers[2:4]
    state.activity[board.candidates < 0] = activity.view(np.float32) + 1e-30
    chosen = _placements(arena, solver.starts_in(arena))
    arena[chosen] = _read(board, arena[chosen])
    return arena, Repair(_read(board, packing).tolist(), *numbers[4:].tolist())
