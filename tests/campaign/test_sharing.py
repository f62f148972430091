"""The parts of one learning search share what they learn. That must never hide a tiling, or burden the driver."""

import random
import time
from math import inf

import pytest

from holey_dist.campaign.loop import shared_memos as memos
from holey_dist.campaign.loop.executor import Lost
from holey_dist.campaign.loop.scheduler import MAX_LOSSES
from holey_dist.engines.memo import decode
from holey_dist.engines.search.learning import memo, tuning
from holey_dist.engines.search.learning.engine import Learning
from holey_dist.engines.search.learning.repair import Repair
from holey_dist.engines.search.learning.solver import Solver
from holey_dist.engines.table import inquiry_for
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.sets import set_named
from holey_dist.questions.question import Question
from holey_dist.questions.region import Tiles
from holey_dist.questions.subproblem import Subproblem
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from holey_dist.strategy.options import MOST_RACERS, RACING_SECONDS, SHARING_SECONDS
from tests.engines.search.test_learning import BOARDS, nogoods, searched
from tests.support import naive
from tests.support.drive import admits, drive, work
from tests.support.inline import Inline, facts_of, job, search

# The heptomino has few tilings of this rectangle.
HEPTOMINO, TIGHT = Piece.named("11111/01100"), Question("rect", (19, 28))
HARD = job(["1101/0101"], "rect 70x70 quarter")


@pytest.fixture
def hard(monkeypatch):
    """`HARD` stays hard only if the search never bans pairs of copies that can be swapped."""
    monkeypatch.setattr(tuning, "SWAPS_AFTER", inf)


def recalled(piece, question, *memos, banned=()):
    solver = Solver(Tiles.of(piece), question.region, 0)
    solver.begin((), (), memo.recall(solver, banned, memos)[0])
    return {copies for _, copies in nogoods(solver)}


@pytest.mark.parametrize(("name", "text"), BOARDS[::2])
def test_what_is_learnt_under_assumptions_holds_without_them(name, text):
    piece, question, draw = set_named(name), Question.from_text(text), random.Random(0)
    root = searched(piece, question, 0, 20)
    known, learnt = {copies for _, copies in nogoods(root)}, set()
    for seed in range(12):
        solver, cube = searched(piece, question, seed, 0), []
        while len(cube) < 3 and (choices := solver.choices()):
            cube.append(draw.choice(choices))
            solver.assume(cube)
        for _ in range(20):
            solver.run(time.monotonic())
        learnt |= {copies for _, copies in nogoods(solver)} - known
    assert len(learnt) > 20
    for copies in draw.sample(sorted(learnt), min(60, len(learnt))):
        assert drive(["sat"], piece, question, Subproblem(placed=copies)).found is None, copies


def test_a_task_takes_in_the_nogoods_of_its_peers_but_not_under_other_bans():
    piece, question = Piece.named("1111/0100"), Question("rect", (45, 12))
    own, peer = (memo.save(searched(piece, question, seed, 30), (), Repair()) for seed in range(2))
    alone, theirs = (recalled(piece, question, one) for one in (own, peer))
    assert len((recalled(piece, question, own, peer) - alone) & theirs) > len(theirs - alone) / 4
    assert not recalled(piece, question, own, peer, banned=(piece.cells,))


@pytest.mark.parametrize("seed", range(3))
def test_the_memos_of_refuted_parts_hide_no_tiling(seed):
    tiling, inquiry = drive(["dfs"], HEPTOMINO, TIGHT).found, inquiry_for(HEPTOMINO, TIGHT, "dfs")
    part, peers = Subproblem(), []
    while (outcome := work(inquiry, part, 0.002, 3, seed, tuple(peers[-4:]))).rest:
        (part,) = (one for one in outcome.rest if admits(one, tiling))
        peers += [work(inquiry, other, 0.01).learnt for other in outcome.rest if other != part]
    assert any(peers) and naive.is_solution(HEPTOMINO, TIGHT, outcome.found)


@pytest.mark.parametrize(
    ("name", "text", "answer"), [("11111/01100", "rect 19x28", True), ("1101/0101", "rect 25x30", False)]
)
@pytest.mark.parametrize("sizes", [(3,), (12, 3, 12, 2)])
def test_a_shared_search_under_faults_and_stops(tmp_path, name, text, answer, sizes):
    for attempt in range(1000):
        pool = Inline(attempt, slots=sizes[attempt % len(sizes)], faults=0.1)
        if (scheduler := search(tmp_path, job([name], text), pool, 30 + 30 * attempt)).planner.finished():
            break
    assert attempt and scheduler.planner.knowledge_of[Piece.named(name)].answer(Question.from_text(text)) is answer


@pytest.mark.parametrize(("slots", "whole"), [(2, True), (1 + MOST_RACERS, True), (2 + MOST_RACERS, False)])
def test_a_few_workers_race_on_a_question_and_more_split_it(hard, tmp_path, slots, whole):
    pool = Inline(slots=slots)
    (frontier,) = search(tmp_path, HARD, pool, turns=30).store.frontiers.values()
    assert (frontier.open == 1) is whole and len(pool.waiting) >= slots - 1
    assert any(task[1].keywords for task in pool.waiting)


