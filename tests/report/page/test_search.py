"""The page's search box, in a real browser. It must never read a text as a different piece than the command line."""

import random
import re

import pytest

from holey_dist import parse
from holey_dist.cli.main import main
from holey_dist.errors import BadInput
from holey_dist.report.page.names import names
from tests.report.page.conftest import OPEN, listed, visit
from tests.support.samples import HOSTILE, report
from tests.support.sieves import first_sieve, sieve_facts

pytestmark = pytest.mark.browser

READ = [
    *("1101/0101", "1010/1011", "##.#/.#.#", " ##.#/.#.#", "1101 / 0101", "11111 / 01000", "1 1 0 1", "1101,0101"),
    *("oo-o/-o-o", "XX X/ X X", "■■□■/□■□■", "##\n..\n##\n#.", "\n  # ##\n  # #\n", "####\n.#..", "# . #"),
    *("O", "o", "X", "x", "Y", "y5", "T4", "domino", "L tromino", "skew-tetromino", "S4 one-sided", "O4 one-sided"),
    *("(0,0) (0,1) (0,3)", "[(0, 0), (-1, 2)]", "[[0,0],[0,1],[0,3]]", "0,0 0,1 0,3", "[[1,1,0,1],[0,1,0,1]]"),
    *("hex:f840", "hex:xffc0.4000", "1" * 32),
]
# The page refuses all these texts. The command line refuses most of them too, and reads the others in notations that
# the page does not support.
REFUSED = [
    *("1101-0101", "11-10", "1101 0101", "T", "Y hexomino", "[[1,0],[1,1]]", "1,1,0,0", "# # #/#", "### / #", "XO"),
    *("1.0", "0", "(0,0) (0,0)", "11\n\n11", "1" * 33, "####\n0#00", "U+X", "AA", "T\nTTT\n.T.", "constructor"),
]


def on_the_command_line(text, capsys):
    code = main(["draw", "--", text])
    printed = capsys.readouterr().out
    return re.match(r"Piece (.*?), ", printed)[1] if code == 0 else None


