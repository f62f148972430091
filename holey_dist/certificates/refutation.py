"""The checkers for a corner and for a band. They share no code with the engines, nor with what writes refutations."""

from typing import Any

from holey_dist.certificates.steps import Placements, as_list, in_range
from holey_dist.certificates.tiling import shapes
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece

MAX_DEPTH = MAX_COLUMNS = 96  # these bound the memory that a certificate can ask for


def check_corner(piece: Piece, depth: int, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless the evidence shows that the cells with row + column < depth cannot be covered."""
    if depth > MAX_DEPTH:
        raise Failure(f"a refutation of a corner can be {MAX_DEPTH} deep at most")
    cells = [(r, c) for r in range(depth) for c in range(depth - r)]
    copies = []  # those that cover at least one of the cells
    for shape in shapes(piece):
        nearest = min([r + c for r, c in shape])
        copies += [[(y + r, x + c) for r, c in shape] for y, x in cells if y + x + nearest < depth]
    board = Placements(copies)
    derived = board.derive([board.covering.get(cell, 0) for cell in cells], evidence.get("steps"))
    if not derived:
        raise Failure("the refutation has no steps")
    board.expect_within(derived[-1], 0, "the refutation")


def check_band(piece: Piece, depth: int, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless the evidence shows that at no width can the first `depth` rows be covered.

    A covering of width W repeats to left and right, and then no copy crosses the cut before column 0 or column W. The
    evidence lists *states* that a cut can be in. In each state, some copy crosses the cut. The evidence shows that the
    cut after a wall is in one of the states, and that the cut after any state is in one of the states too. So some copy
    crosses cut W, which is a contradiction.
    """
    span = max(max(cell) for shape in shapes(piece) for cell in shape) + 1
    columns = in_range(evidence.get("columns"), span, MAX_COLUMNS + 1, "a window of width")
    cells = [(r, c) for r in range(depth + span - 1) for c in range(columns)]
    anchors = [(y, x) for y in range(depth) for x in range(-span, columns)]
    copies = [[(y + r, x + c) for r, c in shape] for shape in shapes(piece) for y, x in anchors]
    blanks = [[(r, c)] for r, c in cells if r >= depth]  # a cell below the band may stay uncovered
    board = Placements([copy for copy in copies if any(0 <= c < columns for _, c in copy)] + blanks)
    first_columns = [min(c for _, c in copy) for copy in board.placements]
    # For the cuts before column 0 and before column 1: the placements that begin to the left of the cut.
    from_left = [sum(1 << number for number, first in enumerate(first_columns) if first < cut) for cut in (0, 1)]

    def absent(pattern: str, cut: int) -> int:
        """The placements that a covering cannot use if this cut fits the pattern.

        If the cut does not fit the pattern, the covering uses at least one of them.
        """
        placements = 0
        for r, row in enumerate(pattern.split("/")):
            for c, mark in enumerate(row):
                if mark not in "#.?" or (r, c + 1) not in window:
                    raise Failure(f"{pattern[:80]!r} is not a state of this band")
                if mark != "?":
                    other_side = ~from_left[cut] if mark == "#" else from_left[cut]
                    placements |= board.covering.get((r, cut + c), 0) & other_side
        return placements

    window = set(cells)
    states = [as_list(state, "a state") for state in as_list(evidence.get("states"), "states")]
    for state in states:
        if len(state) != 2 or not isinstance(state[0], str) or "#" not in state[0]:
            raise Failure(f"a state is a pattern with a # in it and the number of a step, not {str(state)[:80]}")
    # Suppose that cut 1 is in none of the states. That must contradict a wall at cut 0, and also each state at cut 0.
    given = [board.covering.get(cell, 0) for cell in cells] + [absent(pattern, 1) for pattern, _ in states]
    derived = board.derive(given, evidence.get("steps"))
    clause = derived[in_range(evidence.get("wall"), 0, len(derived), "step")]
    board.expect_within(clause, from_left[0], "the set of states is not closed: the wall")
    for pattern, step in states:
        clause = derived[in_range(step, 0, len(derived), "step")]
        board.expect_within(clause, absent(pattern, 0), f"the set of states is not closed: {pattern}")
