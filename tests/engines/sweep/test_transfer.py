"""The transfer-matrix method, compared with naive counts."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import gcd, inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist import parse, piece_set
from holey_dist.campaign.in_process import search
from holey_dist.engines.runner import WarmSearches
from holey_dist.engines.sweep.transfer import orbits, recurrence, strip
from holey_dist.engines.sweep.transfer.terms import Terms
from holey_dist.engines.table import inquiry_for
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.series import Series
from holey_dist.questions.subproblem import Cause, Subproblem
from tests.support import naive, naive_targets
from tests.support.drive import LocalSearch, work

subjects = st.one_of(naive.pieces(max_cells=4, max_side=3), naive.kits(max_cells=4))


def naive_terms(piece, width, number):
    """The numbers of tilings of this width, for the heights from 1 to `number`.

    Row by row, it counts the ways to reach each set of covered cells below the full rows.
    """
    shapes = [sorted(shape) for shape in naive.orientations(piece)]
    ways, terms = Counter({frozenset(): 1}), []
    for _ in range(number):
        for column in range(width):
            before, ways = ways, Counter()
            for covered, count in before.items():
                if (0, column) in covered:
                    ways[covered] += count
                    continue
                for copy in ({(r, column + c - shape[0][1]) for r, c in shape} for shape in shapes):
                    if all(0 <= c < width for _, c in copy) and not copy & covered:
                        ways[covered | copy] += count
        ways = Counter({frozenset((r - 1, c) for r, c in covered if r): count for covered, count in ways.items()})
        terms.append(ways[frozenset()])
    return terms


def strip_of(piece, width, open_side=False):
    listing = strip.Listing(Tiles.of(piece), width, open_side)
    assert listing.run(inf)
    return strip.Strip(listing)


def terms_for_the_proof(piece, width):
    graph = strip_of(piece, width)
    terms = Terms.at_start(graph)
    assert terms.prove(graph, inf)
    return len(terms.known)


def answer(piece, question, engine="transfer"):
    return search(inquiry_for(piece, Question.from_text(question), engine), 600)


def in_least_steps(piece, question, engine="transfer"):
    """Search in tasks that have no time, so that a memo is saved after every step. Returns the last outcome."""
    inquiry, steps = inquiry_for(piece, Question.from_text(question), engine), 0
    outcome, warm = work(inquiry, Subproblem(), 0), WarmSearches(1)
    while outcome.rest:
        (rest,) = outcome.rest
        # No memo holds the listing of states. So until there is a memo, the search has to stay warm.
        outcome = work(inquiry, rest, 0, warm=None if rest.memo else warm)
        steps += 1
    assert steps > 3
    return outcome


@settings(max_examples=40)
@given(subjects, st.integers(1, 4))
def test_terms_and_their_recurrence_agree_with_a_plain_count(piece, width):
    series = answer(piece, f"terms {width}x8").series
    assert list(series.terms) == naive_terms(piece, width, 8)
    for number in (3, 8):
        assert answer(piece, f"terms {width}x{number}", "sweep").series.terms == series.terms[:number]
    found_from = terms_for_the_proof(piece, width)
    if series.recurrence is not None and found_from < 60:
        number = 3 * found_from
        terms = [1, *naive_terms(piece, width, number)]
        assert list(answer(piece, f"terms {width}x{number}").series.terms) == terms[1:]
        holds = {
            n: terms[n] == sum(c * terms[n - i] for i, c in enumerate(series.recurrence, 1))
            for n in range(len(series.recurrence) + 1, number + 1)
        }
        assert all(holds[n] for n in holds if n >= series.holds_from) and not holds.get(series.holds_from - 1)


def test_dominoes_have_their_published_recurrences():
    """Width 4 is OEIS A005178. For an even width w, the recurrence has order 2 ** (w / 2)."""
    series = answer(parse("11"), "terms 4x5").series
    assert (series.terms, series.recurrence, series.holds_from) == ((1, 5, 11, 36, 95), [1, 5, 1, -1], 5)
    assert series.numerator == (1, 0, -1)
    assert [len(answer(parse("11"), f"terms {width}x1").series.recurrence) for width in (2, 6, 8, 10)] == [2, 8, 16, 32]


@given(st.lists(st.integers(-(10**15), 10**15), min_size=1, max_size=6), st.integers(0, 3))
def test_a_recurrence_is_found_only_with_enough_terms_to_prove_it(weights, spare):
    terms = [0] * (len(weights) - 1) + [1]  # from this start, no shorter recurrence holds
    while len(terms) < 2 * len(weights) + spare:
        terms.append(sum(c * terms[-i] for i, c in enumerate(weights, 1)))
    assert recurrence.denominator(terms, len(weights) + spare) == [1, *(-c for c in weights)]
    assert recurrence.denominator(terms, len(weights) + spare + 1) is None
    assert (
        recurrence.denominator([*terms, 1 + sum(c * terms[-i] for i, c in enumerate(weights, 1))], len(terms)) is None
    )


def test_a_recurrence_that_holds_only_modulo_a_prime_is_not_proved():
    assert recurrence.denominator([1, 2, 4, 8 + (1 << 31) - 1], 3) is None


def test_long_counts_without_a_recurrence_resume_from_memos(monkeypatch):
    monkeypatch.setattr("holey_dist.engines.sweep.transfer.terms.MAX_DIMENSION", 0)
    piece = parse("1+11+L3")
    series = answer(piece, "terms 3x120").series
    assert list(series.terms) == naive_terms(piece, 3, 120) and series.recurrence is None
    assert in_least_steps(piece, "terms 3x120").evidence == series.evidence
    assert in_least_steps(piece, "terms 3x120", "sweep").evidence == series.evidence
    assert in_least_steps(piece, "terms 4x3", "sweep").evidence == answer(piece, "terms 4x3").evidence


@pytest.mark.parametrize(
    "piece", [parse("1+11+L3"), parse("L3"), piece_set(["11", "110/011"], one_sided=True)], ids=str
)
def test_the_proof_of_a_recurrence_resumes_from_memos(piece):
    series = answer(piece, "terms 3x9").series
    assert series.recurrence and list(series.terms) == naive_terms(piece, 3, 9)
    assert in_least_steps(piece, "terms 3x9").evidence == series.evidence


def test_terms_with_too_many_states_for_a_memo_go_on_in_memory_and_else_stay_open(monkeypatch):
    monkeypatch.setattr("holey_dist.engines.sweep.counting.pool.MEMO_BYTES", 0)
    piece = parse("1+11+L3")
    sweep = LocalSearch(inquiry_for(piece, Question.from_text("terms 3x9"), "sweep"))
    for _ in range(12):
        assert sweep.run(0.0) is None
    assert list(sweep.glimpse().terms) == naive_terms(piece, 3, 4)
    assert work(sweep.inquiry, *sweep.open, 600).stop.cause is Cause.LIMIT
    assert sweep.run(600).evidence == Series(tuple(naive_terms(piece, 3, 9))).evidence


def test_a_profile_may_take_several_words():
    piece = parse("100000001+1")
    assert list(answer(piece, "terms 9x3", "sweep").series.terms) == [2, 4, 8]
    assert answer(piece, "rect 9x9 count").count == answer(piece, "rect 9x9 count", "sweep").count > 2**9


@settings(max_examples=60)
@given(subjects, st.integers(1, 5), st.integers(1, 4), st.sampled_from(["", " half", " quarter", " mirror"]))
def test_counts_under_a_symmetry_agree_with_a_plain_count(piece, height, width, symmetry):
    height = width if symmetry == " quarter" else min(height, 12 // width) if piece.members[0].n < 3 else height
    question = Question.from_text(f"rect {height}x{width}{symmetry} count")
    if not question.kind.objection(question, piece):
        expected = naive.tiling_count(piece, question)
        assert [answer(piece, str(question), engine).count for engine in ("transfer", "dfs", "sat")] == [expected] * 3


@settings(max_examples=60)
@given(subjects, st.integers(1, 4), st.integers(1, 4), st.sets(st.sampled_from(list(product((0, 3), repeat=2)))))
def test_burnside_counts_the_classes(piece, height, width, cut):
    height = min(height, 3) if piece.members[0].n == 1 else height
    figure = naive.at_origin(set(product(range(height), range(min(width, height + 1)))) - cut or {(0, 0)})
    rows = "/".join(
        "".join("01"[(r, c) in figure] for c in range(max(c for _, c in figure) + 1)) for r in range(max(figure)[0] + 1)
    )
    assert answer(piece, f"region {rows} distinct").count == naive_targets.classes(piece, set(figure))


def test_the_classes_of_a_large_board_resume_from_memos():
    """The chessboard has 12,988,816 tilings, and few of them have a symmetry."""
    outcome = in_least_steps(parse("11"), "rect 8x8 distinct")
    assert naive.is_solution(parse("11"), Question.from_text("rect 8x8"), outcome.found)
    assert Fraction(12988816, 8) < outcome.count == answer(parse("11"), "rect 8x8 distinct").count < 12988816 / 7.9


def test_classes_are_listed_once_the_states_do_not_fit(monkeypatch):
    monkeypatch.setattr(orbits, "MAX_WORDS", 3)
    fact = answer(parse("L3"), "rect 6x6 distinct")
    assert (fact.count, fact.method) == (
        naive_targets.classes(parse("L3"), set(product(range(6), repeat=2))),
        "bitboard",
    )


@settings(max_examples=40)
@given(naive.pieces(min_cells=2, max_cells=4, max_side=3), st.integers(1, 4), st.integers(2, 6))
def test_both_methods_find_the_lowest_height_off_a_step(piece, width, step):
    heights = [height for height, term in enumerate(naive_terms(piece, width, 30), 1) if term]
    lowest = next((height for height in heights if height % step), None)
    for engine in ("sweep", "transfer"):
        fact = answer(piece, f"heights {width}x{step}", engine)
        assert (fact.size and sum(fact.size) - width) == lowest, engine


@settings(max_examples=40)
@given(naive.pieces(min_cells=2, max_cells=4, max_side=3), st.integers(1, 4))
def test_a_wall_allows_every_side_that_tiles(piece, depth):
    sides = [h for width in range(1, 5) for h, term in enumerate(naive_terms(piece, width, 12), 1) if term]
    period = strip_of(piece, depth, open_side=True).period
    assert gcd(period, *sides) == period


@pytest.mark.parametrize(("name", "question", "expected"), [("11/11", "wall 1x2", False), ("11/11", "wall 3x4", True)])
def test_a_wall_may_rule_out_sides(name, question, expected):
    assert answer(parse(name), question).answer is expected
