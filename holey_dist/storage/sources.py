"""Facts from wherever they are kept: run folders, tables of facts, certificates, and folders of those."""

from dataclasses import dataclass, field

from pyarrow.fs import FileType

from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.storage.fact_table import from_table, holds_facts
from holey_dist.storage.ledger.snapshot import is_run_folder, read_snapshot
from holey_dist.storage.parquet import from_parquet
from holey_dist.storage.store import Store
from holey_dist.text import MAX_JSON_BYTES, decode, parse_json

_MAX_DEPTH = 16  # also ends a loop of symbolic links


@dataclass
class Source:
    """What a path holds. Only run folders have pieces, labels and a title."""

    facts: list[Fact] = field(default_factory=list)
    pieces: list[Piece] = field(default_factory=list)  # those that the job named, with facts or without
    labels: dict[Piece, str] = field(default_factory=dict)
    title: str | None = None


def load_facts(path_or_uri: str) -> list[Fact]:
    return load_source(path_or_uri).facts


def load_source(path_or_uri: str) -> Source:
    store, source = Store.of(str(path_or_uri)), Source()
    kind = store.kind()
    if kind == FileType.NotFound:
        raise BadInput(f"{store.label} does not exist")
    if kind == FileType.File:
        found = _add_file(source, *Store.of_file(str(path_or_uri)))
    else:
        found = _add_folder(source, store, 0)
    if not found:
        raise BadInput(f"{store.label} is not a run folder, a table of facts or a certificate, and holds none")
    source.facts, source.pieces = list(dict.fromkeys(source.facts)), list(dict.fromkeys(source.pieces))
    return source


def _add_folder(source: Source, folder: Store, depth: int) -> bool:
    entries = folder.entries()
    if is_run_folder(entries):
        snapshot = read_snapshot(folder)
        source.facts += snapshot.facts
        source.pieces += snapshot.pieces
        source.labels.update({piece: label for piece, label in snapshot.pieces.items() if label})
        source.title = source.title or snapshot.manifest.summary.get("title")
        return True
    found = False
    for name, info in sorted(entries.items()):
        if name.startswith("."):
            continue
        if info.type == FileType.Directory and depth < _MAX_DEPTH:
            found |= _add_folder(source, folder.within(name), depth + 1)
        elif info.is_file and name.lower().endswith((".parquet", ".json")):
            found |= _add_file(source, folder, name)
    return found


def _add_file(source: Source, folder: Store, name: str) -> bool:
    """False for a sound file of another kind, such as a report. A damaged one is an error, wherever it lies."""
    data, shown = folder.read(name, MAX_JSON_BYTES + 1) or b"", folder.show(name)
    if data.startswith(b"PAR1") or name.lower().endswith(".parquet"):
        if len(data) > MAX_JSON_BYTES and data.startswith(b"PAR1"):
            data = folder.read(name) or b""
        table = from_parquet(data, shown)
        if holds_facts(table):
            source.facts += from_table(table, shown)
        return holds_facts(table)
    try:
        content = parse_json(decode(data, shown, MAX_JSON_BYTES), shown)
    except BadInput:
        if name.lower().endswith(".json"):
            raise
        return False
    if not isinstance(content, dict) or {"piece", "copies", "answer"}.isdisjoint(content):
        return False
    from holey_dist.certificates.check import check_fact
    from holey_dist.certificates.file import from_json

    try:
        fact = from_json(content)
        if fact.evidence or fact.copies:  # a report calls it a certificate, and a loose file may come from anywhere
            check_fact(fact)
        source.facts.append(fact)
    except (BadInput, Failure) as error:
        raise type(error)(f"{shown}: {error}") from None
    return True
