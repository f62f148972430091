"""`holey solve --list` first tries the refutations that need no search, and keeps to the time limit of `--for`."""

import json

import pytest

from holey_dist import tilings
from holey_dist.campaign import listing
from holey_dist.cli.main import main


@pytest.mark.parametrize("line", ["hexominoes --once --rect 10x21", "T4 --rect 30x30"])
def test_what_parity_refutes_has_an_empty_list(holey, line):
    """A search of these boards would never end. The time limit is there only so that a failing test does not hang."""
    assert holey(f"solve {line} --list --for 30s") == "Tilings: 0\n"


def test_python_lists_no_tilings_either():
    assert list(tilings("hexominoes once", "rect 10x21")) == []


def test_the_slower_colourings_end_a_list_that_finds_nothing(holey, monkeypatch):
    """A bar of 6 tiles a rectangle only if 6 divides a side."""
    monkeypatch.setattr(listing, "COLOURING_AFTER", 0.0)
    verdicts, is_refuted = [], listing.Listing._is_refuted

    def recording(self, quick):
        verdicts.append(is_refuted(self, quick))
        return verdicts[-1]

    monkeypatch.setattr(listing.Listing, "_is_refuted", recording)
    assert holey("solve 111111 --rect 50x51 --list --for 30s") == "Tilings: 0\n"
    assert verdicts == [False, True]


def test_a_list_that_ends_in_time_gives_its_total(holey):
    assert holey("solve domino --rect 2x4 --list --for 10m").endswith("\nTilings: 5\n")


@pytest.mark.parametrize("line", ["domino --rect 20x20", "1101/0101 --rect 100x100"])
def test_a_list_that_is_cut_short_says_so_and_gives_no_total(holey, line):
    printed = holey(f"solve {line} --list --for 0.2s")
    shown = sum(row.startswith("Tiling ") for row in printed.splitlines())
    assert printed.endswith(f"this list is incomplete. It shows {shown}, and there may be more.\n")
    assert "Tilings:" not in printed


def test_with_json_the_warning_stays_out_of_the_certificates(capsys):
    assert main(["solve", "domino", "--rect", "20x20", "--list", "--json", "--for", "0.2s"]) == 0
    out, err = capsys.readouterr()
    assert all(json.loads(line)["answer"] == "yes" for line in out.splitlines())
    assert "incomplete" in err and "Tilings:" not in err
