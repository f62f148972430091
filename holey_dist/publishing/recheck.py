"""`holey verify --recheck`: a run that seeks only second opinions, and stores them beside the bounds.

A recheck keeps its answers and its open searches in a run folder of its own, the *work folder*. So it can be stopped at
any time, and the same command goes on from there. That folder is deleted once nothing is left to do.
"""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from pathlib import Path

from pyarrow.fs import FileType

from holey_dist.bounds.exclusions import Exclusions
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.bounds.sieve import sieves_in
from holey_dist.campaign.cluster.pool import Pool
from holey_dist.campaign.config import Config
from holey_dist.campaign.contradiction import Contradiction
from holey_dist.campaign.loop.executor import Executor, ThisProcess
from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.campaign.planner import Planner
from holey_dist.campaign.planning import Planning
from holey_dist.campaign.run.progress import Progress, counted
from holey_dist.campaign.run.signals import Interrupted, Signals
from holey_dist.campaign.run.totals import RecheckedSieveTotals, Totals
from holey_dist.campaign.sieving import SievePlanner
from holey_dist.certificates.check import check_fact
from holey_dist.engines import clock
from holey_dist.engines.table import warm_up
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.publishing.publish import publish
from holey_dist.publishing.recheck_depth import check_least_depth
from holey_dist.publishing.recheck_plan import (
    Recheck,
    excluded_with,
    in_doubt,
    is_within_limit,
    outside_plan,
    plan,
    proved_here,
    proved_minima,
    starting_facts,
)
from holey_dist.questions.fact import Fact
from holey_dist.storage.contents import CalledMinimal
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.reading import Home, Reading
from holey_dist.storage.store import Store

LEDGER_MEMORY = 1 << 28

Say = Callable[[str], None]


def recheck(found: Reading, request: Recheck, say: Say) -> list[str]:
    """Seek second opinions, add them to the reading and store them, even if a signal ends the search.

    Returns the lines that say how far the recheck has come. With one local worker, Ray is not started. Sieves go
    first, since their recheck is sure to end.
    """
    began = clock.now()
    lines = _recheck_sieves(found, request, say)
    if not lines:
        return _recheck_pieces(found, request, say)
    seconds = request.seconds - (clock.now() - began)
    if seconds > 0 and not found.problems:
        lines += _recheck_pieces(found, replace(request, seconds=seconds), say)
    return lines


def _recheck_sieves(found: Reading, request: Recheck, say: Say) -> list[str]:
    """Sieve again each part that only one method has sieved, and return the outcome. It is empty if there is none."""
    before = {sieve.subject: sieve for sieve in sieves_in(found.knowledge_of)}
    parts = sum(not sieve.is_confirmed(part) for sieve in before.values() for part in sieve.facts_of)
    if not parts:
        return []
    homes = [home for home in found.homes if any(fact.piece in before for fact in home.facts)]
    with _keeping(found, homes, say) as keeper, _work_folder(found, request, say) as beside, Signals() as signals:
        folder = f"{beside}-sieves"
        with Ledger(Store.of(folder), Config.memory, say) as work:
            planner = SievePlanner(before, [*found.facts, *work.facts], confirming=True)
            say(f"sieving {counted(parts, 'part')} of large classes again, by a second method")
            totals = RecheckedSieveTotals(planner)
            try:
                found.problems += map(Failure, _search(work, planner, request, partial(_is_stopped, signals), totals))
            except Failure as error:
                found.problems.append(error)
            finally:
                keeper.keep_sieved_parts(work.facts)
        if planner.finished() and not found.problems:
            shutil.rmtree(folder, ignore_errors=True)
    for subject, sieve in before.items():
        for piece in sorted(planner.sieves[subject].survivors - sieve.survivors, key=str):
            cause = f"the second method does not refute {piece}, which the sieve of {subject} has refuted"
            found.problems.append(Failure(f"{cause}. It now counts as a survivor"))
    if signals.number and not found.problems:
        raise Interrupted(signals.number)
    if planner.finished():
        return ["The recheck of the sieves has ended."]
    return ["The recheck of the sieves is not complete. The same command goes on from here."]


