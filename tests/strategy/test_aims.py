"""The long run: how time is shared between aims and methods, and the record of effort that a later run starts from."""

import json
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holey_dist
from holey_dist.bounds.effort import AimTime, Effort
from holey_dist.campaign.config import Config
from holey_dist.campaign.job.config import load_config
from holey_dist.campaign.loop.executor import ThisProcess
from holey_dist.campaign.loop.long_tasks import LONGEST_SECONDS, longest_time
from holey_dist.campaign.loop.open_question import OpenQuestion
from holey_dist.campaign.planner import Planner
from holey_dist.campaign.run.progress import Progress
from holey_dist.campaign.run.start import prepare
from holey_dist.engines.table import inquiry_for
from holey_dist.errors import BadInput
from holey_dist.questions.aims import AIMS
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.storage import reader
from holey_dist.storage.frontier import Frontier
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from holey_dist.strategy import options
from holey_dist.strategy.aims import aim_of
from holey_dist.version import __version__
from tests.strategy.test_planner import A, B, stall
from tests.support.inline import Inline, search
from tests.support.samples import fact, repeated

JOB = Config("job", (A,))
BOARD = inquiry_for(A, Question.from_text("rect 40x40 quarter"), "beam")


def excluded(widths, engine="sweep", seconds=0.0):
    questions = (Question("side", (width,)) if engine == "sweep" else Question("start", (width, 8)) for width in widths)
    return [Fact(A, question, False, engine, seconds=seconds) for question in questions]


def shares(spent, key):
    total = Counter()
    for inquiry, seconds in spent.items():
        total[key(inquiry)] += seconds / spent.total()
    return total


def after(**seconds_in_vain):
    """A planner whose record of effort says that each named aim has had the given seconds without progress."""
    aims = {aim: AimTime(1000.0 + seconds, seconds) for aim, seconds in seconds_in_vain.items()}
    return Planner(JOB, [], {}, {A: Effort(aims)})


@pytest.mark.parametrize("aims", [["refute"], ["bound"], ["find", "bound"], ["refute", "bound"]])
def test_only_the_named_aims_get_time(aims):
    planner = Planner(replace(JOB, recheck=0.05).with_aims(aims), excluded(range(1, 13)), {})
    spent = stall(planner, 200)
    assert set(shares(spent, aim_of)) == set(aims)
    assert not any(planner.knowledge_of[A].needless(inquiry.question) for inquiry in spent)


def test_finding_alone_still_sweeps_widths_for_the_tilings_that_have_no_symmetry():
    by_aim = shares(stall(Planner(JOB.with_aims("find"), [], {}), 400), aim_of)
    assert by_aim["find"] > 0.9 and by_aim["bound"] > 0 and not by_aim["refute"]


def test_a_sweep_that_serves_as_a_finder_runs_on_only_within_its_share():
    side = inquiry_for(A, Question("side", (31,)), "sweep")
    question = OpenQuestion(Frontier(side), ThisProcess(), 0)

    def longest(*aims):
        planner = Planner(JOB.with_aims(aims), excluded(range(1, 31), seconds=20.0), {})
        planner.charge(BOARD, 10.0)
        return longest_time(question, planner)

    assert longest("find") < 1 and longest("find", "bound") == LONGEST_SECONDS


@pytest.mark.parametrize("aims", [[], ["find"]])
@pytest.mark.parametrize("begun", ["side 31", "start 31x70"])
def test_no_width_is_swept_both_as_a_start_and_as_a_side(aims, begun):
    inquiry = inquiry_for(A, Question.from_text(begun), "sweep")
    planner = Planner(JOB.with_aims(aims), excluded(range(1, 31), seconds=20.0), {inquiry: 0.5})
    swept = {one.question for one in stall(planner, 300) if one.group == "sweep"}
    assert {question for question in swept if question.name in ("side", "start")} == {inquiry.question}


