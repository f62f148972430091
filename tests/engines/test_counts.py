"""Sets with least and greatest numbers of copies, and packings: every engine against a naive twin."""

import json
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pysat.formula import CNF
from pysat.solvers import Cadical195

from holey_dist import BadInput, Failure, Piece, members, parse, piece_set, solve, tilings, verify
from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.campaign import in_process
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import from_json
from holey_dist.certificates.tiling import check_tiling
from holey_dist.engines.refute.instant.answers import instant_answer, reason
from holey_dist.engines.search.sat.cnf import dimacs
from holey_dist.engines.sweep.counting import pool as counting
from holey_dist.engines.table import ENGINES
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.cells import normalised, spell
from holey_dist.pieces.sets import set_of
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import KINDS
from holey_dist.questions.kinds.packing import packing
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Cause, Inquiry
from tests.support import naive, naive_targets
from tests.support.drive import LocalSearch, drive, work

SIZES = [(2, 4), (3, 3), (4, 2), (3, 4), (5, 2)]


@st.composite
def puzzles(draw, modes=("any", "once", "all-used", "pack")):
    """A set, a question and its cells. The pieces are cut from the board, so that many puzzles have an answer."""
    height, width = draw(st.sampled_from(SIZES))
    mode, one_sided, chance = draw(st.sampled_from(modes)), draw(st.booleans()), draw(st.randoms(use_true_random=True))
    box = list(product(range(height), range(width)))
    cells = normalised(chance.sample(box, len(box) - draw(st.integers(0, 2))))
    rest, pieces = list(cells), []
    while rest:
        near = rest[1 : draw(st.sampled_from([3, 6]))]
        part = [rest[0], *chance.sample(near, min(len(near), chance.choice([1, 1, 2, 2, 3])))]
        rest = [cell for cell in rest if cell not in part]
        pieces.append(Piece.of(part if chance.random() < 0.85 else chance.sample(box, len(part)), one_sided))
    pieces = pieces if mode == "once" else pieces[: chance.randint(1, 3)]
    piece = set_of(pieces, once=mode in ("once", "pack"), all_used=mode == "all-used")
    question = Question("rect", (height, width)) if len(cells) == len(box) else Question("region", shape=spell(cells))
    return piece, packing(question) if mode == "pack" else question, set(cells)


def twin(question):
    return naive_targets.packings if question.region.packed else naive_targets.tilings


def rectangle(text, height, width):
    return parse(text), Question("rect", (height, width)), set(product(range(height), range(width)))


@settings(max_examples=120)
@given(puzzles(), st.booleans())
# A reflection maps this set to the same shapes, but with different numbers of copies.
@example(rectangle("L4+L4+J4+11+11 once one-sided", 4, 4), False)
def test_every_engine_counts_as_the_naive_twin_does(puzzle, hurried):
    piece, question, cells = puzzle
    expected = set(twin(question)(piece, cells))
    hurry = {"seconds": 0, "ways": (1, 3)} if hurried and len(expected) < 60 else {}
    for engine in ("dfs", "sweep", "sat")[: 3 if len(expected) < 60 else 2]:
        outcome = drive([engine], piece, replace(question, count=True), **hurry)
        assert outcome.count == len(expected), engine
        assert not expected or frozenset(map(frozenset, outcome.found)) in expected, engine
    assert sorted(tilings(piece, question)) == sorted(tuple(sorted(tuple(sorted(c)) for c in one)) for one in expected)
    distinct = drive(["dfs"], piece, replace(question, count=True, distinct=True), **hurry)
    assert distinct.count == naive_targets.classes(piece, cells, twin(question))


@settings(max_examples=60)
@given(puzzles(("once", "all-used", "pack")))
def test_every_way_to_a_yes_or_no_agrees_with_the_naive_twin(puzzle):
    piece, question, cells = puzzle
    expected = any(True for _ in twin(question)(piece, cells))
    for engine in ("dfs", "sat", "sweep") if piece.uses[0].least else ():
        assert (drive([engine], piece, question, seconds=0).found is not None) == expected, engine
    with Cadical195() as solver:
        for clause in CNF(from_string=dimacs(piece, question)).clauses:
            solver.add_clause(clause)
        assert solver.solve() == expected
    answer = solve(piece, question)
    assert answer.answer == ("yes" if expected else "no") and verify(answer)
    if piece.uses[0].least:
        found = solve(piece, question, engine="beam", seconds=60 if expected else 0.001)
        assert found.answer == ("yes" if expected else "no" if "reason" in found.to_json() else "undecided")


