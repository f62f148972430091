"""Colourings by roots of unity, after de Bruijn and Klarner.

The *root* `[n, a, b]` gives cell (r, c) the weight z^(ar + bc), where z is a primitive n-th root of unity. If every
copy weighs 0, then so does every rectangle that tiles.

A colouring modulo m rules out nothing where a side is a multiple of m times its period. These colourings have no
modulus, and so can rule out some of those sizes too. A complete list of prime rectangles needs that.
"""

from math import gcd

from holey_dist.bounds.exclusions import Exclusions
from holey_dist.certificates.file import evidence_text
from holey_dist.certificates.roots import check_roots
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.arguments import ROOTS

MAX_ORDER = 64


def roots_fact(piece: Piece) -> Fact:
    """A fact that lists the roots which rule out more sizes than the area does. The list may be empty."""
    import numpy as np

    kept: list[list[int]] = []
    known = Exclusions(piece)
    for order in range(2, MAX_ORDER + 1):
        # Conjugate roots rule out the same sizes, so it is enough to try the values of a that divide the order.
        down, across = np.array([(a, b) for a in range(1, order + 1) if order % a == 0 for b in range(order)]).T
        # Keep the pairs (a, b) under which every orientation weighs 0. `check_roots` repeats this in exact arithmetic.
        for shape in piece.orientations:
            if not len(down):
                break
            rows, columns = np.array(shape).T
            weights = np.exp(2j * np.pi / order * (np.outer(down, rows) + np.outer(across, columns))).sum(axis=1)
            down = down[abs(weights) < 1e-11]
            across = across[abs(weights) < 1e-11]
        for root in ([order, a % order, b] for a, b in zip(down.tolist(), across.tolist(), strict=True)):
            # A root with a common factor is the same as one of a lower order, which has been tried.
            if gcd(*root) != 1:
                continue
            fact = _fact(piece, [root])
            if not all(map(known.implies, fact.bounds)):
                known.add(*fact.claims)
                kept.append(root)
    check_roots(piece, {"roots": kept})
    return _fact(piece, kept)


def _fact(piece: Piece, roots: list[list[int]]) -> Fact:
    return Fact(piece, ROOTS, True, "colouring", evidence=evidence_text({"roots": roots}), method="instant")
