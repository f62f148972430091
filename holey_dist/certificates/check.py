"""Check one fact against its own certificate, with no engine. Evidence that no checker takes is refused."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from holey_dist.certificates.balance import check_balance
from holey_dist.certificates.census import check_census
from holey_dist.certificates.colouring import Colouring
from holey_dist.certificates.figures import board_of, check_enlarged, check_packing, check_region, check_shared
from holey_dist.certificates.frame import check_frame
from holey_dist.certificates.invariant import check_invariant
from holey_dist.certificates.marching import check_marching
from holey_dist.certificates.plane import check_patch, check_period
from holey_dist.certificates.refutation import check_band, check_corner
from holey_dist.certificates.rigid import FIELDS as RIGID_FIELDS
from holey_dist.certificates.rigid import check_rigid
from holey_dist.certificates.roots import check_roots
from holey_dist.certificates.series import check_series
from holey_dist.certificates.sieve import FIELDS as SIEVE_FIELDS
from holey_dist.certificates.sieve import check_sieve
from holey_dist.certificates.strips import check_half_strip, check_strip
from holey_dist.certificates.theorem import check_theorem
from holey_dist.certificates.tiling import check_tiling_once
from holey_dist.certificates.weights import check_weights
from holey_dist.errors import Failure
from holey_dist.pieces.piece import ALL_USED, BOX, CLASS, ONE_SIDED, SET
from holey_dist.questions import series
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import COUNTS, UNLIMITED

Evidence = dict[str, Any]


class Checker(NamedTuple):
    basis: str  # what a fact that passes this checker is said to rest on
    fields: set[str]  # the evidence must have exactly these fields
    question: str
    answer: bool
    check: Callable[[Fact, Evidence], None]  # raises `Failure`
    takes: frozenset[str] = frozenset()  # the traits of a piece for which its argument holds


def _two_cells(fact: Fact, evidence: Evidence) -> None:
    if evidence["theorem"] != "two cells" or fact.piece.n != 2:
        raise Failure("it names a theorem that gives no tiling by this piece")


def _colouring(fact: Fact, evidence: Evidence) -> None:
    colouring, size = Colouring.read(evidence), fact.question.size
    colouring.check(fact.piece)
    if size and not colouring.excludes(*size):
        raise Failure("the colouring does not exclude {}x{}".format(*size))
    if fact.question.shape and not colouring.weight(board_of(fact.question)):
        raise Failure("the colouring does not exclude the figure, which weighs 0")


def _by_size(check: Callable[..., None]) -> Callable[[Fact, Evidence], None]:
    """Adapt a checker that takes the piece and the question's sizes in place of the fact."""
    return lambda fact, evidence: check(fact.piece, *fact.question.size, evidence=evidence)


_SINGLE_PIECE = frozenset({ONE_SIDED})  # for arguments about a single piece, which may be one-sided
_ALL = UNLIMITED | COUNTS  # for arguments that hold for sets too, with or without limits on the numbers of copies
# The traits for arguments that rely on repeating a tiled rectangle. They include ALL_USED, since what is impossible
# with any numbers of copies is also impossible with at least one of each.
_REPEATING = UNLIMITED | {ALL_USED}
CHECKERS = [
    Checker("tiling", {"theorem"}, "any", True, _two_cells),
    Checker("theorem", {"theorem"}, "any", False, _by_size(check_theorem), _SINGLE_PIECE),
    Checker("theorem", {"theorem", "cell"}, "any", False, _by_size(check_theorem), _SINGLE_PIECE),
    Checker("colouring", {"modulus", "weights"}, "colouring", True, _colouring, _ALL),
    *(Checker("colouring", {"modulus", "weights"}, name, False, _colouring, _ALL) for name in ("rect", "region")),
    *(
        Checker("colouring", {"colours"}, name, False, check_balance, _ALL)
        for name in ("rect", "region", "area", "pack-rect", "pack-region")
    ),
    Checker("colouring", {"roots"}, "roots", True, _by_size(check_roots), UNLIMITED),
    *(Checker("search", set(series.FIELDS), "terms", answer, check_series, UNLIMITED) for answer in (True, False)),
    Checker("refutation", {"steps"}, "corner", False, _by_size(check_corner), _REPEATING),
    Checker("refutation", {"columns", "wall", "states", "steps"}, "band", False, _by_size(check_band), _REPEATING),
    Checker("frame", {"cases", "states"}, "frame", False, _by_size(check_frame), frozenset({SET, ALL_USED})),
    Checker("frame", {"cases", "states", "left_states"}, "frame", False, _by_size(check_frame), _REPEATING),
    Checker("invariant", {"edges", "accepting"}, "invariant", False, _by_size(check_invariant)),
    Checker("weights", {"margin", "period", "polynomials"}, "weights", False, _by_size(check_weights)),
    Checker("rigid", RIGID_FIELDS, "rigid", False, _by_size(check_rigid), frozenset({SET})),
    Checker("marching", {"notches"}, "marching", False, _by_size(check_marching), frozenset({SET})),
    Checker("patch", {"patches"}, "patch", False, _by_size(check_patch), UNLIMITED),
    Checker("census", {"periods", "entries"}, "census", True, _by_size(check_census), frozenset({BOX})),
    Checker("search", SIEVE_FIELDS, "sieve", True, _by_size(check_sieve), frozenset({CLASS})),
    *(Checker("period", {"lattice"}, name, True, check_period, UNLIMITED) for name in ("plane", "period")),
    Checker("strip", {"start", "period"}, "half-strip", True, check_half_strip, UNLIMITED),
    *(Checker("strip", {"period"}, name, True, check_strip, UNLIMITED) for name in ("strip", "cylinder")),
    Checker("figure", set(), "region", True, check_region, _ALL),
    *(Checker("packing", set(), name, True, check_packing, _ALL) for name in ("pack-rect", "pack-region")),
    *(Checker("figure", set(), name, True, check_enlarged, _SINGLE_PIECE) for name in ("scale", "reptile")),
    *(
        Checker("figure", {"other_copies"}, name, True, check_shared, _SINGLE_PIECE)
        for name in ("compatible", "common", "overlay")
    ),
]


