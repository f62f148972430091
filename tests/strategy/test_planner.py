"""The planner, driven only by facts and by the time charged to inquiries, and the in-process solver that uses it."""

from collections import Counter
from dataclasses import replace
from itertools import islice, takewhile
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from holey_dist.bounds.findings.table import GOALS
from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.campaign import in_process
from holey_dist.campaign.conclusion import conclude
from holey_dist.campaign.config import Config
from holey_dist.campaign.planner import Planner
from holey_dist.engines.refute.instant.answers import reason
from holey_dist.engines.refute.instant.facts import theorem_fact
from holey_dist.engines.table import inquiry_for, names
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Outcome
from holey_dist.strategy.options import TASK_SECONDS, TRACKS
from holey_dist.strategy.question import OneQuestion, implied_fact
from holey_dist.strategy.symmetric import crosses_mirrors
from holey_dist.strategy.table import GOAL_CLASSES
from holey_dist.strategy.track import Scope
from tests.support import naive
from tests.support.drive import questions

A, B = Piece.named("1101/0101"), Piece.named("1110/1001")


def stall(planner, tasks):
    """Simulate this many tasks, none of which settles its inquiry. Return the seconds that each inquiry has had."""
    spent = Counter()
    for _ in range(tasks):
        inquiry = next(planner.ranked())
        seconds = planner.budget(inquiry)
        assert seconds <= TASK_SECONDS
        planner.charge(inquiry, seconds)
        spent[inquiry] += seconds
    return spent


@pytest.fixture
def endless_opening(monkeypatch):
    """Make the opening last for ever, so that a test can see the shares of time that the tracks' weights lead to."""
    monkeypatch.setattr("holey_dist.strategy.options.OPENING_SECONDS", inf)


def test_no_hard_question_starves_a_piece_or_a_track(endless_opening):
    spent = stall(planner := Planner(Config("job", (A, B)), [], {}), 4000)
    by_piece = [sum(spent[one] for one in spent if one.piece == piece) for piece in (A, B)]
    assert abs(by_piece[0] - by_piece[1]) <= TASK_SECONDS
    times = {key[-1]: account.seconds for key, account in planner._plans[A]._accounts.items() if key[1:]}
    floors = {name: TRACKS[name].later or TRACKS[name].share for name in times}
    assert len(times) == 15 and sum(times.values()) == pytest.approx(by_piece[0])
    for name, seconds in times.items():
        assert seconds / by_piece[0] > 0.7 * floors[name] / sum(floors.values())


def test_what_known_facts_once_cost_starves_no_piece():
    known = [Fact(A, Question("width", (width,)), False, "sweep", seconds=5000.0) for width in range(2, 6)]
    spent = stall(Planner(Config("job", (A, B)), known, {}), 1000)
    own = {one: spent[one] for one in spent if one.piece == A}
    assert sum(own.values()) / spent.total() == pytest.approx(0.5, abs=0.02)
    assert sum(own[one] for one in own if one.question.name in ("side", "start")) > spent.total() / 30


def test_a_cheap_proof_goes_before_a_dear_one():
    spent = stall(Planner(Config("job", (A,)), [], {}), 14)
    assert {"corner", "band", "frame", "fold"} <= {one.question.name for one in spent}
    assert {"rigid", "weights", "beam"}.isdisjoint(one.group for one in spent)


def test_a_job_asks_a_question_in_the_ways_that_solve_does_unless_it_names_one_engine():
    def ways(*engines):
        config = Config("job", (B,), engines or names(), (Question("start", (88, 40)),))
        return [one.group for one in Planner(config, [], {}).ranked()]

    assert (ways(), ways("dfs")) == (["dfs", "sweep"], ["dfs"])


def test_a_question_that_another_settles_gets_a_fact_with_that_method():
    planner = Planner(Config("job", (A,), questions=(width := Question("width", (30,)),)), [], {})
    assert next(planner.ranked()).question == width
    planner.learn(Fact(A, Question("start", (30, 12)), False, "dfs", method="learning"))
    assert [(one.question, one.answer, one.method) for one in planner.derived()] == [(width, False, "learning")]
    assert planner.finished() and planner.knowledge_of[A].min_side_confirmed < 30


