"""Whatever happens to a run folder, every fact in an intact file survives, and no answer comes out wrong."""

import errno
import json
import os
import random
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from holey_dist.campaign.run.unsaved import keeping_facts
from holey_dist.cli.main import main
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.storage.ledger import piles
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.reader import load
from holey_dist.storage.store import Store
from tests.support.inline import Inline, job, search
from tests.support.samples import fact, read_facts
from tests.support.watching import load_facts

DOMINO = Piece.named("11")
TILING = fact("11", "rect 2x2")
INQUIRIES = [Inquiry(DOMINO, Question("rect", (side, side), count=True), "dfs") for side in (4, 6, 8)]


def truncate(path, chance):
    os.truncate(path, chance.randrange(path.stat().st_size))


def alter(path, _chance):
    data = path.read_bytes()
    path.write_bytes(data[:40] + bytes([data[40] ^ 1]) + data[41:])


DAMAGE = {"removed": lambda path, _chance: path.unlink(), "truncated": truncate, "altered": alter}


def opened(folder, **options):
    return Ledger(Store.of(str(folder)), 1 << 26, **options)


def odd_area(number):
    return Fact(DOMINO, Question("rect", (1, 2 * number + 3)), False, "dfs")


def stored_files(folder):
    return sorted(path.relative_to(folder) for path in [*folder.rglob("*.parquet"), *folder.glob("*.json")])


def facts_in_files(folder, but=None):
    """The facts in all files except `but`. Each file is read directly, without regard to the manifests."""
    paths = [*folder.glob("facts/*.parquet"), *folder.glob("previous/facts/*.parquet")]
    return {one for path in paths if path != but for one in read_facts(path)}


def open_work(ledger):
    """For each question, its count so far and its subproblems. This uses up the ledger's frontiers."""
    return {
        inquiry: (frontier.count, sorted(frontier.assign().job.memo for _ in range(frontier.free)))
        for inquiry, frontier in ledger.frontiers.items()
    }


def write_history(folder, chance):
    """Write random checkpoints, and perhaps some facts after the last. Return the open work of each checkpoint."""
    history, stacks, counts = [], {}, {}
    with opened(folder) as ledger:
        ledger.name_pieces({DOMINO: frozenset([ANY])}, {})
        for _ in range(chance.randrange(3, 7)):
            for inquiry in chance.sample(INQUIRIES, 2):
                frontier, stack = ledger.open(inquiry), stacks.setdefault(inquiry, [b""])
                children = [chance.randbytes(4) for _ in range(chance.randrange(1, 4))]
                assignment = frontier.assign()
                frontier.close(assignment, [Subproblem(memo=memo) for memo in children])
                stack.remove(assignment.job.memo)
                stack += children
                frontier.count = counts[inquiry] = frontier.count + 1
            ledger.record([odd_area(len(ledger.facts))])
            ledger.commit()
            history.append({inquiry: (counts[inquiry], sorted(stack)) for inquiry, stack in stacks.items()})
        if chance.random() < 0.5:
            ledger.record([TILING])
            ledger.save_facts()
    return history


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("seed", range(4))
def test_damage_to_any_one_file_costs_no_other_fact(tmp_path, capsys, monkeypatch, seed, damage):
    monkeypatch.setattr(piles, "MAX_SMALL_FILES", 2)  # so that files are merged
    chance, original = random.Random(seed), tmp_path / "run"
    *_, previous, newest = write_history(original, chance)
    manifests = [json.loads(path.read_text()) for path in original.glob("*.json")]
    listed = {Path(name).name for manifest in manifests for name in manifest["files"]}
    for number, name in enumerate(stored_files(original)):
        folder = shutil.copytree(original, tmp_path / str(number))
        intact = facts_in_files(folder, but=folder / name)
        DAMAGE[damage](folder / name, chance)
        # Nothing can show that a file has been removed if no manifest has listed it yet.
        noticeable = damage != "removed" or name.suffix == ".json" or name.name in listed

        assert set(load_facts(folder)) == intact, name
        reported = capsys.readouterr().err
        # Loading the facts reads no subproblems, so an altered file may go unnoticed here.
        assert (name.name in reported) == noticeable or damage == "altered", name

        with opened(folder) as ledger:
            assert (name.name in capsys.readouterr().err) == noticeable, name
            assert set(ledger.facts) == intact and len(ledger.facts) == len(intact), name
            ledger.commit()
            ledger.commit()
        with opened(folder) as ledger:
            assert set(ledger.facts) == intact and not capsys.readouterr().err, name
            work = open_work(ledger)
        assert pq.read_table(folder / "facts").num_rows == len(intact)
        # Each question resumes exactly as one of the last two checkpoints left it, or its work is lost. Only damage to
        # a file of subproblems may lose a question's work.
        assert all(state in (newest.get(inquiry), previous.get(inquiry)) for inquiry, state in work.items()), name
        assert work in (newest, previous) or name.parts[0] == "frontier", name
        if "facts" in name.parts and damage != "removed":
            assert [path.name for path in folder.glob("damaged/facts/*")] == [name.name]


