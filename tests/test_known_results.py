"""holey reproduces results that others have published, and no prover contradicts a known tiling."""

import json
import time
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.campaign.in_process import search, solve
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import from_json
from holey_dist.engines.engine import PastLimit
from holey_dist.engines.refute.instant.facts import colouring_facts, theorem_fact
from holey_dist.engines.refute.prover.refute import refute
from holey_dist.engines.table import engines_for, inquiry_for
from holey_dist.errors import Failure
from holey_dist.pieces.classes import members
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.theorems import extend
from holey_dist.questions.kinds.arguments import INVARIANT, RIGID, WEIGHTS
from holey_dist.questions.question import Question
from tests.support.drive import LONG, LocalSearch
from tests.support.paths import CHECKOUT

RESULTS = CHECKOUT / "results"
Y_PENTOMINO = "1111/0100"


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def answered(name, question, engine=None):
    (fact,) = solve(Piece.named(name), Question.from_text(question), engine)
    check_fact(fact)
    return fact


@cache
def settled(piece):
    """What the planner finds out about the piece, unaided. It stops at a refutation or a minimal rectangle."""
    return knowledge_of(solve(piece, seconds=1800))[piece]


def first_word(piece):
    """Like `settled`, but the search stops as soon as the piece is solved or impossible."""
    knowledge = Knowledge(piece)

    def learnt(fact):
        knowledge.add(fact)
        if knowledge.status != "unknown":
            raise InterruptedError

    with pytest.raises(InterruptedError):
        solve(piece, seconds=1800, learnt=learnt)
    return knowledge


# From Michael Reid's list of prime rectangles.
@pytest.mark.parametrize(
    ("size", "tiles"),
    [
        *((size, True) for size in ("5x10", "9x20", "10x14", "11x20", "13x20", "15x15")),
        ("9x15", False),
        slow("12x50", True),
        slow("12x45", False),
    ],
)
def test_rectangles_of_the_y_pentomino(size, tiles):
    assert answered(Y_PENTOMINO, f"rect {size}").answer == tiles


SMALLEST = [
    ("111/110/010", 9, 12),  # Reid
    ("101101", 7, 12),  # Erich Friedman, Math Magic, February 1999
    ("111001", 6, 16),  # the same
    slow("11111/01000", 23, 24),  # Karl Dahlke
    slow("11111/01100", 19, 28),  # Dahlke
]


@pytest.mark.parametrize(("name", "short", "long"), SMALLEST)
def test_least_heights(name, short, long):
    assert answered(name, f"width {short}").size == (long, short)


@pytest.mark.parametrize(("name", "short", "long"), SMALLEST)
def test_smallest_rectangles(name, short, long):
    knowledge = settled(Piece.named(name))
    assert knowledge.minimal and knowledge.area_at_least == short * long


@pytest.mark.parametrize(
    ("name", "size", "count"),
    [
        # The L tromino, from the OEIS.
        *(("11/10", *case) for case in [("4x3", 4), ("4x6", 18), ("4x9", 88), ("5x6", 72), ("6x6", 162)]),
        # The T tetromino, from Korn and Pak.
        *(("111/010", *case) for case in [("4x4", 2), ("4x8", 6), ("8x8", 84)]),
    ],
)
def test_counts(name, size, count):
    assert answered(name, f"rect {size} count").count == count


# The first two pieces come from Friedman. Tom Sirgedas's proof for the third is in Kamenetsky and Cooke's paper.
@pytest.mark.parametrize("name", ["11011", "1110111", "110/010/001"])
def test_impossible_pieces(name):
    knowledge = settled(Piece.named(name))
    assert knowledge.status == "impossible"
    # Corners and frames are searched side by side, so either may give the proof.
    assert check_fact(knowledge.refutation) in ("refutation", "frame", "theorem")


# OEIS A126138.
@pytest.mark.parametrize(("n", "rectifiable"), [(1, 1), (2, 1), (3, 2), (4, 4), (5, 4), slow(6, 10)])
def test_ordinary_polyominoes(n, rectifiable):
    assert [first_word(piece).status for piece in members(n, 0)].count("solved") == rectifiable


# The areas are those of the smallest rectangles in Kamenetsky and Cooke, arXiv:1411.2699. The other pieces of each
# class are impossible.
@pytest.mark.parametrize(
    ("group", "areas"),
    [
        ((2, 1), [4, 4]),
        ((2, 2), [6, 8]),
        ((3, 1), [6, 6, 6, 12]),
        ((3, 2), [6, 6, 12, 12, 12, 12, 12, 18, 24]),
        slow((4, 1), [8] * 8 + [16] * 4 + [96, 504]),
    ],
)
def test_the_papers_small_classes(group, areas):
    found = [settled(piece) for piece in members(*group)]
    assert all(knowledge.status != "unknown" for knowledge in found)
    least = sorted(knowledge.area_at_least for knowledge in found if knowledge.minimal)
    assert all(ours <= theirs for ours, theirs in zip(least, areas, strict=True))


