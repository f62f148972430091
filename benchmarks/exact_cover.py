"""Counts tilings with xcover's dancing cells. The time to list the placements is not included.

xcover can also build a decision diagram with a memo, which is far faster on boards with many tilings. We do not race
that mode, because its counts are not exact. In version 0.2.6 the memo treats two states as equal if their 32-bit hashes
are equal, and so it gets large counts wrong.
"""

from collections.abc import Callable

from xcover import algorithm_c
from xcover.solvers import input_as_arrays

from holey_dist.engines.search.sat.cnf import Formula
from holey_dist.pieces.piece import Piece
from holey_dist.questions.question import Question


def prepare(piece: Piece, question: Question) -> Callable[[], int]:
    """Build the exact cover problem, and return the function that counts its solutions.

    The cells are numbered along the shorter side. When xcover breaks a tie between cells by their order, it therefore
    fills the board along a short front.
    """
    width, height = sorted(question.size)
    options = [[r * width + c for r, c in copy] for copy in Formula(piece, Question("rect", (height, width))).copies]
    problem = input_as_arrays(options, primary=list(range(height * width)), secondary=[])
    return lambda: sum(1 for _ in algorithm_c(*problem))
