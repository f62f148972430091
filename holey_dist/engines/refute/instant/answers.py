"""The "no" that follows from the area, the piece's box, a theorem or a colouring, and its reason in words."""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from holey_dist.bounds.knowledge import Knowledge, colourings
from holey_dist.certificates.balance import dark_cells
from holey_dist.certificates.check import check_fact
from holey_dist.certificates.figures import board_of
from holey_dist.engines.refute.instant.facts import METHOD, board_evidence, theorem_fact
from holey_dist.pieces.piece import ALL_USED, ONCE, SET, Piece
from holey_dist.questions.claims import NotTiled
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import COUNTS
from holey_dist.questions.kinds.figures import FIGURE
from holey_dist.questions.kinds.packing import PACKINGS
from holey_dist.questions.kinds.plane import PERIOD
from holey_dist.questions.kinds.rectangles import ANY, AREA, RECT
from holey_dist.questions.question import Question

ENGINE = "theorem"
THEOREMS = {
    "transparent corners": "no corner of the piece's box is visible, so no copy can cover a rectangle's corner",
    "unfillable cell": "no second copy can fill one of the piece's gaps",
}


def instant_answer(piece: Piece, question: Question, facts: Iterable[Fact], quick: bool = True) -> Fact | None:
    """A "no" to the question that needs no search, or None if there is none.

    Of the known `facts`, only theorems and colourings are used. For a figure, a packing or a set with counts, the
    function also looks for a colouring of that one board. With `quick`, it tries only colourings of period 2.
    """
    facts = list(facts)
    no = Fact(piece, question, False, ENGINE, count=0 if question.count else None, method=METHOD)
    # This test also applies the area and the piece's box, which need no facts.
    if _follows(no, [fact for fact in facts if fact.theorem in THEOREMS]):
        return no
    if evidence := board_evidence(piece, question, quick):
        coloured_out = replace(no, evidence=evidence)
        check_fact(coloured_out)
        return coloured_out
    # If one colouring is enough to rule a rectangle out, that colouring becomes the answer's evidence.
    coloured = colourings(facts)
    if question.kind is RECT:
        for fact in coloured:
            if _follows(no, [fact]):
                return replace(no, evidence=fact.evidence)
    return no if coloured and _follows(no, coloured) else None


def reason(fact: Fact) -> str | None:
    """The reason for an answer of `instant_answer`, in words for the user. None for any other fact."""
    if fact.engine != ENGINE or fact.question == ANY:
        return None
    if fact.evidence and not fact.theorem:
        return _by_colouring(fact, json.loads(fact.evidence))
    if fact.question.kind in PACKINGS:
        area = fact.question.board(fact.piece).area
        return _by_area(fact.piece, area) if area < fact.piece.n else "by the box: one of the pieces does not fit"
    if fact.question.kind is FIGURE or fact.question.kind is PERIOD:
        region = fact.question.region
        unfit = "one of the pieces does not fit" if fact.piece.traits & COUNTS else "no copy fits"
        area = region.area if region else fact.question.size[0]
        return f"by the box: {unfit} the figure's" if fact.piece.adds_up_to(area) else _by_area(fact.piece, area)
    if _follows(fact, []):
        return _by_size(fact.piece, fact.question)
    theorem = theorem_fact(fact.piece)
    if theorem and theorem.theorem in THEOREMS:
        return f"by the theorem of the {theorem.theorem}: {THEOREMS[theorem.theorem]}"
    return "by colourings: under one of them, each such rectangle weighs what no copies can"


def _by_colouring(fact: Fact, evidence: dict[str, Any]) -> str:
    """The reason for a "no" whose evidence is a colouring, either by weights or by two colours."""
    if "modulus" in evidence:
        weights = f"with weights of period {len(evidence['weights'])}, every copy weighs 0 modulo {evidence['modulus']}"
        return f"by a colouring: {weights}, and the {'figure' if fact.question.shape else 'rectangle'} does not"
    colours = evidence["colours"]
    chessboard = colours in ([[1, 0], [0, 1]], [[0, 1], [1, 0]])
    pattern = "on a chessboard" if chessboard else f"in a pattern of period {len(colours)}"
    if fact.question.kind is AREA:
        return f"by parity: {pattern}, the pieces cannot cover as many cells of each colour as any such rectangle has"
    board = board_of(fact.question)
    dark = dark_cells(colours, board)
    cells = "{} and {} cells".format(*sorted((dark, len(board) - dark), reverse=True))
    if fact.question.kind in PACKINGS:
        return f"by a colouring: {pattern}, the two colours have {cells}, and the pieces need more of one"
    argument, copies = ("parity", "pieces") if ONCE in fact.piece.traits else ("a colouring", "copies")
    return f"by {argument}: {pattern}, the two colours have {cells}, and the {copies} cannot cover just so many"


def _follows(no: Fact, premises: list[Fact]) -> bool:
    """Whether the "no" follows from these facts, together with the area and the piece's box."""
    return Knowledge(no.piece, premises).answer(replace(no.question, count=False, distinct=False)) is False


def _by_size(piece: Piece, question: Question) -> str:
    """The reason for a "no" that follows from the area and the piece's box alone."""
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
        return f"by area: the pieces have {piece.n} cells, and the board has {area}"
    if ALL_USED in piece.traits:
        return f"by area: no copies of these pieces, with at least one of each, add up to {area} cells"
    if SET in piece.traits:
        return f"by area: no copies of these pieces add up to {area} cells"
    return f"by area: {area} cells are no multiple of the piece's {piece.n}"
