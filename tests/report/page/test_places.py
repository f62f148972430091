"""The view of a single piece, which the page calls its "place", and its pictures, in a real browser."""

import io
import shlex

import pytest
from PIL import Image

import holey_dist
from holey_dist.cli.main import main
from holey_dist.pieces.classes import members
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.report.entries import entries_of
from holey_dist.report.pictures.cases import cases
from holey_dist.report.pictures.figure import lying_flat
from holey_dist.report.pictures.palette import colours
from holey_dist.report.pictures.plot import FILLS, size_map
from holey_dist.report.pictures.style import fills, lettering
from holey_dist.storage.reader import load
from tests.report.page.conftest import LONG, ODD_FOLDER, open_place, visit, wait_for_place
from tests.support import naive
from tests.support.pages import places
from tests.support.paths import CHECKOUT

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def entries(site):
    return {entry.piece.name: entry for entry in entries_of(load(str(site)))}


@pytest.fixture(scope="module")
def rare_proofs(tmp_path_factory):
    """A stand-alone page with the rarer kinds of proof: a band, an invariant, weights and a patch."""
    names = ["paper/certificates/100-010-001", "friedman/certificates/1011101", "friedman/certificates/110000011"]
    names.append("plane/certificates/11011-01010")
    path = tmp_path_factory.mktemp("alone") / "page.html"
    assert main(["report", *(f"{CHECKOUT}/results/{name}.json" for name in names), "--output", str(path)]) == 0
    return path


def test_every_settled_piece_has_a_picture_and_one_certificate(page, entries):
    settled = {entry.knowledge.proof: name for name, entry in entries.items() if entry.knowledge.proof}
    assert {"tiling", "theorem: transparent corners", "theorem: unfillable cell", "corner 7", "rigid"} <= set(settled)
    for name in settled.values():
        open_place(page, name)
        box = page.locator("#place > .picture svg").bounding_box()
        assert box["width"] > 50 and box["y"] < page.viewport_size["height"] / 2, name
        assert page.locator("#place a[download]").count() == 1
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name


def test_a_page_that_stands_alone_loads_nothing_and_its_certificates_verify(chromium, rare_proofs, monkeypatch):
    monkeypatch.chdir(rare_proofs.parent)
    requests = []
    with visit(chromium, rare_proofs.as_uri()) as page:
        page.on("request", lambda request: requests.append(request.url))
        page.reload()
        for name in places(rare_proofs.read_text()):
            open_place(page, name)
            assert page.locator("#place > .picture svg path").count() > 1
            with page.expect_download() as download:
                page.press("#certificate a", "Enter")
            download.value.save_as(download.value.suggested_filename)
            holey, verb, file = shlex.split(page.inner_text("#verify"))
            assert (holey, main([verb, file])) == ("holey", 0)
            assert holey_dist.load(file).select(["piece", "status"]).to_pylist() == [
                {"piece": name, "status": "impossible"}
            ]
    assert [address for address in requests if not address.startswith("blob:")] == [rare_proofs.as_uri()]


def test_a_tiling_has_the_copies_fills_and_letters_of_holey_draw(desktop, entries):
    name = "1101/1000"
    copies = lying_flat(entries[name].knowledge.best.copies)
    filled = fills(copies, colours(copies))
    open_place(desktop, name)
    picture = desktop.locator("#place > .picture")
    for copy, fill in zip(copies, filled, strict=True):
        rows, columns = zip(*copy, strict=True)
        for r, c in copy:
            point_at(desktop, picture.locator(".copies"), entries[name].size, r + 0.1, c + 0.5)
            lit = picture.locator(".lit use")
            box = lit.evaluate("(use) => ['y', 'x', 'height', 'width'].map((key) => use.getBBox()[key])")
            assert box == [min(rows), min(columns), max(rows) + 1 - min(rows), max(columns) + 1 - min(columns)]
        assert picture.locator(".copies use:hover").get_attribute("fill") == fill
    script = "(all) => all.map((one) => [one.textContent, ...['x', 'y'].map((key) => one.getAttribute(key) / 50 | 0)])"
    expected = [[one.text, *map(int, one.point)] for one in lettering(copies, filled)]
    assert sorted(picture.locator(".letters text").evaluate_all(script)) == sorted(expected)
    desktop.mouse.move(0, 0)
    assert not desktop.locator(".lit").count()


def point_at(page, drawing, size, row, column):
    box = drawing.bounding_box()
    page.mouse.move(box["x"] + box["width"] * column / size[1], box["y"] + box["height"] * row / size[0])


