import inspect
import io
import os
import shlex
import signal
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import HealthCheck, settings

from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.campaign.loop.tasks import WORKER
from holey_dist.cli.main import main
from holey_dist.engines.table import ENGINES

# Hypothesis draws the same examples in every run. It has no deadlines, because the first example of a test may have to
# wait while numba compiles.
settings.register_profile("holey", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("holey")

# A background job, or a process under nohup, ignores these signals. The commands that tests start would inherit that,
# and the tests could not interrupt them. A handler that does nothing has the same effect here, but is not inherited.
for number in (signal.SIGINT, signal.SIGHUP):
    if signal.getsignal(number) is signal.SIG_IGN:
        signal.signal(number, lambda *_: None)

# Turn `fsync` into a cheap call. It matters only if the power fails, and tests that commit thousands of times would
# spend most of their time waiting for the disk.
os.fsync = os.fstat


def pytest_xdist_setupnodes(specs):
    """Compile the engines in parallel before the tests begin. Otherwise each test process would compile them all."""
    code = "import sys; from holey_dist.engines.table import *; warm_up(ENGINES[int(at)] for at in sys.argv[1:])"
    folders = defaultdict(list)
    for at, engine in enumerate(ENGINES):
        folders[type(engine).__module__].append(str(at))
    with ThreadPoolExecutor(len(specs)) as threads:
        list(threads.map(lambda places: subprocess.check_call([sys.executable, "-c", code, *places]), folders.values()))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep the tests that share a costly fixture, one of module scope, in one process and in their order.

    Any other test may run in any process.
    """
    for item in items:
        definitions = item._fixtureinfo.name2fixturedefs.values()
        if any(one[-1].scope == "module" for one in definitions):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


@pytest.fixture(autouse=True)
def engine_failures(request, monkeypatch):
    """Fail a test in which an engine fails, unless the test names this fixture as an argument.

    The scheduler goes on when an engine fails, so a crash could otherwise pass unnoticed.
    """
    failures, fail = [], Scheduler._fail

    def recording(scheduler, inquiry, stop):
        failures.append(f"{inquiry}: {stop.reason}\n{stop.traceback}")
        fail(scheduler, inquiry, stop)

    monkeypatch.setattr(Scheduler, "_fail", recording)
    yield failures
    assert not failures or "engine_failures" in inspect.signature(request.function).parameters, failures[0]


@pytest.fixture(autouse=True)
def rechecks(monkeypatch, tmp_path_factory):
    """The folder in which rechecks keep their open work. It must not be the user's own."""
    state = tmp_path_factory.getbasetemp() / "state"
    monkeypatch.setenv("XDG_STATE_HOME", str(state))
    return state / "holey" / "rechecks"


@pytest.fixture
def outgrown(monkeypatch):
    """Make every width and fold too large for automata, so that the sweep lists its states one by one."""
    WORKER.begin()  # a worker first runs each engine's examples, and those need the real limit
    monkeypatch.setattr("holey_dist.engines.sweep.automaton.meeting.MAX_MOVES", 0)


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
