"""The files of a published folder, written so that a crash at any point loses nothing."""

import hashlib
import io
import re
import zipfile
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count

from holey_dist.bounds.effort import Efforts
from holey_dist.bounds.knowledge import Knowledge, colourings
from holey_dist.certificates.file import certificate_text
from holey_dist.pieces.piece import Piece
from holey_dist.publishing.progress import Progress
from holey_dist.questions.fact import Fact
from holey_dist.report.entries import Entry
from holey_dist.report.page.page import page
from holey_dist.report.page.places import Files
from holey_dist.report.table import render
from holey_dist.storage.contents import members
from holey_dist.storage.fact_table import facts_file
from holey_dist.storage.listing import ARCHIVE, ARCHIVE_MARK, CERTIFICATES, FACTS, Listed, Listing
from holey_dist.storage.lock import Lock
from holey_dist.storage.shards import JobShard
from holey_dist.storage.store import Store
from holey_dist.storage.upgrade import formats as upgrade

WEB_PAGE = "index.html"
PAGES = {"table.md": "markdown", "table.csv": "csv", WEB_PAGE: "html"}  # the format of each page
SEAL = b"<!-- holey replaces this page only while it has this checksum: "
MAX_STEM = 100  # the longest name of a piece in a certificate's file name, well within any file system's limit
HARDEST = 25  # how many of the largest tilings, and of the longest proofs, a folder with an archive shows
# If a folder has an archive, a certificate above this size goes into it even if the tables list its piece. Nobody reads
# such a file by eye, and compression makes it several times smaller.
MAX_LOOSE_BYTES = 32 * 1024


def hardest(rows: Sequence[Entry]) -> list[Entry]:
    """The rows, with only the hardest pieces marked as shown.

    Those are the open pieces, and the pieces with the largest tilings or the longest proofs. If only a few pieces have
    labels, the user has singled those out, and they stay shown too.
    """

    def proof_length(row: Entry) -> int:
        return len(row.knowledge.refutation.evidence or "") if row.knowledge.refutation else 0

    shown = {row.piece for row in rows if row.knowledge.status == "unknown"}
    labelled = {row.piece for row in rows if row.label}
    if len(labelled) <= HARDEST:
        shown |= labelled
    for weight in (proof_length, lambda row: row.order or 0):
        shown.update(row.piece for row in sorted(filter(weight, rows), key=weight)[-HARDEST:])
    return [replace(row, shown=row.piece in shown) for row in rows]


