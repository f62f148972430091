"""Answer one question, and also get copies to show: a covering, a beam's best packing, or given copies completed."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import NamedTuple

from holey_dist.bounds.effort import Effort
from holey_dist.campaign import in_process
from holey_dist.certificates.laid import board_for, cells_of, check_covering, holes, orbits
from holey_dist.engines import clock
from holey_dist.engines.engine import Glimpse
from holey_dist.engines.runner import glimpse
from holey_dist.engines.table import engine_of
from holey_dist.errors import BadInput, Failure, TooLarge
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.parsing import piece_set
from holey_dist.pieces.piece import ALL_USED, Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.questions.subproblem import Inquiry, Subproblem
from holey_dist.storage.frontier import Frontier
from holey_dist.strategy.looking import covering, extending
from holey_dist.strategy.options import COVERING_SECONDS


class Extension(NamedTuple):
    """The answer to a question when some copies are fixed in advance.

    This is not a fact about the piece, since a "no" or a count holds only with those copies in place.
    """

    given: tuple[Copy, ...]
    answer: bool | None
    tilings: int | None = None  # if they are counted


class SearchResult(NamedTuple):
    """The result of `look` or `extend`: the facts that were found, and what else there is to show."""

    facts: list[Fact]
    glimpse: Glimpse = Glimpse()  # what the unfinished searches can show, if the question is undecided
    extension: Extension | None = None


def look(
    piece: Piece,
    question: Question,
    engine: str | None,
    seconds: float | None,
    known: Iterable[Fact] = (),
    learnt: in_process.Learner = in_process.ignore,
    watch: in_process.Watcher = in_process.ignore,
    aims: str | Iterable[str] = (),
    effort: Effort | None = None,
) -> SearchResult:
    """Answer the question as `in_process.solve` does, and add the copies that the user may want to see."""
    began = clock.now()
    searched: dict[Inquiry, Frontier] = {}  # the searches of this very question

    def watching(frontier: Frontier) -> None:
        if frontier.inquiry.question == question:
            searched[frontier.inquiry] = frontier
        watch(frontier)

    facts = in_process.solve(
        piece, question, engine, seconds, learnt, known=known, watch=watching, aims=aims, effort=effort
    )
    if question.kind.partial:
        # The answer is already known. So the time for finding its copies is limited in proportion to the search's.
        allowed = COVERING_SECONDS + 4 * (clock.now() - began)
        deadline = began + (allowed if seconds is None else min(seconds, allowed))
        return SearchResult([_with_covering(fact, deadline) if fact.answer else fact for fact in facts])
    return SearchResult(facts) if facts else SearchResult([], glimpse_of(searched.values()))


def glimpse_of(frontiers: Iterable[Frontier]) -> Glimpse:
    """The most that any of these unfinished searches of one question can show."""
    best = Glimpse()
    for frontier in frontiers:
        inquiry = frontier.inquiry
        if subproblem := frontier.only_subproblem():
            seen = glimpse(engine_of(inquiry), inquiry.piece, inquiry.question, subproblem)
            if seen.packing:
                holes(inquiry.piece, inquiry.question, seen.packing)  # raises `Failure` unless the copies fit
            best = Glimpse(max(best.packing, seen.packing, key=len), max(best.terms, seen.terms, key=len))
    return best


def _with_covering(fact: Fact, deadline: float) -> Fact:
    """The fact with the copies that show its "yes", or the fact unchanged if they cannot be found in time."""
    piece = fact.piece
    if ALL_USED in piece.traits:  # a part of a tiling may lack any member
        piece = piece_set(piece.members, one_sided=piece.one_sided)

    def ask(question: Question, engine: str | None) -> Fact | None:
        left = deadline - clock.now()
        return next(iter(in_process.solve(piece, question, engine, left)), None) if left > 0 else None

    with suppress(clock.OutOfTime, TooLarge, in_process.EngineFailed), clock.limit(deadline):
        if copies := covering(replace(fact, piece=piece), ask):
            check_covering(fact.piece, fact.question, copies)
            return replace(fact, covering=tuple(sorted(copies)))
    return fact


def check_given(piece: Piece, question: Question, given: Sequence[Copy], engine: str | None) -> tuple[Copy, ...]:
    """The given copies, with their images if the board is symmetric. Raises `BadInput` if they cannot be used."""
    if not given:
        raise BadInput("no copies are given")
    in_process.check_request(piece, question, engine)
    extending(piece, question, engine)
    images = [copy for orbit in orbits(question, given) for copy in orbit]
    laid = tuple(dict.fromkeys([*given, *images]))
    try:
        holes(piece, question, given)
        holes(piece, question, laid)
    except Failure as error:
        which = "copies, with their images," if len(laid) > len(given) else "copies"
        raise BadInput(f"the given {which} do not fit: {error}") from None
    cells = cells_of(board_for(piece, question, laid))
    if beyond := [number for number, copy in enumerate(given, 1) if cells.isdisjoint(copy)]:
        raise BadInput(f"given copy {beyond[0]} covers no cell that '{question.brief}' asks for; ask a larger one")
    return laid


def extend(
    piece: Piece, question: Question, given: Sequence[Copy], engine: str | None, seconds: float | None
) -> SearchResult:
    """Search for an answer to the question that contains the given copies."""
    laid = check_given(piece, question, given, engine)
    inquiry = extending(piece, question, engine)
    root = Subproblem(placed=tuple(orbit[0] for orbit in orbits(question, given)))
    answer = in_process.search(inquiry, inf if seconds is None else seconds, root)
    if answer is None:
        return SearchResult([], extension=Extension(laid, None))
    extension = Extension(laid, answer.answer, answer.count)
    if not answer.answer:
        return SearchResult([], extension=extension)
    copies = answer.copies or answer.covering
    if not set(laid) <= {tuple(sorted(copy)) for copy in copies}:
        raise Failure(f"the answer of {inquiry.group} to '{question.brief}' lacks a given copy")
    # The copies that were found also answer the question with nothing given, so they make a fact. The count is left
    # out, since it covers only the tilings that contain the given copies.
    fact = replace(answer, question=replace(question, count=False), count=None)
    if question.kind.partial:
        check_covering(piece, question, copies)
        fact = replace(fact, covering=tuple(sorted(copies)))
    return SearchResult([fact], extension=extension)
