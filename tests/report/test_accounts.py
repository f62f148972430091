"""Reports give one consistent account of each piece, whichever sources are merged.

The property tests use mixtures of true facts of every kind.
"""

import csv
import io
import json
import random
import re
from collections import Counter
from dataclasses import replace
from functools import cache
from math import lcm

import pyarrow.parquet as pq
import pytest

import holey_dist
from holey_dist.bounds.findings.table import findings
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.in_process import solve
from holey_dist.campaign.job.subjects import with_sidedness
from holey_dist.certificates.check import check_fact
from holey_dist.engines.refute.instant.facts import colouring_facts
from holey_dist.errors import Failure
from holey_dist.pieces.classes import members
from holey_dist.pieces.piece import Piece
from holey_dist.publishing.publish import publish
from holey_dist.questions.kinds.plane import PLANE
from holey_dist.questions.question import Question
from holey_dist.report.entries import STATUSES, entries, entries_of
from holey_dist.report.table import arrow_table, render
from holey_dist.storage.reader import Reader, load
from holey_dist.storage.store import Store
from tests.publishing.test_verify import make_run, no
from tests.support.pages import page_data
from tests.support.samples import fact, report, write_facts

BOUNDS = ("min_side_above", "max_side_above", "area_at_least", "min_side_confirmed", "max_side_confirmed")
QUESTIONS = {
    "11": ["any", "rect 2x3 count", "rect 4x4 distinct", "region 110/011", "compatible 101", "primes 4"],
    "111/010": ["any", "width 4", "width 6", "rect 4x8", "max-side 3", "plane", "reptile", "fold 8", "corner 3"],
    "10001/10000": ["rect 3x8", "rect 2x12", "rect 4x12", "start 3x4", "width 2", "period 6"],
    "11011": ["corner 8", "band 5", "plane", "reptile", "start 6x6", "rect 5x8"],
    "110/101/011": ["plane", "any", "reptile"],
    "1110/1001": ["width 5", "width 6", "start 7x9", "rect 10x10", "rect 10x10 quarter", "scale 2", "plane"],
    "111/100 one-sided": ["rect 2x4", "scale 2"],
    "11+101": ["rect 1x4", "rect 3x3", "plane"],
}


@cache
def pool():
    facts = [*colouring_facts(Piece.named("111/010")), no("11011", "corner 9", "dfs"), no("101/111/101", "corner 9")]
    for name, texts in QUESTIONS.items():
        for text in texts:
            facts += solve(holey_dist.parse(name), Question.from_text(text), seconds=60)
    again = [solve(one.piece, one.question, "sat") for one in facts if one.bounds and one.question.region]
    return sorted({*facts, *sum(again, [])}, key=lambda one: (one.piece.name, str(one.question), one.engine))


def mixture(chance):
    share = chance.choice([0.05, 0.3, 0.8])
    facts = [one for one in pool() if chance.random() < share] or pool()[:1]
    return chance.sample(facts, len(facts))


@pytest.fixture(params=range(12))
def chance(request):
    return random.Random(request.param)


@pytest.fixture
def facts(chance):
    return mixture(chance)


def rows_of(found):
    return json.loads(render(entries_of(found), "json"))


def totals(lines):
    """Add up the rows of a summary. Return the numbers of all, solved, impossible and unknown pieces."""
    numbers = [re.search(r"(\d+) (\d+) (\d+) (\d+) \d+", line) for line in lines if re.match(r"part|\(|other", line)]
    return [sum(int(found[place]) for found in numbers) for place in (1, 2, 3, 4)]


def latex_totals(source):
    """The same totals as `totals`, read from LaTeX. There, a constant column is moved into the caption."""
    head, _, body = source.split(r"\end{longtable}")[0].partition(r"\endfoot")
    constants = dict(re.findall(r"``(\w+)'' \(always ``(\d+)''", head))
    header = re.search(r"^(class .*) \\\\$", head, re.MULTILINE)[1].split(" & ")
    lines = [line.removesuffix(r" \\") for line in body.strip().splitlines() if not line.startswith("all")]
    classes = [constants | dict(zip(header, line.split(" & "), strict=True)) for line in lines]
    return [sum(int(one[column]) for one in classes) for column in ("pieces", *STATUSES)]


