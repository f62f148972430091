"""Weights: the prover's certificates against plain sums over whole squares, and each kind of damage to one."""

import json
from functools import cache
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holey_dist as holey
from holey_dist.certificates.weights import check_weights
from holey_dist.engines.refute.weights.programs import Form, square_has_weights, weights_for_all_squares
from holey_dist.errors import Failure
from holey_dist.questions.region import Tiles
from tests.support import naive


@cache
def certificate(name):
    return json.dumps(holey.solve(name, engine="weights", seconds=600).to_json())


def square(evidence, side):
    """Each cell's weight, as docs/certificates.md defines it."""
    margin, period = evidence["margin"], evidence["period"]
    table, weights = {tuple(row[:3]): row[3:] for row in evidence["polynomials"]}, {}
    for r in range(side // 2):
        for c in range(r, side // 2):
            distances = r, c - r, side // 2 - 1 - c
            split = [(0, x - margin) if x < margin else divmod(x - margin, period) for x in distances]
            (a, b, d), classes = (count for count, _ in split), tuple(margin + rest for _, rest in split)
            terms = 1, a, b, d, a * a, a * b, a * d, b * b, b * d, d * d
            weight = sum(map(prod, zip(table.get(classes, [0] * 10), terms, strict=True)))
            for y, x in ((y, x) for y in (r, side - 1 - r) for x in (c, side - 1 - c)):
                weights[y, x] = weights[x, y] = weight
    return weights


def lightest_copy(piece, weights):
    copies = ([(y + r, x + c) for r, c in shape] for shape in naive.orientations(piece) for y, x in weights)
    return min(sum(map(weights.get, copy)) for copy in copies if all(cell in weights for cell in copy))


@pytest.mark.parametrize("name", ["11011", "110000011", "11000/01001"])
def test_a_certificate_holds_in_squares_that_the_checker_never_sums(tmp_path, name):
    (tmp_path / "proof.json").write_text(certificate(name))
    assert holey.load(tmp_path)["proof"].to_pylist() == ["weights"]
    evidence = json.loads(certificate(name))["evidence"]
    for more in (5, 8):
        weights = square(evidence, 2 * evidence["period"] * (3 * evidence["margin"] + 6 + more))
        assert sum(weights.values()) < 0 <= lightest_copy(holey.parse(name), weights)


@pytest.mark.parametrize("name", ["1", "11/10", "111/010", "1101", "1111/0100"])
def test_a_piece_that_tiles_has_no_weights(name):
    tiles = Tiles.of(holey.parse(name))
    assert not square_has_weights(tiles, 30, 600)
    # The search for all squares must fail too, even when no small square has been tested before it.
    assert weights_for_all_squares(tiles, Form(1, 2), 600) is None


@settings(max_examples=60)
@given(st.data())
def test_the_checker_passes_a_changed_certificate_only_if_it_still_holds(data):
    piece, evidence = holey.parse("11011"), json.loads(certificate("11011"))["evidence"]
    for _ in range(data.draw(st.integers(1, 2))):
        data.draw(st.sampled_from(evidence["polynomials"]))[data.draw(st.integers(3, 12))] += data.draw(
            st.integers(-2, 2)
        )
    try:
        check_weights(piece, evidence)
    except Failure:
        return
    weights = square(evidence, 64)
    assert sum(weights.values()) < 0 <= lightest_copy(piece, weights)


def everywhere(*coefficients):
    return lambda record: record["evidence"].update(margin=0, period=1, polynomials=[[0, 0, 0, *coefficients]])


DAMAGE = {
    "another piece": lambda record: record.update(piece="111000011"),
    "a piece that tiles": lambda record: record.update(piece="11"),
    "another kind": lambda record: record.update(question="invariant"),
    "a yes": lambda record: record.update(answer="yes"),
    "no evidence": lambda record: record.pop("evidence"),
    "no polynomials": lambda record: record["evidence"].update(polynomials=[]),
    "a dropped polynomial": lambda record: record["evidence"]["polynomials"].pop(),
    "a dropped coefficient": lambda record: record["evidence"]["polynomials"][0].pop(),
    "a fraction": lambda record: record["evidence"]["polynomials"][0].__setitem__(3, 0.5),
    "another period": lambda record: record["evidence"].update(period=3),
    "a period of 0": lambda record: record["evidence"].update(period=0),
    "another margin": lambda record: record["evidence"].update(margin=1),
    "all weights 1": everywhere(1, *[0] * 9),
    "all weights -1": everywhere(-1, *[0] * 9),
    "weights that turn negative only far out": everywhere(10**4, 0, 0, 0, -1, *[0] * 5),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_fails(tmp_path, damage):
    DAMAGE[damage](record := json.loads(certificate("110000011")))
    (tmp_path / "proof.json").write_text(json.dumps(record))
    with pytest.raises(Failure):
        holey.verify(tmp_path / "proof.json")
