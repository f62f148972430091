"""Which pieces a published folder still shows when it has an archive, and where their certificates are."""

import json
import zipfile

import pytest

import holey_dist as holey
from holey_dist.certificates.file import from_json
from holey_dist.publishing import site
from holey_dist.report.entries import entries


@pytest.mark.parametrize(
    ("labelled", "shown"), [([], ["111/010"]), (["11"], ["11", "111/010"]), (["11", "11/10"], ["111/010"])]
)
def test_a_few_labelled_pieces_are_shown_beside_the_hardest(monkeypatch, labelled, shown):
    monkeypatch.setattr(site, "HARDEST", 1)
    sizes = {"11": "1x2", "11/10": "2x3", "111/010": "4x4"}
    facts = [from_json(holey.solve(name, f"rect {size}").to_json()) for name, size in sizes.items()]
    rows = entries(facts, [fact.piece for fact in facts], {holey.parse(name): "mine" for name in labelled})
    assert sorted(row.piece.name for row in site.hardest(rows) if row.shown) == shown


@pytest.mark.parametrize("archive", [False, True])
def test_a_large_certificate_moves_into_the_archive_if_there_is_one(tmp_path, monkeypatch, archive):
    answers = [tmp_path / "small.json", tmp_path / "large.json"]
    answers[0].write_text(json.dumps(holey.solve("11", "rect 1x2").to_json()))
    answers[1].write_text(json.dumps(holey.solve("111/010", "rect 16x16").to_json()))
    folder = tmp_path / "site"
    holey.publish(*answers, out=folder, archive=archive)
    small, large = folder / "certificates" / "11.json", folder / "certificates" / "111-010.json"
    certificate = large.read_bytes()

    monkeypatch.setattr(site, "MAX_LOOSE_BYTES", small.stat().st_size)
    table = holey.publish(folder, out=folder)
    assert small.exists() and large.exists() != archive
    if archive:
        assert zipfile.ZipFile(folder / "certificates.zip").read(large.name) == certificate
    assert table["status"].to_pylist() == ["solved", "solved"]
    assert holey.verify(folder) == 2