@settings(max_examples=15)
@given(puzzles(("pack", "all-used")))
def test_a_sweep_that_runs_out_of_memory_splits_exactly(puzzle):
    piece, question, cells = puzzle
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(counting, "POOL_BYTES", 800)
        count = drive(["sweep"], piece, replace(question, count=True)).count
    assert count == len(set(twin(question)(piece, cells)))


@settings(max_examples=150)
@given(puzzles(), st.booleans())
def test_no_colouring_rules_out_what_has_an_answer(puzzle, quick):
    piece, question, cells = puzzle
    if fact := instant_answer(piece, question, [], quick or len(piece.members) < 2):
        assert not any(True for _ in twin(question)(piece, cells))
        assert check_fact(fact) == ("colouring" if fact.evidence else "search") and reason(fact)


@pytest.mark.parametrize("question", ["rect 9x16 pack count", "rect 13x14 pack count", "rect 3x44 pack count"])
def test_the_search_and_the_sweep_agree_where_the_cells_fill_several_words(question):
    piece = parse("100000001/111111111/100000001+100000001/111111111/100000001+1111111/1010101/1111111 once")
    assert solve(piece, question, engine="dfs").count == solve(piece, question, engine="sweep").count > 0


@pytest.mark.parametrize(
    ("name", "question", "count"),
    [
        ("L3+L3+11+11+11 once", "rect 3x4 count", 40),
        ("T4+L3 once", "rect 3x3 pack count", 8),
        ("X+X once", "rect 3x5 pack count", 0),
        ("X+X once", "pack-rect 4x5 count", 2),
        ("11+L3", "rect 3x30 count", 13416359663351969),
        ("L5+U+I5", "rect 5x29 count", 4237308534243),  # OEIS A251737
        ("pentominoes once", "rect 4x15 count", 4 * 368),
    ],
)
def test_known_counts(name, question, count):
    assert solve(name, question).count == count


def test_a_count_of_many_words_by_a_set_with_counts():
    """The tilings that use both pieces are all the tilings, less those that use only one of the pieces."""
    whole, *alone = (solve(name, "rect 4x90 count").count for name in ("11+L3", "11", "L3"))
    assert solve("11+L3 all-used", "rect 4x90 count").count == whole - sum(alone) > 1 << 200


# The last area is from Sillke.
@pytest.mark.parametrize(("name", "area"), [("pentominoes", 60), ("S4+I3", 36), ("X+I3", 10 * 15)])
def test_the_smallest_rectangle_with_all_used(name, area):
    answer = solve(f"{name} all-used", seconds="10m")
    assert (answer.tiling.height * answer.tiling.width, answer.minimal) == (area, True) and verify(answer)


