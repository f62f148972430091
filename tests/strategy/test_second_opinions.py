"""Second opinions: in a run, and by `holey verify --recheck`."""

import signal
from dataclasses import replace

import pytest
from hypothesis import given, settings

from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.campaign import in_process
from holey_dist.campaign.config import Config
from holey_dist.campaign.job.config import load_config
from holey_dist.campaign.planner import Planner
from holey_dist.engines.table import inquiry_for
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.publishing import recheck
from holey_dist.questions.question import Question
from holey_dist.questions.series import Series
from holey_dist.strategy.options import CERTIFICATE_SECONDS
from tests.publishing.test_verify import make_run, no
from tests.strategy.test_planner import B, stall
from tests.support import naive
from tests.support.inline import Inline, search
from tests.support.samples import fact
from tests.support.watching import load_facts

OPEN = Piece.named("1101/0101")
WIDTHS = [no("1101/0101", f"width {width}") for width in range(2, 13)]


@pytest.mark.parametrize("share", [0, 0.05, 0.5, 1])
def test_a_run_gives_them_the_stated_share(share):
    spent = stall(Planner(Config("job", (OPEN,), recheck=share), WIDTHS, {}), 2000)
    known = Knowledge(OPEN, WIDTHS)
    repeated = sum(seconds for inquiry, seconds in spent.items() if known.needless(inquiry.question))
    assert repeated / sum(spent.values()) == pytest.approx(share, abs=0.005)


def test_a_certificate_that_never_comes_gives_way_to_other_proofs():
    planner = Planner(Config("job", (OPEN, B), recheck=0.05), [no("1110/1001", "band 9")], {})
    spent = stall(planner, 3000)
    proving = spent[inquiry_for(B, Question("band", (9,)), "plain")]
    others = sum(seconds for one, seconds in spent.items() if one.piece == B and one.group != "plain")
    assert CERTIFICATE_SECONDS <= proving < CERTIFICATE_SECONDS + 5 < others


def test_a_signal_during_the_storing_loses_nothing(tmp_path, holey, monkeypatch):
    run, store = make_run(tmp_path / "run", WIDTHS), recheck._Keeper._store
    monkeypatch.setattr(recheck._Keeper, "_store", lambda *given: (signal.raise_signal(signal.SIGTERM), store(*given)))
    assert "interrupted" in holey(f"verify {run} --recheck", code=143)
    assert knowledge_of(load_facts(run))[OPEN].min_side_confirmed == 12


def test_no_engine_confirms_itself():
    facts = [*WIDTHS, no("1101/0101", "start 13x9", "dfs"), no("1101/0101", "rect 20x15", "sat")]
    for one in facts:
        asked = list(Planner(Config("job", (OPEN,), recheck=1), [one], {}).ranked())
        assert bool(asked) != Knowledge(OPEN).needless(one.question)
        assert all(inquiry.group != one.engine for inquiry in asked)


def test_what_minimal_needs_comes_first():
    piece = Piece.named("111/010")
    facts = [fact("111/010", "rect 4x4", "dfs"), no("111/010", "rect 2x50", "dfs"), no("111/010", "rect 3x4", "dfs")]
    facts += [no("111/010", f"rect 2x{width}", engine) for width in (4, 6) for engine in ("dfs", "sat")]
    assert Knowledge(piece, facts).minimal
    asked = Planner(Config("job", (piece,), recheck=1), facts, {}).ranked()
    assert [(str(one.question), one.group) for one in asked] == [("rect 3x4", "sweep"), ("rect 3x4", "sat")]


def asked(planner):
    return [(str(one.question), one.engine) for one in planner.ranked()]


def test_each_wide_side_goes_to_one_sweep_and_the_narrowest_first():
    questions = ["start 104x60", "rect 102x105", "width 102", "start 102x60", "side 103", "width 106", "width 105"]
    facts = [replace(no(B.name, question), method="automaton") for question in questions]
    planner = Planner(Config("job", (B,), recheck=1), facts, {})
    # The narrowest side must stay first, even though it has now had time and the others have not.
    planner.charge(next(planner.ranked()), 5.0)
    assert asked(planner) == [(one, "diagram") for one in ("side 102", "side 103", "start 104x60", "side 105")]


