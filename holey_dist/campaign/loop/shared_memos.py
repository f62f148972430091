"""For engines whose subproblems share memos: where the memos are kept, and how they get from one task to the next.

Such a memo may take many megabytes. If all of them went through the driver, it could serve only a few workers. So they
stay with the executor, which for Ray is its object store, and the driver holds only their tickets.

A checkpoint needs one memo for each inquiry. So now and then a task also sends its memo to the driver, which puts that
copy in the frontier. If only one worker is searching an inquiry, its next task starts from that copy. On a small
machine nearly every memo therefore goes to the driver, and none is kept anywhere else.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from math import inf

from holey_dist.campaign.loop.executor import Executor
from holey_dist.engines.table import engine_of
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.storage.frontier import Frontier

COPY_SECONDS = 1.0  # the least time between two copies for an inquiry that several workers share
BYTES_A_SECOND = 16 << 20  # for all copies together. If the running inquiries need more, they take turns
USUAL_BYTES = 2 << 20  # the guess for the size of an inquiry's first memo


@dataclass(frozen=True)
class MemoRoute:
    """Which memos one task starts from, and where its new memo is to go."""

    subproblem: Subproblem  # it carries the frontier's copy, if the executor holds no memo of the inquiry
    given: list[int]  # the ticket of the subproblem's own memo, and then the newest tickets of its peers
    reserved_bytes: int  # the bandwidth that is set aside for a copy to the driver, or 0 if none is wanted
    stays_with_workers: bool


@dataclass
class _Tickets:
    """The memos of one inquiry that the executor holds."""

    own: defaultdict[Subproblem, list[int]] = field(default_factory=lambda: defaultdict(list))  # of each subproblem
    newest: list[int] = field(default_factory=list)  # the memos that other tasks, the *peers*, read. Newest first
    last_copy: float = -inf  # when a copy for the driver was last asked for
    size: int = USUAL_BYTES  # of the last memo


class SharedMemos:
    def __init__(self, executor: Executor, memory: int, clock: Callable[[], float]) -> None:
        self._executor = executor
        self._clock = clock
        self._tickets_of: defaultdict[Inquiry, _Tickets] = defaultdict(_Tickets)
        self._references: Counter[int] = Counter()  # a ticket is released when no subproblem, peer or task needs it
        # A token bucket limits the bytes that are copied to the driver.
        self._bucket_size = min(memory // 8, 4 * BYTES_A_SECOND)
        self._bucket = float(self._bucket_size)
        self._filled_at = clock()

    def route(self, frontier: Frontier, subproblem: Subproblem, alone: bool) -> MemoRoute:
        """The route for a new task. It is `alone` if no other task of its inquiry will run beside it."""
        tickets = self._tickets_of[frontier.inquiry]
        reserved = tickets.size if self._may_copy(tickets, 0 if alone else COPY_SECONDS) else 0
        has_no_memo = not (tickets.newest or subproblem.memo)
        if has_no_memo and (copy := frontier.memo):
            if alone:
                subproblem = replace(subproblem, memo=copy)
            else:
                self._add(frontier.inquiry, self._executor.keep(copy), ())
        own = [tickets.own[subproblem].pop()] if tickets.own.get(subproblem) else []
        if not tickets.own.get(subproblem):
            tickets.own.pop(subproblem, None)
        peers = [ticket for ticket in tickets.newest if ticket not in own]
        given = (own + peers)[: 1 + engine_of(frontier.inquiry).peers]
        self._references.update(given[len(own) :])  # the reference to its own memo passes from subproblem to task
        return MemoRoute(subproblem, given, reserved, stays_with_workers=not (alone and reserved))

    def settle(
        self,
        frontier: Frontier,
        route: MemoRoute,
        ticket: int,
        copy: bytes,
        size: int,
        successors: Iterable[Subproblem],
    ) -> None:
        """A task has ended with a memo of this size. `copy` is the memo itself, if the task has sent it to the driver.

        The `successors` are the subproblems that the task has left, which will start from its memo.
        """
        tickets = self._tickets_of[frontier.inquiry]
        self._bucket += route.reserved_bytes - len(copy)
        if copy:
            frontier.memo = copy
        if size:
            tickets.size = size
        if size and route.stays_with_workers:
            # The new memo contains all that the task's starting memo did, so peers need not read the older one.
            self._hide(tickets, route.given[:1])
            self._add(frontier.inquiry, ticket, successors)
        elif size:
            # The inquiry is down to one worker, and the frontier's copy is its newest memo. All the others are stale.
            self._hide(tickets, list(tickets.newest))
            self._release([stale for own in tickets.own.values() for stale in own])
            tickets.own.clear()
        elif route.stays_with_workers:
            self._release([ticket])  # the task has left no memo, so the ticket holds nothing
        self._release(route.given)

    def lost(self, inquiry: Inquiry, route: MemoRoute) -> None:
        """A lost task's memos may have gone with its node. So the next task uses other memos, or the frontier's."""
        if inquiry in self._tickets_of:
            self._hide(self._tickets_of[inquiry], route.given)
        self._release(route.given)

    def discard(self, route: MemoRoute, ticket: int) -> None:
        """A task has come back after its inquiry has ended."""
        self._release(route.given)
        if route.stays_with_workers:
            self._release([ticket])

    def drop(self, inquiry: Inquiry) -> None:
        if tickets := self._tickets_of.pop(inquiry, None):
            self._release(tickets.newest)
            self._release(ticket for own in tickets.own.values() for ticket in own)

    def _may_copy(self, tickets: _Tickets, least_age: float) -> bool:
        """Whether the next task should send its memo to the driver. If so, its bytes are taken from the bucket."""
        if not self._executor.remote:
            return True
        now = self._clock()
        self._bucket = min(self._bucket + (now - self._filled_at) * BYTES_A_SECOND, self._bucket_size)
        self._filled_at = now
        # Once the bucket is half empty, an inquiry must wait longer between its copies, so that every one gets a turn.
        scarcity = max(1 - 2 * self._bucket / self._bucket_size, 0)
        if scarcity:
            bytes_of_all = sum(one.size for one in self._tickets_of.values() if one.newest)
            least_age = max(least_age, 2 * scarcity * bytes_of_all / BYTES_A_SECOND)
        if self._bucket <= 0 or now - tickets.last_copy < least_age:
            return False
        self._bucket -= tickets.size
        tickets.last_copy = now
        return True

    def _add(self, inquiry: Inquiry, ticket: int, successors: Iterable[Subproblem]) -> None:
        """Make a memo the starting point of each successor, and the newest for peers to read."""
        tickets = self._tickets_of[inquiry]
        for successor in successors:
            tickets.own[successor].append(ticket)
            self._references[ticket] += 1
        self._references[ticket] += 1
        tickets.newest.insert(0, ticket)
        self._hide(tickets, tickets.newest[1 + engine_of(inquiry).peers :])

    def _hide(self, tickets: _Tickets, stale: list[int]) -> None:
        """Stop offering these memos to peers."""
        gone = [ticket for ticket in tickets.newest if ticket in stale]
        tickets.newest = [ticket for ticket in tickets.newest if ticket not in stale]
        self._release(gone)

    def _release(self, tickets: Iterable[int]) -> None:
        for ticket in tickets:
            self._references[ticket] -= 1
            if self._references[ticket] <= 0:
                del self._references[ticket]
                self._executor.release(ticket)
