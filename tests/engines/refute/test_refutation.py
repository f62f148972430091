"""The pass that writes refutations, and their checker."""

import copy
import json
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist.certificates.refutation import check_band, check_corner
from holey_dist.engines.refute.prover.columns import listed_states, width_tiles
from holey_dist.engines.refute.prover.cover import Covered, band
from holey_dist.engines.refute.prover.refute import _closure, refute
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.classes import members
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from tests.support import naive

CHECK = {"corner": check_corner, "band": check_band}
CASES = [
    ("11011", "corner", 8),
    ("10101/10001", "corner", 16),
    ("110/010/001", "band", 3),
    ("11000/00011", "band", 3),
    ("11000/00110/00001", "band", 5),
]


def refutation(name, kind, depth):
    return json.loads(refute(Piece.named(name), Question(kind, (depth,)), 120))


def refuted(piece, question):
    try:
        return refute(piece, question, 120) is not None
    except Failure as error:
        assert "can be covered" in str(error)  # any other failure means that the checker has refused a proof
        return False


@settings(max_examples=80)
@given(naive.pieces(min_cells=3), st.integers(1, 6))
def test_a_corner_is_refuted_just_when_it_cannot_be_covered(piece, depth):
    question = Question("corner", (depth,))
    assert refuted(piece, question) == (not naive.answer(piece, question))


@pytest.mark.parametrize("group", [(3, 1), (3, 2), (4, 1)])
def test_a_band_is_refuted_just_when_it_cannot_be_covered(group):
    for piece in members(*group):
        for question in (Question("band", (1,)), Question("band", (2,))):
            assert refuted(piece, question) == (not naive.answer(piece, question)), (piece, question)


@pytest.mark.parametrize("piece", members(3, 2) + members(4, 1), ids=str)
def test_states_listed_one_by_one_are_closed_too(piece):
    window = band(piece, 2, 2 * piece.span)
    if naive.band(piece, 2):
        with pytest.raises(Covered):
            listed_states(window, 2, inf, inf, {})
    else:
        check_band(piece, 2, _closure(window, listed_states(window, 2, inf, inf, {}), inf, {}))


@settings(max_examples=40)
@given(naive.pieces(min_cells=2, max_side=3), st.integers(1, 5), st.integers(0, 6))
def test_the_plain_sweep_agrees_with_the_naive_one(piece, width, lookahead):
    assert width_tiles(piece, width, lookahead + 1, 60, {}) == (naive.least_height(piece, width) is not None)


@pytest.mark.parametrize(("name", "kind", "depth"), CASES)
def test_no_branch_can_be_pruned(name, kind, depth):
    evidence, piece = refutation(name, kind, depth), Piece.named(name)
    CHECK[kind](piece, depth, evidence)
    branches = [(step, at) for step in evidence["steps"] for at in range(1, len(step), 2)]
    assert branches
    for step, at in branches:
        branch = step[at : at + 2]
        del step[at : at + 2]
        with pytest.raises(Failure, match="leaves open"):
            CHECK[kind](piece, depth, evidence)
        step[at:at] = branch


@pytest.mark.parametrize(("name", "kind", "depth"), [case for case in CASES if case[1] == "band"])
def test_no_state_can_be_dropped(name, kind, depth):
    evidence, piece = refutation(name, kind, depth), Piece.named(name)
    states = evidence["states"]
    assert len(states) > 1
    for at in range(len(states)):
        with pytest.raises(Failure):
            check_band(piece, depth, evidence | {"states": states[:at] + states[at + 1 :]})
        # Replace the dropped state by a duplicate of another, so that the remaining states keep their numbers.
        with pytest.raises(Failure, match="not closed"):
            check_band(piece, depth, evidence | {"states": [*states[:at], states[at - 1], *states[at + 1 :]]})


def test_a_set_of_states_must_leave_out_the_wall():
    # The pattern "?" fits every state, so the set is closed. But it fits the wall too, and so proves nothing.
    with pytest.raises(Failure, match="with a # in it"):
        check_band(Piece.named("11"), 1, {"columns": 5, "wall": 0, "states": [["?", 0]], "steps": [[6]]})


@settings(max_examples=300)
@given(st.sampled_from(["11/10", "101", "1101", "111/010"]), st.data())
def test_no_steps_refute_a_piece_that_tiles(name, data):
    steps = []
    for done in range(data.draw(st.integers(1, 6))):
        clauses = st.integers(-done, 2)
        branches = data.draw(st.lists(st.tuples(st.integers(0, 4), clauses), max_size=6))
        steps.append([data.draw(clauses), *(entry for branch in branches for entry in branch)])
    with pytest.raises(Failure):
        check_corner(Piece.named(name), 2, {"steps": steps})
    pattern = data.draw(st.text("#.?", max_size=1)) + "#"
    with pytest.raises(Failure):
        check_band(
            Piece.named(name), 1, {"columns": 5, "wall": 0, "states": [[pattern, len(steps) - 1]], "steps": steps}
        )


@pytest.mark.parametrize("junk", [None, "x", 1.5, True, -(10**9), 10**9, [], [[]], {}])
def test_junk_anywhere_in_a_refutation_is_a_failure(junk):
    evidence = refutation("110/010/001", "band", 3)
    for path in [
        ("columns",),
        ("wall",),
        ("states",),
        ("states", 0),
        ("states", 0, 0),
        ("states", 0, 1),
        ("steps",),
        ("steps", 0),
    ]:
        damaged = holder = copy.deepcopy(evidence)
        for key in path[:-1]:
            holder = holder[key]
        holder[path[-1]] = junk
        with pytest.raises(Failure):
            check_band(Piece.named("110/010/001"), 3, damaged)
    for step in ([junk], [0, junk, 0], [0, 0, junk]):
        with pytest.raises(Failure):
            check_corner(Piece.named("11011"), 8, {"steps": [step]})


@pytest.mark.parametrize(("name", "kind", "depth"), CASES[1:3])
def test_running_out_of_time_is_no_answer(name, kind, depth):
    assert refute(Piece.named(name), Question(kind, (depth,)), -1) is None


def test_running_out_of_time_is_no_answer_to_a_width():
    assert width_tiles(Piece.named("1101/0101"), 20, 8, -1, {}) is None


def test_only_corners_and_bands_have_refutations():
    with pytest.raises(BadInput):
        refute(Piece.named("11011"), Question("width", (5,)), 1)
