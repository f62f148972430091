"""`--address` and `ray job submit`, on a cluster that is up already."""

import os
import re
import shutil
import signal

import pytest
import yaml

from holey_dist.version import __version__
from tests.publishing.test_verify import make_run, no
from tests.support.watching import counts, domino_job, until, work_saved
from tests.system.hosts import CHECKOUT, Network

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def cluster():
    with Network("head", "good", "stale") as hosts:
        hosts[0].start_ray(cores=0, dashboard=True).finish(0)
        yield hosts


@pytest.fixture
def hosts(cluster):
    """The cluster's hosts, after making sure that one node with two cores is running."""
    head, good, _ = cluster
    if not good.processes("raylet/raylet"):
        good.start_ray(head, cores=2).finish(0)
    return cluster


def test_nodes_are_used_as_they_come_and_go_unless_their_version_differs(cluster):
    head, good, stale = cluster
    folder = head.home / "comings"
    run = head.start("holey", "run", domino_job(head.home / "long.yaml", 14, 14), "--address", "auto", "--out", folder)
    run.says("no workers: the cluster has no core")

    shutil.copytree(CHECKOUT / "holey_dist", stale.home / "old/holey_dist")
    (stale.home / "old/holey_dist/version.py").write_text('__version__ = "0.0.1"\n')
    stale.start_ray(head, PYTHONPATH=str(stale.home / "old")).finish(0)
    run.says(rf"the node stale \({stale.address}\) is refused: it has holey 0.0.1, .* needs holey {__version__}")
    assert not work_saved(folder)

    good.start_ray(head, cores=2).finish(0)
    run.says(rf"the node good \({good.address}\) has joined")
    run.until(lambda: work_saved(folder) and len(good.processes("ray::Worker.perform")) == 2)
    assert not stale.processes("ray::Worker") and run.output().count("is refused") == 1

    said = run.output().count("no workers: ")
    for node in (good, stale):
        node.processes("raylet/raylet")[0].terminate()
    run.says("the node good .* has left")
    run.says("no workers: ", said + 1)
    head.processes("holey run")[0].terminate()
    assert "To go on" in run.finish(128 + signal.SIGTERM)
    assert head.processes("gcs_server") and not head.processes("cluster.ray_process")
    good.kill()
    stale.kill()


def test_a_node_with_other_code_is_refused_and_a_run_with_no_worker_fails(cluster):
    head, _, stale = cluster
    shutil.copytree(CHECKOUT / "holey_dist", stale.home / "edited/holey_dist")
    with (stale.home / "edited/holey_dist/engines/table.py").open("a") as source:
        source.write("EDITED = True\n")
    stale.start_ray(head, PYTHONPATH=str(stale.home / "edited")).finish(0)
    run = ["holey", "run", domino_job(head.home / "short.yaml", 6, 6), "--address", "auto", "--out", "idle"]
    waiting = head.start(*run)
    waiting.says("the node stale .* is refused: .* has other code")
    head.processes("holey run")[0].terminate()
    waiting.finish(128 + signal.SIGTERM)
    assert "no worker was ready: the time of --for ran out" in head.start(*run, "--for", "1s").finish(1)
    stale.processes("raylet/raylet")[0].terminate()
    until(lambda: not stale.processes("raylet/raylet"))
    stale.kill()


def test_a_recheck_takes_the_cores_of_the_cluster(hosts):
    head = hosts[0]
    run = make_run(head.home / "doubted", [no("1101/0101", f"width {width}") for width in range(2, 13)])
    assert "one engine alone" in head.run("holey", "verify", run)
    assert "the node good" in head.run("holey", "verify", run, "--recheck", "--address", "auto")
    stored = head.run("holey", "verify", run)
    assert "another engine agrees" in stored and "one engine alone" not in stored


