"""Check one fact against its own certificate, with no engine. Evidence that no checker takes is refused."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from holey_dist.certificates.colouring import Colouring
from holey_dist.certificates.frame import check_frame
from holey_dist.certificates.invariant import check_invariant
from holey_dist.certificates.refutation import check_band, check_corner
from holey_dist.certificates.theorem import check_theorem
from holey_dist.certificates.tiling import check_tiling
from holey_dist.certificates.weights import check_weights
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact

Evidence = dict[str, Any]


class Checker(NamedTuple):
    basis: str  # what a fact that passes rests on
    fields: set[str]  # of the evidence, all of which it reads
    question: str
    answer: bool
    check: Callable[[Piece, tuple[int, ...], Evidence], None]  # raises `Failure`


def _two_cells(piece: Piece, _size: tuple[int, ...], evidence: Evidence) -> None:
    if evidence["theorem"] != "two cells" or piece.n != 2:
        raise Failure("it names a theorem that gives no tiling by this piece")


def _theorem(piece: Piece, _size: tuple[int, ...], evidence: Evidence) -> None:
    check_theorem(piece, evidence)


def _colouring(piece: Piece, size: tuple[int, ...], evidence: Evidence) -> None:
    colouring = Colouring.read(evidence)
    colouring.check(piece)
    if size and not colouring.excludes(*size):
        raise Failure("the colouring does not exclude {}x{}".format(*size))


def _refutation(check: Callable[..., None]) -> Callable[[Piece, tuple[int, ...], Evidence], None]:
    return lambda piece, size, evidence: check(piece, *size, evidence=evidence)


CHECKERS = [
    Checker("tiling", {"theorem"}, "any", True, _two_cells),
    Checker("theorem", {"theorem"}, "any", False, _theorem),
    Checker("theorem", {"theorem", "cell"}, "any", False, _theorem),
    Checker("colouring", {"modulus", "weights"}, "colouring", True, _colouring),
    Checker("colouring", {"modulus", "weights"}, "rect", False, _colouring),
    Checker("refutation", {"steps"}, "corner", False, _refutation(check_corner)),
    Checker("refutation", {"columns", "wall", "states", "steps"}, "band", False, _refutation(check_band)),
    Checker("frame", {"cases", "states"}, "frame", False, _refutation(check_frame)),
    Checker("invariant", {"edges", "accepting"}, "invariant", False, _refutation(check_invariant)),
    Checker("weights", {"margin", "period", "polynomials"}, "weights", False, _refutation(check_weights)),
]


def check_fact(fact: Fact) -> str:
    """What the fact rests on: `tiling`, a checker's basis, or else only a `search`.

    Raises `Failure` if its certificate does not hold, or if it lacks one that such a fact always has.
    """
    question = fact.question
    if fact.count is not None and (not question.count or fact.count < 0 or (fact.count > 0) != fact.answer):
        raise Failure("its count does not go with its question and answer")
    if fact.copies:
        check_copies(fact)
    elif fact.answer and question.kind.seeks_tiling and not question.count:
        raise Failure("it claims a tiling, but has no copies")
    if fact.evidence is not None:
        return _check_evidence(fact, fact.evidence)
    if not fact.copies and not question.size:  # no search answers a question that has no size
        raise Failure("it has no evidence: it names no theorem and no colouring that shows it")
    return "tiling" if fact.copies else "search"


def unproved(fact: Fact) -> bool:
    """Whether some of a fact that passes `check_fact` rests on a search."""
    return bool(fact.count) or (fact.evidence is None and (bool(fact.bounds) or not fact.copies))


def check_copies(fact: Fact) -> None:
    """Raise `Failure` unless the copies tile a rectangle that answers the question."""
    question = fact.question
    if not fact.answer or not question.kind.seeks_tiling:
        raise Failure("it has copies, which go only with a 'yes' to a question about rectangles")
    if not all(fact.copies or ()) or fact.size is None:
        raise Failure("a copy has no cells")
    check_tiling(fact.piece, *fact.size, fact.copies or (), question.invariance)
    if not question.kind.fits(question, *fact.size):
        raise Failure("its tiling is {}x{}, which does not answer that question".format(*fact.size))


def _check_evidence(fact: Fact, text: str) -> str:
    try:
        evidence = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Failure(f"its evidence is not JSON: {error}") from None
    if not isinstance(evidence, dict):
        raise Failure("its evidence is not a JSON object")
    for checker in CHECKERS:
        if (checker.question, checker.answer, checker.fields) == (fact.question.name, fact.answer, evidence.keys()):
            checker.check(fact.piece, fact.question.size, evidence)
            return checker.basis
    fields = ", ".join(sorted(evidence))[:80] or "none"
    raise Failure(f"no checker takes its evidence for this question and answer (its fields: {fields})")
