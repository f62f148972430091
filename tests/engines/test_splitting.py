"""The subproblem rule: `placed` and `banned` are honoured, and however a question is split, the parts add up to it."""

import random
from dataclasses import replace
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist.engines.runner import WarmSearches
from holey_dist.engines.search.bitboard import search as bitboard
from holey_dist.engines.search.sat import cnf
from holey_dist.engines.sweep.counting import pool as counting
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem
from tests.support import naive
from tests.support.drive import LONG, ROOT, admits, drive, questions, step

FINDERS = ("dfs", "dfs.bitboard", "sat")
COUNTERS = ("dfs", "sweep", "sat")
SEEDS = st.integers(0, 1000)
TROMINO = Piece.named("11/10")


def some_of(engines):
    return st.lists(st.sampled_from(engines), min_size=1, unique=True)


@st.composite
def narrowed(draw, kinds):
    """A piece, a small question, a subproblem, and all the answers that the subproblem admits.

    The placed and banned copies come from the question's answers, or lie off the board. They may contradict each other.
    """
    piece, kind = draw(naive.pieces(2, 4, 3)), draw(st.sampled_from(kinds))
    question = draw(questions(piece, kind, *{"corner": (2, 0), "start": (3, 3), "quarter": (6, 36)}.get(kind, (6, 24))))
    solutions = list(naive.solutions(piece, question))
    copies = sorted({tuple(sorted(copy)) for solution in islice(solutions, 50) for copy in solution})
    off_board = tuple((r - 1, c) for r, c in piece.cells)
    placed, banned = (tuple(draw(st.lists(st.sampled_from([*copies, off_board]), max_size=most))) for most in (2, 4))
    subproblem = Subproblem(placed, banned)
    return piece, question, subproblem, [solution for solution in solutions if admits(subproblem, solution)]


@pytest.mark.parametrize("engine", FINDERS)
@settings(max_examples=200)
@given(case=narrowed(["rect", "half", "quarter", "mirror", "corner", "start"]))
def test_a_search_keeps_to_its_subproblem(engine, case):
    piece, question, subproblem, solutions = case
    found = drive([engine], piece, question, subproblem).found
    assert (found is not None) == bool(solutions)
    assert found is None or set(map(frozenset, found)) in solutions


@pytest.mark.parametrize("engine", COUNTERS)
@given(case=narrowed(["count"]))
def test_a_count_keeps_to_its_subproblem(engine, case):
    piece, question, subproblem, solutions = case
    outcome = drive([engine], piece, question, subproblem)
    assert outcome.count == len(solutions)
    assert outcome.found is None or set(map(frozenset, outcome.found)) in solutions


@given(piece=naive.pieces(2, 4, 3), engines=some_of(COUNTERS), seed=SEEDS, data=st.data())
def test_any_splitting_of_a_count_adds_up(piece, engines, seed, data):
    question = data.draw(questions(piece, "count", 8, 8 * piece.n))
    outcome = drive(engines, piece, question, seconds=0.0, ways=(1, 1, 2, 7), seed=seed)
    assert outcome.count == naive.tiling_count(piece, question)


@settings(max_examples=60)
@given(piece=naive.pieces(3, 5), engines=some_of(FINDERS), seed=SEEDS, data=st.data())
def test_any_splitting_of_a_search_has_the_same_answer(piece, engines, seed, data):
    kind = data.draw(st.sampled_from(["rect", "half", "quarter", "mirror", "corner", "start"]))
    question = data.draw(questions(piece, kind, 8, 42))
    found = drive(engines, piece, question, seconds=0.0, ways=(1, 2, 7), seed=seed).found
    assert (found is None) == (drive(["sat"], piece, question).found is None)
    assert found is None or naive.is_solution(piece, question, found)


@pytest.fixture(scope="module")
def hard():
    """A rectangle that is too hard for a very short task, with four known tilings: one tiling and its mirror images."""
    piece, question = Piece.named("11111/01100"), Question("rect", (19, 28))
    tiling = drive(["dfs"], piece, question).found
    flips = [(rows, columns) for rows in (0, 18) for columns in (0, 27)]
    return piece, question, [[[(abs(y - r), abs(x - c)) for r, c in copy] for copy in tiling] for y, x in flips]


@pytest.mark.parametrize("engine", FINDERS)
@pytest.mark.parametrize("ways", [2, 5, 40])
def test_a_split_has_enough_parts_and_each_tiling_in_exactly_one(hard, engine, ways):
    piece, question, tilings = hard
    rest = step(engine, piece, question, ROOT, 0.0, ways).rest
    assert len(rest) >= ways
    assert [sum(admits(part, tiling) for part in rest) for tiling in tilings] == [1] * len(tilings)


@pytest.mark.parametrize("engines", [["dfs"], ["dfs", "dfs", "sat", "dfs.bitboard"]])
def test_what_was_learnt_never_hides_a_tiling(hard, engines):
    piece, question, tilings = hard
    for seed, tiling in enumerate(tilings):
        chance, part = random.Random(seed), ROOT
        while (outcome := step(chance.choice(engines), piece, question, part, 0.002, chance.choice([1, 2]))).rest:
            (part,) = (part for part in outcome.rest if admits(part, tiling))
        assert naive.is_solution(piece, question, outcome.found)


def test_a_stack_too_deep_to_hand_back_loses_no_tiling(monkeypatch):
    monkeypatch.setattr(bitboard, "MAX_BRANCHES", 2)
    outcome = drive(["dfs"], TROMINO, Question("rect", (8, 9), count=True), seconds=0.002)
    assert outcome.count == drive(["sweep"], TROMINO, Question("rect", (8, 9), count=True)).count
    assert outcome.work > 1


@pytest.mark.parametrize("bound, seconds", [("POOL_BYTES", LONG), ("MEMO_BYTES", 0.0)])
def test_a_count_past_a_memory_bound_splits(monkeypatch, bound, seconds):
    monkeypatch.setattr(counting, bound, 400)
    outcome = drive(["sweep"], TROMINO, Question("rect", (6, 6), count=True), seconds=seconds)
    assert outcome.count == 162 and outcome.work > 1


def test_a_count_resumes_from_its_memo_and_ignores_that_of_another():
    question = Question("rect", (6, 6), count=True)
    parts = [ROOT]
    for _ in range(30):
        parts += step("sweep", TROMINO, question, parts[-1], 0.0).rest
    resumed, whole = (step("sweep", TROMINO, question, part, LONG) for part in (parts[-1], ROOT))
    assert resumed.count == 162 and resumed.work < whole.work / 2
    other = replace(parts[-1], banned=(TROMINO.cells,))
    expected = sum(admits(other, solution) for solution in naive.solutions(TROMINO, question))
    assert step("sweep", TROMINO, question, other, LONG).count == expected


@pytest.mark.parametrize("pairs", [0, cnf.MAX_PAIRS])
def test_a_formula_that_loads_over_several_tasks(monkeypatch, pairs):
    monkeypatch.setattr("holey_dist.engines.search.sat.solver.LOAD_BATCH", 7)
    monkeypatch.setattr(cnf, "MAX_PAIRS", pairs)
    monkeypatch.setattr("tests.support.drive.REUSED", WarmSearches(1))
    assert drive(["sat"], TROMINO, Question("rect", (5, 6), count=True), seconds=0.0).count == 72