def test_a_long_call_does_not_get_its_worker_dropped(hosts):
    script = """
import time
from holey_dist.campaign.cluster.pool import Pool
with Pool(1, "auto") as pool:
    pool.submit(time.sleep, 75)
    while not (results := pool.wait(1)):
        pass
print("results:", results)
"""
    assert "results: [(0, None)]" in hosts[0].run("python", "-c", script)


def test_a_busy_run_asks_for_more_cores_and_its_request_dies_with_it(hosts):
    head = hosts[0]
    job = domino_job(head.home / "long.yaml", 14, 14)
    run = head.start("holey", "run", job, "--address", "auto", "--out", "growing")
    run.until(lambda: "{'CPU': 1.0}: 2+ pending" in head.run("ray", "status"))
    head.processes("holey run")[0].kill()
    until(lambda: "pending tasks/actors" not in head.run("ray", "status"))


BESIDE_ANOTHER_JOB = """
import time
import ray
from ray.autoscaler.v2.sdk import get_cluster_resource_state
from holey_dist.campaign.cluster.pool import Pool
from tests.support.watching import until

@ray.remote(num_cpus=1)
class OtherJob:
    pass

def demand():
    state = get_cluster_resource_state(ray._private.worker.global_worker.gcs_client)
    return sum(request.count for request in state.pending_resource_requests)

def watch(seconds):
    seen = set()
    for _ in range(10 * seconds):
        seen.add((pool.slots(), demand()))
        time.sleep(0.1)
    return seen

ray.init(address="auto")
other = OtherJob.remote()
ray.get(other.__ray_ready__.remote())
until(lambda: not demand() and not ray.available_resources().get("CPU", 0) > 1)
with Pool(address="auto") as pool:
    until(pool.slots)
    print("idle:", watch(4))
    pool.submit(time.sleep, 1000)
    print("busy:", watch(3))
    pool.want_more()
    print("with spare work:", until(demand))
    ray.kill(other)
    print("alone:", until(lambda: pool.slots() == 2 and not demand()))
"""


def test_beside_another_job_a_run_asks_the_autoscaler_only_for_cores_that_it_can_use(hosts):
    """Each pair is the number of the run's workers, and the demand that the head reports to its autoscaler."""
    output = hosts[0].run("python", "-c", BESIDE_ANOTHER_JOB)
    assert "idle: {(1, 0)}\nbusy: {(1, 0)}\nwith spare work: 1\nalone: True" in output


def test_a_host_may_have_another_patch_level_of_python(cluster):
    """The host is started with the settings of the cluster file. It then serves as the driver too."""
    head, _, other = cluster
    (other.home / "patched").mkdir()
    (other.home / "patched/sitecustomize.py").write_text(
        "import collections, sys\n"
        "Version = collections.namedtuple('Version', 'major minor micro releaselevel serial')\n"
        "sys.version_info = Version(*sys.version_info)._replace(micro=sys.version_info.micro + 1)\n"
    )
    patched = {"PYTHONPATH": f"{other.home}/patched:{CHECKOUT}"}
    command = yaml.safe_load((CHECKOUT / "jobs/several_hosts.yaml").read_text())["worker_start_ray_commands"][-1]
    settings = dict(word.split("=") for word in command.partition("ray start")[0].split())
    other.start_ray(head, **patched, **settings).finish(0)
    job = domino_job(other.home / "long.yaml", 14, 14)
    run = other.start("holey", "run", job, "--address", f"{head.address}:6379", "--out", "run", **patched)
    run.says(rf"the node {other.name} \({other.address}\) has joined")
    other.processes("holey run")[0].terminate()
    run.finish(128 + signal.SIGTERM)
    other.processes("raylet/raylet")[0].terminate()
    until(lambda: not other.processes("raylet/raylet"))
    other.kill()


