"""Marching corners: the prover against the checker and against real tilings, and each kind of damage to a proof."""

import json
import random
from functools import cache
from itertools import product
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holey_dist as holey
from holey_dist.certificates.file import from_json
from holey_dist.certificates.marching import check_marching, check_notch, numbered
from holey_dist.engines.refute.marching.elimination import Elimination
from holey_dist.engines.refute.marching.engine import MAX_SPAN
from holey_dist.engines.refute.marching.notches import tie_break
from holey_dist.engines.refute.marching.search import attempts
from holey_dist.engines.refute.marching.tables import Options
from holey_dist.engines.refute.marching.window import Window
from holey_dist.engines.table import engines_for, inquiry_for
from holey_dist.errors import BadInput, Failure
from holey_dist.questions.kinds.arguments import MARCHING
from holey_dist.questions.subproblem import Cause, Subproblem
from holey_dist.report.pictures.notch_picture import notches_svg, notches_text, sections
from tests.support import inline, naive
from tests.support.drive import LONG, settle, work
from tests.test_known_results import published_tilings

# Dahlke's gun theorem shows by hand that these tile no rectangle.
GUNS = "111111/010000 111111/011000 111111/011100 111111/011010 1111111/0100000 1111111/0110000 11111111/01100000"
SMALL = "111111/011100"  # its proof has three notches, and is the example in the docs
DEEP = "111111/010000"  # the cases of its proof lay several copies


def marching(piece):
    return inquiry_for(holey.parse(piece) if isinstance(piece, str) else piece, MARCHING, "marching")


@cache
def certificate(name):
    return json.dumps(holey.solve(name, engine="marching", seconds=LONG).to_json())


def verify(folder, record):
    (folder / "proof.json").write_text(json.dumps(record))
    return holey.verify(folder / "proof.json")


def later_notches(case):
    if isinstance(case[0], str):
        return [case]
    return [leaf for branch in case[2:] for leaf in later_notches(branch)]


@pytest.mark.parametrize("name", GUNS.split())
def test_it_refutes_dahlkes_guns_with_only_the_notches_that_the_proof_uses(tmp_path, name):
    record = json.loads(certificate(name))
    assert record["question"] == "marching" and verify(tmp_path, record)
    notches = record["evidence"]["notches"]
    assert len(notches) <= 4
    for at in range(len(notches)):
        with pytest.raises(Failure, match="not one of those listed|plain corner"):
            verify(tmp_path, record | {"evidence": {"notches": notches[:at] + notches[at + 1 :]}})


def test_the_default_plan_finds_the_proof():
    assert holey.solve(SMALL, seconds=LONG).to_json()["proof"] == "marching"


def first_lemmas(piece, steps):
    """The lemmas that the search proves in its first steps, while most notches are still banned.

    Each of these lemmas is true, even if the piece tiles a rectangle.
    """
    elimination = Elimination(Window(Options(piece), attempts(piece.span)[1]._replace(tries=1000)))
    lemmas = {}
    for _ in range(steps):
        elimination.step()
        lemmas |= elimination.proofs
    return lemmas


def numbers_for(name, proof):
    """Number a notch and the notches that its proof uses, in the order of `tie_break`.

    Among notches that tie, the notch `name` comes last.
    """
    return numbered(dict.fromkeys(sorted({name, *proof.uses}, key=lambda one: (tie_break(one), one == name))))


@settings(max_examples=25, deadline=None)
@given(st.one_of(naive.pieces(min_cells=3, max_cells=10, max_side=4), naive.kits()))
def test_the_checker_accepts_every_lemma_that_the_kernel_proves(piece):
    if engines_for(MARCHING, piece):
        for name, proof in first_lemmas(piece, 60).items():
            check_notch(piece, name, proof.cases(), numbers_for(name, proof))


def test_the_largest_piece_fits_the_largest_window():
    piece = holey.parse("1" * MAX_SPAN + "/01" + "0" * (MAX_SPAN - 2))
    elimination = Elimination(Window(Options(piece), attempts(MAX_SPAN)[-1]._replace(segments=2)))
    while elimination.corner and not elimination.complete:
        elimination.step()
    assert elimination.complete
    for name, proof in elimination.needed().items():
        check_notch(piece, name, proof.cases(), numbers_for(name, proof))


