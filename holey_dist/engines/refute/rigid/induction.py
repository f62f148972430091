"""The search for a table: ban everything, and allow each class that cannot be refuted (Flanagan and Leino's Houdini).

A round begins with a *survey*, in which every copy near the corner is a class of its own. The survey suggests a few
likely forms, which are choices of margins and periods. Each form then gets a *trial*, which attempts the whole proof.
Each round looks further and searches harder than the last.

A lemma holds for every tiling of the plane, whatever the table. So all stages and all workers share their lemmas.
"""

import time
from random import Random
from typing import Any, NamedTuple

import numpy as np

from holey_dist.engines.memo import Notes
from holey_dist.engines.refute.rigid.evidence import evidence
from holey_dist.engines.refute.rigid.lemma import Lemma
from holey_dist.engines.refute.rigid.periods import likely_forms
from holey_dist.engines.refute.rigid.quadrant import Class, Form, Quadrant, Table
from holey_dist.engines.refute.rigid.shapes import Shapes
from holey_dist.engines.refute.rigid.window import window_of
from holey_dist.pieces.piece import Piece

Efforts = tuple[tuple[int, int], ...]  # radii of windows, each with the conflicts that a search in it may take


class Round(NamedTuple):
    depth: int  # the number of columns that the survey covers
    survey: Efforts  # these are tried in turn, since a small window gives a lemma that applies in more places
    trial: Efforts  # few of a trial's searches fail, so it can afford longer ones


ROUNDS = (
    Round(12, ((3, 50), (9, 200)), ((3, 50), (9, 200), (24, 1_500))),
    Round(18, ((3, 50), (9, 200), (16, 1_500)), ((3, 50), (9, 200), (24, 8_000))),
    Round(24, ((3, 50), (9, 200), (24, 6_000)), ((3, 50), (9, 200), (24, 3_000), (32, 12_000))),
)
DISORDER = 0.25  # the search gives up at a column in which more than this share of the copies are possible
# With several workers, each picks at random among this many first places, so that they seldom do the same work.
CHOICE = 32


class Stage(NamedTuple):
    round: int = 0
    trial: int = 0  # counted from 1, with 0 for the survey
    column: int = 0  # the column that the survey is at. It has finished the earlier ones


