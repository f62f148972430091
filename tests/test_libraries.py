"""Cases in which a library does not behave as one would assume."""

import ast
import errno
import fcntl
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import highspy
import pytest
from packaging.requirements import Requirement

from holey_dist.engines import table
from holey_dist.engines.refute.prover import cover
from holey_dist.engines.refute.prover.closure import closed_states
from holey_dist.engines.refute.weights.programs import square_has_weights
from holey_dist.errors import TooLarge
from holey_dist.pieces.piece import Piece
from holey_dist.questions.region import Tiles
from holey_dist.report.pictures.canvas import tiling_file
from holey_dist.report.pictures.tikz import MAX_POINTS, POINTS_IN_A_LETTER, TikzDocument
from tests.support.paths import CHECKOUT

CROSS = Tiles.of(Piece.named("010/111/010"))


def test_weights_are_found_beside_a_user_of_highs_with_other_threads():
    def users_run():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 3)
        highs.addVar(0, 1)
        return highs.run()

    def session():
        return users_run(), square_has_weights(CROSS, 4, 600), users_run()

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(session).result() == (highspy.HighsStatus.kOk, True, highspy.HighsStatus.kOk)


def test_an_error_of_highs_is_not_an_answer(monkeypatch):
    assert not square_has_weights(Tiles.of(Piece.named("11")), 4, 600)
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.raises(TimeoutError):
        square_has_weights(CROSS, 4, 600)


def test_a_signal_reaches_its_handler_while_minisat_works():
    """If python-sat installed its own signal handler, that handler would jump out of the solver with an error."""
    heard = []
    band = cover.band(Piece.named("10000/00100/00001"), 4, 6)
    before = signal.signal(signal.SIGINT, lambda *_: heard.append(True))
    storm = subprocess.Popen(["bash", "-c", f"while kill -INT {os.getpid()}; do sleep 0.005; done"])
    try:
        while len(heard) < 50:
            with suppress(TimeoutError):
                closed_states(band, time.monotonic() + 0.5, {})
    finally:
        storm.kill()
        storm.wait()
        signal.signal(signal.SIGINT, before)


def test_a_constant_from_another_folder_is_part_of_a_kernels_key(tmp_path):
    (tmp_path / "far").mkdir()
    (tmp_path / "near").mkdir()
    head = "from holey_dist.engines.compile.jit import inner, kernel\n"
    (tmp_path / "near/helper.py").write_text(f"{head}from far.values import K\n@inner\ndef k():\n    return K\n")
    (tmp_path / "near/top.py").write_text(f"{head}from near.helper import k\n@kernel\ndef f():\n    return k()\n")

    def result(value):
        (tmp_path / "far/values.py").write_text(f"K = {value}")
        command = [sys.executable, "-B", "-c", "from near.top import f; print(f())"]
        return int(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": f"{CHECKOUT}:{tmp_path}"}))

    assert (result(1), result(22)) == (1, 22)


def test_no_kernel_multiplies_a_signed_word_by_a_hash_constant():
    """Such a product overflows, and numba treats the overflow of a signed integer as undefined behaviour."""
    for source in (CHECKOUT / "holey_dist/engines").rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_text())):
            if isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, ast.Mult):
                factors = [one.value for one in ast.iter_child_nodes(node) if isinstance(one, ast.Constant)]
                assert not any(isinstance(one, int) and one >> 48 for one in factors), f"{source}:{node.lineno}"


def test_one_worker_compiles_at_a_time_where_locks_need_a_file_open_for_writing(tmp_path, monkeypatch):
    from holey_dist.campaign.cluster import worker

    def as_on_nfs(descriptor, mode, flock=fcntl.flock):
        if mode & fcntl.LOCK_EX and fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise OSError(errno.EBADF, "Bad file descriptor")
        if mode & fcntl.LOCK_SH:
            waiting.set()
        flock(descriptor, mode)

    def warm_up():
        events.append("begins")
        assert waiting.wait(60)
        events.append("ends")

    events, waiting = [], threading.Event()
    monkeypatch.setattr(fcntl, "flock", as_on_nfs)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(table, "warm_up", warm_up)
    with ThreadPoolExecutor(2) as workers:
        list(workers.map(lambda _: worker._compile(), range(2)))
    assert events == ["begins", "ends"] * 2


def test_the_requirements_leave_out_what_cannot_be_installed_or_may_break():
    listed = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["dependencies"]
    needs = {one.name: one for one in map(Requirement, listed)}
    assert "2.61.1" in needs["ray"].specifier and "2.62.0" not in needs["ray"].specifier
    assert not needs["ray"].marker.evaluate({"sys_platform": "darwin", "platform_machine": "x86_64"})
    assert needs["ray"].marker.evaluate({"sys_platform": "linux", "platform_machine": "x86_64"})
    assert not needs["ray"].marker.evaluate({"sys_platform": "linux", "python_version": "3.15"})
    for machine, takes_new_numba in (("x86_64", False), ("arm64", True)):
        mac = {"sys_platform": "darwin", "platform_machine": machine}
        numba = [one for one in map(Requirement, listed) if one.name == "numba"]
        applying = [one.specifier for one in numba if not one.marker or one.marker.evaluate(mac)]
        assert all("0.62.1" in versions for versions in applying)
        assert all("0.63.0" in versions for versions in applying) == takes_new_numba
    assert "4.0.0" not in needs["reportlab"].specifier


def combs(rows):
    copies = [((r, c + k), (r, c + k + 2)) for r in range(rows) for c in range(0, 120, 4) for k in (0, 1)]
    return tiling_file(TikzDocument, copies, ["#ff0000"] * len(copies))


def test_a_picture_that_tex_cannot_hold_is_refused():
    with pytest.raises(TooLarge, match="write it as .pdf"):
        combs(124)


@pytest.mark.browser
def test_tex_holds_the_largest_picture_that_is_written(tmp_path):
    (tmp_path / "large.tex").write_bytes(document := combs(123))
    assert document.count(b"(") + (POINTS_IN_A_LETTER - 1) * document.count(rb"\put") > 0.98 * MAX_POINTS
    subprocess.run(["pdflatex", "-interaction=batchmode", "large.tex"], cwd=tmp_path, check=True)
