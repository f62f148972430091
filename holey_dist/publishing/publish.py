"""Turn runs into a published folder, which is small, readable, and can be checked without any other file."""

import time
from collections.abc import Callable, Iterable
from itertools import count

from pyarrow.fs import FileType

from holey_dist.bounds.digest import digest
from holey_dist.bounds.effort import merged_efforts
from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.errors import BadInput, Failure
from holey_dist.locations import without_secrets
from holey_dist.publishing.progress import Progress
from holey_dist.publishing.site import Site, hardest
from holey_dist.questions.asked import merged
from holey_dist.questions.distrust import Distrust
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.question import Question
from holey_dist.report.entries import Entry, entries
from holey_dist.storage.ledger.layout import holds_run
from holey_dist.storage.listing import ARCHIVE, CERTIFICATES, FACTS, Listing, holds_our_archive
from holey_dist.storage.lock import Lock, writing_output
from holey_dist.storage.reader import Reader
from holey_dist.storage.reading import Reading
from holey_dist.storage.shards import missing_in_words, of_shared_jobs
from holey_dist.storage.store import Store
from holey_dist.storage.writing import check_place
from holey_dist.text import one_line


def publish_paths(
    paths: list[str],
    out: str,
    seconds: float,
    say: Callable[[str], None],
    certified: bool,
    title: str | None,
    archive: bool,
    without: Iterable[str],
) -> list[Entry]:
    folder = Store.of(out)
    found = Reader(certifying=True, without=without).read(paths).sound()
    if trusted := found.on_trust():
        say(trusted)
    return publish(found, folder, seconds, say, certified, without_secrets(one_line(title or "")), archive)


def publish(
    found: Reading,
    folder: Store,
    seconds: float,
    say: Callable[[str], None],
    certified: bool = False,
    title: str | None = None,
    archive: bool = False,
) -> list[Entry]:
    """Add the facts that were read to those in the folder.

    Up to `seconds` are spent on writing missing refutations, and then on finding least depths.
    """
    _check_destination(folder)
    # Take the lock before reading the folder. The new files replace all that was read, so anything that another writer
    # added in between would be lost.
    with writing_output(folder, say) as lock:
        return _merge_into(folder, lock, found, seconds, say, certified, title, archive)


def _merge_into(
    folder: Store,
    lock: Lock,
    found: Reading,
    seconds: float,
    say: Callable[[str], None],
    certified: bool,
    title: str | None,
    archive: bool,
) -> list[Entry]:
    progress = Progress(say)
    held = _held(folder)
    old = Listing.read(folder) or Listing(None, {})
    progress.stage(f"checked the {len(held.facts):,} facts that {folder.label} holds")
    if any(map(found.distrust.touches, held.facts)):
        raise BadInput(f"{folder.label} holds facts that are to be set aside; publish it with them into a new folder")
    if old.archive or holds_our_archive(folder):
        archive = True
    elif archive and ARCHIVE in folder.entries():
        raise BadInput(f"{folder.show(ARCHIVE)} is not ours; move it away")
    # Of equally good tilings the first is kept. So the published certificates come first, since others may have
    # cited them, then the published table, and last the new facts.
    known = knowledge_of(sorted(held.facts, key=lambda fact: fact.source.endswith(FACTS)) + found.facts)
    for piece, claim in old.claims.items():
        if claim.certified and (piece not in known or known[piece].status == "unknown"):
            say(f"{piece} was published as {claim.status}, but the folder has no certificate of that, so it is open")
    deadline = time.monotonic() + seconds
    _certify([knowledge for knowledge in known.values() if knowledge.unproved], deadline, say)
    _find_least_depths(known.values(), deadline, found.distrust, progress)
    # The facts of the files that are about to be replaced.
    rewritten = {
        fact
        for home in held.homes
        if home.store.root == folder.root or home.store.root.startswith(folder.path(CERTIFICATES))
        for fact in home.facts
    }
    asked = merged(held.asked, found.asked)
    kept = {
        one.piece: _kept(one, asked.get(one.piece, frozenset()), rewritten, certified)
        for one in progress.through("merging", known.values())
    }
    facts = [fact for knowledge in kept.values() for fact in knowledge.facts]
    shards = of_shared_jobs(held.shards | found.shards)
    rows = entries(facts, held.pieces | found.pieces, held.labels | found.labels, asked, missing_in_words(shards))
    rows = hardest(rows) if archive else rows
    if not (title := title or old.title or found.title) and found.titles:
        say("these paths have several titles; name the joint work with --title")
    efforts = {
        piece: useful
        for piece, effort in merged_efforts(held.efforts, found.efforts).items()
        if (useful := effort.still_useful(known.get(piece) or Knowledge(piece)))
    }
    Site(folder, lock, old, progress).write(rows, kept, title, archive, efforts, shards)
    return rows


