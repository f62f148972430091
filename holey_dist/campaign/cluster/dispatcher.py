"""Keep the workers of a run on a Ray cluster, and hand each task to the first worker that is idle.

Each worker is a Ray actor that holds one core. A new worker first introduces itself, which shows whether its node has
the right code, and only then gets tasks. Once a second the dispatcher takes a census of the nodes. It then drops the
workers of dead nodes, and starts as many new ones as `staffing.py` allows.
"""

import time
from collections import Counter, deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, NamedTuple

import ray
import ray.cloudpickle
from ray._private.state import available_resources_per_node
from ray.exceptions import ActorUnschedulableError, OutOfMemoryError, RayError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from holey_dist import version
from holey_dist.campaign.cluster import worker
from holey_dist.campaign.cluster.staffing import Situation, plan_hiring
from holey_dist.engines.recall import WHOLE

CENSUS_SECONDS = 1.0
QUIET_SECONDS = 5.0  # how long a run may be without workers before the user is told
HEAD_SECONDS = 60.0  # how long the head may be silent before the run gives up
SPARE_WORK_SECONDS = 30.0  # how long a request of the driver for more workers stays in force
MAX_FAILED_STARTS = 10  # how many workers in a row may die before they have introduced themselves


@dataclass(eq=False)
class WorkerHandle:
    """One worker, as the dispatcher knows it."""

    actor: Any
    node: str | None  # None while a worker that may start anywhere has not introduced itself
    node_name: str = ""
    ticket: int | None = None  # the ticket of the task that it is running
    kept: Any = None  # the reference to the value that its task leaves in Ray's object store


class QueuedTask(NamedTuple):
    ticket: int
    call: bytes
    given: list[Any]  # references to the kept values that the call receives
    keeps: bool


