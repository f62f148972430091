"""Guessing the periods from a survey.

The best form describes the survey in the fewest bits (minimum description length).
"""

from itertools import product
from math import comb, log2

import numpy as np

from holey_dist.engines.refute.rigid.quadrant import Class, Form

PERIODS = range(1, 13)
WALL_MARGINS, SEAM_MARGINS = (0, 1, 2, 4), (0, 1, 2, 4, 8)


def likely_forms(possible: set[Class], depth: int, shapes: int) -> list[tuple[Form, set[Class]]]:
    """The three best forms, the best first, each with the classes that it must allow.

    `possible` holds the shape, row and offset of each copy that a survey of this depth could not rule out. A
    description of the survey names the allowed classes, and then says which of the allowed copies are possible.
    """
    rows, columns = np.triu_indices(depth)
    seen_shape, seen_rows, seen_offsets = np.array(sorted(possible), dtype=int).reshape(-1, 3).T
    scored = []
    for form in (Form(*numbers) for numbers in product(WALL_MARGINS, PERIODS, SEAM_MARGINS, PERIODS)):
        if sum(form.classes) > 2 * depth:
            continue
        copies = np.zeros(form.classes, dtype=int)
        np.add.at(copies, form.fold(rows, columns - rows), 1)
        allowed = np.zeros((shapes, *form.classes), dtype=bool)
        allowed[seen_shape, *form.fold(seen_rows, seen_offsets)] = True
        bits_for_classes = _bits_to_name(int(allowed.sum()), allowed.size)
        bits_for_copies = _bits_to_name(len(possible), int((allowed * copies).sum()))
        scored.append((bits_for_classes + bits_for_copies, form, allowed))
    scored.sort(key=lambda one: one[0])
    return [(form, {(a, b, c) for a, b, c in np.argwhere(allowed).tolist()}) for _, form, allowed in scored[:3]]


def _bits_to_name(some: int, among: int) -> float:
    """The number of bits that it takes to name a subset of size `some` in a set of size `among`, with its size."""
    return log2((among + 1) * comb(among, some))
