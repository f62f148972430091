"""The planner, driven by facts and charges alone, and the in-process solver on top of it."""

from collections import Counter
from itertools import islice, takewhile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.campaign import in_process
from holey_dist.campaign.conclusion import conclude
from holey_dist.campaign.job.config import Config
from holey_dist.campaign.plan.lanes import LANES, lane_of
from holey_dist.campaign.plan.planner import TASK_SECONDS, Planner
from holey_dist.campaign.plan.routes import routes
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Outcome
from tests import naive
from tests.drive import questions

A, B = Piece.named("1101/0101"), Piece.named("1110/1001")


def stall(planner, tasks):
    """The seconds that each inquiry gets when none ever ends."""
    spent = Counter()
    for _ in range(tasks):
        inquiry = next(planner.ranked())
        seconds = planner.budget(inquiry)
        assert seconds <= TASK_SECONDS
        planner.charge(inquiry, seconds)
        spent[inquiry] += seconds
    return spent


def test_no_hard_question_starves_a_piece_or_a_lane():
    spent = stall(Planner(Config("job", (A, B)), [], {}), 2000)
    by_piece, by_lane = Counter(), Counter()
    for inquiry, seconds in spent.items():
        by_piece[inquiry.piece] += seconds
        by_lane[lane_of(inquiry)] += seconds
    assert abs(by_piece[A] - by_piece[B]) <= TASK_SECONDS
    shares = sum(lane.share for lane in LANES.values())
    for name, lane in LANES.items():
        assert by_lane[name] / spent.total() == pytest.approx(lane.share / shares, abs=0.01)


def test_a_piece_that_beams_all_but_tile_gets_more_time_while_that_board_is_open():
    def shares(facts):
        planner = Planner(Config("job", (A, B)), [], {})
        planner.note_gap(board, 1)
        for fact in facts:
            planner.learn(fact)
        spent = stall(planner, 1000)
        return sum(spent[one] for one in spent if one.piece == A) / spent.total()

    board = Inquiry(A, Question.from_text("rect 20x20 quarter"), "beam")
    assert shares([]) > 0.75
    assert shares([Fact(A, board.question, False, "dfs")]) == pytest.approx(0.5, abs=0.02)


def test_a_resumed_planner_catches_a_new_piece_up():
    before = stall(Planner(Config("job", (A,)), [], {}), 200)
    assert {inquiry.piece for inquiry in stall(Planner(Config("job", (A, B)), [], before), 100)} == {B}


@pytest.mark.parametrize(("question", "engine"), [("width 2", "sweep"), ("start 2x8", "dfs"), ("start 2x8", "sat")])
def test_the_engine_that_won_a_hard_race_gets_most_of_the_next(question, engine):
    won = Fact(A, Question.from_text(question), False, engine, seconds=5.0)
    spent = stall(Planner(Config("job", (A,)), [won], {}), 500)
    favourite = max((one for one in spent if lane_of(one) == "widths"), key=spent.get)
    assert (favourite.question.name, favourite.engine) == (won.question.name, engine)


def test_a_job_narrows_engines_and_sizes():
    inquiries = list(Planner(Config("job", (A,), ("dfs",), max_side=12), [], {}).ranked())
    assert {inquiry.engine for inquiry in inquiries} == {"dfs"}
    assert max(max(inquiry.question.size) for inquiry in inquiries) <= 12


def test_a_refuted_piece_wants_its_certificate_first():
    planner, corner = Planner(Config("job", (A,)), [], {}), Question("corner", (9,))
    earlier = list(islice(planner.ranked(), 5))
    planner.learn(Fact(A, corner, False, "dfs"))
    assert next(planner.ranked()) == Inquiry(A, corner, "plain")
    planner.learn(Fact(A, corner, False, "plain", evidence="{}"))
    assert all(planner.moot(inquiry) for inquiry in earlier if inquiry.question.kind.seeks_tiling)
    assert planner.finished()


@pytest.mark.parametrize(
    "copies", [(((0, 0), (0, 1)), ((0, 1), (1, 1))), (((0, 0), (0, 1)),)], ids=["overlap", "another size"]
)
def test_a_wrong_tiling_never_becomes_a_fact(copies):
    with pytest.raises(Failure):
        conclude(Inquiry(Piece.named("11"), Question("rect", (2, 2)), "dfs"), Outcome(found=copies), 0.0)


@settings(max_examples=40)
@given(piece=naive.pieces(2, 4, 3), width=st.integers(1, 5))
def test_the_race_for_a_width_gives_the_least_height(piece, width):
    (fact,) = in_process.solve(piece, Question("width", (width,)))
    assert (fact.size[0] if fact.answer else None) == (naive.least_height(piece, width) or None)


@pytest.mark.parametrize("name", ["1101", "101/100", "1001/1000", "1101/0001", "1111/0000/0100"])
def test_a_rectangle_called_minimal_is(name):
    piece = Piece.named(name)
    knowledge = knowledge_of(in_process.solve(piece))[piece]
    area = knowledge.best.size[0] * knowledge.best.size[1]
    assert knowledge.minimal
    assert not any(naive.tiles(piece, h, w) for h in range(1, area) for w in range(h, (area - 1) // h + 1))


@pytest.mark.parametrize("kind", ["rect", "half", "start", "width"])
@settings(max_examples=40)
@given(piece=naive.pieces(2, 4, 3), data=st.data())
def test_each_route_that_settles_a_question_agrees_with_the_naive_tiler(kind, piece, data):
    question = data.draw(questions(piece, kind, 5, 18))
    for place, route in enumerate(routes(piece, question)):
        knowledge = Knowledge(piece)
        for rung in takewhile(lambda _, known=knowledge: known.answer(question) is None, route.steps[:12]):
            knowledge.add(in_process.search(rung, 600))
        if place == 0 or knowledge.answer(question) is not None:  # the first route is the question itself
            assert knowledge.answer(question) == naive.answer(piece, question)


def test_a_strip_that_lives_long_goes_to_the_sweep_whoever_won_last():
    facts = [Fact(A, Question("width", (w,)), False, "sweep") for w in range(1, 9)]
    facts += [
        Fact(A, Question("start", (9, 40)), True, "sweep"),
        Fact(A, Question("start", (10, 8)), False, "dfs", seconds=5.0),
    ]
    spent = stall(Planner(Config("job", (A,)), facts, {}), 500)
    favourite = max((one for one in spent if lane_of(one) == "widths"), key=spent.get)
    assert favourite == Inquiry(A, Question("width", (9,)), "sweep")


@pytest.mark.parametrize(("rows", "favoured"), [(1, False), (30, True)])
def test_a_fold_that_lives_long_gets_most_of_the_time(rows, favoured):
    planner = Planner(Config("job", (A, B)), [], {})
    fold = next(one for one in planner.ranked() if one.piece == A and lane_of(one) == "folds")
    planner.note_rows(fold, rows)
    for piece in (A, B):  # as the prover soon does itself
        planner.set_aside(Inquiry(piece, Question("rigid"), "rigid"))
    spent = stall(planner, 1000)
    assert (spent[fold] > spent.total() / 3) == favoured


@pytest.mark.parametrize(("engine", "coloured"), [("dfs", True), ("plain", False)])
def test_a_second_of_search_brings_colourings_but_one_of_writing_a_certificate_does_not(engine, coloured):
    piece = Piece.named("111/010")
    planner = Planner(Config("job", (piece,)), [], {})
    planner.charge(Inquiry(piece, Question("corner", (6,)), engine), 1.0)
    assert any(fact.engine == "colouring" for fact in planner.derived()) == coloured
