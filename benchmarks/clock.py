"""CPU time of one search, in a process of its own: nothing stays warm from an earlier run, and it can be stopped."""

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
    """Not `time.process_time`: while a timer runs, Linux advances that only every few milliseconds."""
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
    """Call `prepare` off the clock, and then the search that it returns on it.

    A fork is quick to start, but its search pays up to 10 ms for copying the parent's pages, which no user's does.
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
    """The middle one of an odd number."""
    return sorted(timings, key=lambda timing: timing.seconds)[len(timings) // 2]
