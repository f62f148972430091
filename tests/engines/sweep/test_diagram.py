"""The second method for wide strips, against the naive tiler and, on strips too large for that, against the first."""

from itertools import count
from unittest.mock import patch

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from holey_dist.certificates.check import check_fact
from holey_dist.engines import recall
from holey_dist.engines.memo import decode
from holey_dist.engines.runner import Allowance, run_task
from holey_dist.engines.sweep.diagram import machine, rows, search
from holey_dist.engines.sweep.diagram.engine import DiagramSweep
from holey_dist.engines.table import engines_for
from holey_dist.pieces.parsing import parse
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Cause, Subproblem
from tests.engines.sweep.test_automaton import overhangs
from tests.support import naive
from tests.support.drive import drive, step
from tests.support.inline import Inline, facts_of, job
from tests.support.inline import search as run_in

# The first two have machines of over 64 states, and the last two have columns of 8 and 9 cells.
SPECIAL = [parse(name) for name in ("11011/00000/01000", "1000/1001/0001", "11100111", "111111111/100000000")]
PIECES = naive.pieces(2, 4, 3) | naive.pieces(3, 5, 4) | naive.kits() | st.sampled_from(SPECIAL)


def words(diagram):
    paths = {(0, ())}
    for edges in diagram:
        paths = {(target, (*word, symbol)) for node, word in paths for symbol, target in rows.edges_from(edges, node)}
    return {word for _, word in paths}


def is_taken(piece):
    return "diagram" in engines_for(Question("side", (1,)), piece) and machine._machine(
        tuple(sorted(piece.orientations))
    )


@settings(max_examples=60)
@given(piece=PIECES, width=st.integers(1, 6), depth=st.integers(1, 2))
def test_each_operation_keeps_just_the_overhangs_of_the_naive_tiler(piece, width, depth):
    assume(is_taken(piece) and min(member.n for member in piece.members) > 2)
    row, expected = rows.top_wall(width), overhangs(piece, width, depth)
    for _ in range(depth):
        row = row and rows.next_row(row, piece.orientations)
    if depth % 2:
        expected = {word[::-1] for word in expected}
    assert (words(row.overhangs) if row else set()) == expected
    if len(expected) > 1:
        least = rows.minimal(row.overhangs, 100)
        left, right = map(words, rows.halves(least))
        assert words(least) == left | right == expected and left and right and left.isdisjoint(right)
        assert all(rows.holds(least, list(word)) for word in sorted(expected)[:5])


@settings(max_examples=100)
@given(piece=PIECES, width=st.integers(1, 6), depth=st.integers(1, 3), seconds=st.sampled_from([0.0, 60.0]))
def test_a_start_agrees_with_the_naive_tiler(piece, width, depth, seconds):
    assume(is_taken(piece))
    question = Question("start", (width, depth))
    assert (drive(["diagram"], piece, question, seconds=seconds).found is not None) == naive.answer(piece, question)


@settings(max_examples=100)
@given(piece=PIECES, width=st.integers(1, 5), seconds=st.sampled_from([0.0, 60.0]))
def test_a_side_agrees_with_the_naive_tiler(piece, width, seconds):
    assume(is_taken(piece))
    question = Question("side", (width,))
    copies = drive(["diagram"], piece, question, seconds=seconds).found
    tiling = Fact(piece, question, True, "diagram", copies)
    assert (tiling.size and tiling.size[0]) == naive.least_height(piece, width)
    assert not copies or check_fact(tiling) == "tiling"


@pytest.mark.parametrize(("name", "width"), [("1110/1001", 48), ("11011/00000/01000", 25), ("Y5 one-sided", 8)])
def test_a_strip_gets_stuck_at_the_same_row_as_in_the_sweep(name, width):
    question = Question("start", (width, 200))
    ours, theirs = (step(engine, parse(name), question, Subproblem(), 600) for engine in ("diagram", "sweep"))
    assert (ours.found, ours.rest, ours.progress) == (theirs.found, (), theirs.progress)


def test_a_strip_that_goes_on_for_ever_is_refuted_by_a_repeat():
    piece = parse("Y5")
    assert drive(["diagram"], piece, Question("start", (6, 200))).found == ()
    assert drive(["diagram"], piece, Question("side", (6,))).found is None


