"""Check every fact under some paths. Unlike loading, this goes on past damage, so as to name all of it."""

import json
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import inf

from pyarrow.fs import FileType

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import from_json
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.storage.fact_table import from_table, holds_facts
from holey_dist.storage.ledger.manifest import NEWEST, Manifest
from holey_dist.storage.ledger.snapshot import is_run_folder, read_snapshot
from holey_dist.storage.listing import CERTIFICATES, FACTS, LISTING, Listing
from holey_dist.storage.parquet import from_parquet
from holey_dist.storage.store import Store
from holey_dist.text import MAX_JSON_BYTES, MAX_JSON_VALUES, decode

MAX_DEPTH = 16  # also ends a loop of symbolic links


class _TooLarge(BadInput):
    """A file is past a limit. That is bad input, and not a certificate that fails."""


@dataclass
class Home:
    """Where some facts are kept: a `run` folder, a `published` folder, or a loose `file`."""

    kind: str
    store: Store
    facts: list[Fact] = field(default_factory=list)


@dataclass
class Audit:
    """What holds, and what does not."""

    basis: dict[Fact, str] = field(default_factory=dict)  # each sound fact, and what `check_fact` says it rests on
    knowledge_of: dict[Piece, Knowledge] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # sound files that hold no facts, such as reports
    homes: list[Home] = field(default_factory=list)

    @property
    def facts(self) -> list[Fact]:
        return list(self.basis)

    @property
    def checked(self) -> Counter[str]:
        return Counter(self.basis.values())


def verify(*paths: str | os.PathLike[str]) -> int:
    """Check all that the paths hold, and return the number of facts. Raises `Failure` if anything does not hold."""
    found = audit(os.fspath(path) for path in paths)
    if found.problems:
        raise Failure("\n".join(found.problems))
    return len(found.basis)


def audit(paths: Iterable[str]) -> Audit:
    """Each path is a certificate, a table of facts, a run folder, a folder of those, or `-` for standard input."""
    auditor = _Auditor()
    for path in paths:
        auditor.path(path)
    return auditor.finish()


