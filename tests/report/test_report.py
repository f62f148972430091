import csv
import io
import json
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt

from holey_dist.bounds.knowledge import knowledge_of
from holey_dist.campaign.in_process import solve
from holey_dist.pieces.classes import holes, members
from holey_dist.pieces.parsing import parse
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.report.entries import entries
from holey_dist.report.paper import paper
from holey_dist.report.pictures.plot import EXCLUDED, OPEN, TILES, size_map
from holey_dist.report.table import arrow_table, render
from tests.support import naive
from tests.support.pages import page_data, places
from tests.support.samples import HOSTILE, fact, repeated, report, small_class

L, OPEN_PIECE = Piece.named("11/10"), Piece.named("1101/0101")


def row(text, start):
    return " ".join(next(line for line in text.split("\n") if line.startswith(start + " ")).split())


def widths(piece, limit, engine):
    return [Fact(piece, Question("width", (width,)), False, engine) for width in range(1, limit + 1)]


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_the_papers_figures_add_up_to_its_classes():
    assert {group: theirs.total for group, theirs in paper().classes.items()} == {
        group: len(members(*group)) for group in [(2, 1), (2, 2), (3, 1), (3, 2), (4, 1), (5, 1)]
    }
    assert [(piece.n, holes(piece)) for piece in paper().bounds] == [(5, 1)] * 6


def test_json_has_the_fixed_fields_with_null_where_one_does_not_apply():
    facts = [fact("11/10", "rect 3x2 count"), *solve(Piece.named("111/101/111"), Question("corner", (4,)))]
    solved, unknown, impossible = records = json.loads(report(facts, [OPEN_PIECE], "json"))
    keys = ["piece", "n", "k", "status", "height", "width", "minimal", "proof", "min_side_above", "max_side_above"]
    assert [solved[key] for key in keys] == ["11/10", 3, 0, "solved", 2, 3, True, "tiling", 1, 2]
    assert [unknown[key] for key in keys] == ["1101/0101", 5, 1, "unknown", None, None, None, None, 1, 4]
    assert [impossible[key] for key in keys] == ["111/101/111", 8, 0, "impossible", *[None] * 3, "corner 4", None, None]
    assert [record.pop("counts") for record in records] == [{"3x2": 2}, {}, {}]
    rows = arrow_table(entries(facts, [OPEN_PIECE])).to_pylist()
    assert [one.pop("counts") for one in rows] == ['{"3x2": 2}', None, None] and rows == records


def test_a_whole_class_is_compared_with_the_paper():
    facts = small_class(3, 1)
    assert row(report(facts), "(3,1)") == "(3,1) 4 4 0 0 4 3 4 / 0 / 0 the same"
    assert row(report(repeated(one, 1, 2) if one.size == (1, 6) else one for one in facts), "(3,1)").endswith(
        "1 larger"
    )
    assert row(report([one for one in facts if one.size != (1, 6)], members(3, 1)), "(3,1)").endswith("1 to find")
    assert "paper" not in report(facts[:1])


@pytest.mark.parametrize(("limit", "verdict"), [(12, "not yet"), (30, "beaten")])
def test_bounds_stand_beside_the_papers(limit, verdict):
    line = row(report(widths(OPEN_PIECE, limit, "sweep")), "1101/0101")
    assert line.startswith(f"1101/0101 (5,1) unknown {limit} ") and line.endswith(f"20, 28* {verdict}")


def test_the_page_gives_bounds_beside_the_papers():
    place = places(report(widths(OPEN_PIECE, 22, "sweep"), format="html"))[OPEN_PIECE.name]
    assert dict(place["account"])["Min side"] == "> 22 (paper: > 20*)"


def test_the_table_says_how_far_minimality_has_come():
    assert "area >= 6, 2 sizes left" in row(report([fact("11/10", "rect 2x6")]), "11/10")
    assert "proved" in row(report([fact("11/10", "rect 2x3")]), "11/10")


