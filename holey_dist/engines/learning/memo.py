"""What a search has learnt, as bytes that another process can go on from.

After a tag, a memo is little-endian 32-bit words: the dead ends met so far, the length of the nogoods, the nogoods as
in the arena, and each required cell's activity as a float. A placement is spelt `(512 * row + column) * 8 +
orientation`, from its first cell. A memo with another tag is ignored.
"""

import numpy as np

from holey_dist.engines.learning.solver import Solver
from holey_dist.engines.learning.state import CONFLICTS, HEADER, SIZE, USED

TAG = b"dfs1"
MAX_WORDS = 1 << 19


def _placements(arena: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Which words of an arena are placements."""
    chosen = np.ones(len(arena), np.bool_)
    chosen[starts[:, None] + np.arange(HEADER)] = False
    return chosen


def save(solver: Solver) -> bytes:
    board, state = solver.board, solver.state
    arena, starts = solver.best_nogoods()
    starts = starts[arena[starts + USED] >= 0]  # bans are in the subproblem already
    lengths = arena[starts + SIZE] + HEADER
    ends = np.cumsum(lengths)
    count = int(np.searchsorted(ends, MAX_WORDS))
    packed = (ends - lengths)[:count]
    words = arena[np.repeat(starts[:count] - packed, lengths[:count]) + np.arange(lengths[:count].sum())]
    chosen = _placements(words, packed)
    rows, columns = np.divmod((words[chosen] >> 3) - board.origin, board.stride)
    words[chosen] = (512 * rows + columns) * 8 + (words[chosen] & 7)
    activity = state.activity[board.candidates < 0] / state.bump[0]
    return (
        TAG
        + np.append([solver.conflicts, len(words)], words).astype("<i4").tobytes()
        + activity.astype("<f4").tobytes()
    )


def recall(solver: Solver, memo: bytes) -> np.ndarray:
    """Restore the activity and the count of dead ends, and return the nogoods as an arena."""
    if not memo.startswith(TAG):
        return np.empty(0, np.int32)
    board, state = solver.board, solver.state
    words = np.frombuffer(memo, "<i4", offset=len(TAG))
    state.n[CONFLICTS], end = words[0], 2 + words[1]
    state.activity[board.candidates < 0] = words[end:].view("<f4") + 1e-30
    arena = words[2:end].astype(np.int32)
    chosen = _placements(arena, solver.starts_in(arena))
    rows, columns = np.divmod(arena[chosen] >> 3, 512)
    arena[chosen] = 8 * (board.origin + rows * board.stride + columns) + (arena[chosen] & 7)
    return arena
