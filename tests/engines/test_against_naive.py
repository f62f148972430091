"""Every engine against the naive tiler, on random pieces, for each question that it answers."""

from unittest.mock import patch

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from holey_dist.engines.sweep.strip.strip import Strip
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import extent
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Outcome, Subproblem
from tests.support import naive
from tests.support.drive import SEARCHES, drive, questions, step

FINDERS = ("dfs", "dfs.bitboard", "sat")
# The longest side and the greatest area at which the naive tiler is quick.
SIZES = {"rect": (8, 40), "half": (8, 48), "quarter": (8, 64), "mirror": (8, 64), "corner": (6, 0), "start": (7, 18)}
# Most random pieces tile nothing, but small ones often do. So half of the pieces are drawn small.
PIECES = naive.pieces(2, 4, 3) | naive.pieces()
LARGE_PIECES = naive.pieces(7, 12, 4) | naive.pieces(2, 3, 8)


def check(engine, piece, question):
    found = drive([engine], piece, question).found
    assert (found is not None) == naive.answer(piece, question)
    assert found is None or naive.is_solution(piece, question, found)


@pytest.mark.parametrize("engine", FINDERS)
@pytest.mark.parametrize("kind", SIZES)
@given(piece=PIECES, data=st.data())
def test_a_board_is_covered_exactly_when_the_naive_tiler_covers_it(engine, kind, piece, data):
    check(engine, piece, data.draw(questions(piece, kind, *SIZES[kind])))


@pytest.mark.parametrize("engine", FINDERS)
@given(piece=LARGE_PIECES, kind=st.sampled_from(["rect", "half", "corner", "start"]), data=st.data())
def test_pieces_with_many_cells_or_long_gaps(engine, piece, kind, data):
    side, area = {"corner": (4, 0), "start": (9, 12)}.get(kind, (12, 36))
    check(engine, piece, data.draw(questions(piece, kind, side, area)))


@pytest.mark.parametrize("engine", SEARCHES)
@given(piece=PIECES | LARGE_PIECES, data=st.data())
def test_counts(engine, piece, data):
    question = data.draw(questions(piece, "count", 8, 20 if piece.n < 3 else 32))
    outcome = drive([engine], piece, question)
    assert outcome.count == naive.tiling_count(piece, question)
    assert outcome.found is None or naive.is_solution(piece, question, outcome.found)


@pytest.mark.parametrize("engine", ["dfs", "sat"])
@given(piece=PIECES, side=st.integers(1, 6), seconds=st.sampled_from([0.0, 60.0]), seed=st.integers(0, 9))
def test_max_side(engine, piece, side, seconds, seed):
    question = Question("max-side", (side,))
    found = drive([engine], piece, question, seconds=seconds, ways=(1, 3), seed=seed).found
    assert (found is not None) == naive.answer(piece, question)
    if found is not None:
        size = extent(cell for copy in found for cell in copy)
        assert max(size) <= side and naive.is_solution(piece, Question("rect", size), found)


def sweep(piece, question, seconds):
    """The listed sweep's answer. Each task has only the memo of the task before it to go on from."""
    outcome = Outcome(rest=(Subproblem(),))
    while outcome.rest:
        outcome = step("sweep.listed", piece, question, *outcome.rest, seconds)
    return outcome.found


@settings(max_examples=200)
@given(piece=PIECES | naive.pieces(6, 10, 4), width=st.integers(1, 6), seconds=st.sampled_from([0.0, 60.0]))
def test_a_width_gives_the_least_height(piece, width, seconds):
    width = min(width, 4) if piece.n < 4 else width
    found, height = sweep(piece, Question("width", (width,)), seconds), naive.least_height(piece, width)
    assert (found is None) == (height is None)
    assert found is None or naive.is_solution(piece, Question("rect", (height, width)), found)


@settings(max_examples=150)
@given(piece=naive.pieces(4, 5, 4), width=st.integers(4, 6), probe_nodes=st.integers(0, 8), folded=st.booleans())
def test_probes_drop_no_branch_that_leads_to_a_rectangle(piece, width, probe_nodes, folded):
    """Lower the number of nodes after which a branch is probed, since strips this narrow would never reach it."""
    with patch("holey_dist.engines.sweep.strip.strip.PROBE_NODES", probe_nodes):
        found = sweep(piece, Question("fold", (width + 3,)) if folded else Question("width", (width,)), 60.0)
    height = found and extent(cell for copy in found for cell in copy)[0]
    assert height == naive.least_height(piece, width + 3 * folded, folded=folded)


