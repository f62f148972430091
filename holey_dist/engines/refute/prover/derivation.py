"""The steps of a proof, cut down until every branch is needed, and written as a certificate lists them.

`learn.py` explains clauses and steps. Here a clause is an integer with a bit for each of its placements.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache

from holey_dist.engines.clock import watched

Step = tuple[int, int, int]  # as in learn.py


def bits(numbers: Iterable[int]) -> int:
    return sum(1 << number for number in numbers)


class Derivation:
    """A list of steps that derive some clauses, the *goals*, from the given clauses.

    Each goal has a set of placements that are assumed to be absent, which `absent` holds as bits. The goal's clause
    must lie within that set. It then shows that no covering can do without all of those placements.
    """

    def __init__(self, given: list[list[int]], rivals: Callable[[int], list[int]]) -> None:
        self._given = [bits(members) for members in watched(given)]
        self._rivals = cache(lambda p: bits(rivals(p)))
        self.steps: list[Step] = []
        self.goals: list[int] = []
        self.absent: list[int] = []

    def cited(self, goal: int) -> set[int]:
        """The given clauses that a goal rests on."""
        return {k for k in self._reach([goal]) if k < len(self._given)}

    def _reach(self, goals: list[int]) -> set[int]:
        """The numbers of the goals, and of all the clauses that they are derived from."""
        reached = set()
        todo = list(goals)
        while todo:
            k = todo.pop()
            if k in reached:
                continue
            reached.add(k)
            if k >= len(self._given):
                x, _, y = self.steps[k - len(self._given)]
                todo += x, y
        return reached

    def clauses(self) -> list[int]:
        """The clause of each goal."""
        clauses = self._rebuild({})
        return [clauses[goal] for goal in self.goals]

    def shorten(self, wanted: list[int]) -> None:
        """Keep only the goals with these indices, and the steps that they need. Repeat until no step can be dropped."""
        self.goals = [self.goals[at] for at in wanted]
        self.absent = [self.absent[at] for at in wanted]
        while True:
            before = len(self.steps)
            self._rebuild(self._skippable(self._rebuild({})))
            if len(self.steps) == before:
                return

    def _rebuild(self, skipped: dict[int, int]) -> list[int]:
        """Drop the steps that no goal uses, that change nothing, or that derive a clause again.

        The steps that are keys of `skipped` are dropped too, and its values are the clauses that replace them. Returns
        all the clauses.
        """
        first = len(self._given)
        clauses = list(self._given)
        steps = []
        known = {clause: k for k, clause in reversed(list(enumerate(clauses)))}
        moved = {k: k for k in range(first)}  # the new number of each clause
        for k in watched(sorted(self._reach(self.goals) - set(moved))):
            x, p, y = self.steps[k - first]
            x, y = moved[x], moved[y]
            if k in skipped:
                moved[k] = moved[skipped[k]]
            elif not (clauses[x] >> p) & 1:
                moved[k] = x
            elif not clauses[y] & self._rivals(p):  # the branch fails whether or not p is used
                moved[k] = y
            else:
                clause = (clauses[x] & ~(1 << p)) | (clauses[y] & ~self._rivals(p))
                moved[k] = known.setdefault(clause, len(clauses))
                if moved[k] == len(clauses):
                    clauses.append(clause)
                    steps.append((x, p, y))
        self.steps = steps
        self.goals = [moved[goal] for goal in self.goals]
        return clauses

    def _skippable(self, clauses: list[int]) -> dict[int, int]:
        """The steps that one of their own two clauses can replace, because later steps remove the difference anyway."""
        first = len(self._given)
        skipped = {}
        slack: dict[int, int] = {}  # for each clause, the placements that it could hold without harm to any use
        for goal, absent in zip(self.goals, self.absent, strict=True):
            slack[goal] = slack.get(goal, -1) & absent
        for k in range(first + len(self.steps) - 1, first - 1, -1):
            if k not in slack:
                continue
            x, p, y = self.steps[k - first]
            allowed = slack.pop(k)
            uses = [(x, allowed | (1 << p)), (y, allowed | self._rivals(p))]
            for part in sorted((x, y), reverse=True):
                if not clauses[part] & ~allowed:
                    skipped[k] = part
                    uses = [(part, allowed)]
            for part, room in uses:
                slack[part] = slack.get(part, -1) & room
        return skipped

    def written(self, names: dict[int, int]) -> tuple[list[list[int]], list[int]]:
        """The steps as a certificate lists them, and the index of each goal. `names` renumbers the given clauses."""
        first = len(self._given)
        uses = Counter([*self.goals, *(k for step in self.steps for k in step[::2])])
        # Successive steps on one clause are written as one chain, unless something else uses a clause in between.
        joined = {x for x, _, _ in self.steps if x >= first and uses[x] == 1}
        chains: dict[int, list[int]] = {}
        for k, (x, p, y) in enumerate(self.steps, first):
            chains[k] = chains.pop(x) if x in joined else [x]
            chains[k] += p, y
        chains |= {goal: [goal] for goal in self.goals if goal < first}
        place = {k: at for at, k in enumerate(chains)}
        # A chain refers to an earlier chain by a negative distance, and to a given clause by its number.
        for k, chain in chains.items():
            chain[::2] = [place[x] - place[k] if x >= first else names.get(x, x) for x in chain[::2]]
        return list(chains.values()), [place[goal] for goal in self.goals]
