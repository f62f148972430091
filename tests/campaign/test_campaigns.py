"""Steering a campaign: which pieces it takes, which known facts it starts from, and how it reports its progress."""

import json

import pytest

import holey_dist
from holey_dist.campaign.job.config import load_config
from holey_dist.cli.main import main
from holey_dist.engines.table import inquiry_for
from holey_dist.errors import BadInput
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from tests.publishing.test_verify import make_run
from tests.support.inline import Inline, job, search
from tests.support.samples import fact
from tests.support.watching import load_facts

OPEN = Piece.named("1110/1001")


def widths(last, cost):
    return [Fact(OPEN, Question("width", (w,)), False, "sweep", seconds=cost(w)) for w in range(2, last + 1)]


def test_a_script_runs_only_the_open_pieces_and_publishes_them(tmp_path):
    known = make_run(tmp_path / "known", [fact("111/100", "rect 4x4")])
    (tmp_path / "job.yaml").write_text("pieces: [L4, T4]")
    run = holey_dist.run(tmp_path / "job.yaml", out=tmp_path / "run", known=known, only="unknown", workers=1)
    assert run.finished
    table = holey_dist.publish(run.folder, out=tmp_path / "site", title="Two")
    assert {row["piece"]: row["minimal"] for row in table.to_pylist()} == {"111/100": False, "111/010": True}
    assert holey_dist.verify(tmp_path / "site") and holey_dist.load(tmp_path / "site") == table


def test_a_status_that_no_piece_has_is_said(holey, tmp_path):
    (tmp_path / "job.yaml").write_text("pieces: [L4]")
    assert "Nothing is left to do for its solved pieces" in holey("run job.yaml --out run --only solved")
    assert not load_facts(tmp_path / "run")
    with pytest.raises(BadInput, match="only takes solved"):
        holey_dist.run(tmp_path / "job.yaml", only="open")


def test_a_job_takes_pieces_from_a_file_beside_it(tmp_path):
    def pieces(text):
        (tmp_path / "job.yaml").write_text(text)
        return list(map(str, load_config(str(tmp_path / "job.yaml")).pieces))

    (tmp_path / "open.txt").write_bytes(b"\xef\xbb\xbf1110/1001\r\n1101/0101\r\n1001/1110\r\n")
    assert pieces("pieces: {file: open.txt}") == ["1110/1001", "1101/0101"]
    assert pieces("pieces: [101, {file: open.txt}]") == ["101", "1110/1001", "1101/0101"]
    for text, cause in [("{file: lost.txt}", "line 1: .*lost.txt"), ("{file: open.txt, label: A}", "label")]:
        with pytest.raises(BadInput, match=cause):
            pieces(f"pieces: {text}")


def test_solve_starts_from_known_facts(holey, tmp_path):
    known = make_run(tmp_path / "known", [*widths(90, lambda _: 0.0), fact("111/100", "rect 2x4")])
    assert json.loads(holey(f"solve {OPEN} --known {known} --for 0.1s --json"))["min_side_above"] >= 90
    assert holey_dist.solve(OPEN, "rect 90x200", known=known, seconds=0.001).answer == "no"
    # The known 2x4 tiling implies this "yes", but the answer must still come with all 8 copies.
    assert holey_dist.solve("L4", "rect 4x8", known=[known]).tiling.copies[7]
    assert "does not exist" in holey("solve L4 --known nowhere", code=2)


def test_status_shows_rows_gaps_second_opinions_and_the_next_cost(holey, tmp_path):
    make_run(tmp_path / "run", widths(70, lambda width: width / 10))
    search(tmp_path / "run", job([OPEN], "start 88x60", engine="sweep"), Inline(slots=1), 3)
    with Ledger(Store.of(str(tmp_path / "run")), 1 << 30) as ledger:
        ledger.open(inquiry_for(OPEN, Question("rect", (120, 120), "quarter"), "beam")).progress = 9
        ledger.open(inquiry_for(OPEN, Question("start", (60, 20)), "dfs"))
        ledger.commit()
    shown = holey("status run")
    assert all(words in shown for words in ("row ", "gap 9", "second opinion", " 71: ")), shown


def test_an_undecided_solve_says_how_far_it_got(capsys):
    assert main(["solve", str(OPEN), "--start", "200x200", "--engine", "sweep", "--for", "0.5s"]) == 0
    assert "as far as start 200x200 (sweep, row " in capsys.readouterr().err
