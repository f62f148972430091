"""Faults of the driver and its disk. After each, a count of tilings must come out exact."""

import errno
import os
import subprocess
import sys

import pytest

from holey_dist.errors import Failure
from tests.support.inline import Inline, facts_of, job, search
from tests.support.paths import CHECKOUT
from tests.support.victim import COUNTS, JOB, KILLS, STEPS, at_step


def assert_exact(scheduler):
    assert {text: [fact.count for fact in facts_of(scheduler, text)] for text in COUNTS} == {
        text: [count] for text, count in COUNTS.items()
    }


def test_the_driver_killed_at_every_step_of_a_commit(tmp_path, capsys):
    command = [sys.executable, "-m", "tests.support.victim", tmp_path]
    steps = subprocess.run(command, cwd=CHECKOUT, stdout=-1, stderr=-3, text=True).stdout.split()
    assert len(steps) == KILLS and set(steps) == {name for _, name in STEPS}
    for number in range(len(steps)):
        assert_exact(search(tmp_path / str(number), JOB, Inline(hurried=False)))
        assert not list((tmp_path / str(number)).rglob("*.partial"))
    # A kill must not leave anything that the resumed run reports as damage.
    assert "holey:" not in capsys.readouterr().err


@pytest.mark.parametrize("step", range(0, KILLS, 3))
def test_a_write_that_finds_the_disk_full(tmp_path, monkeypatch, step):
    full = []

    def sync(descriptor, real=os.fsync):
        if full:
            raise OSError(errno.ENOSPC, "full")
        real(descriptor)

    with monkeypatch.context() as patch, pytest.raises(Failure, match="cannot write .*No space left on device"):
        patch.setattr(os, "fsync", sync)
        at_step(step, full.append, patch.setattr)
        search(tmp_path, JOB, Inline(slots=1))
    assert_exact(search(tmp_path, JOB, Inline(hurried=False)))


@pytest.mark.system
def test_a_disk_that_really_fills(tmp_path, monkeypatch):
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4k", "holey-test", tmp_path], check=True)
    try:
        at_step(-1, None, monkeypatch.setattr)
        for pages in range(2, 200):
            try:
                scheduler = search(tmp_path / "run", JOB, Inline(pages))
                break
            except Failure as error:
                assert "No space left on device" in str(error)
            subprocess.run(["mount", "-o", f"remount,size={4 * pages}k", tmp_path], check=True)
        assert pages > 5
        assert_exact(scheduler)
    finally:
        subprocess.run(["umount", "--lazy", tmp_path], check=True)


@pytest.mark.parametrize("seed", range(4))
def test_tasks_that_arrive_twice_or_never(tmp_path, seed):
    pool = Inline(seed, slots=8, faults=0.4)
    assert facts_of(search(tmp_path, job(["11/10"], "rect 6x6 count"), pool), "rect 6x6 count")[0].count == 162
    assert len(pool.done) > 8
