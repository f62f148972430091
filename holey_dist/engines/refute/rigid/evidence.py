"""The certificate of a finished induction. It uses few lemmas, and lists the smallest range of places that will do."""

from typing import Any

import numpy as np

from holey_dist.engines.refute.rigid.lemma import Lemma
from holey_dist.engines.refute.rigid.quadrant import Class, Quadrant
from holey_dist.engines.refute.rigid.shapes import Ints
from holey_dist.engines.refute.rigid.window import NONE


def evidence(quadrant: Quadrant, allowed: set[Class], lemmas: list[Lemma], far_corner: Lemma) -> dict[str, Any]:
    form = quadrant.table.form
    shape, r, c = quadrant.places
    uses = _greedy_cover(quadrant, lemmas)
    rows, offsets = _least_range(quadrant, lemmas, uses)
    inside = (r < rows) & (c - r < offsets)
    kept, numbers = np.unique(uses[inside], return_inverse=True)
    places = np.full((rows, offsets, len(quadrant.table.shapes)), None)
    places[r[inside], (c - r)[inside], shape[inside]] = numbers.tolist()
    return {
        "wall": [form.wall_margin, form.wall_period],
        "seam": [form.seam_margin, form.seam_period],
        "allowed": sorted(allowed),
        "places": places.tolist(),
        "lemmas": [lemmas[number].record for number in kept],
        "far_corner": {name: value for name, value in far_corner.record.items() if name != "shape"},
    }


def _greedy_cover(quadrant: Quadrant, lemmas: list[Lemma]) -> Ints:
    """Choose a lemma for each place, so that few different lemmas are used.

    It repeatedly takes the lemma that serves the most places that have none yet. It then drops each chosen lemma whose
    places the others all serve.
    """
    everywhere = np.ones(len(quadrant.places[0]), dtype=bool)
    serves = [quadrant.refuted(lemma, everywhere) for lemma in lemmas]
    chosen = []
    served = np.zeros(len(everywhere), dtype=int)
    while not served.all():
        chosen.append(max(range(len(lemmas)), key=lambda number: np.count_nonzero(served[serves[number]] == 0)))
        served[serves[chosen[-1]]] += 1
    uses = np.full(len(everywhere), NONE)
    for number in reversed(chosen):
        if (served[serves[number]] > 1).all():
            served[serves[number]] -= 1
        else:
            uses[serves[number]] = number
    return uses


def _least_range(quadrant: Quadrant, lemmas: list[Lemma], uses: Ints) -> tuple[int, int]:
    """The fewest rows and offsets that the certificate must list.

    The checker lets the last period of each stand for all further ones. So no lemma that is used in that last period
    may reach into the margin along the wall, or into the margin along the diagonal (the *seam*).
    """
    form = quadrant.table.form
    _, r, c = quadrant.places
    clear = max(form.seam_margin, 1)
    least = []  # for each lemma, the least row, column and offset from the diagonal that its copies reach
    for lemma in lemmas:
        _, y, x = lemma.boxes
        least.append([y.min(initial=0), x.min(initial=0), (x - y).min(initial=0)])
    top, left, offset = np.array(least, dtype=int).reshape(-1, 3)[uses].T
    near_wall = np.minimum(r + top, c + left) < form.wall_margin
    near_seam = (c + left < 0) | (c - r + offset < clear)
    # Fewer offsets may allow fewer rows, and the other way round. So cut each down in turn, until neither changes.
    rows, offsets = quadrant.rows, quadrant.offsets
    while True:
        new_rows = _first_free_period(r[near_wall & (c - r < offsets)], form.wall_margin, form.wall_period)
        new_offsets = _first_free_period((c - r)[near_seam & (r < new_rows)], clear, form.seam_period)
        if (new_rows, new_offsets) == (rows, offsets):
            return rows, offsets
        rows, offsets = new_rows, new_offsets


def _first_free_period(taken: Ints, start: int, period: int) -> int:
    """The end of the first run of `period` numbers, from `start` on, in which no number is taken."""
    while np.isin(np.arange(start, start + period), taken).any():
        start += 1
    return start + period
