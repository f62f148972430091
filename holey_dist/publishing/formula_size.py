"""An estimate of the size of a formula's file, which takes far less time than making the formula."""

from functools import lru_cache

from holey_dist.engines.search.sat.cnf import MAX_PAIRS
from holey_dist.pieces.cells import extent
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kinds.strips import START
from holey_dist.questions.question import Question

# A formula that would have too many pairs of overlapping placements uses a ladder encoding instead. That takes this
# many clauses for each cell of each placement.
LADDER_CLAUSES = 3


def formula_bytes(piece: Piece, question: Question) -> int:
    """About how many bytes the formula of a start or a rectangle has in DIMACS CNF.

    Nearly all of it is clauses of two literals, which say that no cell is covered twice. Fewer copies overlap near a
    wall, so the estimate is too high for a narrow board.
    """
    first, second = question.size
    placements = cells = 0
    for shape in piece.orientations:
        height, width = extent(shape)
        if question.kind is START:  # copies may hang over the last row
            places = second * max(first - width + 1, 0)
        else:
            places = max(first - height + 1, 0) * max(second - width + 1, 0)
        placements += places
        cells += places * len(shape)
    on_one_cell = cells / (first * second)  # the mean number of placements that cover a cell
    if cells * on_one_cell / 2 > MAX_PAIRS:
        clauses = float(LADDER_CLAUSES * cells)
    else:
        clauses = placements * min(_overlapping(piece), placements) / 2
    number = len(f"{placements} ")  # the bytes of one variable
    # Each cell of a placement also stands in a comment, and puts the placement into the clause that covers that cell.
    return int(clauses * (2 * number + len("--0\n")) + cells * (number + len("00,00 ")))


@lru_cache(maxsize=1)
def _overlapping(piece: Piece) -> int:
    """How many placements overlap a given one, away from the walls."""
    one = piece.orientations[0]
    return sum(len({(r - y, c - x) for r, c in one for y, x in shape}) for shape in piece.orientations)
