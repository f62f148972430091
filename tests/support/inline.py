"""Runs jobs in the test's own process. A seed decides the order of events, and which faults occur."""

import random
from dataclasses import replace
from functools import partial
from itertools import count

from holey_dist.campaign.config import Config
from holey_dist.campaign.loop.executor import Executor, Lost, ThisProcess
from holey_dist.campaign.loop.observer import Observer
from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.campaign.planner import Planner
from holey_dist.campaign.run.progress import Progress
from holey_dist.campaign.run.start import prepare
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.open_work import WorkStore
from holey_dist.storage.store import Store


class Inline(Executor):
    """An executor that runs its tasks in random order.

    If `hurried` is true, tasks get no time, so that even small questions are split. `faults` is the fraction of tasks
    whose result is lost, or arrives twice, or is reported lost and then arrives after all.
    """

    def __init__(self, seed=0, slots=3, faults=0.0, hurried=True):
        self.random, self.size, self.faults, self.hurried = random.Random(seed), slots, faults, hurried
        self.tickets, self.waiting, self.late, self.done = count(), [], [], []
        self.kept, self.wants = {}, 0

    def slots(self):
        return self.size

    def submit(self, function, *arguments, given=(), keeps=None):
        function = partial(function, given=[self.kept[one] for one in given]) if given else partial(function)
        self.waiting.append((next(self.tickets), function, arguments, keeps))
        return self.waiting[-1][0]

    def keep(self, value):
        self.kept[ticket := next(self.tickets)] = value
        return ticket

    def release(self, ticket):
        del self.kept[ticket]

    def want_more(self):
        self.wants += 1

    def wait(self, _timeout):
        results, self.late = self.late, []
        if self.waiting:
            task = self.waiting.pop(self.random.randrange(len(self.waiting)))
            ticket, function, (*arguments, allowance), keeps = task
            hurried = self.hurried and arguments[0].group != "plain"
            result = function(*arguments, replace(allowance, seconds=0.0) if hurried else allowance)
            result, value = (result, None) if keeps is None else result
            result = (ticket, result)
            self.done.append((function.func.__name__, allowance.ways))
            if self.random.random() < self.faults:
                lost = (ticket, Lost("a test"))
                result, self.late = self.random.choice([(lost, []), (result, [result]), (lost, [result])])
            if keeps and not isinstance(result[1], Lost):
                self.kept[ticket] = value
            results.append(result)
        return results


def job(pieces, *questions, engine="dfs", memory=1 << 30):
    pieces = tuple(Piece.named(piece) if isinstance(piece, str) else piece for piece in pieces)
    return Config("test", pieces, (engine,), tuple(map(Question.from_text, questions)), memory=memory)


def search(folder, config, pool, turns=None, disk=None):
    """Run a job to its end, or stop it after so many turns of the scheduler's loop. Returns the scheduler."""
    turn = count()
    with Ledger(Store.of(str(folder)), config.memory, disk=disk) as ledger:
        scheduler = prepare(ledger, config, [], Progress())
        scheduler.run(pool, stopped=lambda: turns is not None and next(turn) >= turns)
    return scheduler


def run_here(config, seconds=600, known=()):
    """Run a job as `holey solve` would, with no folder. Returns the scheduler."""
    scheduler = Scheduler(WorkStore(), Planner(config, known, {}), Observer())
    scheduler.run(ThisProcess(), scheduler.clock() + seconds)
    return scheduler


def facts_of(scheduler, question):
    return [fact for fact in scheduler.store.facts if str(fact.question) == question]
