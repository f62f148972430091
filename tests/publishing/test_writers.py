"""Publications that overlap, or are interrupted, lose nothing."""

import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import pytest

import holey_dist
from holey_dist.cli.main import main
from holey_dist.errors import BadInput, Failure
from holey_dist.publishing import site
from holey_dist.publishing.claim import export
from holey_dist.publishing.publish import publish
from holey_dist.storage import lock
from holey_dist.storage.reader import load
from holey_dist.storage.store import Store
from tests.support.samples import fact, write_facts

TILINGS = {"11": "rect 1x2", "101": "rect 1x4", "11/10": "rect 2x3"}


@pytest.fixture
def sources(holey):
    """For each piece, the path of a table of facts that holds its tiling."""
    paths = {piece: f"source-{number}.parquet" for number, piece in enumerate(TILINGS)}
    for piece, path in paths.items():
        write_facts([fact(piece, TILINGS[piece])], Path(path))
    return paths


def solved_in(folder):
    return {one.piece.name for one in load(folder).facts if one.copies}


@pytest.mark.parametrize("shared_disk", [False, True])
def test_a_second_publication_waits_for_the_first(sources, monkeypatch, shared_disk):
    if shared_disk:
        monkeypatch.setattr(lock, "_LOCAL", set())
        monkeypatch.setattr(lock, "LEASE_SECONDS", 4.0)
    write, second, said = site.Site.write, [], []
    waiting_or_done = threading.Event()

    def say(message):
        said.append(message)
        if "waits for its turn" in message:
            waiting_or_done.set()

    def write_late(*arguments):
        """The second publication starts when the first has read the folder, and has not yet written to it."""
        monkeypatch.setattr(site.Site, "write", write)
        second.append(threads.submit(publish, load(sources["101"]), Store.of("site"), 0, say))
        second[0].add_done_callback(lambda _: waiting_or_done.set())
        waiting_or_done.wait()
        write(*arguments)

    monkeypatch.setattr(site.Site, "write", write_late)
    with ThreadPoolExecutor(1) as threads:
        publish(load(sources["11"]), Store.of("site"), 0, print)
        assert len(second[0].result()) == 2
    assert sum("in use by another command" in message for message in said) == 1
    assert solved_in("site") == {"11", "101"}
    assert not list(Path("site").glob(".*")), "a lock is left in the published folder"


@pytest.mark.parametrize("again", [list(TILINGS), ["11/10"]], ids=["the same command", "another command"])
def test_a_first_archive_that_is_interrupted_at_any_write_goes_on(sources, monkeypatch, again):
    monkeypatch.setattr(site, "HARDEST", 1)
    write = Store.write
    for allowed in count():
        folder, writes = f"site-{allowed}", count()

        def interrupted(*arguments, writes=writes, allowed=allowed):
            if next(writes) == allowed:
                raise Failure("the disk is full")
            write(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr(Store, "write", interrupted)
            if main(["publish", *sources.values(), "--out", folder, "--archive"]) == 0:
                break
        zipped = Path(folder, "certificates.zip").exists()
        assert main(["publish", *map(sources.get, again), "--out", folder, "--archive"]) == 0
        assert holey_dist.verify(folder)
        assert solved_in(folder) == set(TILINGS if zipped else again)
    assert allowed > 4


def test_an_export_waits_for_its_folder_and_then_finds_it_taken(sources):
    (knowledge,) = load(sources["11"]).knowledge_of.values()
    other = lock.acquire(Store.of("claim"), print, lock.OUTPUT_FILES)

    def finish_the_other(_message):
        Path("claim/claims.json").write_text("{}")
        other.release()

    with pytest.raises(BadInput, match="a new or an empty folder"):
        list(export(knowledge, "claim", finish_the_other))
    assert [path.name for path in Path("claim").iterdir()] == ["claims.json"]
