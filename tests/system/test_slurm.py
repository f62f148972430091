"""jobs/slurm.sbatch on a real Slurm of two nodes."""

import json
import os
import re
import secrets

import pytest

from tests.system.hosts import CHECKOUT, Network
from tests.watching import counts, until, work_saved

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
NodeName=one,two CPUs=2 RealMemory=8000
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
            host.environment["SLURM_CONF"] = str(self.shared / "slurm.conf")
            host.environment["PATH"] += ":/usr/sbin"
            os.makedirs(f"/proc/{host.pid}/root/run/munge")
            host.run("munged", "--force", f"--key-file={key}", "--log-file=/run/munged.log", "--seed-file=/run/seed")
        hosts[0].run("slurmctld", "-L", self.shared / "slurmctld.log")
        for host in hosts:
            host.run("slurmd", "-L", self.shared / f"slurmd-{host.name}.log")
        until(lambda: self.run("sinfo", "-h", "-t", "idle", "-o", "%D").strip() == "2")

    def run(self, *words):
        return self.hosts[0].run(*words)

    def submit(self, job, out, *options):
        script = CHECKOUT / "jobs/slurm.sbatch"
        return self.run("sbatch", "--parsable", "--cpus-per-task=1", *options, script, job, "--out", out).strip()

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


def test_a_count_is_exact_through_a_time_limit_and_a_requeue():
    with Network("one", "two") as hosts:
        slurm = Slurm(hosts)
        folder, job, small = (slurm.shared / name for name in ("run", "job.yaml", "small.yaml"))
        plan = {"pieces": ["11"], "engines": ["dfs"]}
        small.write_text(json.dumps(plan | {"questions": ["rect 6x6 count"]}))
        # The counts that never end keep the first two jobs busy, and slow the one that matters.
        endless = [f"rect {side}x{side} count" for side in range(16, 48, 2)]
        job.write_text(json.dumps(plan | {"questions": ["rect 8x9 count", *endless]}))

        # With no warning, the time limit itself stops the first job. Meanwhile a second shares both its nodes.
        first = slurm.submit(job, folder, "--time=1", "--signal=B:CONT@0")
        beside = slurm.submit(small, slurm.shared / "beside")
        assert slurm.ends(beside) == "COMPLETED", slurm.output(beside)
        assert counts(slurm.shared / "beside") == [6728]
        assert slurm.ends(first) == "TIMEOUT", slurm.output(first)

        second = slurm.submit(job, folder)
        slurm.wait(second, lambda: "2 workers" in slurm.output(second) and work_saved(folder))
        assert "resuming" in slurm.output(second) and not counts(folder)
        job.write_text(json.dumps(plan | {"questions": ["rect 8x9 count"]}))
        slurm.run("scancel", "--batch", "--signal=USR1", second)
        slurm.wait(second, lambda: slurm.field(second, "JobState") == "PENDING")
        assert "The run is saved" in slurm.output(second)
        # Slurm would wait two minutes. It refuses a start in the very second that it revoked the job's credential.
        slurm.run("scontrol", "update", f"JobId={second}", "StartTime=now+5")

        assert slurm.ends(second) == "COMPLETED", slurm.output(second)
        assert slurm.field(second, "Restarts") == "1"
        assert counts(folder) == [108_435_745]
        until(lambda: not any(host.processes("raylet") or host.processes("gcs_server") for host in hosts))
