"""The sweep over automata, against the naive tiler and, on strips too large for that, against the DFS."""

from unittest.mock import patch

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from holey_dist.campaign.config import Config
from holey_dist.certificates.tiling import check_tiling
from holey_dist.cli.main import main
from holey_dist.engines import table
from holey_dist.engines.engine import PastLimit
from holey_dist.engines.sweep.automaton import gap, history, one_wall, operations, rectangles, rows, workspace
from holey_dist.engines.sweep.automaton.layer import layer_of
from holey_dist.engines.sweep.automaton.words import SHIFT, TARGET, floor
from holey_dist.engines.table import inquiry_for
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import extent
from holey_dist.pieces.parsing import parse, piece_set
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Inquiry, Subproblem
from tests.support import naive
from tests.support.drive import LocalSearch, drive, settle, work
from tests.support.inline import run_here

LONG = [Piece.named(name) for name in ("100000001", "111111011", "110000011", "111111111/100000000")]
LONGEST = [Piece.named(name) for name in ("10000001", "11111111", "11111111/11110000", "11100111")]
LONGEST += [Piece.named(name) for name in ("100000001", "111111111", "111111111/111000000")]
PIECES = naive.pieces(2, 4, 3) | naive.pieces() | naive.pieces(6, 10, 4) | st.sampled_from(LONGEST) | naive.kits()


def members(automaton):
    columns, first, edges = (part.tolist() for part in automaton)
    paths = {(0, ())}
    for following in columns[1:-1]:
        paths = {
            (following + (edge & TARGET), (*word, edge >> SHIFT))
            for node, word in paths
            for edge in edges[first[node] : first[node + 1]]
        }
    return {word for _, word in paths}


def overhangs(piece, width, depth):
    required = [(r, c) for r in range(depth) for c in range(width)]
    covers = naive.coverings(piece, required, lambda r, c: r >= 0 and 0 <= c < width)
    below = ([(r - depth, c) for copy in cover for r, c in copy if r >= depth] for cover in covers)
    return {tuple(sum(1 << r for r, c in cells if c == column) for column in range(width)) for cells in below}


def height_of(copies):
    return copies and extent(cell for copy in copies for cell in copy)[0]


@pytest.mark.parametrize("edges", [1, 1 << 20], ids=["a column at a time", "in one call"])
@given(piece=naive.pieces(3, 5, 4), width=st.integers(1, 6), depth=st.integers(1, 2), merge=st.booleans())
def test_each_operation_keeps_just_the_overhangs_of_the_naive_tiler(monkeypatch, edges, piece, width, depth, merge):
    monkeypatch.setattr(workspace, "SLICE_EDGES", edges)
    automaton, expected = floor(width), overhangs(piece, width, depth)
    for _ in range(depth):
        automaton = automaton and operations.image(automaton, layer_of(Tiles.of(piece), 1 << 20), 1 << 20, merge)
    assert (members(automaton) if automaton else set()) == expected
    assert not automaton or (automaton.first[1:-1] > automaton.first[:-2]).all()  # no node is a dead end
    if len(expected) > 1:
        least = operations.minimal(automaton, 1 << 20)
        left, right = map(members, operations.halves(least))
        assert members(least) == left | right == expected and left.isdisjoint(right)
        assert least.is_same(operations.minimal(least, 1 << 20))


def test_a_step_that_runs_out_of_room_says_so_at_every_size():
    layer = layer_of(Tiles.of(Piece.named("1101/0101")), 1 << 20)
    before = operations.image(floor(12), layer, 1 << 20)
    for step in (lambda room: operations.image(before, layer, room), lambda room: operations.minimal(before, room)):
        whole, refused = step(1 << 20), 0
        for room in range(1, 600):
            try:
                assert step(room).is_same(whole)
            except PastLimit:
                refused += 1
        assert whole.size <= refused + 1 < 600


def test_the_many_tilings_of_a_loose_piece_do_not_pile_up():
    layer, row = layer_of(Tiles.of(Piece.named("101/100")), 1 << 20), rows.Row(0, floor(6))
    while (row := rows.next_row(row, layer)).depth < 24:
        assert row.overhangs.size < 2000


def covered(piece, question, seconds, ways):
    stack = [Subproblem()]
    while stack:
        outcome = work(inquiry_for(piece, question, "sweep"), stack.pop(), seconds, ways)
        if outcome.found is not None:
            return True
        stack += outcome.rest
    return False


@given(
    piece=naive.pieces(2, 4, 3) | naive.pieces() | naive.pieces(2, 3, 6) | st.sampled_from(LONG),
    width=st.integers(1, 6),
    depth=st.integers(1, 3),
    seconds=st.sampled_from([0.0, 60.0]),
    ways=st.integers(1, 3),
)
def test_it_agrees_with_the_naive_tiler_however_it_is_split(piece, width, depth, seconds, ways):
    question = Question("start", (width, depth))
    assert covered(piece, question, seconds, ways) == naive.answer(piece, question)