def test_rows_that_do_not_repeat_in_time_are_no_answer(monkeypatch):
    monkeypatch.setattr(search, "MAX_ROWS", 3)
    outcome = step("diagram", parse("Y5"), Question("side", (6,)), Subproblem(), 600)
    assert outcome.stop.cause is Cause.LIMIT and len(outcome.rest) == 1


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [("Y5", "side 5", True), ("Y5", "side 6", False), ("Y5", "start 6x30", True), ("1110/1001", "start 24x30", False)],
)
def test_splitting_changes_no_answer(name, text, expected):
    piece, question = parse(name), Question.from_text(text)
    largest = 0
    row = rows.top_wall(question.size[0])
    while row and row.depth < 12:
        largest = max(largest, row.size)
        row = rows.next_row(row, piece.orientations)
    with patch.multiple(search, ROUTINE_EDGES=0, MAX_EDGES=largest * 2 // 3):
        outcome = drive(["diagram"], piece, question)
    assert (outcome.found is not None) == expected and outcome.work > 1


def test_a_lack_of_memory_splits_a_row_and_is_never_an_answer(monkeypatch):
    piece, question = parse("1110/1001"), Question("start", (48, 60))
    (paused,) = step("diagram", piece, question, Subproblem(), 0).rest
    monkeypatch.setattr("holey_dist.engines.memory._SMALL", 0)
    monkeypatch.setattr("holey_dist.resources.free_memory", lambda: 0)
    assert len(step("diagram", piece, question, paused, 600).rest) == 2
    outcome = step("diagram", piece, question, Subproblem(), 600)
    assert (outcome.stop.cause, outcome.rest) == (Cause.MEMORY, (Subproblem(),))


@pytest.mark.parametrize(("limit", "wanted"), [(0.2, recall.NOT_RECALLED), (600, recall.WHOLE)])
def test_the_time_limit_or_the_driver_cuts_a_task_short_with_no_answer(limit, wanted):
    question = Question("start", (200, 200))
    with recall.listening(lambda: wanted):
        outcome = run_task(DiagramSweep(), parse("1110/1001"), question, Subproblem(), Allowance(600, limit=limit))
    assert outcome.found is None and len(outcome.rest) == 1
    assert outcome.stop is None and saved_depth(*outcome.rest) == outcome.progress > 0


def saved_depth(subproblem):
    return decode(DiagramSweep.memo_tag, subproblem.memo).notes["depth"]


def recalled_task(piece, question, subproblem, chances):
    """Run a task that the driver recalls after the search has passed `chances` points at which it could pause."""
    calls = count()
    with recall.listening(lambda: recall.WHOLE if next(calls) >= chances else recall.NOT_RECALLED):
        return step("diagram", piece, question, subproblem, 600)


def test_a_task_that_is_recalled_within_a_row_saves_its_last_finished_row(monkeypatch):
    piece, question = parse("1110/1001"), Question("side", (40,))
    whole = step("diagram", piece, question, Subproblem(), 600)
    monkeypatch.setattr(rows, "PAUSE_EDGES", 0)
    outcomes = [recalled_task(piece, question, Subproblem(), 250)]
    while outcomes[-1].rest:
        assert saved_depth(*outcomes[-1].rest) == outcomes[-1].progress >= len(outcomes)
        outcomes.append(recalled_task(piece, question, *outcomes[-1].rest, 250))
    assert len(outcomes) > 2 and outcomes[-1].found is None
    assert sum(outcome.work for outcome in outcomes) == whole.work  # so no finished row was laid twice


def test_a_task_that_is_recalled_while_it_traces_a_tiling_does_not_lose_the_tiling(monkeypatch):
    piece, question = parse("Y5"), Question("side", (5,))
    whole = step("diagram", piece, question, Subproblem(), 600)
    monkeypatch.setattr(rows, "PAUSE_EDGES", 0)
    stopped = (recalled_task(piece, question, Subproblem(), chances) for chances in count(0, 20))
    tracing = next(outcome for outcome in stopped if outcome.progress == whole.progress)
    assert saved_depth(*tracing.rest) == whole.progress - 1
    assert step("diagram", piece, question, *tracing.rest, 600).found == whole.found


def test_a_task_runs_on_past_its_time_while_its_row_is_costly_to_save(monkeypatch):
    monkeypatch.setattr("holey_dist.engines.runner.SMALL_MEMO", 0)
    monkeypatch.setattr("holey_dist.engines.runner.MEMO_BYTES_A_SECOND", 1)
    task = DiagramSweep(), parse("1110/1001"), Question("side", (24,)), Subproblem()
    assert run_task(*task, Allowance(0)).progress == 1
    outcome = run_task(*task, Allowance(0, longest=600))
    assert (outcome.found, outcome.rest) == (None, ())


def test_a_row_is_split_if_the_driver_has_no_room_for_the_next(monkeypatch):
    monkeypatch.setattr(search, "ROUTINE_EDGES", 0)
    task = DiagramSweep(), parse("1110/1001"), Question("side", (40,)), Subproblem()
    assert len(run_task(*task, Allowance(600, largest_memo=1 << 30)).rest) == 0
    assert len(run_task(*task, Allowance(600, largest_memo=8000)).rest) == 2


def test_a_run_resumes_from_its_saved_row(tmp_path):
    config = job(["1110/1001"], "start 48x60", engine="diagram")
    (frontier,) = run_in(tmp_path, config, Inline(), turns=6).store.frontiers.values()
    assert frontier.progress > 1
    (fact,) = facts_of(run_in(tmp_path, config, Inline(faults=0.1)), "start 48x60")
    whole = step("diagram", fact.piece, fact.question, Subproblem(), 600)
    assert (fact.answer, fact.method, fact.work) == (False, "diagram", whole.work)  # so no row was laid twice


def test_a_piece_that_is_too_scattered_is_left_open():
    outcome = step("diagram", parse("100000001/000010000/010000000"), Question("side", (20,)), Subproblem(), 600)
    assert outcome.stop.cause is Cause.LIMIT and "scattered" in outcome.stop.reason
