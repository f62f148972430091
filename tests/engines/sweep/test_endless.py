"""The searches for half strips and strips, compared with naive searches, also when they are paused at every step."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist import parse, solve, verify
from holey_dist.campaign.conclusion import conclude
from holey_dist.engines.table import able
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry
from tests.support import naive, naive_strips
from tests.support.drive import LONG, ROOT, work

SUBJECTS = naive.pieces(2, 5, 4) | naive.kits()
SMALL_SUBJECTS = naive.pieces(2, 5, 3) | naive.kits()


def checked_answer(engine, piece, question, seconds):
    """The engine's answer, after its fact has been checked.

    If `seconds` is 0, each task takes one step, and the next task goes on from its memo.
    """
    inquiry = Inquiry(piece, Question.from_text(question), engine)
    outcome = work(inquiry, ROOT, seconds)
    while outcome.rest:
        assert not outcome.stop
        outcome = work(inquiry, *outcome.rest, seconds)
    return conclude(inquiry, outcome, 0.0).answer


@settings(max_examples=120)
@given(SUBJECTS, st.integers(1, 5), st.sampled_from([0.0, LONG]))
def test_both_searches_for_a_cycle_agree_with_the_naive_one(piece, width, seconds):
    expected = naive_strips.half_strip(piece, width)
    for engine in able(Question("half-strip", (width,)), piece):
        assert checked_answer(engine.id, piece, f"half-strip {width}", seconds) == expected


@settings(max_examples=150)
@given(SUBJECTS, st.integers(1, 5), st.integers(1, 5), st.sampled_from([0.0, LONG]))
def test_the_search_of_a_cylinder_agrees_with_the_naive_one(piece, width, period, seconds):
    expected = naive_strips.cylinder(piece, width, period)
    assert checked_answer("dfs.cylinder", piece, f"cylinder {width}x{period}", seconds) == expected


@settings(max_examples=60)
@given(SUBJECTS, st.integers(1, 4), st.integers(1, 4), st.sampled_from(["dfs.learning", "dfs.bitboard"]))
def test_a_stretch_has_no_wall_above_it(piece, width, rows, engine):
    cells = [(r, c) for r in range(rows) for c in range(width)]
    expected = any(True for _ in naive.coverings(piece, cells, lambda r, c: 0 <= c < width))
    assert checked_answer(engine, piece, f"stretch {width}x{rows}", LONG) == expected


@settings(max_examples=60)
@given(SMALL_SUBJECTS, st.integers(1, 4))
def test_half_strips_and_strips_agree_with_the_naive_ones(piece, width):
    for name, twin in (("half-strip", naive_strips.half_strip), ("strip", naive_strips.strip)):
        answer = solve(piece, f"{name} {width}")
        assert answer.answer == ("yes" if twin(piece, width) else "no")
        assert verify(answer)


@pytest.mark.parametrize("width", range(1, 10))
def test_the_paused_search_finds_the_half_strips_of_the_y_pentomino(width):
    """The expected widths are those that Sillke gives."""
    tiles = checked_answer("sweep.half-strip", parse("Y"), f"half-strip {width}", 0.0)
    assert tiles == (width in (5, 6, 8, 9))


def test_automata_find_a_half_strip_that_is_88_wide():
    """drakou111 found that the narrowest half strip which this piece tiles is 88 wide."""
    assert checked_answer("sweep.traced-half-strip", parse("1111111/0111000"), "half-strip 88", LONG)
