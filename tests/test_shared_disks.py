"""Folders and homes that several hosts share, on file systems that offer less than a disk does."""

import errno
import fcntl
import os
import subprocess
import sys

import pytest
from pyarrow import fs

from holey_dist.cli.main import main
from holey_dist.errors import Failure
from holey_dist.storage.ledger import lock
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store


def refuse(*_):
    raise OSError(errno.ENOSYS, "Function not implemented")


@pytest.mark.parametrize("flock", [refuse, lambda *_: None], ids=["no flock", "flock for each host"])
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


def test_each_processor_has_its_own_entries_in_numbas_cache():
    code = "from holey_dist.engines.beam.kernel import advance; print(advance._cache._cache_file._index_name)"

    def index(**settings):
        return subprocess.check_output([sys.executable, "-c", code], env=os.environ | settings)

    assert index() == index() != index(NUMBA_CPU_NAME="generic")
