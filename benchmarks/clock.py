"""Measures the CPU time of one search, in a process of its own.

A separate process keeps nothing warm from an earlier search, and can be stopped at a time limit.
"""

import multiprocessing
import resource
import signal
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection

from holey_dist.errors import Failure


@dataclass(frozen=True)
class Timing:
    """An answer and its CPU seconds. If the search was stopped, the answer is None and the seconds are its limit."""

    answer: int | None  # yes or no as a bool, a count, or a least height
    seconds: float


def cpu_seconds(who: int = resource.RUSAGE_SELF) -> float:
    """The CPU time used so far.

    `time.process_time` would be too coarse: while a timer runs, Linux advances it only every few milliseconds.
    """
    usage = resource.getrusage(who)
    return usage.ru_utime + usage.ru_stime


def _child(prepare: Callable[[], Callable[[], int]], limit: float, pipe: Connection) -> None:
    search = prepare()
    signal.setitimer(signal.ITIMER_PROF, limit)  # the signal ends the process, even inside compiled code
    began = cpu_seconds()
    answer = search()
    seconds = cpu_seconds() - began
    signal.setitimer(signal.ITIMER_PROF, 0)
    pipe.send(Timing(answer, seconds))


def measure(prepare: Callable[[], Callable[[], int]], limit: float, forked: bool = True) -> Timing:
    """Call `prepare`, which is not timed, and then time the search that it returns.

    A forked process is quick to start, but its search spends up to 10 ms on copying the parent's memory pages. A user's
    search has no such cost. `forked=False` avoids the cost by starting a new interpreter.
    """
    ours, theirs = multiprocessing.Pipe(duplex=False)
    context = multiprocessing.get_context("fork") if forked else multiprocessing.get_context("spawn")
    process = context.Process(target=_child, args=(prepare, limit, theirs), daemon=True)
    process.start()
    theirs.close()
    try:
        return ours.recv()
    except EOFError:
        process.join()
        if process.exitcode != -signal.SIGPROF:
            raise Failure(f"a timed search ended with exit code {process.exitcode}") from None
        return Timing(None, limit)
    finally:
        process.kill()
        process.join()


def median(timings: Sequence[Timing]) -> Timing:
    """The timing with the median seconds. The number of timings should be odd."""
    return sorted(timings, key=lambda timing: timing.seconds)[len(timings) // 2]