def _is_stopped(signals: Signals) -> bool:
    """Whether a signal, such as Ctrl-C, has asked the search to stop. The loop calls this again and again.

    The first call also stops signals from raising an exception: from then on they are only recorded. So a signal cannot
    interrupt the storing of results.
    """
    signals.defer()
    return bool(signals.number)


@contextmanager
def _keeping(found: Reading, homes: list[Home], say: Say) -> Iterator["_Keeper"]:
    """Lock the run folders now, so that a folder which is in use is refused before any work is done."""
    with ExitStack() as held:
        runs = {home.store.label: home.store for home in homes if home.kind == "run"}
        ledgers = {name: held.enter_context(Ledger(store, LEDGER_MEMORY, say)) for name, store in runs.items()}
        yield _Keeper(found, homes, ledgers, say)


@dataclass
class _Report:
    """The lines of the outcome that are known before the search for second opinions begins."""

    depths: dict[Piece, str | None]  # for each least depth, how it was checked. None if its check has not ended
    outside: list[str]  # for each named piece, how many stored bounds are outside the plan


def _recheck_depths(found: Reading, request: Recheck, say: Say) -> dict[Piece, str | None]:
    """Check the least depth of each named piece that has one."""
    deadline = clock.now() + request.seconds
    depths = {}
    for piece in request.pieces:
        stored = found.knowledge_of[piece]
        if not stored.least_depth:
            continue
        say(f"checking that {stored.least_depth} is the least depth of {piece}")
        try:
            depths[piece] = check_least_depth(stored, deadline)
        except Failure as error:
            found.problems.append(error)
    found.rechecked_depths.update(piece for piece, words in depths.items() if words)
    return depths


def _recheck_pieces(found: Reading, request: Recheck, say: Say) -> list[str]:
    began = clock.now()
    report = _Report(_recheck_depths(found, request, say), [])
    if found.problems:
        return []
    if report.depths:
        request = replace(request, seconds=max(0.0, request.seconds - (clock.now() - began)))
    given: dict[Piece, list[Fact]] = {}  # for each piece that needs a recheck, the facts that the planner is told
    for piece, knowledge in found.knowledge_of.items():
        planned = []
        if request.afresh or in_doubt(knowledge, knowledge.facts):
            facts = starting_facts(knowledge, found.asked.get(piece, ()), request)
            if planned := in_doubt(Knowledge(piece, facts) if request.afresh else knowledge, facts):
                given[piece] = facts
        if request.pieces:
            report.outside.append(outside_plan(knowledge, planned))
    if not given:
        is_narrowed = request.pieces or request.up_to
        say("the plan has no bound and no count" if is_narrowed else "no bound or count needs a recheck")
        return _outcome(found, request, report, [], 0)
    homes = [home for home in found.homes if any(fact.wants_opinion and fact.piece in given for fact in home.facts)]
    with _keeping(found, homes, say) as keeper, _work_folder(found, request, say) as folder:
        with Ledger(Store.of(folder), Config.memory, say) as work:
            lines, is_done = _recheck(keeper, work, given, request, report)
        if is_done:
            shutil.rmtree(folder, ignore_errors=True)
    return lines


@contextmanager
def _work_folder(found: Reading, request: Recheck, say: Say) -> Iterator[str]:
    """The path of the work folder. The same paths and pieces always get the same one, whatever the other options.

    The work folder lies among the user's own files, and not beside the results. The results may be read-only, and work
    that came with them could not be trusted.
    """
    subject = sorted(home.store.label for home in found.homes), sorted(piece.name for piece in request.pieces)
    name = hashlib.sha256(repr(subject).encode()).hexdigest()[:16]
    try:
        parent = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state", "holey", "rechecks")
        parent.mkdir(parents=True, exist_ok=True)
        is_writable = os.access(parent, os.W_OK)
    except (OSError, RuntimeError):  # a RuntimeError means that the user has no home folder
        is_writable = False
    if is_writable:
        yield str(parent / name)
        return
    say("unfinished searches will not be kept; for that, set XDG_STATE_HOME to a folder that can be written")
    with tempfile.TemporaryDirectory(prefix="holey-recheck-") as temporary:
        yield os.path.join(temporary, name)


