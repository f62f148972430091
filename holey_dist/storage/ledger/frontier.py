"""All that is open of one inquiry, and what its closed subproblems have added up to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.cells import Copy
from holey_dist.questions.methods import joined
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.storage.ledger.piles import Pile, PileFiles, Span
from holey_dist.storage.ledger.rows import Job, from_row, pack, to_rows, unpack, weight
from holey_dist.storage.parquet import from_digits, to_digits
from holey_dist.version import fingerprint

_SPANS = pa.list_(pa.struct([("file", pa.string()), *((name, pa.int64()) for name in ("start", "stop", "weight"))]))
INQUIRIES = pa.schema(
    [
        ("piece", pa.string()),
        ("question", pa.string()),
        ("engine", pa.string()),
        ("method", pa.string()),  # this and the code: of all who have worked on it
        ("code", pa.string()),
        ("count", pa.string()),
        ("witness", pa.binary()),
        ("work", pa.int64()),
        ("seconds", pa.float64()),
        ("open", pa.int64()),
        ("running", pa.int64()),
        ("frontier", _SPANS),
        ("memo", _SPANS),  # at most one row, whose memo serves all of the frontier
        ("progress", pa.int64()),  # in its engine's measure
        # The rest are null unless the inquiry is a sweep that is spread over the workers.
        ("states", _SPANS),
        ("unsifted", _SPANS),
        ("levels", pa.list_(pa.int64())),
        ("closer", pa.int64()),
        ("meeting", pa.list_(pa.int64())),
    ]
)


@dataclass
class StoredSweep:
    """A breadth-first search over states. campaign/run/spread_sweep.py moves it on."""

    states: Pile  # each state once, level after level, with the index of its parent
    unsifted: Pile  # children that may repeat a state which was not in memory when they came
    levels: list[int]  # the level being expanded is states[levels[-2]:levels[-1]]
    closer: int | None = None  # a state that has the root as a child
    meeting: list[int] | None = None  # two states that close a rectangle; the second is -1 for the closer's child


@dataclass(eq=False)
class Assignment:
    """A job that a worker has. It is open, and in every checkpoint, until it is closed."""

    job: Job
    stored: Pile | None


class Frontier:
    """A stack, so that the search stays depth-first and the frontier small."""

    def __init__(self, inquiry: Inquiry, stack: Pile) -> None:
        self.inquiry = inquiry
        self.count, self.work, self.seconds = 0, 0, 0.0
        self.method = self.code = ""
        self.witness: tuple[Copy, ...] | None = None  # the first tiling of a count
        self.progress: int | None = None  # it only steers the planner, and informs the user
        self.sweep: StoredSweep | None = None
        self.assigned: dict[Assignment, None] = {}  # in order
        self.memo_row = Pile(stack.files)
        self._stack = stack
        self._fresh: list[Job] = []  # the top of the stack, newer than the last checkpoint

    @property
    def free(self) -> int:
        return self._stack.rows + len(self._fresh)

    @property
    def open(self) -> int:
        return self.free + len(self.assigned)

    @property
    def memo(self) -> bytes:
        """For an engine that shares: what any of the subproblems may start from."""
        return self.memo_row.read(0, 1)["memo"][0].as_py() if self.memo_row.rows else b""

    @memo.setter
    def memo(self, memo: bytes) -> None:
        files = self._stack.files
        files.unwritten -= sum(span.weight for span in self.memo_row.spans if not isinstance(span.source, str))
        self.memo_row = Pile(files)
        self.memo_row.append(to_rows([Subproblem(memo=memo)]))

    def sign(self, method: str | None) -> None:
        """Note who has worked on it. A run may be resumed by other code, which may choose another method."""
        self.method, self.code = joined(self.method, method or ""), joined(self.code, fingerprint())

    def push(self, jobs: Sequence[Job]) -> None:
        """The first will be the next to be assigned."""
        self._fresh += reversed(jobs)
        self._stack.files.unwritten += sum(map(weight, jobs))

    def assign(self) -> Assignment:
        if self._fresh:
            assignment = Assignment(self._fresh.pop(), None)
        else:
            stored = self._stack.cut(1)
            assignment = Assignment(from_row(stored.read(0, 1)), stored)
        self.assigned[assignment] = None
        return assignment

    def close(self, assignment: Assignment, rest: Sequence[Job] = ()) -> None:
        """Replace a job by what is left of it."""
        del self.assigned[assignment]
        self.push(rest)

    def piles(self) -> list[Pile]:
        """Every open job, as rows for a checkpoint."""
        if self._fresh:
            self._stack.append(to_rows(self._fresh))
            self._fresh = []
        piles = [self._stack]
        for assignment in self.assigned:
            if assignment.stored is None:
                assignment.stored = Pile(self._stack.files)
                assignment.stored.append(to_rows([assignment.job]))
            piles.append(assignment.stored)
        return piles

    def to_row(self) -> dict[str, Any]:
        """Its line in the table of inquiries, once its piles are written."""
        row: dict[str, Any] = {
            "piece": self.inquiry.piece.name,
            "question": str(self.inquiry.question),
            "engine": self.inquiry.engine,
            "method": self.method,
            "code": self.code,
            "count": to_digits(self.count),
            "witness": None if self.witness is None else pack(self.witness),
            "work": self.work,
            "seconds": self.seconds,
            "open": self.open,
            "running": len(self.assigned),
            "frontier": _listed(*self.piles()),
            "memo": _listed(self.memo_row),
            "progress": self.progress,
        }
        if sweep := self.sweep:
            row |= {"states": _listed(sweep.states), "unsifted": _listed(sweep.unsifted), "levels": sweep.levels}
            row |= {"closer": sweep.closer, "meeting": sweep.meeting}
        return row

    @staticmethod
    def from_row(row: dict[str, Any], jobs: PileFiles, states: PileFiles) -> "Frontier":
        inquiry = Inquiry(subject_named(row["piece"]), Question.from_text(row["question"]), row["engine"])
        frontier = Frontier(inquiry, _pile(jobs, row["frontier"]))
        frontier.count, frontier.work, frontier.seconds = from_digits(row["count"]), row["work"], row["seconds"]
        frontier.method, frontier.code, frontier.progress = row["method"], row["code"], row["progress"]
        frontier.witness = None if row["witness"] is None else unpack(row["witness"])
        frontier.memo_row = _pile(jobs, row["memo"])
        if row["levels"] is not None:
            piles = _pile(states, row["states"]), _pile(states, row["unsifted"])
            frontier.sweep = StoredSweep(*piles, row["levels"], row["closer"], row["meeting"])
        return frontier


def _listed(*piles: Pile) -> list[tuple[object, ...]]:
    return [(span.source, span.start, span.stop, span.weight) for pile in piles for span in pile.spans]


def _pile(files: PileFiles, spans: list[dict[str, Any]]) -> Pile:
    return Pile(files, (Span(span["file"], span["start"], span["stop"], span["weight"]) for span in spans))