def test_the_boards_of_finders_are_dropped_once_the_rectangle_is_minimal():
    tiling = fact("111/010", "rect 4x4")
    planner = Planner(Config("job", (tiling.piece,)), [], {})
    board = next(one for one in planner.ranked() if one.question.symmetry == "quarter" and one.question.size[0] > 4)
    planner.charge(board, 0.1)
    planner.learn(tiling)
    for width in (2, 3):
        planner.learn(Fact(tiling.piece, Question("width", (width,)), False, "sweep"))
    assert planner.finished() and planner.moot(board)
    assert not planner.moot(inquiry_for(tiling.piece, Question.from_text("rect 200x200 quarter"), "beam"))


def test_confirming_alone_asks_nothing_new_and_a_job_that_names_it_waits_for_it():
    facts = excluded(range(1, 13))
    for aims in (["confirm"], ["confirm", "bound"]):
        planner = Planner(replace(JOB, max_side=12).with_aims(aims), facts, {})
        asked = list(planner.ranked())
        assert asked and all(map(planner.is_opinion, asked))
    assert Planner(replace(JOB, max_side=12).with_aims("bound"), facts, {}).finished()


def test_an_aim_that_shows_no_progress_decays_to_its_floor():
    by_aim = shares(stall(after(find=1e6, refute=1e6, bound=0.0), 400), aim_of)
    floor = options.AIM_FLOOR / (1 + 2 * options.AIM_FLOOR)
    assert (by_aim["find"], by_aim["refute"]) == pytest.approx((floor, floor), abs=0.01)


def test_widths_that_keep_falling_draw_the_time():
    def share_of_bound(seconds_for_a_width):
        planner, spent = after(find=0.0, refute=0.0, bound=0.0), Counter()
        while spent.total() < 1000:
            spent += stall(planner, 1)
            lowest = inquiry_for(A, Question("side", (planner.knowledge_of[A].min_side_above + 1,)), "sweep")
            if spent[lowest] >= seconds_for_a_width:
                planner.learn(Fact(A, lowest.question, False, "sweep", seconds=spent[lowest]), lowest)
        return shares(spent, aim_of)["bound"]

    assert share_of_bound(10) > 0.65 > 0.45 > share_of_bound(1e9) > 0.35


@pytest.mark.parametrize(("gap", "is_progress"), [(80, True), (95, False)])
def test_a_beam_makes_progress_only_if_it_comes_clearly_nearer_than_any_before(gap, is_progress):
    earlier = Effort({"find": AimTime(1e6, 1e6)}, {Question.from_text("rect 50x50 quarter"): 100})
    planner = Planner(JOB, [], {}, {A: earlier})
    planner.note(BOARD, gap)
    assert (shares(stall(planner, 300), aim_of)["find"] > 0.25) == is_progress


def test_of_two_beams_with_the_same_gap_the_one_that_is_stuck_decays():
    def time_on_the_board(seconds_stuck):
        planner = Planner(replace(JOB, engines=("beam",)).with_aims("find"), [], {})
        first = next(one for one in planner.ranked() if one.question.symmetry == "quarter")
        planner.charge(first, 10 - seconds_stuck)
        planner.note(first, 3)
        planner.charge(first, seconds_stuck)
        return stall(planner, 600)[first]

    assert time_on_the_board(0) > 2 * time_on_the_board(9.9)


def test_costly_facts_without_a_record_skip_the_opening_and_favour_the_bound():
    spent = stall(Planner(JOB, excluded(range(1, 31), seconds=20.0), {}), 40)
    assert shares(spent, aim_of)["bound"] > 0.75


@pytest.mark.parametrize(("winner", "least", "most"), [("sweep", 0.95, 0.98), ("dfs", 0.3, 0.36)])
def test_the_method_that_won_the_last_widths_gets_the_next_and_the_others_probe_it(winner, least, most):
    spent = stall(Planner(JOB.with_aims("bound"), excluded(range(1, 31), winner, 1000.0), {}), 300)
    on_widths = Counter({one: seconds for one, seconds in spent.items() if one.question.name != "rect"})
    assert {str(one.question) for one in on_widths} == {"side 31", "start 31x8"}
    assert least < shares(on_widths, lambda one: one.group)["sweep"] < most


