"""End the processes of a pool, and no others: they are the members of the session that its Ray process leads."""

import ctypes
import os
import shutil
import signal
import sys
import time
from contextlib import suppress

import psutil

_PR_SET_CHILD_SUBREAPER = 36
_KILLING_SECONDS = 1.0  # how long `end` keeps trying to kill the processes of a session


def adopt_orphans() -> None:
    """Adopt the descendants whose parents die. In a container there may be no other process to reap them."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def end(leader: int | None, folder: str) -> None:
    """Kill every process of a session except this one, and remove its folder.

    Workers hold nothing that needs saving.
    """
    give_up = time.monotonic() + _KILLING_SECONDS
    while leader is not None:
        members = _members(leader)
        if not members or time.monotonic() >= give_up:
            break
        for member in members:
            with suppress(OSError):
                os.kill(member, signal.SIGKILL)
        time.sleep(0.005)
        if leader == os.getpid():
            _reap_children()
    shutil.rmtree(folder, ignore_errors=True)


def _reap_children() -> None:
    """Collect each child that has ended, so that it does not stay a zombie."""
    with suppress(ChildProcessError):
        while True:
            pid, _ = os.waitpid(-1, os.WNOHANG)
            if not pid:
                return


def _members(leader: int) -> list[int]:
    """The other processes of the session. Zombies are included only if we are the leader, which can reap them."""
    members = []
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            if pid in (0, os.getpid()) or os.getsid(pid) != leader:
                continue
            if leader == os.getpid() or psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                members.append(pid)
    return members
