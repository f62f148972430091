"""A short visit in Firefox. Playwright drives only its own build of Firefox, so this uses Mozilla's Marionette."""

import socket

import pytest

from tests.report.page.conftest import program

pytestmark = pytest.mark.browser

ENTER = "\ue007"  # the key, as WebDriver spells it


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    from marionette_driver.marionette import Marionette

    with socket.create_server(("127.0.0.1", 0)) as probe:
        free_port = probe.getsockname()[1]
    folder = tmp_path_factory.mktemp("firefox")
    files = {"workspace": str(folder), "gecko_log": str(folder / "log.txt")}
    firefox = Marionette(bin=program("firefox-esr", "firefox"), port=free_port, headless=True, **files)
    firefox.start_session()
    firefox.timeout.implicit = 30  # the seconds for which Marionette waits for an element to appear
    yield firefox
    firefox.cleanup()


@pytest.mark.parametrize(("folder", "width"), [(".", 1280), ("long", 500)])
def test_firefox_finds_shows_and_enlarges_a_piece(firefox, site, folder, width):
    def find(selector):
        return firefox.find_element("css selector", selector)

    firefox.set_window_rect(width=width, height=800)
    firefox.navigate((site / folder / "index.html").as_uri())
    assert find(".exhibit .copies").rect["width"] > 50
    find("#q").send_keys(" ##.##")
    assert find("#reading code").text == find("#pieces code").text == "11011"
    find("#pieces a").send_keys(ENTER)
    assert find("#place .verdict").text == "It is proved to tile no rectangle."
    find("#place > .picture button").send_keys(ENTER)
    assert find("#zoom[open] .case").rect["width"] > 50
    firefox.go_back()
    assert find("#home:not([hidden]) #pieces code").is_displayed() and not find("#zoom").is_displayed()
    assert firefox.execute_script("return document.documentElement.scrollWidth <= window.innerWidth")
