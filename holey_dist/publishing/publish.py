"""Turn runs into a published folder: small, readable, and checkable from nothing else."""

import hashlib
import json
import time
from collections.abc import Callable
from itertools import count

from pyarrow.fs import FileType

from holey_dist.bounds.digest import digest
from holey_dist.bounds.knowledge import Knowledge, colourings, knowledge_of
from holey_dist.certificates.file import to_json
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.report.table import render
from holey_dist.storage.fact_table import to_table
from holey_dist.storage.ledger.snapshot import is_run_folder
from holey_dist.storage.listing import CERTIFICATES, FACTS, Listed, Listing
from holey_dist.storage.parquet import to_parquet
from holey_dist.storage.reader import Reader
from holey_dist.storage.reading import Reading
from holey_dist.storage.store import Store

REPORTS = {"table.md": "markdown", "table.csv": "csv", "index.html": "html"}
MAX_STEM = 100  # well within any file system's limit on a name


def publish(
    found: Reading, folder: Store, seconds: float, say: Callable[[str], None], certified: bool = False
) -> Listing:
    """Add what was read to what the folder publishes. Up to `seconds` go to writing refutations that are missing."""
    if folder.kind() == FileType.File:
        raise BadInput(f"{folder.label} is a file, not a folder")
    if is_run_folder(folder.entries()):
        raise BadInput(f"{folder.label} is a run folder; publish into another")
    old = Listing.read(folder)
    if not old and FACTS not in folder.entries() and (taken := sorted(REPORTS.keys() & folder.entries())):
        raise BadInput(f"publishing would overwrite {folder.show(taken[0])}; move it, or publish into another folder")
    held = Reader(certifying=True).add_published(folder, mending=True).read([])
    if held.problems:
        raise Failure(f"{held.problems[0]}; delete the file to publish it afresh")
    title, labels = next(iter(found.titles + held.titles), None), held.labels | found.labels
    # What is published goes first, so that only a smaller tiling replaces one that others may have cited.
    known = {piece: Knowledge(piece) for piece in found.pieces | held.pieces} | knowledge_of(held.facts + found.facts)
    for piece, claim in (old.claims if old else {}).items():
        if claim.status != "unknown" and known[piece].status == "unknown":
            say(f"{piece} was published as {claim.status}, but its certificate is gone, so it is unknown again")
    _certify([knowledge for knowledge in known.values() if knowledge.refutation], seconds, say)
    for piece, knowledge in known.items() if certified else ():
        # One that the folder holds already stays, since this may be its only record.
        if knowledge.refutation and not knowledge.certified and knowledge.refutation not in held.basis:
            say(f"{piece} is left open: its proof, {knowledge.proof}, has no certificate")
            known[piece] = Knowledge(piece, (fact for fact in knowledge.facts if not fact.refutes))

    files: dict[str, bytes] = {}
    claims, tabled, facts = {}, [], []
    for piece, knowledge in sorted(known.items(), key=lambda item: (item[0].n, item[0].name)):
        kept = digest(knowledge)
        named = _certificates(knowledge, kept)
        claims[piece] = Listed(knowledge.status, knowledge.certified, list(named), labels.get(piece))
        files |= {f"{CERTIFICATES}/{name}": _spelt(fact) for name, fact in named.items()}
        tabled += [fact for fact in kept if fact not in named.values()]
        facts += kept
    files[FACTS] = to_parquet(to_table(tabled), "facts")
    files |= {name: render(facts, known, format, labels, title).encode() for name, format in REPORTS.items()}

    # The table of facts goes first, since a tiling that is no longer the best may move there from its certificate.
    for name in sorted(files, key=lambda name: name != FACTS):
        if folder.read(name) != files[name]:
            folder.write(name, files[name])
    listing = Listing(title, claims)
    listing.write(folder)
    for name in (f"{CERTIFICATES}/{name}" for claim in (old.claims if old else {}).values() for name in claim.files):
        if name not in files:
            folder.delete(name)
    return listing


def _certify(impossible: list[Knowledge], seconds: float, say: Callable[[str], None]) -> None:
    """Run the plain pass where it is missing, with growing budgets so that a hard piece starves no other."""
    deadline = time.monotonic() + seconds
    todo = [fact for one in impossible if not one.certified for fact in one.facts if fact.refutes]
    owner = {knowledge.piece: knowledge for knowledge in impossible}
    for budget in (4.0**power for power in count(1)):
        if not todo or time.monotonic() >= deadline:
            return
        from holey_dist.campaign.in_process import refutation

        say(f"writing the certificates of {len({fact.piece for fact in todo})} impossible pieces")
        for fact in list(todo):
            began = time.monotonic()
            if not owner[fact.piece].certified and (found := refutation(fact, min(budget, deadline - began))):
                owner[fact.piece].add(found)
            if owner[fact.piece].certified or time.monotonic() - began < budget / 4:  # more time would not help
                todo.remove(fact)


def _certificates(knowledge: Knowledge, kept: list[Fact]) -> dict[str, Fact]:
    stem = _stem(knowledge.piece)
    settling = knowledge.best or knowledge.refutation
    named = {f"{stem}.json": settling} if settling and knowledge.certified else {}
    return named | {f"{stem}.colouring-{number}.json": fact for number, fact in enumerate(colourings(kept), 1)}


def _stem(piece: Piece) -> str:
    stem = piece.name.translate(str.maketrans("/+ ", "-__"))
    return stem if len(stem) <= MAX_STEM else f"{stem[:MAX_STEM]}-{hashlib.sha256(stem.encode()).hexdigest()[:16]}"


def _spelt(fact: Fact) -> bytes:
    """One field a line: easy to glance at, and no larger than it need be."""
    fields = (f'"{key}": {json.dumps(value, separators=(",", ":"))}' for key, value in to_json(fact).items())
    return ("{\n" + ",\n".join(fields) + "\n}\n").encode()
