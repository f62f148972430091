"""The counts over a family of classes, such as (n,0) for each n, as a b-file for the OEIS."""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from holey_dist.errors import BadInput
from holey_dist.report.classes import Group
from holey_dist.report.entries import Entry
from holey_dist.report.totals import ClassTotal, class_totals


class Classes(NamedTuple):
    """A choice of classes. A number that is None may be anything, which makes the choice a *family*."""

    n: int | None
    k: int | None

    def holds(self, group: Group) -> bool:
        if not group.n or group.k is None:
            return False
        return self.n in (None, group.n) and self.k in (None, group.k)

    def member(self, number: int) -> Group:
        """The class of the family in which the free number has this value."""
        return Group(number, self.k) if self.n is None else Group(self.n, number)

    def __str__(self) -> str:
        return f"({'n' if self.n is None else self.n},{'k' if self.k is None else self.k})"


class BFile(NamedTuple):
    text: str
    ending: str  # why the file has no further term, in words


def b_file(entries: Sequence[Entry], family: Classes, status: str) -> BFile:
    """A line for each class, with the number of its pieces that are `solved`, or that are `impossible` or sieved.

    The file begins at the least class that the entries have. It stops before the first class that lacks a piece or has
    an open one, so every term is exact.
    """
    totals = {total.group: total for total in class_totals(entries) if not total.group.one_sided}
    numbers = [group.n if family.n is None else group.k or 0 for group in totals if family.holds(group)]
    if not numbers:
        raise BadInput(f"those paths hold no class {family} of free pieces that were asked about rectangles")
    lines = []
    for number in count(min(numbers)):
        group = family.member(number)
        if flaw := _flaw(totals.get(group)):
            break
        total = totals[group]
        term = total.statuses[status] + (total.sieved if status == "impossible" else 0)
        lines.append(f"{number} {term}\n")
    if not lines:
        raise BadInput(f"the b-file would have no term: its first class, {group}, {flaw}")
    return BFile("".join(lines), f"the b-file ends before class {group}, which {flaw}")


def _flaw(total: ClassTotal | None) -> str | None:
    """Why the class gives no exact term, or None if it does."""
    if total is None:
        return "is not in these results"
    if not total.is_whole:
        return "is not whole"
    if unknown := total.statuses["unknown"]:
        return f"is not settled: {unknown:,} of its pieces {'is' if unknown == 1 else 'are'} unknown"
    return None
