"""A memo or a subproblem that is not in the cache is read without the rest of its file, and is still checked."""

import random

import pytest

from holey_dist.engines.table import inquiry_for
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem
from holey_dist.storage.ledger import ledger as ledger_module
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.parquet import Damaged
from holey_dist.storage.store import Store

MEMORY = 8 << 20  # this gives files of 256 KiB, and a cache of four files
INQUIRIES = [inquiry_for(Piece.named("11"), Question("rect", (2, side)), "dfs") for side in range(2, 402)]


def memo_of(number):
    chance = random.Random(number)
    return b"test" + chance.randbytes(chance.choice([10, 3000, 6000, 20_000]))


@pytest.fixture
def ledger(tmp_path, monkeypatch):
    """An open run folder with more memos than its cache can hold."""
    monkeypatch.setattr(ledger_module, "ROW_GROUP_WEIGHT", 16 << 10)
    with Ledger(Store.of(str(tmp_path)), MEMORY) as ledger:
        for number, inquiry in enumerate(INQUIRIES):
            ledger.open(inquiry).memo = memo_of(number)
        ledger.commit()
        yield ledger


def test_memos_are_read_without_their_files(ledger, monkeypatch):
    fetched, read = [], Store._read

    def counted(*args):
        data = read(*args)
        fetched.append(len(data))
        return data

    monkeypatch.setattr(Store, "_read", counted)
    for number in random.Random(1).sample(range(len(INQUIRIES)), len(INQUIRIES)):
        assert ledger.frontiers[INQUIRIES[number]].memo == memo_of(number)
    assert len(fetched) > 50
    assert max(fetched) < 24_000


def test_a_long_stack_comes_back_in_order_after_compaction_and_a_resume(tmp_path, monkeypatch):
    monkeypatch.setattr(ledger_module, "ROW_GROUP_WEIGHT", 16 << 10)
    jobs = [Subproblem(memo=memo_of(number)) for number in range(400)]
    with Ledger(Store.of(str(tmp_path)), MEMORY) as ledger:
        ledger.open(INQUIRIES[0], jobs[-1]).push(jobs[:-1])
        ledger.commit()
    with Ledger(Store.of(str(tmp_path)), MEMORY) as ledger:
        frontier = ledger.open(INQUIRIES[0])
        for _ in range(2):  # the first pass reads whole files, and the second reads parts of them
            assert frontier.piles()[0].read(3, 397)["memo"].to_pylist() == [job.memo for job in jobs[::-1][3:397]]
        for number, job in enumerate(jobs):
            assignment = frontier.assign()
            assert assignment.job == job
            frontier.close(assignment)
            if number % 50 == 0:
                ledger.commit()


@pytest.mark.parametrize("damage", ["checksum", "truncated", "missing"])
def test_damage_to_the_part_that_is_read_is_named(ledger, tmp_path, damage):
    frontier = ledger.frontiers[INQUIRIES[9]]
    path = tmp_path / frontier.memo_row.spans[0].source
    data = bytearray(path.read_bytes())
    if damage == "checksum":
        data[data.index(memo_of(9)[4:12])] ^= 1
    path.write_bytes(data[:100] if damage == "truncated" else data)
    if damage == "missing":
        path.unlink()
    with pytest.raises(Damaged, match=damage):
        _ = frontier.memo
