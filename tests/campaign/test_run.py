"""`holey run` as a user meets it: a real process with a real Ray."""

import json
import os
import pty
import random
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from holey_dist.certificates.file import to_json
from holey_dist.cli.main import main
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.storage.ledger.snapshot import read_snapshot
from holey_dist.storage.store import Store
from holey_dist.strategy.options import TASK_SECONDS
from tests.support.samples import write_facts
from tests.support.watching import load_facts

ENDLESS = {"pieces": ["11"], "engines": ["dfs"], "questions": [{"rect": "14x14", "count": True}]}
# This program runs holey with checkpoints so frequent that even a short job has some, and a kill can interrupt one.
EAGER = """import sys
from holey_dist.campaign.loop import scheduler
from holey_dist.cli.main import main
scheduler.CHECKPOINT_SECONDS = 0.05
sys.exit(main())"""
DOMINO = Piece.named("11")


def write_job(folder, **keys):
    (folder / "job.yaml").write_text(json.dumps(keys))
    return ["run", str(folder / "job.yaml"), "--out", str(folder / "run")]


@pytest.fixture
def start():
    """A function that starts `holey`. Any process that is left after the test is killed."""
    started = []

    def start(*words, stderr=subprocess.PIPE, program=("-m", "holey_dist")):
        command = [sys.executable, *program, *words]
        environment = {**os.environ, "TERM": "xterm", "COLUMNS": "120", "LINES": "24"}
        started.append(psutil.Popen(command, stdout=subprocess.PIPE, stderr=stderr, text=True, env=environment))
        return started[-1]

    yield start
    for process in started:
        with suppress(psutil.NoSuchProcess):
            for one in [*process.children(recursive=True), process]:
                one.kill()


def until(condition, process):
    """Wait until the condition holds. The time limit is long enough to compile the kernels with an empty cache."""
    deadline = time.monotonic() + 300
    while not (value := condition()):
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def work_saved(folder):
    with suppress(Failure):
        snapshot = read_snapshot(Store.of(str(folder / "run")))
        return sum(row["work"] for row in snapshot.inquiries) + sum(fact.work for fact in snapshot.facts)
    return 0


def assert_gone(processes):
    for process in psutil.wait_procs(processes, timeout=5)[1]:
        with suppress(psutil.NoSuchProcess):
            assert process.status() == psutil.STATUS_ZOMBIE, process.cmdline()


def test_a_finite_job_prints_its_answers_and_needs_no_ray_the_second_time(tmp_path, start):
    questions = [{"rect": "6x6", "count": True}, {"width": 4}, {"corner": 5}]
    words = write_job(tmp_path, pieces=["11/10", "111/010"], questions=questions)
    process = start(*words)
    out, err = process.communicate(timeout=300)
    assert process.returncode == 0, err
    for line in (r"11/10 +rect 6x6 count +yes +162 tilings", r"111/010 +rect 6x6 count +no", r"width 4 +yes +4x4"):
        assert re.search(line, out)
    assert str(tmp_path / "run") in out and "finished" in out and "\x1b" not in out + err
    code = "import sys; from holey_dist.cli.main import main; sys.modules['ray'] = None; sys.exit(main(sys.argv[1:]))"
    assert subprocess.run([sys.executable, "-c", code, *words], capture_output=True, text=True).stdout == out


@pytest.mark.parametrize(
    "number",
    [signal.SIGINT, *(pytest.param(one, marks=pytest.mark.slow) for one in (signal.SIGTERM, signal.SIGHUP))],
)
def test_a_live_run_shows_its_progress_and_a_signal_saves_it(tmp_path, start, capsys, number):
    words, (screen, terminal) = write_job(tmp_path, **ENDLESS), pty.openpty()
    process = start(*words, stderr=terminal)
    os.close(terminal)
    saved = until(lambda: work_saved(tmp_path), process)
    assert main(["status", str(tmp_path / "run")]) == 0
    assert re.search(rf"running \(process {process.pid} .*rect 14x14 count +dfs +\d", capsys.readouterr().out, re.S)
    assert main(words) == 1 and "in use by another run" in capsys.readouterr().err
    shown = bytearray()

    def shows_its_pace():  # the first redraws may come before any task has ended
        shown.extend(os.read(screen, 1 << 16))
        return re.search(rb"max side > \d+.*rect 14x14 count \(dfs\) +\d+ .*steps/s", shown)

    until(shows_its_pace, process)
    os.close(screen)  # from here on, writing to the terminal fails
    children = process.children(recursive=True)
    time.sleep(TASK_SECONDS + 2)  # Wait for the running tasks to return their results.
    last_checkpoint = (tmp_path / "run/manifest.json").read_bytes()
    process.send_signal(number)
    out, _ = process.communicate(timeout=30)
    assert process.returncode == 128 + number
    assert "undecided" in out and "To go on" in out and work_saved(tmp_path) > saved
    assert (tmp_path / "run/manifest.json").read_bytes() != last_checkpoint
    assert_gone(children)


