"""The open work of one inquiry, held in memory. The ledger's frontier extends it with files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from holey_dist.pieces.cells import Copy
from holey_dist.questions.methods import joined
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.version import fingerprint


@dataclass(frozen=True)
class Batch:
    """A job that stands for some rows of one of its frontier's tables: those from `start` up to `stop`."""

    start: int
    stop: int
    fragment: bytes = b""  # if this is set, the batch has one row, and the job is only this part of the work on it


Job = Subproblem | Batch


@dataclass(eq=False)
class Assignment:
    """A job that a worker has. It stays open, and in every checkpoint, until it is closed."""

    job: Job
    stored: Any = None  # the pile in which the ledger has stored the job, or None if it is not stored yet


class Frontier:
    """The jobs that are open, and what the closed ones have added up to.

    The jobs form a stack, so that the search stays depth-first and the frontier stays small.
    """

    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry = inquiry
        self.count = 0  # the tilings in the jobs that are closed
        self.witness: tuple[Copy, ...] | None = None  # the first answer that was found
        self.work = 0
        self.seconds = 0.0
        self.method = ""  # the kernels that have worked on the inquiry
        self.code = ""  # the fingerprints of the code that has worked on the inquiry
        # How far the search has come, in its engine's measure. It only steers the planner and informs the user.
        self.progress: int | None = None
        self.assigned: dict[Assignment, None] = {}  # used as a set that keeps the order of assignment
        # A search that is too large for a memo keeps its rows in named tables, and its place in them as JSON notes.
        # Only a ledger can hold tables.
        self.tables: dict[str, Any] = {}
        self.notes: dict[str, Any] = {}
        self._jobs: list[Job] = []  # the last one is the next to be assigned
        self._memo = b""

    @property
    def free(self) -> int:
        """The number of open jobs that no worker has."""
        return len(self._jobs)

    @property
    def open(self) -> int:
        return self.free + len(self.assigned)

    @property
    def memo(self) -> bytes:
        """The memo that any subproblem may start from, if the engine's subproblems share what they learn."""
        return self._memo

    @memo.setter
    def memo(self, memo: bytes) -> None:
        self._memo = memo

    def sign(self, method: str) -> None:
        """Record that this method and the present code have worked on the inquiry. Another release may resume it."""
        self.method = joined(self.method, method)
        self.code = joined(self.code, fingerprint())

    def push(self, jobs: Sequence[Job]) -> None:
        """Add open jobs. The first of them will be the next to be assigned."""
        self._jobs += reversed(jobs)

    def assign(self) -> Assignment:
        assignment = self._take()
        self.assigned[assignment] = None
        return assignment

    def _take(self) -> Assignment:
        return Assignment(self._jobs.pop())

    def close(self, assignment: Assignment, rest: Sequence[Job] = ()) -> None:
        """Replace a job by what is left of it."""
        del self.assigned[assignment]
        self.push(rest)

    @property
    def can_drop_own_memo(self) -> bool:
        """Whether a subproblem's own memo can be dropped without changing the answer.

        That memo may also say which part of the search is left to the subproblem. Without the memo, the subproblem
        goes back to its start, and repeats what has been done or given to others. That is harmless only if it is the
        question's one subproblem, and nothing has been counted or put into tables. Otherwise tilings could be counted
        twice, and several subproblems that differ only in their memos would each become the whole question.
        """
        has_one_idle_subproblem = self.open == 1 and not self.assigned
        return has_one_idle_subproblem and not (self.count or self.tables)

    def drop_own_memo(self) -> None:
        """Drop the memo of the one subproblem. Call this only if `can_drop_own_memo` is true."""
        assignment = self.assign()
        assert isinstance(assignment.job, Subproblem)
        self.close(assignment, [replace(assignment.job, memo=b"")])

    def only_subproblem(self) -> Subproblem | None:
        """The open subproblem with its memo, or None unless exactly one is open."""
        if self.open != 1 or self.tables:
            return None
        if self.assigned:
            job = next(iter(self.assigned)).job
        else:
            assignment = self.assign()
            job = assignment.job
            self.close(assignment, [job])
        assert isinstance(job, Subproblem)
        return replace(job, memo=self.memo or job.memo)
