import io
import shlex
import signal
import sys

import pytest
from hypothesis import HealthCheck, settings

from holey_dist.cli.main import main

# Seeded, and without deadlines: the first example of a test pays for numba's compilation.
settings.register_profile("holey", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("holey")

# A background job or nohup ignores these signals, and so would the commands that tests interrupt with them.
# Unlike SIG_IGN, a handler that does nothing is not inherited.
for number in (signal.SIGINT, signal.SIGHUP):
    if signal.getsignal(number) is signal.SIG_IGN:
        signal.signal(number, lambda *_: None)


@pytest.fixture
def outgrown(monkeypatch):
    """Every width is too large for automata, so its states are listed."""
    monkeypatch.setattr("holey_dist.engines.automaton.rectangles.MAX_MOVES", 0)


@pytest.fixture
def holey(capsys, monkeypatch, tmp_path):
    """Runs a command line in an empty folder, checks its exit code, and returns what it printed."""
    monkeypatch.chdir(tmp_path)
    for name in ("FORCE_COLOR", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)

    def run(line, code=0, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        returned = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert returned == code, err
        assert not (code and out)
        return err if code else out

    return run
