"""The quirks of Arrow's clients for GCS and Azure are tested against mocks on this machine."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import product

import pytest
from pyarrow import fs

from holey_dist.storage import store as stores
from holey_dist.storage.store import Store, Unreachable


@pytest.fixture
def failing_gcs():
    """The URI of a mock server that fails five requests, and then answers that there is no such object.

    Five failures are enough to outlast 15 s of retries.
    """
    statuses = iter([503] * 5)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(next(statuses, 404))
            self.send_header("Content-Length", "0")
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"gs://anonymous@bucket/run?endpoint_override=127.0.0.1:{server.server_port}&scheme=http"
        server.shutdown()


def test_a_failing_gcs_gives_control_back(failing_gcs, monkeypatch):
    monkeypatch.setattr(stores, "GCS_RETRY_SECONDS", 1)
    with pytest.raises(Unreachable, match="cannot read gs://bucket/run/manifest.json"):
        Store.of(failing_gcs).read("manifest.json")


def test_a_users_own_retry_limit_for_gcs_stays(failing_gcs):
    filesystem = Store.of(f"{failing_gcs}&retry_limit_seconds=77").filesystem
    assert filesystem == fs.FileSystem.from_uri(f"{failing_gcs}&retry_limit_seconds=77")[0]
    assert filesystem != Store.of(failing_gcs).filesystem


class Blobs(fs.SubTreeFileSystem):
    """A folder in which, as on Azure, opening a file to write empties it. One upload may fail after that step."""

    type_name = "abfs"
    uploads_before_failure = -1

    def open_output_stream(self, path, compression):
        stream = super().open_output_stream(path, compression)
        self.uploads_before_failure -= 1
        if self.uploads_before_failure == -1:
            stream.close()
            raise OSError("the connection was lost")
        return stream


@pytest.mark.parametrize("failures", list(product(range(4), repeat=2)))
def test_interrupted_writes_to_azure_leave_a_whole_version(tmp_path, failures):
    store = Store(Blobs(str(tmp_path), fs.LocalFileSystem()), "site", "site")
    store.write("facts.parquet", b"first")
    for uploads, data in zip(failures, (b"second", b"third"), strict=True):
        before = store.read("facts.parquet")
        store.filesystem.uploads_before_failure = uploads
        try:
            store.write("facts.parquet", data)
            assert store.read("facts.parquet") == data
        except Unreachable:
            assert store.read("facts.parquet") in (before, data)
    store.filesystem.uploads_before_failure = -1
    store.write("facts.parquet", b"last")
    assert (tmp_path / "site" / "facts.parquet").read_bytes() == b"last"
    store.delete("facts.parquet")
    assert not store.entries()
