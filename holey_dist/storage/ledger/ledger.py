"""A run's facts and frontiers, and the commit that saves them: first the facts, then all the open work at once."""

import hashlib
import time
from collections.abc import Callable
from contextlib import suppress
from math import inf

import pyarrow as pa
from pyarrow.fs import FileType

from holey_dist import errors
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.asked import Asked, merged
from holey_dist.questions.fact import Fact
from holey_dist.questions.subproblem import Inquiry
from holey_dist.resources import total_memory
from holey_dist.storage.ledger.archive import Archive
from holey_dist.storage.ledger.facts import FactFiles
from holey_dist.storage.ledger.frontier import INQUIRIES, StoredFrontier
from holey_dist.storage.ledger.layout import FAILURES, NEWEST, holds_run
from holey_dist.storage.ledger.manifest import Manifest
from holey_dist.storage.ledger.piles import ROW_GROUP_WEIGHT, Pile, PileFiles
from holey_dist.storage.ledger.retries import Retries
from holey_dist.storage.ledger.room import UNWRITTEN_SHARE, Room
from holey_dist.storage.ledger.snapshot import read_snapshot
from holey_dist.storage.lock import acquire
from holey_dist.storage.open_work import WorkStore
from holey_dist.storage.parquet import Damaged
from holey_dist.storage.store import Store
from holey_dist.version import __version__, fingerprint

PIECES = pa.schema([("piece", pa.string()), ("label", pa.string()), ("asked", pa.list_(pa.string()))])
MEMO_BYTES_A_MINUTE = 4 << 30  # about what one driver can take in, write and send out again


