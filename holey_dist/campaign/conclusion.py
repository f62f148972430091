"""The fact that a finished inquiry comes to."""

from holey_dist.certificates.check import check_fact
from holey_dist.engines.table import engine_of
from holey_dist.errors import Failure
from holey_dist.questions.fact import Fact
from holey_dist.questions.methods import joined
from holey_dist.questions.subproblem import Inquiry, Outcome
from holey_dist.version import fingerprint


def conclude(inquiry: Inquiry, total: Outcome, seconds: float, code: str = "") -> Fact:
    """The fact, checked as a reader would. `total` is the sum of all steps, and `code` that of earlier runs."""
    piece, question, engine, found = inquiry.piece, inquiry.question, engine_of(inquiry), total.found
    fact = Fact(
        piece,
        question,
        found is not None,
        engine.name,
        tuple(sorted(found)) if found and (question.kind.seeks_tiling or question.kind.shows) else None,
        total.count if question.count else None,
        total.evidence,
        total.work,
        seconds,
        method=total.method or engine.method,
        code=joined(code, fingerprint()),
    )
    try:
        if found is None and engine.finds_only:
            raise Failure("that engine only finds")
        check_fact(fact)
    except Failure as error:
        raise Failure(
            f"the answer of {inquiry.engine} to '{question.brief}' for {piece} does not hold: {error}"
        ) from None
    return fact
