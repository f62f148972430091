"""Refusing what cannot fit in memory before any of it is built."""

import resource

from holey_dist.errors import TooLarge
from holey_dist.quantities import in_bytes

_SMALL = 32 << 20


class NoRoom(TooLarge):
    """The search needs more memory than this process can have. Its question stays open."""


def require(size: float, what: str) -> None:
    """Raise `NoRoom` unless about so many more bytes can be had."""
    if size > _SMALL and size > (free := _free()):
        raise NoRoom(f"{what} needs about {in_bytes(size)} of memory, and {in_bytes(free)} is free")


def _free() -> int:
    import psutil

    cap, _ = resource.getrlimit(resource.RLIMIT_AS)  # as `ulimit -v` sets it
    free = psutil.virtual_memory().available
    return free if cap == resource.RLIM_INFINITY else max(0, min(free, cap - psutil.Process().memory_info().vms))
