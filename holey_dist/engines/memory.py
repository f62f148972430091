"""How much memory a search may take, and refusing what cannot fit before any of it is built."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from holey_dist.errors import TooLarge
from holey_dist.quantities import in_bytes

_SMALL = 32 << 20  # smaller requests are granted without the cost of asking the system
_USABLE = 0.75  # the fraction of the free memory that searches may plan with. The rest is for memos in transit

_workers_on_host: ContextVar[int] = ContextVar("workers_on_host", default=1)


class NoRoom(TooLarge):
    """The search needs more memory than this process can have. Its question stays open."""


def require(size: float, what: str) -> None:
    """Raise `NoRoom` unless this process can take about `size` more bytes. `what` names their use in the message."""
    if size <= _SMALL:
        return
    from holey_dist.resources import free_memory  # it loads psutil, which most searches never need

    free = free_memory()
    if size > free:
        raise NoRoom(f"{what} needs about {in_bytes(size)} of memory, and {in_bytes(free)} is free")


def share() -> int:
    """The bytes that a search may plan to take, even if every other worker on this host is about to take as much.

    This is for a search that can do with less memory by splitting. It takes about a millisecond.
    """
    from holey_dist.resources import free_memory

    return int(_USABLE * free_memory() / _workers_on_host.get())


@contextmanager
def shared_by(workers: int) -> Iterator[None]:
    """The enclosed code runs on one of so many workers of the same host."""
    token = _workers_on_host.set(workers)
    try:
        yield
    finally:
        _workers_on_host.reset(token)