def _recheck(
    keeper: "_Keeper", work: Ledger, given: dict[Piece, list[Fact]], request: Recheck, report: _Report
) -> tuple[list[str], bool]:
    """Print the plan and carry it out. Returns the lines of the outcome, and whether to delete the work folder."""
    found, say = keeper.found, keeper.say

    def own_facts() -> list[Fact]:
        return [fact for fact in found.distrust.sift(work.facts) if fact.piece in found.knowledge_of]

    def doubted() -> dict[Piece, list[Fact]]:
        every = {piece: in_doubt(planner.knowledge_of[piece], facts) for piece, facts in given.items()}
        return {piece: facts for piece, facts in every.items() if facts}

    stored = [fact for facts in given.values() for fact in facts]
    spent = {inquiry: frontier.seconds for inquiry, frontier in work.frontiers.items() if inquiry.piece in given}
    # An earlier recheck may have had a higher limit on the side. Its answers past this limit stay in the work folder.
    earlier = own_facts()
    wanted = [fact for fact in earlier if is_within_limit(fact, found.knowledge_of[fact.piece], request)]
    planner = Planner(Config("recheck", tuple(given), recheck=1.0), stored + wanted, spent)
    if work.facts or spent:
        say(f"going on from this machine's earlier recheck. To begin again, delete {work.store.label}")
    for line in plan(doubted(), found.knowledge_of, request):
        say(line)
    with Signals() as signals:
        try:
            found.problems += map(Failure, _search(work, planner, request, partial(_is_stopped, signals)))
        except Contradiction as error:
            found.problems.append(error.saved_in(keeper.folder_of(error.tiling.piece)))
        except Failure as error:
            found.problems.append(error)
        finally:
            keeper.keep(own_facts())
    if found.problems:
        return [], False
    is_finished = planner.finished()
    lines = _outcome(found, request, report, own_facts(), sum(map(len, doubted().values())))
    if not is_finished:
        lines.append(f"The same command goes on from here. The open work is in {work.store.label}")
    if signals.number:
        say("\n".join(lines))
        raise Interrupted(signals.number)
    return lines, is_finished and not work.frontiers and len(wanted) == len(earlier)


def _outcome(found: Reading, request: Recheck, report: _Report, own_facts: list[Fact], left: int) -> list[str]:
    """Mark in the reading what has been checked, and put that into words.

    `own_facts` are the answers of this recheck, and `left` is the number of planned facts that are not confirmed.
    """
    proved: list[str] = []
    own_about: dict[Piece, list[Fact]] = {piece: [] for piece in request.pieces}
    for fact in own_facts:
        own_about.setdefault(fact.piece, []).append(fact)
    for piece, own in own_about.items():
        stored = found.knowledge_of[piece]
        here = excluded_with(stored, own)
        _mark_rechecked(found, stored, own, here)
        if request.afresh:
            proved += proved_here(stored, found.asked.get(piece, ()), here)
        if depth := report.depths.get(piece):
            proved.append(depth)
    lines = []
    for heading, items in (("Proved on this machine", proved), ("Outside the plan, and not checked", report.outside)):
        if items:
            lines += [f"{heading}:", *(f"  {item}" for item in items)]
    unchecked = [f"the least depth of {piece}" for piece, words in report.depths.items() if not words]
    if left:
        unchecked.append(counted(left, "fact"))
    if unchecked:
        lines.append(f"The recheck is not complete: it has not confirmed {', or '.join(unchecked)}.")
    elif own_facts:
        lines.append("The recheck is complete: another method agrees with every fact in its plan.")
    return lines


def _mark_rechecked(found: Reading, stored: Knowledge, own_facts: list[Fact], here: Exclusions) -> None:
    """Note which of one piece's claims follow from `here`, which is what certificates and `own_facts` exclude."""
    counted_here = {fact.question.canonical for fact in own_facts if fact.counted}
    for fact in stored.facts:
        if fact.wants_opinion and stored.confirmed(fact):
            is_repeated = (
                fact.question.canonical in counted_here if fact.counted else all(map(here.implies, fact.bounds))
            )
            if is_repeated:
                found.rechecked.add(fact)
    for minimum in proved_minima(stored, found.asked.get(stored.piece, ()), here):
        found.called_minimal.discard(CalledMinimal(stored.piece, minimum.question, prod(minimum.size)))