@settings(max_examples=60)
@given(piece=naive.pieces(4, 6, 4), width=st.integers(5, 14), depth=st.integers(2, 10))
def test_it_agrees_with_the_dfs(piece, width, depth):
    question = Question("start", (width, depth))
    by_dfs = settle(inquiry_for(piece, question, "dfs"), 600).found is not None
    assert covered(piece, question, 600, 1) == by_dfs


@pytest.mark.parametrize("answer", [True, False])
def test_a_row_that_is_too_large_is_split_and_loses_nothing(monkeypatch, answer):
    piece = Piece.named("1101/0101")
    depth = next(d for d in range(1, 40) if not settle(inquiry_for(piece, Question("start", (21, d)), "dfs"), 60).found)
    question = Question("start", (21, depth - answer))
    monkeypatch.setattr(one_wall, "MAX_WIDE_EDGES", 400)
    assert work(inquiry_for(piece, question, "sweep"), Subproblem(), 600).rest
    assert covered(piece, question, 600, 1) == answer


def test_a_piece_past_its_limit_is_refused():
    with pytest.raises(BadInput, match="at most 9 a side"):
        covered(Piece.named("1000000001"), Question("start", (10, 2)), 60, 1)


@settings(max_examples=200)
@given(piece=PIECES, width=st.integers(1, 5), seconds=st.sampled_from([0.0, 60.0]), kept=st.sampled_from([0, 1 << 20]))
def test_a_width_gives_the_least_height_whatever_is_kept(piece, width, seconds, kept):
    width = min(width, 3) if min(member.n for member in piece.members) < 4 or piece.span > 4 else width
    with patch.object(history, "KEPT_EDGES", kept):
        found = drive(["sweep"], piece, Question("width", (width,)), seconds=seconds).found
    height = naive.least_height(piece, width)
    assert height_of(found) == height
    assert found is None or naive.is_solution(piece, Question("rect", (height, width)), found)


@settings(max_examples=150)
@given(piece=naive.pieces(3, 6, 4), one_sided=st.booleans(), width=st.integers(4, 9))
def test_a_width_agrees_with_the_listed_states(piece, one_sided, width):
    """These strips are too wide for the naive tiler, and many have cycles."""
    piece, question = piece_set([piece], one_sided=one_sided), Question("width", (width,))
    found = work(Inquiry(piece, question, "sweep.width"), Subproblem(), 600).found
    assert height_of(found) == height_of(settle(Inquiry(piece, question, "sweep.listed"), 600).found)


