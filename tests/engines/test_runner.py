"""The runner, which handles memos, warm searches and limits for every engine.

The tests use the toy engine, which has no code of its own for handling them.
"""

import pytest

from holey_dist.engines import recall
from holey_dist.engines.engine import Engine
from holey_dist.engines.memo import Memo, decode, encode
from holey_dist.engines.runner import SMALL_MEMO, Allowance, WarmSearches, run_task
from holey_dist.engines.table import ENGINES
from holey_dist.pieces.piece import Piece
from holey_dist.questions.methods import GROUPS
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Cause, Subproblem
from tests.support.toy_engine import LARGEST_SIDE, Toy

X = Piece.named("010/111/010")


class CountingToy(Toy):
    opened = 0

    def open(self, *arguments):
        self.opened += 1
        return super().open(*arguments)


def task(engine, side, subproblem, warm=None):
    question = Question("width", (side,))  # any kind with one size and no board will do for the toy's torus
    return run_task(engine, X, question, subproblem, Allowance(0.0), warm=warm)


@pytest.mark.parametrize("stays_warm", [False, True])
def test_a_search_goes_on_from_its_memo_or_from_memory(stays_warm):
    engine, warm, tasks = CountingToy(), WarmSearches(1) if stays_warm else None, 1
    outcome = task(engine, 5, Subproblem(), warm)
    while outcome.rest:
        assert outcome.work == 1
        outcome, tasks = task(engine, 5, *outcome.rest, warm), tasks + 1
    assert len(outcome.found) == 5 and tasks > 5
    assert engine.opened == (1 if stays_warm else tasks)


def test_a_warm_search_is_not_used_for_an_older_memo():
    """A task gets an older memo when it is run again because its result was lost."""
    engine, warm = Toy(), WarmSearches(1)
    (first,) = task(engine, 5, Subproblem(), warm).rest
    second = task(engine, 5, first, warm)
    assert task(engine, 5, first, warm) == second


class ToyThatRunsOn(Toy):
    runs_on = True

    def __init__(self, memo_size):
        self.memo_size = memo_size

    def open(self, *arguments):
        search = super().open(*arguments)
        search.memo_size = lambda: self.memo_size
        return search


@pytest.mark.parametrize(
    ("memo_size", "longest", "parts_wanted", "runs_on"),
    [
        (1 << 40, 600, recall.NOT_RECALLED, True),
        (SMALL_MEMO - 1, 600, recall.NOT_RECALLED, False),
        (1 << 40, 0, recall.NOT_RECALLED, False),
        (1 << 40, 600, recall.WHOLE, False),
    ],
)
def test_a_task_runs_on_only_while_its_memo_is_large_and_it_may(memo_size, longest, parts_wanted, runs_on):
    engine, allowance = ToyThatRunsOn(memo_size), Allowance(0.0, longest=longest)
    with recall.listening(lambda: parts_wanted):
        outcome = run_task(engine, X, Question("width", (5,)), Subproblem(), allowance)
    if runs_on:
        assert len(outcome.found) == 5
    else:
        assert outcome == task(Toy(), 5, Subproblem())


def test_a_memo_with_another_tag_is_ignored():
    foreign = Subproblem(memo=encode(b"toy0", Memo([])))
    assert task(Toy(), 5, foreign) == task(Toy(), 5, Subproblem())
    assert decode(b"toy0", foreign.memo) == Memo([], [])


def test_past_a_limit_or_after_a_crash_the_subproblem_comes_back_whole():
    for side, memo, cause in [(LARGEST_SIDE + 5, b"", Cause.LIMIT), (5, b"toy1 damaged", Cause.CRASH)]:
        outcome = task(Toy(), side, Subproblem(memo=memo))
        assert (outcome.found, outcome.rest, outcome.stop.cause) == (None, (Subproblem(memo=memo),), cause)


def test_nothing_that_is_stored_depends_on_an_engines_module():
    for engine in ENGINES:
        moved = type("Moved", (type(engine),), {"__module__": "holey_dist.engines.elsewhere.engine"})
        twin = Engine.__new__(moved)
        vars(twin).update(vars(engine))
        assert (twin.id, twin.group, twin.method) == (engine.id, engine.group, engine.method)
        assert engine.group in GROUPS
    assert len({engine.id for engine in ENGINES}) == len(ENGINES)
