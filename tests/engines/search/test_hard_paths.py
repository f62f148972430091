"""Tests of the code paths of the learning search that normally only hard boards reach.

Each test lowers some constants until a small board takes its path, asserts that the path was taken, and checks the
answer with the naive tiler. The boards use sets of mixed sizes, and one-sided pieces.
"""

from collections import Counter
from functools import cache

import numpy as np
import pytest

from holey_dist import parse
from holey_dist.engines.search.learning import cubes, repair, search, tuning
from holey_dist.engines.search.learning.solver import Solver
from holey_dist.engines.search.learning.state import CONFLICTS, EXHAUSTED, FOUND, PLACED
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Inquiry, Subproblem
from tests.support import naive
from tests.support.drive import drive, work

# Each board takes about a hundred dead ends or more. For each kind of piece or set, one board tiles and one does not.
BOARDS = [
    ("1111/0100+111111/001000", "rect 10x10"),
    ("1111/0100+111111/001000", "rect 7x10"),
    ("1111/0100+11111/01000 one-sided", "rect 20x20 quarter"),
    ("1111/1000 one-sided", "rect 15x20"),
    ("1101/0100 one-sided", "rect 10x10"),
    ("1111/0100+11111/01000 one-sided", "rect 11x15"),
    ("1101/0101+111/101/100 one-sided", "rect 8x10"),
]
each_board = pytest.mark.parametrize(("name", "text"), BOARDS)


@cache
def has_answer(name, text):
    return naive.answer(parse(name), Question.from_text(text))


def assert_right(name, text, found):
    """Check an answer. A cover can be checked directly, but for a "no" the naive tiler has to search the board."""
    if found is None:
        assert not has_answer(name, text)
    else:
        assert naive.is_solution(parse(name), Question.from_text(text), found)


def searched_in_short_tasks(name, text, ways=1, peers=0):
    """Search in tasks that have no time, and return the cover or None.

    Each task ends after a few dead ends, and the next goes on from its memo. Only the root is asked to split.
    """
    inquiry = Inquiry(parse(name), Question.from_text(text), "dfs.learning")
    parts, memos = [Subproblem()], []
    for seed in range(2000):
        part = parts.pop(0)
        outcome = work(inquiry, part, 0.0, 1 if part.placed else ways, seed, tuple(memos[:peers]))
        parts += outcome.rest
        memos = [outcome.learnt, *memos[:peers]]
        if outcome.found or not parts:
            return outcome.found
    raise AssertionError("it gets nowhere")


def new_solver(name, text, seed=0):
    solver = Solver(Tiles.of(parse(name)), Question.from_text(text).region, seed)
    solver.begin((), (), np.empty(0, np.int32))
    return solver


def calls_of(monkeypatch, owner, name):
    """Record the calls of a function. Returns a list, to which each call adds its arguments and its result."""
    calls, real = [], getattr(owner, name)

    def recording(*arguments):
        calls.append((arguments, real(*arguments)))
        return calls[-1][1]

    monkeypatch.setattr(owner, name, recording)
    return calls


@each_board
def test_restarts(name, text):
    """The kernel does not count restarts. But with the same seed, only a restart can make these two searches differ."""
    efforts = []
    for gap in (2, 1 << 30):
        solver = new_solver(name, text)
        status = solver.run(float("inf"), modes=[tuning.REFUTING._replace(restart_gap=gap)])
        assert status in (FOUND, EXHAUSTED)
        assert_right(name, text, solver.copies() if status == FOUND else None)
        efforts.append((solver.state.n[CONFLICTS], solver.state.n[PLACED]))
    assert efforts[0] != efforts[1]


@each_board
def test_forgetting_nogoods(monkeypatch, name, text):
    monkeypatch.setattr(tuning, "SLICE", 10)
    monkeypatch.setattr(tuning, "KEPT_NOGOODS", 0)
    monkeypatch.setattr(tuning, "KEPT_GROWTH", 1)
    forgotten, reduce = [], Solver.reduce

    def counting(solver):
        before = len(solver.best_nogoods()[1])
        reduce(solver)
        forgotten.append(before > solver._quota and len(solver.best_nogoods()[1]) < before)

    monkeypatch.setattr(Solver, "reduce", counting)
    assert_right(name, text, drive(["dfs.learning"], parse(name), Question.from_text(text)).found)
    assert any(forgotten)