def test_counts_come_out_exact_after_damage_to_any_file(tmp_path):
    counts = {"rect 4x6 count": 18, "rect 6x6 count": 162}
    config, original, chance = job(["11/10"], *counts), tmp_path / "run", random.Random(0)
    search(original, job(["11/10"], "rect 4x6 count"), Inline(hurried=False))
    while not any(one.count for one in search(original, config, Inline(), turns=5).store.frontiers.values()):
        pass
    assert {name.parts[0] for name in stored_files(original)} >= {"facts", "frontier", "inquiries", "pieces"}
    for number, name in enumerate(stored_files(original)):
        folder = shutil.copytree(original, tmp_path / str(number))
        DAMAGE[chance.choice(list(DAMAGE))](folder / name, chance)
        search(folder, config, Inline(hurried=False))
        found = [(str(one.question), one.count) for one in load_facts(folder) if one.question.count]
        assert sorted(found) == sorted(counts.items()), name


@pytest.fixture
def folder(tmp_path):
    """A run folder with two checkpoints. The second adds a tiling and opens a second question."""
    with opened(tmp_path / "run") as ledger:
        ledger.name_pieces({DOMINO: frozenset([ANY])}, {})
        ledger.open(INQUIRIES[0])
        ledger.record([odd_area(0)])
        ledger.commit()
        ledger.open(INQUIRIES[1])
        ledger.record([TILING])
        ledger.commit()
    return tmp_path / "run"


def test_a_missing_table_of_inquiries_costs_no_fact(folder, capsys):
    newest = max(folder.glob("inquiries/*"))
    newest.unlink()
    assert main(["verify", str(folder)]) == 1 and main(["status", str(folder)]) == 0
    capsys.readouterr()
    with opened(folder) as ledger:
        assert list(ledger.frontiers) == INQUIRIES[:1]
        ledger.commit()
    said = capsys.readouterr().err
    assert f"{newest} is missing" in said and "falls back to the checkpoint before" in said
    assert facts_in_files(folder) == {odd_area(0), TILING} and main(["verify", str(folder)]) == 0


def test_only_the_question_whose_subproblems_are_lost_begins_again(folder, capsys):
    min(folder.glob("frontier/*")).unlink()
    with opened(folder) as ledger:
        assert list(ledger.frontiers) == INQUIRIES[1:2]
    assert "open questions that begin again from the start: 1" in capsys.readouterr().err


def test_a_lost_memo_costs_no_subproblem(folder, capsys):
    with opened(folder) as ledger:
        ledger.open(INQUIRIES[0]).memo = b"learnt"
        ledger.commit()
        ledger.commit()
    max(folder.glob("frontier/*")).unlink()
    with opened(folder) as ledger:
        frontier = ledger.frontiers[INQUIRIES[0]]
        assert (frontier.open, frontier.memo) == (1, b"")
    assert "open questions that lose their memos: 1" in capsys.readouterr().err


