"""All the rectangles of a piece: complete lists of primes, and the arguments behind them."""

import cmath
import json
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from holey_dist import parse, solve
from holey_dist.bounds.digest import digest
from holey_dist.bounds.exclusions import Exclusions
from holey_dist.bounds.findings.table import GOALS
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.sizes import Built, Sizes
from holey_dist.certificates.check import check_fact
from holey_dist.engines.refute.instant.facts import colouring_facts
from holey_dist.engines.refute.instant.roots import roots_fact
from holey_dist.errors import Failure
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from tests.support import naive

ALL = Question.from_text("primes all")


def cut_closure(primes, side):
    """All the sizes up to `side` that can be cut into the primes. Each size is included in both orientations."""
    tiled = {turn for size in primes for turn in (size, size[::-1])}
    for h, w in product(range(1, side + 1), repeat=2):
        stacked = any((a, w) in tiled and (h - a, w) in tiled for a in range(1, h))
        if stacked or any((h, a) in tiled and (h, w - a) in tiled for a in range(1, w)):
            tiled.add((h, w))
    return tiled


@pytest.mark.parametrize(
    ("name", "primes", "theorem"),
    [
        (
            "L3",
            [(2, 3), (5, 9)],
            "its area is a multiple of 3, except for:\n  a side of 1\n  a side of 3, if the other",
        ),
        ("L4", [(2, 4), (3, 8)], "its area is a multiple of 8, except for:\n  a side of 1"),
        ("1111", [(1, 4)], "a side is a multiple of 4."),
        ("10/01", [(2, 2)], "both sides are multiples of 2."),
    ],
)
def test_lists_that_are_known_to_be_complete(name, primes, theorem):
    """The expected lists come from Reid, and from de Bruijn's theorem on bars."""
    answer = solve(name, "primes all", seconds=600)
    assert (answer.primes, answer.complete) == (primes, True) and theorem in str(answer)
    published = Knowledge(answer.piece, digest(answer._knowledge))
    assert GOALS[ALL.kind](published, ALL).fields == {"primes": list(map(list, primes)), "complete": True}


def test_the_t_tetromino_claims_no_more_than_is_proved():
    piece = parse("T4")
    facts = [*solve(piece, "primes 10")._knowledge.facts, *colouring_facts(piece)]
    finding = GOALS[ALL.kind](Knowledge(piece, facts), ALL)
    assert (finding.fields["primes"], finding.fields["complete"], finding.fields["period"]) == ([[4, 4]], False, 8)
    assert [0, 1] in finding.fields["open_classes"] and [4, 4] not in finding.fields["open_classes"]
    assert 11 in finding.fields["open_widths"] and "no others" not in " ".join(finding.lines)


def test_a_piece_that_tiles_nothing_has_no_primes():
    answer = solve("11011", "primes all", seconds=600)
    assert (answer.answer, answer.primes, answer.complete) == ("no", [], True)


@settings(max_examples=12)
@given(st.one_of(naive.pieces(2, 3, 3), naive.kits(max_cells=3)))
def test_no_search_contradicts_a_complete_list(piece):
    answer = solve(piece, "primes all", seconds=5)
    assume(answer.complete and answer.primes and max(map(max, answer.primes)) <= 9)
    side = 2 * max(map(max, answer.primes))
    tiled = cut_closure(answer.primes, side)
    for width in range(1, side + 1):
        for height in range(width, side + 1):
            found = solve(piece, f"rect {height}x{width}", seconds=0.3).answer
            assert found in ("undecided", "yes" if (height, width) in tiled else "no"), (height, width)


@pytest.mark.parametrize("name", ["L3", "1101", "100/001"])
def test_a_list_is_not_complete_without_any_fact_that_it_needs(name):
    """Each fact is dropped in turn. If the list is then still called complete, it must be the true list."""
    known = solve(name, "primes all", seconds=600)._knowledge
    facts, primes = digest(known), Sizes(known).primes()[0]
    verdicts = set()
    for fact in facts:
        sizes = Sizes(Knowledge(known.piece, (other for other in facts if other is not fact)))
        verdicts.add(sizes.complete)
        assert set(sizes.primes()[0]) <= set(primes) and (not sizes.complete or sizes.primes() == (primes, []))
    assert False in verdicts