def test_a_bound_is_confirmed_only_as_far_as_two_methods_have_answered():
    assert "unknown 12 14 min > 1, max > 4 " in row(report(widths(OPEN_PIECE, 12, "sweep")), "1101/0101")
    both = widths(OPEN_PIECE, 12, "sweep") + widths(OPEN_PIECE, 7, "sat")
    assert "unknown 12 14 min > 7, max > 9 " in row(report(both), "1101/0101")
    place = places(report(both, format="html"))[OPEN_PIECE.name]
    assert dict(place["account"])["Confirmed"] == "min side > 7 and max side > 9"


@pytest.mark.parametrize(("engines", "word"), [(["sweep"], "one method"), (["sweep", "sat"], "confirmed")])
def test_every_format_says_how_many_methods_prove_a_minimum(engines, word):
    piece = Piece.named("111/010")
    facts = [fact(piece.name, "rect 4x4"), *(one for engine in engines for one in widths(piece, 3, engine))]
    assert row(report(facts), piece.name).endswith(f"4x4 16 4 {word} tiling")
    assert f"| {word} |" in report(facts, format="markdown")
    assert (r"\ddagger" in report(facts, format="latex")) == (word == "one method")
    page = report(facts, format="html")
    assert page_data(page)["pieces"][0][-1] == word and word in dict(places(page)[piece.name]["account"])["Minimal"]
    (record,) = json.loads(report(facts, format="json"))
    assert (record["minimal"], record["minimal_confirmed"]) == (True, word == "confirmed")


@pytest.mark.parametrize(("engines", "word"), [(["sweep"], "one method"), (["sweep", "sat"], "confirmed")])
def test_a_least_square_says_so_too(engines, word):
    facts = [fact("11/10", "rect 6x6"), *(Fact(L, Question("rect", (3, 3)), False, engine) for engine in engines)]
    text = render(entries(facts, asked={L: frozenset([Question("square")])}))
    assert row(text[text.index("Least squares") :], "11/10").endswith(f"6 {word}")


def test_the_plot_of_sizes_is_true_and_adds_rectangles_together():
    knowledge = knowledge_of([fact("11/10", "rect 2x3"), fact("11/10", "rect 3x3")])[L]
    marks = {(h, w): mark for h, line in enumerate(size_map(knowledge, 9), 1) for w, mark in enumerate(line, 1)}
    assert (marks[5, 6], marks[3, 3], marks[9, 5]) == (TILES, EXCLUDED, OPEN)
    for size, mark in marks.items():
        assert mark == OPEN or max(size) > 6 or naive.tiles(L, *size) == (mark == TILES)


def test_labels_stay_text_in_html_and_markdown():
    def both(label):
        markdown = MarkdownIt().enable("table").render(report([], [L], "markdown", {L: label}, label))
        return Parsed(report([], [L], "html", {L: label}, label)), Parsed(markdown)

    for hostile, harmless in zip(both(HOSTILE), both("plain"), strict=True):
        assert hostile.tags == harmless.tags
        assert hostile.texts.count(HOSTILE) == harmless.texts.count("plain") > 1


@pytest.mark.parametrize("label", [HOSTILE, "+1", "-1", "@a", " =1", "a;=1", "1/2"])
def test_a_spreadsheet_takes_names_and_labels_as_text(label):
    (record,) = csv.DictReader(io.StringIO(report([], [L], "csv", {L: label})))
    assert record["piece"] == "'11/10" and parse(record["piece"]) == L
    assert record["label"].replace("'", "") == label
    assert all(part.strip()[0] not in "=+-@1" for part in record["label"].split(";"))


def test_a_plain_csv_joins_with_the_json_and_both_give_the_order():
    facts = small_class(3, 1)
    plain = [
        (record["piece"], int(record["order"]))
        for record in csv.DictReader(io.StringIO(report(facts, [], "plain-csv")))
    ]
    assert plain == [(record["piece"], record["order"]) for record in json.loads(report(facts, [], "json"))]
    assert sorted(plain) == sorted((one.piece.name, len(one.copies)) for one in facts if one.copies)


def test_the_page_opens_with_what_is_new():
    (impossible,) = solve(Piece.named("1000/1101/0001"), Question("frame", (4,)))
    texts = Parsed(report([impossible, *small_class(3, 1)], [OPEN_PIECE], "html")).texts
    news = "Of 2 pieces that Kamenetsky and Cooke left open in 2014, 1 is proved to tile no rectangle and 1 is"
    assert f"{news} left open by this search." in texts