def test_the_browser_finds_the_cases_of_a_corner_that_holey_draw_shows(desktop):
    question = Question("corner", (6,))
    refuted = [piece for piece in members(5, 1) if not naive.answer(piece, question)]
    assert len(refuted) > 10
    for piece in refuted:
        expected = cases(Fact(piece, question, False, "dfs", evidence="{}"), 8)
        found = desktop.evaluate("(name) => cornerCases(orientations(unspell(name)), 6, 8)", piece.name)
        drawn = [
            (tuple(tuple(map(tuple, copy)) for copy in one["copies"]), set(map(tuple, one["crosses"])), one["caption"])
            for one in found
        ]
        assert sorted(drawn, key=lambda one: one[0]) == [(one.copies, one.cells, one.caption) for one in expected]


def test_a_place_has_the_pairs_the_plane_the_primes_and_what_was_tried(page, entries):
    piece = Piece.named("010/101/010")
    asked = [(name, question.shape) for name, entry in entries.items() for question in entry.findings]
    partners = {name for name, other in asked if other == piece.name}
    assert partners
    partners |= {other for name, other in asked if name == piece.name and other}
    open_place(page, piece.name)
    assert sorted(page.locator("#pairs code").all_text_contents()) == sorted(partners)
    open_place(page, "010/111/010")
    assert "yes, by the census" in page.inner_text("#account")
    open_place(page, "11")
    assert "the prime rectangles within 6x6 are: 1x2" in page.inner_text(".finding")
    open_place(page, "110110001")
    assert "width 12: it tiles no rectangle" in page.inner_text("#tried") and "11 more questions" in page.inner_text(
        "#tried"
    )
    assert "This search has found no rectangle" in page.inner_text(".verdict")
    assert "no claim about the literature" in page.inner_text(".terms")


def test_the_plot_shows_and_names_each_size(desktop, entries):
    open_place(desktop, "11/10")
    plane = desktop.locator(".sizes rect")
    limit = int(plane.get_attribute("width"))
    # Align the plot with whole pixels, so that the screenshot has exact colours.
    desktop.add_style_tag(content=".sizes { position: fixed; top: 0; left: 0; }")
    image = Image.open(io.BytesIO(desktop.locator(".plot").screenshot())).convert("RGB")
    marks = {tuple(bytes.fromhex(fill[1:])): mark for mark, fill in FILLS.items()}
    rows = ["".join(marks.get(image.getpixel((x, y)), "") for x in range(image.width)) for y in range(image.height)]
    rows = [row for row in rows if len(row) >= limit]
    pixels, expected = len(rows) // limit, size_map(entries["11/10"].knowledge, limit)
    assert rows == ["".join(mark * pixels for mark in row) for row in expected[::-1] for _ in range(pixels)]
    for height, width, words in [(2, 6, "2×6 tiles"), (3, 3, "3×3 does not tile"), (9, 7, "9×7 is open")]:
        point_at(desktop, plane, (limit, limit), limit - height + 0.5, width - 0.5)
        assert desktop.inner_text(".sizes output") == words


def test_the_keyboard_enlarges_a_long_tiling_until_it_can_be_read(page):
    open_place(page, LONG)
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    assert page.locator("#zoom svg").bounding_box()["width"] >= 9 * 1120
    page.keyboard.press("End")
    assert page.locator("#zoom svg").bounding_box()["width"] >= 40 * 1120
    before = page.evaluate("view.scrollLeft")
    for key in ("Tab", "Tab", "ArrowRight"):
        page.keyboard.press(key)
    page.wait_for_function("(before) => view.scrollLeft > before", arg=before, polling=50)
    page.keyboard.press("Escape")
    assert page.locator("#zoom").is_hidden() and page.locator("#place > .picture button:focus").count() == 1


@pytest.mark.parametrize("way", ["the browser's Back", "the link"])
def test_going_back_closes_the_zoom_and_finds_the_list_as_it_was(page, way):
    page.select_option("#status", "solved")
    link = page.locator("#pieces a", has_text="1111/0100")
    link.scroll_into_view_if_needed()
    before = link.bounding_box()
    link.press("Enter")
    wait_for_place(page, "1111/0100")
    if way == "the link":
        page.click("#back")
    else:
        page.click("#place > .picture button")
        page.go_back()
    page.wait_for_selector("#pieces a:focus")
    assert page.locator("#zoom").is_hidden() and page.input_value("#status") == "solved"
    assert link.bounding_box() == before and page.inner_text("#pieces a:focus") == "1111/0100"


def test_a_folder_leads_to_a_piece_its_certificate_and_the_first_page(page, site):
    page.press(f'#folders a:text-is("{ODD_FOLDER}")', "Enter")
    page.wait_for_selector("#first-page")
    page.fill("#q", "Y")
    page.press("#pieces a", "Enter")
    wait_for_place(page, "1111/0100")
    certificate = site / ODD_FOLDER / "certificates" / "1111-0100.json"
    address = page.locator("#certificate a").evaluate("(link) => link.href")
    assert address.replace("'", "%27") == certificate.as_uri()
    page.press("#first-page", "Enter")
    page.wait_for_url((site / "index.html").as_uri())
