"""A "no" that follows from the area, the piece's box, a theorem or a colouring, with its reason."""

import json
from collections.abc import Iterable
from dataclasses import replace

from holey_dist.bounds.knowledge import Knowledge, colourings
from holey_dist.engines.instant.facts import theorem_fact
from holey_dist.pieces.cells import extent
from holey_dist.pieces.piece import Piece
from holey_dist.questions.claims import NotTiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.question import Question

ENGINE = "theorem"
THEOREMS = {
    "transparent corners": "no corner of the piece's box is visible, so no copy can cover a rectangle's corner",
    "unfillable cell": "no second copy can fill one of the piece's gaps",
}


def instant_answer(piece: Piece, question: Question, facts: Iterable[Fact]) -> Fact | None:
    """Of `facts`, only theorems and colourings are used, so the answer rests on no search."""
    facts = list(facts)
    no = Fact(piece, question, False, ENGINE, count=0 if question.count else None)
    if _follows(no, [fact for fact in facts if fact.theorem in THEOREMS]):
        return no
    coloured = colourings(facts)
    for fact in coloured if question.kind is RECT else ():
        if _follows(no, [fact]):
            return replace(no, evidence=fact.evidence)
    return no if coloured and _follows(no, coloured) else None


def reason(fact: Fact) -> str | None:
    """Why an answer of `instant_answer` holds."""
    if fact.engine != ENGINE or not fact.question.size:
        return None
    if _follows(fact, []):
        return _by_size(fact.piece, fact.question)
    if fact.evidence:
        colouring = json.loads(fact.evidence)
        weights = (
            f"with weights of period {len(colouring['weights'])}, every copy weighs 0 modulo {colouring['modulus']}"
        )
        return f"by a colouring: {weights}, and the rectangle does not"
    if (theorem := theorem_fact(fact.piece)) and theorem.theorem in THEOREMS:
        return f"by the theorem of the {theorem.theorem}: {THEOREMS[theorem.theorem]}"
    return "by colourings: under one of them, each such rectangle weighs what no copies can"


def _follows(no: Fact, premises: list[Fact]) -> bool:
    return Knowledge(no.piece, premises).answer(replace(no.question, count=False)) is False


def _by_size(piece: Piece, question: Question) -> str:
    box = "the piece's {}x{} box".format(*extent(piece.cells))
    match list(question.kind.if_no(question)):
        case [NotTiled(height, width)] if height * width % piece.n:
            return f"by area: {height * width} cells are no multiple of the piece's {piece.n}"
    if max(question.size) < piece.span or min(question.size) < min(extent(piece.cells)):
        return f"by the box: {box} does not fit"
    return f"by area: no such rectangle that holds {box} has a multiple of its {piece.n} cells"
