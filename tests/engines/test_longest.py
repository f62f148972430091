"""Pieces with a span of up to 32, and rectangles with a side of up to 4,096.

At these sizes, a bit mask or an integer type that is too narrow would overflow.
"""

import json
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist.campaign.config import Config
from holey_dist.campaign.planner import Planner
from holey_dist.certificates.check import check_fact
from holey_dist.engines.search.bitboard.board import BitBoard
from holey_dist.engines.search.bitboard.kernel import DEPTH, advance
from holey_dist.engines.search.learning import memo
from holey_dist.engines.search.learning.board import CandidateBoard
from holey_dist.engines.sweep.strip.strip import Strip
from holey_dist.engines.table import able
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from tests.support import naive
from tests.support.drive import ROOT as WHOLE
from tests.support.drive import drive, step

BOARD_ENGINES = ("dfs.learning", "dfs.bitboard", "sat.board")
COUNTING_ENGINES = ("dfs.bitboard", "sweep.count", "transfer.board")
SQUARE = Piece.named("11/11")


def pair(distance):
    """A piece of two cells in one row. It tiles a row if and only if twice the distance divides the row's length."""
    return Piece.of([(0, 0), (0, distance)])


@st.composite
def long_pieces(draw):
    """A long piece of two rows. Its first row is nearly full, so that the naive tiler meets few states.

    For half of the pieces, two copies tile a rectangle of 2 x span.
    """
    span = draw(st.sampled_from([17, 18, 19, 20, 24, 25, 28, 29, 31, 32]))
    gaps = draw(st.sets(st.integers(1, span - 2), min_size=1, max_size=3))
    top = [(0, c) for c in range(span) if c not in gaps]
    bottom = [(1, span - 1 - c) for c in gaps] if draw(st.booleans()) else [(1, c) for c in range(max(gaps) + 2)]
    return Piece.of(top + bottom, one_sided=draw(st.booleans()))


def swept(piece, question, seconds):
    """The listed sweep's answer. If `seconds` is 0, the search is saved in a memo and loaded again after every step."""
    outcome = step("sweep.listed", piece, question, WHOLE, seconds)
    while outcome.rest:
        outcome = step("sweep.listed", piece, question, *outcome.rest, seconds)
    return outcome.found


@settings(max_examples=25)
@given(piece=long_pieces(), width=st.integers(2, 3), seconds=st.sampled_from([0.0, 60.0]))
def test_the_least_height_of_a_long_piece(piece, width, seconds):
    found, height = swept(piece, Question("width", (width,)), seconds), naive.least_height(piece, width)
    assert (found is None) == (height is None)
    assert found is None or naive.is_solution(piece, Question("rect", (height, width)), found)


@pytest.mark.parametrize("span", [17, 19, 20, 25, 32])
@pytest.mark.parametrize("one_sided", [False, True])
def test_a_strip_in_which_a_long_piece_lies_across(span, one_sided):
    """The piece and its half turn make 2 x span. No copy fits one row, so 2 is the least height."""
    piece = Piece.of([*((0, c) for c in range(span) if c != 2), (1, span - 3)], one_sided)
    found = swept(piece, Question("width", (span,)), 0.0)
    assert naive.is_solution(piece, Question("rect", (2, span)), found)
    assert swept(piece, Question("band", (2,)), 0.0) is not None
    if not one_sided:
        found = swept(piece, Question("fold", (2 * span,)), 0.0)
        assert naive.is_solution(piece, Question("rect", (2, 2 * span)), found)


@pytest.mark.parametrize("span", [20, 25, 32])
def test_the_fragments_of_a_long_piece_lose_no_child(span):
    strip = Strip(Tiles.of(Piece.named("1" * span + "/1")), Question("band", (3,)).strip)
    states = strip.root()
    for _ in range(3):
        following = []
        for state in states[:4, None]:
            whole = strip.expand(state, 60.0).children
            with patch("holey_dist.engines.sweep.strip.strip.SLICE", 0):
                parts = [strip.expand(state, 0.0)]
                while parts[-1].fragments:
                    parts.append(strip.expand(state, 0.0, fragment=b"".join(parts[-1].fragments)))
            in_parts = np.concatenate([part.children for part in parts])
            assert set(map(bytes, in_parts)) == set(map(bytes, whole))
            following.append(whole)
        states = np.concatenate(following)
    assert len(states)


@settings(max_examples=10)
@given(piece=long_pieces(), rows=st.integers(2, 4))
def test_boards_of_a_long_piece(piece, rows):
    size = rows, 2 * piece.span
    expected = naive.tiling_count(piece, Question("rect", size))
    for engine in COUNTING_ENGINES:
        assert drive([engine], piece, Question("rect", size, count=True)).count == expected, engine
    for engine in BOARD_ENGINES:
        assert (drive([engine], piece, Question("rect", size)).found is not None) == (expected > 0), engine


