"""The two sieves of a class, against published counts, the plain list of a class, and the naive searches."""

import csv
import json
from collections import Counter

import pytest

from holey_dist.engines.table import SECOND_SIEVE, SIEVE_ENGINE
from holey_dist.pieces.classes import members
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kinds.sieve import sieve_of
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from tests.pieces.test_classes import SIZES
from tests.support import naive
from tests.support.drive import LONG, work
from tests.support.paths import CHECKOUT
from tests.support.sieves import first_sieve, second_sieve

# The counts of ordinary polyominoes are OEIS A000105, from 7 cells on. For the holey classes, see OEIS A381030.
ORDINARY = [108, 369, 1285, 4655, 17073, 63600, 238591, 901971, 3426576, 13079255]
PUBLISHED = {(n, 0): size for n, size in enumerate(ORDINARY, 7)} | {(7, 1): 1151}
PUBLISHED |= {(n, k): size for n, sizes in SIZES.items() for k, size in enumerate(sizes)}


def case(n, k):
    """A class as a test parameter, marked as slow if it is large.

    A holey class is slow at a smaller size than an ordinary one, because so many of its pieces survive the sieve.
    """
    return pytest.param(n, k, marks=[pytest.mark.slow] if n + k > (6 if k else 13) else [])


@pytest.mark.parametrize(("n", "k"), [case(n, k) for n, k in PUBLISHED if k == 0 or n + k <= 8])
def test_a_class_has_its_published_number_of_pieces(n, k):
    assert first_sieve(n, k).pieces == PUBLISHED[n, k]


@pytest.mark.parametrize(("n", "k"), [(2, 0), (8, 0), (6, 1), (4, 2), (3, 4)])
def test_each_part_has_the_pieces_that_its_definition_gives_it(n, k):
    sieve = first_sieve(n, k)
    assert Counter(sieve.pieces_of) == Counter(map(sieve.subject.part_of, members(n, k)))
    assert all(sieve.subject.part_of(one) == part for part, own in sieve.survivors_of.items() for one in own)


def test_no_piece_that_the_planner_has_tiled_is_sieved():
    tiled = set()
    for folder in ("polyominoes", "paper", "unexplored", "six_cells"):
        with open(CHECKOUT / "results" / folder / "table.csv", encoding="utf-8") as file:
            rows = (row for row in csv.DictReader(file) if row["status"] == "solved" and row["n"] != "1")
            tiled.update((int(row["n"]), int(row["k"]), Piece.named(row["piece"].lstrip("'"))) for row in rows)
    survivors = {(n, k): first_sieve(n, k).survivors for n, k in {(n, k) for n, k, _ in tiled}}
    assert len(tiled) > 500 and [piece for n, k, piece in tiled if piece not in survivors[n, k]] == []


def test_the_large_rectangles_of_11_and_12_cells_are_not_missed():
    """Dahlke's trec has tiled rectangles with these pieces. Their corners and bands are hard to cover, but possible."""
    names = ["11111/11100/11100", "111111/111100/001100"]
    assert all(piece in first_sieve(piece.n, 0).survivors for piece in map(Piece.named, names))


@pytest.mark.parametrize(("n", "k"), [(6, 0), (7, 0), (4, 1), (5, 1)])
def test_the_sieve_refutes_what_the_naive_searches_do(n, k):
    questions = [Question("corner", (5,)), Question("band", (1,))]
    refuted = {piece for piece in members(n, k) if not all(naive.answer(piece, one) for one in questions)}
    assert refuted and refuted.isdisjoint(first_sieve(n, k).survivors)


@pytest.mark.parametrize(("n", "k"), [(5, 0), (3, 2), (4, 1)])
def test_the_naive_searches_refute_each_sieved_piece(n, k):
    questions = [Question.from_text(text) for text in ("corner 4", "band 1", "band 2", "corner 7", "band 3")]
    sieve = first_sieve(n, k)
    sieved = set(members(n, k)) - sieve.survivors
    assert len(sieved) == sieve.refuted > 0
    assert [piece for piece in sieved if all(naive.answer(piece, question) for question in questions)] == []


@pytest.mark.parametrize(("n", "k"), [case(*one) for one in [(2, 0), (11, 0), (5, 1), (3, 3), (6, 2), (4, 3), (14, 0)]])
def test_the_second_method_counts_and_refutes_the_same_pieces(n, k):
    first, second = first_sieve(n, k), second_sieve(n, k)
    assert second.pieces_of == first.pieces_of and second.survivors <= first.survivors


def test_the_second_method_does_not_refute_a_piece_that_tiles():
    subject, piece = LargeClass.numbered(4, 0), Piece.named("111/010")
    outcome = work(Inquiry(subject, sieve_of(subject.part_of(piece)), SECOND_SIEVE.id), Subproblem(), LONG)
    assert piece.name in json.loads(outcome.evidence)["survivors"]


@pytest.mark.parametrize("engine", [SIEVE_ENGINE, SECOND_SIEVE], ids=lambda engine: engine.id)
@pytest.mark.parametrize(("n", "k"), [(10, 0), (7, 1)])
def test_a_search_that_is_saved_after_every_step_finds_the_same(engine, n, k):
    sieve = first_sieve(n, k)
    inquiry = Inquiry(sieve.subject, sieve_of(3), engine.id)
    root = SECOND_SIEVE.root(sieve.survivors) if engine is SECOND_SIEVE else Subproblem()
    outcome, tasks = work(inquiry, root, 0.0), 1
    while outcome.rest:
        outcome, tasks = work(inquiry, *outcome.rest, 0.0), tasks + 1
    assert tasks > 5 and outcome.evidence == work(inquiry, root, LONG).evidence


def test_the_straight_piece_of_18_cells_survives():
    subject, straight = LargeClass.numbered(18, 0), Piece.named("1" * 18)
    outcome = work(Inquiry(subject, sieve_of(subject.part_of(straight)), SIEVE_ENGINE.id), Subproblem(), LONG)
    assert straight.name in json.loads(outcome.evidence)["survivors"]