def _search(
    work: Ledger, planner: Planning, request: Recheck, stopped: Callable[[], bool], totals: Totals | None = None
) -> Iterable[str]:
    """Run the loop, and return a message for each question on which an engine has failed."""
    with ExitStack() as held:
        progress = held.enter_context(Progress())
        progress.knows(planner.knowledge_of.values())
        progress.follow(totals)
        executor: Executor = ThisProcess(stopped)
        if request.workers != 1 or request.address is not None:
            warm_up()
            executor = held.enter_context(Pool(request.workers, request.address))
        scheduler = Scheduler(work, planner, progress)
        scheduler.run(executor, clock.now() + request.seconds, stopped)
        if not (scheduler.tasks_done or executor.slots() or stopped() or planner.finished()):
            raise Failure("nothing was rechecked, since no worker was ready")
    return scheduler.failures.values()


@dataclass
class _Keeper:
    """Stores the second opinions in the folders that hold the facts which they confirm."""

    found: Reading
    homes: list[Home]  # the folders and files that hold those facts
    ledgers: dict[str, Ledger]  # the open ledger of each run folder, by the folder's label
    say: Say

    def keep(self, own_facts: Iterable[Fact]) -> None:
        """Store the bounds and counts that the recheck has found, if they confirm anything new.

        A fact goes into every folder that already holds a bound or a count of the same piece.
        """
        news = filter(self._is_news, own_facts)
        self._keep(news, lambda fact: fact.piece if fact.bounds or fact.counted else None)

    def keep_sieved_parts(self, own_facts: Iterable[Fact]) -> None:
        """Store each new fact about a part of a class in the homes that have a fact about the same part."""
        stored = {(fact.piece, fact.question) for fact in self.found.basis}
        news = (fact for fact in own_facts if (fact.piece, fact.question) in stored and fact not in self.found.basis)
        self._keep(news, lambda fact: (fact.piece, fact.question))

    def _keep(self, news: Iterable[Fact], topic: Callable[[Fact], object]) -> None:
        """Store each fact in the homes that have a fact with the same topic. Then add the facts to the reading."""
        found = self.found
        agreeing = {fact: check_fact(fact) for fact in news}
        lost: set[Fact] = set()  # the facts that could not be stored, and so do not count
        for home in self.homes:
            held = set(map(topic, home.facts)) - {None}
            try:
                if facts := {fact: basis for fact, basis in agreeing.items() if topic(fact) in held}:
                    self._store(home, facts)
            except Failure as error:
                found.problems.append(Failure(f"the second opinions for {home.store.label} are not stored: {error}"))
                lost.update(facts)
        for fact in (fact for fact in agreeing if fact not in lost):
            found.basis[fact] = agreeing[fact]
            found.knowledge_of[fact.piece].add(fact)

    def _is_news(self, fact: Fact) -> bool:
        """Whether the fact would add to what the folders confirm. A check that adds nothing changes no file."""
        stored = self.found.knowledge_of[fact.piece]
        if fact.counted:
            return all(one.kernels != fact.kernels for one in stored.about(fact.question))
        return not all(map(stored.confirms, fact.bounds))

    def folder_of(self, piece: Piece) -> Store:
        """A folder that holds a bound or a count of the piece, or else the current folder."""
        holding = (home for home in self.homes if any(one.wants_opinion and one.piece == piece for one in home.facts))
        home = next(holding, None)
        if home is None:
            return Store.of(".")
        return home.store if home.store.kind() == FileType.Directory else _parent(home.store)

    def _store(self, home: Home, facts: dict[Fact, str]) -> None:
        if home.kind == "file":
            self.say(
                f"{home.store.label} stays as it is: only a run folder or a published folder keeps second opinions"
            )
            return
        if home.kind == "published":
            publish(Reading(facts), home.store, 0, self.say)
        else:
            self.ledgers[home.store.label].record(facts)
            self.ledgers[home.store.label].commit()
        self.say(f"stored {counted(len(facts), 'second opinion')} in {home.store.label}")


def _parent(file: Store) -> Store:
    return Store(file.filesystem, file.root.rpartition("/")[0], file.label.rpartition("/")[0])
