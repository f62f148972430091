"""How many workers a run starts. `tests/system/test_running_cluster.py` tests its requests on a real Ray head."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from holey_dist import resources
from holey_dist.campaign.cluster.staffing import Situation, embedded_size, plan_hiring

MIB = 1 << 20


@pytest.mark.parametrize(
    ("cores", "memory", "requested", "workers", "store", "notice"),
    [
        (8, 16384, None, 8, 1907, ""),
        (64, 4096, None, 6, 512, "using 6 workers, though there are 64 cores, since this run may have only 4"),
        (2, 512, None, 1, 80, "using 1 worker, though"),
        (64, 2048, 64, 64, 256, ""),
        (2, 16384, 100, 8, 1907, "using 8 workers, the limit of 4 for each core"),
    ],
)
def test_an_embedded_ray_fits_its_cores_and_memory(monkeypatch, cores, memory, requested, workers, store, notice):
    monkeypatch.setattr(resources, "usable_cores", lambda: cores)
    monkeypatch.setattr(resources, "total_memory", lambda: memory * MIB)
    monkeypatch.setattr(resources, "free_memory", lambda: memory * MIB)
    size = embedded_size(requested)
    assert (size.workers, size.store_bytes // MIB) == (workers, store)
    assert size.notice.startswith(notice) and bool(size.notice) == bool(notice)


def hiring(free="", starting="", waiting=0, working=0, idle=0, spare_work=False, refused=False, limit=None):
    """Call `plan_hiring`. Each letter of `free` and `starting` stands for one core on the node with that name."""
    situation = Situation(Counter(free), Counter(starting), waiting, working, idle, spare_work, refused, limit)
    plan = plan_hiring(situation)
    return "".join(plan.nodes), plan.waiting


def test_a_run_takes_the_free_cores_before_it_asks_for_more():
    assert hiring(free="aab") == ("aab", 0)
    assert hiring(free="aab", starting="aa", working=4, spare_work=True) == ("b", 0)
    assert hiring(starting="b", working=4, spare_work=True) == ("", 0)
    assert hiring(working=4, spare_work=True) == ("", 4)


def test_a_run_without_workers_asks_for_one():
    assert hiring() == ("", 1)
    assert hiring(waiting=1, spare_work=True) == ("", 1)


def test_a_run_without_spare_work_asks_for_nothing():
    assert hiring(waiting=4, working=4) == ("", 0)
    assert hiring(free="aab", waiting=4, working=4, idle=1) == ("", 0)


def test_a_run_that_has_refused_a_node_takes_only_free_cores():
    assert hiring(waiting=1, refused=True) == ("", 0)
    assert hiring(free="b", waiting=1, refused=True, limit=1) == ("b", 0)


@given(st.text("ab", max_size=9), st.text("ab", max_size=3), st.integers(0, 5), st.integers(0, 5), st.integers(1, 5))
def test_a_run_keeps_to_its_limit(free, starting, waiting, working, room):
    limit = working + len(starting) + room
    nodes, waiting = hiring(free, starting, waiting, working, spare_work=True, limit=limit)
    assert len(nodes) + waiting <= room
    assert nodes or waiting or starting
