"""The SAT engine: how it reuses its solver, and how it behaves with Ctrl-C and beside the other engines."""

import threading

import pytest
from pysat.card import CardEnc

from holey_dist import members, parse, piece_set, solve
from holey_dist.engines import memory
from holey_dist.engines.runner import WarmSearches
from holey_dist.engines.search.sat import cnf, search
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from tests.support import naive
from tests.support.drive import work

TROMINO = parse("L3")


@pytest.fixture
def formulas(monkeypatch):
    """A list that records the question of each formula that is built."""
    built = []

    def building(piece, question):
        built.append(question)
        return cnf.Formula(piece, question)

    monkeypatch.setattr(search, "Formula", building)
    return built


def count_in_short_tasks(inquiry, new_warm):
    parts, count, tasks = [Subproblem()], 0, 0
    while parts:
        outcome = work(inquiry, parts.pop(), 0.0, warm=new_warm())
        parts += outcome.rest
        count += outcome.count
        tasks += 1
    return count, tasks


def test_one_solver_serves_all_the_parts_of_a_question(formulas):
    question, warm = Question("rect", (4, 6), count=True), WarmSearches(1)
    count, tasks = count_in_short_tasks(Inquiry(TROMINO, question, "sat.board"), lambda: warm)
    assert count == naive.tiling_count(TROMINO, question) and tasks > 10
    assert formulas == [question]


def test_a_search_ends_even_if_no_task_has_time_to_load_its_new_solver(monkeypatch):
    monkeypatch.setattr("holey_dist.engines.search.sat.solver.LOAD_BATCH", 2)
    question = Question("rect", (3, 4), count=True)
    count, _ = count_in_short_tasks(Inquiry(TROMINO, question, "sat.board"), lambda: WarmSearches(1))
    assert count == naive.tiling_count(TROMINO, question)


def test_a_process_keeps_only_its_two_newest_solvers(formulas):
    warm = WarmSearches(64)
    for side in (3, 6, 9, 9, 6, 3):
        assert work(Inquiry(TROMINO, Question("rect", (2, side)), "sat.board"), Subproblem(), 60, warm=warm).found
    assert [question.size[1] for question in formulas] == [3, 6, 9, 3]


def test_a_max_side_keeps_the_solver_of_its_rectangle(formulas, monkeypatch):
    monkeypatch.setattr("holey_dist.engines.search.sat.solver.LOAD_BATCH", 2)
    inquiry, warm = Inquiry(TROMINO, Question("max-side", (3,)), "sat.max-side"), WarmSearches(1)
    parts, tasks = [Subproblem(part=Question("rect", (3, 3)))], 0
    while parts:
        parts += work(inquiry, parts.pop(), 0.0, warm=warm).rest
        tasks += 1
    assert tasks > 1 and formulas == [Question("rect", (3, 3))]


@pytest.mark.parametrize("encoder", ["atleast", "atmost"])
def test_numbers_of_copies_are_not_encoded_on_the_main_thread(monkeypatch, encoder):
    """On the main thread, python-sat would replace the handler of SIGINT, and Ctrl-C would end in a traceback."""
    threads, real = [], getattr(CardEnc, encoder)

    def recording(*arguments, **options):
        threads.append(threading.current_thread())
        return real(*arguments, **options)

    monkeypatch.setattr(CardEnc, encoder, recording)
    cnf.dimacs(parse("L3+L3+11 once"), Question("rect", (2, 4)))
    assert threads and threading.main_thread() not in threads


def test_a_formula_that_does_not_fit_is_no_error_while_the_finder_goes_on(monkeypatch):
    """The board has barely enough room for the pieces, so the finder makes no progress. Only SAT could say "no"."""
    refusals = []

    def refusing(_size, what):
        refusals.append(what)
        raise memory.NoRoom(f"{what} does not fit")

    monkeypatch.setattr(cnf, "require", refusing)
    answer = solve(piece_set(members(8, 0), once=True), "rect 51x58 pack", seconds=1.5)
    assert refusals and answer.answer in ("yes", "undecided")
