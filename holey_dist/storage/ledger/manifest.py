"""The manifest: which files make up a checkpoint, and their checksums."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from holey_dist.storage.ledger.layout import DATA_FILE
from holey_dist.storage.parquet import FORMAT, Damaged, check_format
from holey_dist.storage.store import Store


class Entry(NamedTuple):
    size: int
    sha256: str
    rows: int
    weight: int  # bytes in memory


@dataclass(frozen=True)
class Manifest:
    checkpoint: int = 0
    time: float = 0.0  # when it was written, in seconds since 1970
    summary: dict[str, Any] = field(default_factory=dict)  # the job's name, title and questions, and the time spent
    files: dict[str, Entry] = field(default_factory=dict)

    def holding(self, folder: str) -> list[str]:
        """The checkpoint's files in one of the data folders, the oldest first."""
        return sorted(name for name in self.files if name.startswith(f"{folder}/"))

    def to_bytes(self) -> bytes:
        body = {"format": FORMAT, **vars(self)}
        return json.dumps({**body, "sha256": _digest(body)}).encode() + b"\n"

    @staticmethod
    def read(store: Store, name: str) -> "Manifest":
        """Read a manifest. It is reported as `Damaged` only if two reads in a row give the same bad bytes.

        S3 gives an object's size and its bytes in two requests. If a writer replaces the object in between, a sound
        manifest seems to be cut short.
        """
        data = store.read(name)
        while True:
            try:
                return Manifest._parse(store, name, data)
            except Damaged:
                read_again = store.read(name)
                if read_again == data:
                    raise
                data = read_again

    @staticmethod
    def _parse(store: Store, name: str, data: bytes | None) -> "Manifest":
        if data is None:
            raise Damaged(f"{store.show(name)} is missing")
        try:
            body = json.loads(data)
            check_format(body.get("format"), store.show(name))
            if body.pop("sha256") == _digest(body) and all(map(DATA_FILE.fullmatch, body["files"])):
                files = {file: Entry(*entry) for file, entry in body["files"].items()}
                return Manifest(body["checkpoint"], body["time"], body["summary"], files)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            pass
        raise Damaged(f"{store.show(name)} is damaged")


def read_checked(store: Store, path: str, entry: Entry | None) -> bytes:
    """The bytes of a data file. Raises `Damaged` if it is missing, or differs from its entry in a manifest."""
    data = store.read(path)
    check_size(store, path, None if data is None else len(data), entry)
    assert data is not None
    if entry and hashlib.sha256(data).hexdigest() != entry.sha256:
        raise Damaged(f"{store.show(path)} is damaged: its checksum differs from the manifest's")
    return data


def check_size(store: Store, path: str, size: int | None, entry: Entry | None) -> None:
    """Raise `Damaged` if the file is missing (its size is None), or is shorter than its entry says."""
    if size is None:
        raise Damaged(f"{store.show(path)} is missing")
    if entry and size < entry.size:
        raise Damaged(f"{store.show(path)} is truncated: {size} of {entry.size} bytes")


def _digest(body: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