class Ledger(WorkStore):
    """Opens or creates a run folder, as its one writer. Changes are stored by `commit`.

    `memory` is the driver's budget in bytes. Three things get an eighth of it each: the subproblems that have been read
    from files, the states that have been read from files, and the rows that wait for a checkpoint. The rest is for the
    sweeps' hash tables. `disk` is the folder's budget in bytes.
    """

    durable = True

    def __init__(
        self, store: Store, memory: int, say: Callable[[str], None] = errors.say, disk: int | None = None
    ) -> None:
        if store.kind() == FileType.File:
            raise BadInput(f"{store.label} is a file, not a folder")
        with suppress(Damaged):
            Manifest.read(store, NEWEST)  # refuses a newer format before the lock touches the folder
        super().__init__()
        self.store = store
        self.memory = memory
        self._machine_memory = total_memory()
        self._lock = acquire(store, say)
        try:
            self._load(say, disk)
        except BaseException:
            self._lock.release()
            raise

    def _load(self, say: Callable[[str], None], disk: int | None) -> None:
        if not holds_run(self.store, self.store.entries()):
            self.store.write(NEWEST, Manifest().to_bytes())  # from here on, data without a manifest is damage
        snapshot = read_snapshot(self.store, audit=inf, say=say)
        self.retries = Retries(say)
        manifests = snapshot.manifest, snapshot.previous
        archive = Archive(self.store, self._lock, self.retries, disk, manifests, snapshot.files)
        self._archive = archive
        self._checkpoint_is_whole = snapshot.whole
        if snapshot.whole:  # a damaged folder stays as it is until the first commit
            archive.remove_unused_work()  # what a failed commit has left may be what fills the disk
        self.room = Room(archive, disk, say)
        self.facts = snapshot.facts
        self.pieces = snapshot.pieces
        self.asked = snapshot.asked
        self.summary = dict(snapshot.manifest.summary)
        self.jobs = PileFiles(archive, "frontier", self.memory // 8, ROW_GROUP_WEIGHT)
        self.states = PileFiles(archive, "states", self.memory // 8)
        # Space is freed only by deleting a whole file, and compacting a file copies it first. So each file must be a
        # small part of the budget.
        if disk:
            for files in (self.jobs, self.states):
                files.file_weight = min(files.file_weight, disk // 64)
        frontiers = (StoredFrontier.from_row(row, self.jobs, self.states) for row in snapshot.inquiries)
        self.frontiers = {frontier.inquiry: frontier for frontier in frontiers}  # the least recently opened first
        for inquiry in self.frontiers:
            self.inquiries.setdefault(inquiry.piece, set()).add(inquiry)
        self._fact_files = FactFiles(archive, snapshot.fact_files, len(self.facts), snapshot.recovered)
        self._pieces_file = snapshot.manifest.holding("pieces") if snapshot.whole else []
        self.commit_seconds = 0.0  # spent in `commit` since the folder was opened

    def __enter__(self) -> "Ledger":
        return self

    def __exit__(self, *_error: object) -> None:
        self._lock.release()

    def name_pieces(self, asked: Asked, labels: dict[Piece, str]) -> None:
        """Record what the job asks of each piece. What earlier versions of the job asked is kept too."""
        self.pieces = self.pieces | {piece: labels.get(piece) for piece in asked}
        self.asked = merged(self.asked, asked)
        self._pieces_file = []  # so the next commit writes the table of pieces anew

    def _new_frontier(self, inquiry: Inquiry) -> StoredFrontier:
        return StoredFrontier(inquiry, Pile(self.jobs))

    def keep_traceback(self, inquiry: Inquiry, text: str) -> str | None:
        """Each inquiry has one file in `failures/`, so that a crash at every resume does not fill the folder."""
        heading = f"{inquiry.piece}, {inquiry.question}, engine {inquiry.engine}"
        name = f"{FAILURES}/{hashlib.sha256(heading.encode()).hexdigest()[:12]}.txt"
        try:
            self.store.write(name, f"{heading}\nholey {__version__}, code {fingerprint()}\n\n{text}".encode())
        except Failure:
            return None
        return self.store.show(name)

    @property
    def full(self) -> bool:
        """Whether so much waits in memory that the next checkpoint should come early."""
        return self.jobs.unwritten + self.states.unwritten > min(self.memory // 8, UNWRITTEN_SHARE * self.room.size)

    @property
    def room_for_memos(self) -> float:
        """The driver holds several copies of a memo in transit, and the disk holds those of three checkpoints."""
        return min(self._machine_memory / 8, self.room.size / 8, MEMO_BYTES_A_MINUTE)

    @property
    def unsaved(self) -> list[Fact]:
        """The facts that have been recorded, and are in no file yet."""
        return self.facts[self._fact_files.in_any_file :]

    def save_facts(self) -> None:
        """Write the unsaved facts, without a checkpoint. Every reader of the folder finds them from then on."""
        self._fact_files.save(self.facts)

    def commit(self) -> None:
        """Save the facts, and then make a checkpoint of the open work.

        After a `Failure` the folder holds the last checkpoint, and only `unsaved` and `save_facts` may still be used.
        """
        began = time.monotonic()
        frontiers = self.frontiers.values()
        self.save_facts()
        self.room.make(frontiers, self.jobs.unwritten + self.states.unwritten)
        self._fact_files.merge_small_files()
        names = set(self._fact_files.names)
        job_piles: list[Pile] = []
        state_piles: list[Pile] = []
        for frontier in frontiers:
            job_piles += [*frontier.piles(), frontier.memo_row]
            state_piles += frontier.tables.values()
        names |= self.jobs.write(job_piles)
        names |= self.states.write(state_piles)
        if frontiers:
            rows = [frontier.to_row() for frontier in frontiers]
            names.add(self._archive.write("inquiries", pa.Table.from_pylist(rows, INQUIRIES)))
        if self.pieces and not self._pieces_file:
            rows = [
                {"piece": piece.name, "label": label, "asked": sorted(map(str, self.asked[piece]))}
                for piece, label in self.pieces.items()
            ]
            self._pieces_file = [self._archive.write("pieces", pa.Table.from_pylist(rows, PIECES))]
        self._archive.switch(names.union(self._pieces_file), dict(self.summary), self._checkpoint_is_whole)
        self._checkpoint_is_whole = True
        self._fact_files.tidy()
        pa.default_memory_pool().release_unused()  # Arrow would otherwise keep the buffers of its largest checkpoint
        self.commit_seconds += time.monotonic() - began
