"""A count on three hosts comes out exact, whatever fails. FAULT_SEEDS="1 2 3" runs each fault with other seeds.

A seed fixes the victim, the moment and the length of each fault. Which task it hits is up to the machine.
"""

import os
import random
import signal
import time
from math import cos, pi, prod

import pytest

from tests.support.watching import counts, domino_job, work_saved
from tests.system.hosts import Network

pytestmark = pytest.mark.system

HEIGHT, WIDTH = 8, 9
# Kasteleyn's formula for the domino tilings of a rectangle.
TILINGS = round(
    prod(
        4 * cos(pi * row / (HEIGHT + 1)) ** 2 + 4 * cos(pi * column / (WIDTH + 1)) ** 2
        for row in range(1, (HEIGHT + 1) // 2 + 1)
        for column in range(1, (WIDTH + 1) // 2 + 1)
    )
)
BUSY = "ray::Worker.perform"


class Trial:
    """One count, driven from a head that has no cores of its own."""

    def __init__(self, hosts, name, seed):
        self.head, *self.nodes = hosts
        self.chance = random.Random(seed)
        self.folder = self.head.home / name
        self.job = domino_job(self.head.home / "job.yaml", HEIGHT, WIDTH)

    def start(self):
        """Bring up whatever is down, and start or resume the count."""
        if not self.head.processes("gcs_server"):
            for host in (self.head, *self.nodes):
                host.kill()
            self.head.start_ray(cores=0).finish(0)
        for command in [node.start_ray(self.head) for node in self.nodes if not node.processes("raylet/raylet")]:
            command.finish(0)
        address = f"{self.head.address}:6379"
        words = ["holey", "run", self.job, "--address", address, "--out", self.folder]
        # Shorten Ray's timeout. By default Ray goes on for a minute without its head, which is long enough to finish
        # this count.
        self.run = self.head.start(*words, RAY_gcs_rpc_server_reconnect_timeout_s="5")

    def victim(self):
        """Choose a node, and return it once it is at work and part of the count has been saved."""
        node = self.chance.choice(self.nodes)
        self.run.until(lambda: work_saved(self.folder))
        time.sleep(self.chance.uniform(0, 1))
        self.run.until(lambda: node.processes(BUSY))
        return node


def worker_killed(trial):
    node = trial.victim()
    (worker,) = node.processes("ray::Worker")
    worker.kill()
    trial.run.says(f"was lost .a worker on {node.name}")
    trial.run.until(lambda: set(node.processes(BUSY)) - {worker})


def node_killed(trial):
    node = trial.victim()
    node.kill()
    trial.run.says(f"was lost .*{node.name}")


def link_cut_and_restored(trial):
    """Cut a node's link twice.

    The first cut is too brief to be noticed. The second lasts until the node's task is given up as lost, so that the
    task's result comes late.
    """
    node = trial.victim()
    node.cut()
    time.sleep(trial.chance.uniform(1, 2))
    node.restore()
    time.sleep(1)
    node.cut()
    try:
        trial.run.says(f"was lost .*{node.name}")
    finally:
        node.restore()
    # Ray may still declare the node dead later. So kill the node after the run, and the next trial starts it afresh.
    trial.run.finish(0)
    node.kill()


def head_killed(trial):
    """Kill every process on the head's host, including the driver, and then resume the run."""
    trial.victim()
    trial.head.kill()
    trial.run.finish(-signal.SIGKILL)
    assert not counts(trial.folder)
    trial.start()


def head_killed_under_the_driver(trial):
    trial.victim()
    trial.head.kill(sparing=trial.head.processes("holey run") + trial.head.processes("cluster.ray_process"))
    output = trial.run.finish(1)
    assert f"the Ray cluster at {trial.head.address}:6379" in output and "Traceback" not in output
    assert not counts(trial.folder)
    trial.start()


@pytest.fixture(scope="module")
def hosts():
    with Network("head", "one", "two") as hosts:
        yield hosts


@pytest.mark.parametrize("seed", os.environ.get("FAULT_SEEDS", "0").split())
@pytest.mark.parametrize(
    "fault", [worker_killed, node_killed, head_killed, link_cut_and_restored, head_killed_under_the_driver]
)
def test_the_count_is_exact(hosts, fault, seed):
    trial = Trial(hosts, f"{fault.__name__}-{seed}", f"{fault.__name__} {seed}")
    try:
        trial.start()
        fault(trial)
        trial.run.finish(0)
        assert counts(trial.folder) == [TILINGS]
    except BaseException:
        hosts[0].kill()  # the next trial starts afresh
        raise
