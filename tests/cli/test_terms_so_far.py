"""A count of a width that is stopped early prints the terms that it has found."""

import json
import time
from itertools import count

import pytest

from holey_dist.campaign.loop import tasks
from holey_dist.cli.main import main
from holey_dist.pieces.parsing import parse
from tests.engines.sweep.test_transfer import naive_terms

LINE = "solve 1 11 --width 10 --count --terms 10000"  # This command would take many minutes to finish.
FIRST = naive_terms(parse("1+11"), 10, 2)


@pytest.fixture(autouse=True)
def steady_clock(monkeypatch):
    """Advance the clock by a millisecond each time it is read, so that a search gets equally far on any machine."""
    monkeypatch.setattr(time, "monotonic", count(time.monotonic(), 0.001).__next__)


def assert_incomplete_b_file(text):
    _, remark, *lines = text.splitlines()
    assert remark.startswith("# Incomplete: the search stopped after ") and remark.endswith(" of 10000 terms")
    assert lines[:2] == [f"1 {FIRST[0]}", f"2 {FIRST[1]}"]


def test_a_time_limit_leaves_the_terms_so_far(holey):
    assert_incomplete_b_file(holey(f"{LINE} --for 0.5s --bfile"))


def test_the_terms_so_far_are_no_answer(holey):
    record = json.loads(holey(f"{LINE} --for 0.5s --engine sweep --json"))
    assert record["answer"] == "undecided" and "terms" not in record and record["first_terms"][:2] == FIRST
    assert f"Tilings, incomplete: {FIRST[0]}, {FIRST[1]}" in holey(f"{LINE} --for 0.5s --engine sweep")


@pytest.mark.parametrize("engine", ["", "--engine sweep"])
def test_ctrl_c_leaves_the_terms_so_far(monkeypatch, capsys, engine):
    run_task, rows = tasks.run_task, [0]

    def interrupted_after_two_rows(*arguments):
        if max(rows) >= 2:
            raise KeyboardInterrupt
        outcome = run_task(*arguments)
        rows.append(outcome.progress or 0)
        return outcome

    monkeypatch.setattr(tasks, "run_task", interrupted_after_two_rows)
    assert main(f"{LINE} --bfile {engine}".split()) == 130
    assert_incomplete_b_file(capsys.readouterr().out)
