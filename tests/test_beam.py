"""The beam search: its board and score against plain sets of cells, and what it may and may not answer."""

from math import log

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import holey_dist as holey
from holey_dist.campaign.conclusion import conclude
from holey_dist.campaign.config import Config
from holey_dist.campaign.planner import Planner
from holey_dist.certificates.tiling import check_tiling
from holey_dist.engines import table
from holey_dist.engines.beam import kernel
from holey_dist.engines.beam.beam import begin, new_space
from holey_dist.engines.beam.board import Board
from holey_dist.engines.local_search import settle
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem
from tests import naive
from tests.inline import Inline, facts_of, job, search
from tests.test_planner import stall

TURNS = {
    None: lambda r, c, h, w: {(r, c)},
    "half": lambda r, c, h, w: [(r, c), (h - r, w - c)],
    "mirror": lambda r, c, h, w: [(r, c), (h - r, w - c), (h - r, c), (r, w - c)],
    "quarter": lambda r, c, h, w: [(r, c), (h - r, w - c), (c, h - r), (w - c, r)],
}


def orbits(piece, height, width, symmetry):
    """The cells of each set of copies that the symmetry maps to itself, one set for each copy in it."""
    for shape in naive.orientations(piece):
        for y, x in np.ndindex(height, width):
            if all(y + r < height and x + c < width for r, c in shape):
                turned = [list(TURNS[symmetry](y + r, x + c, height - 1, width - 1)) for r, c in shape]
                copies = {frozenset(copy) for copy in zip(*turned, strict=True)}
                if len(cells := frozenset().union(*copies)) == len(copies) * piece.n:
                    yield {(y + r, x + c) for r, c in shape}, cells


def tiles(choices, left):
    first = min(left, default=None)
    return first is None or any(tiles(choices, left - cells) for cells in choices if first in cells and cells <= left)


@settings(max_examples=200)
@given(naive.pieces(min_cells=2, max_cells=4), st.integers(1, 6), st.integers(1, 6), st.sampled_from(list(TURNS)))
def test_a_beam_wide_enough_finds_just_the_boards_that_tile(piece, height, width, symmetry):
    width = height if symmetry == "quarter" else width
    board = Board(Tiles.of(piece), Question("rect", (height, width), symmetry).region)
    expected = tiles({cells for _, cells in orbits(piece, height, width, symmetry)}, set(np.ndindex(height, width)))
    if board.hopeless:
        assert not expected
        return
    space = new_space(board)
    begin(space, np.random.default_rng(0))
    status = kernel.advance(board.layout, space, 50_000, 0.5, 0.5, 0.0, 1 << 62)
    assert (status == kernel.FOUND) == expected
    if expected:
        check_tiling(piece, height, width, board.copies(space.path[: space.state[kernel.DEPTH]].tolist()), symmetry)


@settings(max_examples=25)
@given(naive.pieces(min_cells=3, max_cells=6), st.sampled_from([None, "half", "quarter"]), st.integers(1, 6))
def test_a_score_is_half_the_logarithms_of_the_candidates(piece, symmetry, depth):
    board, choices = (
        Board(Tiles.of(piece), Question("rect", (14, 14), symmetry).region),
        list(orbits(piece, 14, 14, symmetry)),
    )
    assume(not board.hopeless)
    space = new_space(board)
    begin(space, np.random.default_rng(0))
    for _ in range(depth):
        assume(
            kernel.advance(board.layout, space, 1 << 17, 0.0, 0.0, 0.0, int(space.state[kernel.WORK]) + 1)
            == kernel.GOING
        )

    def total(taken):
        free = [copy for copy, cells in choices if not cells & taken]
        counts = [sum(cell in copy for copy in free) for cell in np.ndindex(14, 14) if cell not in taken]
        return sum(log(count / board.bits) for count in counts) / 2 / len(TURNS[symmetry](0, 1, 13, 13))

    taken = {cell for copy in board.copies(space.tour[1 : depth + 1].tolist()) for cell in copy}
    assert space.scores[0] == pytest.approx(total(taken) - total(set()), abs=1e-3)


def test_fitting_keeps_a_narrow_beam_alive_for_longer():
    board = Board(Tiles.of(Piece.named("11000/01101")), Question.from_text("rect 60x60 quarter").region)
    space, random = new_space(board), np.random.default_rng(0)

    def mean_depth(beams, rate):
        depths = []
        for _ in range(beams):
            begin(space, random)
            kernel.advance(board.layout, space, 30, 1.0, 0.7, rate, 1 << 62)
            depths.append(space.state[kernel.DEPTH])
        return np.mean(depths)

    before = mean_depth(60, 0.0)
    mean_depth(100, 0.1)
    assert mean_depth(60, 0.0) > before + 10


@pytest.mark.parametrize("question", ["rect 10x10", "rect 7x7", "rect 1x4"])
def test_it_never_says_no(question):
    assert settle(Inquiry(holey.parse("L4"), Question.from_text(question), "beam"), 0.2) is None
    assert holey.solve("L4", question, engine="beam").to_json()["reason"].startswith("by ")  # which needs no search


def test_a_finder_that_ran_dry_gives_no_fact():
    with pytest.raises(holey.Failure, match="only finds"):
        conclude(Inquiry(Piece.named("11"), Question.from_text("rect 2x2"), "beam"), Outcome(), 0.0)


def test_idle_workers_get_beams_of_their_own():
    inquiry = Inquiry(Piece.named("111/100"), Question.from_text("rect 10x10"), "beam")
    parts = table.work(inquiry, Subproblem(), 0.0, ways=3).rest
    assert len({table.work(inquiry, part, 0.0, 1, seed).learnt for seed, part in enumerate(parts)}) == 3


def test_a_run_that_stops_after_every_task_finds_a_large_square(tmp_path):
    """One such task lays a few levels of one beam, so only a beam that resumes can end."""
    config = job(["1101/0100/0100"], "rect 60x60 quarter", engine="beam")
    for stops in range(200):
        scheduler = search(tmp_path, config, Inline(slots=1), 1 if stops < 5 else 50)
        if scheduler.planner.finished():
            break
    assert stops > 5 and facts_of(scheduler, "rect 60x60 quarter")[0].size == (60, 60)


def test_time_goes_where_beams_come_closest():
    planner = Planner(Config("job", (Piece.named("1101/0101"),), ("beam",)), [], {})
    *others, closest = planner.ranked()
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