class Induction:
    """The state of the search. All of it is in `notes`, and another worker's state can be merged in at any time."""

    def __init__(self, piece: Piece, notes: Notes) -> None:
        self._piece = piece
        self._shapes = Shapes(piece)
        self.searches = 0
        self.stage = Stage(*notes.get("stage", ()))
        self._allowed = _classes(notes.get("allowed", []))
        # This round's forms, each with the classes that it allows at first.
        self._trials: list[Any] = notes.get("trials", [])
        self.lemmas = [Lemma(**record) for record in notes.get("lemmas", [])]

    @property
    def notes(self) -> Notes:
        progress = {"stage": self.stage, "allowed": sorted(self._allowed), "trials": self._trials}
        return progress | {"lemmas": [lemma.record for lemma in self.lemmas]}

    @property
    def given_up(self) -> bool:
        return self.stage.round >= len(ROUNDS)

    def merge(self, other: "Induction") -> None:
        known = {str((lemma.shape, lemma.copies)) for lemma in self.lemmas}
        self.lemmas += (lemma for lemma in other.lemmas if str((lemma.shape, lemma.copies)) not in known)
        if other.stage > self.stage:
            self.stage = other.stage
            self._allowed = other._allowed
            self._trials = other._trials
        elif (other.stage, other._trials) == (self.stage, self._trials):
            self._allowed |= other._allowed

    def run(self, deadline: float, chance: Random | None = None) -> dict[str, Any] | None:
        """The evidence, or None if it is not found in time. Each call makes some progress, even after the deadline."""
        while not self.given_up:
            if not self.stage.trial:
                self._survey(deadline, chance)
            elif proof := self._trial(deadline, chance):
                return proof
            if time.monotonic() >= deadline:
                break
        return None

    def _survey(self, deadline: float, chance: Random | None) -> None:
        """Work until one more copy proves possible, or the column is done."""
        depth = ROUNDS[self.stage.round].depth
        efforts = ROUNDS[self.stage.round].survey
        column = self.stage.column
        table = Table(self._shapes, Form(depth, 1, depth, 1), self._allowed)
        radius = self._largest_radius(efforts)
        quadrant = Quadrant(table, column + 1, column + 1, range(column, column + 1), radius)
        possible = sum(r + offset == column for _, r, offset in self._allowed)
        if column >= self._shapes.span and possible > DISORDER * len(self._shapes) * (column + 1):
            # Too many copies are possible for a periodic table, so give up. A harder round would reach the same point
            # only a column or two later.
            self.stage = Stage(len(ROUNDS))
        elif self._refute(quadrant, efforts, deadline, chance):
            self.stage = self.stage._replace(column=column + 1)
            if column + 1 == depth:
                forms = likely_forms(self._allowed, depth, len(self._shapes))
                self._trials = [[list(form), sorted(map(list, allowed))] for form, allowed in forms]
                self._next_trial()

    def _trial(self, deadline: float, chance: Random | None) -> dict[str, Any] | None:
        """Work until one more class must be allowed, or the trial ends."""
        efforts = ROUNDS[self.stage.round].trial
        numbers, _ = self._trials[self.stage.trial - 1]
        form = Form(*numbers)
        table = Table(self._shapes, form, self._allowed)
        far_corner = self._far_corner(table, efforts)
        if not far_corner:
            self._next_trial()
            return None
        # Beyond these places no window meets a margin, so each looks like the one a period nearer.
        radius = self._largest_radius(efforts)
        reach = radius + self._shapes.span
        row_classes, offset_classes = form.classes
        rows = row_classes + reach
        offsets = offset_classes + 2 * reach + 1
        quadrant = Quadrant(table, rows, offsets, range(rows + offsets), radius)
        if self._refute(quadrant, efforts, deadline, chance):
            return evidence(quadrant, self._allowed, self.lemmas, far_corner)
        return None

    def _largest_radius(self, efforts: Efforts) -> int:
        """The radius of the largest window that these efforts or the known lemmas use."""
        last_radius, _ = efforts[-1]
        return max([last_radius, *(lemma.radius for lemma in self.lemmas)])

    def _next_trial(self) -> None:
        number, trial, _ = self.stage
        if trial < len(self._trials):
            _, allowed = self._trials[trial]
            self.stage = Stage(number, trial + 1)
            self._allowed = _classes(allowed)
        else:
            self.stage = Stage(number + 1)
            self._allowed = set()
            self._trials = []

    def _refute(self, quadrant: Quadrant, efforts: Efforts, deadline: float, chance: Random | None) -> bool:
        """Find a lemma for each place of the quadrant, and return whether all places have one by the deadline.

        If no lemma is found for a place, the place's class becomes allowed and the result is False.
        """
        left = quadrant.unrefuted(self.lemmas)
        while left.any():
            first = np.flatnonzero(left)[: CHOICE if chance else 1]
            chosen = chance.randrange(len(first)) if chance else 0
            place = first[chosen : chosen + 1]  # an array of one place
            shape, r, c = (axis[place] for axis in quadrant.places)
            for radius, conflicts in efforts:
                window = window_of(self._piece, radius)
                # No copy crosses a wall, so other quadrants cannot help.
                inside = (window.rows + r >= 0) & (window.columns + c >= 0)
                absent = quadrant.absent(place, window.copies)[0]
                if lemma := self._noted(window.lemma(shape.item(), absent, inside, conflicts)):
                    left[quadrant.refuted(lemma, left)] = False
                    break
            else:
                self._allowed |= _classes([[axis.item() for axis in quadrant.table.classes(shape, r, c)]])
                return False
            if time.monotonic() >= deadline:
                break
        return not left.any()

    def _far_corner(self, table: Table, efforts: Efforts) -> Lemma | None:
        """A lemma which shows that the allowed copies cannot make a far corner, or None if none is found."""
        for known in self.lemmas:
            if known.shape is None and table.absent_from_far_corner(*known.boxes).all():
                return known
        for radius, conflicts in efforts:
            window = window_of(self._piece, radius)
            inside = (window.rows >= 0) & (window.columns < 0)
            absent = table.absent_from_far_corner(*window.copies)
            if lemma := self._noted(window.lemma(None, absent, inside, conflicts)):
                return lemma
        return None

    def _noted(self, lemma: Lemma | None) -> Lemma | None:
        self.searches += 1
        if lemma:
            self.lemmas.append(lemma)
        return lemma


def _classes(triples: list[list[int]]) -> set[Class]:
    return {(shape, row, offset) for shape, row, offset in triples}
