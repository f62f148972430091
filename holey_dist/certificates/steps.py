"""The steps of a refutation. docs/certificates.md gives the format.

A refutation derives *clauses*. A clause is a set of placements of which every covering must use at least one, held
here as the bits of an integer. The placements that cover a cell are a clause. The empty clause says that there is no
covering.
"""

from typing import Any

from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell


class Placements:
    """Placements, numbered from 0 in sorted order."""

    def __init__(self, placements: list[list[Cell]]) -> None:
        self.placements = sorted(placements)
        covering: dict[Cell, int] = {}
        for number, cells in enumerate(self.placements):
            bit = 1 << number
            for cell in cells:
                covering[cell] = covering.get(cell, 0) | bit
        self.covering = covering  # for each cell, the clause of the placements that cover it

    def overlapping(self, number: int) -> int:
        """The other placements that overlap this one."""
        on_its_cells = 0
        for cell in self.placements[number]:
            on_its_cells |= self.covering[cell]
        return on_its_cells & ~(1 << number)

    def derive(self, given: list[int], steps: Any) -> list[int]:
        """The clause that each step derives. A step is `[clause, placement, clause, placement, clause, ...]`.

        A step names a clause by its index in `given`, or as -k for the clause that was derived k steps earlier.
        """
        derived: list[int] = []
        for step in as_list(steps, "steps"):
            if len(as_list(step, "a step")) % 2 == 0:
                raise Failure(f"step {len(derived)} has an even number of entries")
            named = [in_range(name, -len(derived), len(given), "clause") for name in step[::2]]
            clause, *branches = [given[name] if name >= 0 else derived[name] for name in named]
            for number, branch in zip(step[1::2], branches, strict=True):
                in_range(number, 0, len(self.placements), "placement")
                # A covering that lacks this placement uses another placement of `clause`. A covering that has it uses a
                # placement of `branch`, which cannot overlap it.
                clause = (clause & ~(1 << number)) | (branch & ~self.overlapping(number))
            derived.append(clause)
        return derived

    def expect_within(self, clause: int, absent: int, where: str) -> None:
        """Raise `Failure` unless the clause is a contradiction, since all its placements are known to be `absent`."""
        if left := clause & ~absent:
            raise Failure(f"{where} leaves open the copy with cells {self.placements[left.bit_length() - 1]}")


def as_list(value: Any, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise Failure(f"{name} must be a list, not {str(value)[:40]}")
    return value


def in_range(value: Any, low: int, high: int, name: str) -> int:
    if type(value) is not int or not low <= value < high:
        raise Failure(f"the refutation uses {name} {str(value)[:40]}, which is out of range")
    return value