@pytest.mark.parametrize(("had", "seconds"), [(0, SHARING_SECONDS), (1000, RACING_SECONDS)])
def test_the_tasks_of_rivals_grow_with_the_time_that_they_have_had(hard, tmp_path, had, seconds):
    with Ledger(Store.of(str(tmp_path)), 1 << 30) as ledger:
        ledger.open(inquiry_for(HARD.pieces[0], HARD.questions[0], "dfs")).seconds = had
        ledger.commit()
    search(tmp_path, HARD, pool := Inline(slots=2), turns=4)
    longest = max(task[2][-1].seconds for task in pool.waiting)
    assert longest == seconds if had else longest <= seconds


def test_only_a_rival_that_has_the_whole_question_ends_it(tmp_path):
    """The search has two subproblems. One is refuted at once, which must not end the other, which holds the tiling."""
    tiling, inquiry = drive(["dfs"], HEPTOMINO, TIGHT).found, inquiry_for(HEPTOMINO, TIGHT, "dfs")
    hopeless = Subproblem(placed=(tuple((r + 1, c + 1) for r, c in HEPTOMINO.cells),))
    for seed in range(4):
        with Ledger(Store.of(str(tmp_path / str(seed))), 1 << 30) as ledger:
            frontier = ledger.open(inquiry)
            frontier.close(frontier.assign(), [hopeless, Subproblem(placed=tiling)])
            ledger.commit()
        scheduler = search(tmp_path / str(seed), job([HEPTOMINO], str(TIGHT)), Inline(seed, slots=8, hurried=False))
        assert facts_of(scheduler, str(TIGHT))[0].answer


@pytest.mark.parametrize("slots", [3, 12])
def test_no_memo_outlives_its_question(tmp_path, slots):
    pool = Inline(slots=slots)
    scheduler = search(tmp_path, job(["1101/0101"], "rect 25x30"), pool)
    assert facts_of(scheduler, "rect 25x30")[0].answer is False and len(pool.done) > 20
    # With few slots the workers race, and a racer that is still waiting may hold memos. With more slots the search is
    # split, and no memo may be left.
    racing = pool.waiting if slots <= 1 + MOST_RACERS else []
    in_hand = [memo for task in racing for memo in task[1].keywords.get("given", ())]
    assert all(memo in in_hand for memo in pool.kept.values()) and pool.wants


def test_a_wide_split_leaves_one_copy_with_the_driver_and_a_resume_starts_from_it(hard, tmp_path):
    (frontier,) = search(tmp_path, HARD, Inline(slots=1, hurried=False), turns=4).store.frontiers.values()
    learnt = frontier.memo
    pool = Inline(slots=256)
    scheduler = search(tmp_path, HARD, pool, turns=100)
    (frontier,) = scheduler.store.frontiers.values()
    assert frontier.open > 200 and len(learnt) > 100_000
    assert scheduler.store.jobs.cached < 4 * len(frontier.memo)
    assert not any(frontier.assign().job.memo for _ in range(frontier.open))
    before, after = (decode(Learning.memo_tag, one).notes["conflicts"] for one in (learnt, frontier.memo))
    assert 0 < before < after


def test_past_the_allowance_memos_stay_with_the_workers_and_the_search_goes_on(tmp_path, monkeypatch):
    monkeypatch.setattr(memos, "BYTES_A_SECOND", 1)
    pool = Inline(slots=1)
    scheduler = search(tmp_path, job(["1101/0101"], "rect 15x20"), pool)
    assert facts_of(scheduler, "rect 15x20")[0].answer is False and len(pool.done) > 3


def test_parts_with_other_bans_each_keep_theirs(hard, tmp_path):
    """Each subproblem bans different copies, as the subproblems in a run folder of format 3 do."""
    inquiry = inquiry_for(HARD.pieces[0], HARD.questions[0], "dfs")
    bans = [(tuple((r + shift, c) for r, c in inquiry.piece.cells),) for shift in range(3)]
    with Ledger(Store.of(str(tmp_path)), 1 << 30) as ledger:
        frontier = ledger.open(inquiry)
        parts = [work(inquiry, Subproblem(banned=banned), 0.0).rest[0] for banned in bans]
        frontier.close(frontier.assign(), parts)
        ledger.commit()
    (frontier,) = search(tmp_path, HARD, Inline(slots=1), turns=20).store.frontiers.values()
    left = [frontier.assign().job for _ in range(frontier.open)]
    assert {part.banned for part in left} == set(bans) and frontier.work > 0


def test_memos_that_have_gone_never_cost_the_question(tmp_path):
    class Bereft(Inline):
        def wait(self, timeout):
            missed = [task for task in self.waiting if task[1].keywords and len(self.done) == 40 and task[0] < 300]
            self.waiting = [task for task in self.waiting if task not in missed]
            self.size = 1 if len(self.done) == 40 else self.size
            self.missed += len(missed)
            return [(task[0], Lost("gone", begun=False)) for task in missed] or super().wait(timeout)

    pool, config = Bereft(slots=32), job(["1101/0101"], "rect 70x70 quarter", engine="beam")
    pool.missed = 0
    scheduler = search(tmp_path, config, pool, turns=150)
    assert pool.missed > 2 * MAX_LOSSES and len(pool.done) > 40 and not scheduler.failures
