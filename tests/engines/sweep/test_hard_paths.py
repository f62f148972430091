"""Tests of the code paths of the sweeps that normally only hard boards reach.

The tests lower the limits until small boards take those paths, and check the answers with the naive tiler.
"""

from collections import deque

import pytest

from holey_dist.engines import memory
from holey_dist.engines.sweep.automaton import one_wall
from holey_dist.engines.sweep.counting import pool
from holey_dist.engines.sweep.strip import search as listed
from holey_dist.pieces.cells import extent
from holey_dist.pieces.parsing import piece_set
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Cause, Inquiry, Subproblem
from tests.support import naive
from tests.support.drive import LONG, LocalSearch, drive, work


def kit(*names, one_sided=False):
    return piece_set(list(names), one_sided=one_sided)


MIXED = kit("111/010", "1111/0100")
ONE_SIDED = kit("111/110", one_sided=True)
MIXED_ONE_SIDED = kit("110/011", "111/110", one_sided=True)
SUBJECTS = pytest.mark.parametrize("piece", [MIXED, ONE_SIDED, MIXED_ONE_SIDED], ids=str)
COUNTED = pytest.mark.parametrize(  # each has some tilings of 6x4, and few enough for the naive tiler
    "piece", [kit("111", "111/010"), kit("111/100", one_sided=True), kit("11/10", "110/011", one_sided=True)], ids=str
)


def height_of(copies):
    return extent(cell for copy in copies for cell in copy)[0] if copies else None


def breadth_first(inquiry, seconds=LONG):
    """The first answer that is found, or None, and the number of splits before it."""
    queue, splits = deque([Subproblem()]), 0
    while queue:
        outcome = work(inquiry, queue.popleft(), seconds)
        assert not outcome.stop
        if outcome.found is not None:
            return outcome.found, splits
        queue += outcome.rest
        splits += len(outcome.rest) > 1
    return None, splits


@SUBJECTS
def test_the_parts_of_a_row_together_answer_a_start(monkeypatch, piece):
    monkeypatch.setattr(one_wall, "MAX_WIDE_EDGES", 0)
    splits = 0
    for width in range(3, 7):
        question = Question("start", (width, 5))
        found, more_splits = breadth_first(Inquiry(piece, question, "sweep.start"))
        assert (found is not None) == naive.answer(piece, question)
        splits += more_splits
    assert splits > 3


@pytest.mark.parametrize(("piece", "width"), [(MIXED, 5), (ONE_SIDED, 5), (MIXED_ONE_SIDED, 5)], ids=str)
def test_a_side_is_traced_back_through_its_splits_with_no_row_kept(monkeypatch, piece, width):
    monkeypatch.setattr(one_wall, "MAX_WIDE_EDGES", 0)
    monkeypatch.setattr(memory, "share", lambda: 0)
    found, splits = breadth_first(Inquiry(piece, Question("side", (width,)), "sweep.side"), 0.0)
    assert splits and naive.is_solution(piece, Question("rect", (height_of(found), width)), found)


@SUBJECTS
@pytest.mark.parametrize("engine", ["sweep.width", "sweep.listed"])
def test_a_width_that_restarts_from_each_memo_has_the_least_height(piece, engine):
    tasks = 0
    for width in range(3, 7):
        inquiry = Inquiry(piece, Question("width", (width,)), engine)
        outcome = work(inquiry, Subproblem(), 0.0)
        while outcome.rest:
            outcome, tasks = work(inquiry, *outcome.rest, 0.0), tasks + 1
        height = naive.least_height(piece, width)
        assert height_of(outcome.found) == height
        assert not height or naive.is_solution(piece, Question("rect", (height, width)), outcome.found)
    assert tasks >= 3


@COUNTED
@pytest.mark.parametrize(("bound", "seconds"), [("POOL_BYTES", LONG), ("MEMO_BYTES", 0.0)])
def test_the_parts_of_a_count_add_up(monkeypatch, piece, bound, seconds):
    monkeypatch.setattr(pool, bound, 72)
    question = Question("rect", (6, 4), count=True)
    part = Subproblem()
    while len(rest := work(Inquiry(piece, question, "sweep.count"), part, seconds).rest) < 2:
        (part,) = rest  # this line fails if the count ends without a split
    outcome = drive(["sweep.count"], piece, question, seconds=seconds)
    assert outcome.count == naive.tiling_count(piece, question) > 0
    assert naive.is_solution(piece, question, outcome.found)


@COUNTED
@pytest.mark.parametrize("symmetry", [None, "half"])
def test_a_transfer_count_restarts_from_each_memo_and_grows_its_tables(monkeypatch, piece, symmetry):
    monkeypatch.setattr("holey_dist.engines.sweep.transfer.layers.CHUNK", 1)  # so a layer is filled a state at a time
    question = Question("rect", (6, 4), symmetry, count=True)
    outcome = drive(["transfer.board"], piece, question, seconds=0.0)
    assert outcome.count == naive.tiling_count(piece, question) > 0 and outcome.work > 5


def test_a_listed_sweep_that_is_too_large_for_a_memo_goes_on_in_memory(monkeypatch):
    monkeypatch.setattr(listed, "MAX_MEMO_BYTES", 0)
    search = LocalSearch(Inquiry(MIXED, Question("width", (5,)), "sweep.listed"))
    assert search.run(0.0) is None and search.open == [Subproblem()]
    outcome = next(filter(None, (search.run(0.0) for _ in range(100))))
    assert height_of(outcome.found) == naive.least_height(MIXED, 5)


@pytest.mark.parametrize(
    ("engine", "question"),
    [
        ("sweep.start", "start 2x2"),
        ("sweep.side", "side 2"),
        ("sweep.width", "width 2"),
        ("sweep.heights", "heights 2x2"),
        ("sweep.rectangle", "rect 2x2"),
        ("sweep.listed", "width 2"),
        ("sweep.terms", "terms 2x2"),
        ("transfer.strip", "terms 2x2"),
        ("transfer.board", "rect 2x2 count"),
    ],
)
def test_an_engine_that_cannot_keep_to_given_copies_refuses_them(engine, question):
    domino = Piece.named("11")
    for subproblem in (Subproblem(placed=(domino.cells,)), Subproblem(banned=(domino.cells,))):
        outcome = work(Inquiry(domino, Question.from_text(question), engine), subproblem, LONG)
        assert outcome.stop.cause is Cause.LIMIT and outcome.rest == (subproblem,) and outcome.found is None
