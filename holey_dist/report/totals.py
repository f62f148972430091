"""The totals of each class of a report. They count the rows, and also the sieved pieces, which have no rows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from holey_dist.bounds.sieve import Sieve
from holey_dist.report.classes import Group, is_whole
from holey_dist.report.entries import Entry, about_rectangles, tally


@dataclass(frozen=True)
class ClassTotal:
    """The pieces of one class that a report accounts for."""

    group: Group
    rows: list[Entry]  # the entries of its single pieces
    sieve: Sieve | None = None

    @cached_property
    def sieved(self) -> int:
        """The number of pieces that the sieve has refuted and that have no row."""
        return self.sieve.refuted_beside(row.piece for row in self.rows) if self.sieve else 0

    @property
    def pieces(self) -> int:
        return len(self.rows) + self.sieved

    @property
    def statuses(self) -> dict[str, int]:
        """How many rows have each status."""
        return tally(self.rows)

    @cached_property
    def is_whole(self) -> bool:
        """Whether `pieces` counts every piece of the class."""
        pieces = {row.piece for row in self.rows}
        if self.sieve and self.sieve.is_complete:
            return self.sieve.survivors <= pieces
        return bool(pieces) and is_whole(self.group, pieces)


def class_totals(entries: Sequence[Entry]) -> list[ClassTotal]:
    """The totals of each class that was asked about rectangles, in the order of the entries."""
    rows_of: dict[Group, list[Entry]] = defaultdict(list)
    for row in about_rectangles(entries):
        rows_of[row.group].append(row)
    sieves = {entry.group: entry.sieve for entry in entries if entry.sieve}
    groups = dict.fromkeys(entry.group for entry in entries if entry.group in rows_of or entry.group in sieves)
    return [ClassTotal(group, rows_of[group], sieves.get(group)) for group in groups]


def wholeness(entries: Sequence[Entry]) -> dict[Group, bool]:
    """For each class, whether the entries account for all its pieces, whatever was asked of them."""
    rows_of: dict[Group, list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.group.n:  # a set or a box is in no class
            rows_of[entry.group].append(entry)
    whole = {}
    for group, rows in rows_of.items():
        sieve = next((row.sieve for row in rows if row.sieve), None)
        whole[group] = ClassTotal(group, [row for row in rows if not row.sieve], sieve).is_whole
    return whole


def sieved_in(entries: Sequence[Entry]) -> int:
    """The number of pieces that a sieve has refuted and that have no row."""
    return sum(total.sieved for total in class_totals(entries))
