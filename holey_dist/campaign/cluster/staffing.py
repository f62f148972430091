"""How many workers a run should have. A run takes only what it can use and may have.

On this machine, `holey_dist/resources.py` says what the run may have. On a cluster, the run may have the cores that no
other job holds. A cluster with an autoscaler also starts a node, which costs money, for any worker that waits for a
core. So a run keeps workers waiting only while it has work for them.
"""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from holey_dist import resources
from holey_dist.quantities import in_bytes

MOST_WAITING = 256  # the most workers that may wait for the cluster to grow
_MOST_PER_CORE = 4

_BYTES_FOR_DRIVER_AND_RAY = 1 << 30
_BYTES_PER_WORKER = 512 << 20  # a worker with its kernels loaded, and room for a modest search

# Ray's object store holds memos and large results. It takes memory only as it fills. What does not fit there goes to
# disk, after a wait of some seconds.
_STORE_BYTES = 2_000_000_000  # on macOS, Ray refuses more than 2 GiB
_LEAST_STORE_BYTES = 80 << 20  # Ray refuses less than 75 MiB


class EmbeddedSize(NamedTuple):
    workers: int
    store_bytes: int
    notice: str  # why there are fewer workers than the user would expect, or ""


def embedded_size(requested_workers: int | None) -> EmbeddedSize:
    """The size of a private Ray on this machine. Without a request, it has a worker for each core that it may use."""
    cores = resources.usable_cores()
    memory = resources.total_memory()
    if requested_workers:
        expected = requested_workers
        most = _MOST_PER_CORE * cores
        reason = f"the limit of {_MOST_PER_CORE} for each core of this machine"
    else:
        expected = cores
        most = max(1, (memory - _BYTES_FOR_DRIVER_AND_RAY) // _BYTES_PER_WORKER)
        reason = f"though there are {cores} cores, since this run may have only {in_bytes(memory)} of memory"
    workers = min(expected, most)
    notice = f"using {workers} worker{'s' if workers > 1 else ''}, {reason}" if workers < expected else ""
    store_bytes = min(_STORE_BYTES, resources.free_memory() // 8)
    return EmbeddedSize(workers, max(store_bytes, _LEAST_STORE_BYTES), notice)


@dataclass(frozen=True)
class Situation:
    """What a run knows of a cluster and of its own workers there."""

    free_cores: Counter[str]  # by node: the cores that no job holds, on the nodes that the run has not refused
    starting: Counter[str]  # by node: the workers that were sent to a free core there, and are not ready yet
    waiting: int  # the workers that were sent to wait for a core anywhere, and are not ready yet
    working: int  # the workers that are ready
    idle: int  # the ready workers that have no task
    has_spare_work: bool  # whether the driver has lately said that more workers would have work
    has_refused_a_node: bool
    limit: int | None  # the most workers that the user allows


class Hiring(NamedTuple):
    nodes: list[str]  # start a worker on each of these nodes; a node is listed once for each worker
    waiting: int  # the number of workers that should wait for a core from now on


def plan_hiring(now: Situation) -> Hiring:
    """Take the free cores first. Ask the cluster to grow only when there are none."""
    useful_waiting = _useful_waiting(now)
    waiting = min(now.waiting, useful_waiting)
    if now.idle and not now.has_spare_work:
        # Even a free core is left alone. If the run took it, another job might make the cluster grow for lack of it.
        return Hiring([], waiting)

    # Ray's count of free cores may not show the workers that are starting yet.
    nodes = list((now.free_cores - now.starting).elements())
    if not (nodes or now.starting or now.idle):
        waiting = useful_waiting
    if now.limit is not None:
        room = max(0, now.limit - now.working - now.starting.total())
        waiting = min(waiting, room)
        nodes = nodes[: room - waiting]
    return Hiring(nodes, waiting)


def _useful_waiting(now: Situation) -> int:
    """How many workers should wait for a core, which tells the autoscaler to add nodes.

    Ray's `request_resources` would do that too, but its request outlives the run, and waiting workers do not.
    """
    if now.has_refused_a_node:
        return 0  # the autoscaler would only add more nodes of the same kind
    if not now.working:
        return 1
    return min(now.working, MOST_WAITING) if now.has_spare_work else 0  # so the run at most doubles at each step