def test_a_folder_without_manifests_keeps_its_facts(folder, capsys):
    for manifest in folder.glob("*.json"):
        manifest.unlink()
    assert main(["status", str(folder)]) == 0 and "No checkpoint: 2 facts" in capsys.readouterr().out
    with opened(folder) as ledger:
        assert not ledger.frontiers and list(ledger.pieces) == [DOMINO]
        ledger.commit()
    assert "manifest.json is missing" in capsys.readouterr().err
    assert load_facts(folder) == [odd_area(0), TILING] and not capsys.readouterr().err


def test_a_manifest_of_another_program_is_not_replaced(tmp_path):
    (tmp_path / "manifest.json").write_text(text := '{"name": "my web page"}')
    with pytest.raises(Failure, match="manifest.json is damaged"):
        opened(tmp_path)
    assert (tmp_path / "manifest.json").read_text() == text


def test_a_whole_draft_of_facts_is_kept_and_a_torn_one_is_no_damage(folder, capsys):
    with opened(folder) as ledger:
        ledger.record([odd_area(1)])
        ledger.save_facts()
    newest = max(folder.glob("facts/*"))
    (folder / "facts/.000000099-0123abcd.parquet.partial").write_bytes(newest.read_bytes()[:100])
    newest.rename(newest.with_name(f".{newest.name}.partial"))
    with opened(folder) as ledger:
        ledger.commit()
    assert odd_area(1) in facts_in_files(folder) and not list(folder.rglob("*.partial"))
    assert not capsys.readouterr().err