def test_a_signal_while_ray_starts(tmp_path, start):
    process = start(*write_job(tmp_path, **ENDLESS))
    until(lambda: len(process.children(recursive=True)) > 2, process)
    children = process.children(recursive=True)
    process.terminate()
    _, err = process.communicate(timeout=30)
    assert process.returncode == 128 + signal.SIGTERM and "Traceback" not in err
    assert_gone(children)


def domino_tilings(height, width):
    """Count the domino tilings by the transfer-matrix method, one cell at a time.

    Bit c of a state says whether the next cell of column c is already covered.
    """
    ways = {0: 1}
    for cell in range(height * width):
        bit, after = 1 << cell % width, {}
        for covered, number in ways.items():
            across = not covered & 3 * bit and 2 * bit < 1 << width
            for state in (covered ^ bit, *([covered | 2 * bit] if across else [])):
                after[state] = after.get(state, 0) + number
        ways = after
    return ways[0]


@pytest.mark.parametrize(("size", "kills"), [((8, 8), 1), pytest.param((8, 9), 8, marks=pytest.mark.slow)])
def test_a_count_that_is_killed_at_random_moments_comes_out_exact(tmp_path, start, size, kills):
    question = {"rect": "{}x{}".format(*size), "count": True}
    words = write_job(tmp_path, pieces=["11"], engines=["dfs"], questions=[question], memory="1MiB")
    moments = random.Random(0)
    for kill in range(kills):
        before, process = work_saved(tmp_path), start(*words, "--workers", str(1 + kill % 2), program=("-c", EAGER))
        until(lambda: work_saved(tmp_path) > before or process.poll() == 0, process)  # noqa: B023
        time.sleep(moments.uniform(0, 2) if kill else 0)
        if process.poll() is None:
            children = process.children(recursive=True)
            process.kill()
            process.wait()
            assert_gone(children)
        else:
            assert kill, "the job is too short to be killed"
    assert start(*words, stderr=None).wait(timeout=900) == 0
    (fact,) = [fact for fact in load_facts(str(tmp_path / "run")) if fact.question.count]
    assert fact.count == domino_tilings(*size)


def test_known_facts_settle_questions_and_are_stored_once(tmp_path, capsys):
    fact = Fact(Piece.named("1101/0101"), Question("width", (90,)), False, "sweep")
    write_facts([fact, Fact(DOMINO, Question("rect", (3, 3)), False, "dfs")], tmp_path / "known" / "facts.parquet")
    words = write_job(tmp_path, pieces=["1101/0101"], questions=[{"rect": "90x100"}])
    for _ in range(2):
        assert main([*words, "--known", str(tmp_path / "known")]) == 0
        assert re.search("rect 90x100 +no", capsys.readouterr().out)
    stored = read_snapshot(Store.of(str(tmp_path / "run"))).facts
    assert stored.count(fact) == 1 and all(one.piece == fact.piece for one in stored)


def test_a_tiling_that_does_not_answer_its_question_proves_no_least_height(tmp_path, capsys):
    mislabelled = Fact(DOMINO, Question("width", (6,)), True, "sweep", (((0, 0), (0, 1)), ((1, 0), (1, 1))))
    write_facts([mislabelled], tmp_path / "known.parquet")
    (tmp_path / "known.json").write_text(json.dumps(to_json(mislabelled)))
    run = [*write_job(tmp_path, pieces=["11"]), "--known", str(tmp_path / "known.parquet")]
    for words in (run, ["report", str(tmp_path / "known.json")]):
        assert main(words) == 1
        assert "does not answer that question" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("copies", "cause"),
    [([[(0, 0), (1, 1)], [(0, 1), (1, 0)]], "does not hold"), ([[(0, 0), (0, 1)]], "contradiction")],
)
def test_known_facts_that_cannot_be_true_are_not_stored(tmp_path, capsys, copies, cause):
    tiling = Fact(DOMINO, Question("any"), True, "dfs", tuple(map(tuple, copies)))
    write_facts([tiling, Fact(DOMINO, Question("width", (2,)), False, "sweep")], tmp_path / "known.parquet")
    assert main([*write_job(tmp_path, pieces=["11"]), "--known", str(tmp_path / "known.parquet")]) == 1
    assert cause in capsys.readouterr().err and not list((tmp_path / "run").rglob("*.parquet"))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--workers", "0"], "number of workers"),
        (["--for", "soon"], "not a time"),
        (["--known", "no/such/folder"], "does not exist"),
        (["--out", __file__], "not a folder"),
        (["--out", "nowhere://x"], "cannot open"),
    ],
)
def test_bad_options_are_named(tmp_path, capsys, words, cause):
    assert main([*write_job(tmp_path, **ENDLESS), *words]) == 2
    shown = capsys.readouterr()
    assert cause in shown.err and not shown.out and not (tmp_path / "run").exists()
