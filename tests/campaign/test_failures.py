"""An engine's failure affects only its own question, and a search keeps to the time that it was given."""

import json
import os
import signal
import subprocess
import sys

import pytest

import holey_dist
from holey_dist.campaign import in_process
from holey_dist.campaign.loop.level_sweep import LevelSweep
from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.engines import clock
from holey_dist.engines.engine import Finished, Search
from holey_dist.engines.refute.prover.engine import Prover
from holey_dist.engines.search.bitboard.engine import Bitboard
from holey_dist.engines.search.learning.engine import Learning
from holey_dist.engines.sweep.counting.engine import Counting
from holey_dist.engines.sweep.transfer.engine import BoardTransfer
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from tests.support.inline import Inline, facts_of, job, search
from tests.support.paths import CHECKOUT
from tests.support.watching import counts

DOMINO, L3 = Piece.named("11"), Piece.named("11/10")


class Scripted(Search):
    def __init__(self, act):
        self.act = act

    def run(self, turn):
        return self.act()


def sabotage(monkeypatch, engine, piece, act):
    """Replace the engine's search of this piece by a call of `act`. Other pieces are searched as usual."""
    real = engine.open

    def open(self, asked, *rest):
        return Scripted(act) if asked == piece else real(self, asked, *rest)

    monkeypatch.setattr(engine, "open", open)


