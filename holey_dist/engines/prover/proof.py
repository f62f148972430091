"""Gather the search's steps into one proof, and cut it down until every branch is needed."""

import time
from collections import Counter
from functools import cache

import numpy as np

from holey_dist.engines.notes import Notes
from holey_dist.engines.prover import learn
from holey_dist.engines.prover.cover import Cover, Covered

FIRST_CONFLICTS = 4_000
MAX_CONFLICTS = 256_000  # a proof that needs more would take many megabytes
MEMBERS, STEPS = 400, 20  # the room given to each conflict

Step = tuple[int, int, int]  # as in learn.py


class OutOfReach(TimeoutError):
    """More time would not help."""


def _lists(rows: list[list[int]]) -> learn.Lists:
    start = np.cumsum([0, *map(len, rows)]).astype(np.int32)
    return learn.Lists(start, np.array([item for row in rows for item in row], dtype=np.int32))


def _bits(numbers: list[int]) -> int:
    return sum(1 << number for number in numbers)


class Proof:
    """Steps from the cover's cells and some further clauses. Each goal is a clause within a set of placements."""

    def __init__(self, cover: Cover, further: list[list[int]], deadline: float, notes: Notes) -> None:
        given = [cover.at[cell] for cell in cover.cells] + further
        rivals = [cover.rivals(p) for p in range(len(cover.placements))]
        within: list[list[int]] = [[] for _ in rivals]
        for k, members in enumerate(given):
            for p in members:
                within[p].append(k)
        self._problem = learn.Problem(_lists(given), _lists(within), _lists(rivals))
        # Start where the constraints are; the further clauses are for ending branches, not for making them.
        y, x = cover.focus
        distances = [(1 + abs(r - y) + abs(c - x)) ** -2 for r, c in cover.cells]
        self._activity = np.array(distances + [1e-3] * len(further))
        self._deadline = deadline
        self._given = [_bits(members) for members in given]
        self._rivals = cache(lambda p: _bits(rivals[p]))
        self._notes, self._overdue = notes, bool(notes)  # a pass that goes on makes one search, however late it is
        self.steps: list[Step] = [(x, p, y) for x, p, y in notes.get("steps", ())]
        self.goals: list[int] = list(notes.get("goals", ()))
        self._absent: list[int] = [int(bits, 16) for bits in notes.get("absent", ())]

    def prove(self, absent: list[int]) -> None:
        """Add a goal. Raises `Covered` if it is false, and `TimeoutError` with the goals so far in the notes."""
        conflicts = self._notes.pop("conflicts", FIRST_CONFLICTS)
        expected = 0.0  # seconds. The kernel cannot be interrupted, so begin only a search that should end in time
        while True:
            began = time.monotonic()
            if conflicts > MAX_CONFLICTS:
                raise OutOfReach
            if began + expected > self._deadline and not self._overdue:
                absences = list(map(hex, self._absent))
                self._notes |= {"steps": self.steps, "goals": self.goals, "absent": absences, "conflicts": conflicts}
                raise TimeoutError
            self._overdue = False
            verdict, goal, steps = self._search(absent, conflicts)
            if verdict == learn.COVERED:
                raise Covered
            if verdict == learn.REFUTED:
                break
            conflicts, expected = 2 * conflicts, 2 * (time.monotonic() - began)
        first, shift = len(self._given), len(self.steps)
        steps[:, ::2] += np.where(steps[:, ::2] >= first, shift, 0)
        self.steps += [(x, p, y) for x, p, y in steps.tolist()]
        self.goals.append(goal + shift if goal >= first else goal)
        self._absent.append(_bits(absent))

    def _search(self, absent: list[int], conflicts: int) -> tuple[int, int, learn.Ints]:
        def zeros(length: int) -> learn.Ints:
            return np.zeros(length, dtype=np.int32)

        start, members = self._problem.given
        size, given = len(self._problem.rivals.start) - 1, len(self._given)
        order, value, level, reason, killer = (zeros(size) for _ in range(5))
        trail = learn.Trail(order, zeros(1), value, level, reason, killer, np.diff(start), zeros(given))
        room = given + conflicts
        clauses = learn.Lists(zeros(room + 1), np.empty(len(members) + size + MEMBERS * conflicts, dtype=np.int32))
        clauses.start[: given + 1], clauses.items[: len(members)] = start, members
        numbers = np.arange(room, dtype=np.int32)
        lemmas = learn.Lemmas(clauses, zeros(room), zeros(room), numbers, zeros(size) + learn.NONE, zeros(room))
        steps = np.empty((size + STEPS * conflicts, 3), dtype=np.int32)
        dead = np.array(absent, dtype=np.int32)
        verdict, goal, done = learn.search(self._problem, trail, lemmas, dead, self._activity.copy(), steps)
        return verdict, goal, steps[:done]

    def cited(self, goal: int) -> set[int]:
        """The given clauses that a goal rests on."""
        return {k for k in self._reach([goal]) if k < len(self._given)}

    def _reach(self, goals: list[int]) -> set[int]:
        reached, todo = set(), list(goals)
        while todo:
            if (k := todo.pop()) not in reached:
                reached.add(k)
                todo += self.steps[k - len(self._given)][::2] if k >= len(self._given) else ()
        return reached

    def shorten(self, wanted: list[int]) -> None:
        """Keep only the goals at these places, and what they need. Afterwards no step can lose its branch."""
        self.goals, self._absent = [self.goals[at] for at in wanted], [self._absent[at] for at in wanted]
        while True:
            before = len(self.steps)
            self._rebuild(self._skippable(self._rebuild({})))
            if len(self.steps) == before:
                return

    def _rebuild(self, skipped: dict[int, int]) -> list[int]:
        """Drop steps that no goal uses, that change nothing, or that derive a clause again. Returns the clauses."""
        first = len(self._given)
        clauses, steps = list(self._given), []
        known = {clause: k for k, clause in reversed(list(enumerate(clauses)))}
        moved = {k: k for k in range(first)}
        for k in sorted(self._reach(self.goals) - set(moved)):
            x, p, y = self.steps[k - first]
            x, y = moved[x], moved[y]
            if k in skipped:
                moved[k] = moved[skipped[k]]
            elif not clauses[x] >> p & 1:
                moved[k] = x
            elif not clauses[y] & self._rivals(p):  # the branch fails whether or not p is used
                moved[k] = y
            else:
                clause = clauses[x] & ~(1 << p) | clauses[y] & ~self._rivals(p)
                moved[k] = known.setdefault(clause, len(clauses))
                if moved[k] == len(clauses):
                    clauses.append(clause)
                    steps.append((x, p, y))
        self.steps, self.goals = steps, [moved[goal] for goal in self.goals]
        return clauses

    def _skippable(self, clauses: list[int]) -> dict[int, int]:
        """Steps that one of their two clauses can stand in for, since later steps remove the difference anyway."""
        first, skipped = len(self._given), {}
        slack: dict[int, int] = {}  # what a clause may hold without harm to any of its uses
        for goal, absent in zip(self.goals, self._absent, strict=True):
            slack[goal] = slack.get(goal, -1) & absent
        for k in range(first + len(self.steps) - 1, first - 1, -1):
            if k not in slack:
                continue
            (x, p, y), allowed = self.steps[k - first], slack.pop(k)
            uses = [(x, allowed | 1 << p), (y, allowed | self._rivals(p))]
            for part in sorted((x, y), reverse=True):
                if not clauses[part] & ~allowed:
                    skipped[k], uses = part, [(part, allowed)]
            for part, room in uses:
                slack[part] = slack.get(part, -1) & room
        return skipped

    def written(self, names: dict[int, int]) -> tuple[list[list[int]], list[int]]:
        """The steps as a certificate lists them, and the place of each goal. `names` renumbers given clauses."""
        first = len(self._given)
        uses = Counter([*self.goals, *(k for step in self.steps for k in step[::2])])
        # Branches on one clause are listed together, unless something else uses the clause between them.
        joined = {x for x, _, _ in self.steps if x >= first and uses[x] == 1}
        chains: dict[int, list[int]] = {}
        for k, (x, p, y) in enumerate(self.steps, first):
            chains[k] = chains.pop(x) if x in joined else [x]
            chains[k] += p, y
        chains |= {goal: [goal] for goal in self.goals if goal < first}
        place = {k: at for at, k in enumerate(chains)}
        for k, chain in chains.items():
            chain[::2] = [place[x] - place[k] if x >= first else names.get(x, x) for x in chain[::2]]
        return list(chains.values()), [place[goal] for goal in self.goals]