@each_board
@pytest.mark.parametrize("cause", ["idle workers", "an outgrown memo"])
def test_splits(monkeypatch, name, text, cause):
    monkeypatch.setattr(tuning, "PROBE", 1)
    if cause == "an outgrown memo":
        monkeypatch.setattr(search, "SPLIT_AFTER_CONFLICTS", 16)
    splits = calls_of(monkeypatch, cubes, "split")
    assert_right(name, text, searched_in_short_tasks(name, text, ways=3 if cause == "idle workers" else 1))
    assert any(len(parts or ()) > 1 for _, parts in splits)


@each_board
def test_parts_that_read_the_memos_of_their_peers(monkeypatch, name, text):
    monkeypatch.setattr(tuning, "PROBE", 1)
    recalls = calls_of(monkeypatch, search.memo, "recall")
    assert_right(name, text, searched_in_short_tasks(name, text, ways=4, peers=4))
    assert any(len(arena) > len(memos[0].arrays[0]) for (_, _, memos), (arena, _) in recalls if memos)


@pytest.mark.parametrize(
    ("name", "text"), [(name, text) for name, text in BOARDS if "+" in name and "quarter" not in text]
)
def test_lemmas_that_are_copied_along_walls(name, text):
    """Each dead end gives one nogood, so any further nogoods were copied along a wall. That is done at restarts."""
    solver = new_solver(name, text)
    status = solver.run(float("inf"), modes=[tuning.REFUTING._replace(restart_gap=20)])
    assert_right(name, text, solver.copies() if status == FOUND else None)
    assert len(solver.best_nogoods()[1]) > solver.conflicts


@pytest.fixture
def repairs(monkeypatch):
    """Make repairs begin at the first dead end, in short attempts with a small hole.

    Returns the recorded calls of `_far_from_hole`, whose results are the copies that each attempt has kept.
    """
    constants = {"AFTER": 0, "FROM": 0, "SHARE": 1, "EFFORT": 10, "DEPTH": 1, "PATIENCE": 3}
    for name, value in constants.items():
        monkeypatch.setattr(tuning, f"REPAIR_{name}", value)
    kept, attempts, run = calls_of(monkeypatch, repair, "_far_from_hole"), 6, repair.Repair.run

    def a_few_attempts(walk, board, new_solver, _deadline, seed):
        with monkeypatch.context() as patch:
            patch.setattr(repair, "time", type("Clock", (), {"monotonic": iter(range(attempts + 1)).__next__}))
            return run(walk, board, new_solver, attempts, seed)

    monkeypatch.setattr(repair.Repair, "run", a_few_attempts)
    return kept


@each_board
def test_repairs(repairs, name, text):
    assert_right(name, text, searched_in_short_tasks(name, text))
    assert any(packing for (_, packing, _), _ in repairs)


@pytest.mark.parametrize(
    ("name", "text"), [("11111/01000+11111111/00100000", "rect 23x24"), ("1110/1001+1111011", "corner 80")]
)
def test_repairs_keep_copies_of_different_sizes(repairs, name, text):
    piece, question = parse(name), Question.from_text(text)
    subproblem = Subproblem()
    for _ in range(50):
        (subproblem,) = work(Inquiry(piece, question, "dfs.learning"), subproblem, 0.0).rest
        mixed = [kept for _, kept in repairs if len(set(map(len, kept))) == 2]
        if mixed:
            break
    assert mixed
    for kept in mixed:
        assert set(map(naive.at_origin, kept)) <= set(naive.orientations(piece))
        assert set(Counter(cell for copy in kept for cell in copy).values()) == {1}


def test_repairs_prefer_the_packing_with_more_cells_to_that_with_more_copies():
    board = new_solver("1+11111111", "rect 8x8").board
    rows = [board.placement(tuple((r, c) for c in range(8))) for r in range(7)]
    cells = [board.placement(((r, c),)) for r in range(2) for c in range(7)]
    walk = repair.Repair()
    for packing in (cells, rows, cells):
        walk._step(False, packing, board)
    assert walk.packing == rows