def test_a_search_that_is_overdue_gives_way_to_the_sweep():
    planner = Planner(JOB.with_aims("bound"), excluded(range(1, 31), "dfs", 1.0), {})
    stall(planner, 40)
    planner.note(inquiry_for(A, Question("side", (31,)), "sweep"), 5)
    assert shares(stall(planner, 300), lambda one: one.group)["sweep"] > 0.65


def test_a_side_that_is_overdue_is_probed_as_a_width():
    side = inquiry_for(A, Question("side", (31,)), "sweep")
    spent = stall(Planner(JOB.with_aims("bound"), excluded(range(1, 31), seconds=1.0), {side: 5.0}), 200)
    assert 0 < spent[inquiry_for(A, Question("width", (31,)), "sweep")] < spent[side] / 10


@pytest.mark.parametrize("workers", [1, 5, 1000])
def test_a_width_is_open_for_each_worker_and_is_asked_in_one_way(workers):
    planner = Planner(JOB.with_aims("bound"), excluded(range(1, 31), seconds=1.0), {})
    planner.use_workers(workers)
    widths = range(31, 31 + min(workers, options.MOST_OPEN_WIDTHS))
    assert [str(one.question) for one in planner.ranked()] == [f"side {width}" for width in widths]


def test_a_width_goes_on_with_the_sweep_that_has_had_time_until_that_is_stuck():
    begun = inquiry_for(A, Question("width", (31,)), "sweep")
    planner = Planner(JOB.with_aims("bound"), excluded(range(1, 31), seconds=1.0), {begun: 5.0})

    def swept():
        return {str(one.question) for one in stall(planner, 50) if one.group == "sweep" and one.question.name != "rect"}

    assert swept() == {"width 31"}
    planner.set_aside(begun)
    assert swept() == {"side 31"}


def test_a_rectangle_that_is_far_too_large_gets_its_finders_and_its_share_back():
    large = repeated(fact("111/010", "rect 4x4"), 15, 15)
    job = Config("job", (large.piece, B))

    def beams_on_it(config):
        spent = stall(Planner(config, [large], {}), 200)
        return shares(spent, lambda one: (one.piece, one.group))[large.piece, "beam"]

    assert beams_on_it(job.with_aims("find")) > 0.15 and beams_on_it(job) < 0.02


@pytest.mark.parametrize(("release", "asked"), [(__version__, False), ("0.3.0", True)])
def test_a_prover_that_gave_up_is_tried_again_only_by_another_release(release, asked):
    planner = Planner(JOB, [], {}, {A: Effort(gave_up={"rigid": release})})
    groups = {one.group for one in planner.ranked()}
    assert "marching" in groups and ("rigid" in groups) == asked


TIMES = st.integers(0, 50).map(float)
EFFORTS = st.builds(
    Effort,
    st.dictionaries(st.sampled_from(AIMS), st.builds(AimTime, TIMES, TIMES)),
    st.dictionaries(st.sampled_from([BOARD.question, Question("fold", (30,))]), st.integers(1, 9)),
    st.dictionaries(st.sampled_from(["rigid", "weights"]), st.sampled_from(["0.4.0", "0.5.0"])),
    st.dictionaries(st.integers(20, 22), TIMES),
)


@settings(max_examples=30)
@given(EFFORTS, EFFORTS)
def test_a_record_counts_once_however_it_is_merged(first, second):
    both = first.merged(second)
    assert both == second.merged(first) == both.merged(second) == both.merged(both)
    assert both.seconds >= max(first.seconds, second.seconds)
    assert Effort.from_json(json.loads(json.dumps(both.to_json()))) == both


def pretend_to_run(folder, known=()):
    """Simulate a run in which no question ever ends. Return its record of effort, and the seconds of each inquiry."""
    found = reader.load(*map(str, known))
    with Ledger(Store.of(str(folder)), JOB.memory) as ledger:
        scheduler = prepare(ledger, JOB, found.facts, Progress(), None, found.efforts)
        spent = stall(scheduler.planner, 150)
        if not known:
            scheduler.planner.note(BOARD, 7)
            scheduler.planner.give_up(inquiry_for(A, Question("rigid"), "rigid"))
        scheduler.commit()
    return reader.load(str(folder)).efforts[A], spent


