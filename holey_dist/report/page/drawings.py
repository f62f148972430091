"""Pictures as the data from which `script/drawing.js` draws them. A tiling costs a few bytes for each copy."""

from collections.abc import Sequence
from typing import Any

from holey_dist.bounds.findings.finding import copies as copies_in_words
from holey_dist.errors import BadInput
from holey_dist.pieces.cells import Copy, extent
from holey_dist.pieces.picture import FAINT, INK, VISIBLE
from holey_dist.questions.fact import Fact
from holey_dist.report.page.proofs import proof_drawing
from holey_dist.report.pictures import figure, style
from holey_dist.report.pictures.case_picture import FAILS
from holey_dist.report.pictures.palette import COLOURINGS, COLOURS, LETTERS, letters
from holey_dist.report.pictures.scenes import scene

Drawing = dict[str, Any]

# A tiling of at least this many cells is coloured by orientation. In a smaller one, it is clearer if neighbours differ.
LARGE = 400

STYLE = {
    "ink": INK,
    "faint": FAINT,
    "visible": VISIBLE,
    "fails": FAILS,
    "dark": style.DARK,
    "colours": [style.pale(colour) for colour in COLOURS],
    "letters": LETTERS,
    "grid": style.GRID,
    "outline": style.OUTLINE,
    "letter": style.LETTER,
    "baseline": style.BASELINE,
}


def drawing(fact: Fact) -> Drawing | None:
    """A drawing of the fact's copies, or else of the reason for its "no". None if there is nothing to show."""
    if fact.copies:
        return _tiling(fact)
    return proof_drawing(fact) if fact.refutes and fact.evidence else None


def _tiling(fact: Fact) -> Drawing | None:
    if fact.size:
        copies = figure.lying_flat(fact.copies or (), fact.piece.one_sided)
        caption = f"A {min(fact.size)}×{max(fact.size)} rectangle, tiled by {copies_in_words(len(copies))}"
    else:
        try:
            copies = scene(fact)
        except BadInput:  # the copies lie too far apart to draw
            return None
        caption = f"The picture shows how {fact.question.kind.wording(fact.question, True)}"
    colouring = "neighbours"
    if sum(map(len, fact.copies or ())) >= LARGE:
        colouring = "orientation"
        caption += ", coloured by orientation"
    height, width, empty = figure.board_under(copies)
    board = {"height": height, "width": width, "empty": empty, "shade": figure.shade_under(copies)}
    return {"kind": "tiling", "caption": caption} | board | _placed(copies, colouring)


def _placed(copies: Sequence[Copy], colouring: str) -> dict[str, Any]:
    """The copies in a compact form, in which each shape and each fill colour is listed only once.

    A copy is then the number of its shape, the number of its fill, its letter, and the top and left of its box.
    """
    shape_of = [figure.shape_of(copy) for copy in copies]
    shapes = {shape: number for number, shape in enumerate(dict.fromkeys(shape_of))}
    fill_of = style.fills(copies, COLOURINGS[colouring](copies))
    fills = {fill: number for number, fill in enumerate(dict.fromkeys(fill_of))}
    if any(len(figure.parts(shape)) > 1 for shape in shapes):
        letter_of = letters(copies, span=max(max(extent(shape)) for shape in shapes))
    else:
        letter_of = [""] * len(copies)
    placed = [
        (shapes[shape], fills[fill], letter, copy[0][0] - shape[0][0], copy[0][1] - shape[0][1])
        for copy, shape, fill, letter in zip(copies, shape_of, fill_of, letter_of, strict=True)
    ]
    return {"shapes": list(shapes), "fills": list(fills), "copies": placed}
