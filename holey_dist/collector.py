"""Makes Python's garbage collector run less often while a large set of results is in memory."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# The growth in live objects that starts a collection. Python's default is 700, or 2,000 from 3.13 on. Reading results
# makes almost no cyclic garbage, so this number only has to bound the memory that such garbage could take.
ALLOCATIONS = 20_000_000


@contextmanager
def rare_collections() -> Iterator[None]:
    """Collect garbage only rarely within this block.

    Results are millions of small objects that all stay alive. At Python's default rate, searching them for cycles takes
    a quarter of the time of a report.
    """
    before = gc.get_threshold()
    gc.set_threshold(ALLOCATIONS if before[0] else 0)  # 0 means that the caller has turned collections off
    try:
        yield
    finally:
        gc.set_threshold(*before)
