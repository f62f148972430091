"""The functions that an executor runs. A worker needs neither Parquet nor the planner, so this imports neither.

Each function takes the class of its engine, though it never uses it. Unpickling that argument makes a worker import the
engine's module, and so an engine from another package gets registered there too.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from holey_dist.engines import clock, table
from holey_dist.engines.engine import Engine
from holey_dist.engines.runner import Allowance, WarmSearches, run_task
from holey_dist.questions.subproblem import Inquiry, Subproblem


@dataclass
class Host:
    """What a process keeps from one task to the next."""

    warm: WarmSearches
    must_load_kernels: bool = False

    def begin(self) -> float:
        """The time at which a task begins. A worker first loads all kernels, so that no piece is charged for that."""
        if self.must_load_kernels:
            table.warm_up()
            self.must_load_kernels = False
        return clock.now()


# A worker keeps few searches, since each may take some hundred MiB and its next task may go to another worker.
WORKER = Host(WarmSearches(2), must_load_kernels=True)


class Result(NamedTuple):
    outcome: Any  # an `Outcome`, unless the kind of open question sends its own tasks
    seconds: float  # the time that the task took, without any wait in a queue
    memo_size: int = 0  # for an engine that shares: the bytes of the new memo, wherever it is kept


def search(
    inquiry: Inquiry, _engine: type[Engine], subproblem: Subproblem, allowance: Allowance, host: Host = WORKER
) -> Result:
    began = host.begin()
    outcome = run_task(table.engine_of(inquiry), inquiry.piece, inquiry.question, subproblem, allowance, (), host.warm)
    return Result(outcome, clock.now() - began)


def search_sharing(
    inquiry: Inquiry,
    _engine: type[Engine],
    subproblem: Subproblem,
    copy_to_driver: bool,
    allowance: Allowance,
    given: Sequence[bytes] = (),
    host: Host = WORKER,
) -> tuple[Result, bytes]:
    """A task of an engine that shares. The new memo is returned apart from the result, so that it can stay behind.

    The task starts from the subproblem's memo, or else from the first memo that is `given`. The other given memos come
    from its peers, and it learns from them.
    """
    began = host.begin()
    peers = list(given)
    if peers and not subproblem.memo:
        subproblem = replace(subproblem, memo=peers.pop(0))
    engine = table.engine_of(inquiry)
    outcome = run_task(engine, inquiry.piece, inquiry.question, subproblem, allowance, tuple(peers), host.warm)
    memo = outcome.learnt
    bare_parts = tuple(replace(part, memo=b"") for part in outcome.rest)
    outcome = replace(outcome, rest=bare_parts, learnt=memo if copy_to_driver else b"")
    return Result(outcome, clock.now() - began, len(memo)), memo
