"""Sets with counts and packings, through commands, job files, runs and pictures."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from holey_dist import parse, verify
from holey_dist.campaign.job.config import load_config
from tests.support import inline
from tests.support.pages import page_data


@pytest.mark.parametrize(
    ("line", "fields"),
    [
        ("11/10 11/10 11 11 11 --once --rect 3x4 --count", {"count": 40}),
        ("L3+L3+11 11+11 --once --rect 3x4 --count", {"count": 40}),
        ("--set set.txt 11 --once --rect 3x4 --count", {"count": 40}),
        ("111/010 11/10 --once --pack --rect 3x3 --count", {"count": 8, "question": "pack-rect 3x3 count"}),
        ("X5 X5 --once --pack --rect 3x5", {"answer": "no"}),
        ("X5 X5 --once --pack --rect 4x5 --distinct", {"count": 1}),
        ("1 --once --pack --region ##/#. --count", {"count": 3}),  # The two empty cells do not count as monominoes.
        ("110/011 111 --all-used --rect 3x3", {"answer": "no", "piece": "111+110/011 all-used"}),
        ("111 --all-used --rect 3x3", {"answer": "yes", "piece": "111"}),
    ],
)
def test_solve(holey, line, fields):
    Path("set.txt").write_text("L3+L3\ndomino\ndomino\n")
    Path("answer.json").write_text(text := holey(f"solve {line} --json"))
    assert json.loads(text).items() >= fields.items()
    holey("verify answer.json")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("U X --once --all-used", "--once fixes"),
        ("U X --pack --rect 5x5", "--pack needs --once"),
        ("U X --all-used --pack --rect 5x5", "--pack needs --once"),
        ("U X --once --pack", "--pack goes with"),
        ("U X --once --pack --width 5", "--pack goes with"),
        ("U X --once --pack --rect 6x6 --symmetry half", "no symmetry"),
        ("U X --all-used --width 5", "at least one of each"),
        ("U X --all-used --rect 3x5 --count --engine transfer", "at least one of each"),
        ("U X --once --pack --rect 5x5 --count --engine beam", "does not answer"),
        ("heptominoes --once --pack --rect 30x30 --engine sweep", "63 bits"),
        ("pieces.txt --each --all-used", "--all-used"),
        ("'U+X once' 11 --all-used", "'once'"),
        (f"{'heptominoes ' * 6} --once", "limit is 4096"),
    ],
)
def test_options_that_do_not_go_together(holey, line, cause):
    assert cause in holey(f"solve {line}", code=2)


def test_a_picture_shows_the_empty_cells(holey):
    Path("packing.json").write_text(holey("solve X --once --pack --region .#.../####./.##.# --json"))
    assert holey("draw packing.json").endswith(". A . . .\nA A A - .\n. A - . -\n")
    holey("draw packing.json --output packing.svg")
    holey("report packing.json --output page.html")
    assert "A 3x5 figure packed with" in Path("packing.svg").read_text()
    (picture,) = page_data(Path("page.html").read_text())["exhibits"]
    assert (picture["height"], picture["width"]) == (3, 5) and picture["empty"]


def test_a_packing_has_a_formula(holey):
    assert "cells may stay empty" in holey("export X X --once --pack --rect 3x5")


def test_a_job_that_is_split_and_loses_tasks(tmp_path):
    (path := tmp_path / "job.yaml").write_text(
        "sets: [{pieces: [T4, L3, L3], once: true}]\n"
        "questions: [{rect: 3x4, pack: true, count: true}, rect 2x7 pack, rect 2x5 count]\n"
    )
    answers = set()
    for engines in (("dfs",), ("sweep",), ("sat",), ("beam", "dfs", "sweep")):
        config = replace(load_config(str(path)), engines=engines)
        folder = tmp_path / "-".join(engines)
        scheduler = inline.search(folder, config, inline.Inline(slots=3, faults=0.1, hurried=True))
        answers.add(frozenset((str(fact.question), fact.answer, fact.count) for fact in scheduler.store.facts))
        assert verify(folder) == 3
    (facts,) = answers
    assert ("pack-rect 2x7", True, None) in facts


def test_a_run_finds_the_smallest_rectangle_with_all_used(tmp_path):
    (path := tmp_path / "job.yaml").write_text("sets: [{pieces: [S4, I3], all_used: true}, [S4, I3], hexominoes once]")
    scheduler = inline.search(tmp_path / "run", load_config(str(path)), inline.Inline())
    known = scheduler.planner.knowledge_of
    assert [known[parse(name)].area_at_least for name in ("S4+I3 all-used", "S4+I3")] == [36, 3]
    assert known[parse("hexominoes once")].status == "impossible" and verify(tmp_path / "run")


def test_a_run_seeks_a_colouring_of_a_figure_after_a_while(tmp_path, monkeypatch):
    """No colouring of period 2 refutes this board, which is too large for a search."""
    monkeypatch.setattr("holey_dist.strategy.options.COLOURING_AFTER", 0.0)
    figure = "/".join(["0" + "1" * 31, *["1" * 32] * 31])
    scheduler = inline.search(tmp_path, inline.job(["111"], f"region {figure}"), inline.Inline(), turns=200)
    (fact,) = scheduler.store.facts
    assert not fact.answer and len(json.loads(fact.evidence)["colours"]) == 3
