"""Turn runs into a published folder: small, readable, and checkable from nothing else."""

import hashlib
import json
import time
from collections.abc import Callable, Iterable
from itertools import count

from pyarrow.fs import FileType

from holey_dist.bounds.digest import digest
from holey_dist.bounds.exclusions import refutes
from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.file import from_json, to_json
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.report.table import render
from holey_dist.storage.fact_table import from_table, to_table
from holey_dist.storage.ledger.snapshot import is_run_folder
from holey_dist.storage.listing import CERTIFICATES, FACTS, Listed, Listing
from holey_dist.storage.parquet import from_parquet, to_parquet
from holey_dist.storage.reader import parsed
from holey_dist.storage.sources import Source
from holey_dist.storage.store import Store

REPORTS = {"table.md": "markdown", "table.csv": "csv", "index.html": "html"}
MAX_STEM = 100  # well within any file system's limit on a name


def publish(sources: Iterable[Source], folder: Store, seconds: float, say: Callable[[str], None]) -> Listing:
    """Add the sources to what the folder publishes. Up to `seconds` go to writing refutations that are missing."""
    if folder.kind() == FileType.File:
        raise BadInput(f"{folder.label} is a file, not a folder")
    if is_run_folder(folder.entries()):
        raise BadInput(f"{folder.label} is a run folder; publish into another")
    old = Listing.read(folder)
    if not old and FACTS not in folder.entries() and (taken := sorted(REPORTS.keys() & folder.entries())):
        raise BadInput(f"publishing would overwrite {folder.show(taken[0])}; move it, or publish into another folder")
    sources = [*sources, _published(folder, old)]
    title = next((source.title for source in sources if source.title), None)
    labels = {piece: label for source in reversed(sources) for piece, label in source.labels.items()}
    known = {piece: Knowledge(piece) for source in sources for piece in source.pieces}
    known |= knowledge_of(fact for source in sources for fact in source.facts)
    _certify([knowledge for knowledge in known.values() if knowledge.refutation], seconds, say)

    files: dict[str, bytes] = {}
    claims, tabled, facts = {}, [], []
    for piece, knowledge in sorted(known.items(), key=lambda item: (item[0].n, item[0].name)):
        kept = digest(knowledge)
        for fact in kept:
            try:
                check_fact(fact)
            except Failure as error:
                raise Failure(f"nothing is published, because of {piece}, {fact.question}: {error}") from None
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


def _published(folder: Store, listing: Listing | None) -> Source:
    """What the folder already holds. Publishing again never loses it."""
    claims = listing.claims if listing else {}
    labels = {piece: claim.label for piece, claim in claims.items() if claim.label}
    facts = []
    if table := folder.read(FACTS):
        facts += from_table(from_parquet(table, folder.show(FACTS)), folder.show(FACTS))
    for name in (f"{CERTIFICATES}/{name}" for claim in claims.values() for name in claim.files):
        try:
            facts += [from_json(parsed(data, name))] if (data := folder.read(name)) else []
        except (BadInput, Failure) as error:
            raise Failure(f"{folder.show(name)} is damaged ({error}); delete it to publish it afresh") from None
    return Source(facts, list(claims), labels, listing.title if listing else None)


def _certify(impossible: list[Knowledge], seconds: float, say: Callable[[str], None]) -> None:
    """Run the plain pass where it is missing, with growing budgets so that a hard piece starves no other."""
    deadline = time.monotonic() + seconds
    todo = [fact for one in impossible if not one.certified for fact in one.facts if refutes(fact)]
    owner = {knowledge.piece: knowledge for knowledge in impossible}
    for budget in (4.0**power for power in count(1)):
        if not todo or time.monotonic() >= deadline:
            return
        from holey_dist.publishing.recheck import refutation

        say(f"writing the certificates of {len({fact.piece for fact in todo})} impossible pieces")
        for fact in list(todo):
            began = time.monotonic()
            if not owner[fact.piece].certified and (found := refutation(fact, min(budget, deadline - began))):
                owner[fact.piece].add(found)
            if owner[fact.piece].certified or time.monotonic() - began < budget / 4:  # more time would not help
                todo.remove(fact)


def _certificates(knowledge: Knowledge, kept: list[Fact]) -> dict[str, Fact]:
    stem = _stem(knowledge.piece)
    colourings = [fact for fact in kept if fact.question.kind == "colouring"]
    settling = knowledge.best or knowledge.refutation
    named = {f"{stem}.json": settling} if settling and knowledge.certified else {}
    return named | {f"{stem}.colouring-{number}.json": fact for number, fact in enumerate(colourings, 1)}


def _stem(piece: Piece) -> str:
    stem = piece.name.replace("/", "-")
    return stem if len(stem) <= MAX_STEM else f"{stem[:MAX_STEM]}-{hashlib.sha256(stem.encode()).hexdigest()[:16]}"


def _spelt(fact: Fact) -> bytes:
    """One field a line: easy to glance at, and no larger than it need be."""
    fields = (f'"{key}": {json.dumps(value, separators=(",", ":"))}' for key, value in to_json(fact).items())
    return ("{\n" + ",\n".join(fields) + "\n}\n").encode()