def check_fact(fact: Fact) -> str:
    """What the fact rests on: `tiling`, a checker's basis, or else only a `search`.

    Raises `Failure` if its certificate does not hold, or if it lacks one that such a fact always has.
    """
    question, kind = fact.question, fact.question.kind
    if objection := kind.objection(question, fact.piece):
        raise Failure(objection)
    if fact.count is not None and (not question.count or fact.count < 0 or (fact.count > 0) != fact.answer):
        raise Failure("its count does not go with its question and answer")
    if fact.copies and fact.answer and kind.shows:
        return _check_evidence(fact, fact.evidence or "{}")
    if fact.copies:
        check_copies(fact)
    elif fact.answer and (kind.seeks_tiling or kind.shows) and (fact.evidence or not question.count):
        raise Failure("it claims a tiling, but has no copies")
    if fact.evidence is not None or kind.has_series or kind.has_totals:
        return _check_evidence(fact, fact.evidence or "{}")
    only_records_the_request = kind.unlimited and fact.answer  # such as the "yes" to the question for all primes
    if not (fact.copies or question.size or only_records_the_request or kind.finite(question)):
        # A question with no size and no board is about infinitely many boards, so no search can have answered it.
        raise Failure("it has no evidence: it names no theorem and no colouring that shows it")
    return "tiling" if fact.copies else "search"


def check_copies(fact: Fact) -> None:
    """Raise `Failure` unless the copies tile a rectangle that answers the question."""
    question = fact.question
    if not fact.answer or not question.kind.seeks_tiling:
        raise Failure("it has copies, which go only with a 'yes' to a question about rectangles")
    if not all(fact.copies or ()) or fact.size is None:
        raise Failure("a copy has no cells")
    check_tiling_once(fact.piece, *fact.size, fact.copies or (), question.invariance)
    if not question.kind.fits(question, *fact.size):
        raise Failure("its tiling is {}x{}, which does not answer that question".format(*fact.size))
    order = len(fact.copies or ())
    if not question.kind.allows_order(order):
        raise Failure(f"its tiling has {order} copies, which does not answer that question")


def _check_evidence(fact: Fact, text: str) -> str:
    try:
        evidence = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Failure(f"its evidence is not JSON: {error}") from None
    if not isinstance(evidence, dict):
        raise Failure("its evidence is not a JSON object")
    name = fact.question.name
    for checker in CHECKERS:
        if checker.question == name and checker.answer == fact.answer and checker.fields == evidence.keys():
            if refused := fact.piece.traits - checker.takes:
                raise Failure(f"its argument does not hold for {min(refused)}")
            checker.check(fact, evidence)
            return checker.basis
    fields = ", ".join(sorted(evidence))[:80] or "none"
    raise Failure(f"no checker takes its evidence for this question and answer (its fields: {fields})")