@given(st.sets(st.tuples(st.integers(1, 9), st.integers(1, 9)), min_size=1, max_size=4))
def test_straight_cuts_build_what_a_plain_closure_does(sizes):
    built, tiled = Built(frozenset(sizes)), cut_closure(sizes, 20)
    assert {size for size in product(range(1, 21), repeat=2) if built.has(*size)} == tiled


@settings(max_examples=25)
@given(st.one_of(naive.pieces(2, 5, 4), naive.kits()))
def test_steps_are_what_the_arguments_exclude_size_by_size(piece):
    check_fact(roots := roots_fact(piece))
    excluded = Exclusions(piece, [roots, *colouring_facts(piece, quick=True)])
    for height, width in product(range(25, 45), repeat=2):
        step = excluded.class_step(width)
        assert excluded.excludes(height, width) == (not step or height % step != 0)
        assert step == excluded.class_step(width + excluded.period)
    for order, down, across in json.loads(roots.evidence)["roots"]:
        for height, width in product(range(1, 9), repeat=2):
            cells = product(range(height), range(width))
            weight = sum(cmath.exp(2j * cmath.pi * (down * r + across * c) / order) for r, c in cells)
            assert abs(weight) < 1e-9 or (excluded.excludes(height, width) and not naive.tiles(piece, height, width))


@pytest.mark.parametrize("roots", [[[4, 1, 2]], [[8, 1, 1]], [[4, 0, 0]], [[1, 0, 0]], [[4, 1]], [[4.0, 1, 1]], 4])
def test_false_roots_are_refused(roots):
    check_fact(fact := replace(roots_fact(parse("101")), evidence='{"roots": [[4, 1, 1]]}'))
    with pytest.raises(Failure):
        check_fact(replace(fact, evidence=json.dumps({"roots": roots})))


def test_a_size_that_is_both_built_and_refuted_is_a_contradiction():
    known = solve("L3", "primes 5")._knowledge
    known.add(Fact(known.piece, Question("rect", (5, 6)), False, "dfs"))
    with pytest.raises(Failure, match="5x6 is ruled out, but is made of rectangles that tile"):
        GOALS[ALL.kind](known, ALL)


def test_a_list_within_a_square_names_its_limit_and_its_open_sizes():
    assert "complete within 9x9" in str(solve("L3", "primes 9"))
    finding = GOALS[ALL.kind](solve("L3", "rect 2x3")._knowledge, Question("primes", (6,)))
    assert finding.fields["open_sizes"] == [[3, 3], [3, 5]] and "Open sizes: 3x3, 3x5." in finding.lines


Y_PRIMES = {5: [10], 9: [20, 30, 45, 55], 10: [14, 16, 23, 27], 11: [20, 30, 35, 45], 12: range(50, 100, 5)}
Y_PRIMES |= {13: [20, 30, 35, 45], 14: [15], 15: [15, 16, 17, 19, 21, 22, 23], 17: [20, 25], 18: [25, 35], 22: [25]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "primes"), [("Y", Y_PRIMES), ("L5 one-sided", {2: [5], 13: [55], 15: [39], 17: [35], 19: [25]})]
)
def test_reids_long_lists_are_proved_complete(name, primes):
    answer = solve(name, "primes all", seconds=1200)
    assert (answer.primes, answer.complete) == ([(h, w) for h in primes for w in primes[h]], True)


def test_the_grid_has_every_row_of_the_square_that_was_asked(holey):
    rows = dict(line.split() for line in holey("solve Y5 --primes 20").splitlines() if line[:3].strip().isdigit())
    assert list(rows)[-1] == "20" and len(rows["20"]) == 20
    assert [rows[height][19] for height in rows] == [rows["20"][int(height) - 1] for height in rows]
