"""Half strips, strips, Golomb's hierarchy, odd orders and least squares, from the question to the report."""

import copy
import csv
import io
import json
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings

from holey_dist import BadInput, Failure, load, parse, solve, verify
from holey_dist.bounds.digest import digest
from holey_dist.bounds.findings.table import findings
from holey_dist.bounds.hierarchy import Place
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.config import Config
from holey_dist.campaign.job.config import load_config
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.questions.spelling import parse_question
from holey_dist.report.entries import entries
from holey_dist.report.sheets import sheets
from holey_dist.report.table import render
from tests.support import inline, naive, naive_strips


@cache
def answer_to(piece, question):
    return solve(piece, question)


def facts_behind(piece, question):
    return answer_to(piece, question)._knowledge.facts


def test_the_known_half_strips():
    """The expected widths for the Y pentomino come from Sillke."""
    assert [w for w in range(1, 10) if answer_to("Y", f"half-strip {w}").answer == "yes"] == [5, 6, 8, 9]
    assert [answer_to("1101/0001", f"half-strip {w}").answer for w in range(2, 6)] == ["no", "no", "yes", "yes"]
    narrowest = answer_to("Y", "half-strip any")
    assert (narrowest.width, narrowest.minimal) == (5, True)


def test_a_strip_may_tile_where_its_half_does_not():
    assert (answer_to("Y", "strip 2").answer, answer_to("Y", "half-strip 2").answer) == ("yes", "no")
    narrowest = answer_to("Y", "strip any")
    assert (narrowest.width, narrowest.minimal) == (2, True)


@pytest.mark.parametrize(("piece", "order", "size"), [("L3", 15, [5, 9]), ("P", 21, [7, 15]), ("Y", 45, [15, 15])])
def test_the_known_odd_orders(piece, order, size):
    answer = answer_to(piece, "odd")
    assert (answer.order, sorted((answer.height, answer.width)), answer.minimal) == (order, size, True)
    assert verify(answer)


def test_no_odd_order_must_follow_from_the_facts_beside_it(holey):
    record = answer_to("L4", "odd").to_json()
    assert (record["answer"], record["proof"]) == ("no", "colourings")
    holey("verify -", stdin=json.dumps(record).encode())
    tilings = [fact for fact in record["facts"] if "copies" in fact]
    for facts in (tilings, []):
        holey("verify -", 1, stdin=json.dumps(record | {"facts": facts}).encode())


def test_the_least_square_is_put_together_from_smaller_rectangles():
    assert (answer_to("Y", "square").side, answer_to("Y", "square").minimal) == (10, True)
    for piece, size, side in (("Y", "5x10", 10), ("L4 one-sided", "2x4", 4), ("L3", "2x3", 6)):
        known = Knowledge(parse(piece), facts_behind(piece, f"rect {size}"))
        (finding,) = findings(known, [Question("square")]).values()
        assert naive.is_solution(known.piece, Question("rect", (side, side)), finding.fact.copies)


@settings(max_examples=25)
@given(naive.pieces(1, 4, 3))
def test_odd_orders_and_squares_agree_with_the_naive_ones(piece):
    """The job is limited to sides of at most 7, so that it ends. The naive searches also try only small sizes."""
    questions = Question("odd"), Question("square")
    known = inline.run_here(Config("test", (piece,), ("dfs", "sweep"), questions, max_side=7)).planner.knowledge_of
    odd, square = findings(known[piece], questions).values()
    if area := naive_strips.least_odd_area(piece, 21):
        assert odd.answer is not False and odd.fields["area_at_least"] <= area
        assert not odd.fields.get("minimal") or len(odd.fact.copies) * piece.n == area
    else:
        assert not odd.answer or len(odd.fact.copies) * piece.n > 21
    if side := naive_strips.least_square(piece, 6):
        assert (square.fields["side"], square.fields["minimal"]) == (side, True)
    else:
        assert square.answer is False or square.fields["side_at_least"] > 6


