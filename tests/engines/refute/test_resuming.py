"""Some engines repeat their current step after each stop. They must still make progress in short tasks.

A crash then costs them only one task.
"""

import time
from itertools import count

import pytest

from holey_dist.campaign.conclusion import conclude
from holey_dist.engines.refute.prover import proof
from holey_dist.engines.search.sat import solver, turns
from holey_dist.engines.table import inquiry_for
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem
from tests.support.drive import work


def in_short_tasks(name, text, engine, seconds):
    """Returns the checked fact and the number of tasks. Nothing but the memo passes from one task to the next."""
    inquiry, subproblem = inquiry_for(Piece.named(name), Question.from_text(text), engine), Subproblem()
    for tasks in range(1, 3000):
        outcome = work(inquiry, subproblem, seconds)
        if not outcome.rest:
            return conclude(inquiry, outcome, 0.0), tasks
        (subproblem,) = outcome.rest
        assert not outcome.stop
    raise AssertionError("it gets nowhere")


@pytest.mark.parametrize(
    ("name", "text", "engine", "seconds"),
    [
        ("1100011", "corner 38", "plain", 0.0),
        ("1100/0000/0010/0001", "band 3", "plain", 0.2),
        ("1010/0101/1000", "frame 5", "plain", 0.01),
        ("1110111", "patch 8", "dfs", 0.0),
    ],
)
def test_a_certificate_is_written_over_many_tasks(monkeypatch, name, text, engine, seconds):
    monkeypatch.setattr(time, "monotonic", count(0, 0.001).__next__)  # each reading advances the clock by 1 ms
    fact, tasks = in_short_tasks(name, text, engine, seconds)
    assert fact.answer is False and fact.evidence and tasks > 1


def test_a_certificate_out_of_reach_is_left_open(monkeypatch):
    monkeypatch.setattr(proof, "MAX_CONFLICTS", 1)
    outcome = work(inquiry_for(Piece.named("1100011"), Question("corner", (38,)), "plain"), Subproblem(), 60)
    assert outcome.stop and outcome.rest and not outcome.evidence


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("11", "overlay 6 010/111/010"),
        ("11", "overlay 4 010/111/010"),
        ("11011", "period 20 quarter"),
        ("1110111", "period 72 quarter"),
    ],
)
def test_a_sat_search_that_splits_at_every_stop_has_the_same_answer(monkeypatch, name, text):
    whole, _ = in_short_tasks(name, text, "sat", 600)
    real, stops = solver.Solver.solve, iter(range(10**6))
    monkeypatch.setattr(turns, "SPLIT_AFTER", 0.0)
    monkeypatch.setattr(solver.Solver, "solve", lambda *arguments: None if next(stops) < 7 else real(*arguments))
    fact, tasks = in_short_tasks(name, text, "sat", 600)
    assert fact.answer == whole.answer and tasks == 8
