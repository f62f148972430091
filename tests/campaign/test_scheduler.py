"""The scheduler, and sweeps that are spread over workers, are checked against the naive tiler and published results."""

import shutil
import tempfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist.campaign.loop.scheduler import MAX_LOSSES
from holey_dist.certificates.tiling import check_tiling
from holey_dist.engines.sweep.strip import strip
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.strategy.options import MOST_WAYS
from tests.support import naive
from tests.support.drive import settle
from tests.support.inline import Inline, facts_of, job, search
from tests.support.paths import FIXTURES

TINY = 1 << 12  # bytes: room for a few dozen states


def interrupted(folder, config, seed, turns):
    """Stop and resume until the job is finished."""
    for attempt in range(10_000):
        scheduler = search(folder, config, Inline(seed + attempt, faults=0.1), turns + attempt)
        if scheduler.planner.finished():
            return scheduler
    raise AssertionError("the job does not end")


@settings(max_examples=30)
@given(naive.pieces(min_cells=2, max_cells=4), st.integers(2, 6), st.sampled_from([TINY, 1 << 30]), st.integers(0, 99))
def test_a_spread_sweep_finds_the_least_height(outgrown, piece, width, memory, seed):
    with tempfile.TemporaryDirectory() as folder:
        scheduler = interrupted(folder, job([piece], f"width {width}", engine="sweep", memory=memory), seed, 15)
    height = naive.least_height(piece, width)
    assert scheduler.planner.knowledge_of[piece].answer(Question("width", (width,))) == (height is not None)
    assert all(fact.size in (None, (height, width)) for fact in facts_of(scheduler, f"width {width}"))


@pytest.mark.parametrize("memory", [TINY, 1 << 16, 1 << 30])
@pytest.mark.parametrize(
    ("piece", "question", "size"),
    [
        ("1111/0100", "width 9", (20, 9)),  # the Y pentomino, from Reid's list
        ("111/110/010", "width 9", (12, 9)),
        ("101101", "width 7", (12, 7)),
        ("1101/0101", "width 14", None),
    ],
)
def test_a_spread_sweep_within_any_budget(outgrown, tmp_path, piece, question, size, memory):
    pool = Inline(faults=0.05)
    (fact,) = facts_of(search(tmp_path, job([piece], question, engine="sweep", memory=memory), pool), question)
    assert (fact.answer, fact.size) == (size is not None, size)
    assert sum(name == "expand" for name, _ in pool.done) > 5


@pytest.mark.parametrize(("name", "width", "size"), [("1111/0100", 12, (50, 12)), ("1111/0100", 6, None)])
def test_automata_go_on_from_their_checkpoint_and_are_not_spread(tmp_path, name, width, size):
    config, pool = job([name], f"width {width}", engine="sweep"), Inline(faults=0.1)
    (frontier,) = search(tmp_path, config, Inline(), turns=8).store.frontiers.values()
    assert frontier.work and not frontier.tables
    (fact,) = facts_of(search(tmp_path, config, pool), f"width {width}")
    assert (fact.answer, fact.size) == (size is not None, size)
    assert fact.work == settle(frontier.inquiry, 600).work and {name for name, _ in pool.done} == {"search"}


@pytest.mark.parametrize("memory", [TINY, 1 << 30])
@pytest.mark.parametrize(("name", "width"), [("1111/0100", 10), ("111/010", 10), ("1101/0110", 8)])
def test_a_spread_fold_agrees_with_the_naive_one_and_bounds_nothing(outgrown, tmp_path, name, width, memory):
    piece = Piece.named(name)
    scheduler = interrupted(tmp_path, job([piece], f"fold {width}", engine="sweep", memory=memory), 0, 15)
    (fact,), height = facts_of(scheduler, f"fold {width}"), naive.least_height(piece, width, folded=True)
    assert fact.size == (height and (height, width))
    assert not scheduler.planner.knowledge_of[piece].excludes(20, width)


def test_states_past_the_budget_are_each_kept_once_in_files(outgrown, tmp_path, monkeypatch):
    # Lift the lookahead's node limit. With that limit, the order of the work decides which dead states are kept.
    monkeypatch.setattr(strip, "LOOKAHEAD", strip.LOOKAHEAD._replace(nodes=10**9))
    strip.Strip.of.cache_clear()
    seen = {}
    for memory in (TINY, 1 << 30):
        config, turns = job(["1111/0100"], "width 11", engine="sweep", memory=memory), 0
        while turns < 500:
            turns += 10
            (frontier,) = search(tmp_path / str(memory), config, Inline(), turns).store.frontiers.values()
            if frontier.tables and frontier.notes["levels"][0] > 200:
                break
        seen[memory] = frontier.tables["states"].read(0, frontier.notes["levels"][1])["state"].to_pylist()
        assert len(seen[memory]) == len(set(seen[memory])) > TINY // 32
        assert 3 < frontier.progress < len(seen[memory])
    fewer, more = sorted(seen.values(), key=len)
    assert set(fewer) == set(more[: len(fewer)])


@pytest.mark.parametrize("alone", range(1, 40, 3))
@pytest.mark.parametrize(("name", "width"), [("1111/0100", 10), ("1101/0110", 8)])
def test_a_sweep_is_spread_from_wherever_one_worker_has_left_it(outgrown, tmp_path, name, width, alone):
    config = job([piece := Piece.named(name)], f"fold {width}", engine="sweep")
    search(tmp_path, config, Inline(slots=1), alone)
    (fact,) = facts_of(search(tmp_path, config, Inline(slots=3)), f"fold {width}")
    assert (fact.size and fact.size[0]) == naive.least_height(piece, width, folded=True)


