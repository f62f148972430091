"""The process that talks to Ray for a pool. It lives exactly as long as its connection to the driver is open.

The driver first sends (folder, workers, address). All later messages are tuples that begin with their kind.

    From the driver
    ("task", ticket, pickled call, given, keeps)    run a call; `Executor.submit` explains `given` and `keeps`
    ("keep", ticket, value)                         hold a value for later calls
    ("release", ticket)                             drop such a value
    ("recall", ticket, parts)                       ask for a task back; `Executor.recall` explains that
    ("more",)                                       more workers would have work

    To the driver
    ("ready",)                                      tasks may be sent
    ("slots", number)                               the number of workers has changed
    ("notice", text)                                the user should be told this
    ("done", ticket, pickled result)                a task has ended
    ("lost", ticket, reason)                        a task's worker has died or cannot be reached
    ("missed", ticket)                              a task has not begun: its values have gone, or it was recalled
    ("failed", cause)                               the run cannot go on
"""

import logging
import os
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any

import psutil

from holey_dist.campaign.cluster import session
from holey_dist.campaign.cluster.staffing import embedded_size
from holey_dist.platforms import explained


def main() -> None:
    connection = Connection(int(sys.argv[1]))
    os.set_inheritable(connection.fileno(), False)
    session.adopt_orphans()
    folder, workers, address = connection.recv()
    inbox: SimpleQueue[tuple[Any, ...]] = SimpleQueue()
    outbox: SimpleQueue[tuple[Any, ...]] = SimpleQueue()
    Thread(target=_read, args=(connection, inbox, folder), daemon=True).start()
    Thread(target=_write, args=(connection, outbox), daemon=True).start()
    try:
        if address is None:
            workers = _embed(folder, workers, outbox)
        else:
            _join(address)
        from holey_dist.campaign.cluster.dispatcher import Dispatcher

        Dispatcher(inbox, outbox.put, workers, embedded=address is None).serve()
    except Exception as error:
        ray = "the embedded Ray" if address is None else f"the Ray cluster at {address}"
        cause = explained(error) or " ".join(str(error).split())[:600] or repr(error)
        outbox.put(("failed", f"cannot use {ray}: {cause}"))
    Event().wait()  # until the driver closes the connection, and `_read` ends this process


def _embed(folder: str, workers: int | None, outbox: SimpleQueue[tuple[Any, ...]]) -> int:
    """Start a private Ray, and return the number of workers for it."""
    import ray

    size = embedded_size(workers)
    if size.notice:
        outbox.put(("notice", size.notice))
    ray.init(
        address="local",  # never an instance that is running already
        num_cpus=size.workers,
        num_gpus=0,
        object_store_memory=size.store_bytes,
        include_dashboard=False,
        log_to_driver=False,
        logging_level=logging.ERROR,
        _temp_dir=folder,
    )
    return size.workers


def _join(address: str) -> None:
    # Ray needs a node on this machine. Without one it would search for a minute, and then fail without saying why.
    if not any(process.info["name"] == "raylet" for process in psutil.process_iter(["name"])):
        raise ConnectionError("this machine is not a node of it; run on its head, or use `ray job submit`")
    import ray

    ray.init(address=address, log_to_driver=False, logging_level=logging.ERROR)


def _read(connection: Connection, inbox: SimpleQueue[tuple[Any, ...]], folder: str) -> None:
    """Pass on the driver's messages. When the connection closes, even because the driver was killed, end all of Ray."""
    try:
        while True:
            inbox.put(connection.recv())
    finally:
        session.end(os.getpid(), folder)
        os.killpg(0, signal.SIGKILL)


def _write(connection: Connection, outbox: SimpleQueue[tuple[Any, ...]]) -> None:
    """This has a thread of its own, so that workers still get tasks while the driver is too busy to listen."""
    with suppress(OSError):
        while True:
            connection.send(outbox.get())


if __name__ == "__main__":
    main()