@pytest.mark.parametrize("seed", range(3))
def test_a_slow_copy_of_a_live_run_is_read_and_resumed(tmp_path, capsys, seed):
    """The copy works as rsync does: it lists the files first, and skips any that have gone when their turn comes."""
    chance, live, copy = random.Random(seed), tmp_path / "live", tmp_path / "copy"
    write_history(live, chance)
    with opened(live) as ledger:
        ledger.commit()
        at_the_start = set(ledger.facts)
        for name in sorted(stored_files(live), key=lambda name: (len(name.parts), name)):
            if (live / name).exists():
                (copy / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(live / name, copy / name)
            if chance.random() < 0.7:
                frontier = ledger.open(chance.choice(INQUIRIES))
                frontier.close(frontier.assign(), [Subproblem(memo=chance.randbytes(4))])
                ledger.commit()
    assert set(load_facts(copy)) == at_the_start and "is missing" in capsys.readouterr().err
    search(copy, job(["11"], "rect 4x4 count"), Inline(hurried=False))
    assert [one.count for one in set(load_facts(copy)) - at_the_start if one.question.count] == [36]
    assert set(load_facts(copy)) > at_the_start


def fill_disk(monkeypatch, writes_left):
    """Let `writes_left` more files be written, and then fail every write as a full disk would."""
    allowed, replace = iter(range(writes_left)), os.replace

    def failing(*paths):
        if next(allowed, None) is None:
            raise OSError(errno.ENOSPC, "full")
        replace(*paths)

    monkeypatch.setattr(os, "replace", failing)


@pytest.mark.parametrize("writes_left", range(1, 5))
def test_a_tiling_is_kept_if_the_disk_fills_later_in_its_checkpoint(folder, monkeypatch, writes_left):
    tiling = fact("11", "rect 2x4")
    with opened(folder) as ledger, monkeypatch.context() as patch:
        ledger.open(INQUIRIES[2])
        ledger.record([tiling])
        fill_disk(patch, writes_left)
        with pytest.raises(Failure, match="No space left on device$"), keeping_facts(ledger):
            ledger.commit()
    assert tiling in load_facts(folder)
    for _ in range(3):
        with opened(folder) as ledger:
            ledger.commit()
    assert load_facts(folder).count(tiling) == 1 and pq.read_table(folder / "facts").num_rows == 3


def test_a_tiling_is_kept_if_the_open_work_passes_the_budget(folder):
    tiling, chance = fact("11", "rect 2x4"), random.Random(0)
    with opened(folder, disk=1 << 20) as ledger, pytest.raises(Failure, match="larger --disk"):
        ledger.open(INQUIRIES[0]).push([Subproblem(memo=chance.randbytes(1 << 20))])
        ledger.record([tiling])
        ledger.commit()
    with opened(folder, disk=1 << 20) as ledger:
        ledger.commit()
    assert tiling in facts_in_files(folder)


def test_a_tiling_is_kept_if_the_run_fails_before_its_checkpoint(folder):
    with opened(folder) as ledger, pytest.raises(ZeroDivisionError), keeping_facts(ledger):
        ledger.record([tiling := fact("11", "rect 2x4")])
        raise ZeroDivisionError
    assert tiling in load_facts(folder)


def test_a_run_prints_the_tiling_that_it_cannot_save(tmp_path, monkeypatch, capsys):
    record = Ledger.record

    def record_and_fill_disk(ledger, facts):
        record(ledger, facts := list(facts))
        if any(one.copies for one in facts):
            fill_disk(patch, 0)

    (tmp_path / "job.yaml").write_text("pieces: ['101101']\nquestions: [{rect: 7x12}]\nengines: [dfs]")
    with monkeypatch.context() as patch:
        patch.setattr(Ledger, "record", record_and_fill_disk)
        assert main(["run", str(tmp_path / "job.yaml"), "--out", str(tmp_path / "run"), "--workers", "1"]) == 1
    cause, _, certificates = capsys.readouterr().err.partition("give it as --known when you resume.\n")
    assert "No space left on device" in cause
    (tmp_path / "printed.jsonl").write_text(certificates)
    assert (7, 12) in {one.size for one in load_facts(tmp_path / "printed.jsonl")}


def test_a_folder_without_manifests_is_still_a_run_folder(tmp_path, capsys):
    folder = tmp_path / "run"
    write_history(folder, random.Random(0))
    for manifest in folder.glob("manifest*"):
        manifest.unlink()
    assert main(["verify", str(folder)]) == 1
    assert "manifest.json" in capsys.readouterr().err

    damaged = min(folder.glob("facts/*"))
    intact = facts_in_files(folder, but=damaged)
    os.truncate(damaged, 10)
    assert main(["report", str(folder)]) == 0
    assert damaged.name in capsys.readouterr().err
    assert set(load_facts(folder)) == intact


@pytest.mark.parametrize("command", ["verify", "report"])
def test_merged_files_of_facts_are_not_taken_for_a_run_without_manifests(tmp_path, capsys, monkeypatch, command):
    monkeypatch.setattr(piles, "MAX_SMALL_FILES", 2)
    folder = tmp_path / "run"
    with opened(folder) as ledger:
        for number in range(3):
            ledger.record([odd_area(number)])
            ledger.commit()
    assert list(folder.glob("previous/facts/*.parquet"))
    assert main([command, str(folder)]) == 0
    assert "manifest" not in capsys.readouterr().err


def test_a_damaged_file_that_was_set_aside_is_not_taken_for_a_run_without_manifests(tmp_path, capsys):
    folder = tmp_path / "run"
    write_history(folder, random.Random(0))
    os.truncate(min(folder.glob("facts/*")), 10)
    with opened(folder) as ledger:
        ledger.commit()
        ledger.record([odd_area(100)])
        ledger.commit()
    assert list(folder.glob("damaged/facts/*.parquet"))
    capsys.readouterr()
    assert main(["verify", str(folder)]) == 0
    assert "manifest" not in capsys.readouterr().err


def test_a_copy_of_facts_under_another_name_is_named_and_kept(tmp_path, capsys):
    folder = tmp_path / "run"
    write_history(folder, random.Random(0))
    facts, original = facts_in_files(folder), min(folder.glob("facts/*"))
    copy = original.rename(original.with_stem(f"{original.stem} (1)"))
    assert set(load(str(folder)).basis) == facts
    capsys.readouterr()
    with opened(folder) as ledger:
        ledger.commit()
    assert copy.name in capsys.readouterr().err
    assert copy.exists()
