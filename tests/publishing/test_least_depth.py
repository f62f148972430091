"""Publishing reduces a corner, a band or a frame to the least depth that fails.

No table says that a depth is the least unless that has been proved.
"""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.in_process import solve
from holey_dist.cli.main import main
from holey_dist.pieces.piece import Piece
from holey_dist.publishing import least_depth
from holey_dist.questions.question import Question
from tests.publishing.test_verify import make_run
from tests.support.samples import report
from tests.support.watching import load_facts


def fact(name, question):
    """The answer, with its certificate if it is a "no"."""
    return solve(Piece.named(name), Question.from_text(question))[0]


def row(holey, path):
    (record,) = json.loads(holey(f"report {path} --format json"))
    return record["proof"], record["least_depth"]


def first_failing(name, kind):
    """The least depth that fails, found by trying every depth in turn.

    For a corner this uses a SAT solver, which publishing does not use.
    """
    piece, engine = Piece.named(name), "sat" if kind == "corner" else None
    return next(depth for depth in range(1, 20) if not solve(piece, Question(kind, (depth,)), engine)[0].answer)


@pytest.mark.parametrize(
    ("name", "question"),
    [
        ("11011", "corner 13"),
        ("11011/01110", "corner 6"),
        ("010/111/010", "corner 6"),
        ("110/010/001", "band 4"),
        ("1000/1101/0001", "frame 4"),
    ],
)
def test_a_published_folder_comes_to_the_least_depth(holey, name, question):
    make_run("run", [fact(name, question)])
    assert "not known to have the least depth: 1" in holey("publish run --out site --for 0.000001s")
    assert row(holey, "site") == (question, None)
    assert "least depth" not in holey("publish site --out site")
    kind = question.split()[0]
    least = first_failing(name, kind)
    assert row(holey, "site") == row(holey, "site run") == (f"{kind} {least}", least)
    assert [str(one.question) for one in load_facts("site") if one.evidence] == [f"{kind} {least}"]
    before = Path("site/facts.parquet").read_bytes()
    holey("publish run --out site")
    assert Path("site/facts.parquet").read_bytes() == before and "1 impossible" in holey("verify site")
    said = holey(f"verify site --recheck --piece {name}")
    assert f"{least} is the least depth of a {kind}" in said and "Not checked" not in said


def test_the_old_certificate_stays_if_the_new_one_cannot_be_written(holey, monkeypatch):
    make_run("run", [fact("11011", "corner 13")])
    least = first_failing("11011", "corner")
    with monkeypatch.context() as patch:
        patch.setattr(least_depth, "refutation", lambda *_: None)
        holey("publish run --out site")
    assert row(holey, "site") == ("corner 13", least)
    holey("publish site --out site")
    assert row(holey, "site") == (f"corner {least}", least)


@pytest.mark.parametrize(("stored", "exposed"), [({8: True}, "'corner 8' no"), ({4: True, 5: False}, "'corner 5' yes")])
def test_a_recheck_exposes_a_false_least_depth(holey, capsys, stored, exposed):
    proof = fact("11011", "corner 9")
    searched = [
        replace(proof, question=Question("corner", (depth,)), answer=answer, evidence=None)
        for depth, answer in stored.items()
    ]
    make_run("run", [proof, *searched])
    assert "that claim has no certificate" in holey("report run --format markdown")
    assert main(["verify", "run", "--recheck", "--piece", "11011"]) == 1
    assert exposed in capsys.readouterr().err


def test_a_least_depth_that_there_is_no_time_to_check_is_said_to_be_unchecked(holey):
    make_run("run", [fact("11011", "corner 7"), fact("11011", "corner 6")])
    said = holey("verify run --recheck --piece 11011 --for 0.000001s")
    assert said.endswith("it has not confirmed the least depth of 11011.\n") and "Not checked" in said


def test_a_depth_is_least_only_if_the_one_below_is_covered():
    least = first_failing("11011", "corner")
    proof, far, near = (fact("11011", f"corner {least - less}") for less in (0, 2, 1))
    assert Knowledge(proof.piece, [proof, far]).least_depth is None
    assert f"| corner {least} | not known |" in report([proof, far], format="markdown")
    assert f"| corner {least} | {least} |" in report([proof, near], format="markdown")
    assert r"$^\ast$" in report([proof, far], format="latex") and r"$^\ast$" not in report(
        [proof, near], format="latex"
    )
