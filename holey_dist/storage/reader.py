"""The one reader of paths. It checks every certificate, and goes on past damage, so as to name all of it."""

import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from math import inf

from pyarrow.fs import FileType

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import from_json
from holey_dist.errors import BadInput, Failure, TooLarge
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.storage.fact_table import from_table, holds_facts
from holey_dist.storage.ledger.manifest import NEWEST, Manifest
from holey_dist.storage.ledger.snapshot import is_run_folder, read_snapshot
from holey_dist.storage.listing import CERTIFICATES, FACTS, LISTING, Listing
from holey_dist.storage.parquet import from_parquet
from holey_dist.storage.reading import Home, Reading
from holey_dist.storage.store import Store
from holey_dist.text import MAX_JSON_BYTES, decode, parse_json

MAX_DEPTH = 16  # also ends a loop of symbolic links


class Reader:
    def __init__(self, thorough: bool = False, certifying: bool = False, only: Collection[Piece] | None = None) -> None:
        """`thorough` checks a run's open work too. `certifying` is for a caller that writes missing refutations."""
        self._thorough, self._certifying, self._only = thorough, certifying, only
        self._found = Reading()
        self._excused: set[Piece] = set()  # those whose impossibility is openly held to rest on a search
        self._origin: dict[Fact, str] = {}

    def read(self, paths: Iterable[str]) -> Reading:
        """Each path is a certificate, a table of facts, a run folder, a folder of those, or `-` for standard input."""
        for path in paths:
            self._path(path)
        for fact, where in self._origin.items():
            if fact.piece not in self._found.knowledge_of:
                self._found.knowledge_of[fact.piece] = Knowledge(fact.piece)
            with self._noting(where):
                self._found.knowledge_of[fact.piece].add(fact)
        for piece in () if self._certifying else self._found.uncertified:
            if piece not in self._excused and (bare := self._found.knowledge_of[piece].refutation):
                cause = f"{piece} is called impossible, but has no certificate; `holey publish` tries to write one"
                self._found.problems.append(Failure(f"{self._origin[bare]}: {cause}"))
        return self._found

    @contextmanager
    def _noting(self, where: str) -> Iterator[None]:
        try:
            yield
        except TooLarge:  # that is bad input, and not a certificate that fails
            raise
        except (BadInput, Failure) as error:
            self._found.problems.append(error if where in str(error) else type(error)(f"{where}: {error}"))

    def _path(self, path: str) -> None:
        before = len(self._found.homes), len(self._found.problems)
        if path == "-":
            store = Store.of(".")
            self._keep(Home("file", store), self._file(sys.stdin.buffer.read(MAX_JSON_BYTES + 1), "standard input"))
        elif (kind := (store := Store.of(path)).kind()) == FileType.NotFound:
            raise BadInput(f"{store.label} does not exist")
        elif kind == FileType.File:
            self._keep(Home("file", store), self._stored(*Store.of_file(path)))
        else:
            self._folder(store, 0)
        if before == (len(self._found.homes), len(self._found.problems)):
            name = "standard input" if path == "-" else store.label
            raise BadInput(f"{name} is not a run folder, a table of facts or a certificate, and holds none")

    def _keep(self, home: Home, facts: list[Fact] | None) -> None:
        if facts is not None:
            home.facts += facts
            self._found.homes.append(home)

    def _name(self, pieces: dict[Piece, str | None], title: str | None) -> None:
        self._found.pieces |= {piece: self._found.pieces.get(piece) or label for piece, label in pieces.items()}
        self._found.titles += [title] if title else []

    def _folder(self, folder: Store, depth: int) -> None:
        with self._noting(folder.label):
            entries = folder.entries()
            if is_run_folder(entries):
                self._run(folder)
                return
            if LISTING in entries:
                self.add_published(folder)
            for name, info in sorted(entries.items()):
                if name.startswith(".") or (LISTING in entries and name in (LISTING, FACTS, CERTIFICATES)):
                    continue
                if info.type == FileType.Directory and depth < MAX_DEPTH:
                    self._folder(folder.within(name), depth + 1)
                elif name.lower().endswith((".parquet", ".json")):
                    expected = folder.root.endswith("/" + CERTIFICATES)
                    self._keep(Home("file", folder.within(name)), self._stored(folder, name, expected))

    def _run(self, folder: Store) -> None:
        newest = Manifest.read(folder, NEWEST).checkpoint if self._thorough else 0
        snapshot = read_snapshot(folder, audit=inf if self._thorough else 0)
        if snapshot.manifest.checkpoint < newest:
            self._found.problems.append(Failure(f"{folder.label}: its newest checkpoint is damaged"))
        self._name(snapshot.pieces, snapshot.manifest.summary.get("title"))
        self.add_run(folder, snapshot.facts)

    def add_run(self, folder: Store, facts: list[Fact]) -> "Reader":
        """Take in the facts of a run folder that is open already."""
        self._excused.update(fact.piece for fact in facts)  # the run may not have come to their certificates yet
        self._keep(Home("run", folder), self._sound(facts, folder.label))
        return self

    def add_published(self, folder: Store, mending: bool = False) -> "Reader":
        """Check a published folder against its own listing. One who is `mending` it gets what files it still has."""
        listing, certificates = Listing.read(folder) or Listing(None, {}), folder.within(CERTIFICATES)
        self._name({piece: claim.label for piece, claim in listing.claims.items()}, listing.title)
        home = Home("published", folder)
        self._keep(home, [] if mending and FACTS not in folder.entries() else self._stored(folder, FACTS) or [])
        listed = {name: piece for piece, claim in listing.claims.items() for name in claim.files}
        present = {name for name in certificates.entries() if name.lower().endswith(".json")}
        for name in sorted(present & listed.keys() if mending else present | listed.keys()):
            for fact in self._stored(certificates, name) or ():
                home.facts.append(fact)
                if listed.get(name, fact.piece) != fact.piece:
                    cause = f"{certificates.show(name)} is about {fact.piece}, not {listed[name]}"
                    self._found.problems.append(Failure(cause))
        if not mending:
            self._compare(listing, home)
        return self

    def _compare(self, listing: Listing, home: Home) -> None:
        settling: dict[Piece, list[Fact]] = {}
        for fact in home.facts:
            if fact.copies or fact.refutes:
                settling.setdefault(fact.piece, []).append(fact)
        for piece, claim in listing.claims.items():
            if claim.status != "unknown" and (self._only is None or piece in self._only):
                with self._noting(home.store.label):
                    knowledge = Knowledge(piece, settling.get(piece, ()))
                    if (knowledge.status, knowledge.certified) != claim[:2]:
                        raise Failure(f"{piece} is published as {claim.status}, but no certificate there shows it")
            if claim.status == "impossible" and not claim.certified:
                self._excused.add(piece)

    def _stored(self, folder: Store, name: str, expected: bool = True) -> list[Fact] | None:
        with self._noting(folder.show(name)):
            data = folder.read(name, MAX_JSON_BYTES + 1)  # no more than shows that it is too large
            if data and len(data) > MAX_JSON_BYTES and data.startswith(b"PAR1"):
                data = folder.read(name)
            if data is None:
                raise Failure(f"{folder.show(name)} is missing")
            return self._file(data, folder.show(name), expected)
        return None

    def _file(self, data: bytes, where: str, expected: bool = True) -> list[Fact] | None:
        """The sound facts in a file. None if it is unreadable, or of another kind."""
        with self._noting(where):
            if data.startswith(b"PAR1") or where.lower().endswith(".parquet"):
                table = from_parquet(data, where)
                if expected or holds_facts(table):
                    return self._sound(from_table(table, where), where)
            else:
                text = decode(data, where, MAX_JSON_BYTES)
                lines = text.strip().split("\n")
                if expected and len(lines) > 1 and all(line[:1] + line[-1:] == "{}" for line in lines):  # of `--each`
                    return self._sound([from_json(parse_json(line, where)) for line in lines], where)
                record = parse_json(text, where)
                if expected or (isinstance(record, dict) and not {"piece", "copies", "answer"}.isdisjoint(record)):
                    return self._sound([from_json(record)], where)
            self._found.skipped.append(where)
        return None

    def _sound(self, facts: list[Fact], where: str) -> list[Fact]:
        for fact in facts:
            if fact not in self._found.basis and (self._only is None or fact.piece in self._only):
                with self._noting(f"{where}: {fact.piece}, {fact.question.brief} does not hold"):
                    self._found.basis[fact] = check_fact(fact)
                    self._origin[fact] = where
        return [fact for fact in facts if fact in self._found.basis]


def load(*paths: str) -> Reading:
    """All that the paths hold. Raises if anything there does not."""
    return Reader().read(paths).sound()
