"""The checker of a tiled half strip or strip. docs/hierarchy.md gives the format and the argument."""

from typing import Any

from holey_dist.certificates.figures import cells_in
from holey_dist.certificates.steps import as_list
from holey_dist.certificates.tiling import owners
from holey_dist.errors import Failure
from holey_dist.pieces.cells import Cell
from holey_dist.questions.fact import Fact


def check_strip(fact: Fact, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless the copies, shifted by every multiple of the period, cover each cell of the strip once."""
    _rows_of_classes(fact, evidence["period"])


def check_half_strip(fact: Fact, evidence: dict[str, Any]) -> None:
    """Raise `Failure` unless the start, and the copies shifted down by 0, 1, 2... periods, tile the half strip.

    A *class* is a column, and a row modulo the period. The copies hold one cell of each class, and their shifts cover
    that class from this cell downwards. So the start must cover exactly the cells of each class that lie higher.
    """
    period = evidence["period"]
    row_of = _rows_of_classes(fact, period)
    if min(row_of.values()) < 0:
        raise Failure("a copy of the period crosses the top wall")
    start = owners(fact.piece, [cells_in(copy) for copy in as_list(evidence["start"], "start")])
    for row, column in start:
        if row < 0 or (row % period, column) not in row_of:
            raise Failure(f"the start has the cell {(row, column)} outside the half strip")
        if row >= row_of[row % period, column]:
            raise Failure(f"the start overlaps a repeat of the period at {(row, column)}")
    cells_above = sum(row // period for row in row_of.values())
    if len(start) != cells_above:
        raise Failure(f"the start has {len(start)} cells, but the repeats of the period leave {cells_above}")


def _rows_of_classes(fact: Fact, period: Any) -> dict[Cell, int]:
    """The row of the copies' cell in each class. Raises `Failure` unless they hold exactly one cell of each class.

    A class is a row modulo the period, and a column.
    """
    if not fact.question.size:
        raise Failure("its question names no width")
    width = fact.question.size[0]
    if type(period) is not int or period < 1:
        raise Failure(f"a period is a number of rows, and not {str(period)[:40]}")
    if fact.question.size[1:] not in ((), (period,)):
        raise Failure(f"a period of {period} rows does not answer that question")
    row_of: dict[Cell, int] = {}
    for row, column in owners(fact.piece, fact.copies or ()):
        if not 0 <= column < width:
            raise Failure(f"the period has the cell {(row, column)} outside the strip")
        if row_of.setdefault((row % period, column), row) != row:
            raise Failure(f"the period overlaps its own repeat at {(row, column)}")
    if len(row_of) != period * width:
        raise Failure(f"the period has {len(row_of)} cells, but {period} rows of the strip have {period * width}")
    return row_of
