"""Every question stays within its limits of time and memory, even with the largest pieces and sizes."""

import json
import os
import subprocess
import sys

import pytest

from holey_dist.campaign import in_process
from holey_dist.campaign.config import Config
from holey_dist.engines import clock
from holey_dist.engines.table import inquiry_for
from holey_dist.errors import TooLarge
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Cause, Subproblem
from tests.support.drive import LocalSearch
from tests.support.inline import Inline, job, run_here, search
from tests.support.paths import CHECKOUT

Y = Piece.named("1111/0100")
LARGE = Question.from_text("rect 100x100")


@pytest.mark.parametrize(
    "seeds", ["0", *(pytest.param(f"{n} {n + 1} {n + 2}", marks=pytest.mark.slow) for n in (1, 4, 7))]
)
def test_each_question_ends_in_an_answer_or_a_refusal_and_keeps_reading_the_clock(seeds):
    command = [sys.executable, "-m", "tests.support.overrun", *seeds.split()]
    # Each thread of OpenBLAS would use up some of the limited address space.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    output = subprocess.check_output(command, cwd=CHECKOUT, env=environment, text=True)
    ends = [json.loads(line) for line in output.splitlines()]
    assert not [end for end in ends if end["code"] not in (0, 2) or "Traceback" in end["said"]]
    assert sum(end["code"] == 0 for end in ends) > len(ends) / 2 > 5


def test_a_search_whose_setting_up_was_cut_short_never_answers(monkeypatch):
    monkeypatch.setattr(clock, "GRACE", -1.0)
    cut_short = LocalSearch(inquiry_for(Y, Question.from_text("rect 10x15"), "sat"))
    with clock.limit(clock.now()):
        assert cut_short.run(600) is None
    assert cut_short.stop.cause is Cause.TIME and cut_short.open == [Subproblem()]
    assert cut_short.run(600).found


def test_what_does_not_fit_is_refused_with_the_reason(monkeypatch):
    monkeypatch.setattr("holey_dist.resources.free_memory", lambda: 64 << 20)
    with pytest.raises(TooLarge, match=r"'rect 100x100' does not fit .* needs about \d+ MiB of memory, and 64 MiB is"):
        in_process.solve(Y, LARGE, "sat")


def test_a_beam_does_not_go_on_alone_where_the_search_is_refused(monkeypatch):
    monkeypatch.setattr("holey_dist.resources.free_memory", lambda: 64 << 20)
    config = Config("job", (Piece.named("1101/0101"),), ("sat", "beam"), (LARGE,))
    scheduler = run_here(config, 60)
    assert not [fact for fact in scheduler.store.facts if fact.question in config.questions]
    assert scheduler.finished


def test_in_a_run_what_does_not_fit_stays_open(monkeypatch, tmp_path):
    monkeypatch.setattr("holey_dist.resources.free_memory", lambda: 64 << 20)
    ledger = search(tmp_path, job([Y], str(LARGE), "rect 5x5", engine="sat"), Inline(hurried=False)).store
    assert [inquiry.question for inquiry in ledger.frontiers] == [LARGE]
    assert [str(fact.question) for fact in ledger.facts if fact.question.name == "rect"] == ["rect 5x5"]