def test_memos_that_go_with_their_node_are_missed_and_not_waited_for(hosts):
    head, good, other = hosts
    script = """
import time
from holey_dist.campaign.cluster.pool import Pool
def result(ticket):
    while not (results := dict(pool.wait(1))):
        pass
    return results[ticket]
with Pool(1, "auto") as pool:
    kept = pool.submit(tuple, ["kept", bytes(1 << 20)], keeps=True)
    print(result(kept), flush=True)
    while not any("has left" in notice for notice in pool.notices()):
        pool.wait(1)
    print(result(pool.submit(dict, given=[kept])), result(pool.submit(dict, given=[kept, pool.keep(b"copy")])))
"""
    run = head.start("python", "-c", script)
    run.says("kept")
    other.start_ray(head).finish(0)
    good.processes("raylet/raylet")[0].terminate()
    assert "begun=False) {'given': [b'copy']}" in run.finish(0)
    other.processes("raylet/raylet")[0].terminate()
    for node in (good, other):
        until(lambda node=node: not node.processes("raylet/raylet"))
        node.kill()


def test_a_ray_job_counts_and_stops_cleanly(hosts):
    head, good, _ = hosts
    submit = ["ray", "job", "submit", "--address", "http://127.0.0.1:8265"]
    run = ["holey", "run", "--address", "auto", "--out"]
    output = head.run(*submit[:3], "--", *run, head.home / "short", domino_job(head.home / "short.yaml", 6, 6))
    assert "the node good" in output and counts(head.home / "short") == [6728]

    endless = [*run, head.home / "long", domino_job(head.home / "long.yaml", 14, 14), "--workers", "1"]
    job = head.start(*submit, "--submission-id", "long", "--", *endless)
    job.until(lambda: work_saved(head.home / "long"))
    assert len(good.processes("ray::Worker")) == 1
    head.run("ray", "job", "stop", "--address", "http://127.0.0.1:8265", "long")
    job.says("The run is saved")
    until(lambda: not good.processes("ray::Worker") and not head.processes("cluster.ray_process"))


def test_a_ray_job_keeps_no_run_in_a_folder_that_ray_deletes(hosts):
    head = hosts[0]
    (head.home / "upload").mkdir()
    domino_job(head.home / "upload/job.yaml", 6, 6)
    submit = ["ray", "job", "submit", "--address", "http://127.0.0.1:8265", "--working-dir", "upload", "--"]
    run = ["holey", "run", "job.yaml", "--address", "auto"]
    assert "--out" in head.start(*submit, *run).finish(1)
    head.run(*submit, *run, "--out", head.home / "kept")
    assert counts(head.home / "kept") == [6728]


def test_an_embedded_run_leaves_the_users_ray_alone(hosts):
    head = hosts[0]
    theirs = head.processes("gcs_server") + head.processes("raylet/raylet")
    jobs = ["ray", "list", "jobs", "--address", "http://127.0.0.1:8265", "--format", "json"]
    before = head.run(*jobs).count('"job_id"')
    job = domino_job(head.home / "short.yaml", 6, 6)
    output = head.run("holey", "run", job, "--out", "private", RAY_ADDRESS=f"{head.address}:6379")
    assert counts(head.home / "private") == [6728] and "has joined" not in output
    assert head.run(*jobs).count('"job_id"') == before
    assert theirs == head.processes("gcs_server") + head.processes("raylet/raylet")


@pytest.mark.parametrize(
    ("where", "environment", "cause"),
    [
        (0, {"RAY_AUTH_TOKEN": "0" * 32}, "token"),
        (0, {"RAY_AUTH_TOKEN_PATH": os.devnull}, "token"),
        (2, {}, "not a node"),
    ],
)
def test_a_cluster_that_cannot_be_joined_is_explained(cluster, where, environment, cause):
    head, host = cluster[0], cluster[where]
    shutil.copytree(head.home / ".ray", cluster[2].home / ".ray", dirs_exist_ok=True)
    job = domino_job(host.home / "short.yaml", 6, 6)
    output = host.start("holey", "run", job, "--address", f"{head.address}:6379", **environment).finish(1)
    assert re.search(f"cannot use the Ray cluster at {head.address}:6379: .*{cause}", output, re.I)
    assert "Traceback" not in output
