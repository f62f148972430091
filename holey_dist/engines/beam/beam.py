"""A beam's arrays, and how one begins."""

from collections.abc import Sequence

import numpy as np

from holey_dist.engines.beam import kernel
from holey_dist.engines.beam.board import LANES, Board, aligned
from holey_dist.engines.beam.score import SLOT_BITS, logarithms

MAX_WIDTH = 1 << 17
MAX_FITTING_WIDTH = 1 << 8
_TOUR, _CHILDREN, _PATTERNS = 16, 6, 32  # room for each packing; what does not fit only narrows the beam


def new_space(board: Board) -> kernel.Space:
    """About 60 MiB at the greatest width. Pages are taken only when used."""
    layout = board.layout
    room, nursery, notebook = _TOUR * MAX_WIDTH, _CHILDREN * MAX_WIDTH, _PATTERNS * MAX_FITTING_WIDTH
    strokes = int(np.diff(layout.starts).max(initial=0))
    sizes = {
        np.int32: {"tour": room, "spare_tour": room, "path": board.cells + 1, "parents": nursery, "moves": nursery}
        | {"noted": MAX_FITTING_WIDTH, "slots": notebook},
        np.float32: {"scores": MAX_WIDTH, "child_scores": nursery, "priorities": nursery, "sorting": nursery}
        | {"values": 1 << SLOT_BITS, "visits": 1 << SLOT_BITS, "growth": MAX_FITTING_WIDTH, "shares": notebook},
        np.int64: {"state": 8, "keys": MAX_WIDTH, "child_keys": nursery, "seen": 8 * MAX_WIDTH}
        | {"hot": MAX_WIDTH, "child_hot": nursery, "changed_words": strokes // 8 + 1},
    }
    arrays = {name: np.zeros(size, kind) for kind, named in sizes.items() for name, size in named.items()}
    arrays |= {"changed": arrays["changed_words"].view(np.uint8), "logs": logarithms(board.bits)}
    cells, lifted = aligned(layout.blocks * LANES), aligned(board.cells * strokes * LANES)
    return kernel.Space(**arrays, cells=cells, lifted=lifted, room=room, nursery=nursery, notebook=notebook)


def begin(space: kernel.Space, random: np.random.Generator, placements: Sequence[int] = ()) -> None:
    """Make these placements the beam's only packing."""
    key, seed, salt = random.integers(1 << 62, size=3)
    depth = len(placements)
    space.tour[1 : depth + 1] = placements
    space.tour[0], space.scores[0], space.hot[0] = 0, 0, -1
    space.keys[0] = key  # a new one, so that no earlier beam's packings count as seen
    space.state[: kernel.WORK] = depth, 1, depth + 1, 0, LANES, seed, 2 * salt + 1
