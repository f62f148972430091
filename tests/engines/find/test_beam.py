"""The beam search: its board and score against plain sets of cells, and what it may and may not answer."""

from collections import Counter
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import holey_dist as holey
from holey_dist import parse
from holey_dist.campaign.conclusion import conclude
from holey_dist.campaign.config import Config
from holey_dist.campaign.planner import Planner
from holey_dist.certificates.tiling import check_tiling
from holey_dist.engines.find.beam import kernel, lineage, series
from holey_dist.engines.find.beam.board import Board
from holey_dist.engines.find.beam.space import CHILDREN, DEPTH, NODES, PACKINGS, TRIALS, WORK, SpacePool
from holey_dist.engines.find.beam.survey import URGENT
from holey_dist.engines.find.folds import thinning
from holey_dist.engines.table import inquiry_for
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem
from tests.strategy.test_planner import stall
from tests.support import naive
from tests.support.drive import LocalSearch, drive, settle, work
from tests.support.inline import Inline, facts_of, job, search

TURNS = {
    None: lambda r, c, h, w: {(r, c)},
    "half": lambda r, c, h, w: [(r, c), (h - r, w - c)],
    "mirror": lambda r, c, h, w: [(r, c), (h - r, w - c), (h - r, c), (r, w - c)],
    "quarter": lambda r, c, h, w: [(r, c), (h - r, w - c), (c, h - r), (w - c, r)],
}


def orbits(piece, height, width, symmetry):
    """Each copy that does not overlap its other images under the symmetry, with the cells of its whole orbit."""
    for shape in naive.orientations(piece):
        for y, x in np.ndindex(height, width):
            if all(y + r < height and x + c < width for r, c in shape):
                turned = [list(TURNS[symmetry](y + r, x + c, height - 1, width - 1)) for r, c in shape]
                copies = {frozenset(copy) for copy in zip(*turned, strict=True)}
                if len(cells := frozenset().union(*copies)) == len(copies) * len(shape):
                    yield {(y + r, x + c) for r, c in shape}, cells


def tiles(choices, left):
    first = min(left, default=None)
    return first is None or any(tiles(choices, left - cells) for cells in choices if first in cells and cells <= left)


BIG = st.sampled_from([Piece.named(name) for name in ("11111/11110", "111111/111100/110000", "1111/1111/1011")])


def started(board, width):
    space = SpacePool(board.layout).of_width(width)
    kernel.begin(board, space, np.random.default_rng(0))
    return space


@settings(max_examples=200)
@given(naive.pieces(2, 4) | naive.kits() | BIG, st.integers(1, 6), st.integers(1, 6), st.sampled_from(list(TURNS)))
def test_a_beam_wide_enough_finds_just_the_boards_that_tile(piece, height, width, symmetry):
    width = height if symmetry == "quarter" else width
    board = Board(Tiles.of(piece), Question("rect", (height, width), symmetry).region)
    expected = tiles({cells for _, cells in orbits(piece, height, width, symmetry)}, set(np.ndindex(height, width)))
    if board.hopeless:
        assert not expected
        return
    space = started(board, 20_000)
    assert (kernel.advance(board.layout, space, *series.RANDOMNESS, 1 << 62) == kernel.FOUND) == expected
    if expected:
        check_tiling(piece, height, width, board.copies(lineage.path(space)), symmetry)


def logarithm(count):
    """Four times the logarithm to base 2, interpolated linearly between the powers of two, and rounded down."""
    octaves = count.bit_length() - 1
    return 4 * octaves + 4 * count // 2**octaves - 4


