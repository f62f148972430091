"""The picture of each proof of impossibility, as the data from which `script/proofs.js` draws it.

Corners, bands and the two theorems settle nearly every impossible piece. Their pictures take next to no room, since the
browser works them out from the piece. The rarer proofs that have cases come as the SVG that `holey draw` writes.
"""

import json
from itertools import product
from typing import Any

from holey_dist.certificates.weights import read_weights
from holey_dist.pieces.cells import extent
from holey_dist.pieces.picture import VISIBLE
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.arguments import INVARIANT, MARCHING, WEIGHTS
from holey_dist.questions.kinds.plane import PATCH
from holey_dist.questions.kinds.walls import BAND, CORNER
from holey_dist.report.pictures.case_picture import COVERED, FAILS, cases_svg
from holey_dist.report.pictures.cases import cases, states
from holey_dist.report.pictures.notch_picture import notches_svg, sections
from holey_dist.report.pictures.style import DARK, pale

CASES, STATES = 8, 4  # the most cases and the most states in one picture
WEIGHTS_SIDE = 24  # the side of the part of a square whose weights are shown
OVERHANG_WIDTH = 16  # the least width of the overhang that is shown for an invariant, if there is one so wide


def proof_drawing(fact: Fact) -> dict[str, Any] | None:
    """The drawing of a refutation that has been checked. None for a kind of proof that has no picture."""
    piece, question = fact.piece, fact.question
    corner = {"kind": "corner", "piece": piece.name, "cases": CASES}
    if fact.theorem == "transparent corners":
        return corner | {"depth": 1, "caption": "No orientation covers the cell in the corner of a rectangle"}
    if fact.theorem == "unfillable cell":
        caption = "No second copy can cover the gap × without overlapping this one"
        return {"kind": "gap", "piece": piece.name, "cell": _evidence(fact)["cell"], "caption": caption}
    if question.kind is CORNER:
        caption = "The ways to begin a corner. Each continuation of these copies leaves a cell that no copy can cover"
        return corner | {"depth": question.size[0], "caption": caption}
    if question.kind is BAND:
        caption = "No copies cover the shaded band between two corners, whatever its length"
        return {"kind": "band", "depth": question.size[0], "caption": caption}
    if question.kind is PATCH:
        return _patch(piece.members[0], question.size[0])
    if question == WEIGHTS:
        return _weights(_evidence(fact))
    if question == INVARIANT:
        return _overhang(_evidence(fact))
    if question == MARCHING:
        caption = "Each notch, and the ways to fill it. Every way that fits makes another notch further inwards"
        return {"kind": "svg", "svg": notches_svg(piece, sections(fact, CASES)), "caption": caption}
    if shown := cases(fact, CASES) + states(fact, STATES):
        return {"kind": "svg", "svg": cases_svg(piece, shown), "caption": "Why the piece tiles no rectangle"}
    return None


def _evidence(fact: Fact) -> dict[str, Any]:
    return json.loads(fact.evidence or "{}")


def _weights(evidence: dict[str, Any]) -> dict[str, Any]:
    """The signs of the weights near one corner of a square that is large enough for the proof."""
    margin, period, weight = read_weights(evidence)
    half = period * (3 * margin + WEIGHTS_SIDE)
    weights = {cell: weight(half, *cell) for cell in product(range(WEIGHTS_SIDE), repeat=2)}
    fills = {
        VISIBLE: [cell for cell, value in weights.items() if value > 0],
        FAILS: [cell for cell, value in weights.items() if value < 0],
    }
    caption = f"The weights in a corner of the square of side {2 * half}: light blue above 0, and dark red below 0"
    return {"kind": "cells", "height": WEIGHTS_SIDE, "width": WEIGHTS_SIDE, "fills": fills, "caption": caption}


def _overhang(evidence: dict[str, Any]) -> dict[str, Any] | None:
    """A word that the invariant's automaton accepts, as the cells below a cut."""
    word = _accepted_word(evidence)
    if not word:
        return None
    height = max(word).bit_length() + 1
    cells = [(r, c) for r in range(height) for c, letter in enumerate(word) if (letter >> r) & 1]
    caption = "One of the overhangs that the invariant allows. It allows no empty one, at any width"
    return {"kind": "cells", "height": height, "width": len(word), "fills": {COVERED: cells}, "caption": caption}


def _accepted_word(evidence: dict[str, Any]) -> tuple[int, ...]:
    """The shortest accepted word of at least `OVERHANG_WIDTH` letters, or a shorter one if there is none."""
    # The queue of a breadth-first search. Each item is a state, and a word that leads to it.
    words: list[tuple[int, tuple[int, ...]]] = [(0, ())]
    reached = set()
    accepted: tuple[int, ...] = ()
    for state, word in words:
        if state in evidence["accepting"]:
            accepted = word
            if len(word) >= OVERHANG_WIDTH:
                break
        edges = evidence["edges"][state]
        length = min(len(word) + 1, OVERHANG_WIDTH)
        for letter, target in zip(edges[::2], edges[1::2], strict=True):
            if (target, length) not in reached:
                reached.add((target, length))
                words.append((target, (*word, letter)))
    return accepted


def _patch(member: Piece, margin: int) -> dict[str, Any]:
    """One copy, and the cells around it. For a set, the certificate refutes the patch of each member."""
    height, width = (side + 2 * margin for side in extent(member.cells))
    copy = [(r + margin, c + margin) for r, c in member.cells]
    around = [cell for cell in product(range(height), range(width)) if cell not in copy]
    caption = "No copies cover the pale cells around this copy, even if they may stick out"
    size = {"height": height, "width": width}
    return size | {"kind": "cells", "fills": {DARK: copy, pale(COVERED): around}, "caption": caption}
