"""Check one fact against its own certificate, with no engine."""

import json
from typing import Any

from holey_dist.certificates.colouring import Colouring
from holey_dist.certificates.refutation import check_band, check_corner
from holey_dist.certificates.tiling import check_tiling, shapes
from holey_dist.errors import Failure
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact


def check_fact(fact: Fact) -> str:
    """What the fact rests on: `tiling`, `theorem`, `refutation`, `colouring`, or else only a `search`.

    Raises `Failure` if its certificate does not hold, or if it lacks one that such a fact always has.
    """
    kind, evidence = fact.question.kind, _evidence(fact)
    if fact.count is not None and (fact.count > 0) != fact.answer:
        raise Failure(f"the answer does not go with a count of {fact.count}")
    if fact.copies:
        _check_copies(fact)
        return "tiling"
    if kind == "colouring":
        Colouring.read(evidence).check(fact.piece)
        return "colouring"
    if fact.answer and fact.question.seeks_tiling and not fact.question.count:
        raise Failure("it claims a tiling, but has no copies")
    if not fact.answer and kind == "any":
        _check_theorem(fact.piece, evidence or {})
        return "theorem"
    if evidence is None:
        return "search"
    if fact.answer or kind not in ("corner", "band"):
        raise Failure("it has evidence, but only a 'no' to a corner or a band can have a refutation")
    (check_corner if kind == "corner" else check_band)(fact.piece, fact.question.size[0], evidence)
    return "refutation"


def _evidence(fact: Fact) -> dict[str, Any] | None:
    if fact.evidence is None:
        return None
    try:
        evidence = json.loads(fact.evidence)
    except (ValueError, RecursionError) as error:
        raise Failure(f"its evidence is not JSON: {error}") from None
    if not isinstance(evidence, dict):
        raise Failure("its evidence is not a JSON object")
    return evidence


def _check_copies(fact: Fact) -> None:
    if not fact.answer or not fact.question.seeks_tiling:
        raise Failure("it has copies, which go only with a 'yes' to a question about rectangles")
    if not all(fact.copies or ()) or fact.size is None:
        raise Failure("a copy has no cells")
    kind, asked = fact.question.kind, fact.question.size
    check_tiling(fact.piece, *fact.size, fact.copies or (), fact.question.invariance)
    if (
        (kind == "rect" and sorted(asked) != sorted(fact.size))
        or (kind == "width" and asked[0] not in fact.size)
        or (kind == "fold" and asked[0] != fact.size[1])
        or (kind == "max-side" and asked[0] < max(fact.size))
    ):
        raise Failure("its tiling is {}x{}, which does not answer that question".format(*fact.size))


def _check_theorem(piece: Piece, evidence: dict[str, Any]) -> None:
    """Both theorems name a cell of every tiled rectangle that no copy can cover."""
    name, cell = evidence.get("theorem"), evidence.get("cell")
    if name == "transparent corners":
        if any((0, 0) in shape for shape in shapes(piece)):
            raise Failure("the piece has a visible cell in a corner of its bounding box")
    elif name == "unfillable cell":
        rows, columns = (range(max(axis) + 1) for axis in zip(*piece.cells, strict=True))
        if cell not in [[r, c] for r in rows for c in columns if (r, c) not in piece.cells]:
            raise Failure(f"{str(cell)[:40]} is not a transparent cell in the piece's bounding box")
        y, x = map(int, cell or ())
        for shape in shapes(piece):
            for r0, c0 in shape:
                copy = [(y + r - r0, x + c - c0) for r, c in shape]
                if not set(copy) & set(piece.cells):
                    raise Failure(f"the copy with cells {copy} fills the cell {(y, x)}")
    else:
        raise Failure("it says that no rectangle tiles, but names no theorem that shows it")