@settings(max_examples=200)
@given(piece=PIECES, height=st.integers(1, 12), width=st.integers(1, 10), seconds=st.sampled_from([0.0, 60.0]))
def test_a_rectangle_agrees_with_the_dfs(piece, height, width, seconds):
    question = Question("rect", (height, min(width, 60 // height)))
    if "sweep" in table.engines_for(question, piece):
        found = drive(["sweep"], piece, question, seconds=seconds).found
        assert (found is None) == (drive(["dfs"], piece, question).found is None)
        assert found is None or naive.is_solution(piece, question, found)


@pytest.mark.parametrize(("height", "tiles"), [(20, True), (25, False), (30, True), (35, False), (45, True)])
def test_a_rectangle_is_not_taken_for_a_lower_one(height, tiles):
    """The answers are those for the Y pentomino at width 9 in Reid's list."""
    for size in ((height, 9), (9, height)):
        found = drive(["sweep"], Piece.named("1111/0100"), Question("rect", size)).found
        assert (found is not None) == tiles
        assert found is None or naive.is_solution(Piece.named("1111/0100"), Question("rect", size), found)


@settings(max_examples=300)
@given(piece=PIECES | naive.pieces(2, 4, 5), width=st.integers(1, 14), seconds=st.sampled_from([0.0, 60.0]))
def test_a_fold_agrees_with_the_listed_states(piece, width, seconds):
    question = Question("fold", (min(width, 7) if min(member.n for member in piece.members) < 4 else width,))
    assume("sweep" in table.engines_for(question, piece))
    found = drive(["sweep"], piece, question, seconds=seconds).found
    assert height_of(found) == height_of(settle(Inquiry(piece, question, "sweep.listed"), 600).found)
    if found:
        check_tiling(piece, height_of(found), *question.size, found, "fold")


@settings(max_examples=200)
@given(
    piece=naive.pieces(3, 6, 4) | st.sampled_from(LONG) | naive.kits(),
    width=st.integers(1, 9),
    seconds=st.sampled_from([0.0, 60.0]),
    edges=st.sampled_from([300, 1 << 20]),
    ways=st.integers(1, 3),
)
def test_a_side_agrees_with_the_listed_states_however_it_is_split(piece, width, seconds, edges, ways):
    width = min(width, 4) if min(member.n for member in piece.members) < 4 or piece.span > 4 else width
    question, queue, found = Question("side", (width,)), [Subproblem()], None
    assume("sweep" in table.engines_for(question, piece))
    with patch.object(one_wall, "MAX_WIDE_EDGES", edges):
        while queue and not found:
            outcome = work(inquiry_for(piece, question, "sweep"), queue.pop(0), seconds, ways)
            # Skip an example whose parts keep growing and splitting, since that may never end.
            assume(not outcome.stop and len(queue) < 200)
            queue, found = queue + list(outcome.rest), outcome.found
    assert bool(found) == bool(settle(Inquiry(piece, Question("width", (width,)), "sweep.listed"), 600).found)
    assert not found or naive.is_solution(piece, Question("rect", (height_of(found), width)), found)


def test_a_width_that_outgrows_a_worker_goes_on_as_a_side(monkeypatch):
    monkeypatch.setattr(rows, "MAX_EDGES", 6000)
    monkeypatch.setattr(one_wall, "MAX_WIDE_EDGES", 6000)
    piece, question = parse("1111111/0111000"), Question("width", (70,))
    search = LocalSearch(inquiry_for(piece, question, "sweep"))
    assert search.run(600) is None and search.stuck
    scheduler = run_here(Config("job", (piece,), ("sweep",), (question,)))
    facts = [(fact.question.name, fact.answer) for fact in scheduler.store.facts]
    assert facts == [("side", False), ("width", False)]


def test_a_tiling_is_traced_back_through_the_splits(monkeypatch):
    monkeypatch.setattr(one_wall, "MAX_WIDE_EDGES", 12_000)
    inquiry, queue, tasks = inquiry_for(parse("11111/01100"), Question("side", (21,)), "sweep"), [Subproblem()], 0
    while not (outcome := work(inquiry, queue.pop(0), 600)).found:
        queue, tasks = queue + list(outcome.rest), tasks + 1
    check_tiling(inquiry.piece, height_of(outcome.found), 21, outcome.found)
    assert tasks > 2


@settings(max_examples=150)
@given(piece=PIECES, width=st.integers(1, 4), ceiling=st.integers(1, 12), seconds=st.sampled_from([0.0, 60.0]))
def test_a_lower_rectangle_is_the_least_one_if_that_is_low_enough(piece, width, ceiling, seconds):
    width = min(width, 3) if min(member.n for member in piece.members) < 4 or piece.span > 4 else width
    search, height = (
        LocalSearch(inquiry_for(piece, Question("lower", (width, ceiling)), "sweep")),
        naive.least_height(piece, width),
    )
    while not (outcome := search.run(seconds)):
        assume(not search.stuck)
    assert height_of(outcome.found) == (height if height and height < ceiling else None)


def test_a_width_that_never_repeats_is_listed(monkeypatch):
    monkeypatch.setattr(rectangles, "MAX_DEPTH", 5)
    search = LocalSearch(inquiry_for(parse("11111/01100"), Question("width", (21,)), "sweep"))
    assert height_of(search.run(600).found) == 26 and search.inquiry.engine == "sweep.listed"


@pytest.mark.parametrize("limit", [(rows, "MAX_EDGES"), (gap, "MAX_STEPS")])
def test_past_a_limit_a_rectangle_stays_open(monkeypatch, limit):
    monkeypatch.setattr(*limit, 5)
    search = LocalSearch(inquiry_for(parse("11111/01100"), Question("rect", (26, 21)), "sweep"))
    assert search.run(600) is None and search.stuck


def test_the_limit_on_endless_rows_does_not_stop_a_rectangle(monkeypatch):
    monkeypatch.setattr(rectangles, "MAX_DEPTH", 5)
    search = LocalSearch(inquiry_for(parse("11111/01100"), Question("rect", (26, 21)), "sweep"))
    assert height_of(search.run(600).found) == 26


def test_a_piece_too_scattered_for_a_layer_is_left_to_other_engines(capsys):
    piece = "10000000/00000000/00000001/00000000/00000000/00100000"
    assert main(["solve", piece, "--start", "30x30", "--engine", "sweep"]) == 0
    out, err = capsys.readouterr()
    assert "undecided" in out and "can get no further" in err


def test_a_job_that_allows_sat_does_not_leave_a_large_board_to_the_sweep():
    assert table.first_inquiry(parse("P5"), Question("rect", (60, 60)), ("sweep", "sat")).group == "sat"
