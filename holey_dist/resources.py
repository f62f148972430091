"""How many cores and how much memory this process may have. The rest of holey asks here, and never asks the machine.

Slurm, Docker, Kubernetes and systemd confine a job with Linux's *control groups*, or cgroups. The usual calls, such as
`os.cpu_count` and `psutil.virtual_memory`, ignore cgroups and describe the whole machine. A job that trusts those calls
starts too many workers, or is killed for the memory that it takes.

A cgroup is a folder of small files. Cgroups nest, and the limit of every enclosing one applies too: Slurm puts the
limit on the job, and runs the process two or three folders further down. There are two versions, whose files have
different names, and one machine may use both.

`campaign/cluster/staffing.py` decides which cores of a shared Ray cluster a run takes.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import psutil

_THIS_PROCESS = Path("/proc/self")


class _MemoryFiles(NamedTuple):
    """The names that one version of cgroups uses."""

    limits: tuple[str, ...]
    usage: str
    reclaimable: tuple[str, ...]  # entries of `memory.stat`: caches that count as usage, but are dropped on demand


_MEMORY_FILES = (
    _MemoryFiles(("memory.limit_in_bytes",), "memory.usage_in_bytes", ("total_active_file", "total_inactive_file")),
    # In version 2, a process is killed above `memory.max`, and slowed almost to a halt above `memory.high`.
    _MemoryFiles(("memory.max", "memory.high"), "memory.current", ("active_file", "inactive_file", "slab_reclaimable")),
)


class _MemoryLimit(NamedTuple):
    total: int
    free: int


def usable_cores() -> int:
    """The number of cores that this process and its children can keep busy. It is at least 1."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min([cores, *_cpu_quotas()]))


def total_memory() -> int:
    """The bytes that this process and its children could have if nothing else were running."""
    return min([psutil.virtual_memory().total, *(limit.total for limit in _memory_limits())])


def free_memory() -> int:
    """The bytes that this process can still take."""
    free = [psutil.virtual_memory().available, *(limit.free for limit in _memory_limits())]
    with suppress(ModuleNotFoundError):  # Windows has neither this module nor this limit
        import resource

        address_space, _ = resource.getrlimit(resource.RLIMIT_AS)  # `ulimit -v` sets it
        if address_space != resource.RLIM_INFINITY:
            free.append(address_space - psutil.Process().memory_info().vms)
    return max(0, min(free))


def _cpu_quotas() -> Iterator[int]:
    """The whole cores that each cgroup allows. A quota is so many microseconds of CPU time in each period."""
    for cgroup in _cgroups("cpu"):
        version_1 = _read(cgroup / "cpu.cfs_quota_us").split() + _read(cgroup / "cpu.cfs_period_us").split()
        version_2 = _read(cgroup / "cpu.max").split()
        match version_1 or version_2:
            case [quota, period] if quota.isdigit():  # no quota is written as "-1" or "max"
                yield int(quota) // int(period)


def _memory_limits() -> Iterator[_MemoryLimit]:
    for cgroup in _cgroups("memory"):
        for files in _MEMORY_FILES:
            limits = [_read(cgroup / name) for name in files.limits]
            # Version 2 writes no limit as "max". Version 1 writes it as a number that is larger than any memory.
            numbers = [int(limit) for limit in limits if limit.isdigit()]
            if numbers:
                yield _MemoryLimit(total=min(numbers), free=min(numbers) - _memory_in_use(cgroup, files))


def _memory_in_use(cgroup: Path, files: _MemoryFiles) -> int:
    """The bytes that the cgroup uses, without its caches. A run that writes checkpoints soon fills it with caches."""
    entries = (line.split() for line in _read(cgroup / "memory.stat").splitlines())
    reclaimable = sum(int(size) for name, size in entries if name in files.reclaimable)
    return max(0, int(_read(cgroup / files.usage) or 0) - reclaimable)


def _cgroups(controller: str) -> Iterator[Path]:
    """The folders of this process's cgroup for "cpu" or "memory", and of each enclosing cgroup that it can see."""
    for line in _read(_THIS_PROCESS / "cgroup").splitlines():
        # A line reads "4:cpu,cpuacct:/slurm/job_7" in version 1, and "0::/slurm/job_7" in version 2.
        _, controllers, name = line.split(":", 2)
        if controllers and controller not in controllers.split(","):
            continue
        cgroup = PurePosixPath(name)
        for mounted_cgroup, mount_point in _mounts(controller if controllers else None):
            for enclosing in (cgroup, *cgroup.parents):
                if enclosing.is_relative_to(mounted_cgroup):  # a container may see only a part of the tree
                    yield mount_point / enclosing.relative_to(mounted_cgroup)


def _mounts(controller: str | None) -> Iterator[tuple[str, Path]]:
    """Which cgroup is mounted where, for a controller of version 1. With None, the same for version 2."""
    for line in _read(_THIS_PROCESS / "mountinfo").splitlines():
        # A line reads "40 36 0:36 /docker/1f3a /sys/fs/cgroup/memory rw,relatime - cgroup cgroup rw,memory".
        mount, _, file_system = (part.split() for part in line.partition(" - "))
        kind, options = file_system[0], file_system[-1].split(",")
        is_wanted = kind == "cgroup2" if controller is None else kind == "cgroup" and controller in options
        if is_wanted:
            yield mount[3], Path(mount[4])


def _read(path: Path) -> str:
    """The text of a file. It is empty if the file is missing, as all of these are outside Linux."""
    with suppress(OSError):
        return os.fsdecode(path.read_bytes()).strip()
    return ""
