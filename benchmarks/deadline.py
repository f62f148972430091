"""How long `holey solve --for 2s` really takes, on every kind of question, with pieces and sizes up to the limits.

    python -m benchmarks.deadline [--seeds 6]

Each command is a process of its own, with 2 GiB of address space. The exit code is 1 if one fails or takes over 4 s.
"""

import argparse
import resource
import subprocess
import sys
import time
from collections import Counter
from statistics import median

from benchmarks.extremes import MEMORY, brief, lines
from holey_dist.engines.table import warm_up

SECONDS, LONGEST = 2, 4.0
ROW = "{:>8}{:>8}  {:<11}{}"


def timed(line: list[str]) -> tuple[float, float, str]:
    """Run one command line. Returns its wall-clock seconds, its CPU seconds, and a word for how it ended."""
    command = [sys.executable, "-m", "holey_dist", *line, "--for", f"{SECONDS}s"]
    began, used = time.monotonic(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        command, capture_output=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    )
    ending = {0: "undecided" if b"undecided" in done.stdout else "answered", 2: "refused"}.get(
        done.returncode, "FAILED"
    )
    return time.monotonic() - began, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used, ending


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, default=6)
    args = parser.parse_args()
    warm_up()
    print(ROW.format("seconds", "of CPU", "ending", "command"))
    times, endings = [], Counter[str]()
    for line in (line for seed in range(args.seeds) for line in lines(seed)):
        seconds, cpu, ending = timed(line)
        print(ROW.format(f"{seconds:.2f}", f"{cpu:.2f}", ending, brief(line)), flush=True)
        times.append(seconds)
        endings[ending] += 1
    tally = ", ".join(f"{number} {ending}" for ending, number in endings.most_common())
    print(f"{tally}. The median is {median(times):.1f} s, and the longest {max(times):.1f} s.")
    return int(max(times) > LONGEST or "FAILED" in endings)


if __name__ == "__main__":
    sys.exit(main())