def test_the_record_is_stored_and_published_and_a_later_run_goes_on_from_it(holey, tmp_path):
    first, spent = pretend_to_run(tmp_path / "run")
    assert first.seconds == pytest.approx(spent.total(), abs=0.2)
    assert (first.gaps, first.gave_up) == ({BOARD.question: 7}, {"rigid": __version__})
    holey("publish run --out site")
    listing = (tmp_path / "site/published.json").read_text()
    holey("publish run site --out site")
    assert (tmp_path / "site/published.json").read_text() == listing
    assert reader.load("site", "run").efforts == {A: first}

    second, spent = pretend_to_run(tmp_path / "later", known=["site"])
    assert second.seconds == pytest.approx(first.seconds + spent.total(), abs=0.2)
    assert second.gaps == first.gaps and "rigid" not in {one.group for one in spent}
    shown = holey(f"status site --piece {A}")
    assert all(words in shown for words in ("rect 40x40 quarter", "gave up: rigid", "since its last progress")), shown

    (tmp_path / "site/published.json").write_text(listing.replace(": 7}", ": -7}"))
    assert "published.json is damaged" in holey("status site", code=1)


def test_a_real_prover_that_gives_up_is_recorded_and_a_resume_counts_no_time_twice(tmp_path, monkeypatch):
    monkeypatch.setattr("holey_dist.strategy.plan.LEAST_SECONDS", 0.0)
    monkeypatch.setattr("holey_dist.bounds.effort.LEAST_SECONDS", 0.0)
    job = Config("job", (holey_dist.parse("111/010"),), ("invariant",))
    search(tmp_path, job, Inline(slots=1, hurried=False))
    (first,) = reader.load(str(tmp_path)).efforts.values()
    assert first.gave_up == {"invariant": __version__}
    assert search(tmp_path, job, Inline(slots=1)).tasks_done == 0
    assert list(reader.load(str(tmp_path)).efforts.values()) == [first]


def test_solve_keeps_to_its_aims(holey):
    assert json.loads(holey("solve 11011 --aim refute --json"))["answer"] == "no"
    assert holey_dist.solve("T4", aims="find", seconds=30).tiling.height == 4
    bounded = holey_dist.solve("1110/1001", aims=["bound"], seconds=0.3).to_json()
    assert bounded["min_side_above"] and not any("corner" in one["question"] for one in bounded["facts"])


def test_a_job_file_names_aims_and_the_command_line_replaces_them(holey, tmp_path):
    (tmp_path / "job.yaml").write_text("pieces: [1110/1001]\naims: [Bound, confirm]\nrecheck: 20%")
    config = load_config("job.yaml")
    assert (config.aims, config.recheck) == ({"bound", "confirm"}, 0.2)
    assert "Nothing is left to do for these aims: confirm" in holey("run job.yaml --out run --aim confirm")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pieces: [L4]\naims: [bounds]", "line 2: unknown aim .*did you mean 'bound'"),
        ("pieces: [L4]\naims: find\nquestions: [width 4]", "line 2: .*do not go with a question"),
        ("pieces: [L4]\naims: find\nrecheck: 5%", "line 3: .*contradicts 'aims'"),
        ("sets: [{pieces: [U, X], once: true}]\naims: find", "line 2: aims do not go with a set"),
    ],
)
def test_aims_that_cannot_be_kept_to_are_refused(tmp_path, text, cause):
    (tmp_path / "job.yaml").write_text(text)
    with pytest.raises(BadInput, match=cause):
        load_config(str(tmp_path / "job.yaml"))


def test_solve_refuses_aims_beside_a_question(holey):
    assert "do not go with a question" in holey("solve L4 --width 4 --aim bound", code=2)
    with pytest.raises(BadInput, match="unknown aim"):
        holey_dist.solve("L4", aims=["win"])
