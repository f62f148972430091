"""Rigid corners: the prover against real tilings and another solver, and each kind of damage to a certificate."""

import json
import time
from functools import cache
from itertools import product
from math import inf
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.solvers import Glucose4

import holey_dist as holey
from holey_dist.certificates.file import from_json
from holey_dist.certificates.rigid import check_rigid
from holey_dist.certificates.rigid_formulas import lemma_formulas
from holey_dist.certificates.tiling import owners
from holey_dist.engines.memo import decode
from holey_dist.engines.refute.rigid.engine import RigidProver
from holey_dist.engines.refute.rigid.induction import Induction
from holey_dist.engines.table import engines_for, inquiry_for
from holey_dist.errors import BadInput, Failure
from holey_dist.questions.kinds.arguments import RIGID
from holey_dist.questions.subproblem import Subproblem
from holey_dist.report.pictures.case_picture import cases_svg, cases_text
from holey_dist.report.pictures.cases import cases
from tests.support import inline, naive
from tests.support.drive import work
from tests.test_known_results import published_tilings

DEKOMINO = "1111/1110/1100/0100"


@cache
def certificate(name):
    return json.dumps(holey.solve(name, engine="rigid", seconds=600).to_json())


def shapes_of(piece):
    return sorted(sorted(shape) for shape in naive.orientations(piece))


def induction_holds(piece, evidence, side):
    """Whether a lemma applies, as the docs define that, to each banned copy on or above the diagonal of a square.

    The copies that a lemma lists may lie on either side of the diagonal.
    """
    shapes, allowed = shapes_of(piece), set(map(tuple, evidence["allowed"]))
    flip = [shapes.index(sorted((c, r) for r, c in shape)) for shape in shapes]

    def fold(x, margin, period):
        while x >= margin + period:
            x -= period
        return x

    @cache
    def banned(shape, r, c):
        shape = shape if c > r else flip[shape] if c < r else min(shape, flip[shape])
        return (shape, fold(min(r, c), *evidence["wall"]), fold(abs(c - r), *evidence["seam"])) not in allowed

    @cache
    def rank(shape, r, c):
        quadrants = {(r + y < 0, c + x < 0) for y, x in shapes[shape]}
        if len(quadrants) > 1:
            return -1, -1
        return (max(r, c), min(r, c)) if min(r, c) >= 0 and banned(shape, r, c) else (inf, inf)

    lists = [[one["copies"] for one in evidence["lemmas"] if one["shape"] == shape] for shape in range(len(shapes))]
    return all(
        any(all(rank(other, r + y, c + x) < (c, r) for other, y, x in copies) for copies in lists[shape])
        for shape, r, c in product(range(len(shapes)), range(side), range(side))
        if r <= c and banned(shape, r, c)
    )


@pytest.mark.parametrize("name", ["1101/0101", DEKOMINO, "111110111"])
def test_a_certificate_holds_at_places_that_the_checker_never_visits(tmp_path, name):
    (tmp_path / "proof.json").write_text(certificate(name))
    assert holey.load(tmp_path)["proof"].to_pylist() == ["rigid"]
    assert len(certificate(name)) < 500_000
    assert induction_holds(holey.parse(name), json.loads(certificate(name))["evidence"], 60)


def test_another_solver_agrees_with_the_lemmas_and_needs_their_lists():
    evidence = json.loads(certificate(DEKOMINO))["evidence"]
    *formulas, (name, _, far_corner) = lemma_formulas(holey.parse(DEKOMINO), evidence)
    assert name == "far-corner" and len(formulas) == len(evidence["lemmas"])
    assert not any(Glucose4(clauses).solve() for _, _, clauses in formulas[::6])
    assert not Glucose4(far_corner).solve()
    assert Glucose4(far_corner[: -len(evidence["far_corner"]["copies"])]).solve()


def assert_lemmas_hold_in(answer, searches, seconds=inf):
    """Run the prover on a piece that tiles a rectangle, and assert that it does not refute the piece.

    Each lemma that it proves must hold in the tiling of the plane that repeats this rectangle.
    """
    induction, shapes = Induction(answer.piece, {}), shapes_of(answer.piece)
    deadline = time.process_time() + seconds
    while not induction.given_up and induction.searches < searches and time.process_time() < deadline:
        assert induction.run(0) is None
    height, width = (1 + max(cell[axis] for copy in answer.copies for cell in copy) for axis in (0, 1))
    boxes = set()
    for copy in answer.copies:
        top, left = min(r for r, _ in copy), min(c for _, c in copy)
        boxes.add((shapes.index(sorted((r - top, c - left) for r, c in copy)), top, left))
    for lemma in induction.lemmas:
        for _, r, c in (box for box in boxes if lemma.shape in (None, box[0])):
            assert any((other, (r + y) % height, (c + x) % width) in boxes for other, y, x in lemma.copies)
    return induction


