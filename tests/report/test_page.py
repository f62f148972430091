"""The LaTeX output is compiled with a real pdflatex."""

import json
import subprocess

import pytest
from PIL import Image

from holey_dist.certificates.file import to_json
from holey_dist.cli.main import main
from holey_dist.pieces.classes import members
from holey_dist.pieces.piece import Piece
from holey_dist.report.pictures.palette import by_orientation
from holey_dist.report.pictures.style import fills
from tests.support.samples import HOSTILE, fact, repeated, report, small_class

pytestmark = pytest.mark.browser

CLASSES = [(2, 1), (2, 2), (3, 1), (3, 2), (4, 1), (5, 1), (3, 3), (3, 4), (4, 2), (4, 3), (5, 2), (3, 5)]
LABELS = {Piece.named("1101"): HOSTILE, Piece.named("101"): "[x] *"}


@pytest.fixture(scope="module")
def results():
    """The facts and pieces of a large report: over 700 pieces, and hundreds of tilings, including 80x80 and 48x200."""
    facts = [one for group in CLASSES for one in small_class(*group, area=24)]
    facts = [one for one in facts if one.piece.name != "1101/1000"]
    facts += [repeated(fact("1101/1000", "rect 4x4"), 20, 20), fact("11011", "corner 8")]
    facts = facts + [repeated(fact("111/100", "rect 2x4"), 24, 50)]
    return facts, [piece for group in CLASSES for piece in members(*group)]


def pdflatex(path):
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", path.name]
    done = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout[-2000:]


def test_latex_tables_go_into_another_document(tmp_path):
    (tmp_path / "tables.tex").write_text(report(small_class(3, 1), [], "latex-tables"), "ascii")
    body = r"\newcommand{\cell}{mine}\begin{document}\input{tables}\cell\input{tables}\end{document}"
    (tmp_path / "paper.tex").write_text(r"\documentclass{article}\usepackage{array,longtable}" + body)
    pdflatex(tmp_path / "paper.tex")
    assert (
        "mine" in subprocess.run(["pdftotext", "paper.pdf", "-"], cwd=tmp_path, capture_output=True, text=True).stdout
    )


def test_the_latex_compiles_whatever_the_labels(results, tmp_path):
    (tmp_path / "report.tex").write_text(report(*results, "latex", LABELS, HOSTILE), "ascii")
    pdflatex(tmp_path / "report.tex")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("name", ["a.pdf", "a.tex"])
def test_pdf_and_tikz_give_each_cell_the_colour_of_its_copy(tmp_path, name):
    tiled = fact("101/000/100", "rect 4x6")
    (tmp_path / "a.json").write_text(json.dumps(to_json(tiled)))
    assert main(["draw", str(tmp_path / "a.json"), "--colour", "orientation", "--output", str(tmp_path / name)]) == 0
    if name == "a.tex":
        pdflatex(tmp_path / name)
    subprocess.run(["pdftoppm", "-r", "200", "-singlefile", "a.pdf", "a"], cwd=tmp_path, check=True)
    image = Image.open(tmp_path / "a.ppm")
    image = image.crop(image.convert("L").point(lambda grey: grey < 128).getbbox())
    for copy, colour in zip(tiled.copies, fills(tiled.copies, by_orientation(tiled.copies)), strict=True):
        for r, c in copy:
            cell = image.crop([round(x * image.width / 6) for x in (c, r, c + 1, r + 1)])
            assert max(cell.getcolors(1 << 16))[1] == pytest.approx(tuple(bytes.fromhex(colour[1:])), abs=3)
