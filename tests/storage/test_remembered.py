"""A table that `load` has kept must be just what checking the files again would give."""

from dataclasses import replace

import pytest

import holey_dist
from holey_dist.storage import reader, remembered
from tests.support.samples import fact, write_facts


@pytest.fixture
def checked(monkeypatch, tmp_path):
    """The facts that have been checked. Every table is kept, however quickly it was worked out."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(remembered, "LEAST_SECONDS", 0)
    facts, check = [], reader.check_fact
    monkeypatch.setattr(reader, "check_fact", lambda one: facts.append(one) or check(one))
    write_facts([fact("11/10", "rect 2x3"), fact("11/10", "rect 3x3")], tmp_path / "results" / "facts.parquet")
    return facts


def test_the_same_files_are_checked_once_by_load_and_always_by_verify(checked, tmp_path):
    first, second = (holey_dist.load(tmp_path / "results") for _ in range(2))
    assert first.equals(second, check_metadata=True) and len(checked) == 2
    assert holey_dist.verify(tmp_path / "results") == 2 and len(checked) == 4


def test_a_new_file_and_a_changed_file_are_checked(checked, tmp_path):
    results, tiling = tmp_path / "results", fact("11", "rect 2x2")
    holey_dist.load(results)
    write_facts([tiling], results / "deeper" / "more.parquet")
    assert holey_dist.load(results)["piece"].to_pylist() == ["11", "11/10"]
    write_facts([replace(tiling, copies=tiling.copies[:1] * 2)], results / "deeper" / "more.parquet")
    for _ in range(2):
        with pytest.raises(holey_dist.Failure, match="overlap"):
            holey_dist.load(results)


def test_a_file_behind_a_link_is_always_checked(checked, tmp_path):
    (tmp_path / "links").mkdir()
    (tmp_path / "links" / "link").symlink_to(tmp_path / "results")
    for _ in range(2):
        holey_dist.load(tmp_path / "links")
    assert len(checked) == 4


def test_other_settings_other_code_and_a_damaged_table_are_not_served(checked, tmp_path, monkeypatch):
    results = tmp_path / "results"
    table = holey_dist.load(results)
    (kept,) = (tmp_path / "cache" / "holey").iterdir()
    kept.write_bytes(kept.read_bytes().replace(b"solved", b"unsure"))
    assert holey_dist.load(results).equals(table) and len(checked) == 4
    monkeypatch.setattr(remembered, "fingerprint", lambda: "another")
    assert holey_dist.load(results).equals(table) and len(checked) == 6
    holey_dist.load(results, without=["dfs"])
    assert len(checked) == 7  # the "no" is set aside, and the tiling is checked again


def test_load_works_where_no_table_can_be_kept(checked, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place")
    assert holey_dist.load(tmp_path / "results")["status"].to_pylist() == ["solved"]