@settings(max_examples=25)
@given(naive.pieces(3, 6) | naive.kits() | BIG, st.integers(1, 7))
def test_scores_and_branches_follow_the_candidates(piece, depth):
    side, full = 16, sum(map(len, piece.orientations))
    assume(full < 256)
    board, choices = (
        Board(Tiles.of(piece), Question("rect", (side, side)).region),
        list(orbits(piece, side, side, None)),
    )
    assume(not board.hopeless)
    space = started(board, 400)
    for _ in range(depth):
        assume(kernel.advance(board.layout, space, 0, 0, 0, int(space.n[WORK]) + 1) == kernel.GOING)
    scores = dict(zip(space.child_keys[: space.n[CHILDREN]], space.child_scores, strict=False))
    offsets, packings = set(), int(space.n[PACKINGS])
    for packing in range(0, packings, 1 + packings // 6):
        node, laid = space.n[NODES] - packings + packing, []
        while node:
            node, laid = space.parents[node], [*laid, space.moves[node]]
        taken = {cell for copy in board.copies(laid) for cell in copy}
        free = [copy for copy, cells in choices if not cells & taken]
        counts = Counter(cell for copy in free for cell in copy)
        assert len(counts) + len(taken) == side * side
        total = sum(map(logarithm, counts.values())) + len(taken) * logarithm(full)
        offsets.add(int(scores[space.keys[packing]]) - total * kernel.OCTAVE // 4)
        moves = space.trial_moves[: space.n[TRIALS]][space.trial_parents[: space.n[TRIALS]] == packing]
        tried = [set(copy) for copy in board.copies(moves.tolist())]
        # The kernel skips a packing if the array of trials may have no room for that packing's trials.
        assume(tried or space.n[TRIALS] + full <= space.most_trials)
        assert len(tried) in [counts[cell] for cell in set.intersection(*tried)] and all(one in free for one in tried)
        assert min(counts.values()) > URGENT or len(tried) == min(counts.values())
    assert len(offsets) == 1


def test_packings_that_leave_the_same_hole_are_kept_once():
    board = Board(Tiles.of(Piece.named("11")), Question.from_text("rect 8x8").region)
    space = started(board, 5000)
    while space.n[DEPTH] < 20:
        kernel.advance(board.layout, space, 0, 0, 0, int(space.n[WORK]) + 1)
    holes = space.rows[: space.n[PACKINGS]]
    assert len(holes) > 50 and len(set(holes.tolist())) > 0.95 * len(holes)


def test_a_beam_in_the_arrays_of_a_wider_one_runs_as_in_new_ones():
    board = Board(Tiles.of(parse("1101/0101+111/101/100 one-sided")), Question("rect", (14, 14)).region)
    used, packings = SpacePool(board.layout), []
    for pool, width, seed in ((used, 900, 1), (used, 300, 2), (SpacePool(board.layout), 300, 2)):
        space = pool.of_width(width)
        kernel.begin(board, space, np.random.default_rng(seed))
        space.n[WORK] = 0
        kernel.advance(board.layout, space, *series.RANDOMNESS, 1 << 62)
        packings.append((lineage.path(space), space.n[WORK]))
    assert packings[1] == packings[2] != packings[0]
    assert used.of_width(300).rows is used.of_width(900).rows


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("1111/0100+111111/001000", "rect 11x12"),
        ("1111/1000 one-sided", "rect 15x20"),
        ("1111/0100+11111/01000 one-sided", "rect 20x20 quarter"),
    ],
)
def test_wider_beams_and_retakes_find_what_the_first_beam_does_not(monkeypatch, name, text):
    for constant, value in {"FIRST_WORK": 10, "LEAST_WIDTH": 1, "GROWTH": 1.5, "RETAKE": (4, 12)}.items():
        monkeypatch.setattr(series, constant, value)
    monkeypatch.setattr(series, "WORK_AT_ONCE", 5000)  # so that beams are saved and loaded half way
    piece, question = parse(name), Question.from_text(text)
    with patch.object(kernel, "begin", wraps=kernel.begin) as begin:
        found = drive(["beam.board"], piece, question, seconds=0.0).found
    assert naive.is_solution(piece, question, found)
    widths, kept = zip(*((call.args[1].width, call.args[3]) for call in begin.call_args_list), strict=True)
    assert max(widths) > widths[0] and any(kept)


def test_the_gap_of_a_set_counts_open_cells_and_not_copies():
    board = Board(Tiles.of(parse("1+1111")), Question("rect", (4, 8)).region)
    single = [one for one in range(board.layout.placements) if len(board.copies([one])[0]) == 1]
    assert board.copies_lacking(single[:8]) == (32 - 8) // 4


@pytest.mark.parametrize(
    ("name", "text"), [("pentominoes+L3 once", "rect 3x21"), ("pentominoes once one-sided", "rect 5x18")]
)
def test_wider_rounds_assemble_what_the_first_round_does_not(name, text):
    piece, question = parse(name), Question.from_text(text)
    outcome = drive(["beam.assembly"], piece, question, seconds=0.0)  # each task is one round
    assert outcome.work > 1 and naive.is_solution(piece, question, outcome.found)
    shapes = Counter(map(naive.at_origin, outcome.found))
    assert all(sum(shapes[shape] for shape in naive.orientations(member)) == 1 for member in piece.members)


