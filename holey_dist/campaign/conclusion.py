"""The fact that a finished inquiry comes to."""

from holey_dist.certificates.check import check_fact
from holey_dist.engines.table import engine_of
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Copy
from holey_dist.questions.fact import Fact
from holey_dist.questions.subproblem import Inquiry


def conclude(
    inquiry: Inquiry, found: tuple[Copy, ...] | None, count: int, work: int, seconds: float, evidence: str | None = None
) -> Fact:
    """The fact, checked as a reader would. `found` is None for a "no", which needs every subproblem exhausted."""
    piece, question = inquiry.piece, inquiry.question
    copies = tuple(sorted(found)) if found and (question.kind.seeks_tiling or question.kind.shows) else None
    total = count if question.count else None
    fact = Fact(piece, question, found is not None, inquiry.engine, copies, total, evidence, work, seconds)
    try:
        if found is None and engine_of(inquiry).finds_only:
            raise Failure("that engine only finds")
        check_fact(fact)
    except Failure as error:
        raise Failure(
            f"the answer of {inquiry.engine} to '{question.brief}' for {piece} does not hold: {error}"
        ) from None
    return fact
