"""The count that merges equivalent copies, against the naive tiler and against the other counts."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist import BadInput, parse, piece_set, solve, verify
from holey_dist.certificates.tiling import check_tiling
from holey_dist.engines.sweep.merging import search
from holey_dist.pieces.cells import normalised, spell
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Cause, Inquiry, Subproblem
from tests.support import naive, naive_targets
from tests.support.drive import LONG, drive, work


def bars(longest):
    return piece_set(["1" * length for length in range(1, longest + 1)])


def rectangles(longest):
    sizes = [(height, width) for width in range(1, longest + 1) for height in range(1, width + 1)]
    return piece_set(["/".join(["1" * width] * height) for height, width in sizes])


def merged(piece, question, seconds):
    """The outcome of the merging count, even for a set that the engine would normally decline.

    If `seconds` is 0, the search is saved in a memo and loaded again at each cell.
    """
    inquiry, subproblem = Inquiry(piece, question, "merging"), Subproblem()
    while (outcome := work(inquiry, subproblem, seconds)).rest:
        assert not outcome.stop
        (subproblem,) = outcome.rest
    return outcome


@settings(max_examples=150)
@given(
    members=st.lists(naive.pieces(1, 4, 3), min_size=1, max_size=4),
    one_sided=st.booleans(),
    size=st.sampled_from([(2, 4), (4, 2), (3, 3), (2, 5), (1, 6)]),
    missing=st.sets(st.tuples(st.integers(0, 3), st.integers(0, 3)), max_size=2),
    seconds=st.sampled_from([0, LONG]),
)
def test_it_counts_as_the_naive_tiler_does(members, one_sided, size, missing, seconds):
    piece = piece_set([member.cells for member in members], one_sided=one_sided)
    cells = normalised(set(product(*map(range, size))) - missing)
    expected = set(naive_targets.tilings(piece, set(cells)))
    outcome = merged(piece, Question("region", count=True, shape=spell(cells)), seconds)
    assert outcome.count == len(expected)
    assert frozenset(map(frozenset, outcome.found)) in expected if expected else outcome.found is None


@pytest.mark.parametrize(
    ("piece", "size"),
    [
        (bars(6), (6, 5)),
        (bars(5), (4, 9)),
        (rectangles(4), (5, 6)),
        (parse("tetrominoes one-sided"), (4, 8)),
        (parse("1+101+1001+10001+1011+1/0/1"), (5, 4)),  # two unfinished copies often wait for the same cell
    ],
    ids=range(5),
)
def test_it_agrees_with_both_other_counts(piece, size):
    question = Question("rect", size, count=True)
    outcome = merged(piece, question, LONG)
    check_tiling(piece, *size, outcome.found)
    assert outcome.count == drive(["sweep"], piece, question).count == drive(["transfer"], piece, question).count


def test_solve_counts_the_tilings_by_bars_of_every_length():
    answer = solve(bars(12), "rect 12x11 count")
    assert answer.count == 276998575933648517909635888901022916202393673
    assert answer.tiling and verify(answer)


def test_it_declines_what_it_cannot_merge():
    for piece in (parse("L4"), bars(3)):
        with pytest.raises(BadInput, match="end in the same ways"):
            solve(piece, "rect 8x8 count", engine="merging")


def test_too_many_states_leave_the_question_open(monkeypatch):
    monkeypatch.setattr(search, "MAX_STATES", 5)
    outcome = work(Inquiry(bars(6), Question("rect", (6, 6), count=True), "merging"), Subproblem(), LONG)
    assert (outcome.stop.cause, outcome.rest, outcome.count) == (Cause.LIMIT, (Subproblem(),), 0)
