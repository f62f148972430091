"""The frame search and its prover against the naive tiler, and each kind of damage to a frame's certificate."""

import json
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holey_dist as holey
from holey_dist.engines.refute.frame import wall
from holey_dist.engines.refute.prover.refute import refute
from holey_dist.engines.table import inquiry_for
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem
from tests.support import naive
from tests.support.drive import drive, work
from tests.support.inline import Inline, job, search

FOURTH = "1000/1101/0001"  # the fourth of the six pieces that Kamenetsky and Cooke left open
PIECES = naive.pieces(3, 6, 4) | naive.pieces(3, 4, 6) | naive.kits()


@settings(max_examples=200)
@given(PIECES, st.integers(1, 3), st.integers(1, 3), st.sampled_from([0.0, 60.0]), st.integers(0, 9))
def test_search_and_prover_agree_with_the_naive_frame(piece, depth, corner, seconds, seed):
    question = Question("frame", (depth, corner))
    expected = naive.answer(piece, question)
    assert (drive(["dfs"], piece, question, seconds=seconds, ways=(1, 3), seed=seed).found is not None) == expected
    if expected:
        with pytest.raises(Failure, match="can be covered"):
            refute(piece, question, 60)
    else:
        assert holey.solve(piece, question).to_json()["evidence"]


@settings(max_examples=150)
@given(naive.pieces(3, 5, 4), st.integers(2, 4), st.sets(st.tuples(st.integers(0, 3), st.integers(0, 70)), max_size=4))
def test_a_wall_with_cells_laid_far_ahead(piece, depth, cells):
    """The covered cells lie so far ahead that they fall in a state's high word, or in its tail.

    They are parts of whole copies, because the kernel assumes that a wall which ends can go on by mirroring or
    repeating itself. That need not hold for arbitrary cells.
    """
    shape, covered = piece.cells, set()
    for y, x in sorted(cells):
        if covered.isdisjoint(copy := {(y + r, x + c) for r, c in shape if y + r < depth}):
            covered |= copy
    bits = sum(1 << c * depth + r for r, c in covered)
    assert wall.Wall(Tiles.of(piece), depth).ends(bits, float("inf")) == naive.wall_ends(piece, depth, covered)


@pytest.mark.parametrize("span", range(7, 17))
def test_long_pieces_at_the_greatest_depth(span):
    """A solid block is itself a rectangle, so its frame can be covered. A cross cannot even cover a corner."""
    bar, question = [(0, c) for c in range(span)], Question("frame", (128 // span, 20))
    assert holey.solve(Piece.of((r, c) for r in range(4) for _, c in bar), question, seconds=600).answer == "yes"
    assert holey.solve(Piece.of([*bar, (1, 3), (-1, 3)]), question, seconds=600).answer == "no"
    with pytest.raises(BadInput, match="deep at most"):
        holey.solve(Piece.of(bar), Question("frame", (128 // span + 1,)))


def test_a_wall_that_outgrows_its_table_is_no_no(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(wall, "MAX_SLOTS", 1)
    inquiry = inquiry_for(Piece.named(FOURTH), Question("frame", (14,)), "dfs")
    outcome = work(inquiry, Subproblem(), 600)
    assert outcome.stop and outcome.rest
    assert holey.solve(FOURTH, "frame 14").answer == "undecided"
    scheduler = search(tmp_path, job([FOURTH], "frame 14"), Inline(hurried=False))
    assert not scheduler.store.facts and inquiry in scheduler.store.frontiers


@pytest.mark.parametrize("names", [[FOURTH], [FOURTH, "010/111/010"]])
@pytest.mark.parametrize("one_sided", [False, True])
def test_a_wall_whose_table_has_to_grow_agrees_with_the_naive_one(monkeypatch, names, one_sided):
    piece, sizes, resize = holey.piece_set(names, one_sided=one_sided), [], wall.Wall._resize

    def beginning_small(self, slots):
        sizes.append(slots if sizes else 1)
        resize(self, sizes[-1] * 2)

    monkeypatch.setattr(wall.Wall, "_resize", beginning_small)
    table = wall.Wall(Tiles.of(piece), 3)
    for shape in piece.orientations:
        covered = {(r, c) for r, c in shape if r < 3}
        assert table.ends(sum(1 << c * 3 + r for r, c in covered), float("inf")) == naive.wall_ends(piece, 3, covered)
    assert len(sizes) > 2


def test_a_run_that_is_stopped_and_split_proves_the_fourth_piece_impossible(tmp_path):
    config, splits = job([FOURTH], "frame 3", "frame 5x6"), 0
    for attempt in range(1000):
        scheduler = search(tmp_path, config, Inline(attempt, slots=4, faults=0.1), turns=2)
        splits += any(frontier.open > 1 for frontier in scheduler.store.frontiers.values())
        if scheduler.planner.finished():
            break
    (knowledge,) = scheduler.planner.knowledge_of.values()
    assert splits and (knowledge.status, knowledge.proof) == ("impossible", "frame 5x6")
    assert holey.verify(tmp_path)


@cache
def certificate(name, question):
    return json.dumps(holey.solve(name, question).to_json())


def swap_walls(record):
    text = json.dumps(record["evidence"]["cases"])
    record["evidence"]["cases"] = json.loads(text.replace("top", "was").replace("left", "top").replace("was", "left"))


DAMAGE = {
    "another piece": lambda record: record.update(piece="1100/0101/0001"),
    "a piece that tiles": lambda record: record.update(piece="111/100"),
    "a shallower wall": lambda record: record.update(question="frame 2x5"),
    "a deeper wall": lambda record: record.update(question="frame 6"),
    "another kind": lambda record: record.update(question="band 4"),
    "a yes": lambda record: record.update(answer="yes"),
    "no evidence": lambda record: record.pop("evidence"),
    "no cases": lambda record: record["evidence"].pop("cases"),
    "a dropped case": lambda record: record["evidence"]["cases"].pop(),
    "a further case": lambda record: record["evidence"]["cases"].append("top"),
    "no branches": lambda record: record["evidence"].update(cases=[0, 0]),
    "a leaf at the root": lambda record: record["evidence"].update(cases="top"),
    "a cell behind a wall": lambda record: record["evidence"].update(cases=[-1, 0]),
    "a cell that is no number": lambda record: record["evidence"].update(cases=[False, 0.0]),
    "an unknown wall": lambda record: record["evidence"]["cases"].__setitem__(-1, "right"),
    "swapped walls": swap_walls,
    "no states": lambda record: record["evidence"].update(states=[]),
    "the empty state": lambda record: record["evidence"]["states"].append("../.."),
    "a state that can end": lambda record: record["evidence"]["states"].append("#/#/#/#"),
    "a state that is no text": lambda record: record["evidence"]["states"].append(7),
}


@pytest.mark.parametrize(("name", "question"), [(FOURTH, "frame 4"), ("1010/0101/1000", "frame 3x5")])
def test_damage_fails(tmp_path, name, question):
    path, whole = tmp_path / "frame.json", certificate(name, question)
    path.write_text(whole)
    assert holey.verify(path) == 1
    states = range(len(json.loads(whole)["evidence"]["states"]))
    for change in [*DAMAGE.values(), *(lambda record, at=at: record["evidence"]["states"].pop(at) for at in states)]:
        change(record := json.loads(whole))
        path.write_text(json.dumps(record))
        with pytest.raises(Failure):
            holey.verify(path)