@pytest.mark.parametrize("down, across", [(0, 17), (16, 16), (17, 30), (31, 31), (1, 31)])
def test_the_periods_of_a_long_piece(down, across):
    """A period of area 2 is a torus of two cells. It is tiled if a copy's two cells fall on different cells of it."""
    piece, question = Piece.of([(0, 0), (down, across)]), Question("period", (2,))
    outcome = step("dfs.period", piece, question, WHOLE, 60.0)
    assert (outcome.found is not None) == bool(down % 2 or across % 2)
    if outcome.found:
        assert check_fact(Fact(piece, question, True, "dfs", outcome.found, evidence=outcome.evidence)) == "period"


def test_a_long_piece_gets_a_certificate(holey):
    Path("proof.json").write_text(holey(f"solve {'1' * 32}/{'0' * 9}11{'0' * 21} --json"))
    assert json.loads(Path("proof.json").read_text())["answer"] == "no"
    holey("verify proof.json")


@pytest.mark.parametrize("engine", [*BOARD_ENGINES, "sweep.rectangle"])
def test_the_longest_rectangles(engine):
    for size, tiles in [((1, 4096), True), ((4096, 1), True), ((1, 4094), False)]:
        question = Question("rect", size)
        found = drive([engine], pair(2), question).found
        assert (found is not None) == tiles, size
        assert found is None or naive.is_solution(pair(2), question, found)


@pytest.mark.parametrize("engine", COUNTING_ENGINES)
def test_the_longest_piece_in_the_longest_row(engine):
    counts = [drive([engine], pair(31), Question("rect", (1, length), count=True)).count for length in (4092, 4096)]
    assert counts == [1, 0]


def test_a_memo_has_a_number_of_its_own_for_each_placement_of_a_wide_board():
    board = CandidateBoard.of(Tiles.of(Piece.named("11")), Question("rect", (3, 4096)).region)
    numbers = memo._stored_numbers(board)[np.flatnonzero(board.orbit)]
    assert len(set(numbers.tolist())) == len(numbers) == 3 * 4095 + 2 * 4096


def test_the_bitboard_search_reaches_the_last_cells_of_the_largest_board():
    """The last cells have numbers above 2**20.

    All other cells are marked as covered, since laying copies on them would be slow.
    """
    board = BitBoard(Tiles.of(SQUARE), Question("rect", (4096, 256)).region)
    search, _ = board.search((), ())
    search.free[:] = board._bitboard(board.bit_of[-2:, -4:].ravel())
    advance(search, False, 100)
    laid = {board.copy(placement) for placement in search.witness[: search.tally[DEPTH]].tolist()}
    assert {copy[0] for copy in laid} == {(4094, 252), (4094, 254)}


def test_an_engine_that_cannot_take_a_board_leaves_it_to_others(holey):
    ids = {engine.id for engine in able(Question("rect", (256, 4096)), SQUARE)}
    assert ids == {"dfs.bitboard", "sweep.rectangle", "sat.board"}
    assert "at most 131,072 cells; use dfs or" in holey("solve 11/11 --rect 256x4096 --engine beam", code=2)


def test_a_board_that_is_too_large_for_memory_is_refused(holey, monkeypatch):
    monkeypatch.setattr("holey_dist.resources.free_memory", lambda: 64 << 20)
    line = "solve pentominoes --rect 255x4096 --count --engine sweep --json"
    assert "does not fit in memory" in holey(line, code=2)


def test_the_planner_keeps_its_reach():
    """Every rectangle within 256 x 256 is ruled out, so only longer ones are left to ask about."""
    piece = Piece.named("1110/1001")
    planner = Planner(Config("test", (piece,)), [Fact(piece, Question("max-side", (256,)), False, "dfs")], {})
    kinds = {inquiry.question.name for inquiry in planner.ranked()}
    assert "width" in kinds and "rect" not in kinds


def test_ordinary_questions_past_the_old_limits(holey):
    Path("long.txt").write_text(f"1/0\n{'1' * 17}/0\n")
    assert "Tilings: 27" in holey("solve --set long.txt --rect 18x3 --count")
    assert "Tilings: 1\n" in holey("solve 1011 --rect 1x300 --count")
    answer = json.loads(holey("solve 110101/000100 --rect 36x1120 --for 0.2s --json"))
    assert answer["question"] == "rect 36x1120" and answer["answer"] != "no"
