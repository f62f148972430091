"""Every nogood that the DFS learns, or copies along a wall, must follow from the question.

The SAT engine checks a sample of the nogoods.
"""

import random
import time

import numpy as np
import pytest

from holey_dist.engines.memo import decode
from holey_dist.engines.search.learning import memo, tuning
from holey_dist.engines.search.learning.engine import Learning
from holey_dist.engines.search.learning.repair import Repair
from holey_dist.engines.search.learning.solver import Solver
from holey_dist.engines.search.learning.state import HEADER, RESTS_ON, SIZE, UNDECIDED
from holey_dist.engines.table import inquiry_for
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.sets import set_named
from holey_dist.questions.question import Question
from holey_dist.questions.region import BOTTOM, LEFT, RIGHT, TOP, Tiles
from holey_dist.questions.subproblem import Subproblem
from tests.support import naive
from tests.support.drive import drive, settle, work

# Each board has many covers, so that a wrong nogood is likely to be contradicted by one of them.
BOARDS = [
    ("1111/0100", "rect 10x20"),
    ("1111/0100", "rect 20x10 half"),
    ("1111/0100", "rect 20x20 quarter"),
    ("1111/0100", "start 13x9"),
    ("1101/0110", "rect 8x20"),
    ("111/100/010", "rect 20x12"),
    ("111/100/010", "start 14x7"),
    ("110/001/010", "rect 16x12 half"),
    ("1101/0101", "start 36x8"),
    ("1101/0101", "corner 14"),
    # A piece of over 7 cells has too many candidates for one word of bits, and needs several planes.
    ("11111/11100", "rect 20x16"),
    ("11111/11110/01110", "corner 20"),
    ("1110/1011+1110/0111", "start 20x8"),
    ("111/010+1101/0101", "rect 12x13"),
]


def nogoods(solver):
    arena, starts = solver.best_nogoods()
    for start in starts.tolist():
        placements = arena[start + HEADER : start + HEADER + arena[start + SIZE]].tolist()
        yield int(arena[start + RESTS_ON]), tuple(sorted(map(solver.board.copy, placements)))


def searched(piece, question, seed, slices):
    solver = Solver(Tiles.of(piece), question.region, seed)
    solver.begin((), (), np.empty(0, np.int32))
    for _ in range(slices):
        if solver.run(time.monotonic()) != UNDECIDED:
            break
    return solver


@pytest.mark.parametrize(("name", "text"), BOARDS)
def test_no_cover_holds_a_nogood(name, text):
    piece, question = set_named(name), Question.from_text(text)
    inquiry = inquiry_for(piece, question, "sat")
    assert settle(inquiry, 600).found
    learnt = {nogood for seed in range(6) for nogood in nogoods(searched(piece, question, seed, 60))}
    of_walls = sorted(copies for rests_on, copies in learnt if rests_on in (TOP, LEFT, BOTTOM, RIGHT))
    others = sorted({copies for _, copies in learnt} - set(of_walls))
    assert of_walls and others
    draw = random.Random(0)
    for copies in draw.sample(of_walls, min(80, len(of_walls))) + draw.sample(others, min(20, len(others))):
        outcome = work(inquiry, Subproblem(placed=copies), 600)
        assert outcome.found is None and not outcome.rest, copies


def test_a_lemma_of_one_wall_reaches_the_others():
    solver = searched(Piece.named("1111/0100"), Question("rect", (45, 12)), 0, 5)
    assert {rests_on for rests_on, copies in nogoods(solver) if len(copies) == 1} >= {TOP, LEFT, BOTTOM, RIGHT}


def test_a_memo_gives_back_the_nogoods():
    piece, question = Piece.named("1111/0100"), Question("rect", (45, 12))
    first, second = searched(piece, question, 0, 50), Solver(Tiles.of(piece), question.region, 1)
    second.begin((), (), memo.recall(second, (), [memo.save(first, (), Repair())])[0])
    before, after = ({copies for _, copies in nogoods(solver)} for solver in (first, second))
    assert second.conflicts == first.conflicts
    assert {copies for copies in before if len(copies) == 1} <= after
    assert len(after & before) > len(before) / 2


def test_a_memo_of_another_release_is_ignored():
    inquiry = inquiry_for(Piece.named("11/10"), Question("rect", (2, 3)), "dfs")
    assert work(inquiry, Subproblem(memo=b"dfs9 anything"), 60).found


@pytest.fixture
def eager_repairs(monkeypatch):
    """Make repairs begin at the first dead end, and leave almost no time for the main search.

    Returns a list that records, for each attempt that finds no cover, whether the attempt was refuted.
    """
    for name, value in {
        "REPAIR_AFTER": 0,
        "REPAIR_FROM": 0,
        "REPAIR_SHARE": 1,
        "SLICE": 50,
        "REPAIR_EFFORT": 500,
    }.items():
        monkeypatch.setattr(tuning, name, value)
    steps, step = [], Repair._step
    monkeypatch.setattr(Repair, "_step", lambda *arguments: (steps.append(arguments[1]), step(*arguments)))
    return steps


@pytest.mark.parametrize(
    "text", ["rect 30x30", "rect 30x30 half", "rect 70x70 quarter", "rect 70x80 mirror", "start 31x24"]
)
def test_repairs_find_true_covers(eager_repairs, text):
    piece, question = Piece.named("1111/0100"), Question.from_text(text)
    found = drive(["dfs"], piece, question, seconds=0.2).found
    assert naive.is_solution(piece, question, found)
    assert eager_repairs


def test_a_refuted_attempt_is_no_answer(eager_repairs, monkeypatch):
    monkeypatch.setattr(tuning, "REPAIR_DEPTH", 1)
    monkeypatch.setattr(tuning, "REPAIR_EFFORT", 20)
    inquiry = inquiry_for(Piece.named("1111/0100"), Question("rect", (45, 25)), "dfs")
    subproblem = Subproblem()
    while True not in eager_repairs:
        (subproblem,) = work(inquiry, subproblem, 0.05).rest
    assert decode(Learning.memo_tag, subproblem.memo).notes["repair"]["record"] > 0
