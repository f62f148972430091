"""The memos of engines that share them. They stay with the workers, and the driver holds only their tickets.

Each inquiry has one copy in the run folder, which a task brings *home* now and then. An inquiry that one worker has to
itself needs no more than that copy, so on a small machine nearly every memo comes home and none is kept elsewhere.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from holey_dist.campaign.cluster.pool import Pool
from holey_dist.engines.table import engine_of
from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem
from holey_dist.storage.ledger.frontier import Frontier

COPY_SECONDS = 1.0  # between two copies of an inquiry that several workers share
BYTES_A_SECOND = 16 << 20  # for all copies together. With more inquiries in hand than this allows, they take turns
USUAL_BYTES = 2 << 20  # of a memo that is yet to be seen


@dataclass(frozen=True)
class Loan:
    """What one task starts from, and where its memo is to go."""

    subproblem: Subproblem  # with the folder's copy, if that is all there is
    given: list[int]  # its own memo first, and then the newest of its peers
    home: int  # the bytes set aside for the memo to come home, or 0
    keeps: bool  # whether the memo stays with the workers


@dataclass
class _Tickets:
    own: defaultdict[Subproblem, list[int]] = field(default_factory=lambda: defaultdict(list))
    newest: list[int] = field(default_factory=list)
    copied: float = float("-inf")  # when a copy was last asked for
    size: int = USUAL_BYTES


class Memos:
    def __init__(self, pool: Pool, memory: int, clock: Callable[[], float]) -> None:
        self._pool, self._clock = pool, clock
        self._of: defaultdict[Inquiry, _Tickets] = defaultdict(_Tickets)
        self._uses: Counter[int] = Counter()
        self._burst = min(memory // 8, 4 * BYTES_A_SECOND)
        self._allowance, self._since = float(self._burst), clock()

    def lend(self, frontier: Frontier, subproblem: Subproblem, alone: bool) -> Loan:
        tickets = self._of[frontier.inquiry]
        home = tickets.size if self._may_copy(tickets, 0 if alone else COPY_SECONDS) else 0
        if not (tickets.newest or subproblem.memo) and (copy := frontier.memo):
            if alone:
                subproblem = replace(subproblem, memo=copy)
            else:
                self._note(frontier.inquiry, self._pool.keep(copy), ())
        own = [tickets.own[subproblem].pop()] if tickets.own.get(subproblem) else []
        if not tickets.own.get(subproblem):
            tickets.own.pop(subproblem, None)
        peers = [ticket for ticket in tickets.newest if ticket not in own]
        given = (own + peers)[: 1 + engine_of(frontier.inquiry).peers]
        self._uses.update(given[len(own) :])
        return Loan(subproblem, given, home, keeps=not (alone and home))

    def settle(self, frontier: Frontier, loan: Loan, ticket: int, outcome: Outcome, size: int) -> None:
        """A task has ended with a memo of this size, which `outcome.learnt` holds if it came home."""
        tickets = self._of[frontier.inquiry]
        self._allowance += loan.home - len(outcome.learnt)
        if outcome.learnt:
            frontier.memo = outcome.learnt
        if size:
            tickets.size = size
            # Its memo has all that its own had, so that one is news to nobody.
            self._forget(tickets, loan.given[:1] if loan.keeps else list(tickets.newest))
            if loan.keeps:
                self._note(frontier.inquiry, ticket, outcome.rest)
            else:  # what is left is from rivals that have gone
                self._release([stale for own in tickets.own.values() for stale in own])
                tickets.own.clear()
        self._release([*loan.given, *[ticket] * (loan.keeps and not size)])

    def lost(self, inquiry: Inquiry, loan: Loan) -> None:
        """Its memos may have gone with a node, so the next task starts from others, or from the folder's copy."""
        if inquiry in self._of:
            self._forget(self._of[inquiry], loan.given)
        self._release(loan.given)

    def discard(self, loan: Loan, ticket: int) -> None:
        """A task has ended after its inquiry."""
        self._release([*loan.given, *[ticket] * loan.keeps])

    def drop(self, inquiry: Inquiry) -> None:
        if tickets := self._of.pop(inquiry, None):
            self._release([*tickets.newest, *(ticket for own in tickets.own.values() for ticket in own)])

    def _may_copy(self, tickets: _Tickets, gap: float) -> bool:
        """The less is left of the allowance, the older a copy must be, so that every inquiry gets its turn."""
        now = self._clock()
        self._allowance = min(self._allowance + (now - self._since) * BYTES_A_SECOND, self._burst)
        self._since = now
        scarcity = max(1 - 2 * self._allowance / self._burst, 0)
        round_seconds = sum(one.size for one in self._of.values() if one.newest) / BYTES_A_SECOND if scarcity else 0
        if self._allowance <= 0 or now - tickets.copied < max(gap, 2 * scarcity * round_seconds):
            return False
        self._allowance, tickets.copied = self._allowance - tickets.size, now
        return True

    def _note(self, inquiry: Inquiry, ticket: int, heirs: Iterable[Subproblem]) -> None:
        tickets = self._of[inquiry]
        for heir in heirs:
            tickets.own[heir].append(ticket)
            self._uses[ticket] += 1
        self._uses[ticket] += 1
        tickets.newest.insert(0, ticket)
        self._forget(tickets, tickets.newest[1 + engine_of(inquiry).peers :])

    def _forget(self, tickets: _Tickets, stale: list[int]) -> None:
        gone = [ticket for ticket in tickets.newest if ticket in stale]
        tickets.newest = [ticket for ticket in tickets.newest if ticket not in stale]
        self._release(gone)

    def _release(self, tickets: Iterable[int]) -> None:
        for ticket in tickets:
            self._uses[ticket] -= 1
            if self._uses[ticket] <= 0:
                del self._uses[ticket]
                self._pool.release(ticket)