def test_a_spread_band_agrees_with_the_naive_one(tmp_path):
    pieces = [Piece.named(name) for name in ("110/010/001", "1101/0101", "11011")]
    scheduler = search(tmp_path, job(pieces, "band 3", engine="sweep", memory=TINY), Inline(slots=9))
    for piece in pieces:
        assert scheduler.planner.knowledge_of[piece].answer(Question("band", (3,))) == naive.band(piece, 3)


@pytest.mark.parametrize("engine", ["dfs", "sweep", "sat"])
def test_a_count_adds_up_over_stops_and_keeps_a_tiling(tmp_path, engine):
    scheduler = interrupted(tmp_path, job(["11/10"], "rect 6x6 count", "rect 4x9 count", engine=engine), 0, 2)
    assert [facts_of(scheduler, f"rect {size} count")[0].count for size in ("6x6", "4x9")] == [162, 88]
    check_tiling(Piece.named("11/10"), 6, 6, facts_of(scheduler, "rect 6x6 count")[0].copies)
    assert not scheduler.store.frontiers


def test_a_search_splits_only_for_idle_workers(tmp_path):
    config = job(["1101/0101"], "rect 10x15")
    alone, several = Inline(slots=1), Inline(slots=12)
    for name, pool in (("alone", alone), ("several", several)):
        assert facts_of(search(tmp_path / name, config, pool), "rect 10x15")[0].answer is False
    assert {ways for _, ways in alone.done} == {1}
    assert several.done[0] == ("search_sharing", MOST_WAYS)


def test_another_job_in_the_folder_keeps_what_the_first_left_open(tmp_path):
    first = job(["11/10"], "rect 9x9 count")
    (frontier,) = search(tmp_path, first, Inline(), turns=3).store.frontiers.values()
    other = search(tmp_path, job(["111/010"], "rect 8x8 count", memory=TINY), Inline(slots=1))
    assert facts_of(other, "rect 8x8 count")[0].count == 84
    kept = other.store.frontiers[frontier.inquiry]
    assert (kept.open, kept.count, kept.work) == (frontier.open, frontier.count, frontier.work)
    assert list(other.store.pieces) == [Piece.named("11/10"), Piece.named("111/010")]


def test_a_question_whose_tasks_all_die_stays_open(tmp_path, capsys, engine_failures):
    pool = Inline(slots=1, faults=1.0)
    pool.random.choice = lambda fates: fates[0]
    scheduler = search(tmp_path, job(["11/10"], "rect 6x6 count"), pool)
    assert len(pool.done) == MAX_LOSSES and not facts_of(scheduler, "rect 6x6 count")
    assert list(scheduler.failures) == list(scheduler.store.frontiers) != []
    assert "its tasks kept dying" in capsys.readouterr().err


def test_a_folder_of_format_1_resumes(tmp_path):
    """The stored run was stopped during a count and a sweep.

    Every later release must finish both. Never rebuild the folder.
    """
    folder = shutil.copytree(FIXTURES / "format-1", tmp_path / "run")
    count, sweep = search(folder, job(["11/10"], "rect 4x6 count"), Inline()).store.frontiers.values()
    assert 0 < count.count < 162 and sweep.tables["states"].rows > 1
    search(folder, job(["11/10"], "rect 6x6 count"), Inline(hurried=False))
    scheduler = search(folder, job(["111/110/010"], "width 9", engine="sweep"), Inline(hurried=False))
    assert [facts_of(scheduler, f"rect {size} count")[0].count for size in ("4x6", "6x6")] == [18, 162]
    assert facts_of(scheduler, "width 9")[0].size == (12, 9)


def test_a_folder_of_format_2_resumes(tmp_path):
    """The stored run was stopped during a fold and a rectangle with mirror symmetry.

    Every later release must finish both. Never rebuild the folder.
    """
    folder = shutil.copytree(FIXTURES / "format-2", tmp_path / "run")
    fold, board = search(folder, job(["11/10"], "rect 2x3"), Inline()).store.frontiers.values()
    assert fold.tables["states"].rows > 1 and board.open == 3
    for name, question, engine, size in (
        ("111/110/010", "fold 18", "sweep", (12, 18)),
        ("11011/01000", "rect 24x30 mirror", "dfs", (24, 30)),
    ):
        (fact,) = facts_of(search(folder, job([name], question, engine=engine), Inline(hurried=False)), question)
        assert fact.size == size


def test_a_folder_of_format_3_resumes(tmp_path):
    """The stored run was stopped during a frame and a search for an invariant.

    Every later release must finish both. Never rebuild the folder.
    """
    folder = shutil.copytree(FIXTURES / "format-3", tmp_path / "run")
    stopped = search(folder, job(["11/10"], "rect 2x3"), Inline()).store.frontiers
    assert {inquiry.question.name for inquiry in stopped} == {"frame", "invariant"}
    for inquiry in stopped:
        config = job([inquiry.piece.name], str(inquiry.question), engine=inquiry.group)
        facts = facts_of(search(folder, config, Inline(hurried=False)), str(inquiry.question))
        assert any(fact.refutes and fact.evidence for fact in facts)


def test_a_folder_of_format_4_resumes(tmp_path):
    """The stored run was stopped during a search whose subproblems share a memo.

    Every later release must finish that search. Never rebuild the folder.
    """
    folder = shutil.copytree(FIXTURES / "format-4", tmp_path / "run")
    (frontier,) = search(folder, job(["11/10"], "rect 2x3"), Inline()).store.frontiers.values()
    assert frontier.open > 1 and frontier.memo
    (fact,) = facts_of(search(folder, job(["11111/01100"], "rect 19x28"), Inline(hurried=False)), "rect 19x28")
    assert fact.size == (19, 28)