class _Auditor:
    def __init__(self) -> None:
        self.found = Audit()
        self.excused: set[Piece] = set()  # those whose impossibility is openly held to rest on a search
        self.origin: dict[Fact, str] = {}

    @contextmanager
    def noting(self, where: str) -> Iterator[None]:
        try:
            yield
        except _TooLarge:
            raise
        except (BadInput, Failure) as error:
            self.found.problems.append(str(error) if where in str(error) else f"{where}: {error}")

    def path(self, path: str) -> None:
        before = len(self.found.homes), len(self.found.problems)
        if path == "-":
            store = Store.of(".")
            self.keep(Home("file", store), self.file(sys.stdin.buffer.read(MAX_JSON_BYTES + 1), "standard input"))
        elif (kind := (store := Store.of(path)).kind()) == FileType.NotFound:
            raise BadInput(f"{store.label} does not exist")
        elif kind == FileType.File:
            folder, name = Store.of_file(path)
            self.keep(Home("file", store), self.stored(folder, name, expected=True))
        else:
            self.folder(store, 0)
        if before == (len(self.found.homes), len(self.found.problems)):
            name = "standard input" if path == "-" else store.label
            raise BadInput(f"{name} is not a run folder, a table of facts or a certificate, and holds none")

    def keep(self, home: Home, facts: list[Fact] | None) -> None:
        if facts is not None:
            home.facts += facts
            self.found.homes.append(home)

    def folder(self, folder: Store, depth: int) -> None:
        with self.noting(folder.label):
            entries = folder.entries()
            if is_run_folder(entries):
                self.run(folder)
                return
            covered = self.published(folder) if LISTING in entries else set()
            for name, info in sorted(entries.items()):
                if name.startswith(".") or name in covered:
                    continue
                if info.type == FileType.Directory and depth < MAX_DEPTH:
                    self.folder(folder.within(name), depth + 1)
                elif name.lower().endswith((".parquet", ".json")):
                    expected = folder.root.endswith("/" + CERTIFICATES)
                    self.keep(Home("file", folder.within(name)), self.stored(folder, name, expected))

    def run(self, folder: Store) -> None:
        newest = Manifest.read(folder, NEWEST).checkpoint
        snapshot = read_snapshot(folder, audit=inf)
        if snapshot.manifest.checkpoint < newest:
            self.found.problems.append(f"{folder.label}: its newest checkpoint is damaged")
        self.excused.update(fact.piece for fact in snapshot.facts)  # the run may not have come to them yet
        self.keep(Home("run", folder), self.sound(snapshot.facts, folder.label))

    def published(self, folder: Store) -> set[str]:
        """Check a published folder against its own list of claims. Returns the names that this covers."""
        listing, certificates = Listing.read(folder), folder.within(CERTIFICATES)
        claims = listing.claims if listing else {}
        home = Home("published", folder)
        self.keep(home, self.stored(folder, FACTS, expected=True) or [])
        listed = {name: piece for piece, claim in claims.items() for name in claim.files}
        held: dict[Piece, list[Fact]] = {}
        for name in sorted(listed.keys() | {name for name in certificates.entries() if name.lower().endswith(".json")}):
            for fact in self.stored(certificates, name, expected=True) or ():
                home.facts.append(fact)
                if listed.get(name, fact.piece) != fact.piece:
                    self.found.problems.append(f"{certificates.show(name)} is about {fact.piece}, not {listed[name]}")
        for fact in home.facts:
            held.setdefault(fact.piece, []).append(fact)
        for piece, claim in claims.items():
            knowledge = Knowledge(piece)
            with self.noting(folder.label):
                for fact in held.get(piece, ()):
                    knowledge.add(fact)
                if claim.status != "unknown" and (knowledge.status, knowledge.certified) != claim[:2]:
                    raise Failure(f"{piece} is published as {claim.status}, but no certificate there shows it")
            if claim.status == "impossible" and not claim.certified:
                self.excused.add(piece)
        return {LISTING, FACTS, CERTIFICATES}

    def stored(self, folder: Store, name: str, expected: bool) -> list[Fact] | None:
        with self.noting(folder.show(name)):
            return self.file(_read(folder, name), folder.show(name), expected)
        return None

    def file(self, data: bytes, where: str, expected: bool = True) -> list[Fact] | None:
        """The sound facts in a file. None if it is unreadable, or of another kind."""
        with self.noting(where):
            if data.startswith(b"PAR1") or where.lower().endswith(".parquet"):
                table = from_parquet(data, where)
                if expected or holds_facts(table):
                    return self.sound(from_table(table, where), where)
            else:
                record = parsed(data, where)
                if expected or (isinstance(record, dict) and not {"piece", "copies", "answer"}.isdisjoint(record)):
                    return self.sound([from_json(record)], where)
            self.found.skipped.append(where)
        return None

    def sound(self, facts: list[Fact], where: str) -> list[Fact]:
        for fact in facts:
            if fact not in self.found.basis:
                with self.noting(f"{where}: {fact.piece}, {fact.question}"):
                    self.found.basis[fact] = check_fact(fact)
                    self.origin[fact] = where
        return [fact for fact in facts if fact in self.found.basis]

    def finish(self) -> Audit:
        for fact, where in self.origin.items():
            if fact.piece not in self.found.knowledge_of:
                self.found.knowledge_of[fact.piece] = Knowledge(fact.piece)
            with self.noting(where):
                self.found.knowledge_of[fact.piece].add(fact)
        for piece, knowledge in self.found.knowledge_of.items():
            if knowledge.refutation and not knowledge.certified and piece not in self.excused:
                where = self.origin[knowledge.refutation]
                self.found.problems.append(f"{where}: {piece} is called impossible, but has no certificate")
        return self.found


def parsed(data: bytes, where: str) -> object:
    """JSON of bounded size. Text that is no JSON is damage, and so a `Failure`."""
    if len(data) > MAX_JSON_BYTES:
        raise _TooLarge(f"{where} is too large: the limit is {MAX_JSON_BYTES >> 20} MiB")
    if sum(map(data.count, b",[{")) > MAX_JSON_VALUES:
        raise _TooLarge(f"{where} holds too many values: the limit is {MAX_JSON_VALUES:,}")
    try:
        return json.loads(decode(data, where, MAX_JSON_BYTES))
    except (ValueError, RecursionError) as error:
        raise Failure(f"{where} is not valid JSON: {error}") from None


def _read(folder: Store, name: str) -> bytes:
    """All of a table of facts; of anything else, no more than shows that it is too large."""
    try:
        with folder.filesystem.open_input_file(folder.path(name)) as file:
            table = file.read_at(4, 0) == b"PAR1"
            return file.read_at(file.size() if table else min(file.size(), MAX_JSON_BYTES + 1), 0)
    except FileNotFoundError:
        raise Failure(f"{folder.show(name)} is missing") from None
    except OSError as error:
        raise Failure(f"cannot read {folder.show(name)}: {error}") from None