def test_a_resumed_job_gives_it_one_too_and_drops_the_other_steps():
    config = Config("job", (A,), questions=(width := Question("width", (30,)),))
    planner, start = Planner(config, [], {}), Fact(A, Question("start", (30, 12)), False, "dfs", method="learning")
    steps = list(planner.ranked())
    planner.learn(start)
    assert all(map(planner.moot, steps)) and not planner.moot(inquiry_for(A, Question("start", (30, 3)), "sat"))
    assert [one.question for one in Planner(config, [start], {}).derived()] == [width]


def test_an_implied_fact_takes_no_reason_from_an_unrelated_one():
    piece = Piece.named("10/01")
    assert implied_fact(Knowledge(piece, [theorem_fact(piece)]), Question("width", (2,))).engine == "plan"
    facts = [Fact(A, Question("width", (width,)), False, "sweep", method="strip") for width in range(1, 16)]
    facts.append(Fact(A, Question("rect", (17, 17)), False, "theorem", method="instant"))
    fact = implied_fact(Knowledge(A, facts), Question("max-side", (15,)))
    assert (fact.answer, fact.engine, "strip" in fact.method, reason(fact)) == (False, "plan", True, None)
    facts[9] = replace(facts[9], version="0.2.0")
    assert implied_fact(Knowledge(A, facts), Question("max-side", (15,))) is None


def test_a_least_height_is_never_taken_from_a_higher_tiling():
    piece = Piece.named("11/10")
    count = Fact(piece, Question("rect", (3, 4), count=True), True, "sweep", count=4)
    tiling = in_process.search(inquiry_for(piece, Question("rect", (6, 4)), "dfs"), 600)
    assert implied_fact(Knowledge(piece, [count, tiling]), Question("width", (4,))) is None


def test_a_least_height_names_the_methods_of_the_lower_rectangles():
    piece, question = Piece.named("111/010"), Question("width", (4,))
    lower = [Fact(piece, Question("rect", (height, 4)), False, "sat", method="sat") for height in (2, 3)]
    tiling = in_process.search(inquiry_for(piece, Question("rect", (4, 4)), "dfs"), 600)
    assert implied_fact(Knowledge(piece, [tiling, lower[0]]), question) is None
    fact = implied_fact(Knowledge(piece, [*lower, tiling]), question)
    assert (fact.question, fact.size, fact.method) == (question, (4, 4), "learning+sat")


@pytest.mark.parametrize(("gap", "least", "most"), [(200, 0.35, 0.42), (1, 0.25, 0.32)])
def test_in_a_long_search_the_widths_get_less_time_if_a_beam_has_come_near(gap, least, most):
    planner = Planner(Config("job", (A,)), [], {})
    planner.note(inquiry_for(A, Question.from_text("rect 20x20 quarter"), "beam"), gap)
    spent = stall(planner, 1500)
    on_widths = sum(spent[one] for one in spent if one.question.name in ("width", "side", "start"))
    assert least < on_widths / spent.total() < most


def test_starts_get_little_time_beside_a_side_once_sides_have_refuted_the_widths_before(endless_opening):
    def starts_share(kind):
        facts = [Fact(A, Question(kind, (width,)), False, "sweep") for width in range(1, 30)]
        planner = Planner(Config("job", (A,)), facts, {})
        planner.set_aside(inquiry_for(A, Question("width", (30,)), "sweep"))
        spent = stall(planner, 3000)
        side, start = (
            inquiry_for(A, Question.from_text(text), by) for text, by in (("side 30", "sweep"), ("start 30x8", "dfs"))
        )
        return spent[start] / spent[side]

    assert 0 < starts_share("side") < 0.06 and 0.15 < starts_share("width") < 0.25


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.sets(st.tuples(st.integers(0, 2), st.integers(0, 3)), min_size=2, max_size=6))
def test_a_mirror_is_a_wall_only_if_no_copy_across_it_agrees_with_its_image(cells):
    piece = Piece.of(cells)
    placed = [{(r, c + shift) for r, c in one} for one in piece.orientations for shift in range(-4, 1)]
    between = [
        (one, {(r, -1 - c) for r, c in one}) for one in placed if max(c for _, c in one) >= 0 > min(c for _, c in one)
    ]
    through = [(one, {(r, -c) for r, c in one}) for one in placed if max(c for _, c in one) >= 0]
    assert crosses_mirrors(piece) == any(len(one & image) in (0, piece.n) for one, image in between + through)


