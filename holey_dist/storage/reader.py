"""Reads and checks the facts under any paths that a user gives. A folder stands for everything under it.

The reader goes on past a damaged file, so that it can name all the damage at once.
"""

import os
import sys
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from math import inf
from typing import Any

from pyarrow.fs import FileInfo, FileType

from holey_dist.bounds.effort import Efforts, efforts_in, merged_efforts
from holey_dist.bounds.knowledge import knowledge_of, report_order
from holey_dist.bounds.sieve import refuse_sieved_tilers, sieves_in
from holey_dist.certificates.check import check_fact
from holey_dist.collector import rare_collections
from holey_dist.errors import BadInput, Failure, TooLarge
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.questions.asked import Asked, merged
from holey_dist.questions.distrust import Distrust
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import AREA
from holey_dist.storage.contents import (
    ENDINGS,
    PACKED,
    PARQUET,
    ZIP,
    Contents,
    contents,
    members,
    of_records,
    read_if_result,
    resembles_result,
)
from holey_dist.storage.ledger.layout import DAMAGED, RETIRED, belongs_to_run, holds_run
from holey_dist.storage.ledger.snapshot import read_snapshot
from holey_dist.storage.listing import ARCHIVE, CERTIFICATES, FACTS, LISTING, Listing, holds_our_archive
from holey_dist.storage.reading import Home, Reading
from holey_dist.storage.shards import from_records
from holey_dist.storage.store import PARTIAL, Store
from holey_dist.storage.upgrade import formats as upgrade
from holey_dist.text import MAX_JSON_BYTES