def occurrences(path, owner, height, width):
    """The top left corner of the path's box, at each place where the path occurs in a tiling.

    The path occurs where no copy crosses it, and it does not reach beyond the bottom wall or the right wall.
    """
    r = c = 0
    points, sides = [(0, 0)], []
    for move in path:
        sides.append({"U": (r - 1, c, 0, 1), "D": (r, c, 0, 1), "L": (r, c - 1, 1, 0), "R": (r, c, 1, 0)}[move])
        r, c = r + (move == "D") - (move == "U"), c + (move == "R") - (move == "L")
        points.append((r, c))
    rows, columns = zip(*points, strict=True)
    for y, x in product(range(-12, height - max(rows) + 1), range(-12, width - max(columns) + 1)):
        if all(owner(y + r, x + c) != owner(y + r - up, x + c - left) for r, c, up, left in sides):
            yield y + min(rows), x + min(columns)


@pytest.mark.parametrize(("name", "size"), [("1111/0100", "5x10"), ("111/110/010", "9x12"), ("111001", "6x16")])
def test_no_notch_that_has_a_lemma_occurs_last_in_a_real_tiling(name, size):
    record = holey.solve(name, f"rect {size}").to_json()
    height, width = record["height"], record["width"]
    copy_on = {tuple(cell): number for number, copy in enumerate(record["copies"]) for cell in copy}

    def owner(r, c):
        return r // height, c // width, copy_on[r % height, c % width]

    @cache
    def last(path):
        return max((r + c for r, c in occurrences(path, owner, height, width)), default=-1000), tie_break(path)

    lemmas = {path: proof for path, proof in first_lemmas(holey.parse(name), 80).items() if last(path)[0] >= 0}
    assert len(lemmas) >= 3
    for path, proof in lemmas.items():
        assert max(map(last, proof.paths)) > last(path), path


def test_it_refutes_no_sample_of_the_published_pieces_that_tile():
    pieces = [fact.piece for fact in published_tilings() if engines_for(MARCHING, fact.piece)]
    if not pieces:
        pytest.skip("nothing is published in results/")
    for piece in random.Random(0).sample(pieces, 20):
        assert settle(marching(piece), 0.1) is None, piece


@pytest.mark.parametrize("name", ["1101/0001/1000", "10101"])
def test_it_soon_gives_up_on_a_loose_piece_and_remembers_that(name):
    outcome = work(marching(name), Subproblem(), LONG)
    assert outcome.stop.cause is Cause.LIMIT and outcome.work < 1_000_000
    again = work(marching(name), outcome.rest[0], 0.0)
    assert again.stop == outcome.stop


def test_it_goes_on_from_its_memo_however_short_its_tasks_are():
    subproblem, tasks = Subproblem(), 0
    while (outcome := work(marching(SMALL), subproblem, 0.0)).rest:
        assert outcome.stop is None
        (subproblem,), tasks = outcome.rest, tasks + 1
    assert tasks > 50
    check_marching(holey.parse(SMALL), json.loads(outcome.evidence))


def test_a_run_whose_workers_fail_stores_the_proof(tmp_path):
    scheduler = inline.search(tmp_path, inline.job([DEEP], engine="marching"), inline.Inline(2, faults=0.1))
    (fact,) = inline.facts_of(scheduler, "marching")
    assert fact.refutes and fact.method == "marching" and holey.verify(tmp_path)


def test_it_takes_a_set_but_no_one_sided_piece():
    pair = holey.piece_set(["1111111/0110000", "11111111/01100000"])
    check_marching(pair, json.loads(work(marching(pair), Subproblem(), LONG).evidence))
    with pytest.raises(BadInput, match="one-sided"):
        work(marching(holey.Piece.named(f"{SMALL} one-sided")), Subproblem(), 1)


def first_leaf(notches):
    return later_notches(notches[0]["cases"])[0]


