"""What a run prints: a line for each piece in a small job, and totals in a large one."""

import io
import re
from dataclasses import replace
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.config import Config
from holey_dist.campaign.loop.executor import ThisProcess
from holey_dist.campaign.run import progress, totals
from holey_dist.campaign.run.start import prepare
from holey_dist.campaign.sieving import SievePlanner
from holey_dist.pieces.classes import members
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.shard import Shard
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from tests.support.inline import search

JOB = Config("job", (*members(4, 0), *members(3, 1), *members(3, 2)))


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def large(monkeypatch):
    """Treat any job of more than ten pieces as large, and show its progress in every round."""
    monkeypatch.setattr(totals, "LARGE_JOB", 10)
    monkeypatch.setattr(progress, "PLAIN_SECONDS", 0.0)
    monkeypatch.setattr(progress, "REDRAW_SECONDS", 0.0)
    monkeypatch.setattr(progress, "NOTABLE_SECONDS", 1000.0)


def run(folder, config):
    with Ledger(Store.of(str(folder)), config.memory) as ledger, progress.Progress() as shown:
        scheduler = prepare(ledger, config, [], shown)
        scheduler.run(ThisProcess())
    return scheduler


def announced(log):
    return re.findall(r"(?m)^0:\d\d:\d\d  ([01/]+): ", log)


def test_a_small_job_has_a_line_for_each_piece(tmp_path, capsys):
    run(tmp_path, JOB)
    log = capsys.readouterr().err
    assert set(announced(log)) == {piece.name for piece in JOB.pieces} and "%" not in log


def test_a_large_job_has_totals_and_only_its_record_tilings(tmp_path, capsys, large):
    run(tmp_path, JOB)
    log = capsys.readouterr().err
    done = [int(number) for number in re.findall(r"; (\d+) of 20 pieces done: \d+ solved, .*; \d+%", log)]
    assert done == sorted(done) and done[0] < done[-1]
    assert announced(log) and "impossible, by" not in log and "\n  " not in log
    sizes = re.findall(r"  ([01/]+): solved, (\d+)x(\d+)", log)
    orders = [int(height) * int(width) // name.count("1") for name, height, width in sizes]
    assert orders == sorted(set(orders))


def test_a_hard_piece_of_a_large_job_gets_its_line(tmp_path, capsys, large, monkeypatch):
    monkeypatch.setattr(progress, "NOTABLE_SECONDS", 1e-9)
    run(tmp_path, JOB)
    assert "110/011: impossible, by" in capsys.readouterr().err


def test_a_terminal_gets_a_bar(tmp_path, large, monkeypatch):
    monkeypatch.setattr("sys.stderr", screen := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "120")
    run(tmp_path, replace(JOB, questions=(Question("rect", (4, 6)),)))
    assert re.search(r"of 20 pieces done\s*\n.*[━-]{3}.* \d+%", screen.getvalue())


def test_a_large_job_ends_with_totals(holey, large, monkeypatch):
    monkeypatch.setattr("holey_dist.report.table.SHORT_TABLE", 3)
    Path("job.yaml").write_text("classes: [[5, 0]]\nquestions: [rect 2x5]")
    search("run", Config("job", tuple(members(5, 0)), questions=(Question("rect", (2, 5)),)), ThisProcess())
    printed = holey("run job.yaml --out run")
    # The three pentominoes that tile 2x5 are I, L and P.
    assert re.search(r"\(5,0\) +12 ", printed) and re.search(r"rect 2x5 +3 +9 +0", printed)
    assert "rows, which the full report lists" in printed and "1111/0100" not in printed


def test_the_totals_of_a_sieve_count_only_the_parts_of_its_shard():
    classes, shard = [LargeClass.numbered(11, 0), LargeClass.numbered(12, 0)], Shard(1, 4)
    planner = SievePlanner(classes, [], shard)
    shown = totals.SieveTotals(planner, shard)
    assert shown.done() == (0, "0 of 8 parts of the sieve: 0 sieved, 0 survive")
    for inquiry in planner.ranked():
        if inquiry.piece == classes[0]:
            planner.set_aside(inquiry)
    assert shown.done().share == pytest.approx(1 / 5) and shown.done().words.startswith("4 of 8")


def test_the_forecast_follows_the_recent_pace():
    pace = totals.Pace()
    assert pace.seconds_left(0, 0.0) is None
    assert pace.seconds_left(10, 0.5) == pytest.approx(10)
    slower = [pace.seconds_left(now, 0.5 + (now - 10) / 1000) for now in range(20, 111, 10)]
    assert slower[-1] == pytest.approx(400)
    stalled = [pace.seconds_left(now, 0.6) for now in range(120, 300, 10)]
    assert stalled[-1] is None


def test_the_line_of_a_piece_names_its_running_task_and_not_one_that_waits_in_the_queue(capsys, monkeypatch):
    monkeypatch.setattr(progress, "PLAIN_SECONDS", 0.0)
    piece = Piece.named("1110/1001")
    running, queued = (Inquiry(piece, Question(name, (40,)), "sweep") for name in ("side", "fold"))
    frontiers = {one: SimpleNamespace(inquiry=one, open=1, progress=None, seconds=0.0) for one in (running, queued)}
    store = SimpleNamespace(facts=[], inquiries={piece: list(frontiers)}, frontiers=frontiers)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=count(step=1000).__next__))
    shown = progress.Progress()

    def line():
        shown.show(store, {piece: Knowledge(piece)}, 1)
        return capsys.readouterr().err

    shown.sent(frontiers[running], False)
    shown.sent(frontiers[queued], False)
    assert "side 40 (sweep)" in line()
    shown.returned(running, 1, 1.0)
    assert "fold 40 (sweep)" in line()