class Site:
    """Writes one published folder. `old` is the listing that the folder had before."""

    def __init__(self, folder: Store, lock: Lock, old: Listing, progress: Progress) -> None:
        self._folder, self._lock, self._old = folder, lock, old
        self._progress, self._say = progress, progress.say

    def write(
        self,
        rows: Sequence[Entry],
        known: Mapping[Piece, Knowledge],
        title: str | None,
        archive: bool,
        efforts: Efforts,
        shards: set[JobShard],
    ) -> None:
        folder = self._folder
        claims = {}
        files: dict[str, bytes] = {}
        archived: dict[str, bytes] = {}
        facts = []
        tabled = []  # the facts that have no certificate file, and so go into the table
        loose: dict[Piece, dict[Fact, str]] = {}  # the paths of the certificates that are files of their own
        for row in self._progress.through("certificates", sorted(rows, key=lambda row: (row.piece.n, row.piece.name))):
            knowledge = known.get(row.piece, row.knowledge)
            named = _certificates(knowledge)
            claims[row.piece] = Listed(row.status, knowledge.status != "unknown", list(named), row.label or None)
            for name, fact in named.items():
                data = certificate_text(fact).encode()
                if archive and (not row.shown or len(data) > MAX_LOOSE_BYTES):
                    archived[name] = data
                else:
                    path = f"{CERTIFICATES}/{name}"
                    files[path] = data
                    loose.setdefault(row.piece, {})[fact] = path
            facts += knowledge.facts
            tabled += [fact for fact in knowledge.facts if fact not in named.values()]
        listed = {name for claim in self._old.claims.values() for name in claim.files}
        if archive:
            there = members(folder.read(ARCHIVE) or _zipped({}), folder.show(ARCHIVE), whole=True)
            files[ARCHIVE] = _zipped({name: data for name, data in there if name not in listed} | archived)
        pages, sums = self._pages(rows, title, Files(loose))
        listing = Listing(title, claims, {row.piece: row.asked for row in rows}, sums, archive, efforts, shards)

        changed = {name: data for name, data in files.items() if folder.read(name) != data}
        self._lock.confirm()
        replaces_a_file = any(folder.read(name, 0) is not None for name in changed)
        if replaces_a_file or (changed and FACTS in folder.entries()):
            # A fact may move between the table and a certificate. So first write a table with all the facts, which
            # keeps them safe until every certificate has been written.
            folder.write(FACTS, facts_file(facts))
        self._put(changed | {FACTS: facts_file(tabled)})
        # Until the pages are written, both their old and their new checksums mark them as ours.
        replace(listing, pages={name: [*self._old.pages.get(name, ()), *sums[name]] for name in sums}).write(folder)
        self._put(pages)
        listing.write(folder)
        for name in {f"{CERTIFICATES}/{name}" for name in listed} - files.keys():
            folder.delete(name)

    def _put(self, files: Mapping[str, bytes]) -> None:
        for name, data in files.items():
            if self._folder.read(name) != data:
                self._folder.write(name, data)

    def _pages(
        self, rows: Sequence[Entry], title: str | None, files: Files
    ) -> tuple[dict[str, bytes], dict[str, list[str]]]:
        """The pages to write, and the checksums to record. A page that the user has made or edited is left alone."""
        pages, sums = {}, {}
        entries = self._folder.entries()
        for name, format in PAGES.items():
            there, recorded = self._folder.read(name), self._old.pages.get(name)
            if there and not recorded and FACTS in entries and upgrade.is_page_without_checksum(name, there):
                # An older release wrote this page without a checksum. It may have been edited since, so keep a copy.
                spare = next(one for one in (f"before-{number}.{name}" for number in count(1)) if one not in entries)
                self._folder.move(name, spare)
                self._say(
                    f"the earlier {name} is kept as {self._folder.show(spare)}; delete it unless you had edited it"
                )
                there = None
            if there is None or is_ours(there, recorded or ()):
                self._progress.stage(f"writing {name}")
                if format == "html":
                    pages[name] = page(rows, title, files, partial(self._progress.through, "drawing")).encode()
                else:
                    pages[name] = render(rows, format, title).encode()
                sums[name] = [_checksum(pages[name])]
            else:
                self._say(
                    f"{self._folder.show(name)} is not as holey wrote it, so it is left alone; move it to get ours"
                )
                sums |= {name: recorded[-1:]} if recorded else {}
        return pages, sums


def sealed(html: str) -> bytes:
    """The page with its own checksum at the end, which shows that holey wrote it even if no listing says so."""
    data = html.encode()
    return data + SEAL + _checksum(data).encode() + b" -->\n"


def is_ours(data: bytes, recorded: Collection[str]) -> bool:
    """Whether a page is still as holey wrote it, so that replacing it loses nobody's edits."""
    body, _, seal = data.rpartition(SEAL)
    return _checksum(data) in recorded or seal.split() == [_checksum(body).encode(), b"-->"]


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()[:16]  # git may change the line ends


def _certificates(knowledge: Knowledge) -> dict[str, Fact]:
    """The facts about a piece that get a file of their own, by the name of that file."""
    stem = stem_of(knowledge.piece)
    settling = knowledge.best or knowledge.refutation
    named = {f"{stem}.json": settling} if settling else {}
    coloured = enumerate(colourings(knowledge.facts), 1)
    return named | {f"{stem}.colouring-{number}.json": fact for number, fact in coloured}


def stem_of(piece: Piece) -> str:
    stem = re.sub(r"[^\w-]", "_", piece.name.replace("/", "-"))
    return stem if len(stem) <= MAX_STEM else f"{stem[:MAX_STEM]}-{hashlib.sha256(stem.encode()).hexdigest()[:16]}"


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """A zip archive of the files. It has no dates, so the same certificates always give the same bytes."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.comment = ARCHIVE_MARK
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 9)
    return buffer.getvalue()
