"""The page in a real browser, and the LaTeX through a real pdflatex."""

import shutil
import subprocess

import pytest

from holey_dist.bounds.knowledge import knowledge_of
from holey_dist.pieces.classes import members
from holey_dist.pieces.piece import Piece
from holey_dist.report.table import render
from tests.samples import HOSTILE, fact, repeated, small_class

pytestmark = pytest.mark.browser

CLASSES = [(2, 1), (2, 2), (3, 1), (3, 2), (4, 1), (5, 1), (3, 3), (3, 4), (4, 2), (4, 3), (5, 2), (3, 5)]
LABELS = {Piece.named("1101"): HOSTILE, Piece.named("101"): "[x] *"}


@pytest.fixture(scope="module")
def results():
    """Over 700 pieces, with hundreds of tilings and one of 80x80."""
    facts = [one for group in CLASSES for one in small_class(*group, area=24)]
    facts = [one for one in facts if one.piece.name != "1101/1000"]
    facts += [repeated(fact("1101/1000", "rect 4x4"), 20, 20), fact("11011", "corner 8")]
    return facts, [piece for group in CLASSES for piece in members(*group)]


@pytest.fixture(scope="module")
def address(results, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "page.html"
    path.write_text(render(*results, "html", LABELS, HOSTILE), "utf-8")
    assert path.stat().st_size < 4_000_000
    return path.as_uri()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    assert found, "these tests need Chromium on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture(params=[(1280, 800), (360, 740)], ids=["desktop", "phone"])
def page(request, browser, address):
    """Whatever a test does, the page must ask for nothing but itself and raise no error."""
    page = browser.new_page(viewport=dict(zip(("width", "height"), request.param, strict=True)))
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))
    page.goto(address)
    yield page
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.close()
    assert (requests, errors) == ([address], [])


def shown(page, name):
    card = page.locator(f"#p{name.replace('/', '-')}")
    page.fill("#search", name)
    card.scroll_into_view_if_needed()
    card.locator("figure").last.scroll_into_view_if_needed()
    return card


def test_it_lists_every_piece_but_builds_only_the_figures_in_sight(page, results):
    assert page.locator("article").count() == len(results[1]) > 700
    assert page.locator("figure").count() < 50
    assert page.title() == page.inner_text("h1") == page.text_content("#p1101 .label") == HOSTILE


def test_filters(page, results):
    solved = [one for one in knowledge_of(results[0]).values() if one.best and one.piece in members(4, 1)]
    page.select_option("#class", "(4,1)")
    assert page.locator("article:not([hidden])").count() == 20
    page.select_option("#status", "solved")
    names = page.locator("article:not([hidden]) h3").all_text_contents()
    assert sorted(names) == sorted(one.piece.name for one in solved)
    assert page.inner_text("#shown").startswith(f"{len(solved)} of ")
    assert page.locator("#p1101").is_hidden()


def point_at(page, drawing, size, row, column):
    box = drawing.bounding_box()
    page.mouse.move(box["x"] + box["width"] * column / size[1], box["y"] + box["height"] * row / size[0])


@pytest.mark.parametrize(("name", "zoomed"), [("101/000/100", False), ("1101/1000", True)])
def test_pointing_at_a_cell_lights_up_its_copy(page, results, name, zoomed):
    tiled = knowledge_of(results[0])[Piece.named(name)].best
    figure = shown(page, name).locator(".tiling")
    if zoomed:
        figure.locator("svg").click()
        figure = page.locator("#zoom .tiling")
    for copy in tiled.copies[:: len(tiled.copies) // 4]:
        rows, columns = zip(*copy, strict=True)
        for r, c in copy:
            point_at(page, figure.locator(".copies"), tiled.size, r + 0.5, c + 0.5)
            box = figure.locator(".lit use").evaluate(
                "(use) => ['y', 'x', 'height', 'width'].map((k) => use.getBBox()[k])"
            )
            assert box == [min(rows), min(columns), max(rows) + 1 - min(rows), max(columns) + 1 - min(columns)]
    page.mouse.move(0, 0)
    assert page.locator(".lit").count() == 0


def test_pointing_at_the_plot_names_the_size(page):
    plot = shown(page, "1101").locator(".sizes")
    limit = int(plot.locator("rect").get_attribute("width"))
    for height, width, words in [(1, 6, "1×6 tiles"), (4, 4, "4×4 does not tile"), (9, 7, "9×7 is open")]:
        point_at(page, plot.locator("rect"), (limit, limit), limit - height + 0.5, width - 0.5)
        assert plot.locator("figcaption").inner_text() == words


def test_the_latex_compiles_whatever_the_labels(results, tmp_path):
    (tmp_path / "report.tex").write_text(render(*results, "latex", LABELS, HOSTILE), "ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "report.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout[-2000:]
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
