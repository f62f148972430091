"""Which of the stored facts about a piece a picture shows."""

from dataclasses import replace
from itertools import product
from math import prod

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import ONCE
from holey_dist.questions.claims import Size
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.question import Question
from holey_dist.report.pictures.figure import turned


def fact_to_draw(knowledge: Knowledge, size: Size | None) -> Fact:
    """The piece's proof of impossibility, or else its tiling of this size, which by default is its smallest."""
    if knowledge.refutation:
        return knowledge.refutation
    piece = knowledge.piece
    if size is None:
        if not knowledge.best:
            raise BadInput(f"{piece} has no tiling of a rectangle there, and no proof that it tiles none")
        size = knowledge.least[0]
    elif size not in knowledge.tiled:
        RECT.validate_size(size)
    # The largest come first, so that a tiling of the very size is preferred to one that must be repeated.
    tilings = [fact for fact in knowledge.facts if fact.size]
    tilings.sort(key=lambda fact: (-prod(fact.size or ()), fact != knowledge.best))
    for tiling in tilings:
        if copies := _repeated(tiling, size):
            return replace(tiling, question=Question("rect", size), copies=copies, count=None, evidence=None)
    asked = "{}x{}".format(*size)
    known = ", ".join(dict.fromkeys("{}x{}".format(*sorted(fact.size or ())) for fact in reversed(tilings))) or "none"
    if knowledge.excludes(*size):
        raise BadInput(f"{piece} does not tile {asked}; its stored tilings are: {known}")
    raise BadInput(f"no tiling of {asked} by {piece} is stored; its stored tilings are: {known}")


def _repeated(tiling: Fact, size: Size) -> tuple[Copy, ...]:
    """The tiling, turned if need be, and repeated to fill this size. Empty if it cannot fill it."""
    assert tiling.size and tiling.copies
    copies, (height, width) = tiling.copies, tiling.size
    if size[0] % height or size[1] % width:
        copies, height, width = turned(copies, tiling.piece.one_sided), width, height
    if size[0] % height or size[1] % width:
        return ()
    corners = list(product(range(0, size[0], height), range(0, size[1], width)))
    if len(corners) > 1 and ONCE in tiling.piece.traits:
        return ()  # repeating would use each piece more often than the set allows
    return tuple(tuple((top + r, left + c) for r, c in copy) for top, left in corners for copy in copies)
