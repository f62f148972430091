import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import holey_dist as holey


def test_every_public_name_is_there():
    assert all(getattr(holey, name) for name in dir(holey))
    assert not hasattr(holey, "merged")


def test_solve_verify_and_load(tmp_path):
    answer = holey.solve("##.#")
    assert (answer.piece, answer.answer, answer.minimal) == (holey.parse("1011"), "yes", True)
    assert holey.verify(answer.tiling) == 1
    with pytest.raises(holey.Failure):
        holey.verify(replace(answer.tiling, copies=answer.tiling.copies[1:]))
    (tmp_path / "answer.json").write_text(json.dumps(answer.to_json()))
    assert holey.verify(tmp_path) == 1 + len(answer.to_json().get("facts", ()))
    assert holey.load(tmp_path).select(["piece", "height", "width"]).to_pylist() == [
        {"piece": "1101", "height": 1, "width": 6}
    ]


def test_questions_are_text():
    assert holey.solve("L3", "Rect 6×6 count", seconds="1m").count == 162
    for arguments in ({"question": "rect 6"}, {"question": "colouring"}, {"engine": "fast"}, {"seconds": 0}):
        with pytest.raises(holey.BadInput):
            holey.solve("L3", **arguments)


def test_an_answer_cannot_pass_for_true_or_false():
    with pytest.raises(TypeError, match="undecided"):
        bool(holey.solve("101"))


def test_a_tiling_whose_copies_are_lists_draws_itself():
    tiling = holey.Tiling(holey.parse("101"), 1, 4, (((0, 0), (0, 2)), ((0, 1), (0, 3))))
    listed = replace(tiling, copies=json.loads(json.dumps(tiling.copies)))
    assert str(listed) == str(tiling) == "A B A B"
    assert listed._repr_svg_() == tiling._repr_svg_()


def test_pieces_tilings_and_answers_draw_themselves():
    answer = holey.solve("101")
    for drawn in (answer.piece._repr_svg_(), answer.tiling._repr_svg_()):
        assert "101" in ElementTree.fromstring(drawn).get("aria-label")
    assert answer.tiling._repr_svg_() in answer._repr_html_()


@pytest.mark.parametrize(
    "call", [lambda: holey.solve(1101), lambda: holey.solve("L3", (6, 6)), lambda: holey.verify(None)]
)
def test_a_wrong_type_is_named(call):
    with pytest.raises(holey.BadInput, match="not (as this int|tuple|NoneType)"):
        call()


@pytest.mark.parametrize(("question", "engine"), [("width 9", "sweep"), ("rect 10x5 count", "sat")])
def test_threads_may_ask_the_same_question(question, engine):
    def ask(_):
        answer = holey.solve("1111/0100", question, engine=engine).to_json()
        return answer["height"], answer.get("count")

    with ThreadPoolExecutor(2) as threads:
        assert set(threads.map(ask, range(20))) == {ask(0)}
