"""A "no" that follows from the area, the piece's box, a theorem or a colouring, with its reason."""

import json
from collections.abc import Iterable
from dataclasses import replace

from holey_dist.bounds.knowledge import Knowledge, colourings
from holey_dist.engines.instant.facts import METHOD, theorem_fact
from holey_dist.pieces.piece import ONCE, SET, Piece
from holey_dist.questions.claims import NotTiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.figures import FIGURE
from holey_dist.questions.kinds.plane import PERIOD
from holey_dist.questions.kinds.rectangles import ANY, RECT
from holey_dist.questions.question import Question

ENGINE = "theorem"
THEOREMS = {
    "transparent corners": "no corner of the piece's box is visible, so no copy can cover a rectangle's corner",
    "unfillable cell": "no second copy can fill one of the piece's gaps",
}


def instant_answer(piece: Piece, question: Question, facts: Iterable[Fact]) -> Fact | None:
    """Of `facts`, only theorems and colourings are used, so the answer rests on no search."""
    facts = list(facts)
    no = Fact(piece, question, False, ENGINE, count=0 if question.count else None, method=METHOD)
    if _follows(no, [fact for fact in facts if fact.theorem in THEOREMS]):
        return no
    coloured = colourings(facts)
    for fact in coloured if question.kind is RECT else ():
        if _follows(no, [fact]):
            return replace(no, evidence=fact.evidence)
    return no if coloured and _follows(no, coloured) else None


def reason(fact: Fact) -> str | None:
    """Why an answer of `instant_answer` holds."""
    if fact.engine != ENGINE or fact.question == ANY:
        return None
    if fact.question.kind is FIGURE or fact.question.kind is PERIOD:
        region = fact.question.region
        area = region.area if region else fact.question.size[0]
        return "by the box: no copy fits the figure's" if fact.piece.adds_up_to(area) else _by_area(fact.piece, area)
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
    return Knowledge(no.piece, premises).answer(replace(no.question, count=False, distinct=False)) is False


def _by_size(piece: Piece, question: Question) -> str:
    short, long = piece.least_box
    box = f"the piece's {short}x{long} box"
    match list(question.kind.if_no(question)):
        case [NotTiled(height, width)] if not piece.adds_up_to(height * width):
            return _by_area(piece, height * width)
    if max(question.size) < long or min(question.size) < short:
        return f"by the box: {box} does not fit"
    return f"by area: no such rectangle that holds {box} has a multiple of its {piece.unit} cells"


def _by_area(piece: Piece, area: int) -> str:
    if ONCE in piece.traits:
        return f"by area: the pieces have {piece.n} cells, and not {area}"
    if SET in piece.traits:
        return f"by area: no copies of these pieces add up to {area} cells"
    return f"by area: {area} cells are no multiple of the piece's {piece.n}"
