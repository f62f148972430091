"""Run folders and home folders that several hosts share, on file systems with fewer guarantees than a local disk."""

import errno
import fcntl
import io
import os
import subprocess
import sys

import pytest
from pyarrow import fs

from holey_dist.cli.main import main
from holey_dist.errors import Failure
from holey_dist.storage import lock
from holey_dist.storage.ledger import retries
from holey_dist.storage.ledger.layout import NEWEST
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.ledger.manifest import Manifest
from holey_dist.storage.store import Store


def refusing(number):
    def flock(*_):
        raise OSError(number, "refused")

    return flock


@pytest.mark.parametrize(
    "flock",
    [refusing(errno.ENOSYS), refusing(524), lambda *_: None],
    ids=["Lustre without flock", "Cray's DVS", "flock for each host"],
)
def test_one_writer_gets_in_whatever_flock_does(tmp_path, monkeypatch, capsys, flock):
    monkeypatch.setattr(fcntl, "flock", flock)
    monkeypatch.setattr(lock, "_LOCAL", set())
    monkeypatch.setattr(lock, "LEASE_SECONDS", 4.0)
    store = Store.of(str(tmp_path))
    with Ledger(store, 1 << 20) as first:
        with pytest.raises(Failure, match="in use"):
            Ledger(store, 1 << 20)
        first.commit()
        assert main(["status", str(tmp_path)]) == 0 and f"running (process {os.getpid()}" in capsys.readouterr().out
    with Ledger(store, 1 << 20) as second:
        second.commit()


def test_a_dead_hosts_lock_goes_with_its_lease(tmp_path, monkeypatch, capsys):
    """NFSv3 keeps the lock of a dead host until that host reboots."""
    monkeypatch.setattr(lock, "_LOCAL", set())
    monkeypatch.setattr(lock, "LEASE_SECONDS", 1.0)
    store = Store.of(str(tmp_path))
    dead = Ledger(store, 1 << 20)
    dead.commit()
    dead._lock._locks[0]._released.set()  # Stop renewing the lease, but keep holding the flock.
    for _ in range(2):
        with Ledger(store, 1 << 20) as requeued:
            requeued.commit()
        assert lock.writer(store) is None
    with pytest.raises(Failure, match="has passed"):
        dead.commit()
    dead.__exit__()


def test_a_file_server_sees_its_clients_lease(tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "LEASE_SECONDS", 4.0)
    client = lock.Lease(store := Store.of(str(tmp_path)), print)
    with pytest.raises(Failure, match="in use"):
        Ledger(store, 1 << 20)
    client.release()


def test_a_store_that_cannot_move_files(tmp_path):
    class Flat(fs.SubTreeFileSystem):
        def move(self, *_):
            raise NotImplementedError

    store = Store(Flat(str(tmp_path), fs.LocalFileSystem()), "run", "run")
    store.write("facts/a", b"data")
    store.move("facts/a", "previous/a")
    store.move("facts/absent", "previous/absent")
    assert [store.read(name) for name in ("facts/a", "previous/a", "previous/absent")] == [None, b"data", None]


class Objects(fs.SubTreeFileSystem):
    """A folder that behaves like S3 and GCS. Each of `hooks` runs once, between opening an object and reading it."""

    hooks: list = []
    down = 0  # the number of writes that are still to be refused

    def open_input_file(self, path):
        size = super().open_input_file(path).size()
        reading = io.BytesIO()
        reading.size = lambda: size
        reading.read = lambda _limit: (self.hooks and self.hooks.pop()(), self._whole(path)[:size])[1]
        return reading

    def _whole(self, path):
        return super().open_input_file(path).read()

    def open_output_stream(self, path, compression):
        if self.down:
            self.down -= 1
            raise OSError("503 Slow Down")
        return super().open_output_stream(path, compression)

    def move(self, source, target):
        try:
            super().move(source, target)
        except FileNotFoundError:
            raise OSError("The specified key does not exist") from None


@pytest.fixture
def bucket(tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "LEASE_SECONDS", 1.0)
    monkeypatch.setattr(retries, "PAUSE_SECONDS", 0.01)
    return Store(Objects(str(tmp_path), fs.LocalFileSystem()), "run", "run")


def test_a_manifest_that_grows_while_it_is_read_is_not_damaged(bucket):
    bucket.write(NEWEST, Manifest(1).to_bytes())
    bucket.filesystem.hooks = [lambda: bucket.write(NEWEST, Manifest(1000).to_bytes())]
    assert Manifest.read(bucket, NEWEST).checkpoint == 1000


def test_an_object_whose_generation_has_gone_is_read_again(bucket):
    def gone():
        raise ValueError("the generation does not exist")

    bucket.write("lease", b"mine")
    bucket.filesystem.hooks = [gone]
    assert bucket.read("lease") == b"mine"
    bucket.filesystem.hooks = [gone] * 9
    with pytest.raises(Failure, match="cannot read run/lease"):
        bucket.read("lease")


def test_moving_a_missing_object_does_nothing(bucket):
    bucket.move("facts/absent", "previous/absent")
    assert bucket.read("previous/absent") is None


def test_a_checkpoint_waits_for_the_store_until_the_run_must_stop(bucket, capsys):
    with Ledger(bucket, 1 << 20) as ledger:
        bucket.filesystem.down = 20
        ledger.commit()
        assert Manifest.read(bucket, NEWEST).checkpoint == 1 and "trying again" in capsys.readouterr().err
        bucket.filesystem.down, ledger.retries.must_stop = 1000, lambda: bucket.filesystem.down < 990
        with pytest.raises(Failure, match="503"):
            ledger.commit()


def test_a_checkpoint_that_has_waited_does_not_overwrite_a_new_writers(bucket):
    def taken():
        bucket.filesystem.down = 0
        bucket.write(lock.RUN_FILES.lease, b"another")

    with Ledger(bucket, 1 << 20) as ledger, pytest.raises(Failure, match="has passed"):
        ledger._lock._released.set()
        ledger._lock._thread.join()
        bucket.filesystem.down, ledger.retries.must_stop = 1, taken
        ledger.commit()
    assert Manifest.read(bucket, NEWEST).checkpoint == 0


def test_each_processor_has_its_own_entries_in_numbas_cache():
    code = "from holey_dist.engines.find.beam.kernel import advance; print(advance._cache._cache_file._index_name)"

    def index(**settings):
        return subprocess.check_output([sys.executable, "-c", code], env=os.environ | settings)

    assert index() == index() != index(NUMBA_CPU_NAME="generic")
