"""Sieves of small classes, for the tests of the engines, of jobs and of tables."""

from functools import cache

from holey_dist.bounds.sieve import Sieve
from holey_dist.campaign.in_process import search
from holey_dist.campaign.run.progress import Progress
from holey_dist.campaign.run.start import prepare, prepare_sieves
from holey_dist.engines.table import SECOND_SIEVE, SIEVE_ENGINE
from holey_dist.pieces.large_class import LargeClass
from holey_dist.questions.kinds.sieve import sieve_of
from holey_dist.questions.subproblem import Inquiry
from holey_dist.storage.ledger.ledger import Ledger
from holey_dist.storage.store import Store
from tests.support.drive import LONG


@cache
def sieve_facts(n, k):
    """The first method's fact about each part of the class."""
    subject = LargeClass.numbered(n, k)
    return tuple(search(Inquiry(subject, sieve_of(part), SIEVE_ENGINE.id), LONG) for part in subject.parts)


def first_sieve(n, k):
    return Sieve(LargeClass.numbered(n, k), sieve_facts(n, k))


def second_sieve(n, k):
    """The second method's sieve of the class, which need not test the survivors of the first."""
    first = first_sieve(n, k)
    second = Sieve(first.subject)
    for part, survivors in first.survivors_of.items():
        inquiry = Inquiry(first.subject, sieve_of(part), SECOND_SIEVE.id)
        second.add(search(inquiry, LONG, SECOND_SIEVE.root(survivors)))
    return second


def sieve_into(folder, job, executor, stopped=bool, known=()):
    """Run the first stage of a job in a run folder. Returns its scheduler, and the pieces of the second stage."""
    with Ledger(Store.of(str(folder)), job.memory) as ledger:
        prepare(ledger, job, known, Progress())
        sieving = prepare_sieves(ledger, job, Progress())
        sieving.run(executor, stopped=stopped)
        return sieving, prepare(ledger, job, known, Progress()).planner.config.pieces
