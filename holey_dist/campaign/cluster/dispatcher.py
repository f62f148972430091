"""Keep one worker on each usable core of a Ray cluster, and hand each task to the first that is free."""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

import ray
import ray.cloudpickle
from ray.exceptions import OutOfMemoryError, RayError

from holey_dist import version
from holey_dist.campaign.cluster import worker

CENSUS_SECONDS = 1.0
QUIET_SECONDS = 5.0  # without workers, before the user is told
HEAD_SECONDS = 60.0  # without a word from the head, before the run gives up
HUNGER_SECONDS = 30.0  # for which more cores are asked, after the driver last had use for them
MOST_PENDING = 256  # cores asked for beyond those that exist
MAX_FALSE_STARTS = 10  # workers in a row that die before they have said a word


@dataclass(eq=False)
class Member:
    actor: Any
    node: str | None = None  # None until it has introduced itself
    name: str = ""
    ticket: int | None = None
    kept: Any = None  # the reference to what its task leaves in the object store


class Dispatcher:
    """Everything happens in the thread of `serve`; other threads only put events into the inbox."""

    def __init__(
        self,
        inbox: SimpleQueue[tuple[Any, ...]],
        tell: Callable[[tuple[Any, ...]], None],
        limit: int | None,
        embedded: bool,
    ) -> None:
        ray.cloudpickle.register_pickle_by_value(worker)
        self._actor_class: Any = ray.remote(worker.Worker)
        self._inbox, self._tell, self._limit, self._embedded = inbox, tell, limit, embedded
        self._code = version.fingerprint()
        self._starting: dict[Member, None] = {}  # in order
        self._working: set[Member] = set()
        self._free: list[Member] = []
        self._queue: deque[tuple[int, bytes, list[Any], bool]] = deque()
        self._kept: dict[int, Any] = {}  # references by ticket. Their values never come to this process
        self._names: dict[str, str] = {}  # of the nodes in use
        self._refused: set[str] = set()
        self._false_starts = 0
        self._ready = False
        self._excuse = ""  # the last that was given for having no workers
        self._starting_since = time.monotonic()
        self._silence = self._hungry_until = 0.0

    def serve(self) -> None:
        Thread(target=self._count_nodes, daemon=True).start()
        while True:
            if not self._ready and (not self._embedded or len(self._working) == self._limit):
                self._ready = True
                self._tell(("ready",))
            match self._next_event():
                case ("task", ticket, call, given, keeps):
                    self._queue.append((ticket, call, [self._kept[one] for one in given], keeps))
                case ("keep", ticket, value):
                    self._kept[ticket] = ray.put(value)
                case ("release", ticket):
                    self._kept.pop(ticket, None)
                case ("more",):
                    self._hungry_until = time.monotonic() + HUNGER_SECONDS
                case ("census", nodes):
                    self._review(nodes)
                case ("reply", member, reply) if member in self._starting:
                    self._admit(member, reply)
                case ("reply", member, reply) if member in self._working:  # not one that was given up for lost
                    self._collect(member, reply)
            while self._queue and self._free:
                member = self._free.pop()
                member.ticket, call, given, keeps = self._queue.popleft()
                reply, kept = member.actor.perform.remote(call, given)  # in a list, a lost value fails no task
                member.kept = kept if keeps else None
                self._await(member, reply)

    def _next_event(self) -> tuple[Any, ...]:
        """Silence is counted in waits, not read from the clock, so a machine that was suspended carries on."""
        while self._silence < HEAD_SECONDS:
            with suppress(Empty):
                return self._inbox.get(timeout=CENSUS_SECONDS)
            self._silence += CENSUS_SECONDS
        raise ConnectionError(f"its head has not answered for {HEAD_SECONDS:g} s")

    def _count_nodes(self) -> None:
        """In a thread, because the call blocks while the head is out of reach."""
        while True:
            with suppress(RayError):
                self._inbox.put(("census", ray.nodes()))
            time.sleep(CENSUS_SECONDS)

    def _await(self, member: Member, reference: Any) -> None:
        reference.future().add_done_callback(lambda reply: self._inbox.put(("reply", member, reply)))

    def _review(self, nodes: list[dict[str, Any]]) -> None:
        self._silence = 0.0
        cores = {node["NodeID"]: int(node["Resources"].get("CPU", 0)) for node in nodes if node["Alive"]}
        # The head knows of a dead node minutes before a call over a silent link fails.
        for node in [node["NodeID"] for node in nodes if not node["Alive"] and node["NodeID"] in self._names]:
            name = self._names.pop(node)
            if self._embedded:
                raise ConnectionError("its node has died")
            self._tell(("notice", f"the node {name} has left"))
            for member in [member for member in self._working if member.node == node]:
                self._dismiss(member, f"the node {name} has left")
        usable = sum(number for node, number in cores.items() if node not in self._refused)
        target = usable + self._growth(usable)
        wanted = min(target, self._limit or target) - len(self._working)
        while len(self._starting) > max(wanted, 0):
            self._dismiss(next(reversed(self._starting)))  # the last is the least likely to have a core yet
        while len(self._starting) < wanted:
            self._hire()
        self._explain_idleness(usable)

    def _growth(self, usable: int) -> int:
        """Workers that wait for a core are what an autoscaler sees. Unlike `request_resources`, they go with the run.

        After a refusal none is asked for, since the autoscaler would only add more such nodes.
        """
        if self._embedded or self._refused or len(self._working) < usable:
            return 0
        return 1 if not usable else min(usable, MOST_PENDING) * (time.monotonic() < self._hungry_until)

    def _hire(self) -> None:
        """Ray picks the node, and holds the worker back for as long as other jobs have all the cores."""
        elsewhere = {"ray.io/node-id": f"!in({','.join(self._refused)})"} if self._refused else None
        options = self._actor_class.options(num_cpus=1, label_selector=elsewhere, enable_task_events=False)
        member = Member(options.remote())
        self._starting[member] = None
        self._await(member, member.actor.introduce.remote(version.__version__, self._code, not self._embedded))

    def _admit(self, member: Member, reply: Future[Any]) -> None:
        if error := reply.exception():
            self._dismiss(member)
            self._false_starts += 1
            if self._false_starts == MAX_FALSE_STARTS:
                if self._embedded:
                    raise RuntimeError(f"its workers die as they start: {error}")
                self._tell(("notice", f"workers die as they start; still trying: {' '.join(str(error).split())[:300]}"))
            return
        self._false_starts = 0
        node, member.name, objection = reply.result()
        if objection:
            if self._embedded:
                raise RuntimeError(f"holey was replaced during the run: {objection}")
            self._dismiss(member)
            if node not in self._refused:
                self._refused.add(node)
                self._tell(("notice", f"the node {member.name} is refused: {objection}"))
            return
        if node not in self._names and not self._embedded:
            self._tell(("notice", f"the node {member.name} has joined"))
        member.node, self._names[node] = node, member.name
        del self._starting[member]
        self._working.add(member)
        self._free.append(member)
        self._tell(("slots", len(self._working)))

    def _collect(self, member: Member, reply: Future[Any]) -> None:
        place = "" if self._embedded else f" on {member.name}"
        if error := reply.exception():
            fate = "ran out of memory" if isinstance(error, OutOfMemoryError) else "died or cannot be reached"
            self._dismiss(member, f"a worker{place} {fate}")
            return
        kind, value = reply.result()
        if kind == "lost":
            self._dismiss(member, f"a worker{place} {value}")
            return
        assert member.ticket is not None
        if kind == "failed":
            self._tell(("failed", f"a task failed{place}: {value}"))
        elif kind == "missed":
            self._tell(("missed", member.ticket))
        else:
            if member.kept is not None:
                self._kept[member.ticket] = member.kept
            self._tell(("done", member.ticket, value))
        member.ticket = member.kept = None
        self._free.append(member)

    def _dismiss(self, member: Member, reason: str = "") -> None:
        """The next census fills its place."""
        self._starting.pop(member, None)
        if member in self._working:
            self._working.remove(member)
            self._tell(("slots", len(self._working)))
            if member.ticket is None:
                self._free.remove(member)
            else:
                self._tell(("lost", member.ticket, reason))
        Thread(target=ray.kill, args=(member.actor,), daemon=True).start()  # the call waits for the head

    def _explain_idleness(self, usable: int) -> None:
        """A few seconds of starting need no excuse."""
        if self._working or not usable:
            self._starting_since = time.monotonic()
        if self._working or self._embedded:
            excuse = ""
        elif not usable:
            excuse = "no workers: the cluster has no core that this run can use; waiting for a node to join"
        elif time.monotonic() - self._starting_since >= QUIET_SECONDS:
            excuse = "no workers yet: the cluster's cores are starting, compiling the engines or held by other jobs"
        else:
            return
        if excuse and excuse != self._excuse:
            self._tell(("notice", excuse))
        self._excuse = excuse