class Reader:
    def __init__(
        self,
        thorough: bool = False,
        certifying: bool = False,
        only: Container[Piece] | None = None,
        without: Iterable[str] = (),
        for_report: bool = False,
    ) -> None:
        """Set up a reader.

        - `thorough` also checks the open work of run folders, and counts a compressed file that is not read as a
          problem.
        - `certifying` is for a caller that writes missing certificates itself, so their absence is no problem.
        - `only` keeps just the facts about these pieces. The certificates that a published folder lists for other
          pieces are not even parsed.
        - `without` names the methods whose facts are set aside.
        - `for_report` adds the facts up in `report_order`, so that a report need not add them up again.
        """
        self._thorough = thorough
        self._certifying = certifying
        self._only = only
        self._found = Reading(distrust=Distrust(without), in_report_order=for_report)
        # The facts of run folders and published folders. These may say "no" without having a certificate yet.
        self._excused: list[Fact] = []
        self._bases: dict[tuple[object, ...], str] = {}  # the result of `check_fact` for each proof that has passed
        self._seen: set[str] = set()  # the files that have been read, and the folders that have been entered
        self._unwanted: set[str] = set()  # the certificates in archives that are listed for pieces outside `only`
        self._runs: list[str] = []
        self._asked: list[Asked] = []

    @rare_collections()
    def read(self, paths: Iterable[str]) -> Reading:
        """Each path is a certificate, a table of facts, a run folder, a folder of those, or `-` for standard input."""
        found = self._found
        for path in paths:
            self._path(path)
        found.asked = {piece: asked for piece, asked in merged(*self._asked).items() if self._wants(piece)}
        found.pieces = {piece: label for piece, label in found.pieces.items() if self._wants(piece)}
        facts_about: dict[Piece, list[Fact]] = defaultdict(list)
        for fact in found.basis:
            facts_about[fact.piece].append(fact)
        for piece, facts in facts_about.items():
            knowledge = found.knowledge(piece)
            for fact in sorted(facts, key=report_order) if found.in_report_order else facts:
                try:
                    knowledge.add(fact)
                except (BadInput, Failure) as error:
                    self._note(error, fact.source)
        try:
            refuse_sieved_tilers(found.knowledge_of)
        except Failure as error:
            found.problems.append(error)
        uncertified = [] if self._certifying else [one for one in found.knowledge_of.values() if one.unproved]
        excused = set(self._excused if uncertified else ())
        for knowledge in uncertified:
            # An impossibility needs a certificate. The exception is the question about a set's area, since no
            # certificate can show that each rectangle of that area has been searched.
            bare = (one for one in knowledge.unproved if one not in excused and one.question.kind is not AREA)
            for fact in islice(bare, 1):
                cause = f"{fact.piece} is called impossible, but has no certificate; `holey publish` tries to write one"
                found.problems.append(Failure(f"{fact.source}: {cause}"))
        if self._thorough:
            found.problems += [
                Failure(f"{name} may hold results, and was not checked: unpack it") for name in found.unread
            ]
        return found

    def _wants(self, piece: Piece) -> bool:
        return self._only is None or piece in self._only

    @contextmanager
    def _noting(self, where: str) -> Iterator[None]:
        """Record an error as a problem of the reading, with the place where it arose, and go on."""
        try:
            yield
        except (BadInput, Failure) as error:
            self._note(error, where)

    def _note(self, error: BadInput | Failure, where: str) -> None:
        if isinstance(error, TooLarge):  # this is bad input, and not a certificate that fails
            raise error
        self._found.problems.append(error if where in str(error) else type(error)(f"{where}: {error}"))

    def _path(self, path: str) -> None:
        found = self._found
        before = len(found.homes), len(found.problems)
        # Read each path afresh. A file that the user names must hold facts, even if it was skipped as part of a folder.
        self._seen.clear()
        if path == "-":
            self._file(Home("file", Store.of(".")), sys.stdin.buffer.read(MAX_JSON_BYTES + 1), "standard input")
        else:
            store = Store.of(path)
            kind = store.kind()
            if kind == FileType.NotFound:
                raise BadInput(f"{store.label} does not exist")
            if kind == FileType.File:
                self._stored(Home("file", store), *Store.of_file(path))
            else:
                self.add_folder(store)
        if before == (len(found.homes), len(found.problems)):
            name = "standard input" if path == "-" else store.label
            raise BadInput(f"{name} is not a run folder, a table of facts or a certificate, and holds none")

    def add_folder(self, folder: Store, strict: bool = True) -> "Reader":
        """Read everything under a folder.

        `strict` is False below a hidden name. A file then counts only if its content resembles a result.
        """
        identity = os.path.realpath(folder.root) if folder.on_disk else folder.root  # links may form a loop
        if identity in self._seen:
            return self
        self._seen.add(identity)
        with self._noting(folder.label):
            entries = folder.entries()
            if not self._is_part_of_run(folder) and holds_run(folder, entries) and (strict or "pieces" in entries):
                self._runs.append(folder.path(""))
                with self._noting(folder.label):
                    self._run(folder)
            if LISTING in entries and folder.path(LISTING) not in self._seen:
                with self._noting(folder.label):
                    self.add_published(folder)
            for name, info in sorted(entries.items()):
                with self._noting(folder.show(name)):
                    self._entry(folder, name, info, strict and not name.startswith("."))
        return self

    def _is_part_of_run(self, folder: Store) -> bool:
        """Whether a run that has been read keeps old or damaged files of facts in this folder.

        Such a folder has its own `facts/`, so it would pass for a run folder that has lost its manifests.
        """
        return any(folder.path("") in (run + RETIRED, run + DAMAGED) for run in self._runs)

    def _entry(self, folder: Store, name: str, info: FileInfo, strict: bool) -> None:
        path = folder.path(name)
        named = name.lower().endswith(ENDINGS)
        if info.type == FileType.Directory:
            self.add_folder(folder.within(name), strict)
        elif (
            path in self._seen
            or name.endswith(PARTIAL)
            or any(belongs_to_run(path.removeprefix(run)) for run in self._runs)
        ):
            return
        elif strict and PACKED.search(name):
            self._found.unread.append(folder.show(name))
        elif strict and (named or name.lower().endswith(".zip")) and info.type != FileType.Unknown:
            self._stored(Home("file", folder.within(name)), folder, name, named and _among_certificates(folder))
        elif info.type == FileType.File and read_if_result(folder, name):
            self._stored(Home("file", folder.within(name)), folder, name, False)

    def _name(self, pieces: dict[Piece, str | None], title: str | None) -> None:
        """Record labels and a title.

        Of two labels the first in the alphabet is kept, whatever the order of the paths.
        """
        known = self._found.pieces
        for piece, label in pieces.items():
            labels = filter(None, (known.get(piece), label))
            known[piece] = min(labels, default=None)
        if title:
            self._found.titles.append(title)

    def _run(self, folder: Store) -> None:
        snapshot = read_snapshot(folder, audit=inf if self._thorough else 0)
        if self._thorough and not snapshot.whole:
            self._found.problems.append(Failure(f"{folder.label}: its newest checkpoint is damaged"))
        self._name(snapshot.pieces, snapshot.manifest.summary.get("title"))
        self._found.shards |= from_records(snapshot.manifest.summary.get("shards", ()))
        self.add_run(folder, snapshot.facts, snapshot.asked)
        self._add_efforts(efforts_in(snapshot.manifest.summary))

    def _add_efforts(self, efforts: Efforts) -> None:
        wanted = {piece: effort for piece, effort in efforts.items() if self._only is None or piece in self._only}
        self._found.efforts = merged_efforts(self._found.efforts, wanted)

    def add_run(self, folder: Store, facts: list[Fact], asked: Asked | None = None) -> "Reader":
        """Take in the facts of a run folder that is open already."""
        self._excused += facts  # the run may not have written their certificates yet
        return self.add(Home("run", folder), Contents(facts, asked or {}))

    def add_published(self, folder: Store, mending: bool = False) -> "Reader":
        """Read a published folder, and check it against its own listing.

        A caller that is `mending` the folder gets whatever files it still has, and missing files are no problem.
        """
        self._seen.add(folder.path(LISTING))
        listing = Listing.read(folder) or Listing(None, {})
        certificates = folder.within(CERTIFICATES)
        self._name({piece: claim.label for piece, claim in listing.claims.items()}, listing.title)
        self._found.shards |= listing.shards
        home = Home("published", folder)
        entries = folder.entries()
        self._add_efforts(listing.efforts)
        self.add(home, Contents([], {}))
        listed = [(piece, name) for piece, claim in listing.claims.items() for name in claim.files]
        for name in (name for piece, name in listed if not self._wants(piece)):
            self._seen.add(certificates.path(name))
            self._unwanted.add(f"{folder.show(ARCHIVE)}/{name}")
        archived = listing.archive or holds_our_archive(folder)
        for name in (FACTS, ARCHIVE) if archived else (FACTS,):
            if name in entries or not mending:
                self._stored(home, folder, name)
        sources = {fact.source: fact.piece for fact in home.facts}
        present = certificates.entries()
        for piece, name in listed:
            if not self._wants(piece):
                continue
            # `about` has the pieces that the certificate of this name is about, in the archive or as a loose file.
            in_archive = f"{folder.show(ARCHIVE)}/{name}"
            about = [sources[in_archive]] if in_archive in sources else []
            if name in present or not (about or mending):
                before = len(home.facts)
                self._stored(home, certificates, name)
                about += [fact.piece for fact in home.facts[before:]]
            if other := next((one for one in about if one != piece), None):
                self._found.problems.append(Failure(f"{certificates.show(name)} is about {other}, not {piece}"))
        home.asked = upgrade.asked(listing.asked, home.facts)
        self._asked.append(home.asked)
        self._excused += [fact for fact in home.facts if not fact.answer and fact.evidence is None]
        if not mending:
            self._compare(listing, home)
        return self

    def _compare(self, listing: Listing, home: Home) -> None:
        """Record a problem for each piece that is listed with a status which the folder's facts do not show."""
        shown: set[tuple[Piece, str]] = set()  # each piece with the status that one of its certificates shows
        for fact in home.facts:
            if fact.copies and fact.size:
                shown.add((fact.piece, "solved"))
            elif fact.evidence and fact.refutes:
                shown.add((fact.piece, "impossible"))
        for piece, claim in listing.claims.items():
            if self._wants(piece) and claim.status not in ("unknown", "sieved") and (piece, claim.status) not in shown:
                cause = f"{piece} is published as {claim.status}, but no certificate there shows it"
                self._note(Failure(cause), home.store.label)
        sieved = [piece for piece, claim in listing.claims.items() if claim.status == "sieved"]
        if sieved and self._only is None and not self._found.distrust:  # otherwise the sieves may have been left out
            sieves = sieves_in(knowledge_of(fact for fact in home.facts if isinstance(fact.piece, LargeClass)))
            for piece in sieved:
                if not (isinstance(piece, LargeClass) or any(sieve.refutes(piece) for sieve in sieves)):
                    cause = f"{piece} is published as sieved, but no sieve there refutes it"
                    self._note(Failure(cause), home.store.label)

    def _stored(self, home: Home, folder: Store, name: str, expected: bool = True) -> None:
        self._seen.add(folder.path(name))
        with self._noting(folder.show(name)):
            data = folder.read(name, MAX_JSON_BYTES + 1)  # one byte past the limit shows that a file is too large
            if data and len(data) > MAX_JSON_BYTES and data.startswith((PARQUET, ZIP)):
                data = folder.read(name)
            if data is None:
                raise Failure(f"{folder.show(name)} is missing")
            self._file(home, data, folder.show(name), expected)

    def _file(self, home: Home, data: bytes, where: str, expected: bool = True) -> None:
        with self._noting(where):
            if data.startswith(ZIP) or where.lower().endswith(".zip"):
                for name, member in members(data, where):
                    if f"{where}/{name}" in self._unwanted:
                        continue
                    hidden = name.rpartition("/")[2].startswith(".")
                    if PACKED.search(name) or name.lower().endswith(".zip"):
                        self._found.unread.append(f"{where}/{name}")
                    elif resembles_result(member) or (name.lower().endswith(ENDINGS) and not hidden):
                        self._file(home, member, f"{where}/{name}", home.kind == "published")
            elif held := contents(data, where, expected, with_asked=home.kind != "published"):
                self.add(home, held)
            else:
                self._found.skipped.append(where)

    def add_answer(self, record: dict[str, Any]) -> "Reader":
        """Take in the JSON record of an answer, as if it had been read from a file."""
        return self.add(Home("file", Store.of(".")), of_records([record], "the answer"))

    def add(self, home: Home, held: Contents) -> "Reader":
        """Check each fact, and keep those that hold."""
        found = self._found
        if not home.counted:
            home.counted = True
            found.homes.append(home)
        if held.asked:
            self._asked.append(held.asked)
        found.called_minimal.update(claim for claim in held.called_minimal if self._wants(claim.piece))
        wanted = held.facts if self._only is None else [fact for fact in held.facts if self._wants(fact.piece)]
        if found.distrust:
            found.set_aside.update(filter(found.distrust.touches, wanted))
            wanted = list(found.distrust.sift(wanted))
        for fact in wanted:
            try:
                if fact not in found.basis:
                    found.basis[fact] = self._check(fact)
            except (BadInput, Failure) as error:
                where = fact.source or home.store.label
                self._note(error, f"{where}: {fact.piece}, {fact.question.brief} does not hold")
            else:
                home.facts.append(fact)
        return self

    def _check(self, fact: Fact) -> str:
        """Call `check_fact`, but only once for a proof that several runs have written alike."""
        if fact.evidence is None:
            return check_fact(fact)
        statement = fact.piece, fact.question, fact.answer, fact.copies, fact.count, fact.evidence
        if statement not in self._bases:
            self._bases[statement] = check_fact(fact)
        return self._bases[statement]


def _among_certificates(folder: Store) -> bool:
    return folder.root.endswith("/" + CERTIFICATES)


def load(*paths: str, without: Iterable[str] = ()) -> Reading:
    """All the facts under the paths. Raises an error if any file there is damaged, or any fact fails its check."""
    return Reader(without=without, for_report=True).read(paths).sound()
