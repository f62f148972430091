"""Runs a question to its end, one task at a time, and draws random questions for the naive tiler to judge.

The tasks follow the subproblem rule, which `docs/engines.md` explains.
"""

import random
import time
from dataclasses import replace

from hypothesis import strategies as st

from holey_dist.campaign.planning import OneInquiry
from holey_dist.engines.runner import Allowance, WarmSearches, glimpse, run_task
from holey_dist.engines.table import able, engine_of, inquiry_for
from holey_dist.questions.kinds.rectangles import SYMMETRIES
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Cause, Inquiry, Outcome, Subproblem

LONG = 600.0  # seconds: a budget that no test uses up
SEARCHES = ("dfs", "sweep", "sat")
ROOT = Subproblem()
REUSED = WarmSearches(1)  # keeps the SAT solver, which would otherwise be built again in every task


def work(inquiry, subproblem, seconds, ways=1, seed=0, peers=(), warm=None):
    """One task, as a worker would run it. A crash of the engine fails the test, with its traceback."""
    allowance = Allowance(seconds, ways, seed)
    engine = engine_of(inquiry)
    if warm is None and engine.reusable and engine.group == "sat":
        warm = REUSED
    outcome = run_task(engine, inquiry.piece, inquiry.question, subproblem, allowance, peers, warm)
    assert not (outcome.stop and outcome.stop.cause is Cause.CRASH), outcome.stop.traceback
    return outcome


def step(engine, piece, question, subproblem, seconds, ways=1):
    """One task of an engine that is given by its id, or of the first suitable engine of a group."""
    if "." in engine:
        return work(Inquiry(piece, question, engine), subproblem, seconds, ways)
    for member in (one for one in able(question, piece) if one.group == engine):
        outcome = work(Inquiry(piece, question, member.id), subproblem, seconds, ways)
        if not (outcome.stop and outcome.stop.cause is Cause.UNSUITED):
            return outcome
    # No engine of the group suits the question. `inquiry_for` raises an error if none of them accepts it.
    return work(inquiry_for(piece, question, engine), subproblem, seconds, ways)


class LocalSearch:
    """The search of a whole inquiry. A test can run it for a while, inspect it, and then run it further."""

    def __init__(self, inquiry, seed=0, root=ROOT):
        self.inquiry, self.seed, self.root = inquiry, seed, root
        self.open = [root]
        self.total = Outcome()
        self.stop = self.progress = None
        self.warm = WarmSearches(1)

    @property
    def stuck(self):
        return self.stop is not None

    def run(self, seconds):
        """Search for this many seconds. Returns the sum of all outcomes so far, or None if there is no answer yet."""
        deadline = time.monotonic() + seconds
        while True:
            engine, left = engine_of(self.inquiry), max(0.0, deadline - time.monotonic())
            outcome = work(self.inquiry, self.open.pop(), left, seed=self.seed, warm=self.warm)
            self.open += reversed(outcome.rest)
            found = self.total.found if outcome.found is None else outcome.found
            count, steps = self.total.count + outcome.count, self.total.work + outcome.work
            self.total = Outcome(found, (), count, steps, outcome.evidence)
            if not self.open or (found is not None and not self.inquiry.question.count):
                return self.total
            self.stop, self.progress = outcome.stop, engine.furthest(self.progress, outcome.progress)
            if self.stop and self.stop.cause is Cause.UNSUITED:
                self._hand_over()
            if time.monotonic() >= deadline or engine.restarts or self.stuck:
                return None

    def _hand_over(self):
        plan = OneInquiry(self.inquiry)
        plan.hand_over(self.inquiry)
        for following in plan.ranked():
            self.__init__(following, self.seed, self.root)

    def glimpse(self):
        return glimpse(engine_of(self.inquiry), self.inquiry.piece, self.inquiry.question, self.open[-1])


def settle(inquiry, seconds, seed=0):
    return LocalSearch(inquiry, seed).run(seconds)


def drive(engines, piece, question, subproblem=ROOT, seconds=LONG, ways=(1,), seed=0):
    """Run tasks until the question is answered, and return the sum of their outcomes.

    For each task, the engine and the number of ways to split are chosen at random. A few memos are dropped at random.
    """
    chance, stack = random.Random(seed), [subproblem]
    found, count, tasks = None, 0, 0
    while stack and (found is None or question.count):
        subproblem = stack.pop(chance.randrange(max(0, len(stack) - 3), len(stack)))
        if chance.random() < 0.02:
            subproblem = replace(subproblem, memo=b"")
        outcome = step(chance.choice(engines), piece, question, subproblem, seconds, chance.choice(ways))
        if question.count:
            assert (outcome.found is not None) == (outcome.count > 0)
        stack += outcome.rest
        found, count, tasks = found if outcome.found is None else outcome.found, count + outcome.count, tasks + 1
    return Outcome(found, count=count, work=tasks)


def admits(subproblem, copies):
    laid = set(map(frozenset, copies))
    return laid >= set(map(frozenset, subproblem.placed)) and laid.isdisjoint(map(frozenset, subproblem.banned))


@st.composite
def questions(draw, piece, kind, side, area):
    """A random question. `kind` is the name of a kind of question, or a symmetry of a rectangle, or "count".

    The area of a rectangle is nearly always a multiple of the piece's cells, so that the area alone gives no answer.
    """
    if kind in ("corner", "max-side", "width", "fold", "band"):
        return Question(kind, (draw(st.integers(1, side)),))
    sizes = [(a, b) for a in range(1, side + 1) for b in range(1, side + 1) if a * b <= area]
    if kind == "quarter":
        sizes = [(a, a) for a in range(1, side + 1)]
    if kind != "start":
        sizes = [(a, b) for a, b in sizes if a * b % piece.n == 0] + sizes[-1:]
    size = draw(st.sampled_from(sizes[::-1]))
    if kind in SYMMETRIES:
        return Question("rect", size, symmetry=kind)
    return Question("rect", size, count=True) if kind == "count" else Question(kind, size)
