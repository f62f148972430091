"""Turns the outcome of a finished inquiry into a fact."""

from holey_dist.certificates.check import check_fact
from holey_dist.engines.table import engine_of
from holey_dist.errors import Failure
from holey_dist.questions.fact import Fact
from holey_dist.questions.methods import joined
from holey_dist.questions.subproblem import Inquiry, Outcome
from holey_dist.version import fingerprint


def conclude(inquiry: Inquiry, total: Outcome, seconds: float, method: str = "", code: str = "") -> Fact:
    """Make the inquiry's fact, and check it as any reader would. Raises `Failure` if the answer does not hold.

    `total` is the sum of the inquiry's tasks. `method` and `code` name the kernels and the code that have worked on it.
    """
    question = inquiry.question
    engine = engine_of(inquiry)
    found = total.found
    keeps_copies = question.kind.seeks_tiling or question.kind.shows
    fact = Fact(
        inquiry.piece,
        question,
        answer=found is not None,
        engine=engine.group,
        copies=tuple(sorted(found)) if found and keeps_copies else None,
        count=total.count if question.count else None,
        evidence=total.evidence,
        work=total.work,
        seconds=seconds,
        method=joined(method, engine.method),
        code=joined(code, fingerprint()),
    )
    try:
        if found is None and engine.finds_only:
            raise Failure("that engine only finds")
        check_fact(fact)
    except Failure as error:
        raise Failure(f"its answer does not hold: {error}") from None
    return fact