def shift_first_copy(copies, down, right):
    copies[0] = [[r + down, c + right] for r, c in copies[0]]


def move_period(record, down):
    record["copies"] = [[[r + down, c] for r, c in one] for one in record["copies"]]


PERIOD_DAMAGE = [
    lambda record: record["copies"].pop(),
    lambda record: record["copies"].append(record["copies"][0]),
    lambda record: record["copies"][0].pop(),
    lambda record: shift_first_copy(record["copies"], 1, 0),
    lambda record: shift_first_copy(record["copies"], 0, record["width"]),
    lambda record: record.update(period=record["period"] + 1),
    lambda record: record.update(period=record["period"] * 2),
    lambda record: record.update(period=0),
    lambda record: record.update(period=str(record["period"])),
    lambda record: record.pop("period"),
    lambda record: record.update(width=record["width"] + 1),
    lambda record: record.update(question=record["question"] + "0", asked=None, width=record["width"] * 10),
    lambda record: record.update(question=record["question"][:-1] + "any", asked=None),
    lambda record: record.update(asked=record["question"][:-1] + "7"),
    lambda record: record.update(answer="no"),
    lambda record: record.update(piece="11111"),
]
DAMAGE = {
    "half-strip 6": [
        *PERIOD_DAMAGE,
        lambda record: record["start"].pop(),
        lambda record: record["start"].append(record["copies"][0]),
        lambda record: shift_first_copy(record["start"], -record["period"], 0),
        lambda record: shift_first_copy(record["start"], 10 * record["period"], 0),
        lambda record: record.update(start=[]),
        lambda record: record.update(start=5),
        lambda record: record.pop("start"),
        lambda record: move_period(record, record["period"]),
        lambda record: (move_period(record, -10 * record["period"]), record.update(start=[])),
    ],
    "strip 2": [*PERIOD_DAMAGE, lambda record: record.update(question="half-strip 2", asked=None, start=[])],
    "odd": [lambda record: record.update(answer_to("Y", "rect 5x10").to_json(), question="odd")],
    "square": [lambda record: record.update(answer_to("Y", "rect 5x10").to_json(), question="square")],
}


@pytest.mark.parametrize("question", DAMAGE)
def test_a_damaged_certificate_fails(holey, question):
    whole = answer_to("Y", question).to_json() | {"facts": []}
    assert "Every certificate holds" in holey("verify -", stdin=json.dumps(whole).encode())
    for damage in DAMAGE[question]:
        damage(record := copy.deepcopy(whole))
        holey("verify -", 1, stdin=json.dumps(record).encode())


@pytest.mark.parametrize("question", ["half-strip any", "strip any", "hierarchy", "odd", "square"])
def test_a_bare_no_for_all_sizes_fails(holey, question):
    holey("verify -", 1, stdin=json.dumps({"piece": "11011", "question": question, "answer": "no"}).encode())


def test_a_refutation_answers_only_the_regions_that_it_rules_out(holey):
    for piece, question, excluded in (
        ("11011", "corner 9", ["half-strip any", "half-strip 4", "odd", "square"]),
        ("1000/1101/0001", "frame 4", ["odd", "square"]),
        ("Y", "start 2x8", ["half-strip 1", "half-strip 2"]),
    ):
        for asked in ("half-strip any", "half-strip 1", "half-strip 2", "half-strip 4", "strip 2", "odd", "square"):
            holds = asked in excluded or ("half-strip any" in excluded and asked.startswith("half"))
            record = answer_to(piece, question).to_json() | {"asked": asked}
            holey("verify -", 0 if holds else 1, stdin=json.dumps(record).encode())