def test_a_fold_is_found_from_thinned_rows_also_without_its_archive():
    piece, question = Piece.named("11111/01000"), Question("fold", (46,))
    with patch.object(thinning, "FIRST_EDGES", 2000), patch.object(thinning, "thinned", wraps=thinning.thinned) as cut:
        found = drive(["beam"], piece, question, seconds=0.05).found
    check_tiling(piece, len(found) * 6 // 46, 46, found, "fold")
    assert cut.called


def test_a_fold_that_dies_out_is_no_answer_of_the_finder():
    search = LocalSearch(inquiry_for(Piece.named("1101/0101"), Question("fold", (20,)), "beam"))
    assert search.run(600) is None and search.stuck


@pytest.mark.parametrize("question", ["rect 10x10", "rect 7x7", "rect 1x4"])
def test_it_never_says_no(question):
    assert settle(inquiry_for(holey.parse("L4"), Question.from_text(question), "beam"), 0.2) is None
    # `solve` still refutes each of these boards, by an argument that needs no search.
    assert holey.solve("L4", question, engine="beam").to_json()["reason"].startswith("by ")


def test_a_finder_that_ran_dry_gives_no_fact():
    with pytest.raises(holey.Failure, match="only finds"):
        conclude(inquiry_for(Piece.named("11"), Question.from_text("rect 2x2"), "beam"), Outcome(), 0.0)


def test_idle_workers_get_beams_of_their_own():
    inquiry = inquiry_for(Piece.named("111/100"), Question.from_text("rect 10x10"), "beam")
    parts = work(inquiry, Subproblem(), 0.0, ways=3).rest
    assert len({work(inquiry, part, 0.0, 1, seed).learnt for seed, part in enumerate(parts)}) == 3


def test_a_run_that_stops_after_every_task_finds_a_large_square(tmp_path):
    """Each task has no time, and lays only a few levels of a beam. So the run can end only if beams are resumed."""
    config = job(["1101/0100/0100"], "rect 60x60 quarter", engine="beam")
    for stops in range(200):
        scheduler = search(tmp_path, config, Inline(slots=1), 1 if stops < 5 else 10)
        if scheduler.planner.finished():
            break
    assert stops >= 5 and facts_of(scheduler, "rect 60x60 quarter")[0].size == (60, 60)


def test_time_goes_where_beams_come_closest():
    planner = Planner(Config("job", (Piece.named("1101/0101"),), ("beam",)), [], {})
    *others, closest = (one for one in planner.ranked() if one.question.name == "rect")
    for inquiry in others:
        planner.note(inquiry, 100)
    planner.note(closest, 2)
    spent = stall(planner, 300)
    assert spent[closest] > 4 * max(spent[inquiry] for inquiry in others)


def test_beams_try_to_shrink_a_rectangle():
    piece = Piece.named("1101/0100/0100")
    known = Fact(
        piece,
        Question.from_text("rect 60x60"),
        True,
        "dfs",
        holey.solve(piece, "rect 60x60 quarter", engine="beam").tiling.copies,
    )
    sizes = [inquiry.question.size for inquiry in Planner(Config("job", (piece,), ("beam",)), [known], {}).ranked()]
    assert 2500 <= max(h * w for h, w in sizes) < 3600


def test_a_resumed_run_knows_how_near_its_beams_came(tmp_path):
    config = Config("job", (Piece.named("1110/0001/0010"),), ("beam",))
    stopped = search(tmp_path, config, Inline(slots=1, hurried=False), 12).planner._plans[config.pieces[0]]
    resumed = search(tmp_path, config, Inline(), 0).planner._plans[config.pieces[0]]
    assert resumed.scope.progress == stopped.scope.progress != {}


def test_of_two_boards_that_beams_come_as_near_the_larger_gets_the_time():
    planner = Planner(Config("job", (Piece.named("1101/0101"),), ("beam",)), [], {})
    small, large, *others = (one for one in planner.ranked() if one.question.symmetry == "quarter")
    for inquiry, gap in ((small, 3), (large, 3), *((other, 100) for other in others)):
        planner.note(inquiry, gap)
    spent = stall(planner, 600)
    assert small.question.size < large.question.size and spent[large] > 3 * spent[small]