class Dispatcher:
    """All work happens in the thread that calls `serve`. Other threads only put events into the inbox.

    `ray_process.py` lists the messages that come from the driver, and those that `tell` sends to the driver.
    """

    def __init__(
        self,
        inbox: SimpleQueue[tuple[Any, ...]],
        tell: Callable[[tuple[Any, ...]], None],
        limit: int | None,
        embedded: bool,
    ) -> None:
        ray.cloudpickle.register_pickle_by_value(worker)
        threads: dict[str, Any] = {"concurrency_groups": {worker.LISTENER: 1}}
        self._actor_class: Any = ray.remote(**threads)(worker.Worker)
        self._inbox = inbox
        self._tell = tell
        self._limit = limit
        self._embedded = embedded
        self._code = version.fingerprint()
        self._starting: list[WorkerHandle] = []  # the workers that have not introduced themselves, the oldest first
        self._working: set[WorkerHandle] = set()
        self._working_on: Counter[str | None] = Counter()  # the number of ready workers on each node
        self._idle: list[WorkerHandle] = []  # the ready workers that have no task
        self._queue: deque[QueuedTask] = deque()
        self._kept: dict[int, Any] = {}  # references to kept values, by ticket. The values never come here
        self._node_names: dict[str, str] = {}  # of the nodes in use, by id
        self._refused_nodes: set[str] = set()
        self._failed_starts = 0
        self._ready = False
        self._last_explanation = ""  # the last reason given to the user for having no workers
        self._starting_since = time.monotonic()
        self._silent_seconds = 0.0  # since the head last answered a census
        self._spare_work_until = 0.0

    def serve(self) -> None:
        Thread(target=self._take_censuses, daemon=True).start()
        while True:
            if not self._ready and (not self._embedded or len(self._working) == self._limit):
                self._ready = True
                self._tell(("ready",))
            match self._next_event():
                case ("task", ticket, call, given, keeps):
                    self._queue.append(QueuedTask(ticket, call, [self._kept[one] for one in given], keeps))
                case ("keep", ticket, value):
                    self._kept[ticket] = ray.put(value)
                case ("release", ticket):
                    self._kept.pop(ticket, None)
                case ("recall", ticket, parts):
                    self._recall(ticket, parts)
                case ("more",):
                    self._spare_work_until = time.monotonic() + SPARE_WORK_SECONDS
                case ("census", nodes, available):
                    self._review(nodes, available)
                case ("reply", handle, reply) if handle in self._working:  # a dismissed worker's reply is ignored
                    self._collect(handle, reply)
                case ("reply", handle, reply) if handle in self._starting:
                    self._admit(handle, reply)
            while self._queue and self._idle:
                self._assign(self._queue.popleft(), self._idle.pop())

    def _next_event(self) -> tuple[Any, ...]:
        """Wait for the next event, and raise `ConnectionError` if the head has been silent for too long.

        The silence is measured by counting waits, and not by the clock, so a machine that was suspended carries on.
        """
        while self._silent_seconds < HEAD_SECONDS:
            with suppress(Empty):
                return self._inbox.get(timeout=CENSUS_SECONDS)
            self._silent_seconds += CENSUS_SECONDS
        raise ConnectionError(f"its head has not answered for {HEAD_SECONDS:g} s")

    def _await(self, handle: WorkerHandle, reference: Any) -> None:
        reference.future().add_done_callback(lambda reply: self._inbox.put(("reply", handle, reply)))

    # Tasks.

    def _assign(self, task: QueuedTask, handle: WorkerHandle) -> None:
        # Ray fails a call if an argument is a lost value. Inside a list, the references reach the worker as they are.
        reply, kept = handle.actor.perform.remote(task.ticket, task.call, task.given, self._working_on[handle.node])
        handle.ticket = task.ticket
        handle.kept = kept if task.keeps else None
        self._await(handle, reply)

    def _recall(self, ticket: int, parts: int) -> None:
        for handle in self._working:
            if handle.ticket == ticket:
                handle.actor.recall.remote(ticket, parts)
                return
        if parts == WHOLE and any(task.ticket == ticket for task in self._queue):
            self._queue = deque(task for task in self._queue if task.ticket != ticket)
            self._tell(("missed", ticket))

    def _collect(self, handle: WorkerHandle, reply: Future[Any]) -> None:
        place = "" if self._embedded else f" on {handle.node_name}"
        if error := reply.exception():
            fate = "ran out of memory" if isinstance(error, OutOfMemoryError) else "died or cannot be reached"
            self._dismiss(handle, f"a worker{place} {fate}")
            return
        kind, value = reply.result()
        if kind == "lost":
            self._dismiss(handle, f"a worker{place} {value}")
            return
        assert handle.ticket is not None
        if kind == "failed":
            self._tell(("failed", f"a task failed{place}: {value}"))
        elif kind == "missed":
            self._tell(("missed", handle.ticket))
        else:
            if handle.kept is not None:
                self._kept[handle.ticket] = handle.kept
            self._tell(("done", handle.ticket, value))
        handle.ticket = None
        handle.kept = None
        self._idle.append(handle)

    # Nodes and workers.

    def _take_censuses(self) -> None:
        """This has a thread of its own, because Ray's calls block while the head is out of reach."""
        while True:
            with suppress(RayError):
                self._inbox.put(("census", ray.nodes(), available_resources_per_node()))
            time.sleep(CENSUS_SECONDS)

    def _review(self, nodes: list[dict[str, Any]], available: dict[str, dict[str, float]]) -> None:
        self._silent_seconds = 0.0
        for node in nodes:
            if not node["Alive"] and node["NodeID"] in self._node_names:
                self._drop_node(node["NodeID"])
        if self._embedded:
            assert self._limit is not None
            for _ in range(self._limit - len(self._working) - len(self._starting)):
                self._hire()
            return
        usable = [node for node in nodes if node["Alive"] and node["NodeID"] not in self._refused_nodes]
        free_cores = {node["NodeID"]: int(available.get(node["NodeID"], {}).get("CPU", 0)) for node in usable}
        self._staff_cluster(Counter(free_cores))
        self._explain_lack_of_workers(has_cores=any(node["Resources"].get("CPU", 0) >= 1 for node in usable))

    def _drop_node(self, node: str) -> None:
        """Dismiss the workers of a dead node. The head knows of it minutes before a call to the node would fail."""
        if self._embedded:
            raise ConnectionError("its node has died")
        reason = f"the node {self._node_names.pop(node)} has left"
        self._tell(("notice", reason))
        for handle in [handle for handle in self._working if handle.node == node]:
            self._dismiss(handle, reason)

    def _staff_cluster(self, free_cores: Counter[str]) -> None:
        for handle in [handle for handle in self._starting if handle.node and handle.node not in free_cores]:
            self._dismiss(handle)  # its node has died or been refused
        waiting = [handle for handle in self._starting if handle.node is None]
        situation = Situation(
            free_cores=free_cores,
            starting=Counter(handle.node for handle in self._starting if handle.node),
            waiting=len(waiting),
            working=len(self._working),
            idle=len(self._idle),
            has_spare_work=time.monotonic() < self._spare_work_until,
            has_refused_a_node=bool(self._refused_nodes),
            limit=self._limit,
        )
        hiring = plan_hiring(situation)
        for handle in waiting[hiring.waiting :]:  # the newest are the least likely to have got a core
            self._dismiss(handle)
        for _ in range(hiring.waiting - len(waiting)):
            self._hire()
        for node in hiring.nodes:
            self._hire(node)

    def _hire(self, node: str | None = None) -> None:
        """Start a worker on a free core of a node. Without a node, the worker waits until some core is free.

        If another job has just taken the node's core, the worker fails at once. So the autoscaler never sees it wait.
        """
        placement = NodeAffinitySchedulingStrategy(node, soft=False, _fail_on_unavailable=True) if node else None
        options = self._actor_class.options(num_cpus=1, scheduling_strategy=placement, enable_task_events=False)
        handle = WorkerHandle(options.remote(), node)
        self._starting.append(handle)
        self._await(handle, handle.actor.introduce.remote(version.__version__, self._code, not self._embedded))

    def _admit(self, handle: WorkerHandle, reply: Future[Any]) -> None:
        if error := reply.exception():
            self._dismiss(handle)
            if not isinstance(error, ActorUnschedulableError):  # that error only means that its core was taken
                self._count_failed_start(error)
            return
        self._failed_starts = 0
        node, handle.node_name, objection = reply.result()
        if objection:
            if self._embedded:
                raise RuntimeError(f"holey was replaced during the run: {objection}")
            self._dismiss(handle)
            if node not in self._refused_nodes:
                self._refused_nodes.add(node)
                self._tell(("notice", f"the node {handle.node_name} is refused: {objection}"))
            return
        if node not in self._node_names and not self._embedded:
            self._tell(("notice", f"the node {handle.node_name} has joined"))
        handle.node = node
        self._node_names[node] = handle.node_name
        self._starting.remove(handle)
        self._working.add(handle)
        self._working_on[node] += 1
        self._idle.append(handle)
        self._tell(("slots", len(self._working)))

    def _count_failed_start(self, error: BaseException) -> None:
        self._failed_starts += 1
        if self._failed_starts == MAX_FAILED_STARTS:
            if self._embedded:
                raise RuntimeError(f"its workers die as they start: {error}")
            cause = " ".join(str(error).split())[:300]
            self._tell(("notice", f"workers die as they start; still trying: {cause}"))

    def _dismiss(self, handle: WorkerHandle, reason: str = "") -> None:
        """End a worker, and report its task as lost. A later census replaces the worker, if the run can use one."""
        if handle in self._working:
            self._working.remove(handle)
            self._working_on[handle.node] -= 1
            self._tell(("slots", len(self._working)))
            if handle.ticket is None:
                self._idle.remove(handle)
            else:
                self._tell(("lost", handle.ticket, reason))
        else:
            self._starting.remove(handle)
        Thread(target=ray.kill, args=(handle.actor,), daemon=True).start()  # the call waits for the head

    def _explain_lack_of_workers(self, has_cores: bool) -> None:
        """Tell the user why a run on a cluster has no workers, unless they have only just begun to start."""
        if self._working or not has_cores:
            self._starting_since = time.monotonic()
        if self._working:
            explanation = ""
        elif not has_cores:
            explanation = "no workers: the cluster has no core that this run can use; waiting for a node to join"
        elif time.monotonic() - self._starting_since >= QUIET_SECONDS:
            causes = "starting, compiling the engines or held by other jobs"
            explanation = f"no workers yet: the cluster's cores are {causes}"
        else:
            return
        if explanation and explanation != self._last_explanation:
            self._tell(("notice", explanation))
        self._last_explanation = explanation