def assert_no_argument_refutes(piece, depth, seconds):
    """The frame of depth 1 must get a "yes", and no other argument may refute the piece.

    Deeper frames, invariants, weights and rigid corners get about `seconds` each.
    """
    assert search(inquiry_for(piece, Question("frame", (1,)), "dfs"), LONG).answer, piece
    deadline = time.monotonic() + seconds
    for question in (Question("frame", (deeper,)) for deeper in range(depth, 128 // piece.span + 1)):
        fact = search(inquiry_for(piece, question, "dfs"), deadline - time.monotonic())
        assert fact is None or fact.answer, (piece, question)
        if fact is None or question.size[0] == 32:
            break
    assert search(inquiry_for(piece, INVARIANT, "invariant"), seconds) is None, piece
    # A linear program takes about 0.1 s to build, so skip the weights if there is less time.
    if seconds >= 0.1 and engines_for(WEIGHTS, piece):
        assert search(inquiry_for(piece, WEIGHTS, "weights"), seconds) is None, piece
    if engines_for(RIGID, piece):
        assert search(inquiry_for(piece, RIGID, "rigid"), seconds) is None, piece


def assert_covered(piece, corner, band):
    """For this corner and this band, both the search and the writer of refutations must finish and find a covering."""
    for question in (Question("corner", (corner,)), Question("band", (band,))):
        assert [fact.answer for fact in solve(piece, question)] == [True], (piece, question)
        with pytest.raises(Failure, match="can be covered"):
            refute(piece, question, LONG)


def assert_never_refuted(tiled, corner, band, seconds):
    """At the given depths, a prover may run out of time but must not say "no". At small depths it must say "yes"."""
    piece = tiled.piece
    knowledge = Knowledge(piece)
    knowledge.add(tiled)  # from here on, `add` raises on a fact that denies this tiling or a multiple of it
    for fact in filter(None, [theorem_fact(piece), *colouring_facts(piece)]):
        knowledge.add(fact)
    assert not knowledge.excludes(*tiled.size)
    assert_covered(piece, 4, 1)
    assert_no_argument_refutes(piece, band, min(seconds / 4, 0.1))
    for question in (Question("corner", (corner,)), Question("band", (band,))):
        assert all(fact.answer for fact in solve(piece, question, seconds=seconds)), (piece, question)
        try:
            with suppress(PastLimit):
                assert refute(piece, question, seconds) is None, (piece, question)
        except Failure as error:
            assert "can be covered" in str(error)


@pytest.mark.parametrize("group", [(2, 2), (3, 0), (3, 1), (3, 2), (4, 0), (5, 0)])
def test_no_prover_refutes_a_piece_solved_on_the_spot(group):
    tilings = [knowledge.best for knowledge in map(first_word, members(*group)) if knowledge.best]
    assert tilings
    for tiled in tilings:
        assert_never_refuted(tiled, corner=10, band=3, seconds=10)
    # For the first piece only, run each of these provers until it gives up.
    for question in (INVARIANT, WEIGHTS, RIGID):
        prover = LocalSearch(inquiry_for(tilings[0].piece, question, question.name))
        while not prover.stuck:
            assert prover.run(LONG) is None


@cache
def published_tilings():
    facts = (from_json(json.loads(path.read_bytes())) for path in sorted(RESULTS.glob("*/certificates/*.json")))
    return list({fact.piece: fact for fact in facts if fact.copies}.values())


@pytest.mark.parametrize(("corner", "band", "seconds", "step"), [(8, 2, 0.05, 4), slow(20, 5, 0.5, 1)])
def test_no_prover_refutes_a_published_tiling(corner, band, seconds, step):
    if not any(RESULTS.glob("*/published.json")):
        pytest.skip("nothing is published in results/")
    assert published_tilings()
    for tiled in published_tilings()[::step]:
        assert_never_refuted(tiled, corner, band, seconds)


@pytest.mark.slow
def test_no_argument_refutes_a_published_tiling_in_a_second():
    for tiled in published_tilings():
        assert_no_argument_refutes(tiled.piece, 1, 1 / 3)


@pytest.mark.parametrize("seconds", [0.05, slow(1 / 3)])
@pytest.mark.parametrize("span", range(2, 17))
@settings(max_examples=4)
@given(data=st.data())
def test_no_prover_refutes_a_random_rectifiable_piece(span, seconds, data):
    rows = data.draw(st.integers(1, min(3, span // 2)))
    cells = data.draw(st.sets(st.tuples(st.integers(0, rows - 1), st.integers(0, span - 1))))
    piece = extend(Piece.of({(0, 0), (0, span - 1), *cells}))  # two copies of it tile a rectangle
    assert piece.span == span
    assert_no_argument_refutes(piece, 1, seconds)
