"""A frontier whose jobs, memo and tables live in the files of a run folder, and its row in a checkpoint."""

import json
from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from holey_dist.certificates.numbers import digits
from holey_dist.pieces.boxes import subject_named
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.storage.frontier import Assignment, Frontier, Job
from holey_dist.storage.ledger.piles import Pile, PileFiles, Span
from holey_dist.storage.ledger.rows import from_row, pack, to_rows, unpack, weight
from holey_dist.storage.parquet import from_digits
from holey_dist.storage.upgrade.memos import upgraded_memo

_SPANS = pa.list_(pa.struct([("file", pa.string()), *((name, pa.int64()) for name in ("start", "stop", "weight"))]))
INQUIRIES = pa.schema(
    [
        ("piece", pa.string()),
        ("question", pa.string()),
        ("engine", pa.string()),  # the engine's id
        ("method", pa.string()),  # `method` and `code` name all kernels and code that have worked on the inquiry
        ("code", pa.string()),
        ("count", pa.string()),
        ("witness", pa.binary()),
        ("work", pa.int64()),
        ("seconds", pa.float64()),
        ("open", pa.int64()),
        ("running", pa.int64()),
        ("frontier", _SPANS),
        ("memo", _SPANS),  # at most one row, with the memo that all subproblems share
        ("progress", pa.int64()),  # in the engine's own measure, such as rows
        ("tables", pa.list_(pa.struct([("name", pa.string()), ("spans", _SPANS)]))),  # their rows are in states/
        ("notes", pa.string()),  # JSON that goes with the tables
    ]
)


class StoredFrontier(Frontier):
    """A frontier whose older jobs lie in files. Only the jobs added since the last checkpoint are held in memory."""

    tables: dict[str, Pile]

    def __init__(self, inquiry: Inquiry, stack: Pile) -> None:
        super().__init__(inquiry)
        self.memo_row = Pile(stack.files)
        self._stack = stack

    @property
    def free(self) -> int:
        return self._stack.rows + len(self._jobs)

    @property
    def memo(self) -> bytes:
        return upgraded_memo(self.memo_row.read(0, 1)["memo"][0].as_py()) if self.memo_row.rows else b""

    @memo.setter
    def memo(self, memo: bytes) -> None:
        files = self._stack.files
        # If the old memo has not been written yet, it never will be.
        files.unwritten -= sum(span.weight for span in self.memo_row.spans if not isinstance(span.source, str))
        self.memo_row = Pile(files)
        self.memo_row.append(to_rows([Subproblem(memo=memo)]))

    def push(self, jobs: Sequence[Job]) -> None:
        super().push(jobs)
        self._stack.files.unwritten += sum(map(weight, jobs))

    def _take(self) -> Assignment:
        if self._jobs:
            return super()._take()
        # The job is read before it leaves the stack, so that it is not lost if it cannot be read.
        job = from_row(self._stack.read(self._stack.rows - 1, self._stack.rows))
        return Assignment(job, self._stack.cut(1))

    def piles(self) -> list[Pile]:
        """Every open job, as rows for a checkpoint."""
        if self._jobs:
            self._stack.append(to_rows(self._jobs))
            self._jobs = []
        piles = [self._stack]
        for assignment in self.assigned:
            if assignment.stored is None:
                assignment.stored = Pile(self._stack.files)
                assignment.stored.append(to_rows([assignment.job]))
            piles.append(assignment.stored)
        return piles

    def to_row(self) -> dict[str, Any]:
        """The frontier's row in the table of inquiries. Its piles must have been written first."""
        return {
            "piece": self.inquiry.piece.name,
            "question": str(self.inquiry.question),
            "engine": self.inquiry.engine,
            "method": self.method,
            "code": self.code,
            "count": digits(self.count),
            "witness": None if self.witness is None else pack(self.witness),
            "work": self.work,
            "seconds": self.seconds,
            "open": self.open,
            "running": len(self.assigned),
            "frontier": _listed(*self.piles()),
            "memo": _listed(self.memo_row),
            "progress": self.progress,
            "tables": [(name, _listed(pile)) for name, pile in self.tables.items()],
            "notes": json.dumps(self.notes),
        }

    @staticmethod
    def from_row(row: dict[str, Any], jobs: PileFiles, states: PileFiles) -> "StoredFrontier":
        inquiry = Inquiry(subject_named(row["piece"]), Question.from_text(row["question"]), row["engine"])
        frontier = StoredFrontier(inquiry, _pile(jobs, row["frontier"]))
        frontier.count = from_digits(row["count"])
        frontier.work = row["work"]
        frontier.seconds = row["seconds"]
        frontier.method = row["method"]
        frontier.code = row["code"]
        frontier.progress = row["progress"]
        frontier.witness = None if row["witness"] is None else unpack(row["witness"])
        frontier.memo_row = _pile(jobs, row["memo"])
        frontier.tables = {table["name"]: _pile(states, table["spans"]) for table in row["tables"]}
        frontier.notes = json.loads(row["notes"])
        return frontier


def _listed(*piles: Pile) -> list[tuple[object, ...]]:
    return [(span.source, span.start, span.stop, span.weight) for pile in piles for span in pile.spans]


def _pile(files: PileFiles, spans: list[dict[str, Any]]) -> Pile:
    return Pile(files, (Span(span["file"], span["start"], span["stop"], span["weight"]) for span in spans))