def _check_destination(folder: Store) -> None:
    if folder.kind() == FileType.File:
        raise BadInput(f"{folder.label} is a file, not a folder")
    if holds_run(folder, folder.entries()):
        raise BadInput(f"{folder.label} is a run folder; publish into another")
    if folder.on_disk:
        check_place(folder.root)


def _held(folder: Store) -> Reading:
    """All the results that are under the folder already."""
    reader = Reader(certifying=True).add_published(folder, mending=True).add_folder(folder.within(CERTIFICATES))
    held = reader.add_folder(folder, strict=False).read([])
    if held.problems:
        raise Failure(f"{held.problems[0]}; move the file away to publish afresh")
    return held


def _kept(knowledge: Knowledge, asked: frozenset[Question], rewritten: set[Fact], certified: bool) -> Knowledge:
    """The facts to publish for a piece.

    `digest` picks the facts that the piece's results need. `rewritten` has the facts of the files that publishing is
    about to replace. Each of those is kept too, unless the picked facts imply it. So publishing never loses what the
    folder held.
    """
    # With `certified`, a "no" to all rectangles that lacks a certificate is left out, unless the folder had it already.
    left_out = set(knowledge.unproved if certified else ()) - rewritten
    kept = Knowledge(knowledge.piece, (fact for fact in digest(knowledge, asked) if fact not in left_out))
    for fact in knowledge.facts:
        if fact in rewritten and not _follows(fact, kept):
            kept.add(fact)
    return kept


def _follows(fact: Fact, kept: Knowledge) -> bool:
    """Whether the kept facts imply this fact, so that dropping it loses nothing."""
    if fact.size and not kept.answer(Question(RECT.name, fact.size) if max(fact.size) <= RECT.limit else fact.question):
        return False
    # A certificate is worth keeping even if another kind of proof has the same conclusion. It may go only if a kept
    # certificate answers the same question, or refutes the same kind of board at a smaller depth.
    if fact.evidence and not fact.copies:
        return kept.superseded(fact) or any(one.evidence for one in kept.about(fact.question))
    return kept.answer(fact.question) == fact.answer or (not fact.answer and kept.needless(fact.question))


def _certify(uncertified: list[Knowledge], deadline: float, say: Callable[[str], None]) -> None:
    """Write the missing certificates of answers of "no".

    The pieces take turns, with more time in each round, so that one hard piece does not use up the time of the others.
    """
    todo = {fact: knowledge for knowledge in uncertified for fact in knowledge.unproved}
    for budget in (4.0**power for power in count(1)):
        if not todo or time.monotonic() >= deadline:
            return
        from holey_dist.campaign.in_process import refutation
        from holey_dist.campaign.run.progress import counted

        pieces = counted(len({fact.piece for fact in todo}), "piece")
        say(f"seeking certificates for {pieces} to which a search says no")
        for fact, knowledge in list(todo.items()):
            began = time.monotonic()
            if knowledge.unproved and (found := refutation(fact, min(budget, deadline - began))):
                knowledge.add(found)
            # If the prover has stopped long before its time was up, it has given up, and more time would not help.
            if knowledge.refutation or time.monotonic() - began < budget / 4:
                del todo[fact]


def _find_least_depths(known: Iterable[Knowledge], deadline: float, distrust: Distrust, progress: Progress) -> None:
    """Seek the least depth of each proof that has a depth. The shallowest go first, since they take the least time."""
    depths = {one: rung.depth for one in known if (rung := one.proof_rung) and rung.depth != one.least_depth}
    for knowledge in progress.through("finding least depths", sorted(depths, key=depths.__getitem__)):
        if time.monotonic() >= deadline:
            return
        from holey_dist.publishing.least_depth import seek_least_depth

        seek_least_depth(knowledge, deadline, distrust)
