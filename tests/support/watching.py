"""Watching commands that run beside a test."""

import json
import re
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from holey_dist.errors import Failure
from holey_dist.storage.ledger.snapshot import read_snapshot
from holey_dist.storage.reader import load
from holey_dist.storage.store import Store

PATIENCE = 400  # seconds: enough for a cold compilation on a busy machine


def until(condition, explain=str):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, explain()
        time.sleep(0.1)
    return value


class Command:
    """A process whose output, both streams together, can be read while it runs."""

    def __init__(self, words, folder, **options):
        with tempfile.NamedTemporaryFile(dir=folder, suffix=".log", delete=False) as log:
            self._log = Path(log.name)
            words = list(map(str, words))
            self.process = psutil.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log, **options)

    def output(self):
        return self._log.read_text(errors="replace")

    def running(self):
        return self.process.poll() is None

    def until(self, condition):
        """Wait for something that must happen before the command ends."""

        def holds():
            running, value = self.running(), condition()
            assert value or running, self.output()
            return value

        return until(holds, self.output)

    def says(self, pattern, times=1):
        self.until(lambda: len(re.findall(pattern, self.output())) >= times)

    def finish(self, code):
        until(lambda: not self.running(), self.output)
        assert self.process.returncode == code, self.output()
        return self.output()


def alive(processes):
    left = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                left.append(process)
    return left


def domino_job(path, height, width):
    """Write a job that counts domino tilings with the DFS.

    The time grows with the count: 8x8 takes seconds, and 14x14 outlasts any test.
    """
    question = {"rect": f"{height}x{width}", "count": True}
    path.write_text(json.dumps({"pieces": ["11"], "engines": ["dfs"], "questions": [question]}))
    return path


def work_saved(folder):
    with suppress(Failure):
        snapshot = read_snapshot(Store.of(str(folder)))
        return sum(row["work"] for row in snapshot.inquiries) + sum(fact.work for fact in snapshot.facts)
    return 0


def load_facts(path):
    return load(str(path)).facts


def counts(folder):
    return [fact.count for fact in load_facts(str(folder)) if fact.question.count]
