"""Runs extreme command lines, and checks that each one keeps reading the clock.

    python -m tests.support.overrun SEED...

Each command has a process of its own, with 2 GiB of address space. The clock of that process is its own CPU time. If a
command goes too long without reading the clock, it prints a traceback and dies. The script prints a line of JSON for
each command. OVERRUN_FOR sets the seconds that each command gets, and OVERRUN_STEP sets the most seconds that may pass
between two readings of the clock.
"""

import faulthandler
import json
import os
import resource
import signal
import sys
import tempfile
import time
import traceback

from benchmarks.extremes import MEMORY, brief, lines
from holey_dist.cli.main import main
from holey_dist.engines.table import warm_up

SECONDS = float(os.environ.get("OVERRUN_FOR", 0.3))
LONGEST_STEP = float(os.environ.get("OVERRUN_STEP", 4))  # seconds of CPU, with room for a slow machine


def clock():
    signal.setitimer(signal.ITIMER_PROF, LONGEST_STEP)
    return time.process_time()


def run_here(line, log):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(log.fileno(), 2)
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (int(SECONDS + 3 * LONGEST_STEP),) * 2)
    faulthandler.register(signal.SIGPROF, chain=True)
    time.monotonic = clock
    clock()
    return main([*line, "--for", f"{SECONDS}s"])


def run(line):
    with tempfile.TemporaryFile("w+") as log:
        if not (child := os.fork()):
            try:
                os._exit(run_here(line, log))
            except BaseException:
                traceback.print_exc()
                os._exit(99)
        _, status, usage = os.wait4(child, 0)
        log.seek(0)
        code, seconds = os.waitstatus_to_exitcode(status), round(usage.ru_utime + usage.ru_stime, 2)
        return {"line": brief(line), "code": code, "seconds": seconds, "MiB": usage.ru_maxrss >> 10, "said": log.read()}


if __name__ == "__main__":
    warm_up()
    for seed in sys.argv[1:]:
        for line in lines(int(seed)):
            print(json.dumps({"seed": seed} | run(line)), flush=True)
