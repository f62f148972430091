"""The sweep over automata, against the naive tiler and, on strips too large for that, against the DFS."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist.engines import table
from holey_dist.engines.automaton import work as automaton
from holey_dist.engines.local_search import settle
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from tests import naive

LONG = [Piece.named(name) for name in ("100000001", "111111011", "110000011", "111111111/100000000")]


def covered(piece, question, seconds, ways):
    stack = [Subproblem()]
    while stack:
        outcome = table.work(Inquiry(piece, question, "sweep"), stack.pop(), seconds, ways)
        if outcome.found is not None:
            return True
        stack += outcome.rest
    return False


@given(
    piece=naive.pieces(2, 4, 3) | naive.pieces() | naive.pieces(2, 3, 6) | st.sampled_from(LONG),
    width=st.integers(1, 6),
    rows=st.integers(1, 3),
    seconds=st.sampled_from([0.0, 60.0]),
    ways=st.integers(1, 3),
)
def test_it_agrees_with_the_naive_tiler_however_it_is_split(piece, width, rows, seconds, ways):
    question = Question("start", (width, rows))
    assert covered(piece, question, seconds, ways) == naive.answer(piece, question)


@settings(max_examples=60)
@given(piece=naive.pieces(4, 6, 4), width=st.integers(5, 14), rows=st.integers(2, 10))
def test_it_agrees_with_the_dfs(piece, width, rows):
    question = Question("start", (width, rows))
    by_dfs = settle(Inquiry(piece, question, "dfs"), 600).found is not None
    assert covered(piece, question, 600, 1) == by_dfs


@pytest.mark.parametrize("answer", [True, False])
def test_a_row_that_is_too_large_is_split_and_loses_nothing(monkeypatch, answer):
    piece = Piece.named("1101/0101")
    depth = next(d for d in range(1, 40) if not settle(Inquiry(piece, Question("start", (21, d)), "dfs"), 60).found)
    question = Question("start", (21, depth - answer))
    monkeypatch.setattr(automaton, "MAX_EDGES", 400)
    assert table.work(Inquiry(piece, question, "sweep"), Subproblem(), 600).rest
    assert covered(piece, question, 600, 1) == answer


def test_a_piece_past_its_limit_is_refused():
    with pytest.raises(BadInput, match="at most 9 a side"):
        covered(Piece.named("1000000001"), Question("start", (10, 2)), 60, 1)
