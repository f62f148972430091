"""The pages of a site together: the first screen, their addresses, their files, and other hosts and browsers."""

import re
import shutil
from collections import defaultdict
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest

import holey_dist
from holey_dist.cli.main import main
from holey_dist.questions.question import Question
from holey_dist.report.entries import entries
from holey_dist.report.paper import paper
from holey_dist.report.table import render
from tests.publishing.test_verify import make_run
from tests.report.page.conftest import IN_TWO_FOLDERS, ODD_FOLDER, listed, open_place, visit, wait_for_place
from tests.support.pages import places
from tests.support.paths import FIXTURES
from tests.support.samples import fact

INDEX = "report site --format index --output site/index.html"


@pytest.mark.browser
def test_the_first_screen_says_what_became_of_each_of_the_six(page, site):
    six, expected = {piece.name for piece in paper().bounds}, defaultdict(set)
    for row in holey_dist.load(site / "unknown_pieces").to_pylist():
        expected[row["status"]].add(row["piece"])
    headline = page.locator(".headline").first
    named = {status: set(headline.locator(f"[data-status={status}] code").all_text_contents()) for status in expected}
    assert named == expected and set().union(*named.values()) == six
    box = headline.bounding_box()
    assert box["y"] + box["height"] <= page.viewport_size["height"]


@pytest.mark.browser
def test_a_piece_has_the_same_place_on_every_page(desktop, site):
    alone = {
        row["sizes_left"] for row in holey_dist.load(site / ODD_FOLDER).to_pylist() if row["piece"] == IN_TWO_FOLDERS
    }
    texts = set()
    for folder in (".", "open", ODD_FOLDER):
        desktop.goto((site / folder / "index.html").as_uri())
        open_place(desktop, IN_TWO_FOLDERS)
        texts.add(desktop.inner_text("#piece"))
    (text,) = texts
    assert alone == {2} and "1 size left" in text


@pytest.mark.browser
def test_addresses_of_the_last_release_open_the_same_piece(chromium, tmp_path):
    shutil.copytree(FIXTURES / "published-5", folder := tmp_path / "folder")
    cards = dict(re.findall(r'<article id="(.*?)".*?<h3>(.*?)</h3>', (folder / "index.html").read_text()))
    assert len(cards) > 1
    assert main(["report", str(tmp_path), "--format", "index", "--output", str(tmp_path / "index.html")]) == 0
    for path in (tmp_path / "index.html", folder / "index.html"):
        for anchor, name in cards.items():
            with visit(chromium, f"{path.as_uri()}#{anchor}") as page:
                wait_for_place(page, name)
    with visit(chromium, f"{path.as_uri()}#status=solved&search=111%2F010&sort=-rectangle") as page:
        assert listed(page) == ["111/010"] and page.input_value("#sort") == "-area"
        page.evaluate("location.hash = 'p1101-0101'")
        page.wait_for_selector("#reading:has-text('1101/0101. It is not among the pieces')")


@contextmanager
def served(folder):
    """Serve the folder as a static site on this machine, and yield its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.browser
def test_a_static_host_serves_the_site_from_any_folder(chromium, site):
    with served(site.parent) as host, visit(chromium, f"{host}/{site.name}/unknown_pieces/#p1101-0101") as page:
        wait_for_place(page, "1101/0101")
        with page.expect_download() as download:
            page.click("#certificate a")
        assert download.value.path().read_bytes() == (site / "unknown_pieces/certificates/1101-0101.json").read_bytes()


@pytest.mark.browser
def test_a_folder_that_is_copied_out_of_its_site_says_what_is_missing(chromium, site, tmp_path):
    shutil.copytree(site / "open", tmp_path / "open")
    page = chromium.new_page()
    page.goto(f"{(tmp_path / 'open' / 'index.html').as_uri()}#p110110001")
    assert "could not be loaded" in page.inner_text("#place [role=alert]")
    page.close()


@pytest.fixture
def two_folders(holey):
    for name, tiled in (("a", fact("11/10", "rect 2x3")), ("b", fact("101", "rect 1x4"))):
        holey(f"publish {make_run(Path('runs', name).absolute(), [tiled])} --out site/{name}")


def test_the_first_page_replaces_only_pages_that_nobody_has_edited(holey, two_folders):
    for _ in range(2):
        holey(INDEX)
    page = Path("site/a/index.html")
    assert 'id="first-page"' in page.read_text()
    holey("verify site")
    holey("publish runs/b --out site/a")
    assert set(places(page.read_text())) == {"11/10", "101"}
    holey(INDEX)
    page.write_text(edited := page.read_text().replace("<h1>", "<h1>Mine: "))
    for line in (INDEX, "publish runs/b --out site/a"):
        holey(line)
        assert page.read_text() == edited


def test_the_first_page_keeps_a_users_file_among_its_own(holey, two_folders):
    Path("site/index.places").mkdir()
    Path("site/index.places/07.js").write_text("mine")
    assert "07.js is not ours" in holey(INDEX, code=2)
    assert Path("site/index.places/07.js").read_text() == "mine"


def test_a_first_page_of_some_pieces_holds_its_places_and_changes_no_folder(holey, two_folders):
    before = Path("site/a/index.html").read_text()
    holey(f"{INDEX} --class 2,1")
    assert set(places(Path("site/index.html").read_text())) == {"101"}
    assert Path("site/a/index.html").read_text() == before and not Path("site/index.places").exists()


def test_a_place_has_a_section_for_each_goal_that_was_asked():
    facts = [fact("11/10", "rect 2x3"), fact("11/10", "rect 5x9")]
    goals = frozenset(map(Question.from_text, ["odd", "square", "hierarchy", "half-strip any"]))
    (entry,) = entries(facts, asked={facts[0].piece: goals})
    sections = places(render([entry], "html"))["11/10"]["sections"]
    assert [section["lines"] for section in sections] == [finding.lines for finding in entry.findings.values()]
    picture = next(section["picture"] for section in sections if section["heading"] == "Odd order")
    assert (picture["height"], picture["width"], len(picture["copies"])) == (5, 9, 15)
