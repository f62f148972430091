"""`holey verify --piece` first announces the checks for one piece, and then makes them on this machine."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import holey_dist
from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.certificates.file import to_json
from holey_dist.cli.main import main
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.publishing.recheck_plan import Recheck, plan
from holey_dist.questions.question import Question
from tests.publishing.test_verify import make_run, no
from tests.support.samples import fact, repeated
from tests.support.watching import load_facts

OPEN = Piece.named("1110/1001")


def widths(last, engine="sweep", name=OPEN.name):
    return [replace(no(name, f"width {width}", engine), seconds=1.0) for width in range(2, last + 1)]


def confirmed_side(path, piece=OPEN):
    return knowledge_of(load_facts(str(path)))[piece].min_side_confirmed


def files_in(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_only_the_named_pieces_are_checked(holey):
    make_run("run", [fact("11/10", "rect 2x3"), fact("111", "rect 1x3"), *widths(5)])
    holey("publish run --out site")
    Path("site/certificates/111.json").write_text("{")
    said = holey("verify site --piece L3 --piece 1110/1001")
    assert "11/10: tiles 2x3" in said and "1110/1001: min side > 5" in said and " 1 solved" in said
    assert "111.json" in holey("verify site --piece 111", code=1)
    assert "no fact about 1111" in holey("verify site --piece 1111", code=2)


def test_a_confirmed_bound_is_proved_again_and_its_folder_is_left_alone(holey, capsys, rechecks):
    make_run("run", widths(8) + widths(8, "sat"))
    holey("publish run --out site")
    before, work_before = files_in("site"), set(rechecks.glob("*"))
    assert main(["verify", "site", "--recheck", "--piece", OPEN.name]) == 0
    out, err = capsys.readouterr()
    assert "7 sides, from 2 to 8" in err and "expect from" in err
    assert "Proved on this machine:\n  1110/1001: min side > 8," in out and "is complete" in out
    assert files_in("site") == before and set(rechecks.glob("*")) == work_before
    assert "Proved on" not in holey(f"verify site --recheck --piece {OPEN} --only-unconfirmed")


def test_two_false_opinions_are_exposed(holey, capsys):
    make_run("run", [no("11/10", "width 3", "sweep"), no("11/10", "width 3", "sat")])
    assert "another engine agrees" in holey("verify run --recheck")
    assert main(["verify", "run", "--recheck", "--piece", "L3"]) == 1
    out, err = capsys.readouterr()
    assert "contradiction about 11/10" in err and "confirmed" not in out and "agrees" not in out


def test_a_wider_stored_side_does_not_stand_in_for_a_check(holey, capsys):
    make_run("run", [*widths(4), no(OPEN.name, "width 5", "sat"), no(OPEN.name, "width 6", "sat")])
    assert main(["verify", "run", "--recheck", "--piece", OPEN.name]) == 0
    assert "5 sides, from 2 to 6" in capsys.readouterr().err


def test_a_minimal_rectangle_is_proved_again(holey):
    Path("answer.json").write_text(holey("solve T4 --json"))
    assert "111/010: 4x4 is minimal" in holey("verify answer.json --recheck --piece T4")


def test_only_what_the_published_bounds_need_is_proved_again(holey, capsys):
    """The width 5 has the least height 9, which excludes 5x3 and 5x6. Neither is needed to show that 2x3 is minimal."""
    lowest = replace(fact("11/10", "rect 9x5", "sweep"), question=Question("width", (5,)))
    make_run("run", [fact("11/10", "rect 2x3"), lowest])
    assert main(["verify", "run", "--recheck", "--piece", "L3"]) == 0
    out, err = capsys.readouterr()
    assert "the plan has no bound" in err and "not checked:\n  11/10: 1 stored bound\n" in out


def test_only_the_bounds_that_no_check_covers_are_outside_the_plan(holey):
    make_run("run", [*widths(6), *widths(6, "sat"), no(OPEN.name, "side 41"), no(OPEN.name, "side 41", "sat")])
    checked, _, rest = holey(f"verify run --recheck --piece {OPEN}").partition("Not checked")
    assert "on this machine:\n     10 bounds" in checked and "\n      2 bounds" in rest
    assert f"{OPEN}: 1 stored bound\n" in rest


@pytest.mark.parametrize(
    ("line", "proved"),
    [("L3 --odd", "5x9 is the smallest rectangle of odd order"), ("L3 --square", "6x6 is the smallest square")],
)
def test_an_odd_order_and_a_least_square_are_proved_again(holey, line, proved):
    Path("answer.json").write_text(holey(f"solve {line} --json"))
    assert 'of "minimal" in JSON' in holey("verify answer.json")
    said = holey("verify answer.json --recheck --piece L3")
    assert f"  11/10: {proved}" in said and 'of "minimal" in JSON' not in said


def test_a_false_least_square_is_exposed(holey, capsys):
    record = json.loads(holey("solve L3 --rect 9x9 --json")) | {"asked": "square", "question": "square"}
    record["facts"] = [to_json(no("11/10", size)) for size in ("rect 3x3", "rect 6x6")]
    Path("answer.json").write_text(json.dumps(record))
    assert main(["verify", "answer.json", "--recheck", "--piece", "L3"]) == 1
    assert "answers 'rect 6x6' no" in capsys.readouterr().err


def test_a_false_claim_of_minimal_is_never_called_checked(holey):
    larger = json.loads(holey("solve L3 --rect 4x3 --json")) | {"asked": "any", "question": "any", "minimal": True}
    Path("answer.json").write_text(json.dumps([larger, to_json(fact("11/10", "rect 2x3"))]))
    for options in ("", "--recheck --piece L3"):
        assert '1 claim of "minimal"' in holey(f"verify answer.json {options}").partition("Not checked")[2]


def test_the_tiling_that_exposes_a_count_is_saved_beside_that_count(holey, capsys):
    false = replace(
        fact("11/10", "rect 2x3", "sweep"), question=Question.from_text("rect 2x3 count"), copies=None, count=7
    )
    make_run("run", [false, replace(false, engine="sat", method="")])
    assert main(["verify", "run", "--recheck", "--piece", "L3"]) == 1
    assert "agrees" not in capsys.readouterr().out
    assert list(Path("run").glob("contradiction-*")) and not list(Path().glob("contradiction-*"))


def test_a_false_least_height_is_exposed_where_the_minimum_needs_it(holey, capsys):
    tall = replace(repeated(fact("11/10", "rect 3x2", "sweep"), 9, 1), question=Question("width", (2,)))
    make_run("run", [tall, fact("11/10", "rect 4x3")])
    assert main(["verify", "run", "--recheck", "--piece", "L3"]) == 1
    assert "answers 'lower 2x" in capsys.readouterr().err


@pytest.mark.parametrize("limit", ["7", "65%"])
def test_a_recheck_stops_at_a_side(holey, limit):
    make_run("run", widths(10))
    assert "min side > 7 (of the 10 that is claimed)" in holey(f"verify run --recheck --piece {OPEN} --up-to {limit}")
    assert confirmed_side("run") == 7


def test_a_recheck_goes_on_where_it_stopped(holey, capsys, monkeypatch):
    make_run("run", widths(12) + widths(12, "sat"))
    line, run = f"verify run --recheck --piece {OPEN}", Scheduler.run
    asked = []

    def cut_short(scheduler, executor, deadline, stopped):
        run(scheduler, executor, deadline, lambda: Knowledge(OPEN, scheduler.store.facts).min_side_above > 4)

    with monkeypatch.context() as patch:
        patch.setattr(Scheduler, "run", cut_short)
        assert "not complete" in holey(line).partition("There is no certificate to check.")[2]
    # A recheck with a lower `--up-to` asks nothing about the wider sides, and keeps their answers for a later recheck.
    with monkeypatch.context() as patch:
        patch.setattr(Scheduler, "run", lambda scheduler, *_: asked.extend(scheduler.planner.ranked()))
        assert "is complete" in holey(f"{line} --up-to 3") and not asked
    assert main(line.split()) == 0
    out, err = capsys.readouterr()
    assert "going on from" in err and "from 2 to" not in err and "1110/1001: min side > 12," in out


def test_the_estimate_follows_the_stored_times():
    def estimate(facts, doubted):
        lines = plan({OPEN: doubted}, {OPEN: Knowledge(OPEN, facts)}, Recheck((OPEN,)))
        return next(line for line in lines if "expect" in line)

    first = replace(no(OPEN.name, "width 9"), seconds=600.0)
    assert "took 10 min to find, so expect from 61 s to 1.7 h" in estimate([first], [first])
    second = replace(first, engine="sat", seconds=10.0)
    assert "expect from 2 s to 35 s" in estimate([first, second], [first])


@pytest.mark.parametrize("option", ["--up-to 5", "--only-unconfirmed"])
def test_the_limits_go_with_a_recheck(holey, option):
    assert "goes with --recheck" in holey(f"verify . {option}", code=2)


@pytest.mark.parametrize("limit", ["0", "101%", "5x5", "-1"])
def test_a_bad_limit_is_refused(holey, limit):
    assert "is not a side" in holey(f"verify . --recheck --up-to={limit}", code=2)


def test_python_has_the_same_options(tmp_path):
    run = make_run(tmp_path / "run", widths(10) + widths(3, name="1101/0101"))
    assert holey_dist.verify(run, pieces="1101/0101") == 2
    holey_dist.verify(run, pieces=[OPEN], recheck=True, up_to=7)
    assert confirmed_side(run) == 7 and confirmed_side(run, Piece.named("1101/0101")) == 1
    with pytest.raises(BadInput, match="recheck=True"):
        holey_dist.verify(run, up_to=7)
