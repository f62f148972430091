"""Boards that are too large for the naive tiler.

The engines are compared with published counts and with each other, also where a row takes several machine words.
"""

from math import cos, pi, prod

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from holey_dist.engines.refute.instant.weighing import colourings
from holey_dist.engines.table import inquiry_for
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Subproblem
from tests.support import naive
from tests.support.drive import SEARCHES, LocalSearch, drive, questions, settle

FINDERS = ("dfs", "dfs.bitboard", "sat")
DOMINO = Piece.named("11")
PUBLISHED = [
    # The L tromino, from the OEIS.
    *(("11/10", size, count) for size, count in {(4, 3): 4, (4, 6): 18, (4, 9): 88, (5, 6): 72, (6, 6): 162}.items()),
    # The T tetromino, from Korn and Pak.
    *(("111/010", size, count) for size, count in {(4, 4): 2, (4, 8): 6, (8, 8): 84}.items()),
]


def count(engine, piece, size, **options):
    question = Question("rect", size, count=True)
    outcome = drive([engine], piece, question, **options)
    assert outcome.found is None or naive.is_solution(piece, question, outcome.found)
    return outcome.count


@pytest.mark.parametrize("engine", SEARCHES)
@pytest.mark.parametrize("name, size, expected", PUBLISHED)
def test_published_counts(engine, name, size, expected):
    assert count(engine, Piece.named(name), size) == count(engine, Piece.named(name), size[::-1]) == expected


@pytest.mark.parametrize("seconds", [0.0, 60.0])
def test_a_count_of_several_words_is_exact(seconds):
    """Dominoes tile 3 x 2n in a(n) = 4 a(n - 1) - a(n - 2) ways."""
    ways = [1, 3]
    while len(ways) <= 60:
        ways.append(4 * ways[-1] - ways[-2])
    search = LocalSearch(inquiry_for(DOMINO, Question("rect", (3, 120), count=True), "sweep"))
    while (outcome := search.run(seconds)) is None:
        pass
    assert outcome.count == ways[60] > 2**64


def test_dominoes_match_the_formula_of_kasteleyn():
    factors = (4 * cos(pi * j / 11) ** 2 + 4 * cos(pi * k / 201) ** 2 for j in range(1, 6) for k in range(1, 101))
    assert count("sweep", DOMINO, (10, 200)) == pytest.approx(prod(factors), rel=1e-9)


@pytest.mark.parametrize("name, size", [("11111/01100", (19, 28)), ("1111/0100", (10, 14)), ("1" * 12, (24, 26))])
def test_profiles_of_several_words(name, size):
    """On the first board, a quarter of the copies of one tiling are placed, so that the DFS can count it too."""
    piece = Piece.named(name)
    tiling = drive(["dfs"], piece, Question("rect", size)).found
    subproblem = Subproblem(placed=tiling[::4] if piece.n == 7 else ())
    assert count("sweep", piece, size, subproblem=subproblem) == count("dfs", piece, size, subproblem=subproblem) > 0


@pytest.mark.parametrize("engine", FINDERS)
@pytest.mark.parametrize("side", [63, 64, 65, 127, 128, 129, 255, 256])
def test_long_boards(engine, side):
    # In one row, 101 pairs up the even cells among themselves, and likewise the odd cells, so the length must be a
    # multiple of 4. The 2x2 square needs even sides, except that it may hang below the last row of a start.
    for name, text, expected in [
        ("101", f"rect 1x{side}", side % 4 == 0),
        ("101", f"rect {side}x1 half", side % 4 == 0),
        ("11/11", f"rect 4x{side}", side % 2 == 0),
        ("11/11", f"rect {side}x4", side % 2 == 0),
        ("11/11", f"start {side}x3", side % 2 == 0),
        ("11/11", f"start 2x{side}", True),
    ]:
        piece, question = Piece.named(name), Question.from_text(text)
        found = drive([engine], piece, question).found
        assert (found is not None) == expected, text
        assert found is None or naive.is_solution(piece, question, found)


@pytest.mark.parametrize("engine", FINDERS)
@pytest.mark.parametrize(
    "text", ["rect 66x132", "rect 132x132 quarter", "rect 135x130 half", "rect 132x138 mirror", "corner 130"]
)
def test_boards_large_both_ways(engine, text):
    piece, question = Piece.named("111/111/111"), Question.from_text(text)
    found = drive([engine], piece, question).found
    assert (found is not None) == (text != "rect 135x130 half")
    assert found is None or naive.is_solution(piece, question, found)


@pytest.mark.parametrize("width", [63, 64, 65, 128, 129, 255, 256])
def test_wide_sweeps(width):
    piece = Piece.named("11/11")
    found = settle(inquiry_for(piece, Question("width", (width,)), "sweep"), 60.0).found
    assert naive.is_solution(piece, Question("rect", (2, width)), found) if width % 2 == 0 else found is None
    assert count("sweep", piece, (width, 132)) == (width % 2 == 0)


@pytest.mark.parametrize("engine", SEARCHES)
def test_the_largest_piece(engine):
    """The piece has every second cell of every second row of a 15x15 box. Four copies interlock to fill 16x16."""
    piece = Piece.of((2 * r, 2 * c) for r in range(8) for c in range(8))
    assert count(engine, piece, (16, 32)) == 1
    assert count(engine, piece, (16, 24)) == 0


@settings(max_examples=150)
@given(
    piece=naive.pieces(4, 6),
    kind=st.sampled_from(["rect", "half", "quarter", "mirror", "corner", "start"]),
    data=st.data(),
)
def test_the_learning_search_agrees_with_sat_where_it_has_to_learn(piece, kind, data):
    question = data.draw(questions(piece, kind, 12, 120))
    # Neither engine can reason about colourings. So they take exponential time on a board that a colouring excludes,
    # such as 9x12 for the L tetromino.
    assume(question.name != "rect" or not any(one.excludes(*question.size) for one in colourings(piece)))
    found = drive(["dfs"], piece, question).found
    assert (found is None) == (drive(["sat"], piece, question).found is None)
    assert found is None or naive.is_solution(piece, question, found)
