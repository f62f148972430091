"""The picture of an answer, as the contents of a file."""

from collections.abc import Sequence
from functools import partial

from holey_dist.bounds.knowledge import Knowledge
from holey_dist.engines.refute.instant.answers import THEOREMS
from holey_dist.pieces.cells import Copy
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.arguments import MARCHING
from holey_dist.report.pictures.canvas import NewCanvas, piece_file, tiling_file
from holey_dist.report.pictures.case_picture import cases_file, scene_file
from holey_dist.report.pictures.cases import cases, states
from holey_dist.report.pictures.notch_picture import notches_scene, sections
from holey_dist.report.pictures.palette import COLOURINGS
from holey_dist.report.pictures.reason import piece_with_reason_file
from holey_dist.report.pictures.svg import Svg, tiling_svg
from holey_dist.report.pictures.tikz import Tikz, TikzDocument
from holey_dist.report.proofs import meaning

ENDINGS = (".svg", ".png", ".pdf", ".tex", ".tikz")


def impossibility(fact: Fact | None) -> str:
    """What a certificate of impossibility shows, in a clause. Empty for any other fact."""
    if not (fact and fact.refutes and fact.evidence):
        return ""
    return THEOREMS.get(fact.theorem or "") or fact.question.kind.wording(fact.question, False)


def explanation(fact: Fact | None) -> str:
    """What the terms of the fact's proof mean. It is empty for a theorem, whose clause explains itself."""
    return "" if not fact or fact.theorem else meaning(Knowledge(fact.piece, [fact]))


def picture_file(
    ending: str,
    piece: Piece,
    fact: Fact | None,
    copies: Sequence[Copy],
    colouring: str = "neighbours",
    printed_width: float | None = None,
) -> str | bytes:
    """A picture of the copies, or else of the fact's proof of impossibility, or else of the piece.

    `ending` chooses the format, and `printed_width` is in points.
    """
    ending = ending.lower()
    if copies and ending == ".svg":
        return tiling_svg(piece, copies, colouring, printed_width) + "\n"
    clause = impossibility(fact)
    reason = f"{piece} is impossible: {clause}. {explanation(fact)}".strip() if clause else ""
    new_canvas = _canvas(ending, printed_width, reason or f"The piece {piece}")
    if copies:
        return tiling_file(new_canvas, copies, COLOURINGS[colouring](copies))
    shown = cases(fact) + states(fact) if fact else []
    if shown:
        return cases_file(new_canvas, shown, reason=reason)
    if fact and fact.question == MARCHING:
        return scene_file(new_canvas, notches_scene(sections(fact)), reason)
    return piece_with_reason_file(new_canvas, piece, reason) if reason else piece_file(new_canvas, piece)


def _canvas(ending: str, printed_width: float | None, description: str) -> NewCanvas:
    if ending == ".svg":
        return partial(Svg, printed_width=printed_width, description=description)
    from holey_dist.report.pictures.pdf import Pdf
    from holey_dist.report.pictures.png import Png

    kind = {".png": Png, ".pdf": Pdf, ".tex": TikzDocument, ".tikz": Tikz}[ending]
    return partial(kind, printed_width=printed_width)
