"""A new kind of question and a new engine, each defined in one place, work in every command.

Both are defined in tests/support/toy.py.
"""

import json
import subprocess
import sys

import pytest

from tests.support.paths import CHECKOUT

X = "010/111/010"  # it tiles the torus of side 5, and by a theorem no rectangle

# This program runs a few turns of the real scheduler, in a process that has imported the toy question and engine.
STOP_EARLY = """
import sys, tests.support.toy
from tests.support.paths import CHECKOUT, FIXTURES
from holey_dist.campaign.job.config import load_config
from tests.support.inline import Inline, search
assert search(sys.argv[2], load_config(sys.argv[1]), Inline(), turns=4).store.frontiers
"""


def run(*words, code=0):
    done = subprocess.run([sys.executable, *map(str, words)], cwd=CHECKOUT, capture_output=True, text=True)
    assert done.returncode == code and "Traceback" not in done.stderr, done.stderr
    return done.stderr if code else done.stdout


def toy(*words):
    return run("-m", "tests.support.toy", *words)


@pytest.mark.parametrize(("side", "words"), [(5, "yes: it tiles the torus of side 5"), (4, "no: it does not tile")])
def test_solve(side, words):
    assert words in toy("solve", "X", "--torus", side)


def test_a_run_a_resume_and_a_report_in_which_no_bound_moves(tmp_path):
    job, folder, blank = tmp_path / "job.yaml", tmp_path / "run", tmp_path / "blank.yaml"
    job.write_text(f"pieces: [{X}, 11/10]\nquestions: [torus 3, {{torus: 4}}, torus 5]\nengines: [toy]")
    run("-c", STOP_EARLY, job, folder)
    assert "undecided" in toy("status", folder)
    answers = [line.split() for line in toy("run", job, "--out", folder).splitlines() if " torus " in line]
    assert [(piece, side) for piece, _, side, answer in answers if answer == "yes"] == [(X, "5"), ("11/10", "3")]
    assert sum(answer == "no" for *_, answer in answers) == 4

    # The area alone settles this question, so the run makes no search.
    blank.write_text(f"pieces: [{X}, 11/10]\nquestions: [rect 1x1]")
    toy("run", blank, "--out", tmp_path / "blank")
    toy("publish", folder, "--out", tmp_path / "published")
    reports = [toy("report", tmp_path / name, "--format", "json") for name in ("run", "published", "blank")]
    assert reports[0] == reports[1] == reports[2] and len(json.loads(reports[0])) == 2

    for path in (folder, tmp_path / "published"):
        assert "unknown question 'torus'" in run("-m", "holey_dist", "report", path, code=1)


PLAN = """
import tests.support.toy
from tests.strategy.test_planner import A, Config, Planner, stall
print(*{one.group for one in stall(Planner(Config("job", (A,)), [], {}), 100) if one.question.name == "corner"})
"""


def test_an_engine_gets_time_in_a_plan_for_each_question_that_it_accepts():
    assert {"dfs", "toy"} <= set(run("-c", PLAN).split())
    assert "Proof: corner 6" in toy("solve", "11011/01110", "--engine", "toy")
