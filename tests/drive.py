"""Runs a question to its end under the subproblem rule, and draws questions for the naive tiler to judge."""

import random
from dataclasses import replace

from hypothesis import strategies as st

from holey_dist.engines import table
from holey_dist.engines.bitboard.engine import Bitboard
from holey_dist.engines.engine import Budget
from holey_dist.questions.kinds.rectangles import SYMMETRIES
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem

LONG = 600.0  # seconds: a budget that no test uses up
SEARCHES = ("dfs", "sweep", "sat")
ROOT = Subproblem()


def step(engine, piece, question, subproblem, seconds, ways=1):
    """One task. "bitboard" names the plain search, to which "dfs" sends only counts and large pieces."""
    if engine == "bitboard":
        return Bitboard().work(piece, question, subproblem, Budget(seconds, ways))
    return table.work(Inquiry(piece, question, engine), subproblem, seconds, ways)


def drive(engines, piece, question, subproblem=ROOT, seconds=LONG, ways=(1,), seed=0):
    """The outcome of all tasks together. Chance picks each task's engine and ways, and drops some memos."""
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
    """A kind is a kind of question, a symmetry or "count". Sizes lean to those that area does not settle."""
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
