"""The pool, on a real embedded Ray."""

import os
import socket
import time
from contextlib import suppress
from operator import mul, truediv
from pathlib import Path

import psutil
import pytest

from holey_dist.campaign.cluster.pool import Lost, Pool
from holey_dist.campaign.loop.long_tasks import longest_time
from holey_dist.campaign.loop.observer import Observer
from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.campaign.planner import Planner
from holey_dist.engines.memo import decode
from holey_dist.errors import BadInput, Failure
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from tests.support.inline import facts_of, job
from tests.support.watching import alive, until


@pytest.fixture(scope="module")
def pool():
    """The tests share one pool, since Ray is slow to start. The last test that uses the pool closes it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RAY_ADDRESS", "127.0.0.1:9")
        before = dict(os.environ)
        with Pool(workers=2) as pool:
            assert os.environ == before
            patch.undo()
            yield pool


def processes_of(pool):
    process = psutil.Process(pool._process.pid)
    return [process, *process.children(recursive=True)]


def collect(pool, number):
    results = []
    until(lambda: results.extend(pool.wait(0.1)) or len(results) >= number)
    assert len(results) == len(dict(results)) == number
    return dict(results)


def test_each_ticket_comes_back_once_with_its_own_result(pool):
    assert pool.slots() == 2
    expected = {pool.submit(mul, number, number): number**2 for number in range(50)}
    # This argument and its result are too large for Ray to send inline.
    expected[pool.submit(mul, b"large" * (2 << 20), 2)] = b"large" * (4 << 20)
    assert collect(pool, len(expected)) == expected
    assert pool.wait(0.1) == []


def test_a_queued_task_does_not_wait_behind_a_slow_one(pool, tmp_path):
    os.mkfifo(gate := tmp_path / "gate")
    slow = pool.submit(Path.read_text, gate)
    quick = {pool.submit(mul, number, 2) for number in range(6)}
    assert set(collect(pool, 6)) == quick
    gate.write_text("open")
    assert collect(pool, 1) == {slow: "open"}


def test_kept_values_lie_in_the_object_store_and_not_in_the_dispatchers_heap(pool):
    def heap():
        memory = psutil.Process(pool._process.pid).memory_info()
        return memory.rss - memory.shared

    before, tickets = heap(), []
    for _ in range(30):
        tickets.append(pool.submit(tuple, ["small", os.urandom(3 << 20)], keeps=True))
        collect(pool, 1)
    assert heap() - before < 45 << 20
    for ticket in tickets:
        pool.release(ticket)


def test_a_kept_value_goes_from_task_to_task_and_not_to_the_driver(pool):
    value = os.urandom(1 << 20)
    made = pool.submit(tuple, ["small", value], keeps=True)
    assert collect(pool, 1) == {made: "small"}
    put = pool.keep(b"from the driver")
    ticket = pool.submit(dict, given=[made, put])
    for one in (made, put):
        pool.release(one)
    assert collect(pool, 1) == {ticket: {"given": [value, b"from the driver"]}}


def test_ray_listens_on_loopback_only(pool):
    sockets = [one for process in alive(processes_of(pool)) for one in process.net_connections("tcp")]
    addresses = {one.laddr.ip.removeprefix("::ffff:") for one in sockets if one.status == psutil.CONN_LISTEN}
    assert addresses and addresses <= {"127.0.0.1", "::1"}


@pytest.mark.parametrize(("call", "reason"), [((os._exit, 1), "died"), ((bytearray, 1 << 60), "out of memory")])
def test_a_task_that_takes_its_worker_with_it_is_lost_and_the_worker_replaced(pool, call, reason):
    ticket = pool.submit(*call)
    lost = collect(pool, 1)[ticket]
    assert isinstance(lost, Lost) and reason in lost.reason
    until(lambda: pool.slots() == 2)


def seconds_used(process):
    """The CPU time of a worker. It is 0 for any other process, and for one that has ended."""
    with suppress(psutil.NoSuchProcess):
        if "ray::Worker" in " ".join(process.cmdline()):
            return process.cpu_times().user
    return 0.0


class SweepWatcher(Observer):
    """Finds a worker that has spent half a second of CPU time on the newest task. The first task is ignored."""

    def __init__(self, pool):
        self.pool, self.messages, self.row, self.began = pool, [], None, {}

    def say(self, message):
        self.messages.append(message)

    def sent(self, frontier, opinion):
        self.row = frontier.progress
        self.began = {one: seconds_used(one) for one in processes_of(self.pool)}

    def returned(self, inquiry, work, seconds):
        self.began = {}

    def busy_worker(self):
        busy = (one for one, before in self.began.items() if seconds_used(one) > before + 0.5)
        return next(busy, None) if self.row else None


def test_a_wide_sweep_is_saved_when_the_run_stops_and_outlives_its_worker(pool, tmp_path, monkeypatch):
    question = "start 108x24"  # the answer is "yes", so a row that went missing would show as a "no"
    config = job(["1110/1001"], question, engine="sweep")
    # Offer only one worker, since the row would be split if a second worker were idle.
    monkeypatch.setattr(pool, "slots", lambda real=pool.slots: min(real(), 1))

    def first_task_is_short(sweep, planner):
        """Cut the first task short, since on a fast machine it could otherwise finish the whole sweep.

        The watcher ignores that task, which loads the kernels.
        """
        return longest_time(sweep, planner) if sweep.frontier.progress else 0.0

    monkeypatch.setattr("holey_dist.campaign.loop.scheduler.longest_time", first_task_is_short)

    def run(watcher, stopped):
        with Ledger(Store.of(str(tmp_path)), config.memory) as ledger:
            scheduler = Scheduler(ledger, Planner(config, ledger.facts, {}), watcher)
            scheduler.run(pool, stopped=stopped)
        return scheduler

    watcher = SweepWatcher(pool)
    assert not facts_of(run(watcher, watcher.busy_worker), question)
    with Ledger(Store.of(str(tmp_path)), config.memory) as ledger:
        (frontier,) = ledger.frontiers.values()
        assert decode(b"aut3", frontier.only_subproblem().memo).notes == [frontier.progress]
        assert frontier.progress > watcher.row

    watcher = SweepWatcher(pool)

    def kill_until_a_task_is_lost():
        if not watcher.messages and (worker := watcher.busy_worker()):
            worker.kill()
            watcher.began = {}

    (fact,) = facts_of(run(watcher, kill_until_a_task_is_lost), question)
    assert fact.answer is True and "was lost" in watcher.messages[0]


def test_an_exception_in_a_task_is_a_failure_and_leaving_ends_every_process(pool):
    pool.submit(time.sleep, 1000)
    pool.submit(truediv, 1, 0)
    with pytest.raises(Failure, match="ZeroDivisionError"):
        collect(pool, 1)
    processes = processes_of(pool)
    folder = processes[0].cwd()
    pool.__exit__()
    assert len(processes) > 3 and not alive(processes) and not os.path.exists(folder)


@pytest.mark.parametrize("address", ["", "local", "head", "head:0", "head:99999", "http://head:8265", "a..b:1"])
def test_a_malformed_address_is_bad_input(address):
    with pytest.raises(BadInput, match="HOST:PORT"), Pool(address=address):
        pass


def test_an_address_where_nothing_listens_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(Failure, match=f"no Ray cluster answers at {address}"), Pool(address=address):
            pass