@settings(max_examples=300)
@given(piece=PIECES | naive.pieces(6, 8, 4), width=st.integers(1, 10), seconds=st.sampled_from([0.0, 60.0]))
def test_a_fold_gives_a_tiling_that_is_its_own_mirror_image(piece, width, seconds):
    width = min(width, 7) if piece.n < 4 else width
    found, height = sweep(piece, Question("fold", (width,)), seconds), naive.least_height(piece, width, folded=True)
    assert (found is None) == (height is None)
    if found is not None:
        assert naive.is_solution(piece, Question("rect", (height, width)), found)
        assert {naive.mirrored(copy, width) for copy in found} == set(map(frozenset, found))


@st.composite
def long_pieces(draw):
    """A piece of two rows, so long that the sweep needs vector lanes of 32 bits.

    Its first row is full or nearly full, so that the naive tiler meets few states.
    """
    span = draw(st.integers(9, 16))
    # In this case a half turn of the piece fills its gaps, so two copies tile a rectangle of 2 x span.
    if draw(st.booleans()):
        gaps = draw(st.sets(st.integers(1, span - 2), min_size=1, max_size=3))
        return Piece.of([*((0, c) for c in range(span) if c not in gaps), *((1, span - 1 - c) for c in gaps)])
    gaps = draw(st.sets(st.integers(0, span - 1), min_size=1, max_size=span // 2))
    return Piece.of([*((0, c) for c in range(span)), *((1, c) for c in range(span) if c not in gaps)])


@settings(max_examples=80)
@given(piece=long_pieces(), kind=st.sampled_from(["width", "fold", "band"]), data=st.data())
def test_long_pieces_in_lanes_of_32_bits(piece, kind, data):
    # Only some pieces are tried at a width of their span. For the others, the naive tiler would take too long.
    wide = [piece.span] * (piece.n == piece.span <= 12)
    size = data.draw(st.just(1) if kind == "band" else st.sampled_from([2, 3, *wide]))
    question = Question(kind, (size,))
    assume(Strip(Tiles.of(piece), question.strip).window.frames.itemsize == 4)
    found = sweep(piece, question, data.draw(st.sampled_from([0.0, 60.0])))
    if kind == "band":
        assert (found is not None) == naive.band(piece, size)
    else:
        height = naive.least_height(piece, size, folded=kind == "fold")
        assert (found is None) == (height is None)
        assert found is None or naive.is_solution(piece, Question("rect", (height, size)), found)


@pytest.mark.parametrize("name", ["11/11", "101/000/101", "111/111/111"])
@pytest.mark.parametrize("width", [57, 60, 62, 63, 64, 66, 132])
def test_a_fold_whose_crease_is_near_the_end_of_a_vector(name, width):
    piece, question = Piece.named(name), Question("fold", (width,))
    assert (sweep(piece, question, 60.0) is not None) == naive.answer(piece, question)


@given(piece=naive.pieces(1, 7, 3), depth=st.integers(1, 3), seconds=st.sampled_from([0.0, 60.0]))
def test_band(piece, depth, seconds):
    assert (sweep(piece, Question("band", (depth,)), seconds) is not None) == naive.band(piece, depth)


@pytest.mark.parametrize("engine, text", [("sweep", "corner 3"), ("dfs", "width 3"), ("sat", "band 2")])
def test_a_question_that_an_engine_cannot_answer_is_no_no(engine, text):
    with pytest.raises(BadInput, match="does not answer"):
        drive([engine], Piece.named("11"), Question.from_text(text))


def test_the_naive_tiler_itself():
    tromino, skew = Piece.named("11/10"), Piece.named("110/011")
    assert naive.tiling_count(tromino, Question("rect", (4, 6))) == 18
    assert [naive.least_height(tromino, width) for width in range(1, 6)] == [None, 3, 2, 3, 6]
    assert naive.least_height(Piece.named("101"), 1) == 4
    assert naive.answer(skew, Question("corner", (5,))) and not naive.band(skew, 2) and naive.band(tromino, 3)
    assert naive.answer(Piece.named("111/010"), Question("rect", (4, 4), "quarter"))
    assert not naive.answer(tromino, Question("rect", (3, 3)))
