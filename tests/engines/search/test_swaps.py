"""Banning the pairs of copies that can be swapped must always leave a cover."""

import random

import pytest

from holey_dist import parse, solve
from holey_dist.engines.search.learning import swaps, tuning
from holey_dist.engines.search.learning.board import CandidateBoard
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem
from tests.support import naive
from tests.support.drive import admits, drive

BOARDS = [
    ("11", "rect 4x4"),
    ("11", "rect 4x6 half"),
    ("11", "rect 8x8 quarter"),
    ("11", "rect 6x7 mirror"),
    ("11", "corner 3"),
    ("11", "start 3x2"),
    ("L3", "rect 4x6"),
    ("L3", "rect 6x6 half"),
    ("L4+11 one-sided", "rect 4x4 half"),
    ("101", "rect 4x4"),
    ("1+11+111", "rect 5x5 quarter"),
    ("1+11+111", "rect 2x3"),
    ("1+11", "rect 6x5 mirror"),
]


def covers_of(piece, question):
    return [tuple(sorted(tuple(sorted(copy)) for copy in cover)) for cover in naive.solutions(piece, question)]


def subproblems(covers, number):
    """The whole board, and parts that place some copies of one cover and ban some of another."""
    chance = random.Random(0)
    yield Subproblem()
    for _ in range(number):
        placed, banned = (chance.sample(chance.choice(covers), chance.randrange(3)) for _ in range(2))
        yield Subproblem(tuple(placed), tuple(banned))


@pytest.mark.parametrize(("name", "text"), BOARDS)
def test_the_first_cover_of_a_subproblem_holds_no_banned_pair(name, text):
    piece, question = parse(name), Question.from_text(text)
    board, covers = CandidateBoard.of(Tiles.of(piece), question.region), covers_of(piece, question)
    placements = {cover: set(map(board.placement, cover)) for cover in covers}
    lost = 0
    for part in subproblems(covers, 20):
        pairs = [set(pair) for pair in swaps.needless_pairs(board, part.placed, part.banned).tolist()]
        own = sorted((placements[cover] for cover in covers if admits(part, cover)), key=sorted)
        holds_a_pair = [any(pair <= cover for pair in pairs) for cover in own]
        assert not any(holds_a_pair[:1]), part
        lost += sum(holds_a_pair)
    assert lost


@pytest.mark.parametrize(("name", "text"), BOARDS)
def test_a_search_that_bans_them_from_the_start_agrees_with_the_naive_tiler(monkeypatch, name, text):
    monkeypatch.setattr(tuning, "SWAPS_AFTER", 0)
    piece, question = parse(name), Question.from_text(text)
    covers = covers_of(piece, question)
    for part in subproblems(covers, 8):
        found = drive(["dfs.learning"], piece, question, part, seconds=0, ways=(1, 3)).found
        assert (found is not None) == any(admits(part, cover) for cover in covers), part
        assert found is None or (naive.is_solution(piece, question, found) and admits(part, found))


def test_a_square_whose_rigid_walls_have_many_swaps():
    assert solve("1101/0101", "rect 60x60 quarter", engine="dfs").answer == "no"
