"""Start or resume a job."""

import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from pathlib import Path

from holey_dist.bounds import effort
from holey_dist.bounds.effort import Effort, efforts_in, efforts_to_json, merged_efforts
from holey_dist.bounds.findings.table import answer_to
from holey_dist.bounds.knowledge import Knowledge, knowledge_of
from holey_dist.campaign.cluster.pool import Pool
from holey_dist.campaign.config import Config
from holey_dist.campaign.contradiction import Contradiction
from holey_dist.campaign.job.config import load_config
from holey_dist.campaign.job.sharding import own_part
from holey_dist.campaign.loop.scheduler import Scheduler
from holey_dist.campaign.planner import Planner
from holey_dist.campaign.run.ownership import claim_folder, claim_shard, usual_folder
from holey_dist.campaign.run.progress import Progress
from holey_dist.campaign.run.signals import Interrupted, Signals
from holey_dist.campaign.run.totals import PieceTotals, SieveTotals, is_large_job
from holey_dist.campaign.run.unsaved import keeping_facts
from holey_dist.campaign.sieving import PossibleSubjects, SievePlanner, is_of_other_shard, with_survivors
from holey_dist.engines import clock
from holey_dist.errors import BadInput, Failure
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.shard import Shard
from holey_dist.questions.fact import Fact
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.reader import Reader
from holey_dist.storage.store import Store

# A run searches for at least this long, however long its start took, so that a series of short runs makes progress.
_LEAST_SECONDS = 1.0
_LATE_SECONDS = 30.0  # how long past the time limit a run waits for a store that is out of reach


@dataclass(frozen=True)
class Ending:
    """The state in which a run stopped. All of it has been saved in the folder."""

    config: Config
    folder: str
    knowledge_of: dict[Piece, Knowledge]
    finished: bool  # nothing is left to do within the job's limits
    signal: int | None = None
    failures: list[str] = field(default_factory=list)  # a message for each question on which an engine has failed

    def check(self) -> None:
        """Raise `Failure` if an engine has failed on any question."""
        if self.failures:
            more = f"\nEngines failed on {len(self.failures) - 1} more questions" if len(self.failures) > 1 else ""
            raise Failure(self.failures[0] + more)


def run(
    job: str,
    out: str | None = None,
    seconds: float | None = None,
    workers: int | None = None,
    address: str | None = None,
    known: Iterable[str] = (),
    began: float | None = None,
    disk: int | None = None,
    without: Iterable[str] = (),
    only: str | None = None,
    aims: str | Iterable[str] = (),
    shard: Shard | None = None,
) -> Ending:
    """Search until the job is finished, a signal comes, or `seconds` have passed since `began` (a monotonic time).

    With `only`, it keeps to the pieces that have that status now. Any `aims` or `shard` replace the job file's own.
    Raises `Interrupted` for a signal that comes before the folder has been read.
    """
    began = time.monotonic() if began is None else began
    with Signals() as signals, Progress(began) as progress:
        config = load_config(job).with_aims(aims)
        config = replace(config, shard=shard or config.shard)
        subjects = PossibleSubjects.of(own_part(config))
        found = Reader(certifying=True, only=subjects, without=without).read(known).sound()
        if trusted := found.on_trust():
            progress.say(trusted)
        store = Store.of(usual_folder(config) if out is None else str(out))
        if store.on_disk and "/runtime_resources/working_dir_files/" in store.root:  # as under `ray job submit`
            raise BadInput(f"Ray deletes this folder: {store.label}; give --out an absolute path or a URI")
        with Ledger(store, config.memory, progress.say, disk or config.disk) as ledger:
            longest = (seconds or inf) + _LATE_SECONDS
            ledger.retries.must_stop = lambda: signals.number or time.monotonic() > began + longest
            if any(map(found.distrust.touches, ledger.facts)):
                raise BadInput(f"{store.label} holds facts that are to be set aside; give it as --known to a new --out")
            verb = "resuming" if ledger.pieces else "starting"
            plan_pieces = partial(prepare, ledger, config, found.facts, progress, only, found.efforts)
            scheduler = plan_pieces()
            sieving = prepare_sieves(ledger, config, progress, only)
            shard_of = f"shard {config.shard} of " if config.shard else ""
            progress.say(f"{verb} {shard_of}{config.name} in {store.label}")
            if not subjects.named:
                progress.say("this shard is empty, since the job has fewer parts than shards")
            elif only and not scheduler.planner.config.pieces and sieving.planner.finished():
                progress.say(f"none of the job's pieces is {only}, by the facts in this run folder and under --known")
            if not (scheduler.planner.finished() and sieving.planner.finished()):
                with (
                    suppress(Interrupted),
                    keeping_facts(ledger),
                    _compiling() as compiler,
                    Pool(workers, address) as pool,
                ):
                    signals.defer()
                    ready = time.monotonic()
                    while not signals.number and compiler.poll() is None:
                        progress.waiting("compiling the engines")
                        time.sleep(0.02)
                    if not signals.number and compiler.returncode:
                        raise Failure(f"the engines could not be compiled (exit code {compiler.returncode})")
                    began += time.monotonic() - ready  # waiting for a first compilation is not the search's time
                    deadline = inf if seconds is None else max(began + seconds, time.monotonic() + _LEAST_SECONDS)
                    searching = time.monotonic()
                    until = clock.now() + (deadline - searching)
                    try:
                        if not sieving.planner.finished():
                            progress.follow(SieveTotals(sieving.planner, config.shard))
                            sieving.run(pool, until, lambda: signals.number)
                            if sieving.planner.finished():
                                scheduler = plan_pieces()  # the new survivors join the job
                        if sieving.planner.finished():
                            scheduler.run(pool, until, lambda: signals.number)
                    except Contradiction as error:
                        raise error.saved_in(store) from None
                    is_done = scheduler.planner.finished() and sieving.planner.finished()
                    if not (scheduler.tasks_done or sieving.tasks_done or signals.number or is_done):
                        _explain_no_work(pool, searching - began, progress)
            signals.defer()
    planner = scheduler.planner
    config = planner.config  # it has only this run's pieces, with the survivors of the sieves
    answers = (answer_to(planner.knowledge_of[piece], one) for piece in config.pieces for one in config.asked(piece))
    if scheduler.finished and None in answers:
        progress.say("the questions that are still undecided are past the limits of their engines")
    failures = [*sieving.failures.values(), *scheduler.failures.values()]
    subjects_known = planner.knowledge_of | {one: sieving.planner.knowledge_of[one] for one in config.sieves}
    is_finished = scheduler.finished and sieving.finished
    return Ending(config, store.label, subjects_known, is_finished, signals.number, failures)


