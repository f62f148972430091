"""One task for a worker, and the fact that a finished inquiry comes to."""

from holey_dist.certificates.tiling import check_tiling
from holey_dist.engines import table
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Copy, extent
from holey_dist.questions.fact import Fact
from holey_dist.questions.subproblem import Inquiry, Outcome, Subproblem

PLAIN = "plain"  # the "engine" that writes the certificate of a "no" that a search has found


def perform(inquiry: Inquiry, subproblem: Subproblem, seconds: float, ways: int) -> Outcome:
    if inquiry.engine != PLAIN:
        return table.work(inquiry, subproblem, seconds, ways)
    from holey_dist.engines.prover.refute import refute

    evidence = refute(inquiry.piece, inquiry.question, seconds)
    return Outcome(rest=() if evidence else (subproblem,), evidence=evidence)


def warm_up() -> None:
    """Compile all that a task may need into numba's cache."""
    from holey_dist.engines.prover import refute

    table.warm_up()
    refute.warm_up()


def conclude(
    inquiry: Inquiry, found: tuple[Copy, ...] | None, count: int, work: int, seconds: float, evidence: str | None = None
) -> Fact:
    """The fact, with its tiling verified. `found` is None for a "no", which needs every subproblem exhausted."""
    piece, question = inquiry.piece, inquiry.question
    copies = tuple(sorted(found)) if found and question.seeks_tiling else None
    if copies:
        height, width = extent(cell for copy in copies for cell in copy)
        check_tiling(piece, height, width, copies, question.invariance)
        sizes = {"rect": (height, width), "max-side": (max(height, width, question.size[0]),)}
        if sizes.get(question.kind, (width,)) != question.size:
            raise Failure(f"{inquiry.engine} answered '{question}' for {piece} with a {height}x{width} tiling")
    total = count if question.count else None
    return Fact(piece, question, found is not None, inquiry.engine, copies, total, evidence, work, seconds)