@pytest.mark.parametrize(
    ("piece", "questions", "tiled", "not_tiled"),
    [
        ("Y", ["rect 5x10", "half-strip 6"], "a rectangle", None),
        ("Y", ["half-strip 6", "width 6"], "a half strip", None),
        ("Y", ["strip 2", "start 2x8"], "a strip", None),
        ("L4", ["scale 2"], "a quadrant", None),
        ("L4", ["scale 1"], None, None),
        ("L4", ["scale 2", "cylinder 2x4"], "a strip and a quadrant", None),
        ("11011", ["plane", "corner 9"], "the plane", "a quadrant"),
        ("110/010/001", ["strip 4", "band 3"], "a strip", "a half strip"),
        ("1000/1101/0001", ["frame 4"], None, "a rectangle"),
        ("X", ["any"], None, "a quadrant"),
        ("110/101/011", ["any"], None, "the plane"),
    ],
)
def test_the_place_follows_from_the_facts(piece, questions, tiled, not_tiled):
    asked = [Question.from_text(text) for text in questions]
    known = Knowledge(parse(piece), (fact for question in asked for fact in facts_behind(piece, question)))
    for knowledge in (known, Knowledge(known.piece, digest(known))):
        assert (Place(knowledge).tiled, Place(knowledge).not_tiled) == (tiled, not_tiled)


def test_a_refutation_without_a_certificate_gives_no_place():
    (refutation,) = facts_behind("11011", "corner 9")
    assert Place(Knowledge(refutation.piece, [replace(refutation, evidence=None)])).not_tiled is None


def test_a_corner_is_still_sought_and_certified_once_rectangles_are_refuted(tmp_path):
    (tmp_path / "band.json").write_text(json.dumps(answer_to("11011", "band 8").to_json()))
    assert load(tmp_path)["does_not_tile"].to_pylist() == ["a half strip"]
    known = facts_behind("11011", "band 8")
    config = Config("test", (parse("11011"),), ("dfs", "sweep"), (Question("hierarchy"),), max_side=24)
    scheduler = inline.run_here(config, known=known)
    assert Place(scheduler.planner.knowledge_of[config.pieces[0]]).not_tiled == "a quadrant"


def test_a_place_must_follow_from_the_facts_beside_it(holey):
    record = json.loads(holey("solve L3 --hierarchy --json"))
    assert (record["tiles"], record["does_not_tile"], record["complete"]) == ("a rectangle", None, True)
    holey("verify -", stdin=json.dumps(record).encode())
    assert "does not follow" in holey("verify -", 1, stdin=json.dumps(record | {"does_not_tile": "a strip"}).encode())


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        ("half-strip 6", "start 12x40"),
        ("half-strip 6", "stretch 6x40"),
        ("half-strip 6", "band 4"),
        ("half-strip 6", "corner 9"),
        ("strip 2", "strip 4"),
        ("strip 2", "patch 3"),
        ("rect 5x10", "half-strip 20"),
    ],
)
def test_facts_that_contradict_each_other_are_refused(yes, no):
    facts = [answer_to("Y", yes)._fact, Fact(parse("Y"), Question.from_text(no), False, "dfs")]
    for ordered in (facts, facts[::-1]):
        with pytest.raises(Failure, match="contradiction"):
            Knowledge(parse("Y"), ordered)


