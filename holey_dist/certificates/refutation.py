"""The checker of refutations, for a corner and for a band. docs/certificates.md gives the formats.

A refutation derives *clauses*. A clause is a set of placements of which every covering must use at least one, held
here as the bits of an integer. The placements that cover a cell are a clause. The empty clause says that there is no
covering. This file shares no code with the engines, nor with the pass that writes refutations.
"""

from typing import Any

from holey_dist.certificates.tiling import shapes
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell
from holey_dist.pieces.piece import Piece

MAX_DEPTH = MAX_COLUMNS = 96  # these bound the memory that a certificate can ask for


class Placements:
    """Placements, numbered from 0 in sorted order."""

    def __init__(self, placements: list[list[Cell]]) -> None:
        self.placements = sorted(placements)
        self.covering: dict[Cell, int] = {}
        for number, cells in enumerate(self.placements):
            for cell in cells:
                self.covering[cell] = self.covering.get(cell, 0) | 1 << number

    def rivals(self, number: int) -> int:
        """The other placements that overlap this one."""
        overlapping = 0
        for cell in self.placements[number]:
            overlapping |= self.covering[cell]
        return overlapping & ~(1 << number)

    def derive(self, given: list[int], steps: Any) -> list[int]:
        """The clause of each step `[clause, placement, clause, placement, clause, ...]`.

        A clause is named by its place in `given`, or as -k for that of the k-th step back.
        """
        derived: list[int] = []
        for step in _list(steps, "steps"):
            if len(_list(step, "a step")) % 2 == 0:
                raise Failure(f"step {len(derived)} has an even number of entries")
            named = [_number(name, -len(derived), len(given), "clause") for name in step[::2]]
            clause, *branches = [given[name] if name >= 0 else derived[name] for name in named]
            for number, branch in zip(step[1::2], branches, strict=True):
                _number(number, 0, len(self.placements), "placement")
                # A covering without this placement uses another of `clause`.
                # A covering with it uses one of `branch`, and that one does not overlap it.
                clause = clause & ~(1 << number) | branch & ~self.rivals(number)
            derived.append(clause)
        return derived

    def expect_within(self, clause: int, absent: int, where: str) -> None:
        """A clause whose placements are all absent is a contradiction. Anything else leaves a case open."""
        if left := clause & ~absent:
            raise Failure(f"{where} leaves open the copy with cells {self.placements[left.bit_length() - 1]}")


def check_corner(piece: Piece, depth: int, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless the evidence shows that the cells with row + column < depth cannot be covered."""
    if depth > MAX_DEPTH:
        raise Failure(f"a refutation of a corner can be {MAX_DEPTH} deep at most")
    cells = [(r, c) for r in range(depth) for c in range(depth - r)]
    copies = [[(y + r, x + c) for r, c in shape] for shape in shapes(piece) for y, x in cells]
    board = Placements([copy for copy in copies if any(r + c < depth for r, c in copy)])
    derived = board.derive([board.covering.get(cell, 0) for cell in cells], evidence.get("steps"))
    if not derived:
        raise Failure("the refutation has no steps")
    board.expect_within(derived[-1], 0, "the refutation")


def check_band(piece: Piece, depth: int, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless the evidence shows that at no width can the first `depth` rows be covered.

    A covering of width W repeats to left and right, and then no copy crosses the cut before column 0 or column W. The
    evidence lists states that a cut can be in, each with a copy across it, and shows that the cut after a wall is in
    one of them, and so is the cut after any of them. Then some copy crosses cut W.
    """
    span = max(max(cell) for shape in shapes(piece) for cell in shape) + 1
    columns = _number(evidence.get("columns"), span, MAX_COLUMNS + 1, "a window of width")
    cells = [(r, c) for r in range(depth + span - 1) for c in range(columns)]
    anchors = [(y, x) for y in range(depth) for x in range(-span, columns)]
    copies = [[(y + r, x + c) for r, c in shape] for shape in shapes(piece) for y, x in anchors]
    blanks = [[(r, c)] for r, c in cells if r >= depth]  # a cell below the band may stay uncovered
    board = Placements([copy for copy in copies if any(0 <= c < columns for _, c in copy)] + blanks)
    first_columns = [min(c for _, c in copy) for copy in board.placements]
    from_left = [sum(1 << number for number, first in enumerate(first_columns) if first < cut) for cut in (0, 1)]

    def absent(pattern: str, cut: int) -> int:
        """What a covering cannot use if this cut fits the pattern. It uses one of these if the cut does not."""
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
    states = [_list(state, "a state") for state in _list(evidence.get("states"), "states")]
    for state in states:
        if len(state) != 2 or not isinstance(state[0], str) or "#" not in state[0]:
            raise Failure(f"a state is a pattern with a # in it and the number of a step, not {str(state)[:80]}")
    # Suppose that cut 1 is in none of the states. That must contradict a wall at cut 0, and each state there too.
    given = [board.covering.get(cell, 0) for cell in cells] + [absent(pattern, 1) for pattern, _ in states]
    derived = board.derive(given, evidence.get("steps"))
    clause = derived[_number(evidence.get("wall"), 0, len(derived), "step")]
    board.expect_within(clause, from_left[0], "the set of states is not closed: the wall")
    for pattern, step in states:
        clause = derived[_number(step, 0, len(derived), "step")]
        board.expect_within(clause, absent(pattern, 0), f"the set of states is not closed: {pattern}")


def _list(value: Any, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise Failure(f"{name} must be a list, not {str(value)[:40]}")
    return value


def _number(value: Any, low: int, high: int, name: str) -> int:
    if type(value) is not int or not low <= value < high:
        raise Failure(f"the refutation uses {name} {str(value)[:40]}, which is out of range")
    return value
