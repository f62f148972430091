"""The run folder, without a search: what is stored can be read back, whatever happens to the writer or the files."""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist.certificates.file import to_json
from holey_dist.cli.main import main
from holey_dist.engines.table import inquiry_for
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem
from holey_dist.storage.fact_table import from_table, to_table
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.ledger.rows import Batch
from holey_dist.storage.reader import load
from holey_dist.storage.store import Store
from tests.support.samples import read_facts, write_facts
from tests.support.watching import load_facts

DOMINO, TROMINO = Piece.named("11"), Piece.named("11/10")
TILING = Fact(DOMINO, Question.from_text("rect 1x2"), True, "dfs", (((0, 0), (0, 1)),), work=3, seconds=0.5)
INQUIRIES = [inquiry_for(DOMINO, Question("rect", (side, side), count=True), "dfs") for side in (4, 6, 8)]


def opened(folder, memory=1 << 30):
    return Ledger(Store.of(str(folder)), memory)


def odd_area(number):
    return Fact(DOMINO, Question("rect", (2 * (number // 100) + 1, 2 * (number % 100) + 1)), False, "dfs")


def drained(frontier):
    return [frontier.assign().job for _ in range(frontier.free)]


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_facts_survive_a_file(tmp_path):
    huge = Fact(DOMINO, Question.from_text("rect 256x256 count"), True, "sweep", count=7**9000)
    facts = [TILING, huge, Fact(TROMINO, Question.from_text("corner 3"), False, "plain", evidence='{"a": []}')]
    write_facts(facts, tmp_path / "facts.parquet")
    assert read_facts(tmp_path / "facts.parquet") == facts


def test_an_empty_answer_is_not_a_no():
    table = to_table([TILING])
    with pytest.raises(Failure, match="malformed"):
        from_table(table.set_column(2, "answer", pa.array([None], pa.bool_())))


def test_no_altered_byte_changes_a_published_fact(tmp_path):
    facts, path = [TILING, odd_area(5)], tmp_path / "facts.parquet"
    write_facts(facts, path)
    whole = path.read_bytes()
    for place in range(0, len(whole), 3):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        try:
            assert read_facts(path) == facts, place
        except (Failure, BadInput) as error:
            assert "facts.parquet" in str(error)


def test_a_folder_of_sources_merges_and_passes_over_reports(tmp_path):
    with opened(tmp_path / "runs" / "one") as ledger:
        ledger.name_pieces(dict.fromkeys([DOMINO, TROMINO], frozenset([ANY])), {TROMINO: "L"})
        ledger.record([odd_area(1)])
        ledger.commit()
    write_facts([odd_area(1), odd_area(2)], tmp_path / "facts.parquet")
    (tmp_path / "tiling.json").write_text(json.dumps(to_json(TILING)), encoding="utf-16")
    (tmp_path / "report.json").write_text('[{"piece": "11"}]')
    pq.write_table(pa.table({"piece": ["11"]}), tmp_path / "report.parquet")
    source = load(str(tmp_path))
    assert sorted(source.facts, key=repr) == sorted([TILING, odd_area(1), odd_area(2)], key=repr)
    assert (list(source.pieces), source.labels) == ([DOMINO, TROMINO], {TROMINO: "L"})
    for path in ("report.json", "report.parquet", "absent"):
        with pytest.raises(BadInput, match=path):
            load_facts(str(tmp_path / path))


copies = st.lists(st.lists(st.tuples(*[st.integers(-20, 300)] * 2), min_size=1, max_size=3).map(tuple), max_size=3)
memos = st.sampled_from([0, 1, 3000, 40000]).map(lambda size: random.Random(size).randbytes(size))
parts = st.sampled_from([None, Question.from_text("start 9x4")])
jobs = st.builds(Subproblem, copies.map(tuple), copies.map(tuple), parts, memos) | st.builds(
    Batch, st.integers(0, 9), st.integers(0, 1 << 40), memos
)
steps = st.tuples(
    st.sampled_from(["claim", "claim", "close", "close", "commit", "commit", "crash", "drop"]),
    st.sampled_from(INQUIRIES),
    st.lists(jobs, max_size=5),
)


@settings(max_examples=20)
@given(st.lists(steps, min_size=20, max_size=60), st.sampled_from([1, 1 << 30]))
def test_frontiers_are_stacks_that_a_crash_takes_back_to_the_last_commit(steps, memory):
    with tempfile.TemporaryDirectory() as folder:
        ledger, stacks, claims, saved = opened(folder, memory), {}, {}, {}
        for action, inquiry, rest in [*steps, ("crash", None, None)]:
            if action == "claim" and stacks.setdefault(inquiry, [Subproblem()]):
                claims.setdefault(inquiry, []).append(ledger.open(inquiry).assign())
                assert claims[inquiry][-1].job == stacks[inquiry].pop()
            elif action == "close" and claims.get(inquiry):
                ledger.open(inquiry).close(claims[inquiry].pop(0), rest)
                stacks[inquiry] += rest[::-1]
            elif action == "drop" and inquiry in stacks and not rest:
                ledger.drop(inquiry)
                del stacks[inquiry]
                claims.pop(inquiry, None)
            elif action == "commit":
                ledger.commit()
                saved = {one: stack + [claim.job for claim in claims.get(one, ())] for one, stack in stacks.items()}
            elif action == "crash":
                ledger.__exit__()
                ledger, stacks, claims = opened(folder, memory), {one: list(saved[one]) for one in saved}, {}
        with ledger:
            assert {one: drained(frontier)[::-1] for one, frontier in ledger.frontiers.items()} == saved


def test_a_frontier_past_the_budget_lives_in_files(tmp_path):
    rng, memory = random.Random(1), 1 << 18
    subproblems = [Subproblem(memo=rng.randbytes(1000)) for _ in range(4000)]
    with opened(tmp_path, memory) as ledger:
        frontier, before = ledger.open(INQUIRIES[0]), pa.total_allocated_bytes()
        frontier.close(frontier.assign())
        for subproblem in subproblems:
            frontier.push([subproblem])
            if ledger.full:
                ledger.commit()
        ledger.commit()
        assert pa.total_allocated_bytes() - before < memory
        for subproblem in reversed(subproblems):
            claim = frontier.assign()
            assert claim.job == subproblem
            frontier.close(claim)
            assert pa.total_allocated_bytes() - before < memory


def test_a_checkpoint_writes_what_changed_and_the_folder_stays_bounded(tmp_path):
    rng, written = random.Random(2), {}
    with opened(tmp_path) as ledger:
        ledger.open(INQUIRIES[0]).push([Subproblem(memo=rng.randbytes(1000)) for _ in range(12_000)])
        ledger.commit()
        first, busy = set(contents(tmp_path)), ledger.open(INQUIRIES[1])
        for number in range(100):  # each round replaces a memo, and leaves a small subproblem and a fact behind
            busy.close(busy.assign(), [Subproblem(memo=rng.randbytes(100_000)), Subproblem(memo=b"small")])
            ledger.record([odd_area(number)])
            ledger.commit()
            sizes = {path: path.stat().st_size for path in tmp_path.rglob("*.parquet") if path not in first}
            written |= sizes
            assert len(sizes) < 45 and sum(sizes.values()) < 600_000
            # Reading the whole folder `facts` as one table, as pandas would, gives each fact once.
            assert pq.read_table(tmp_path / "facts").num_rows == number + 1
    assert sum(written.values()) < 100 * 120_000


@pytest.fixture
def run_folder(tmp_path):
    with opened(tmp_path / "run") as ledger:
        ledger.name_pieces({DOMINO: frozenset([ANY])}, {})
        for number in range(3):
            frontier = ledger.open(INQUIRIES[0])
            frontier.push([Subproblem(memo=bytes([number]))])
            ledger.record([odd_area(number)])
            ledger.commit()
    return tmp_path / "run"


def test_a_newer_format_is_refused_untouched(run_folder):
    folder = run_folder
    (folder / "lock").unlink()
    (folder / "manifest.json").write_text('{"format": 99, "anything": "else"}')
    before = contents(folder)
    for use in (opened, lambda folder: load_facts(str(folder))):
        with pytest.raises(Failure, match="newer format 99"):
            use(folder)
    assert contents(folder) == before


def test_a_question_from_a_later_release_is_not_taken_for_damage(run_folder):
    folder = run_folder
    with opened(folder) as ledger:
        ledger.record([Fact(DOMINO, "spiral 3", False, "dfs")])
        ledger.commit()
    before = sorted(folder.rglob("*.parquet"))
    with pytest.raises(Failure, match="unknown question 'spiral'.*upgrade holey"):
        opened(folder)
    assert sorted(folder.rglob("*.parquet")) == before


def test_a_second_writer_is_refused_until_the_first_is_dead(tmp_path, capsys):
    code = (
        "import sys; from holey_dist.storage.ledger.ledger import Ledger, Store\n"
        "ledger = Ledger(Store.of(sys.argv[1]), 1 << 20); print(flush=True); input()"
    )
    with subprocess.Popen([sys.executable, "-c", code, tmp_path], stdin=-1, stdout=-1) as first:
        first.stdout.readline()
        with pytest.raises(Failure, match=f"in use .*process {first.pid}"):
            opened(tmp_path)
        assert main(["status", str(tmp_path)]) == 0 and f"running (process {first.pid}" in capsys.readouterr().out
        first.kill()
    assert main(["status", str(tmp_path)]) == 0 and "not running" in capsys.readouterr().out
    with opened(tmp_path) as second:
        second.commit()


def test_a_writer_whose_lock_was_removed_stops(tmp_path):
    with opened(tmp_path) as ledger, pytest.raises(Failure, match="lock was removed"):
        (tmp_path / "lock").unlink()
        ledger.commit()


def test_a_users_own_files_are_left_alone(tmp_path):
    (tmp_path / "facts").mkdir()
    (tmp_path / "facts" / "mine.parquet").write_text("mine")
    with opened(tmp_path) as ledger:
        ledger.commit()
        ledger.commit()
    assert (tmp_path / "facts" / "mine.parquet").read_text() == "mine"


def test_a_reader_follows_a_writer_that_removes_files_under_it(tmp_path, monkeypatch, capsys):
    with opened(tmp_path) as ledger:
        ledger.open(INQUIRIES[0])
        ledger.commit()
        read, commits = Store.read, iter(range(3))

        def slow_read(store, name):
            if name.startswith("inquiries/") and (number := next(commits, None)) is not None:
                ledger.record([odd_area(number)])
                ledger.commit()
                ledger.commit()
            return read(store, name)

        monkeypatch.setattr(Store, "read", slow_read)
        assert len(load_facts(str(tmp_path))) == 3 and not capsys.readouterr().err


def test_status_loads_neither_ray_nor_numba(run_folder):
    code = (
        "import sys; from holey_dist.cli.main import main\n"
        "assert main(['status', sys.argv[1]]) == 0 and not {'ray', 'numba'} & set(sys.modules)"
    )
    shown = subprocess.run([sys.executable, "-c", code, run_folder], check=True, capture_output=True, text=True)
    assert "4 open subproblems" in shown.stdout and "rect 4x4 count" in shown.stdout
