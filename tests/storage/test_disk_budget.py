"""A run folder keeps to its disk budget at every moment, and drops nothing but memos to do so."""

import random
import shutil
from collections import Counter
from types import SimpleNamespace

import pytest

from holey_dist.campaign.job.config import load_config
from holey_dist.engines.table import inquiry_for
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem
from holey_dist.storage.ledger import room
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from tests.support.inline import Inline, facts_of, job, search

BUDGET = 2 << 20
INQUIRIES = [inquiry_for(Piece.named("1101"), Question("width", (width,)), "sweep") for width in range(1, 61)]


def size_of(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


@pytest.fixture
def sizes(tmp_path, monkeypatch):
    """A list that records the folder's size at each write, including the draft of the file that is being written."""
    sizes, write = [], Store.write

    def measured(store, name, data):
        sizes.append(size_of(tmp_path) + len(data))
        write(store, name, data)

    monkeypatch.setattr(Store, "write", measured)
    monkeypatch.setattr("os.fsync", lambda _: None)
    return sizes


def learn(ledger, inquiry, memo):
    """Store a memo: as the question's shared memo if the width is odd, and in a subproblem if it is even."""
    frontier = ledger.open(inquiry)
    if inquiry.question.size[0] % 2:
        frontier.memo = memo
    else:
        frontier.close(frontier.assign(), [Subproblem(memo=memo)])
    if ledger.full:
        ledger.commit()


def memos_in(folder):
    with Ledger(Store.of(str(folder)), 1 << 26) as ledger:
        assert {frontier.open for frontier in ledger.frontiers.values()} == {1}
        return {one: frontier.memo or frontier.assign().job.memo for one, frontier in ledger.frontiers.items()}


@pytest.mark.parametrize("seed", range(3))
def test_the_oldest_memos_go_and_the_folder_never_passes_its_budget(tmp_path, sizes, seed):
    chance, said, last = random.Random(seed), [], {}
    with Ledger(Store.of(str(tmp_path)), 1 << 26, said.append, BUDGET) as ledger:
        for inquiry in [*INQUIRIES, *chance.choices(INQUIRIES, k=150)]:
            last.pop(inquiry, None)
            last[inquiry] = chance.randbytes(chance.randrange(5_000, 100_000))
            learn(ledger, inquiry, last[inquiry])
        ledger.commit()
    assert BUDGET / 2 < max(sizes) <= BUDGET
    stored = memos_in(tmp_path)
    kept = [stored[inquiry] == memo for inquiry, memo in last.items()]
    assert kept == sorted(kept) and sum(kept) >= 10 and Counter(stored.values())[b""] == kept.count(False) > 0
    assert said == ["dropping the oldest memos, which costs only time, to keep within the budget of 2 MiB (--disk)"]


def test_a_folder_shrinks_to_a_new_budget(tmp_path, sizes):
    chance = random.Random(0)
    with Ledger(Store.of(str(tmp_path)), 1 << 22) as ledger:
        for inquiry in INQUIRIES:
            learn(ledger, inquiry, chance.randbytes(100_000))
        ledger.commit()
    assert size_of(tmp_path) > 2 * BUDGET
    with Ledger(Store.of(str(tmp_path)), 1 << 22, disk=BUDGET) as ledger:
        ledger.commit()
        ledger.commit()
    assert size_of(tmp_path) <= BUDGET and len(memos_in(tmp_path)) == len(INQUIRIES)


def test_open_work_that_does_not_fit_stops_the_run_at_its_last_checkpoint(tmp_path, sizes):
    chance, committed = random.Random(0), 0
    with Ledger(Store.of(str(tmp_path)), 1 << 26, disk=BUDGET) as ledger, pytest.raises(Failure, match="larger --disk"):
        while True:
            frontier = ledger.open(INQUIRIES[0])
            frontier.push([Subproblem(memo=chance.randbytes(100_000))])
            ledger.commit()
            committed = frontier.open
    with Ledger(Store.of(str(tmp_path)), 1 << 26) as ledger:
        assert ledger.frontiers[INQUIRIES[0]].open == committed > 15 and max(sizes) <= BUDGET


def test_a_disk_that_fills_is_warned_of_and_bounds_the_memos(tmp_path, sizes, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=BUDGET - size_of(tmp_path)))
    chance, said = random.Random(0), []
    with Ledger(Store.of(str(tmp_path)), 1 << 20, said.append) as ledger:
        for inquiry in INQUIRIES:
            learn(ledger, inquiry, chance.randbytes(100_000))
    assert max(sizes) <= BUDGET
    assert "is filling up: 2 MiB is free" in said[0] and "that the disk has room for" in said[1] and len(said) == 2


def test_a_sweep_waits_for_room_and_then_ends(outgrown, tmp_path, monkeypatch, capsys):
    config = job(["111/110/010"], "width 9", engine="sweep", memory=1 << 14)
    with monkeypatch.context() as patch:
        patch.setattr(room, "GROWTH_SHARE", 1e-4)
        waiting = search(tmp_path, config, Inline(), disk=BUDGET)
    assert not facts_of(waiting, "width 9") and not waiting.planner.finished()
    assert "sweeps wait" in capsys.readouterr().err
    assert facts_of(search(tmp_path, config, Inline(), disk=BUDGET), "width 9")[0].size == (12, 9)


def test_a_budget_without_a_unit_is_refused(holey):
    assert "give a unit" in holey("run unexplored --disk 200", code=2)


def test_a_job_file_gives_a_budget(tmp_path):
    (tmp_path / "job.yaml").write_text("pieces: [L3]\ndisk: 200MiB")
    assert load_config(str(tmp_path / "job.yaml")).disk == 200 << 20
