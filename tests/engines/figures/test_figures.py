"""Drawn figures, enlarged copies, shared figures, primes and listings."""

from itertools import combinations, product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from holey_dist import members, parse, piece_set, solve, tilings
from holey_dist.campaign.in_process import search
from holey_dist.engines.table import engines_for, inquiry_for
from holey_dist.pieces.cells import spell
from holey_dist.questions.question import Question
from tests.support import naive, naive_targets
from tests.support.drive import drive

SINGLE = st.builds(lambda piece, hand: piece_set([piece], one_sided=hand), naive.pieces(2, 5, 3), st.booleans())


@st.composite
def figures(draw, piece):
    """A figure that is the union of a few random copies. The piece is sure to tile it if no two copies overlap."""
    placed = st.tuples(st.sampled_from(naive.orientations(piece)), st.integers(0, 3), st.integers(0, 3))
    cells = set()
    for shape, y, x in draw(st.lists(placed, min_size=1, max_size=5)):
        copy = {(y + r, x + c) for r, c in shape}
        cells |= copy if cells.isdisjoint(copy) or draw(st.booleans()) else set()
    return set(naive.at_origin(cells))


def agree(piece, question, figure):
    expected = set(naive_targets.tilings(piece, figure))
    for asked in (Question.from_text(question), Question.from_text(f"{question} count")):
        for engine in [*engines_for(asked, piece), "dfs.bitboard"]:
            outcome = drive([engine], piece, asked, ways=(1, 3))
            assert frozenset(map(frozenset, outcome.found)) in expected if expected else outcome.found is None, engine
            assert not asked.count or outcome.count == len(expected), engine
    assert {frozenset(map(frozenset, copies)) for copies in tilings(piece, question)} == expected
    distinct = drive(["dfs"], piece, Question.from_text(f"{question} distinct"), seconds=0, ways=(1, 3)).count
    assert distinct == len(list(tilings(piece, question, distinct=True))) == naive_targets.classes(piece, figure)


@settings(max_examples=80)
@given(st.data(), SINGLE | naive.kits())
def test_figures_agree_with_the_naive_tiler(data, piece):
    figure = data.draw(figures(piece))
    agree(piece, f"region {spell(tuple(figure))}", figure)


@settings(max_examples=40)
@given(SINGLE, st.integers(1, 3))
def test_scales_agree_with_the_naive_tiler(piece, k):
    assume(piece.n > 2 or k < 3)
    agree(piece, f"scale {k}", {(k * r + y, k * c + x) for r, c in piece.cells for y in range(k) for x in range(k)})


@pytest.mark.parametrize(
    ("name", "question"), [("L3", "rect 3x4"), ("L4 one-sided", "rect 4x4"), ("T4+L3", "rect 4x4")]
)
def test_rectangles_are_listed_up_to_symmetry(name, question):
    agree(parse(name), question, set(product(*map(range, Question.from_text(question).size))))


@pytest.mark.parametrize(("name", "scale"), [("L3", 2), ("L4", 2), ("P", 2), ("11111/10000", 6), ("111/101/100", 6)])
def test_least_scales(name, scale):
    answer = solve(name, "reptile")
    assert (answer.scale, answer.minimal, len(answer.cells)) == (scale, True, scale * scale * answer.piece.n)


def test_a_count_of_enlarged_copies():
    assert solve("111/101/100", "scale 6 count").count == 262_144


@settings(max_examples=30)
@given(naive.pieces(4, 6, 3))
def test_an_obstacle_at_every_scale_is_one_at_small_scales(piece):
    if solve(piece, "reptile", seconds=0.1).answer == "no":
        assert {search(inquiry_for(piece, Question("scale", (k,)), "dfs"), 60).answer for k in range(2, 7)} == {False}


def test_a_figure_of_the_largest_size():
    frame = "\n".join(["#" * 256, *["#" + "." * 254 + "#"] * 254, "#" * 256])
    assert len(solve("11", f"region {frame}").copies) == 510


@settings(max_examples=100)
@given(naive.pieces(2, 4, 3), naive.pieces(2, 4, 3), st.booleans(), st.integers(1, 3), st.booleans())
def test_shared_figures_agree_with_the_naive_search(piece, other, one_sided, most, hurried):
    piece, other = (piece_set([one], one_sided=one_sided) for one in (piece, other))
    question, expected = Question("common", (most,), shape=other.name), naive_targets.share_a_figure(piece, other, most)
    assert search(inquiry_for(piece, question, "dfs"), 600).answer == expected
    assert (drive(["dfs"], piece, question, seconds=0, ways=(1, 3) if hurried else (1,)).found is not None) == expected


@settings(max_examples=20)
@given(naive.pieces(2, 4, 3), naive.pieces(2, 4, 3), st.sampled_from([None, "half", "quarter"]))
def test_the_finder_and_the_exact_search_agree(piece, other, symmetry):
    found = search(inquiry_for(piece, Question("overlay", (5,), symmetry, shape=other.name), "sat"), 600)
    if found.answer:
        assert search(inquiry_for(piece, Question("common", (len(found.copies),), shape=other.name), "dfs"), 600).answer
    elif not symmetry:
        assert not solve(piece, "rect 4x4").tiling or not solve(other, "rect 4x4").tiling


@pytest.mark.parametrize(("other", "area"), [("I3", 6), ("L3", 6), ("X", 20)])
def test_least_areas_shared_with_the_domino(other, area):
    answer = solve("domino", f"compatible {other}")
    assert (len(answer.cells), answer.minimal, len(answer.other_copies)) == (area, True, area // parse(other).n)


@pytest.mark.slow
def test_pairs_of_pentominoes():
    """A shared figure is known for 61 of the 66 pairs. The search cannot find the largest figures in 10 s."""
    answers = [solve(a, f"compatible {b}", seconds=10).answer for a, b in combinations(members(5, 0), 2)]
    assert 57 <= answers.count("yes") <= 61 and "no" not in answers


@settings(max_examples=15)
@given(SINGLE | naive.kits())
def test_primes_agree_with_the_naive_tiler(piece):
    assume(min(member.n for member in piece.members) > 2)
    answer = solve(piece, "primes 6")
    assert (answer.primes, answer.complete) == (naive_targets.primes(piece, 6), True)


Y = {5: [10], 9: [20, 30], 10: [14, 16, 23, 27], 11: [20, 30], 13: [20, 30], 14: [15], 17: [20, 25], 18: [25], 22: [25]}


@pytest.mark.parametrize(
    ("name", "primes"),
    [
        ("L3", {2: [3], 5: [9]}),
        ("L4", {2: [4], 3: [8]}),
        pytest.param("Y", Y | {15: [15, 16, 17, 19, 21, 22, 23]}, marks=pytest.mark.slow),
        pytest.param("L5 one-sided", {2: [5], 19: [25]}, marks=pytest.mark.slow),
    ],
)
def test_reids_primes_up_to_30(name, primes):
    answer = solve(name, "primes 30")
    assert (answer.primes, answer.complete) == (sorted((h, w) for h in primes for w in primes[h]), True)


def test_a_list_of_primes_that_is_cut_short_says_so():
    answer = solve("Y", "primes 100", seconds=0.3)
    assert answer.complete is False and answer.answer != "no"
