"""Facts that need no search: the theorems of Kamenetsky and Cooke, and colourings."""

from holey_dist.certificates.check import check_fact
from holey_dist.certificates.figures import board_of
from holey_dist.certificates.file import evidence_text
from holey_dist.certificates.tiling import check_tiling
from holey_dist.pieces.cells import Copy, extent
from holey_dist.pieces.piece import ONCE, Piece
from holey_dist.pieces.theorems import corners_are_transparent, pair_tiling, unfillable_cell
from holey_dist.questions.fact import Fact
from holey_dist.questions.kind import COUNTS
from holey_dist.questions.kinds.figures import FIGURE
from holey_dist.questions.kinds.packing import PACKINGS
from holey_dist.questions.kinds.rectangles import ANY, AREA, COLOURING, RECT
from holey_dist.questions.question import Question

METHOD = "instant"
MAX_COLOURED_AREA = 1 << 16  # colouring a larger board cell by cell would take seconds, in a step that cannot pause


def theorem_fact(piece: Piece) -> Fact | None:
    """The answer to "does the piece tile any rectangle?", if a theorem gives it.

    A set that is used once can tile only rectangles of its own area. For such a set, the result is a "no" to that area
    if parity rules all of those rectangles out.
    """

    def by(theorem: dict[str, object], copies: tuple[Copy, ...] | None = None) -> Fact:
        return Fact(piece, ANY, bool(copies), "theorem", copies, evidence=evidence_text(theorem), method=METHOD)

    if ONCE in piece.traits:
        return _parity_fact(piece)
    if piece.members != (piece,):  # a set may tile what none of its members does
        return None
    if copies := pair_tiling(piece):
        check_tiling(piece, *extent(cell for copy in copies for cell in copy), copies)
        return by({"theorem": "two cells"}, copies)
    if corners_are_transparent(piece):
        return by({"theorem": "transparent corners"})
    if cell := unfillable_cell(piece):
        return by({"theorem": "unfillable cell", "cell": cell})
    return None


def _parity_fact(piece: Piece) -> Fact | None:
    from holey_dist.engines.refute.instant.parity import area_colours

    colours = area_colours(piece)
    if not colours:
        return None
    evidence = evidence_text({"colours": colours})
    fact = Fact(piece, Question(AREA.name, (piece.n,)), False, "theorem", evidence=evidence, method=METHOD)
    check_fact(fact)
    return fact


def board_evidence(piece: Piece, question: Question, quick: bool) -> str | None:
    """The evidence of a colouring that rules out this one board, if one is found.

    It handles packings, figures, and the rectangles of a set with counts. Other rectangles are left to
    `colouring_facts`.
    """
    packed = question.kind in PACKINGS
    if not (packed or question.kind is FIGURE or (question.kind is RECT and piece.traits & COUNTS)):
        return None
    if question.board(piece).area > MAX_COLOURED_AREA:
        return None
    from holey_dist.engines.refute.instant.parity import board_colours
    from holey_dist.engines.refute.instant.weighing import figure_colouring

    cells = tuple(board_of(question))
    if colours := board_colours(piece, cells, packed, quick):
        return evidence_text({"colours": colours})
    if question.kind is FIGURE and (colouring := figure_colouring(piece, cells, quick)):
        return evidence_text({"modulus": colouring.modulus, "weights": colouring.weights})
    return None


def colouring_facts(piece: Piece, quick: bool = False) -> list[Fact]:
    """A fact for each colouring of the piece that rules out sizes which the area allows."""
    from holey_dist.engines.refute.instant.weighing import colourings

    found = colourings(piece, quick)
    for colouring in found:
        colouring.check(piece)
    evidence = [evidence_text({"modulus": each.modulus, "weights": each.weights}) for each in found]
    return [Fact(piece, COLOURING, True, "colouring", evidence=text, method=METHOD) for text in evidence]
