"""Reading the limits of cgroups, from small copies of the files that Linux has under Slurm, Docker and Kubernetes."""

import os
import subprocess
import sys

import psutil
import pytest

from holey_dist import resources
from holey_dist.engines.memory import NoRoom, require

MIB = 1 << 20
NO_LIMIT = 9223372036854771712  # the value by which version 1 of cgroups says that there is no limit


@pytest.fixture
def confine(tmp_path, monkeypatch):
    """A function that fakes this process's cgroups, on a machine of 64 cores. Its `files` map paths to contents."""
    monkeypatch.setattr(resources, "_THIS_PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def write(membership, files, mounted="/"):
        mounts = [
            "22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw",
            f"30 22 0:26 {mounted} {tmp_path}/unified rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate",
            f"31 22 0:27 {mounted} {tmp_path}/memory rw,nosuid - cgroup cgroup rw,memory",
            f"32 22 0:28 {mounted} {tmp_path}/cpu rw,nosuid - cgroup cgroup rw,cpu,cpuacct",
        ]
        for name, content in (files | {"cgroup": membership, "mountinfo": "\n".join(mounts)}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")

    return write


def limits():
    return resources.usable_cores(), resources.total_memory() / MIB, resources.free_memory() / MIB


def test_the_limit_of_an_enclosing_cgroup_holds_and_cached_files_count_as_free(confine):
    statistics = {"anon": 40, "file": 150, "shmem": 20, "active_file": 30, "inactive_file": 100, "slab_reclaimable": 5}
    files = {
        "unified/job/memory.max": 200 * MIB,
        "unified/job/memory.high": "max",
        "unified/job/memory.current": 195 * MIB,
        "unified/job/memory.stat": "\n".join(f"{name} {size * MIB}" for name, size in statistics.items()),
        "unified/job/cpu.max": "350000 100000",
        "unified/job/step/task/memory.max": "max",
        "unified/job/step/task/cpu.max": "max 100000",
        "unified/neighbour/memory.max": MIB,
    }
    confine("0::/job/step/task", files)
    assert limits() == (3, 200, 140)
    require(140 * MIB, "its board")
    with pytest.raises(NoRoom, match="its board needs about 141 MiB of memory, and 140 MiB is free"):
        require(141 * MIB, "its board")


def test_neighbours_use_up_the_memory_of_an_enclosing_cgroup(confine):
    files = {
        "unified/pod/memory.max": 300 * MIB,
        "unified/pod/memory.current": 250 * MIB,
        "unified/pod/ours/memory.max": 200 * MIB,
        "unified/pod/ours/memory.high": 150 * MIB,
        "unified/pod/ours/memory.current": 10 * MIB,
    }
    confine("0::/pod/ours", files)
    assert limits() == (64, 150, 50)


@pytest.mark.parametrize(("mounted", "job"), [("/", "slurm/job"), ("/slurm/job", ".")])
def test_version_1_is_read_whether_the_whole_tree_is_mounted_or_only_a_part(confine, mounted, job):
    files = {
        f"memory/{job}/memory.limit_in_bytes": 200 * MIB,
        f"memory/{job}/memory.usage_in_bytes": 190 * MIB,
        f"memory/{job}/memory.stat": f"inactive_file 0\ntotal_inactive_file {90 * MIB}\ntotal_active_file {20 * MIB}",
        f"memory/{job}/step/memory.limit_in_bytes": NO_LIMIT,
        f"cpu/{job}/cpu.cfs_quota_us": 50000,
        f"cpu/{job}/cpu.cfs_period_us": 100000,
        f"cpu/{job}/step/cpu.cfs_quota_us": -1,
        f"cpu/{job}/step/cpu.cfs_period_us": 100000,
    }
    confine("5:cpuset:/\n4:memory:/slurm/job/step\n3:cpu,cpuacct:/slurm/job/step\n0::/", files, mounted)
    assert limits() == (1, 200, 120)


def test_a_container_that_is_over_its_limit_has_nothing_free(confine):
    confine("0::/", {"unified/memory.high": 100 * MIB, "unified/memory.current": 110 * MIB})
    assert limits() == (64, 100, 0)


@pytest.mark.usefixtures("confine")
def test_without_cgroups_the_machine_is_the_limit():
    assert (resources.usable_cores(), resources.total_memory()) == (64, psutil.virtual_memory().total)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has CPU affinity")
def test_cores_outside_the_affinity_are_not_counted():
    pin = f"import os; os.sched_setaffinity(0, [{min(os.sched_getaffinity(0))}])"
    code = f"{pin}; from holey_dist import resources; print(resources.usable_cores())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "1\n"
