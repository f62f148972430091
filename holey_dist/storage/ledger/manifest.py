"""The manifest: which files make up a checkpoint, and their checksums."""

import hashlib
import json
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from holey_dist.storage.parquet import FORMAT, Damaged, check_format
from holey_dist.storage.store import Store

NEWEST = "manifest.json"
PREVIOUS = "manifest.previous.json"
# Merged files of facts that only the previous checkpoint needs move here, so `facts/` holds each fact once.
RETIRED = "previous/"
DATA_FOLDERS = ("facts", "frontier", "inquiries", "pieces", "states")
DATA_FILE = re.compile(f"({'|'.join(DATA_FOLDERS)})" + r"/[0-9]{9,}-[0-9a-f]{8}\.parquet")


class Entry(NamedTuple):
    size: int
    sha256: str
    rows: int
    weight: int  # bytes in memory


@dataclass(frozen=True)
class Manifest:
    checkpoint: int = 0
    time: float = 0.0  # since 1970
    summary: dict[str, Any] = field(default_factory=dict)  # the job's name, title and questions; time spent
    files: dict[str, Entry] = field(default_factory=dict)

    def holding(self, what: str) -> list[str]:
        return sorted(name for name in self.files if name.startswith(what + "/"))

    def to_bytes(self) -> bytes:
        body = {"format": FORMAT, **vars(self)}
        return json.dumps({**body, "sha256": _digest(body)}).encode() + b"\n"

    @staticmethod
    def read(store: Store, name: str) -> "Manifest":
        """S3 gives an object's size and its bytes in two requests, so a read that a writer has crossed is cut short."""
        data = store.read(name)
        while True:
            try:
                return Manifest._parse(store, name, data)
            except Damaged:
                data, before = store.read(name), data
                if data == before:
                    raise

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


def read_checked(store: Store, name: str, entry: Entry) -> bytes:
    """A data file, exactly as it was written."""
    data = store.read(name)
    if data is None and name.startswith("facts/"):
        data = store.read(RETIRED + name)
    if data is None:
        raise Damaged(f"{store.show(name)} is missing")
    if len(data) < entry.size:
        raise Damaged(f"{store.show(name)} is truncated: {len(data)} of {entry.size} bytes")
    if hashlib.sha256(data).hexdigest() != entry.sha256:
        raise Damaged(f"{store.show(name)} is damaged: its checksum differs from the manifest's")
    return data


def _digest(body: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