def test_no_fold_or_mirror_is_searched_whose_parts_are_known_not_to_tile():
    def symmetric(name):
        piece = Piece.named(name)
        planner = Planner(
            Config("job", (piece,)),
            [Fact(piece, Question("width", (w,)), False, "sweep") for w in (*range(1, 21), 22)],
            {},
        )
        return [one for one in stall(planner, 600) if one.question.name == "fold" or one.question.symmetry == "mirror"]

    connected, holey = symmetric("1111111/0111000"), symmetric("1110/1001")
    assert min(min(one.question.size) for one in connected) == 42 > min(min(one.question.size) for one in holey)
    assert {(42,), (44,), (46,)} & {one.question.size for one in connected} == {(42,), (46,)}
    assert {one.group for one in connected if one.question.name == "fold"} == {"beam"}
    assert {one.group for one in holey if one.question.name == "fold"} == {"beam", "sweep"}


def test_past_a_tiled_side_only_lower_rectangles_are_swept_until_that_is_stuck():
    piece = Piece.named("1111/0100")
    facts = in_process.solve(piece, Question("rect", (5, 40)))
    facts += [Fact(piece, Question("width", (side,)), False, "sweep") for side in range(1, 5)]
    planner = Planner(Config("job", (piece,)), facts, {})
    lower, width = (inquiry_for(piece, Question.from_text(text), "sweep") for text in ("lower 6x34", "width 6"))
    assert lower in planner.ranked() and width not in planner.ranked()
    planner.set_aside(lower)
    assert width in planner.ranked()


def test_a_piece_that_beams_all_but_tile_gets_more_time_while_that_board_is_open():
    def shares(facts):
        planner = Planner(Config("job", (A, B)), [], {})
        planner.note(board, 1)
        for fact in facts:
            planner.learn(fact)
        spent = stall(planner, 1000)
        return sum(spent[one] for one in spent if one.piece == A) / spent.total()

    board = inquiry_for(A, Question.from_text("rect 20x20 quarter"), "beam")
    assert shares([]) > 0.75
    assert shares([Fact(A, board.question, False, "dfs")]) == pytest.approx(0.5, abs=0.02)


def test_a_resumed_planner_catches_a_new_piece_up():
    before = stall(Planner(Config("job", (A,)), [], {}), 200)
    assert {inquiry.piece for inquiry in stall(Planner(Config("job", (A, B)), [], before), 100)} == {B}


@pytest.mark.parametrize(("question", "engine"), [("width 2", "sweep"), ("start 2x8", "dfs"), ("start 2x8", "sat")])
def test_the_engine_that_won_a_hard_race_gets_most_of_the_next(question, engine, endless_opening):
    won = Fact(A, Question.from_text(question), False, engine, seconds=5.0)
    spent = stall(Planner(Config("job", (A,)), [won], {}), 500)
    favourite = max((one for one in spent if one.question.name in ("width", "start")), key=spent.get)
    assert (favourite.question.name, favourite.group) == (won.question.name, engine)


def test_a_job_narrows_engines_and_sizes():
    inquiries = list(Planner(Config("job", (A,), ("dfs",), max_side=12), [], {}).ranked())
    assert {inquiry.group for inquiry in inquiries} == {"dfs"}
    assert max(max(inquiry.question.size) for inquiry in inquiries) <= 12


