"""The copies that the picture of a fact shows."""

import json
from collections.abc import Sequence
from itertools import product
from math import ceil

from holey_dist.bounds.strips import StripTiling
from holey_dist.certificates.figures import board_of
from holey_dist.certificates.laid import holes
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy, extent, moved
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.endless import Repeating
from holey_dist.questions.kinds.packing import PACKINGS
from holey_dist.questions.question import Question
from holey_dist.report.pictures.figure import HOLE, board_under, packed

REPEATS = 3  # how many times a period is drawn in each direction
MAX_SCENE = 4096  # the longest side of a picture, in cells. A tiled rectangle is drawn at any size


def scene(fact: Fact) -> tuple[Copy, ...]:
    """The copies to draw for a fact. The result is empty if the fact has no copies.

    A period is drawn several times. A figure that two pieces share is drawn twice, with one tiling beside the other.
    """
    if fact.copies and fact.question.kind in PACKINGS:
        return packed(fact.copies, board_of(fact.question).difference(*fact.copies))
    if fact.covering:
        return unfinished(fact.piece, fact.question, fact.covering)
    copies = fact.copies or ()
    evidence = json.loads(fact.evidence or "{}") if fact.copies else {}
    if copies and isinstance(fact.question.kind, Repeating):
        copies = _repeated_strip(fact)
    if "lattice" in evidence:
        (a, b), (c, d) = evidence["lattice"]
        shifts = [(i * a + j * c, i * b + j * d) for i, j in product(range(REPEATS), repeat=2)]
        # With very long vectors the repeats would be tiny specks in a huge picture, so the period is drawn only once.
        if max(map(abs, (a, b, c, d))) > sum(map(len, copies)):
            shifts = [(0, 0)]
        copies = tuple(moved(copy, *shift) for shift in shifts for copy in copies)
    if "other_copies" in evidence:
        columns = [c for copy in copies for _, c in copy]
        copies += tuple(moved(copy, 0, max(columns) - min(columns) + 3) for copy in evidence["other_copies"])
    top, left = (min((cell[axis] for copy in copies for cell in copy), default=0) for axis in (0, 1))
    copies = tuple(moved(copy, -top, -left) for copy in copies)
    if copies and not fact.size and max(extent(cell for copy in copies for cell in copy)) > MAX_SCENE:
        raise BadInput(f"the copies lie too far apart to draw: the limit is {MAX_SCENE} a side")
    return copies


def unfinished(piece: Piece, question: Question, copies: Sequence[Copy]) -> tuple[Copy, ...]:
    """The copies, with the uncovered cells of the question's board marked. Raises `Failure` if they do not fit it."""
    scene = packed(copies, holes(piece, question, copies), HOLE)
    if max(board_under(scene)[:2]) > MAX_SCENE:
        raise BadInput(f"the copies lie too far apart to draw: the limit is {MAX_SCENE} a side")
    return scene


def _repeated_strip(fact: Fact) -> tuple[Copy, ...]:
    """The copies that come before the first period of a tiled strip, followed by a few periods.

    A short period is repeated more often, so that the picture has some full rows between its ragged ends.
    """
    tiling = StripTiling.of(fact, fact.question.size[0])
    repeats = max(REPEATS, ceil(REPEATS * fact.piece.span / tiling.period))
    periods = (moved(copy, number * tiling.period, 0) for number in range(repeats) for copy in tiling.copies)
    return *tiling.start, *periods
