"""The tables for a paper: what they say, and that a real pdflatex fits them on its pages."""

import re
import subprocess

import pytest
from PIL import Image

from holey_dist.pieces.piece import Piece
from holey_dist.report.entries import entries
from holey_dist.report.latex.document import fragment
from holey_dist.report.latex.galleries import MAX_AREA
from holey_dist.report.latex.pictures import MACROS, piece_picture, tiling_picture
from holey_dist.report.pictures.palette import colours
from holey_dist.report.pictures.style import dark_copy
from tests.support.paths import CHECKOUT
from tests.support.samples import HOSTILE, fact, repeated, report, small_class, write_facts

ARTICLE = r"\documentclass[10pt,a4paper]{article}\usepackage{array,longtable%s}\begin{document}%s\end{document}"


def compiled(folder, body, packages=",color"):
    """Compile an article with this body, and return its text. An overfull box or an undefined reference fails."""
    (folder / "article.tex").write_text(ARTICLE % (packages, body))
    for _ in range(2):
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "article"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall(r"Overfull.*|.*undefined.*|.*multiply.*", done.stdout)
    return subprocess.check_output(["pdftotext", "-layout", "article.pdf", "-"], cwd=folder, text=True)


def labels(source):
    return re.findall(r"\\label\{tab:holey-(.*?)\}", source)


def table(source, label):
    return next(part for part in source.split(r"\begin{longtable}") if labels(part) == [label])


@pytest.mark.browser
def test_the_tables_of_the_papers_classes_fit_an_article(holey, tmp_path):
    holey(f"report {CHECKOUT}/results/paper --format latex-tables --output tables.tex")
    source = (tmp_path / "tables.tex").read_text("ascii")
    assert len(set(labels(source))) == source.count(r"\begin{longtable}")
    text = compiled(tmp_path, r"See \ref{tab:holey-tilings-5-1}.\par\input{tables}")
    assert "1110/0001/0010" in text and "60×128†" in text.replace(" ", "")
    number = re.search(r"See (\d+)", text)[1]
    assert f"Table {number}: Tilings" in text and f"Table {number}: continued" in text


@pytest.mark.browser
@pytest.mark.parametrize("packages", ["", ",color"])
def test_wide_pieces_long_tilings_and_awkward_labels_fit_too(tmp_path, packages):
    wide, tall = Piece.named("1" + "0" * 14 + "1"), Piece.named("/".join(["1" + "0" * 15] * 15 + ["0" * 15 + "1"]))
    facts = [*small_class(3, 2), repeated(fact(wide.name, "rect 1x30"), 2, 8)]
    facts += [repeated(fact("11/10", "rect 2x3"), 100, 40), fact("11011", "corner 8")]
    named = {wide: HOSTILE, tall: "W" * 200, Piece.named("11001"): "[x] * " + "中" * 30, Piece.named("11/10"): "a\n\nb"}
    (tmp_path / "tables.tex").write_text(report(facts, [tall], "latex-tables", named), "ascii")
    text = "".join(compiled(tmp_path, r"\input{tables}", packages).split())
    assert r"\input{/none}" in text and "toolargeforthistable" in text


@pytest.mark.browser
def test_tex_holds_pages_of_the_largest_tilings_that_are_drawn(tmp_path):
    """No two cells of this piece touch, so each has its own outline and letter. That takes the most of TeX's memory."""
    (entry,) = entries([repeated(fact("101/000/100", "rect 4x6"), 26, 16)])
    assert 0.99 * MAX_AREA < 104 * 96 <= MAX_AREA
    (tmp_path / "tables.tex").write_text(fragment([entry] * 6, None, ["tilings"]), "ascii")
    assert "too large" not in compiled(tmp_path, r"\input{tables}")


def greys(folder, picture, packages, size):
    """The grey level of each cell of a picture, sampled away from the cell's letter and outline."""
    compiled(folder, rf"\pagestyle{{empty}}{MACROS}\noindent{picture}", packages)
    subprocess.run(["pdftoppm", "-gray", "-r", "150", "-singlefile", "article.pdf", "page"], cwd=folder, check=True)
    page = Image.open(folder / "page.pgm")
    page = page.crop(page.point(lambda grey: grey < 250).getbbox())
    side = page.width / size[1]
    assert page.height / side == pytest.approx(size[0], abs=0.1)
    cells = ((r, c) for r in range(size[0]) for c in range(size[1]))
    return {(r, c): page.getpixel((int((c + 0.2) * side), int((r + 0.2) * side))) for r, c in cells}


@pytest.mark.browser
@pytest.mark.parametrize("packages", ["", ",color"])
def test_the_pictures_show_the_piece_and_one_dark_copy_in_grey(tmp_path, packages):
    piece, tiling = Piece.named("1101/0100/0100"), fact("101/000/100", "rect 4x6")
    shown = greys(tmp_path, piece_picture(piece, 30, 300), packages, (3, 4))
    assert tuple(cell for cell in shown if shown[cell] < 200) == piece.cells
    shown = greys(tmp_path, tiling_picture(tiling.copies, colours(tiling.copies), 30), packages, (4, 6))
    assert tuple(cell for cell in shown if shown[cell] < 150) == dark_copy(tiling.copies)


def test_only_a_rectangle_that_is_proved_minimal_goes_without_a_dagger():
    source = report([fact("11/10", "rect 2x6"), fact("111", "rect 1x3")], format="latex-tables")
    for label in ("solved-gallery-3-0", "tilings-3-0"):
        assert re.findall(r"(\d)\$\\times\$(\d)(\$\^\\dagger)?", table(source, label)) == [
            ("1", "3", ""),
            ("2", "6", r"$^\dagger"),
        ]
        assert "Each rectangle has" not in table(source, label)


def test_a_constant_column_moves_into_the_caption():
    one_class = table(report(small_class(3, 1), format="latex-tables"), "solved-3-1")
    assert "``class'' (always ``(3,1)'')" in one_class and "& class &" not in one_class and "& area &" in one_class
    assert "& class &" in table(report([*small_class(3, 1), *small_class(2, 1)], format="latex-tables"), "solved")


def test_tables_are_chosen_by_name(holey, tmp_path):
    write_facts([*small_class(3, 1), *small_class(2, 1)], tmp_path / "facts.parquet")
    line = "report facts.parquet --format latex-tables"
    assert labels(holey(f"{line} --table tilings --table solved")) == ["tilings-2-1", "tilings-3-1", "solved"]
    assert labels(holey(f"{line} --table solved --class 3,1")) == ["solved-3-1"]
    assert "summary-by-class" in holey(f"{line} --table summary", 2)
    assert "no piece of this report is impossible" in holey(f"{line} --table impossible-gallery", 2)
    assert "--format latex" in holey("report facts.parquet --table solved", 2)
