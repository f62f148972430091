"""jobs/slurm.sbatch on a real Slurm of two nodes."""

import json
import os
import re
import secrets
from contextlib import suppress

import psutil
import pytest

from tests.support.watching import counts, domino_job, until, work_saved
from tests.system.hosts import CHECKOUT, Network

pytestmark = pytest.mark.system

SETTINGS = """
ClusterName=test
SlurmctldHost=one
SlurmUser=root
StateSaveLocation=/run/state
SlurmdSpoolDir={shared}/spool-%n
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ReturnToService=2
KillOnBadExit=1
DefMemPerCPU=2000
NodeName=one,two CPUs=2 RealMemory=16000
PartitionName=all Nodes=ALL Default=YES
"""


class Slurm:
    def __init__(self, hosts):
        self.hosts, self.shared = hosts, hosts[0].home
        (self.shared / "slurm.conf").write_text(SETTINGS.format(shared=self.shared))
        (self.shared / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
        (key := self.shared / "munge.key").write_bytes(secrets.token_bytes(64))
        key.chmod(0o600)
        for host in hosts:
            host.own_tmp()
            host.environment["SLURM_CONF"] = str(self.shared / "slurm.conf")
            host.environment["PATH"] += ":/usr/sbin"
            os.makedirs(f"/proc/{host.pid}/root/run/munge")
            host.run("munged", "--force", f"--key-file={key}", "--log-file=/run/munged.log", "--seed-file=/run/seed")
        hosts[0].run("slurmctld", "-L", self.shared / "slurmctld.log")
        for host in hosts:
            host.run("slurmd", "-L", self.shared / f"slurmd-{host.name}.log")
        until(lambda: self.run("sinfo", "-h", "-t", "idle", "-o", "%D").strip() == "2")

    def run(self, *words, **environment):
        return self.hosts[0].run(*words, **environment)

    def submit(self, job, out, *options, **environment):
        words = ["--parsable", "--cpus-per-task=1", *options, CHECKOUT / "jobs/slurm.sbatch", job, "--out", out]
        return self.run("sbatch", *words, **environment).strip()

    def field(self, number, name):
        return re.search(rf"\b{name}=(\S+)", self.run("scontrol", "show", "job", number))[1]

    def output(self, number):
        path = self.shared / f"slurm-{number}.out"
        return path.read_text() if path.exists() else ""

    def wait(self, number, condition):
        until(condition, lambda: f"job {number} is {self.field(number, 'JobState')}:\n{self.output(number)}")

    def ends(self, number):
        self.wait(number, lambda: self.field(number, "JobState") not in ("PENDING", "RUNNING", "COMPLETING"))
        return self.field(number, "JobState")


@pytest.fixture
def slurm():
    with Network("one", "two") as hosts:
        yield Slurm(hosts)


def cores_of_ray(host):
    return {re.search(r"\bCPU,(\d+)", " ".join(raylet.cmdline()))[1] for raylet in host.processes("/raylet/raylet")}


def test_a_site_with_other_habits(slurm):
    """The job asks for memory by the node, takes whole nodes, and exports only a few environment variables.

    Its temporary folders have a long path on a shared disk.
    """
    (scratch := slurm.shared / ("scratch" * 8)).mkdir()
    job, folder = domino_job(slurm.shared / "job.yaml", 14, 14), slurm.shared / "run"
    names = [name for name in slurm.hosts[0].environment if name != "RAY_TMPDIR"]
    options = "--mem=16000", "--exclusive", f"--export={','.join(names)},RAY_TMPDIR={scratch}"
    number = slurm.submit(job, folder, *options)
    slurm.wait(number, lambda: "4 workers" in slurm.output(number) and work_saved(folder))
    assert len(list(scratch.iterdir())) == 2

    # First one node's task dies, which under KillOnBadExit would normally end all the tasks. Then the node itself goes
    # down.
    for process in slurm.hosts[1].processes("bash -c node") + slurm.hosts[1].processes("ray"):
        with suppress(psutil.NoSuchProcess):
            process.kill()
    slurm.wait(number, lambda: "has left" in slurm.output(number))
    slurm.run("scontrol", "update", "NodeName=two", "State=DOWN", "Reason=test")
    for _ in range(2):
        before = work_saved(folder)
        slurm.wait(number, lambda before=before: work_saved(folder) > before)
    assert (slurm.field(number, "JobState"), slurm.field(number, "Restarts")) == ("RUNNING", "0")
    assert slurm.field(number, "NodeList") == "one"
    slurm.run("scancel", number)
    assert slurm.ends(number) == "CANCELLED" and "The run is saved" in slurm.output(number)


def test_workers_keep_to_the_jobs_memory(slurm):
    job = domino_job(slurm.shared / "job.yaml", 14, 14)
    number = slurm.submit(job, slurm.shared / "run", "--cpus-per-task=2", "--mem=2500")
    slurm.wait(number, lambda: all(map(cores_of_ray, slurm.hosts)))
    assert list(map(cores_of_ray, slurm.hosts)) == [{"1"}] * 2 and "uses 1 of its 2 cores" in slurm.output(number)


def test_a_count_is_exact_through_a_time_limit_and_a_requeue(slurm):
    """Each step waits for the one before, and not for the clock: on a busy machine, Ray can take a minute to start."""
    folder, job = slurm.shared / "run", slurm.shared / "job.yaml"
    plan = {"pieces": ["11"], "engines": ["dfs"]}
    # The counts that never end keep the first two jobs busy, and slow down the 8x8 count that the test checks.
    endless = [f"rect {height}x{width} count" for height in range(14, 30, 2) for width in range(height, height + 8)]
    job.write_text(json.dumps(plan | {"questions": ["rect 8x8 count", *endless]}))

    # A job with a time limit under 5 minutes ignores the warning signal, so the time limit itself stops it. Meanwhile
    # another job runs on the same two nodes.
    first = slurm.submit(job, folder, "--time=4:00")
    beside = slurm.submit(domino_job(slurm.shared / "small.yaml", 6, 6), slurm.shared / "beside")
    slurm.wait(first, lambda: work_saved(folder))
    slurm.run("scancel", "--batch", "--signal=USR1", first)
    slurm.run("scontrol", "update", f"JobId={first}", "EndTime=now+2")
    assert slurm.ends(beside) == "COMPLETED", slurm.output(beside)
    assert counts(slurm.shared / "beside") == [6728]
    assert (slurm.ends(first), slurm.field(first, "Restarts")) == ("TIMEOUT", "0"), slurm.output(first)
    assert "The run is saved" in slurm.output(first)

    before, second = work_saved(folder), slurm.submit(job, folder)
    slurm.wait(second, lambda: slurm.output(second).count("has joined") == 2 and work_saved(folder) > before)
    assert "resuming" in slurm.output(second) and not counts(folder)
    job.write_text(json.dumps(plan | {"questions": ["rect 8x8 count"]}))
    slurm.run("scancel", "--batch", "--signal=USR1", second)
    slurm.wait(second, lambda: slurm.field(second, "JobState") == "PENDING")
    assert "The run is saved" in slurm.output(second)
    # Slurm would wait two minutes before it restarts the job, so move the start forward. Keep a few seconds of delay,
    # since Slurm refuses a start in the same second in which it revoked the job's credential.
    slurm.run("scontrol", "update", f"JobId={second}", "StartTime=now+5")

    assert slurm.ends(second) == "COMPLETED", slurm.output(second)
    assert slurm.field(second, "Restarts") == "1"
    assert counts(folder) == [12_988_816]
    until(lambda: not any(host.processes("raylet") or host.processes("gcs_server") for host in slurm.hosts))
