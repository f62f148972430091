"""A long run under a disk budget: the largest size of its folder, and the driver's memory.

    python -m benchmarks.endurance FOLDER [--job unexplored] [--for 1h] [--disk 200MiB]

The folder is measured ten times a second. Each line has the peaks of one twentieth of the time.
"""

import argparse
import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from holey_dist.quantities import disk, duration

LINES = 20
ROW = "{:>8}{:>12}{:>12}{:>16}"


def size_of(folder: str) -> int:
    size = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(FileNotFoundError):
                size += os.stat(os.path.join(parent, name)).st_size
    return size


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder")
    parser.add_argument("--job", default="unexplored")
    parser.add_argument("--for", dest="time", default="1h")
    parser.add_argument("--disk", default="200MiB")
    args = parser.parse_args()
    command = [sys.executable, "-m", "holey_dist", "run", args.job, "--out", args.folder]
    driver = psutil.Popen([*command, "--for", args.time, "--disk", args.disk], stdout=subprocess.DEVNULL)
    began, largest = time.monotonic(), 0
    print(ROW.format("minute", "folder MiB", "driver MiB", "driver's CPU s"))
    while driver.poll() is None:
        folder = memory = 0
        seconds, until = 0.0, time.monotonic() + duration(args.time) / LINES
        while time.monotonic() < until and driver.poll() is None:
            folder, memory = max(folder, size_of(args.folder)), max(memory, driver.memory_info().rss)
            seconds = sum(driver.cpu_times()[:2])
            time.sleep(0.1)
        largest = max(largest, folder)
        print(
            ROW.format(round((time.monotonic() - began) / 60), folder >> 20, memory >> 20, round(seconds)), flush=True
        )
    within = largest <= disk(args.disk)
    print(f"The folder took at most {largest / 2**20:.1f} MiB, which is {'within' if within else 'PAST'} its budget.")
    return driver.returncode or not within


if __name__ == "__main__":
    sys.exit(main())