def test_the_totals_equal_the_rows_for_any_mixture_of_facts():
    asked = {
        "Y": ["rect 5x10", "width 6", "half-strip 6", "half-strip any", "strip any", "square"],
        "L3": ["any", "odd", "square", "strip 2"],
        "L4": ["odd", "scale 2"],
        "11011": ["plane", "corner 9", "half-strip 4"],
        "110/010/001": ["strip 4", "band 3"],
    }
    every_fact = [fact for piece in asked for question in asked[piece] for fact in facts_behind(piece, question)]
    questions = frozenset(map(parse_question, ["any", "hierarchy", "odd", "square", "half-strip any"]))
    for seed in range(12):
        facts = random.Random(seed).sample(every_fact, len(every_fact) * (seed + 1) // 12)
        report = entries(facts, asked=dict.fromkeys(map(parse, asked), questions))
        rows = list(csv.DictReader(io.StringIO(render(report, "plain-csv"))))
        tables = {sheet.title: sheet for sheet in sheets(report)}
        summary = tables["Summary by class"]
        totals = dict(zip(summary.header, summary.rows[-1], strict=True))
        for status in ("solved", "impossible", "unknown"):
            assert totals[status] == sum(row["status"] == status for row in rows)
        for region, number in Counter(row["tiles"] or "nothing" for row in rows).items():
            assert f"{region} for {number}" in tables["Golomb's hierarchy"].notes[0]
        for row in rows:
            assert (row["tiles"] == "a rectangle") == (row["status"] == "solved")
            assert bool(row["does_not_tile"]) == (row["status"] == "impossible")
        for title, column in (("Odd orders", "odd_minimal"), ("Least squares", "square_minimal")):
            assert f"; {sum(row[column].lower() == 'true' for row in rows)} proved minimal" in tables[title].notes[0]


def test_a_job_resumes_and_its_published_folder_has_the_same_answers(holey, tmp_path):
    questions = "[half-strip any, {half_strip: 3}, {strip: any}, hierarchy, odd, {square: true}]"
    Path("job.yaml").write_text(f"pieces: [L3, P]\nquestions: {questions}\nengines: [dfs, sweep]")
    config = load_config("job.yaml")
    inline.search(tmp_path / "run", config, inline.Inline(hurried=False), turns=10)
    assert inline.search(tmp_path / "run", config, inline.Inline(hurried=False)).finished
    holey("publish run --out site")
    holey("verify site")
    columns = ["tiles", "half_strip_width", "strip_width", "odd_order", "square_side"]
    columns += ["half_strip_minimal", "strip_minimal", "odd_minimal", "square_minimal"]
    expected = [["a rectangle", 2, 2, 15, 6, *[True] * 4], ["a rectangle", 2, 2, 21, 10, *[True] * 4]]
    for folder in ("run", "site"):
        assert [list(row.values()) for row in load(folder).select(columns).to_pylist()] == expected
    for name in ("table", "html", "latex"):
        assert "Half strips and strips" in holey(f"report site --format {name}")


def test_sets_with_counts_are_refused_and_so_is_the_odd_order_of_any_set():
    for piece, question in (("U+X", "odd"), ("U+X once", "strip 3"), ("U+X all-used", "hierarchy")):
        with pytest.raises(BadInput, match="not a question for"):
            solve(piece, question)


@pytest.mark.parametrize(
    ("piece", "question"),
    [("Y", "half-strip 6"), ("Y", "strip any"), ("L3", "odd"), ("L3", "any"), ("L3", "hierarchy"), ("11011", "odd")],
)
def test_an_answer_has_every_field_of_its_json_and_saves_its_picture(holey, piece, question):
    answer = answer_to(piece, question)
    for name, value in answer.to_json().items():
        assert name in ("piece", "question") or json.loads(json.dumps(getattr(answer, name))) == value
    assert answer.lattice is None and answer.open_sizes is None
    answer.save_picture("saved.svg")
    holey("draw - --output drawn.svg", stdin=json.dumps(answer.to_json()).encode())
    assert Path("saved.svg").read_text() == Path("drawn.svg").read_text()
    with pytest.raises(BadInput, match="ends in"):
        answer.save_picture("saved.gif")


@pytest.mark.parametrize(("goal", "field", "true_value"), [("odd", "order", 15), ("square", "side", 6)])
def test_a_false_order_or_side_is_rejected(holey, goal, field, true_value):
    record = json.loads(holey(f"solve L3 --{goal} --json"))
    assert record[field] == true_value
    Path("true.json").write_text(json.dumps(record))
    holey("verify true.json")
    Path("false.json").write_text(json.dumps(record | {field: 3}))
    with pytest.raises(Failure, match=f"'{field}' is 3"):
        verify("false.json")