def test_each_total_is_the_count_of_the_rows(facts):
    rows = entries([*facts, fact("11", "rect 1x2")])
    statuses = Counter(row["status"] for row in json.loads(render(rows, "json")))
    expected = [len(rows), *(statuses[status] for status in STATUSES)]
    assert Counter(row["status"] for row in csv.DictReader(io.StringIO(render(rows, "csv")))) == statuses
    assert Counter(arrow_table(rows)["status"].to_pylist()) == statuses
    for format, marks in {"table": " +", "markdown": r"[| ]+", "html": "(<[^>]*>)+"}.items():
        text = render(rows, format).replace("<tr>", "\n")
        lines = [re.sub(marks, " ", line).strip() for line in text.splitlines()]
        start = next(place for place, line in enumerate(lines) if line.startswith("class pieces solved"))
        summary = lines[start : start + 3 + len({row.group for row in rows})]
        assert totals(summary) == expected, format
    assert latex_totals(render(rows, "latex")) == expected
    data = page_data(render(rows, "html"))
    on_the_page = Counter(data["statuses"][status][0] for _, _, _, status, *_ in data["pieces"])
    on_the_page["unknown"] += on_the_page.pop("not asked", 0)
    assert on_the_page == statuses
    listed = {part.split("\n")[0]: part.count("\n| `") for part in render(rows, "markdown").split("## ")}
    assert [listed.get(name, 0) for name in ("Solved", "Impossible", "Bounds")] == expected[1:]


def test_the_order_and_the_grouping_of_paths_change_nothing(tmp_path_factory, facts, chance):
    def reports(groups):
        folder = tmp_path_factory.mktemp("paths")
        parts = [[] for _ in range(groups)]
        for one in chance.sample(facts, len(facts)):
            chance.choice(parts).append(one)
        paths = [make_run(folder / str(place), part) for place, part in enumerate(parts)]
        rows = entries_of(load(*chance.sample(paths, groups)) if groups > 2 else load(str(folder)))
        return [render(rows, format) for format in ("json", "table", "html")]

    assert reports(1) == reports(2) == reports(4)


def test_more_facts_never_say_less(facts, chance):
    more = mixture(chance)
    after = {row["piece"]: row for row in json.loads(report(facts + more, format="json"))}
    for row in json.loads(report(facts, format="json")):
        later = after[row["piece"]]
        assert row["status"] in ("unknown", later["status"]) and row["plane"] in (None, later["plane"])
        assert all(later[name] >= row[name] for name in BOUNDS if row[name] and later["status"] != "impossible")
        assert all(later[name] for name in ("minimal", "minimal_confirmed") if row[name])
        assert not row["scale"] or later["scale"] <= row["scale"]
        assert not row["height"] or later["height"] * later["width"] <= row["height"] * row["width"]


def test_publishing_changes_no_row(tmp_path, facts, chance):
    folder, archive = tmp_path, chance.random() < 0.3
    found = load(make_run(folder / "run", facts))
    publish(found, Store.of(str(folder / "site")), 0, print, archive=archive)
    read = Reader(thorough=True).read([str(folder / "site")]).sound()
    assert rows_of(read) == rows_of(found)
    assert (folder / "site" / "table.csv").read_text() == render(entries_of(found), "csv")
    assert archive or render(entries_of(read)) == render(entries_of(found))
    assert b"holey.sha256" in pq.read_schema(folder / "site" / "facts.parquet").metadata


def test_a_job_has_the_tables_of_what_it_asked():
    facts = [one for one in pool() if one.piece.name in ("11011", "1110/1001")]
    for asked, there, absent in (("any", "Impossible", "The plane"), ("plane", "The plane", "Impossible")):
        text = render(entries(facts, asked={one.piece: frozenset([Question(asked)]) for one in facts}))
        assert there in text and absent not in text