def test_a_side_that_the_diagram_has_refuted_goes_to_the_sweep():
    planner = Planner(Config("job", (B,), recheck=1), [no(B.name, "side 103", "diagram")], {})
    assert asked(planner) == [("side 103", "sweep.side")]


@pytest.mark.parametrize("is_stuck", [False, True])
def test_other_methods_join_a_sweep_that_is_slow_or_stuck(is_stuck):
    planner = Planner(Config("job", (B,), recheck=1), [replace(no(B.name, "start 40x20"), seconds=5.0)], {})
    (sweep,) = planner.ranked()
    planner.charge(sweep, 50.0)
    assert list(planner.ranked()) == [sweep]
    if is_stuck:
        planner.set_aside(sweep)
    else:
        planner.charge(sweep, 50.0)
    assert ("start 40x20", "dfs.learning") in asked(planner)
    assert (sweep in planner.ranked()) != is_stuck


def test_one_is_kept_open_only_until_the_bound_is_confirmed():
    planner = Planner(Config("job", (OPEN,), recheck=0.05), WIDTHS[-1:], {})
    inquiry = inquiry_for(OPEN, Question("side", (12,)), "diagram")
    assert not planner.moot(inquiry)
    planner.learn(no("1101/0101", "start 12x9", "dfs"))
    assert planner.moot(inquiry)


@settings(max_examples=15)
@given(piece=naive.pieces(3, 4, 3))
def test_a_minimum_is_confirmed_through_faults(tmp_path_factory, piece):
    facts = in_process.solve(piece, seconds=600)
    folder = make_run(tmp_path_factory.mktemp("run"), facts)
    search(folder, Config("job", (piece,), recheck=1), Inline(faults=0.1, hurried=False))
    before, after = Knowledge(piece, facts), knowledge_of(load_facts(folder))[piece]
    assert before.minimal or before.refutation
    assert after.minimal_confirmed == before.minimal
    assert after.status == before.status


def test_a_job_says_the_share(tmp_path):
    def share(more):
        (tmp_path / "job.yaml").write_text(f"pieces: [L3]\n{more}")
        return load_config(str(tmp_path / "job.yaml")).recheck

    assert [share(more) for more in ("", "questions: [width 3]", "recheck: 0", "recheck: 12.5 %")] == [
        0.05,
        0,
        0,
        0.125,
    ]
    for text in ("101%", "0.5", "-1%", "yes"):
        with pytest.raises(BadInput, match="line 2: .* is not a share"):
            share(f"recheck: {text}")
    with pytest.raises(BadInput, match="no time for the job's questions"):
        share("recheck: 100%\nquestions: [width 3]")


def test_a_recheck_on_ray_stores_what_agrees(tmp_path, holey):
    run = make_run(tmp_path / "run", WIDTHS)
    assert "one engine alone" not in holey(f"verify {run} --recheck --workers 2")
    assert knowledge_of(load_facts(run))[OPEN].min_side_confirmed == 12


@pytest.mark.parametrize("option", ["--workers all", "--workers 1", "--address auto"])
def test_workers_go_with_a_recheck(holey, option):
    assert "goes with --recheck" in holey(f"verify . {option}", code=2)


def test_a_recheck_exposes_a_false_wall(holey, tmp_path):
    run = make_run(tmp_path / "run", [fact("11/10", "rect 2x6"), no("11/10", "wall 2x2", "transfer")])
    with pytest.raises(AssertionError, match="contradiction"):
        holey(f"verify {run} --recheck")


def test_a_recheck_exposes_a_false_recurrence(holey, tmp_path):
    (true,) = in_process.solve(Piece.named("11"), Question("terms", (4, 3)))
    false = Series(true.series.terms, (1,), (1, -1, -4, -2))
    run = make_run(tmp_path / "run", [replace(true, evidence=false.evidence)])
    with pytest.raises(AssertionError, match="contradiction .* recurrence"):
        holey(f"verify {run} --recheck")
