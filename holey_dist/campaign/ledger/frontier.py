"""All that is open of one inquiry, and what its closed subproblems have added up to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from holey_dist.campaign.ledger.encoding import from_digits, to_digits
from holey_dist.campaign.ledger.rows import Job, from_row, pack, to_rows, unpack, weight
from holey_dist.campaign.ledger.shelf import Lot, Pile, Shelf
from holey_dist.pieces.piece import Copy, Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry

_LOTS = pa.list_(pa.struct([("file", pa.string()), *((name, pa.int64()) for name in ("start", "stop", "weight"))]))
INQUIRIES = pa.schema(
    [
        ("piece", pa.string()),
        ("question", pa.string()),
        ("engine", pa.string()),
        ("count", pa.string()),
        ("witness", pa.binary()),
        ("work", pa.int64()),
        ("seconds", pa.float64()),
        ("open", pa.int64()),
        ("running", pa.int64()),
        ("frontier", _LOTS),
        # The rest are null unless the inquiry is a sweep that is spread over the workers.
        ("states", _LOTS),
        ("unsifted", _LOTS),
        ("levels", pa.list_(pa.int64())),
        ("closer", pa.int64()),
        ("meeting", pa.list_(pa.int64())),
    ]
)


@dataclass
class Sweep:
    """A breadth-first search over states. campaign/levels.py moves it on."""

    states: Pile  # each state once, level after level, with the index of its parent
    unsifted: Pile  # children that may repeat a state which was not in memory when they came
    levels: list[int]  # the level being expanded is states[levels[-2]:levels[-1]]
    closer: int | None = None  # a state that has the root as a child
    meeting: list[int] | None = None  # two states that close a rectangle; the second is -1 for the closer's child


@dataclass(eq=False)
class Claim:
    """A job that a worker has. It is open, and in every checkpoint, until it is closed."""

    job: Job
    stored: Pile | None


class Frontier:
    """A stack, so that the search stays depth-first and the frontier small."""

    def __init__(self, inquiry: Inquiry, stack: Pile) -> None:
        self.inquiry = inquiry
        self.count, self.work, self.seconds = 0, 0, 0.0
        self.witness: tuple[Copy, ...] | None = None  # the first tiling of a count
        self.sweep: Sweep | None = None
        self.claims: dict[Claim, None] = {}  # in order
        self._stack = stack
        self._fresh: list[Job] = []  # the top of the stack, newer than the last checkpoint

    @property
    def free(self) -> int:
        return self._stack.rows + len(self._fresh)

    @property
    def open(self) -> int:
        return self.free + len(self.claims)

    def push(self, jobs: Sequence[Job]) -> None:
        """The first will be the next to be claimed."""
        self._fresh += reversed(jobs)
        self._stack.shelf.unwritten += sum(map(weight, jobs))

    def claim(self) -> Claim:
        if self._fresh:
            claim = Claim(self._fresh.pop(), None)
        else:
            stored = self._stack.cut(1)
            claim = Claim(from_row(stored.read(0, 1)), stored)
        self.claims[claim] = None
        return claim

    def close(self, claim: Claim, rest: Sequence[Job] = ()) -> None:
        """Replace a job by what is left of it."""
        del self.claims[claim]
        self.push(rest)

    def piles(self) -> list[Pile]:
        """Every open job, as rows for a checkpoint."""
        if self._fresh:
            self._stack.append(to_rows(self._fresh))
            self._fresh = []
        piles = [self._stack]
        for claim in self.claims:
            if claim.stored is None:
                claim.stored = Pile(self._stack.shelf)
                claim.stored.append(to_rows([claim.job]))
            piles.append(claim.stored)
        return piles

    def to_row(self) -> dict[str, Any]:
        """Its line in the table of inquiries, once its piles are written."""
        row: dict[str, Any] = {
            "piece": self.inquiry.piece.name,
            "question": str(self.inquiry.question),
            "engine": self.inquiry.engine,
            "count": to_digits(self.count),
            "witness": None if self.witness is None else pack(self.witness),
            "work": self.work,
            "seconds": self.seconds,
            "open": self.open,
            "running": len(self.claims),
            "frontier": _listed(*self.piles()),
        }
        if sweep := self.sweep:
            row |= {"states": _listed(sweep.states), "unsifted": _listed(sweep.unsifted), "levels": sweep.levels}
            row |= {"closer": sweep.closer, "meeting": sweep.meeting}
        return row

    @staticmethod
    def from_row(row: dict[str, Any], jobs: Shelf, states: Shelf) -> "Frontier":
        inquiry = Inquiry(Piece.named(row["piece"]), Question.from_text(row["question"]), row["engine"])
        frontier = Frontier(inquiry, _pile(jobs, row["frontier"]))
        frontier.count, frontier.work, frontier.seconds = from_digits(row["count"]), row["work"], row["seconds"]
        frontier.witness = None if row["witness"] is None else unpack(row["witness"])
        if row["levels"] is not None:
            piles = _pile(states, row["states"]), _pile(states, row["unsifted"])
            frontier.sweep = Sweep(*piles, row["levels"], row["closer"], row["meeting"])
        return frontier


def _listed(*piles: Pile) -> list[tuple[object, ...]]:
    return [(lot.source, lot.start, lot.stop, lot.weight) for pile in piles for lot in pile.lots]


def _pile(shelf: Shelf, lots: list[dict[str, Any]]) -> Pile:
    return Pile(shelf, (Lot(lot["file"], lot["start"], lot["stop"], lot["weight"]) for lot in lots))