def test_part_of_a_class_does_not_pass_for_it():
    def summary(pieces):
        return [line.split("  ")[0] for line in report([], pieces).split("\n\n")[0].splitlines() if line[:1] in "(p"]

    whole = members(3, 3)
    assert summary(whole) == ["(3,3)"]
    assert all(summary(whole[:place] + whole[place + 1 :]) == ["part of (3,3)"] for place in range(len(whole)))
    assert summary(with_sidedness(whole, True)) == ["(3,3) one-sided"]
    assert summary([*with_sidedness(whole, True), *whole]) == ["(3,3)", "part of (3,3) one-sided"]


def test_a_report_keeps_to_a_class_or_a_status(holey, tmp_path):
    make_run(tmp_path / "run", pool())
    assert [row["piece"] for row in json.loads(holey("report run --class 4,1 --format json"))] == ["11011"]
    assert {row["status"] for row in json.loads(holey("report run --only solved --format json"))} == {"solved"}
    assert "no piece of class (9,9)" in holey("report run --class 9,9", code=2)
    assert "such as 5,1" in holey("report run --class 5", code=2)


def test_the_sizes_that_are_open_are_listed(holey, tmp_path):
    write_facts(
        [fact("11/10", "rect 2x6"), fact("11/10", "rect 3x3"), no("1110/1001", "width 2")], tmp_path / "f.parquet"
    )
    solved, unknown = holey("report f.parquet --format sizes").splitlines()
    assert solved == "11/10: 2x3"
    assert unknown.startswith("1110/1001: 3x5 4x5 5x5 ") and unknown.endswith(" ...")


def test_ties_are_all_listed_with_the_squarest_first():
    facts = [fact("10001/10000", "rect 2x12"), fact("10001/10000", "rect 8x3")]
    for order in (facts, facts[::-1]):
        assert Knowledge(facts[0].piece, order).best == facts[1]
        (row,) = json.loads(report(order, format="json"))
        assert (row["height"], row["width"], row["rectangles"]) == (3, 8, "3x8, 2x12")


@pytest.mark.parametrize("name, size", [("111/010", (4, 8)), ("11/10", (3, 2)), ("111/100 one-sided", (2, 4))])
def test_a_rectangle_gives_the_plane_and_a_scale(name, size):
    tiled = fact(name, "rect {}x{}".format(*size))
    (row,) = json.loads(report([tiled], format="json"))
    assert (row["plane"], row["period"], row["scale"]) == (True, len(tiled.copies), lcm(*size))
    assert holey_dist.solve(name, f"scale {row['scale']}").answer == "yes"
    finding = findings(Knowledge(tiled.piece, [tiled]), [PLANE])[PLANE]
    assert check_fact(finding.fact) == "period" and "from the {}×{} rectangle".format(*sorted(size)) in finding.brief
    lie = no(name, f"scale {2 * row['scale']}", "dfs")
    for order in ([tiled, lie], [lie, tiled]):
        with pytest.raises(Failure, match="contradiction"):
            Knowledge(tiled.piece, order)


def test_a_contradiction_names_both_its_sources(holey, tmp_path):
    write_facts([fact("11/10", "rect 2x3")], tmp_path / "true.parquet")
    for lie in ("width 3", "start 6x2", "corner 4"):
        write_facts([replace(no("11/10", lie), method="strip")], tmp_path / "false.parquet")
        for paths in ("true.parquet false.parquet", "false.parquet true.parquet"):
            message = holey(f"report {paths}", code=1)
            assert all(part in message for part in ("true.parquet", "false.parquet", "strip@"))


@pytest.mark.parametrize("piece", ["111/010", "101101", "1111/0100"])
def test_an_answer_keeps_its_facts(tmp_path, piece):
    answer = holey_dist.solve(piece)
    (tmp_path / "answer.json").write_text(json.dumps(answer.to_json()))
    (row,) = holey_dist.load(tmp_path / "answer.json").to_pylist()
    assert answer.minimal and all(row[name] == answer.to_json()[name] for name in ("minimal", "area_at_least"))
