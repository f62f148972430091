"""The checkers of packings and of tiled figures: a drawn figure, the enlarged piece, and a figure of two pieces."""

from itertools import product
from math import isqrt
from typing import Any

from holey_dist.certificates.steps import as_list
from holey_dist.certificates.tiling import check_figure, owners
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell, unspell
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question


def check_region(fact: Fact, _evidence: dict[str, Any]) -> None:
    check_figure(fact.piece, unspell(fact.question.shape or ""), fact.copies or ())


def board_of(question: Question) -> set[Cell]:
    """The cells of the question's figure or rectangle."""
    if question.shape:
        return set(unspell(question.shape))
    return set(product(range(question.size[0]), range(question.size[1])))


def check_packing(fact: Fact, _evidence: dict[str, Any]) -> None:
    if outside := owners(fact.piece, fact.copies or ()).keys() - board_of(fact.question):
        raise Failure(f"a copy has cell {min(outside)} outside the board")


def check_enlarged(fact: Fact, _evidence: dict[str, Any]) -> None:
    """Check a tiling of the enlarged piece, which stands in the orientation that its name shows.

    If the question gives no scale, any scale above 1 will do, and it is worked out from the number of copies.
    """
    (scale,) = fact.question.size or (max(2, isqrt(len(fact.copies or ()))),)
    figure = [(scale * r + y, scale * c + x) for r, c in fact.piece.cells for y in range(scale) for x in range(scale)]
    check_figure(fact.piece, figure, fact.copies or ())


def check_shared(fact: Fact, evidence: dict[str, Any]) -> None:
    """Check that the copies of the other piece tile the figure that the fact's own copies make."""
    question = fact.question
    copies = fact.copies or ()
    others = [cells_in(copy) for copy in as_list(evidence["other_copies"], "other_copies")]
    figure = owners(fact.piece, copies)
    check_figure(Piece.named(question.shape or ""), figure, others)
    if question.name == "common" and len(copies) > question.size[0]:
        raise Failure(f"it has {len(copies)} copies, which does not answer that question")
    if question.name == "overlay" and not all(0 <= x < question.size[0] for cell in figure for x in cell):
        raise Failure("its figure does not lie within the square")
    if not question.symmetry:
        return
    last = question.size[0] - 1
    half = question.symmetry == "half"
    for laid in (copies, others):
        turned = {frozenset((last - r, last - c) if half else (c, last - r) for r, c in copy) for copy in laid}
        if turned != set(map(frozenset, laid)):
            raise Failure(f"a tiling is not the same after a {question.symmetry} turn")


def cells_in(value: Any) -> list[Cell]:
    if not all(isinstance(cell, list) and list(map(type, cell)) == [int, int] for cell in as_list(value, "cells")):
        raise Failure(f"{str(value)[:60]} is not a list of [row, column] pairs")
    return [(r, c) for r, c in value]
