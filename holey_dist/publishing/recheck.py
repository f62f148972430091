"""`holey verify --recheck`: a campaign of nothing but second opinions, which are stored beside the bounds."""

import tempfile
import time
from collections.abc import Callable

from holey_dist.campaign.cluster.pool import Pool
from holey_dist.campaign.in_process import campaign
from holey_dist.campaign.job.config import Config
from holey_dist.campaign.plan.planner import Planner
from holey_dist.campaign.run.progress import Progress
from holey_dist.campaign.run.scheduler import Scheduler
from holey_dist.campaign.run.signals import Interrupted, Signals
from holey_dist.certificates.check import check_fact
from holey_dist.engines.table import warm_up
from holey_dist.errors import Failure
from holey_dist.publishing.publish import publish
from holey_dist.questions.fact import Fact
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.reading import Home, Reading
from holey_dist.storage.store import Store

STORE_SECONDS = 120.0  # a crash loses the answers of no more than this
LEDGER_MEMORY = 1 << 28


def recheck(
    found: Reading, seconds: float, say: Callable[[str], None], workers: int | None = 1, address: str | None = None
) -> None:
    """Add second opinions to the reading, and store them, also after a signal. One local worker needs no Ray."""
    doubted = [fact for fact in found.searched_bounds if not found.knowledge_of[fact.piece].confirmed(fact)]
    if not doubted:
        return
    say(f"rechecking {len(doubted)} facts")
    pieces = dict.fromkeys(fact.piece for fact in doubted)
    config = Config("recheck", tuple(pieces), recheck=1.0)
    planner = Planner(config, [fact for fact in found.facts if fact.piece in pieces], {})
    signals, kept = Signals(), time.monotonic()

    def stopped() -> bool:
        """Called between tasks. From the first on, a signal waits for the next, so it cannot cut the storing short."""
        nonlocal kept
        signals.defer()
        if time.monotonic() >= kept + STORE_SECONDS:
            _keep(planner, found, say)
            kept = time.monotonic()
        return bool(signals.number or found.problems)

    with signals:
        try:
            if workers == 1 and address is None:
                list(campaign(planner, time.monotonic() + seconds, stopped))
            else:
                _search_on(Pool(workers, address), planner, seconds, stopped)
        except Failure as error:
            found.problems.append(error)
        finally:
            _keep(planner, found, say)
    if signals.number and not found.problems:
        raise Interrupted(signals.number)


def _search_on(pool: Pool, planner: Planner, seconds: float, stopped: Callable[[], bool]) -> None:
    """The frontier goes into a temporary run folder."""
    warm_up()
    with (
        tempfile.TemporaryDirectory(prefix="holey-recheck-") as folder,
        Progress() as progress,
        Ledger(Store.of(folder), Config.memory, progress.say) as ledger,
        pool,
    ):
        progress.knows(planner.knowledge_of.values())
        scheduler = Scheduler(ledger, planner, progress)
        scheduler.run(pool, time.monotonic() + seconds, stopped)
        if not (scheduler.tasks_done or pool.slots() or stopped()):
            raise Failure("nothing was rechecked, since no worker was ready")


def _keep(planner: Planner, found: Reading, say: Callable[[str], None]) -> None:
    """Put the planner's new bounds into the reading, and into each home that has bounds of their piece."""
    learnt = (fact for knowledge in planner.knowledge_of.values() for fact in knowledge.facts)
    agreeing = [fact for fact in learnt if fact.bounds and fact not in found.basis]
    for fact in agreeing:
        found.basis[fact] = check_fact(fact)
        found.knowledge_of[fact.piece].add(fact)
    for home in found.homes:
        held = {fact.piece for fact in home.facts if fact.bounds}
        if facts := [fact for fact in agreeing if fact.piece in held]:
            _store(home, facts, found, say)


def _store(home: Home, facts: list[Fact], found: Reading, say: Callable[[str], None]) -> None:
    if home.kind == "file":
        say(f"{home.store.label} stays as it is: only a run folder or a published folder keeps second opinions")
        return
    try:
        if home.kind == "published":
            publish(Reading({fact: found.basis[fact] for fact in facts}), home.store, 0, say)
        else:
            with Ledger(home.store, LEDGER_MEMORY, say) as ledger:
                ledger.record(facts)
                ledger.commit()
        say(f"stored {len(facts)} second opinions in {home.store.label}")
    except Failure as error:
        found.problems.append(Failure(f"the second opinions for {home.store.label} are not stored: {error}"))