FAULTS = {
    "ZeroDivisionError": lambda: 1 / 0,
    "its answer does not hold": lambda: Finished(found=(((0, 0), (0, 1)),), count=1),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_the_other_questions_go_on_and_a_mended_engine_resumes(tmp_path, monkeypatch, capsys, engine_failures, cause):
    config = job([DOMINO, L3], "rect 6x6 count")
    with monkeypatch.context() as patch:
        sabotage(patch, Bitboard, DOMINO, FAULTS[cause])
        for _attempt in range(2):
            scheduler = search(tmp_path, config, Inline(hurried=False))
            assert [fact.count for fact in facts_of(scheduler, "rect 6x6 count")] == [162]
            assert not scheduler.finished
            said = capsys.readouterr().err
            assert "the engine dfs.bitboard failed on 'rect 6x6 count' for 11: " in said and cause in said
            (kept,) = (tmp_path / "failures").iterdir()
            assert kept.name in said and "Traceback" in kept.read_text() and "Traceback" not in said
    assert holey_dist.verify(tmp_path)
    assert search(tmp_path, config, Inline(hurried=False)).finished
    assert sorted(counts(tmp_path)) == [162, 6728]


def test_a_crash_in_the_drivers_part_of_a_sweep_is_no_no(tmp_path, monkeypatch, engine_failures):
    def broken(_sweep, _spare):
        raise IndexError("a test")
        yield

    monkeypatch.setattr(LevelSweep, "end_level", broken)
    scheduler = search(tmp_path, job(["1101/0101"], "band 3", "rect 5x5", engine="sweep"), Inline(slots=9))
    assert not facts_of(scheduler, "band 3") and facts_of(scheduler, "rect 5x5")
    assert [str(inquiry.question) for inquiry in scheduler.failures] == ["band 3"]


def test_solve_answers_by_another_engine_or_else_names_the_failure(holey, monkeypatch, engine_failures):
    sabotage(monkeypatch, Learning, L3, lambda: 1 / 0)
    assert holey_dist.solve(L3, "rect 5x9").answer == "yes"
    with pytest.raises(Failure, match="dfs.learning failed on 'rect 5x9' for 11/10: ZeroDivisionError"):
        holey_dist.solve(L3, "rect 5x9", engine="dfs")
    assert "ZeroDivisionError" in holey("solve L3 --rect 5x9 --engine dfs --json", code=1)


@pytest.mark.parametrize(
    ("engine", "question", "count"), [(Counting, "rect 6x6 count", 6728), (BoardTransfer, "rect 4x4 distinct", 9)]
)
def test_another_engine_takes_over_a_count_whose_first_engine_fails(
    monkeypatch, engine_failures, engine, question, count
):
    sabotage(monkeypatch, engine, DOMINO, lambda: 1 / 0)
    assert holey_dist.solve(DOMINO, Question.from_text(question)).count == count
    assert len(engine_failures) == 1


def test_solve_keeps_what_it_has_found_when_an_engine_fails(monkeypatch, engine_failures):
    sabotage(monkeypatch, Prover, Piece.named("11011/01110"), lambda: 1 / 0)
    unproved = holey_dist.solve("11011/01110", "corner 6")
    assert (unproved.answer, unproved.evidence) == ("no", None)

    # The scheduler is made to stop, as if its time had run out, once a tiling is known and this engine has failed.
    sabotage(monkeypatch, Learning, piece := Piece.named("101101"), lambda: 1 / 0)
    facts, run = [], Scheduler.run

    def has_tiled_and_failed():
        return any(fact.copies for fact in facts) and len(engine_failures) > 1

    monkeypatch.setattr(Scheduler, "run", lambda self, executor, *_: run(self, executor, stopped=has_tiled_and_failed))
    assert any(fact.copies for fact in in_process.solve(piece, learnt=facts.append))
    assert len(engine_failures) > 1


def test_stored_work_that_cannot_be_read_is_kept_and_fails_alone(tmp_path, monkeypatch, engine_failures):
    config = job([DOMINO], "rect 6x6 count", engine="sweep")
    (frontier,) = search(tmp_path, config, Inline(slots=1), turns=3).store.frontiers.values()
    with monkeypatch.context() as patch:
        patch.setattr("holey_dist.storage.ledger.rows.upgraded_memo", lambda _memo: 1 / 0)
        scheduler = search(tmp_path, job([DOMINO, L3], "rect 6x6 count", engine="sweep"), Inline(hurried=False))
    assert list(scheduler.failures) == [frontier.inquiry] and counts(tmp_path) == [162]
    assert scheduler.store.frontiers[frontier.inquiry].open == frontier.open
    assert search(tmp_path, config, Inline(hurried=False)).finished and sorted(counts(tmp_path)) == [162, 6728]


def test_a_step_that_is_too_long_for_the_time_left_does_not_finish_the_job(tmp_path, monkeypatch):
    def too_long():
        raise clock.OutOfTime

    sabotage(monkeypatch, Bitboard, DOMINO, too_long)
    scheduler = search(tmp_path, job([DOMINO], "rect 6x6 count"), Inline())
    assert scheduler.store.frontiers and not scheduler.finished and not scheduler.failures
    assert in_process.solve(DOMINO, Question.from_text("rect 6x6 count"), "dfs") == []


def test_a_run_on_ray_names_the_failure_and_ends_with_1(tmp_path):
    (tmp_path / "job.yaml").write_text("pieces: [11/10]\nquestions: [torus 3, torus 7]\nengines: [toy]")
    command = [sys.executable, "-m", "tests.support.toy", "run", tmp_path / "job.yaml", "--out", tmp_path / "run"]
    done = subprocess.run([*command, "--workers", "1"], cwd=CHECKOUT, capture_output=True, text=True)
    assert done.returncode == 1 and "Traceback" not in done.stderr, done.stderr
    assert "the engine toy failed on 'torus 7' for 11/10: RuntimeError" in done.stderr
    assert [line.split()[-1] for line in done.stdout.splitlines() if " torus " in line] == ["yes", "undecided"]
    assert "toy_engine.py" in next((tmp_path / "run" / "failures").iterdir()).read_text()


# This program sends itself the given signal as soon as it has a tiling, while it still seeks a smaller one.
SIGNALLED = """import os, sys
from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.cli.main import main
record = Scheduler._record
def record_and_signal(scheduler, facts):
    record(scheduler, facts)
    if any(fact.copies for fact in facts):
        os.kill(os.getpid(), int(sys.argv[1]))
Scheduler._record = record_and_signal
sys.exit(main(["solve", "101101", "--json"]))"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_solve_prints_its_tiling_after_any_signal(number):
    done = subprocess.run([sys.executable, "-c", SIGNALLED, str(int(number))], capture_output=True, text=True)
    assert done.returncode == 128 + number, done.stderr
    assert json.loads(done.stdout)["copies"]


@pytest.mark.slow
def test_compiling_does_not_count_against_the_time_of_solve(tmp_path):
    command = [sys.executable, "-m", "holey_dist", "solve", "1101", "--for", "3s", "--json"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert "compiling" in done.stderr and json.loads(done.stdout)["answer"] == "yes"
