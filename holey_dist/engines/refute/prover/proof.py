"""Running the search of `learn.py`, and gathering its steps into one proof."""

import time
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from holey_dist.certificates.file import evidence_text
from holey_dist.engines import clock
from holey_dist.engines.engine import PastLimit
from holey_dist.engines.memo import Notes
from holey_dist.engines.refute.prover import learn
from holey_dist.engines.refute.prover.cover import Cover, Covered
from holey_dist.engines.refute.prover.derivation import Derivation, bits
from holey_dist.text import MAX_JSON_VALUES

FIRST_CONFLICTS = 4_000
# With more pairs of overlapping placements, a conflict takes longer, so the first search gets fewer.
USUAL_OVERLAPS = 1_000_000
MAX_CONFLICTS = 256_000  # a proof that needs more would take many megabytes
MEMBERS, STEPS = 400, 20  # the members of lemmas and the steps that are allocated for each conflict


def certificate_text(evidence: dict[str, Any]) -> str:
    """The evidence as JSON. Raises `PastLimit` if a file with so many values could not be read back."""
    text = evidence_text(evidence)
    if sum(map(text.count, ",[{")) >= MAX_JSON_VALUES - 100:  # the rest of a certificate needs a few values too
        raise PastLimit("its proof is too large for a certificate")
    return text


def _lists(rows: Iterable[list[int]]) -> learn.Lists:
    arrays = [np.array(row, dtype=np.int32) for row in clock.watched(rows)]
    start = np.cumsum([0, *map(len, arrays)]).astype(np.int32)
    return learn.Lists(start, np.concatenate([np.zeros(0, np.int32), *arrays]))


def search(
    problem: learn.Problem, activity: NDArray[np.float64], absent: learn.Ints, conflicts: int
) -> tuple[int, int, learn.Ints]:
    """Allocate the arrays for this many conflicts, and run `learn.search`.

    Returns the verdict, the number of a clause within `absent`, and the steps. A given clause whose activity is 0 is
    left out of the problem.
    """

    def zeros(length: int) -> learn.Ints:
        return np.zeros(length, dtype=np.int32)

    start, members = problem.given
    size = len(problem.rivals.start) - 1
    given = len(activity)
    order, value, level, reason, killer = (zeros(size) for _ in range(5))
    met = (activity == 0).astype(np.int32)
    trail = learn.Trail(order, zeros(1), value, level, reason, killer, np.diff(start), met)
    room = given + conflicts
    clauses = learn.Lists(zeros(room + 1), np.empty(len(members) + size + MEMBERS * conflicts, dtype=np.int32))
    clauses.start[: given + 1] = start
    clauses.items[: len(members)] = members
    numbers = np.arange(room, dtype=np.int32)
    lemmas = learn.Lemmas(
        clauses,
        rest_end=zeros(room),
        victim=zeros(room),
        number=numbers,
        first_watcher=np.full(size, learn.NONE, dtype=np.int32),
        next_watcher=zeros(room),
    )
    steps = np.empty((size + STEPS * conflicts, 3), dtype=np.int32)
    verdict, goal, done = learn.search(problem, trail, lemmas, absent, activity.copy(), steps)
    return verdict, goal, steps[:done]


class Proof(Derivation):
    """A derivation whose goals are proved by search. The given clauses are the cover's cells, and then `further`."""

    def __init__(self, cover: Cover, further: list[list[int]], deadline: float, notes: Notes) -> None:
        given = [cover.at[cell] for cell in cover.cells] + further
        rivals = _lists(map(cover.rivals, range(len(cover.placements))))
        super().__init__(given, cover.rivals)
        within: list[list[int]] = [[] for _ in cover.placements]
        for k, members in clock.watched(enumerate(given)):
            for p in members:
                within[p].append(k)
        self._problem = learn.Problem(_lists(given), _lists(within), rivals)
        self._first_conflicts = max(20, FIRST_CONFLICTS * USUAL_OVERLAPS // max(len(rivals.items), USUAL_OVERLAPS))
        # The search begins at the cover's focus. The further clauses get little activity, since they are meant to close
        # branches and not to be branched on.
        y, x = cover.focus
        nearness = [(1 + abs(r - y) + abs(c - x)) ** -2 for r, c in cover.cells]
        self._activity = np.array(nearness + [1e-3] * len(further))
        self._deadline = deadline
        self._notes = notes
        self._overdue = bool(notes)  # a proof that has been put off once makes at least one search, however late it is
        self.steps = [(x, p, y) for x, p, y in notes.get("steps", ())]
        self.goals = list(notes.get("goals", ()))
        self.absent = [int(digits, 16) for digits in notes.get("absent", ())]

    def prove(self, absent: list[int]) -> None:
        """Add the goal that no covering can do without all of the `absent` placements.

        Raises `Covered` if that is false. Raises `TimeoutError` at the deadline, with the goals so far in the notes.
        """
        conflicts = self._notes.pop("conflicts", self._first_conflicts)
        # The seconds that the next search should take. The kernel cannot be interrupted, so a search is begun only if
        # it should end in time.
        expected = self._notes.pop("expected", 0.0)
        while True:
            began = time.monotonic()
            if conflicts > MAX_CONFLICTS:
                raise PastLimit(f"its proof needs over {MAX_CONFLICTS:,} conflicts")
            if began + expected > self._deadline and (not self._overdue or expected > clock.left()):
                absences = list(map(hex, self.absent))
                self._notes |= {"steps": self.steps, "goals": self.goals, "absent": absences, "conflicts": conflicts}
                self._notes["expected"] = expected
                raise TimeoutError
            self._overdue = False
            verdict, goal, steps = search(self._problem, self._activity, np.array(absent, dtype=np.int32), conflicts)
            if verdict == learn.COVERED:
                raise Covered
            if verdict == learn.REFUTED:
                break
            conflicts = 2 * conflicts
            expected = 2 * (time.monotonic() - began)
        # The search has numbered its steps as if they were the first, so move them past the steps of earlier goals.
        first, shift = len(self._given), len(self.steps)
        steps[:, ::2] += np.where(steps[:, ::2] >= first, shift, 0)
        self.steps += [(x, p, y) for x, p, y in steps.tolist()]
        self.goals.append(goal + shift if goal >= first else goal)
        self.absent.append(bits(absent))
