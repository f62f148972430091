"""An answer that needs no search is given however the question is asked, and comes with its reason."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import holey_dist as holey
from holey_dist.certificates.check import check_fact
from holey_dist.engines.refute.instant.answers import instant_answer
from holey_dist.engines.refute.instant.facts import colouring_facts, theorem_fact
from tests.support import naive
from tests.support.drive import questions
from tests.support.inline import Inline, facts_of, job, search


@pytest.mark.parametrize(
    ("piece", "question", "reason"),
    [
        ("L4", "rect 10x10", "by a colouring"),
        ("L4", "rect 90x90 count", "by a colouring"),
        ("L4", "rect 50x50 half", "by a colouring"),
        ("11111111", "rect 100x100", "by a colouring"),
        ("L4", "rect 7x9", "by area: 63 cells"),
        ("L4", "rect 1x8", "by the box"),
        ("L4", "width 1", "by the box"),
        ("L4", "max-side 3", "by area"),
        ("X", "rect 50x50", "transparent corners"),
        ("111/101/111", "fold 80", "unfillable cell"),
    ],
)
def test_a_no_without_search_names_its_reason(tmp_path, piece, question, reason):
    answer = holey.solve(piece, question, seconds=600)
    assert answer.answer == "no" and reason in str(answer) and reason in answer.to_json()["reason"]
    assert answer.count == (0 if "count" in question else None)
    (tmp_path / "no.json").write_text(json.dumps(answer.to_json()))
    assert holey.verify(tmp_path) == 1


def test_a_search_gives_no_such_reason():
    assert "reason" not in holey.solve("L3", "rect 3x3").to_json()


@pytest.mark.parametrize("engine", ["dfs", "sat"])
def test_a_job_that_lists_its_questions_uses_colourings_too(tmp_path, engine):
    config = job(["111/100"], "rect 30x30", "rect 10x10 count", engine=engine)
    scheduler = search(tmp_path, config, Inline(hurried=False))
    for question in config.questions:
        (fact,) = facts_of(scheduler, str(question))
        assert not fact.answer and check_fact(fact) == "colouring"


@settings(max_examples=300)
@given(naive.pieces(2, 6), st.sampled_from(["rect", "half", "count", "width", "fold", "max-side", "start"]), st.data())
def test_an_instant_answer_is_true(piece, kind, data):
    question = data.draw(questions(piece, kind, 6, 30))
    known = [*filter(None, [theorem_fact(piece)]), *colouring_facts(piece, quick=True)]
    if fact := instant_answer(piece, question, known):
        assert check_fact(fact) and fact.answer == naive.answer(piece, question)
