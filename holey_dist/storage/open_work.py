"""Where the scheduling loop keeps its facts and frontiers: in memory here, or in a run folder by the ledger."""

from collections.abc import Iterable
from math import inf
from typing import Any

from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.storage.frontier import Frontier

KEPT_MEMOS = 64  # a store in memory keeps the memos of this many inquiries, the most recently used


class WorkStore:
    """A store that lasts as long as the process. `Ledger` extends it to one that survives a crash."""

    durable = False  # whether `commit` makes a checkpoint, and frontiers can have tables
    memory = 1 << 30  # the bytes that the driver may use for open work

    def __init__(self) -> None:
        self.facts: list[Fact] = []
        self.frontiers: dict[Inquiry, Any] = {}  # each is a `Frontier`; the least recently opened comes first
        self.inquiries: dict[Piece, set[Inquiry]] = {}  # the keys of `frontiers`, by piece
        self.summary: dict[str, Any] = {}

    def open(self, inquiry: Inquiry, root: Subproblem | None = None) -> Any:
        """The inquiry's frontier. A new frontier holds the root, which is the whole question unless one is given."""
        frontier = self.frontiers.pop(inquiry, None)
        if frontier is None:
            frontier = self._new_frontier(inquiry)
            frontier.push([root or Subproblem()])
            self.inquiries.setdefault(inquiry.piece, set()).add(inquiry)
        self.frontiers[inquiry] = frontier
        return frontier

    def _new_frontier(self, inquiry: Inquiry) -> Frontier:
        return Frontier(inquiry)

    def drop(self, inquiry: Inquiry) -> None:
        del self.frontiers[inquiry]
        self.inquiries[inquiry.piece].remove(inquiry)

    def record(self, facts: Iterable[Fact]) -> None:
        self.facts += facts

    @property
    def full(self) -> bool:
        """Whether so much waits in memory that the next commit should come early."""
        return False

    @property
    def room_for_memos(self) -> float:
        """The bytes that the memos of all running tasks may have together."""
        return inf

    def commit(self) -> None:
        """Nothing can be made durable here. The oldest memos are freed, so that a long search does not fill memory."""
        # All frontiers but the most recently opened lose their shared memo.
        for frontier in list(self.frontiers.values())[:-KEPT_MEMOS]:
            frontier.memo = b""
            if frontier.can_drop_own_memo:
                frontier.drop_own_memo()

    def keep_traceback(self, inquiry: Inquiry, text: str) -> str | None:
        """Save the traceback of an engine's crash, and say where it is. None means that it could not be saved."""
        return None