@settings(max_examples=40)
@given(
    st.lists(naive.pieces(1, 4, 3), min_size=2, max_size=3, unique=True), st.booleans(), st.integers(1, 4), st.data()
)
def test_one_sweep_finds_the_least_height_that_uses_all(members, one_sided, width, data):
    piece = piece_set([member.cells for member in members], all_used=True, one_sided=one_sided)
    ceiling = data.draw(st.integers(1, 12 // width + 1).map(lambda fewer: 12 // width + 2 - fewer))
    boards = ((height, set(product(range(height), range(width)))) for height in range(1, ceiling))
    least = next((height for height, cells in boards if any(naive_targets.tilings(piece, cells))), None)
    found = drive(["sweep.lowest"], piece, Question("lower", (width, ceiling)), seconds=0).found
    assert (found is None) == (least is None)
    if least:
        check_tiling(piece, least, width, found)


def test_a_sweep_of_heights_that_cannot_be_saved_goes_on_in_memory_and_is_otherwise_open(monkeypatch):
    monkeypatch.setattr(counting, "MEMO_BYTES", 0)
    inquiry = Inquiry(parse("S4+I3 all-used"), Question("lower", (4, 20)), "sweep.lowest")
    search = LocalSearch(inquiry)
    assert search.run(0) is None
    assert work(inquiry, search.open[-1], 600).stop.cause is Cause.LIMIT
    assert search.run(600).found == drive(["sweep.lowest"], inquiry.piece, inquiry.question).found is not None


@pytest.mark.slow
def test_a_rectangle_with_all_used_is_found_past_hundreds_of_smaller_ones():
    def stop_at_a_tiling(fact):
        if fact.copies:
            raise KeyboardInterrupt(fact)

    # Stop at the first tiling, since proving the rectangle minimal would take far longer.
    with pytest.raises(KeyboardInterrupt) as stopped:
        in_process.solve(parse("11/10/11+111111 all-used"), seconds=600, learnt=stop_at_a_tiling)
    assert check_fact(stopped.value.args[0]) == "tiling"


def test_parity_rules_out_the_smallest_rectangles_with_all_used():
    answer = solve("tetrominoes all-used")
    assert (answer.tiling.height * answer.tiling.width, answer.minimal) == (24, True) and verify(answer)
    assert sum("colours" in (fact.evidence or "") for fact in in_process.solve(answer.piece)) == 2


def test_what_no_copies_can_do_refutes_a_set_with_all_used():
    answer = solve("F+X all-used")
    assert answer.answer == "no" and answer.to_json()["evidence"] and verify(answer)


@pytest.mark.parametrize("engine", ["dfs", "sat"])
def test_a_corner_need_not_hold_every_member(engine):
    assert solve("11+X all-used", "corner 1", engine=engine).answer == "yes"


def test_large_sets():
    small = [piece for n in range(1, 7) for piece in members(n, 0)]
    assert len(small) == 56 and solve(piece_set(small, once=True), "rect 13x23").answer == "yes"
    assert solve("hexominoes once", "region " + "/".join(["1" * 19] * 11 + ["0" * 9 + "1" + "0" * 9])).answer == "yes"
    assert len(solve("heptominoes once", "rect 28x28 pack").packing) == 108
    many = piece_set([*small, *members(8, 0)[:150]], once=True)
    assert len(many.members) == 206 and len(solve(many, "rect 38x40 pack").packing) == 206
    assert solve(many, "rect 38x40").answer == "no"
    assert solve("hexominoes all-used", "rect 30x30").answer == "yes"
    assert [len(parse(f"{name} one-sided").members) for name in ("hexominoes", "heptominoes")] == [60, 196]


@pytest.mark.parametrize("name", ["tetrominoes", "hexominoes"])
def test_parity_refutes_every_rectangle(name):
    record = solve(f"{name} once").to_json()
    assert record["answer"] == "no" and "parity" in record["reason"]
    assert check_fact(from_json(record)) == "colouring"
    with pytest.raises(Failure, match="do not rule out"):
        check_fact(from_json(record | {"piece": parse("pentominoes once").name, "question": "area 60"}))


def chessboard(side, *missing):
    return "region " + spell(tuple(cell for cell in product(range(side), repeat=2) if cell not in missing))


def test_colourings_refute_figures():
    mutilated = solve("domino", chessboard(12, (0, 0), (11, 11))).to_json()
    assert "72 and 70 cells" in mutilated["reason"] and check_fact(from_json(mutilated)) == "colouring"
    # The board takes an odd number of copies, and each copy covers two more cells of one colour than of the other.
    odd = solve("T4", chessboard(14)).to_json()
    assert "modulus" in odd["evidence"] and check_fact(from_json(odd)) == "colouring"
    for record, tiled in ((mutilated, chessboard(12, (0, 0), (0, 11))), (odd, chessboard(12))):
        with pytest.raises(Failure, match="not (rule|exclude)"):
            check_fact(from_json(record | {"question": tiled}))
    for colours in ([], [[2, 0], [0, 2]], [[True]], [[1, 0]], "10", [[[1]]]):
        with pytest.raises(Failure, match="the colours"):
            check_fact(from_json(mutilated | {"evidence": {"colours": colours}}))


def test_a_colouring_refutes_a_packing():
    record = solve(piece_set(["O4"] * 101, once=True), "rect 21x21 pack").to_json()
    assert record["answer"] == "no" and check_fact(from_json(record)) == "colouring"
    with pytest.raises(Failure, match="do not rule"):
        check_fact(from_json(record | {"piece": piece_set(["O4"] * 100, once=True).name}))


def test_a_packing_is_no_tiling():
    answer = solve("X+X once", "rect 4x5 pack")
    record = json.loads(json.dumps(answer.to_json()))
    assert (answer.tiling, answer.copies, len(answer.packing)) == (None, None, 2)
    assert record.keys().isdisjoint({"copies", "cells", "height", "order"})
    assert check_fact(fact := from_json(record)) == "packing"
    refusal = from_json(solve("X+X once", "rect 3x5 pack").to_json())
    assert fact.claims == refusal.claims == () and Knowledge(fact.piece, [fact, refusal]).status == "unknown"
    changes = [{"question": "rect 4x5"}, {"question": "any"}, {"question": "pack-rect 4x4"}, {"piece": "010/111/010"}]
    changes += [{"packing": record["packing"][:1]}, {"packing": record["packing"][:1] * 2}, {"packing": []}]
    for change in changes:
        with pytest.raises((Failure, BadInput)):
            check_fact(from_json(record | change))


def test_facts_about_counts_stay_with_their_set():
    asked = [("11+X all-used", "rect 2x4"), ("11+X all-used", "rect 4x4"), ("11+11 once", "rect 2x4")]
    facts = [fact for name, text in asked for fact in in_process.solve(parse(name), Question.from_text(text))]
    facts += [solve(name, "rect 2x4")._fact for name in ("11+X", "11")]
    known = knowledge_of(facts)
    assert [one.excludes(2, 4) for one in known.values()] == [True, True, False, False]


def test_a_set_that_is_used_once_does_not_repeat():
    """A "no" for a rectangle that is too large for the set says nothing about a smaller rectangle that divides it."""
    piece = parse("11+11 once")
    knowledge = Knowledge(piece, [solve(piece, "rect 4x4")._fact])
    assert list(knowledge.open_sizes()) == [(1, 4), (2, 2)]
    knowledge.add(solve(piece, "rect 2x2")._fact)
    assert knowledge.answer(Question("rect", (2, 4))) is False


def test_a_tiling_must_have_the_numbers_of_copies():
    fact = solve("11", "rect 2x3")._fact
    assert check_fact(replace(fact, piece=parse("11+11+11 once"))) == "tiling"
    for name, cause in (("11+11 once", "3 times, and not 2 times"), ("11+L3 all-used", "not at least once")):
        with pytest.raises(Failure, match=cause):
            check_fact(replace(fact, piece=parse(name)))


@pytest.mark.parametrize("name", ["11+11+L3 once", "11+L3 all-used"])
def test_what_needs_copies_without_limit_refuses_counts(name):
    for text in ("width 4", "start 4x4", "fold 4", "max-side 6", "primes 6", "plane", "patch 1", "rect 6x6 half"):
        with pytest.raises(BadInput, match="one of each"):
            solve(name, text)
    assert {engine.method for engine in ENGINES if parse(name).traits <= engine.takes} <= {
        *("assembly", "bitboard", "counting", "sat"),
        *(("frame", "prover", "strip") if "all-used" in name else ()),
    }
    with pytest.raises(Failure, match="not a question for"):
        check_fact(Fact(parse(name), Question("width", (4,)), False, "sweep"))
    assert not any(kind.seeks_tiling for kind in KINDS.values() if kind.field == "packing")


@given(st.lists(naive.pieces(), min_size=1, max_size=4), st.booleans(), st.booleans(), st.integers(1, 30))
def test_names_and_areas(pieces, once, one_sided, area):
    piece = piece_set([one.cells for one in pieces * 2], once=once, all_used=not once, one_sided=one_sided)
    assert subject_named(piece.name) == parse(piece.name) == piece_set([piece]) == piece
    sums = {sum(one.n for one in pieces * 2)} if once else {sum(member.n for member in piece.members)}
    for _ in range(0 if once else area):
        sums |= {total + member.n for total in sums for member in piece.members}
    assert piece.adds_up_to(area) == (area in sums)
