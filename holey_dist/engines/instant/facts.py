"""Facts that need no search: the paper's theorems, and colourings."""

from holey_dist.certificates.file import evidence_text
from holey_dist.certificates.tiling import check_tiling
from holey_dist.pieces.cells import Copy, extent
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.theorems import corners_are_transparent, pair_tiling, unfillable_cell
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import ANY, COLOURING

METHOD = "instant"


def theorem_fact(piece: Piece) -> Fact | None:
    """The answer to "does it tile any rectangle?", if a theorem gives it. The evidence names the theorem."""

    def by(theorem: dict[str, object], copies: tuple[Copy, ...] | None = None) -> Fact:
        return Fact(piece, ANY, bool(copies), "theorem", copies, evidence=evidence_text(theorem), method=METHOD)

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


def colouring_facts(piece: Piece, quick: bool = False) -> list[Fact]:
    """Colourings that exclude sizes which the area allows."""
    from holey_dist.engines.instant.weighing import colourings

    found = colourings(piece, quick)
    for colouring in found:
        colouring.check(piece)
    evidence = [evidence_text({"modulus": each.modulus, "weights": each.weights}) for each in found]
    return [Fact(piece, COLOURING, True, "colouring", evidence=text, method=METHOD) for text in evidence]
