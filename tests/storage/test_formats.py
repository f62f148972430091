"""Files that earlier releases have stored. Each sample was written by its own release, so never rebuild one."""

import csv
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import holey_dist
from holey_dist.errors import BadInput
from holey_dist.questions.methods import GROUPS
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.parquet import FORMAT
from holey_dist.storage.store import Store
from holey_dist.version import fingerprint
from tests.publishing.test_verify import no
from tests.support.inline import Inline, facts_of, job, search
from tests.support.paths import FIXTURES
from tests.support.watching import load_facts


@pytest.mark.parametrize("format", range(2, FORMAT + 1))
def test_a_published_folder_opens_whole_and_confirms_no_more(holey, format):
    shutil.copytree(FIXTURES / f"published-{format}", "site")
    with open("site/table.csv") as file:
        written = {row["piece"][1:]: row for row in csv.DictReader(file)}
    before = holey("report site --format json")
    rows = json.loads(before)
    assert {row["piece"] for row in rows} == written.keys() and holey_dist.verify("site")
    for row in rows:
        old = written[row["piece"]]
        assert row["status"] == ("unknown" if old["certified"] == "false" else old["status"])
        for name in ("height", "width", "min_side_above", "max_side_above", "area_at_least"):
            assert not old[name] or row[name] == int(old[name])
        assert all(row[name] <= int(old[name]) for name in ("min_side_confirmed", "max_side_confirmed") if old[name])
        assert not row["minimal_confirmed"] or old["minimal_confirmed"] == "true"
    assert ("Summary by class" in holey("report site")) == ("Summary by class" in Path("site/table.md").read_text())
    page = Path("site/table.md").read_text()
    holey("publish site --out site --for 0.000001s")
    assert format >= 5 or Path("site/before-1.table.md").read_text() == page
    assert holey("report site --format json") == before
    assert Path("site/table.csv").read_text() == holey("report site --format csv")
    assert f"holey {holey_dist.__version__}" in Path("site/index.html").read_text()
    assert Path("site/table.md").read_text() == holey("report site --format markdown")


@pytest.mark.parametrize("format", [1, 3])
def test_older_facts_merge_with_new_ones(tmp_path, format):
    folder = shutil.copytree(FIXTURES / f"format-{format}", tmp_path / "run")
    older, newer = load_facts(folder), [no("1101/0101", f"width {width}") for width in range(2, 40)]
    with Ledger(Store.of(str(folder)), 1 << 26) as ledger:
        for fact in newer:
            ledger.record([fact])
            ledger.commit()
    assert older and load_facts(folder) == older + newer
    assert not any(
        path.name in {one.name for one in (FIXTURES / f"format-{format}/facts").iterdir()}
        for path in (folder / "facts").iterdir()
    )


def test_work_begun_before_methods_were_recorded_may_be_from_any_of_them(tmp_path):
    folder = shutil.copytree(FIXTURES / "format-1", tmp_path / "run")
    (fact,) = facts_of(search(folder, job(["11/10"], "rect 6x6 count"), Inline(hurried=False)), "rect 6x6 count")
    assert fact.method.split("+") == list(GROUPS["dfs"]) and "unrecorded" in fact.code


def test_an_older_folder_refuses_a_namesake_of_its_job(tmp_path):
    folder = shutil.copytree(FIXTURES / "format-4", tmp_path / "run")
    name = json.loads((folder / "manifest.json").read_text())["summary"]["name"]
    with pytest.raises(BadInput, match="belongs to another job"):
        search(folder, replace(job(["11"], "rect 2x2"), name=name, file="job.yaml"), Inline())


@pytest.mark.parametrize("sample", ["format-5-sweeps", "format-6"])
def test_a_count_and_a_spread_sweep_go_on_from_their_stored_work(tmp_path, sample):
    """Each sample holds two unfinished searches.

    One is a count that has gone part of the way down its board. The other is the sweep of a band, which is spread over
    the workers level by level.
    """
    folder = shutil.copytree(FIXTURES / sample, tmp_path / "run")
    with Ledger(Store.of(str(folder)), 1 << 26) as ledger:
        frontiers = {inquiry.engine: frontier for inquiry, frontier in ledger.frontiers.items()}
        assert frontiers["sweep.count"].only_subproblem().memo.startswith(b"cnt1")
        assert frontiers["sweep.listed"].tables["states"].rows > 1
    counted = search(folder, job(["11"], "rect 12x13 count", engine="sweep"), Inline(hurried=False))
    assert [fact.count for fact in facts_of(counted, "rect 12x13 count")] == [1412218550274852671]
    swept = search(folder, job(["1101/0101"], "band 7", engine="sweep"), Inline(hurried=False))
    assert {fact.answer for fact in facts_of(swept, "band 7")} == {True}
    assert facts_of(swept, "band 7")[0].work >= frontiers["sweep.listed"].work > 0


def test_a_run_folder_of_format_5_resumes(tmp_path):
    folder = shutil.copytree(FIXTURES / "format-5", tmp_path / "run")
    (fact,) = facts_of(search(folder, job(["11/10"], "rect 6x6 count"), Inline(hurried=False)), "rect 6x6 count")
    assert (fact.count, fact.method) == (162, "bitboard") and set(fact.code.split("+")) == {
        "963cc37d30dc",
        fingerprint(),
    }
