"""How `holey status` helps to plan a run, and the forecasts that it shows."""

import re
from math import exp

import pytest

from holey_dist.bounds.forecast import Forecast, forecast
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.engines.table import inquiry_for
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from tests.campaign.test_campaigns import OPEN, widths
from tests.publishing.test_verify import make_run
from tests.support.samples import fact


def cost(width):
    """An exponential cost, which is 10 times as high for even widths and twice as high for multiples of 3."""
    return exp(width / 8 - 7) * (1 if width % 2 else 10) * (1 if width % 3 else 2)


@pytest.mark.parametrize("last", range(70, 76))
def test_the_next_width_is_foretold_with_its_divisors(last):
    outlook = Forecast.of(Knowledge(OPEN, widths(last, cost)))
    assert outlook.next_width == last + 1 and 2 / 3 < outlook.seconds(last + 1) / cost(last + 1) < 3 / 2


def test_a_forecast_is_never_less_than_what_the_width_has_had():
    knowledge = Knowledge(OPEN, widths(70, cost))
    assert re.fullmatch(r"width 71 may take about [\d.]+ s of one core", forecast(knowledge))
    assert forecast(knowledge, {71: 160.0}) == "width 71 may take about 4 min of one core"
    assert Forecast.of(knowledge, {71: 3600.0}).reach(3600, 1) == (70, 70, 70)


def test_widths_that_took_no_time_give_no_forecast():
    assert forecast(Knowledge(OPEN, widths(40, lambda _: 0.001))) == ""


@pytest.mark.parametrize("seconds", [3600, 86400, 7 * 86400])
def test_the_range_holds_the_bound_that_the_true_costs_give(seconds):
    outlook = Forecast.of(Knowledge(OPEN, widths(70, cost)))
    true = max(last for last in range(71, 256) if sum(map(cost, range(71, last + 1))) <= seconds)
    alone, many = outlook.reach(seconds, 1), outlook.reach(seconds, 64)
    assert alone.low < true < alone.high and abs(alone.likely - true) <= 3
    assert alone.likely < many.likely < many.high


@pytest.fixture
def folder(holey, tmp_path):
    covered = [Fact(OPEN, Question(name, (depth,)), True, "dfs") for name, depth in (("corner", 38), ("band", 9))]
    make_run(tmp_path / "run", [*widths(70, cost), *covered, fact("111/100", "rect 4x4")])
    with Ledger(Store.of(str(tmp_path / "run")), 1 << 30) as ledger:
        ledger.open(inquiry_for(OPEN, Question("side", (71,)), "sweep")).seconds = 160.0
        ledger.commit()
    return "run"


def test_it_begins_with_a_line_for_each_open_piece(holey, folder):
    _, open_pieces, *rest = holey(f"status {folder} --workers 4").split("\n\n")
    assert re.search(r"1110/1001 +min side > 70.* 71: 4 min( +\d+ \(\d+ to \d+\)){3}\n", open_pieces)
    assert "4 cores" in open_pieces and "111/100" not in open_pieces and "111/100" in "".join(rest)


def test_a_forecast_that_reaches_the_planners_limit_says_so(holey, folder, tmp_path):
    make_run(tmp_path / "cheap", widths(70, lambda _: 0.1))
    for options in ("--workers 1", f"--workers 1 --piece {OPEN}"):
        assert "stops at 256" in " ".join(holey(f"status cheap {options}").split())
        assert "stops at" not in " ".join(holey(f"status {folder} {options}").split())


def test_it_keeps_to_a_status(holey, folder):
    assert "111/100" not in holey(f"status {folder} --only unknown")
    solved = holey(f"status {folder} --only solved")
    assert "solved, 4x4, least area at least 8" in solved and "1110/1001" not in solved
    assert "None of its pieces is impossible" in holey(f"status {folder} --only impossible")


def test_it_gives_the_account_of_one_piece_from_a_run_or_a_published_folder(holey, folder):
    holey(f"publish {folder} --out site")
    for path in (folder, "site"):
        shown = holey(f"status {path} --piece '#..#/###.'")
        assert re.search(r"corner .*: 38\n.*band .*: 9\n.*frame .*: none", shown)
        assert re.search(rf"70 +{cost(70):.2f} +width 70 \(sweep\)", shown) and "a week" in shown
        assert ("still open" in shown) == (path == folder)
        assert "'frame D[xC]' is: can copies cover a corner" in shown and "'fold" not in shown
        assert "holds nothing about 11" in holey(f"status {path} --piece 11", code=2)
    assert "does not go with --piece" in holey("status site --piece L4 --only solved", code=2)