@pytest.mark.parametrize("name, size", [("1111/0100", "5x10"), ("11011/01000", "12x15"), ("111/100", "2x4")])
def test_it_lets_go_of_a_piece_that_tiles_and_its_lemmas_are_true(name, size):
    induction = assert_lemmas_hold_in(holey.solve(name, f"rect {size}"), inf)
    assert induction.given_up and induction.lemmas


@pytest.mark.slow
def test_it_refutes_no_published_tiling_and_its_lemmas_are_true():
    """A few pieces have such rigid corners that the prover would run for minutes. So each piece gets five seconds."""
    tilings = [tiled for tiled in published_tilings() if tiled.size and engines_for(RIGID, tiled.piece)]
    assert sum(assert_lemmas_hold_in(tiled, inf, 5).given_up for tiled in tilings) > len(tilings) / 2


@settings(max_examples=12, deadline=None)
@given(st.data())
def test_it_refutes_no_random_half_of_a_rectangle(data):
    """The piece has one cell of each pair that a half turn of the box exchanges. So two copies tile the box."""
    height, width = data.draw(st.sampled_from([(1, 6), (1, 8), (2, 3), (2, 4), (2, 5), (3, 4)]))
    cells = list(product(range(height), range(width)))
    half = [data.draw(st.sampled_from([cells[at], cells[-1 - at]])) for at in range(len(cells) // 2)]
    assert_lemmas_hold_in(holey.solve(holey.Piece.of(half), f"rect {height}x{width}"), 300)


def test_it_goes_on_from_its_memo_however_short_its_tasks_are():
    inquiry, subproblem, searches = inquiry_for(holey.parse(DEKOMINO), RIGID, "rigid"), Subproblem(), []
    while (outcome := work(inquiry, subproblem, 0.0)).rest:
        (subproblem,) = outcome.rest
        searches.append(outcome.work)
    assert len(searches) > 50 and max(searches) < 8
    assert json.loads(outcome.evidence) == json.loads(certificate(DEKOMINO))["evidence"]


def test_workers_prove_different_lemmas_and_pool_them():
    inquiry, start = inquiry_for(holey.parse(DEKOMINO), RIGID, "rigid"), Subproblem()
    for _ in range(30):
        (start,) = work(inquiry, start, 0.0).rest

    def lemmas(memo):
        return {str(lemma) for lemma in decode(RigidProver.memo_tag, memo).notes["lemmas"]}

    memos = tuple(work(inquiry, start, 0.0, seed=seed, peers=(start.memo,)).learnt for seed in range(4))
    found = set.union(*map(lemmas, memos))
    assert len(found) > len(lemmas(start.memo)) + 1
    assert found <= lemmas(work(inquiry, Subproblem(), 0.0, peers=memos).learnt)


def test_a_run_shares_it_between_workers_that_fail_and_resumes(tmp_path):
    config = inline.job([DEKOMINO], engine="rigid")
    assert not inline.facts_of(inline.search(tmp_path, config, inline.Inline(1), turns=40), "rigid")
    pool = inline.Inline(2, faults=0.1)
    (fact,) = inline.facts_of(inline.search(tmp_path, config, pool), "rigid")
    assert fact.refutes and fact.method == "rigid" and holey.verify(tmp_path)


def test_it_takes_a_set_but_no_one_sided_piece():
    pair = holey.piece_set([DEKOMINO, "010/111/010"])
    outcome = work(inquiry_for(pair, RIGID, "rigid"), Subproblem(), 600)
    check_rigid(pair, json.loads(outcome.evidence))
    with pytest.raises(BadInput, match="one-sided"):
        work(inquiry_for(holey.Piece.named(f"{DEKOMINO} one-sided"), RIGID, "rigid"), Subproblem(), 1)


def test_the_picture_shows_a_covered_corner_and_a_far_one_with_gaps():
    fact = from_json(json.loads(certificate(DEKOMINO)))
    corner, far = shown = cases(fact)
    assert not corner.cells and set(product(range(far.side), repeat=2)) <= owners(fact.piece, corner.copies).keys()
    covered = owners(fact.piece, far.copies).keys()
    assert far.cells and covered.isdisjoint(far.cells) and max(c for _, c in {*covered, *far.cells}) == far.side - 1
    assert "the far corner" in cases_text(shown) and ElementTree.fromstring(cases_svg(fact.piece, shown)) is not None


def leaning(place, *copy):
    """A kind of damage that adds one more copy to the list of a lemma at this place.

    The lemma remains true, and its steps still prove it. So only the check of the induction can refuse it.
    """

    def damage(evidence):
        numbers = evidence["places"][place[0]][place[1] - place[0]]
        shape, number = next((shape, number) for shape, number in enumerate(numbers) if number is not None)
        numbers[shape] = len(evidence["lemmas"])
        lemma = evidence["lemmas"][number]
        evidence["lemmas"].append(lemma | {"copies": [*lemma["copies"], list(copy)]})

    return damage


def fewer_rows(evidence):
    del evidence["places"][-evidence["wall"][1] :]


def fewer_offsets(evidence):
    for row in evidence["places"]:
        del row[-evidence["seam"][1] :]


def allow_all(evidence):
    evidence["allowed"] = list(product(range(8), range(sum(evidence["wall"])), range(sum(evidence["seam"]))))


def longest(evidence):
    return max(evidence["lemmas"], key=lambda lemma: len(lemma["steps"]))


DAMAGE = {
    "a later copy": (leaning((2, 5), 2, 0, 1), "is not earlier"),
    "a copy that is later only by its row": (leaning((2, 5), 2, 1, 0), "is not earlier"),
    "a copy that ties": (leaning((2, 5), 2, 0, 0), "is not earlier"),
    "a copy that ties across the diagonal": (leaning((2, 3), 2, 1, -1), "is not earlier"),
    "a copy above the quadrant": (leaning((0, 5), 2, -4, 0), "lies outside the quadrant"),
    "a copy left of the quadrant": (leaning((0, 0), 2, 0, -4), "lies outside the quadrant"),
    "an allowed copy": (lambda e: leaning((1, 1), e["allowed"][0][0], -1, -1)(e), "is allowed"),
    "rows one period short": (fewer_rows, "last period of rows"),
    "offsets one period short": (fewer_offsets, "last period of offsets"),
    "no places": (lambda e: e.update(places=[]), "a period past each margin"),
    "a margin past the places": (lambda e: e.update(wall=[32, 5]), "a period past each margin"),
    "a short row of places": (lambda e: e["places"][3].pop(), "differ in length"),
    "a place that lacks a shape": (lambda e: e["places"][3][3].pop(), "one entry for each shape"),
    "a place with no lemma": (lambda e: e["places"][3].__setitem__(3, [None] * 8), "has no lemma"),
    "the lemma of another shape": (lambda e: e["places"][3][3].reverse(), "has no lemma"),
    "a table that admits a far corner": (allow_all, "may admit a far corner"),
    "and no copies to tell of it": (lambda e: (allow_all(e), e["far_corner"].update(copies=[])), "corner leaves open"),
    "a far corner with a shape": (lambda e: e["far_corner"].update(shape=0), "and no others"),
    "a far corner above the wall": (lambda e: e["far_corner"]["copies"].append([2, -4, -4]), "may admit a far corner"),
    "a class too few": (lambda e: e["allowed"].pop(), "has no lemma"),
    "another period": (lambda e: e["seam"].__setitem__(1, 3), "shape"),
    "a period of 0": (lambda e: e["wall"].__setitem__(1, 0), "period of 0"),
    "a copy too few": (lambda e: longest(e)["copies"].pop(), "leaves open"),
    "a step too few": (lambda e: longest(e)["steps"].pop(), "leaves open"),
    "no steps": (lambda e: longest(e).update(steps=[]), "has no steps"),
    "a huge window": (lambda e: longest(e).update(radius=1000), "radius of 1000"),
    "a fraction": (lambda e: longest(e)["copies"].append([0, 0.5, 0]), "out of range"),
    "a field too many": (lambda e: e.update(order="r + c"), "no checker takes"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_fails(tmp_path, damage):
    spoil, cause = DAMAGE[damage]
    spoil((record := json.loads(certificate(DEKOMINO)))["evidence"])
    (tmp_path / "proof.json").write_text(json.dumps(record))
    with pytest.raises(Failure, match=cause):
        holey.verify(tmp_path / "proof.json")


@pytest.mark.parametrize(
    "change",
    [{"piece": "1111/1111/0100/0100"}, {"piece": f"{DEKOMINO} one-sided"}, {"answer": "yes"}, {"evidence": None}],
)
def test_it_proves_nothing_else(tmp_path, change):
    (tmp_path / "proof.json").write_text(json.dumps(json.loads(certificate(DEKOMINO)) | change))
    with pytest.raises(Failure):
        holey.verify(tmp_path / "proof.json")