def test_the_page_reads_the_piece_of_the_command_line_or_refuses(desktop, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for text in READ:
        desktop.fill("#q", text)
        name = on_the_command_line(text, capsys)
        assert desktop.locator("#reading code").all_text_contents() == [name], text
        assert listed(desktop) == [name] or "not among the pieces" in desktop.inner_text("#reading")
    for text in REFUSED:
        desktop.fill("#q", text)
        reading = desktop.inner_text("#reading")
        assert reading.startswith("Not read as a piece."), text
        assert not listed(desktop) or reading.endswith("whose labels contain this text."), text


def random_picture(chance):
    visible, transparent = chance.choice("111###XxoO*■@"), chance.choice("000...-_   □·")
    between_cells = chance.choice(["", "", "", " ", ",", ", "])
    between_rows = chance.choice(["/", "/", "\n", "\n", " / ", "/ ", ",", ", ", ";", " ", "-", "\n  ", "],["])
    width = chance.randint(1, 6)
    widths = [chance.choice([width, width, chance.randint(1, width)]) for _ in range(chance.randint(1, 4))]
    rows = (between_cells.join(chance.choices([visible, visible, transparent], k=cells)) for cells in widths)
    text = between_rows.join(rows)
    return f"[[{text}]]" if between_rows == "],[" else text


def random_coordinates(chance):
    low, high = chance.choice([(0, 1), (0, 1), (0, 3), (-1, 1), (9, 12), (10, 11)])
    form = chance.choice(["({},{})", "[{},{}]", "{},{}", "({}, {})", "[{}, {}]"])
    pairs = (form.format(chance.randint(low, high), chance.randint(low, high)) for _ in range(chance.randint(1, 4)))
    return chance.choice(["{}", "[{}]"]).format(chance.choice([" ", ",", ", ", ""]).join(pairs))


def random_name(chance):
    name = chance.choice(list(names()["rows"]))
    return chance.choice([name, name.upper(), name.replace(" ", "-"), name.replace(" ", "_")])


def random_text(chance):
    """A piece in some notation, often with a typing error."""
    text = chance.choice([random_picture] * 4 + [random_coordinates, random_name])(chance)
    if chance.random() < 0.3:
        at = chance.randint(0, len(text))
        text = text[:at] + chance.choice(" \n/,#10-.") + text[at:]
    return chance.choice([""] * 9 + [" ", "\n"]) + text + chance.choice([""] * 9 + [" ", "\n", " one-sided"])


def test_whatever_the_page_reads_the_command_line_reads_alike(desktop):
    chance = random.Random(1)
    texts = sorted({random_text(chance) for _ in range(10_000)})
    script = """(texts) => texts.map((text) => {
        try { return readPiece(text).name; } catch (error) { if (error instanceof Refusal) return null; throw error; }
    })"""
    read = {text: name for text, name in zip(texts, desktop.evaluate(script, texts), strict=True) if name}
    assert len(read) > 1000
    for text, name in read.items():
        try:
            assert parse(text).name == name, text
        except BadInput as refusal:
            pytest.fail(f"the page reads {text!r} as {name}, but the command line says: {refusal}")


def test_the_search_says_why_it_finds_nothing(page):
    page.fill("#q", "Y hexomino")
    assert "Only pieces of up to five cells have names" in page.inner_text("#reading")
    page.fill("#q", "1111111/0111000")
    assert "not among the pieces" in page.inner_text("#reading") and "census" not in page.inner_text("#reading")
    page.select_option("#status", "impossible")
    page.fill("#q", "domino")
    assert not listed(page) and "status “impossible” hides 1 piece" in page.inner_text("#shown")
    page.press("#unfilter", "Enter")
    assert listed(page) == ["11"]


def test_the_census_answers_for_a_piece_without_a_place_unless_it_resists(desktop):
    for text, has_period in (("111/100/001", False), ("011/101/100", False), ("101/010/101", True)):
        desktop.fill("#q", text)
        assert ("It tiles the plane, by the census" in desktop.inner_text("#reading")) == has_period, text


def test_labels_and_titles_stay_text_and_a_label_is_found(desktop):
    assert HOSTILE in desktop.locator("#folders li a").all_text_contents()
    desktop.fill("#q", "</p><script>")
    assert listed(desktop) == ["11"] and desktop.text_content("#pieces .label") == HOSTILE
    desktop.click("#pieces a")
    assert desktop.text_content("#piece .label") == HOSTILE
    desktop.click("#back")
    desktop.click("#folders a[href='./open/index.html']")
    desktop.wait_for_selector("#first-page")
    assert desktop.title() == desktop.inner_text("h1") == HOSTILE


def test_dragging_draws_and_the_pad_stays_where_it_is(page):
    page.click("text=Find a piece")
    before, squares = page.locator("#pad").bounding_box(), page.locator("#pad button")
    squares.nth(13).click()
    assert page.locator("#pad").bounding_box() == before
    squares.nth(0).hover()
    page.mouse.down()
    squares.nth(3).hover()
    page.mouse.up()
    assert listed(page) == ["1111/0100"] and page.locator("#pad").bounding_box() == before


def test_the_keyboard_draws(desktop):
    desktop.focus("#q")
    keys = {"t": "Tab", "x": "Space", ">": "ArrowRight", "<": "ArrowLeft", "v": "ArrowDown"}
    for step in "tx>x>xv>x<<<x":
        desktop.keyboard.press(keys[step])
    assert listed(desktop) == ["1110/1001"]


def test_the_sorted_bound_is_on_the_screen_and_the_choice_stays_in_the_address(page):
    page.click("text=The open pieces")
    page.wait_for_selector("th[aria-sort=descending]")
    assert [name for name in listed(page) if name in OPEN] == sorted(OPEN, key=OPEN.get, reverse=True)
    page.press("#by-min", "Enter")
    page.reload()
    assert [name for name in listed(page) if name in OPEN] == sorted(OPEN, key=OPEN.get)
    for key in ("min", "max"):
        page.select_option("#sort", f"-{key}")
        box = page.locator(f"#by-{key}").bounding_box()
        assert box["x"] + box["width"] <= page.viewport_size["width"]
    assert not page.locator("#by-area").count()


def test_the_search_says_which_totals_cover_a_sieved_piece(chromium, tmp_path):
    page = tmp_path / "page.html"
    page.write_text(report([*sieve_facts(8, 0), *sieve_facts(5, 1)[1:]], format="html"), encoding="utf-8")
    expected = {
        "00100/11111/00100/00100": f"one of the {first_sieve(8, 0).refuted} pieces of class (8,0) in the column",
        "010/101/010/010": "of class (5,1) in the column “sieved”, but those totals cover only a part",
        "11110/00001/11100": "not among the pieces",  # it has 8 cells, but is not connected
        "1111/0100/0100/0110 one-sided": "not among the pieces",
    }
    with visit(chromium, page.as_uri()) as opened:
        for text, words in expected.items():
            opened.fill("#q", text)
            assert words in opened.inner_text("#reading"), text