def _explain_no_work(pool: Pool, start_seconds: float, progress: Progress) -> None:
    cause = f"the time of --for ran out, and Ray's start took {start_seconds:.0f} s of it; give it longer"
    if not pool.slots():
        raise Failure(f"nothing was searched, since no worker was ready: {cause}")
    progress.say(f"no task has ended: {cause}")


def prepare(
    ledger: Ledger,
    config: Config,
    published: Iterable[Fact],
    progress: Progress,
    only: str | None = None,
    published_efforts: Mapping[Piece, Effort] | None = None,
) -> Scheduler[Planner]:
    """Bring a job and its published facts into the folder, and return the loop that will search its pieces.

    If the facts contradict each other, this raises `Failure` and leaves the folder as it was.
    """
    job = config
    config = own_part(job)
    claim_shard(ledger, job, config)
    published = [fact for fact in published if not is_of_other_shard(fact, config.shard)]
    config = with_survivors(config, [*ledger.facts, *published], ledger.pieces)
    claim_folder(ledger, config)
    subjects = set(config.targets)
    Reader(only=subjects).add_run(ledger.store, ledger.facts).read([]).sound()  # this checks the folder's own facts
    stored = set(ledger.facts) if published else set()
    ledger.record(fact for fact in dict.fromkeys(published) if fact.piece in subjects and fact not in stored)
    own_efforts = {piece: tried for piece, tried in (published_efforts or {}).items() if piece in subjects}
    if efforts := merged_efforts(efforts_in(ledger.summary), own_efforts):
        ledger.summary[effort.KEY] = efforts_to_json(efforts)
    if only:
        known = knowledge_of(fact for fact in ledger.facts if fact.size or fact.refutes)  # no others change a status
        chosen = (piece for piece in config.pieces if known.get(piece, Knowledge(piece)).status == only)
        config = replace(config, pieces=tuple(chosen), sieves=())  # a sieve's totals would need all its survivors
    pieces = set(config.pieces)
    spent = {inquiry: frontier.seconds for inquiry, frontier in ledger.frontiers.items() if inquiry.piece in pieces}
    planner = Planner(config, [fact for fact in ledger.facts if fact.piece in pieces], spent, efforts)
    progress.knows(planner.knowledge_of.values())
    progress.follow(PieceTotals(config, planner.knowledge_of) if is_large_job(config) else None)
    scheduler = Scheduler(ledger, planner, progress)
    scheduler.commit()
    return scheduler


def prepare_sieves(ledger: Ledger, job: Config, progress: Progress, only: str | None = None) -> Scheduler[SievePlanner]:
    """The loop that sieves the job's large classes. `prepare` must have brought the job into the folder.

    The pieces of a part that is not sieved yet are unknown, so a run that keeps to another status sieves nothing.
    """
    classes = job.sieves if only in (None, "unknown") else ()
    return Scheduler(ledger, SievePlanner(classes, ledger.facts, job.shard, confirming=not job.searches), progress)


@contextmanager
def _compiling() -> Iterator["subprocess.Popen[bytes]"]:
    """Fill numba's cache while Ray starts. This runs in its own process, since the compiler cannot be interrupted."""
    code = "import sys; sys.path.append(sys.argv[1]); from holey_dist.engines.table import warm_up; warm_up()"
    command = [sys.executable, "-P", "-c", code, str(Path(__file__).parents[3])]
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, process_group=0)
    try:
        yield process
    finally:
        process.kill()
        process.wait()
