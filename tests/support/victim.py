"""Kills a driver at each step of its first few commits.

    python -m tests.support.victim FOLDER

For each step, a driver runs in its own copy of a run folder within FOLDER, and is killed just before that step.
"""

import os
import shutil
import signal
import sys
from itertools import count
from pathlib import Path

from holey_dist.campaign.loop import scheduler
from holey_dist.storage.ledger import piles
from holey_dist.storage.store import Store
from tests.support.inline import Inline, job, search

COUNTS = {"rect 4x3 count": 4, "rect 4x6 count": 18, "rect 6x6 count": 162}
JOB = job(["11/10"], *COUNTS)
KILLS = 45  # the steps of three commits
# A step is a call of one of these functions, which make all the changes to a run folder.
STEPS = [(os, "fsync"), (os, "replace"), (Store, "move"), (Store, "delete")]


def at_step(number, fault, patch=setattr):
    """Call `fault`, with the name of the step, just before the step that has this number.

    The driver is also made to commit at every turn and to merge files early, so that such steps come soon.
    """
    steps = count()

    def watched(function, name):
        def step(*arguments):
            if next(steps) == number:
                fault(name)
            return function(*arguments)

        return step

    patch(scheduler, "CHECKPOINT_SECONDS", 0)
    patch(piles, "MAX_SMALL_FILES", 1)
    for owner, name in STEPS:
        patch(owner, name, watched(getattr(owner, name), name))


def half_way(folder):
    """Prepare a run folder that has two files of facts to merge, and a count that has begun but not finished."""
    for question in list(COUNTS)[:2]:
        search(folder, job(["11/10"], question), Inline(hurried=False))
    while not any(frontier.count for frontier in search(folder, JOB, Inline(), turns=5).store.frontiers.values()):
        pass


def die(name):
    print(name, flush=True)
    os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    root = Path(sys.argv[1])
    half_way(root / "start")
    for number in range(KILLS):
        if not os.fork():
            shutil.copytree(root / "start", root / str(number))
            at_step(number, die)
            search(root / str(number), JOB, Inline(slots=1))
            os._exit(0)
        os.wait()
