"""`holey draw`: drawing from a folder of results, setting a picture's width, and drawing an impossibility."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import to_json
from holey_dist.engines.refute.instant.facts import theorem_fact
from holey_dist.pieces.piece import Piece
from holey_dist.report.choosing import fact_to_draw
from tests.support.paths import CHECKOUT
from tests.support.samples import fact, write_facts


@pytest.fixture
def folder(tmp_path):
    facts = [fact("11/10", "rect 3x2"), fact("11/10", "rect 3x3"), fact("101/000/100", "rect 4x6")]
    facts += [theorem_fact(Piece.named("010/101/010")), fact("1110/1001", "rect 2x5")]
    write_facts(facts, tmp_path / "results" / "facts.parquet")


def test_a_folder_gives_the_smallest_tiling_or_the_size_that_is_asked(holey, folder):
    assert "A 2x3 rectangle, tiled by 2 copies" in holey("draw results --piece L3")
    assert "A 3x2 rectangle" in holey("draw results --piece 01/11 --rect 3x2")
    assert "A 4x9 rectangle, tiled by 12 copies" in holey("draw results --piece L3 --size 4x9")
    assert "Impossible: no corner" in holey("draw results --piece 010/101/010")


def test_a_folder_of_one_piece_needs_no_name_and_never_hides_a_piece_that_is_spelt(holey):
    for name in ("alone", "1101"):
        write_facts([fact("11/10", "rect 2x3")], Path(name, "facts.parquet"))
    assert "A 2x3 rectangle" in holey("draw alone")
    assert holey("draw 1101").startswith("Piece 1101,")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("results", "holds 4 pieces"),
        ("results --piece 1111", "nothing about the piece 1111"),
        ("results --piece 1110/1001", "no proof that it tiles none"),
        ("results --piece L3 --rect 3x3", "does not tile 3x3"),
        ("results --piece L3 --rect 5x9", "no tiling of 5x9 by 11/10 is stored; its stored tilings are: 2x3"),
        ("results --piece L3 --rect 0x6", "from 1 to 256"),
        ("results --piece L3 --rect 6000x6000", "from 1 to 256"),
        ("11/10 --rect 2x3", "there is no folder"),
        ("11/10 --picture-width 8 --output a.pdf", "not a length"),
        ("11/10 --picture-width 0cm --output a.pdf", "from 5mm"),
        ("11/10 --picture-width 8cm", "--output"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_its_cause(holey, folder, line, cause):
    assert cause in holey(f"draw {line}", 2)


@pytest.mark.parametrize("size", [(2, 4), (4, 2), (8, 6)])
def test_a_turned_and_repeated_tiling_keeps_the_hand_of_a_one_sided_piece(size):
    piece = Piece.of(Piece.named("111/100").cells, True)
    drawn = fact_to_draw(Knowledge(piece, [fact(piece.name, "rect 2x4")]), size)
    check_fact(drawn)
    assert drawn.size == size


@pytest.mark.parametrize("subject", ["results --piece 101/000/100", "results --piece 010/101/010", "1101"])
def test_a_picture_has_the_width_that_is_asked(holey, folder, subject):
    for ending in ("pdf", "svg", "png"):
        holey(f"draw {subject} --picture-width 3in --output a.{ending}")
    assert float(re.search(rb"MediaBox \[ 0 0 ([\d.]+)", Path("a.pdf").read_bytes())[1]) == pytest.approx(3 * 72)
    assert float(ElementTree.parse("a.svg").getroot().get("width")) == pytest.approx(3 * 96, rel=0.02)
    with Image.open("a.png") as image:
        assert image.width / image.info["dpi"][0] == pytest.approx(3, rel=0.01)


@pytest.mark.parametrize(
    ("name", "words"),
    [("010-101-010", "no corner of the piece's box"), ("100-010-001", "A band of depth"), ("11011", "to depth")],
)
def test_the_picture_of_an_impossibility_gives_its_reason(holey, name, words):
    certificate = CHECKOUT / "results" / "paper" / "certificates" / f"{name}.json"
    holey(f"draw {certificate} --output a.svg")
    written = " ".join(ElementTree.parse("a.svg").getroot().itertext())
    assert f"{name.replace('-', '/')} is impossible" in written and words in written
    holey(f"draw {certificate} --output a.tikz")
    assert "is impossible" in Path("a.tikz").read_text("ascii")


def test_a_no_without_a_certificate_is_not_drawn_as_impossible(holey):
    Path("no.json").write_text(json.dumps(to_json(fact("11011", "corner 8"))))
    holey("draw no.json --output a.svg")
    assert "impossible" not in Path("a.svg").read_text()
