"""A small site of published folders, and browsers that visit it."""

import base64
import json
import re
import shutil
import zlib
from contextlib import contextmanager

import numpy as np
import pytest

import holey_dist
from holey_dist.cli.main import main
from holey_dist.engines.refute.instant.facts import theorem_fact
from holey_dist.pieces.boxes import subject_named
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.plane import CENSUS
from holey_dist.questions.question import Question
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from tests.publishing.test_verify import make_run, no
from tests.support.paths import CHECKOUT
from tests.support.samples import HOSTILE, fact, repeated, small_class

# Each of these open pieces maps to the bound that its min side is known to exceed.
OPEN = {"110110001": 12, "110010011": 14, "110001101": 9}
ODD_FOLDER = "it's #1"
LONG = "111/100"  # its tiling is 36x1120
IN_TWO_FOLDERS = "11/10"  # One folder has this piece's tiling, and another folder rules out a smaller size.
SCREENS = {
    "desktop": {"viewport": {"width": 1280, "height": 800}},
    "phone": {"viewport": {"width": 360, "height": 740}, "color_scheme": "dark", "has_touch": True},
}


def census_of_one_period():
    """A census of the pieces of five cells in 3x3 that tries only the lattice of the X pentomino's tiling.

    The pieces that do not tile the plane with that lattice are left without a period.
    """
    box = subject_named("5 in 3x3")
    rows, columns = np.divmod(box.shapes().astype(int), 16)
    fits = (np.sort((columns - 2 * rows) % 5) == np.arange(5)).all(axis=1)
    table = base64.b85encode(zlib.compress(fits.astype("<u4").tobytes())).decode()
    return Fact(box, CENSUS, True, "dfs", evidence=json.dumps({"periods": [[1, 5, 2, 0, 0, 0]], "entries": table}))


def long_tiling():
    block = repeated(fact(LONG, "rect 2x4"), 18, 1)
    copies = tuple(tuple((r, c + left) for r, c in copy) for left in range(0, 1120, 4) for copy in block.copies)
    return Fact(block.piece, Question("any"), True, "dfs", copies)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    runs, site = tmp_path_factory.mktemp("runs"), tmp_path_factory.mktemp("site")
    for name in ("unknown_pieces", "pairs"):
        shutil.copytree(CHECKOUT / "results" / name, site / name)
    bounds = [no(name, f"width {width}") for name, side in OPEN.items() for width in range(1, side + 1)]
    theorems = [theorem_fact(Piece.named(name)) for name in ("010/111/010", "111/101/111")]
    folders = {
        "open": [*bounds, fact("11/10", "rect 3x3"), census_of_one_period()],
        ODD_FOLDER: [*small_class(4, 1, 16), *theorems, fact("1111/0100", "rect 5x10"), fact("11/10", "rect 2x6")],
        "long": [long_tiling(), fact("11", "rect 1x2"), no("11011", "corner 8", "dfs")],
    }
    for name, facts in folders.items():
        make_run(runs / name, facts)
    with Ledger(Store.of(str(runs / "long")), 1 << 26) as ledger:
        ledger.name_pieces({Piece.named("11"): frozenset([Question("primes", (6,))])}, {Piece.named("11"): HOSTILE})
        ledger.commit()
    for name in folders:
        holey_dist.publish(runs / name, out=site / name, title=HOSTILE if name == "open" else name)
    assert main(["report", str(site), "--format", "index", "--output", str(site / "index.html")]) == 0
    return site


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    assert found, f"these tests need one of {names} on the PATH"
    return found


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium", "chromium-browser", "google-chrome"))


@contextmanager
def visit(browser, address, screen="desktop"):
    """Open the page for a test. Afterwards, check that it has raised no error and is not wider than the screen."""
    page, errors = browser.new_page(**SCREENS[screen]), []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))
    page.goto(address)
    yield page
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.close()
    assert not errors


@pytest.fixture(params=SCREENS)
def page(request, chromium, site):
    """The first page, on each screen."""
    with visit(chromium, (site / "index.html").as_uri(), request.param) as page:
        yield page


@pytest.fixture
def desktop(chromium, site):
    """The first page, for a test to which the screen makes no difference."""
    with visit(chromium, (site / "index.html").as_uri()) as page:
        yield page


def listed(page):
    return page.locator("#pieces code").all_text_contents()


def wait_for_place(page, name):
    heading = page.locator("header h2", has_text=re.compile(f"^{re.escape(name)}$"))
    page.locator("#piece", has=heading).locator(".verdict").wait_for()


def open_place(page, name):
    page.evaluate("(name) => { location.hash = anchorOf(name); }", name)
    wait_for_place(page, name)