def test_a_refuted_piece_wants_its_certificate_first():
    planner, corner = Planner(Config("job", (A,)), [], {}), Question("corner", (9,))
    earlier = list(islice(planner.ranked(), 5))
    planner.learn(Fact(A, corner, False, "dfs"))
    assert next(planner.ranked()) == inquiry_for(A, corner, "plain")
    planner.learn(Fact(A, corner, False, "plain", evidence="{}"))
    assert all(planner.moot(inquiry) for inquiry in earlier if inquiry.question.kind.seeks_tiling)
    assert planner.finished()


@pytest.mark.parametrize(
    "copies", [(((0, 0), (0, 1)), ((0, 1), (1, 1))), (((0, 0), (0, 1)),)], ids=["overlap", "another size"]
)
def test_a_wrong_tiling_never_becomes_a_fact(copies):
    with pytest.raises(Failure):
        conclude(inquiry_for(Piece.named("11"), Question("rect", (2, 2)), "dfs"), Outcome(found=copies), 0.0)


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
def test_each_way_that_settles_a_question_agrees_with_the_naive_tiler(kind, piece, data):
    question = data.draw(questions(piece, kind, 5, 18))
    for place, track in enumerate(OneQuestion(Scope(Knowledge(piece), names()), question).tracks()):
        knowledge, steps = Knowledge(piece), (inquiry for race in track.races for inquiry in race)
        for step in takewhile(lambda _, known=knowledge: known.answer(question) is None, islice(steps, 12)):
            if step.group != "beam":  # A beam is skipped, since it would go on for ever where the answer is "no".
                knowledge.add(in_process.search(step, 600))
        # The first track asks the question itself, so it must give an answer. The other tracks need not.
        if place == 0 or knowledge.answer(question) is not None:
            assert knowledge.answer(question) == naive.answer(piece, question)
            (own, *_) = knowledge.about(question) or [implied_fact(knowledge, question)]
            assert own.answer == knowledge.answer(question)


def test_a_strip_that_lives_long_goes_to_the_sweep_whoever_won_last(endless_opening):
    facts = [Fact(A, Question("width", (w,)), False, "sweep") for w in range(1, 9)]
    facts += [
        Fact(A, Question("start", (9, 40)), True, "sweep"),
        Fact(A, Question("start", (10, 8)), False, "dfs", seconds=5.0),
    ]
    spent = stall(Planner(Config("job", (A,)), facts, {}), 500)
    favourite = max((one for one in spent if one.question.name in ("width", "start")), key=spent.get)
    assert favourite == inquiry_for(A, Question("width", (9,)), "sweep")


@pytest.mark.parametrize(("rows", "favoured"), [(1, False), (30, True)])
def test_a_fold_that_lives_long_gets_far_more_time(rows, favoured, endless_opening):
    planner = Planner(Config("job", (A, B)), [], {})
    fold = next(one for one in planner.ranked() if one.piece == A and one.question.name == "fold")
    planner.note(fold, rows)
    for piece in (A, B):  # Set these provers aside. In a real run they soon give up on these pieces by themselves.
        for prover in ("rigid", "marching"):
            planner.set_aside(inquiry_for(piece, Question(prover), prover))
    spent = stall(planner, 1000)
    assert (spent[fold] > spent.total() / 10) == favoured


@pytest.mark.parametrize(("engine", "coloured"), [("dfs", True), ("plain", False)])
def test_a_second_of_search_brings_colourings_but_one_of_writing_a_certificate_does_not(engine, coloured):
    piece = Piece.named("111/010")
    planner = Planner(Config("job", (piece,)), [Fact(piece, Question("corner", (6,)), False, "dfs")], {})
    planner.charge(next(one for one in planner.ranked() if one.group == engine), 1.0)
    assert any(fact.engine == "colouring" for fact in planner.derived()) == coloured


def test_every_goal_has_both_a_plan_and_a_finding():
    assert GOAL_CLASSES.keys() == GOALS.keys()