DAMAGE = {
    "a case too few": (lambda notches: notches[0]["cases"].pop(), "can be covered by"),
    "a case too many": (lambda notches: notches[0]["cases"].append([0, 1]), "can be covered by"),
    "a cell that is said to be dead": (lambda notches: notches[0].update(cases=[0, 0]), "but it has 0 cases"),
    "cases in another order": (lambda notches: notches[0]["cases"].append(notches[0]["cases"].pop(2)), "in a case"),
    "a later notch that is moved": (lambda notches: first_leaf(notches).__setitem__(1, 9), "need not occur"),
    "a notch that is not listed": (lambda notches: first_leaf(notches).__setitem__(0, "UR"), "not one of those"),
    "a cell that is covered": (lambda notches: notches[0]["cases"].__setitem__(2, notches[0]["cases"][:2]), "already"),
    "a notch that is listed twice": (lambda notches: notches.append(notches[0]), "listed twice"),
    "a path with another letter": (lambda notches: notches[0].update(path="UX"), "letters U, R, D and L"),
    "a fraction": (lambda notches: first_leaf(notches).__setitem__(1, 0.5), "a case is"),
    "a field too many": (lambda notches: notches[0].update(rank=3), "and nothing else"),
    "no notches": (lambda notches: notches.clear(), "plain corner"),
}


@pytest.mark.parametrize("name", [SMALL, DEEP])
@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_fails(tmp_path, name, damage):
    spoil, cause = DAMAGE[damage]
    record = json.loads(certificate(name))
    spoil(record["evidence"]["notches"])
    with pytest.raises(Failure, match=cause):
        verify(tmp_path, record)


# Each of these would prove that a single square tiles no rectangle, if the checker lacked one rule.
FORGERIES = {
    "a notch beyond the right wall": ({"UR": [0, 1, ["UR", 0, 1]]}, "beyond a far wall"),
    "a notch beyond the bottom wall": ({"UR": [0, 0, [1, 0, ["UR", 1, 0]]]}, "beyond a far wall"),
    "a notch that forces itself": ({"UR": ["UR", 0, 0]}, "does not come later"),
    "an earlier notch": ({"UR": [-1, 0, ["UR", -1, 0]]}, "does not come later"),
    "a tie along the antidiagonal": ({"UUR": [1, -1, [1, 0, [0, -1, ["URR", 1, -1]]]]}, "does not come later"),
    "two notches that tie": ({"UR": [0, 0, ["RD", 0, 0]], "RD": [0, 0, ["UR", 0, 0]]}, "does not come later"),
    "an edge that a copy may cross": ({"UR": [0, 0, ["UR", 0, 1]]}, "need not occur"),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forged_proof_fails(forgery):
    notches, cause = FORGERIES[forgery]
    with pytest.raises(Failure, match=cause):
        check_marching(holey.parse("1"), {"notches": [{"path": path, "cases": notches[path]} for path in notches]})


def test_a_true_proof_that_bans_no_plain_corner_fails():
    """No domino fits into a single cell that is walled in, but that says nothing about rectangles."""
    domino, walled_in = holey.parse("11"), {"URDL": [0, 0]}
    check_notch(domino, "URDL", [0, 0], numbered(walled_in))
    with pytest.raises(Failure, match="plain corner"):
        check_marching(domino, {"notches": [{"path": "URDL", "cases": [0, 0]}]})


@pytest.mark.parametrize(
    "change",
    [
        {"piece": "11111/01110"},
        {"piece": "111111/011010"},
        {"piece": f"{SMALL} one-sided"},
        {"piece": f"{SMALL}+11"},
        {"answer": "yes"},
        {"evidence": None},
    ],
)
def test_it_proves_nothing_else(tmp_path, change):
    with pytest.raises(Failure):
        verify(tmp_path, json.loads(certificate(SMALL)) | change)


def test_the_picture_shows_every_case_of_a_small_proof_and_says_when_it_shows_fewer():
    fact = from_json(json.loads(certificate(SMALL)))
    shown = sections(fact)
    assert [len(section.panels) - 1 for section in shown] == [5, 4, 4]
    assert notches_text(shown).count("\nCase ") == 13
    captions = [element.text for element in ElementTree.fromstring(notches_svg(fact.piece, shown)).iter()]
    assert all(panel.caption in captions for section in shown for panel in section.panels)
    abridged = sections(from_json(json.loads(certificate(DEEP))), most=10)
    assert all(section.heading.endswith("of which 5 are shown") for section in abridged)


@pytest.mark.parametrize("ending", ["svg", "png", "pdf", "tikz"])
def test_draw_writes_the_picture(holey, tmp_path, ending):
    (tmp_path / "proof.json").write_text(certificate(SMALL))
    assert "the cases that rule out" in holey(f"draw proof.json --output proof.{ending}")
    assert (tmp_path / f"proof.{ending}").stat().st_size > 2000
