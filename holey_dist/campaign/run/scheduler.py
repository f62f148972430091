"""The driver's loop: subproblems out to the workers, outcomes into the ledger, a checkpoint every few seconds."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from math import ceil, inf
from typing import Any

from holey_dist.campaign.cluster.pool import Lost, Pool
from holey_dist.campaign.conclusion import conclude
from holey_dist.campaign.planner import Planner
from holey_dist.campaign.run import remote
from holey_dist.campaign.run.memos import Memos
from holey_dist.campaign.run.progress import Progress
from holey_dist.campaign.run.spread_sweeps import SpreadSweeps
from holey_dist.campaign.run.tasks import Task, rivals
from holey_dist.engines.table import engine_of
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.subproblem import Inquiry, Outcome
from holey_dist.storage.ledger.frontier import Frontier
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.ledger.rows import Batch
from holey_dist.strategy import options

CHECKPOINT_SECONDS = 4.0  # a crash loses this much, and the tasks in hand
MAX_LOSSES = 10  # an inquiry whose tasks die this often in a row is left alone for the rest of the run
_RANKINGS = 4  # to rank anew for each task is fairest, but slow: so one fills 1 in so many of the free places
_GATHER_SECONDS = (
    5e-5  # between two rounds of sending, for each task in hand: a round costs as much for one as for many
)
_POLL_SECONDS = 0.1
_CHORE_SECONDS = 0.05
_WANT_SECONDS = 5.0
_SOONEST_SECONDS = 1.0
_GRACE_SECONDS = 0.5  # for the tasks that end with the time limit


class Scheduler:
    def __init__(self, ledger: Ledger, planner: Planner, progress: Progress) -> None:
        self.ledger, self.planner, self.progress = ledger, planner, progress
        self.clock: Callable[[], float] = time.monotonic
        self.tasks_done = 0
        self.work = 0
        self.task_seconds = 0.0
        self._tasks: dict[int, Task] = {}
        self._sweeps = SpreadSweeps(ledger)
        self._memos: Memos | None = None  # of the pool in use
        self._losses: Counter[Inquiry] = Counter()
        self._indivisible: set[Inquiry] = set()  # asked to split, they did not
        self._mean_task_seconds = 0.0
        self._changed = False
        self._wanted = -inf  # when the pool was last told that more workers would have work
        self._committed = self.clock()
        self._interval = CHECKPOINT_SECONDS
        self._take_derived()
        self._drop_moot(list(ledger.frontiers))
        for inquiry, frontier in ledger.frontiers.items():
            planner.note(inquiry, frontier.progress)

    def run(self, pool: Pool, deadline: float = inf, stopped: Callable[[], object] = bool) -> None:
        """Work until the plan is finished, the clock passes the deadline, or `stopped()`; then checkpoint."""
        self._memos = Memos(pool, self.ledger.memory, self.clock)
        self._committed, sent = self.clock(), -inf
        while not stopped() and not self.planner.finished():
            left = deadline - self.clock()
            if left <= 0 and (not self._tasks or left < -_GRACE_SECONDS):
                break
            slots = pool.slots()
            pause = sent + _GATHER_SECONDS * len(self._tasks) - self.clock()
            if left > 0 and pause <= 0:
                sent = self.clock()
                self._send(pool, slots, left)
            derived = self._take_derived()
            if slots and not (self._tasks or self._sweeps.ending or derived):
                break  # the planner has nothing more to ask
            if self.ledger.full or (self._changed and self.clock() - self._committed >= self._interval):
                self.commit()
            for notice in pool.notices():
                self.progress.say(notice)
            self.progress.show(self.ledger, self.planner.knowledge_of, slots)
            try:
                results = pool.wait(0 if self._sweeps.ending or derived else pause if pause > 0 else _POLL_SECONDS)
            except Failure:
                self.commit()  # one task has failed; what the others have done is sound
                raise
            for ticket, result in results:
                self._receive(ticket, result)
            self._end_levels()
        for task in self._tasks.values():
            task.give_back()
        self._tasks.clear()
        self.commit()

    @property
    def abandoned(self) -> list[Inquiry]:
        return [one for one, losses in self._losses.items() if losses >= MAX_LOSSES and one in self.ledger.frontiers]

    def commit(self) -> None:
        self._committed, self._changed = self.clock(), False
        self._interval = CHECKPOINT_SECONDS
        self.ledger.commit()

    def _send(self, pool: Pool, slots: int, left: float) -> None:
        room = slots * (2 if self._mean_task_seconds < options.QUEUE_BELOW_SECONDS else 1) - len(self._tasks)
        tasks: list[Task] = []
        while len(tasks) < room:
            waiting = len(self._tasks) + len(tasks) >= slots
            if not (batch := self._next(ceil((room - len(tasks)) / _RANKINGS), waiting)):
                break
            tasks += (self._assign(inquiry, slots) for inquiry in batch)
        idle = slots - len(self._tasks) - len(tasks)
        if 0 < idle <= options.MOST_RIVALS * (slots - idle):
            for rival in rivals([*filter(self._live, self._tasks.values()), *tasks], idle):
                self.planner.charge(rival.frontier.inquiry, rival.seconds)
                tasks.append(rival)
                idle -= 1
        if not tasks:
            return
        raced = {task.frontier for task in (*self._tasks.values(), *tasks) if task.rival}
        if idle <= 0 and self.clock() >= self._wanted + _WANT_SECONDS:
            self._wanted = self.clock()
            if any(task.frontier.inquiry not in self._indivisible for task in tasks) or self._next():
                pool.want_more()
        scarce = idle == 0 and slots > 1 and not self._next()
        least = options.DISPATCH_SECONDS * (len(self._tasks) + len(tasks))
        for task in tasks:
            inquiry, engine = task.frontier.inquiry, engine_of(task.frontier.inquiry)
            # For most engines a split throws away some of what was learnt, so ask for one only to feed idle workers.
            ways, longest = 1, options.SCARCE_SECONDS if scarce else inf
            if idle > 0:
                ways, longest = 1 + ceil(idle / len(tasks)), options.SPLIT_SECONDS
            if engine.peers and (idle > 0 or task.frontier.open > 1 or task.frontier in raced):
                # Its parts lose nothing by a split, but each costs the search that tests it, on the one worker.
                spare = scarce and task.frontier.open > 1
                racing = min(options.RACING_GROWTH * task.frontier.seconds / slots, options.RACING_SECONDS)
                ways = min(max(ways, 1 + spare), options.MOST_WAYS)
                longest = min(longest, max(options.SHARING_SECONDS, racing if task.frontier in raced else 0))
            # To cut a task short only wastes time if it will not split, or will begin again.
            whole = inquiry in self._indivisible or engine.restarts
            task.ways = ways
            seconds = min(task.seconds, left, inf if whole else max(longest, least))
            self._submit(pool, task, seconds, alone=task.frontier.open == ways == 1 and task.frontier not in raced)

    def _live(self, task: Task) -> bool:
        return self.ledger.frontiers.get(task.frontier.inquiry) is task.frontier

    def _submit(self, pool: Pool, task: Task, seconds: float, alone: bool) -> None:
        frontier, job = task.frontier, task.assignment.job
        inquiry, engine = frontier.inquiry, engine_of(frontier.inquiry)
        if isinstance(job, Batch):
            ticket = pool.submit(*self._sweeps.of(frontier).task(job), seconds, task.ways)
        elif engine.shares and self._memos:
            loan = task.loan = self._memos.lend(frontier, job, alone)
            seed = (frontier.work + self.tasks_done + len(self._tasks)) % (1 << 31)  # parts may have one memo
            call = remote.search_sharing, inquiry, type(engine), loan.subproblem, seed, bool(loan.home)
            ticket = pool.submit(*call, seconds, task.ways, given=loan.given, keeps=loan.keeps)
        else:
            ticket = pool.submit(remote.search, inquiry, type(engine), job, seconds, task.ways)
        self._tasks[ticket] = task
        self.progress.sent(inquiry, self.planner.is_opinion(inquiry))

    def _next(self, most: int = 1, waiting: bool = False) -> list[Inquiry]:
        """The most deserving inquiries that have a subproblem to spare.

        A task that would be `waiting` for a worker is not taken from below an inquiry of its piece that is in hand.
        That one may well be next again, and on few workers the lesser would get as many turns.
        """
        chosen: dict[Inquiry, None] = {}
        held: set[Piece] = set()
        for inquiry in self.planner.ranked():
            frontier = self.ledger.frontiers.get(inquiry)
            if inquiry.piece in held:
                continue
            if waiting and frontier and frontier.assigned and not frontier.free:
                held.add(inquiry.piece)
            if frontier and frontier.sweep and self.ledger.room.cramped:
                continue
            if frontier is None or (frontier.free and self._losses[inquiry] < MAX_LOSSES):
                chosen[inquiry] = None
                if len(chosen) == most:
                    break
            elif frontier.sweep and not frontier.open:  # the last run stopped between two levels
                self._sweeps.review(frontier)
        return list(chosen)

    def _assign(self, inquiry: Inquiry, slots: int) -> Task:
        frontier, seconds = self.ledger.open(inquiry), self.planner.budget(inquiry)
        if frontier.sweep:
            seconds = min(seconds, options.BATCH_SECONDS)
        assignment = self._sweeps.of(frontier).assign(seconds, slots) if frontier.sweep else frontier.assign()
        self.planner.charge(inquiry, seconds)
        self._changed = True
        return Task(frontier, assignment, seconds, self._losses[inquiry])

    def _receive(self, ticket: int, result: Any) -> None:
        task = self._tasks.pop(ticket, None)
        if task is None:  # it has arrived before, or was given up for lost: either way it must not count now
            return
        frontier, inquiry = task.frontier, task.frontier.inquiry
        live = self._live(task)
        if task.loan and self._memos:
            if isinstance(result, Lost):
                self._memos.lost(inquiry, task.loan)
            elif live:
                heirs = result[0].rest
                if task.rival and len(heirs) > 1:  # its split is not taken up
                    heirs = (task.assignment.job,)
                self._memos.settle(frontier, task.loan, ticket, replace(result[0], rest=heirs), result[2])
            else:
                self._memos.discard(task.loan, ticket)
        if isinstance(result, Lost):
            task.give_back()
            if live and result.begun:
                self._count_loss(task, result)
            return
        outcome, seconds, *_ = result
        self.planner.charge(inquiry, seconds - task.seconds)
        self._losses.pop(inquiry, None)
        self._tally(inquiry, outcome.work, seconds)
        if not live:
            self.planner.forget(inquiry)
            return
        frontier.work += int(outcome.work)
        frontier.seconds += seconds
        frontier.sign(outcome.method if isinstance(outcome, Outcome) else None)
        if isinstance(outcome, Outcome):
            self._apply(task, outcome)
        else:
            self._sweeps.of(frontier).absorb(task.assignment, outcome, seconds)
            self._sweeps.review(frontier)

    def _apply(self, task: Task, outcome: Outcome) -> None:
        frontier, assignment = task.frontier, task.assignment
        frontier.count += int(outcome.count)
        if outcome.found is not None and not frontier.witness:
            frontier.witness = outcome.found
        if outcome.spread:
            frontier.close(assignment)
            self._indivisible.discard(frontier.inquiry)
            self._sweeps.of(frontier, outcome.rest[0].memo)
            self._sweeps.review(frontier)
        elif outcome.found is not None and not frontier.inquiry.question.count:
            self._conclude(frontier, outcome.evidence)
        elif task.rival:
            if not outcome.rest:
                self._conclude(frontier, outcome.evidence)
        else:
            frontier.close(assignment, outcome.rest)
            frontier.progress = engine_of(frontier.inquiry).furthest(frontier.progress, outcome.progress)
            self.planner.note(frontier.inquiry, frontier.progress)
            if outcome.stuck:
                self.planner.set_aside(frontier.inquiry)
            if len(outcome.rest) > 1:
                self._indivisible.discard(frontier.inquiry)
            elif outcome.rest and task.ways > 1:
                self._indivisible.add(frontier.inquiry)
            if not frontier.open:
                self._conclude(frontier, outcome.evidence)

    def _end_levels(self) -> None:
        until = self.clock() + _CHORE_SECONDS
        while self._sweeps.ending and self.clock() < until and not self.ledger.full:
            for inquiry, seconds, over in self._sweeps.step():
                frontier, self._changed = self.ledger.frontiers[inquiry], True
                frontier.seconds += seconds
                self.planner.charge(inquiry, seconds)
                self.planner.note(inquiry, frontier.progress)
                if over and not frontier.open:
                    self._conclude(frontier, None)

    def _conclude(self, frontier: Frontier, evidence: str | None) -> None:
        found = () if frontier.witness is None and frontier.count else frontier.witness
        total = Outcome(found, (), frontier.count, frontier.work, evidence, method=frontier.method)
        fact = conclude(frontier.inquiry, total, frontier.seconds, frontier.code)
        self.planner.learn(fact)
        self._drop(frontier.inquiry)
        self._record([fact])

    def _take_derived(self) -> bool:
        if facts := self.planner.derived():
            self._record(facts)
        return bool(facts)

    def _record(self, facts: list[Fact]) -> None:
        self.ledger.record(facts)
        self._changed = True
        for piece in dict.fromkeys(fact.piece for fact in facts):
            self._drop_moot(list(self.ledger.inquiries.get(piece, ())))
            self.progress.learnt(self.planner.knowledge_of[piece])

    def _drop_moot(self, inquiries: list[Inquiry]) -> None:
        for inquiry in inquiries:
            if self.planner.moot(inquiry):
                self._drop(inquiry)

    def _drop(self, inquiry: Inquiry) -> None:
        self.ledger.drop(inquiry)
        self.planner.forget(inquiry)
        self._sweeps.drop(inquiry)
        if self._memos:
            self._memos.drop(inquiry)
        self._indivisible.discard(inquiry)

    def _tally(self, inquiry: Inquiry, work: int, seconds: float) -> None:
        # After a task that overran, the checkpoint comes that much sooner, so that a crash still loses no more.
        self._interval = min(self._interval, max(CHECKPOINT_SECONDS + options.TASK_SECONDS - seconds, _SOONEST_SECONDS))
        self.tasks_done += 1
        self.work += int(work)
        self.task_seconds += seconds
        self.ledger.summary["core_seconds"] = self.ledger.summary.get("core_seconds", 0.0) + seconds
        self._mean_task_seconds += (seconds - self._mean_task_seconds) / 8
        self._changed = True
        self.progress.returned(inquiry, work, seconds)

    def _count_loss(self, task: Task, lost: Lost) -> None:
        """Tasks that were out together count as one loss: a node takes all of its tasks with it."""
        inquiry = task.frontier.inquiry
        if task.losses == self._losses[inquiry]:
            self._losses[inquiry] += 1
            fate = "it will be run again" if self._losses[inquiry] < MAX_LOSSES else "leaving the question open"
            self.progress.say(f"a task for {inquiry.piece}, {inquiry.question}, was lost ({lost.reason}); {fate}")
